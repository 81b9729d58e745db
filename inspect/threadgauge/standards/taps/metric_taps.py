"""Ground taps for ISO metric threads: ISO 2857:1973 with its Amendment 2, class 7G of DIN 802, and oversize taps."""

import re
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.designation import take
from threadgauge.standards.family import Family, Request, either, noted, refusal, weakest
from threadgauge.standards.model import AngleRule, Basis, Kind, Limit, PitchRule, Side, Thread
from threadgauge.standards.tables import Row, find, millimetres, places, plain, table
from threadgauge.standards.taps.asme_taps import require_near_basic
from threadgauge.standards.threads.metric_size import FINEST, START, MetricSize, read_size
from threadgauge.standards.threads.metric_tolerances import Figure, tolerance
from threadgauge.standards.threads.profiles import ISO_BOLT
from threadgauge.units import Unit

STANDARD = "ISO 2857"
TAP_EDITIONS = ("iso-2857-1973", "iso-2857-1986")
"""The rules for the cumulative pitch: clause 4.5 as first issued, which is the default, and Amendment 2."""
AMENDED = TAP_EDITIONS[1]

_MAKERS = r"\d[HG]X|ISO ?\d ?X|(?:P|OH)\d{1,2}"
_OVERSIZE = r"\+ ?(0?\.\d{1,3})(?: ?mm)?(?: oversize)?$"


def pitch_rule(pitch: Decimal, amended: bool) -> PitchRule | None:
    """Clause 4.5. None for a pitch that the amendment's table lacks."""
    if not amended:
        return PitchRule(Decimal("0.0005"), Decimal("0.008"))
    row = find("iso2857_amendment_2", pitch=pitch)
    return (
        PitchRule(Decimal(0), millimetres(row["deviation"]), Basis(row["basis"]), int(row["pitches"])) if row else None
    )


def _classes(pitch: Decimal) -> list[Row]:
    return [row for row in table("iso2857_classes") if pitch >= Decimal(row["finest"])]


def _name(size: str, tap_class: str, left_hand: bool) -> str:
    hand_mark = "-LH" if left_hand else ""
    kind_word = " tap" if tap_class.startswith("7G") else ""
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


def read_tap_size(request: Request) -> tuple[MetricSize, str]:
    """The size of a metric tap, and its marking."""
    size, marking = read_size(request)
    if size.length:
        raise refusal(f"{size.length} reads as a bolt's length, but a tap is asked for.", f"{size.name}-ISO2")
    return size, marking


def bare_tap(request: Request, size: MetricSize, tap_class: str) -> Thread:
    """A tap of this size and class, without limits."""
    return Thread(
        _name(size.name, tap_class, request.left_hand),
        STANDARD,
        "1973",
        Kind.TAP,
        Side.EXTERNAL,
        Unit.MM,
        size.profile(ISO_BOLT, request.left_hand),
        Limit(),
        notes=size.notes,
        tolerance_class=tap_class,
    )


def _read(request: Request) -> Thread:
    amount, text = take(_OVERSIZE, request.text)
    thread = _of_a_class(replace(request, text=text))
    return _oversize(thread, Decimal(amount[1]), request) if amount and Decimal(amount[1]) else thread


def _oversize(tap: Thread, amount: Decimal, request: Request) -> Thread:
    """No source gives a rule. The natural reading of 6H+0.1 is the limits of that class, 0.1 mm higher."""
    tap_class = f"{tap.tolerance_class}+{plain(amount)}"
    name = _name(tap.designation.split("-")[0], tap_class, request.left_hand)
    require_near_basic(name, amount, tap.profile.pitch)
    raised = {
        diameter: Limit(limit.min and limit.min + amount, limit.max and limit.max + amount, Basis.UNCONFIRMED)
        for diameter, limit in tap.diameters.items()
    }
    question = ""
    if request.kind is None and "ISO" not in request.text.upper():
        question = (
            f"Is the part a tap or a nut? For the tap write {name}. For an oversize nut write its class, and give the "
            "drawing's limits: --limit pitch_diameter=MIN..MAX"
        )
    note = f"No standard gives oversize taps: {plain(amount)} mm is added to {tap.tolerance_class} (unconfirmed)."
    return noted(
        replace(tap, designation=name, tolerance_class=tap_class, open_question=question, details=(), **raised), note
    )


def _of_a_class(request: Request) -> Thread:
    size, marking = read_tap_size(request)
    defined = _classes(size.pitch)
    notes, amended = list(size.notes), request.edition == AMENDED
    if not marking:
        marking = "ISO2" if len(defined) > 1 and size.diameter > Decimal("1.4") else "ISO1"
        notes.append(f"No class is given: {marking}, the tap for the usual nut, is taken.")
    makers = re.fullmatch(_MAKERS, marking, re.IGNORECASE)
    row = None if makers else _class_of(size, marking)
    tap_class = row["name"] if row else marking.upper().replace(" ", "")
    thread, unit = bare_tap(request, size, tap_class), _unit(size)
    profile = thread.profile
    thread = replace(
        thread,
        edition=AMENDED if amended else thread.edition,
        major_diameter=Limit(profile.major + places(unit.value * Decimal("0.4"), 3), None, unit.basis),
        cumulative_pitch=pitch_rule(size.pitch, amended),
        flank_angle=_angle(size.pitch),
        notes=tuple(notes),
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
    marking = marking_of(request)
    oversize = request.kind is None and re.fullmatch(rf"(?:[46]H|[67]G)? ?{_OVERSIZE}", marking)
    return request.kind is Kind.TAP or oversize or re.search(rf"(?i)ISO[ -]?\d(?!\d)|^(?:{_MAKERS})$", marking)


def marking_of(request: Request) -> str:
    """What follows a metric size. Empty for any other text."""
    if not re.match(START, request.text):
        return ""
    try:
        return read_size(request)[1]
    except DesignationError:  # a bad size is no less a metric thread; that family says what is wrong
        return ""


def _siblings(tap: Thread) -> list[str]:
    return [
        _name(tap.designation.split("-")[0], row["name"], tap.profile.left_hand) for row in _classes(tap.profile.pitch)
    ]


FAMILY = Family(Unit.MM, _claims, _read, classes=_siblings)
