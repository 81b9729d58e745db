"""Ground taps for ISO metric threads: ISO 2857:1973, and class 7G of DIN 802."""

import re
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.family import Family, Request, either, noted, refusal, weakest
from threadgauge.standards.model import AngleRule, Basis, Kind, Limit, PitchRule, Side, Thread
from threadgauge.standards.tables import Row, find, millimetres, places, table
from threadgauge.standards.threads.metric_size import FINEST, START, MetricSize, read_size
from threadgauge.standards.threads.metric_tolerances import Figure, tolerance
from threadgauge.standards.threads.profiles import ISO_BOLT
from threadgauge.units import Unit

_MAKERS = r"\d[HG]X|ISO ?\d ?X|(?:P|OH|D)\d{1,2}"
_PITCH_RULE = PitchRule(Decimal("0.0005"), Decimal("0.008"))  # clause 4.5


def _classes(pitch: Decimal) -> list[Row]:
    return [row for row in table("iso2857_classes") if pitch >= Decimal(row["finest"])]


def _name(size: str, tap_class: str, left_hand: bool) -> str:
    hand_mark = "-LH" if left_hand else ""
    kind_word = " tap" if tap_class == "7G" else ""
    return f"{size}-{tap_class}{hand_mark}{kind_word}"


def _unit(size: MetricSize) -> Figure:
    """t, the grade 5 pitch-diameter tolerance of the nut (clause 3.3). Computed outside tables 1 and 2."""
    if row := find("iso2857_unit", size.diameter, pitch=size.pitch):
        return Figure(millimetres(row["tolerance"]))
    figure = tolerance("pitch_internal", 5, size.diameter, size.pitch)
    assert figure is not None  # the only rows without grade 5, P = 0.2, are in the table above
    return Figure(figure.value, Basis.COMPUTED)


def _angle(pitch: Decimal) -> AngleRule | None:
    """Table 3. It starts just above the finest pitch, which takes its first row."""
    row = table("iso2857_angle")[0] if pitch == FINEST else find("iso2857_angle", pitch)
    if row is None:
        return None
    minutes = Decimal(row["minutes"])
    return AngleRule(minutes, minutes, Basis.UNCONFIRMED if pitch == FINEST else Basis.STANDARD)


def _class_of(size: MetricSize, marking: str) -> Row:
    """The class that a marking such as `ISO 2`, `6H` or `ISO2 (6H)` names."""
    defined = _classes(size.pitch)
    forms = [_name(size.name, row["name"], False) for row in defined]
    words = re.findall(r"[^ ()/-]+", re.sub(r"(?i)ISO[ -]?", "ISO", marking))
    named = [row for row in table("iso2857_classes") if words and {row["name"], row["marking"]}.issuperset(words)]
    if not named:
        serving = [row for row in defined if marking.upper() in row["nuts"].split()]
        if serving:
            cause = (
                f"No tap class is marked {marking}. For {marking.upper()} nuts the usual tap is {serving[0]['name']}."
            )
            raise refusal(cause, _name(size.name, serving[0]["name"], False))
        raise refusal(f"{marking!r} after {size.name} is not a tap class of ISO 2857.", *forms)
    return named[0]


def _read(request: Request) -> Thread:
    size, marking = read_size(request)
    if size.length:
        raise refusal(f"{size.length} reads as a bolt's length, but a tap is asked for.", f"{size.name}-ISO2")
    defined = _classes(size.pitch)
    notes = [*size.notes, "The pitch rule is that of 1973. Amendment 2 (1986) replaced it and is not covered."]
    if not marking:
        marking = "ISO2" if len(defined) > 1 and size.diameter > Decimal("1.4") else "ISO1"
        notes.append(f"No class is given: {marking}, the tap for the usual nut, is taken.")
    makers = re.fullmatch(_MAKERS, marking, re.IGNORECASE)
    row = None if makers else _class_of(size, marking)
    tap_class = row["name"] if row else marking.upper().replace(" ", "")
    profile = size.profile(ISO_BOLT, request.left_hand)
    unit = _unit(size)
    thread = Thread(
        _name(size.name, tap_class, request.left_hand),
        "ISO 2857",
        "1973",
        Kind.TAP,
        Side.EXTERNAL,
        Unit.MM,
        profile,
        pitch_diameter=Limit(),
        major_diameter=Limit(profile.major + places(unit.value * Decimal("0.4"), 3), None, unit.basis),
        cumulative_pitch=_PITCH_RULE,
        flank_angle=_angle(size.pitch),
        notes=tuple(notes),
        tolerance_class=tap_class,
    )
    if unit.basis is Basis.COMPUTED:
        thread = noted(thread, f"ISO 2857 does not tabulate {size.name}: the marked limits are computed by its rule.")
    if size.pitch == FINEST:
        thread = noted(thread, "The table of angles starts above this pitch: its first row is taken (unconfirmed).")
    if row is None:
        request.need_limits(f"{tap_class} is a maker's own tap class: no standard here gives its limits.")
        return noted(thread, f"{tap_class} is a maker's own class. Limits that are not custom are those of ISO 2857.")
    if row not in defined:
        names = either((other["name"] for other in defined), "and")
        request.need_limits(f"ISO 2857 gives no tap {thread.designation}. At this pitch it has {names}.")
        return thread
    low, high = (profile.pitch_diameter + places(unit.value * Decimal(row[end]), 3) for end in ("lower", "upper"))
    if row["basis"] == Basis.UNCONFIRMED:
        thread = noted(thread, f"{tap_class} is a class of DIN 802, and its maximum is unconfirmed.")
    return replace(
        thread,
        pitch_diameter=Limit(low, high, weakest(unit.basis, Basis(row["basis"]))),
        details=(("Marking", row["marking"]), ("Usual nut classes", ", ".join(row["nuts"].split()))),
    )


def _claims(request: Request) -> object:
    if not re.match(START, request.text):
        return False
    return request.kind is Kind.TAP or re.search(rf"(?i)ISO[ -]?\d(?!\d)|^(?:{_MAKERS})$", _marking(request))


def _marking(request: Request) -> str:
    try:
        return read_size(request)[1]
    except DesignationError:  # a bad size is no less a metric thread; that family says what is wrong
        return ""


def _siblings(tap: Thread) -> list[str]:
    return [
        _name(tap.designation.split("-")[0], row["name"], tap.profile.left_hand) for row in _classes(tap.profile.pitch)
    ]


FAMILY = Family(Unit.MM, _claims, _read, classes=_siblings)
