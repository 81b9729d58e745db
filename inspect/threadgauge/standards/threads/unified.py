"""Unified inch threads UN, UNR and UNJ: ISO 5864 and ASME B1.1, with special engagement and modified limits."""

import re
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.standards.custom import overridden
from threadgauge.standards.designation import take
from threadgauge.standards.family import Family, Request, above, below, coated, noted, refusal, settle, with_root
from threadgauge.standards.model import Basis, Kind, Limit, Side, Stage, Thread
from threadgauge.standards.tables import places, plain
from threadgauge.standards.threads import profiles, unj
from threadgauge.standards.threads.inch_size import (
    INCHES,
    START,
    UnifiedSize,
    inches,
    read_size,
    unified_size,
    unified_sizes,
)
from threadgauge.standards.threads.unified_limits import (
    TO_MINOR,
    basic_pitch_diameter,
    limits,
    normal_engagement,
    nut_minor,
)
from threadgauge.units import Unit

STANDARD = "ISO 5864 / ASME B1.1"
_SERIES = r"\b(?:UN([RJ]?)(C|F|EF|S|)|N(C|F|EF|S))(?![a-z])"
_WRITTEN = {"pitch": "PD", "major": "MAJOR", "minor": "MINOR"}


class _Drawing(Struct, frozen=True):
    """All that a designation says besides its class."""

    size: UnifiedSize
    root: str  # "", "R" or "J"
    special: bool
    modified: bool
    engagement: Decimal | None
    written: dict[str, Limit]
    hand: str

    def name(self, tolerance_class: str) -> str:
        special_mark = "-SE" if self.special else ""
        series = f"UN{self.root}{self.size.symbol[2:]}{special_mark}"
        words = [f"{self.size.name} {series}-{tolerance_class}{self.hand}", *(["MOD"] if self.modified else [])]
        for diameter, limit in self.written.items():
            ends = (limit.max, limit.min) if tolerance_class.endswith("A") else (limit.min, limit.max)
            words.append(f"{_WRITTEN[diameter.removesuffix('_diameter')]} {ends[0]}-{ends[1]}")
        return " ".join([*words, *([f"LE {self.engagement}"] if self.engagement else [])])


def _special_engagement(thread: Thread, drawing: _Drawing, request: Request, edition: str) -> Thread:
    """Table 1 widens the pitch-diameter tolerance. The clause 11 example rounds it before and after the factor."""
    if "pitch_diameter" in drawing.written:
        return thread
    if drawing.engagement is None:
        if drawing.special:
            request.need_limits("SE needs the length of engagement or the limits: add LE 1.00, or PD and both limits.")
        return thread
    normal, pitch = normal_engagement(drawing.size, edition), thread.pitch_diameter
    if drawing.engagement <= normal:
        return thread
    if not drawing.special:
        return noted(
            thread, "The engagement is long, but only SE after the series widens the pitch-diameter tolerance."
        )
    assert pitch.min is not None
    assert pitch.max is not None
    factor = Decimal("1.25" if drawing.engagement <= 2 * normal else "1.5")
    tolerance = places(factor * (pitch.max - pitch.min), 4)
    wider = below(pitch.max, tolerance) if thread.side is Side.EXTERNAL else above(pitch.min, tolerance)
    thread = replace(thread, pitch_diameter=replace(wider, basis=pitch.basis))
    return noted(thread, f"Special engagement: the pitch-diameter tolerance is {factor} times the normal one.")


def _modified_crest(thread: Thread, drawing: _Drawing, request: Request, edition: str) -> Thread:
    """MOD: the crest limits are written out or, for a nut, follow from the engagement (clause 10)."""
    crest = "major_diameter" if thread.side is Side.EXTERNAL else "minor_diameter"
    if not drawing.modified or drawing.written:
        return thread
    ratio = (drawing.engagement or 0) / drawing.size.diameter
    if thread.side is Side.EXTERNAL or drawing.root == "J" or not 0 < ratio <= 3:
        example = "MAJOR 0.3720-0.3648" if thread.side is Side.EXTERNAL else "MINOR 0.196-0.210"
        request.need_limits(f"MOD needs the drawing's limits after it, as in MOD {example}.", crest)
        return thread
    bands = ((ratio < Decimal("0.333"), "0.5"), (ratio < Decimal("0.667"), "0.75"), (ratio <= Decimal("1.5"), "1"))
    factor = Decimal(next((factor for applies, factor in bands if applies), "1.25"))
    if factor != 1:
        minor = nut_minor(drawing.size, thread.tolerance_class, edition, factor)
        thread = replace(thread, minor_diameter=replace(minor, basis=thread.minor_diameter.basis))
    return noted(thread, f"MOD: for this engagement the minor-diameter tolerance is {factor} times the normal one.")


def _root_details(thread: Thread, drawing: _Drawing) -> Thread:
    if thread.side is Side.INTERNAL or thread.major_diameter.max is None:
        return thread
    pitch = drawing.size.pitch
    depth = places(Decimal("1.19078493" if drawing.root else TO_MINOR) * pitch, 4)
    minor = ("Minor diameter", f"{thread.major_diameter.max - depth} in at most, for reference only")
    thread = replace(thread, details=(*thread.details, minor))
    least, most = (places(Decimal(factor) * pitch, 4) for factor in ("0.10825318", "0.14433757"))
    return with_root(thread, Limit(least, most)) if drawing.root else thread


def _check_class(drawing: _Drawing, tolerance_class: str) -> None:
    size, letter = drawing.size, tolerance_class[1]
    if drawing.root == "J" and tolerance_class[0] != "3":
        raise refusal(f"UNJ has the classes 3A and 3B only, not {tolerance_class}.", drawing.name(f"3{letter}"))
    loose = (size.series in ("UNC", "UNF") and size.diameter >= Decimal("0.25")) or size.name == "1-14"
    if tolerance_class[0] == "1" and not loose:
        cause = f"Class {tolerance_class} exists only for UNC and UNF from 1/4 in up."
        raise refusal(cause, drawing.name(f"2{letter}"), drawing.name(f"3{letter}"))


def _build(request: Request, drawing: _Drawing, tolerance_class: str) -> Thread:
    _check_class(drawing, tolerance_class)
    size, external = drawing.size, tolerance_class.endswith("A")
    edition = unj.ROUNDING if drawing.root == "J" else request.edition
    forms = {"": profiles.UN_BOLT, "R": profiles.UNR_BOLT, "J": profiles.UNJ_BOLT}
    form = forms[drawing.root] if external else profiles.UNJ_NUT if drawing.root == "J" else profiles.ISO_NUT
    basic = size.diameter, basic_pitch_diameter(size, edition), size.basic(TO_MINOR)
    computed = size.series == "UNS" and (size.name, edition) != ("1-14", "asme-1989")
    found = {
        name: replace(limit, basis=Basis.COMPUTED if computed else Basis.STANDARD)
        for name, limit in limits(size, tolerance_class, edition).items()
    }
    thread = Thread(
        drawing.name(tolerance_class),
        STANDARD,
        edition,
        *((Kind.BOLT, Side.EXTERNAL) if external else (Kind.NUT, Side.INTERNAL)),
        Unit.INCH,
        form.profile(places(size.pitch, 10).normalize(), basic, request.left_hand),
        found["pitch_diameter"],
        found["major_diameter"],
        found.get("minor_diameter", Limit()),
        notes=("UNS is a special size: its limits are computed by formula.",) if computed else (),
        details=(("Engagement", f"normal up to {plain(places(normal_engagement(size, edition), 3))} in"),),
        tolerance_class=tolerance_class,
    )
    thread = _special_engagement(thread, drawing, request, edition)
    thread = unj.adapted(thread, size) if drawing.root == "J" else _root_details(thread, drawing)
    thread = _modified_crest(thread, drawing, request, edition)
    if tolerance_class == "2A" and thread.major_diameter.max is not None:
        thread = coated(thread, request.stage, size.diameter - thread.major_diameter.max)
    elif external:
        thread = replace(thread, stage=request.stage)
        if tolerance_class == "1A" and request.stage is Stage.AFTER:
            thread = noted(thread, "The allowance of 1A is for easy assembly, not for coating: the maxima stay.")
    return overridden(thread, drawing.written, "the limits written in the designation")


def read_series(text: str) -> tuple[str, str, str]:
    """The series, the letter of its root form, and the rest of the text. NC, NF and NEF are UNC, UNF and UNEF."""
    match, rest = take(_SERIES, text)
    if match is None:
        return "", "", rest
    return f"UN{match[2] or match[3] or ''}".upper(), (match[1] or "").upper(), rest.lstrip(" -")


def _read_written(text: str, modified: bool) -> tuple[dict[str, Limit], str]:
    """Limits such as `PD 0.4485-0.4422`. After MOD, limits without a name are those of the crest."""
    written = {}
    span = r"(\d?\.\d{1,6}) ?(?:-|/|to) ?(\d?\.\d{1,6})(?![\d.])"
    labels = {name: rf"\b{label}(?: DIA(?:METER|\.)?)? ?[=:]? ?" for name, label in _WRITTEN.items()}
    crest = "major" if re.search(r"(?i)\dA\b", text) else "minor"
    for name, label in [*labels.items(), *([(crest, r"(?<![\d.])")] if modified else [])]:
        match, rest = take(label + span, text)
        if match and f"{name}_diameter" not in written:
            low, high = sorted(map(Decimal, match.groups()))
            written[f"{name}_diameter"], text = Limit(low, high), rest
    return written, text


def _read(request: Request) -> Thread:
    given, rest = read_size(request.text)
    series, root, rest = read_series(rest)
    size, notes = unified_size(given, series)
    special, rest = take(r"\bSE\b", rest)
    modified, rest = take(r"\bMOD\b", rest)
    engagement, rest = take(rf"\bLE ?[=:]? ?((?=[\d./ ]*[1-9]){INCHES})", rest)
    written, rest = _read_written(rest, bool(modified))
    length = inches(engagement[1]) if engagement else None
    drawing = _Drawing(size, root, bool(special), bool(modified), length, written, request.hand)
    defaults = ("3B", "3A") if root == "J" else ("2B", "2A")
    match = re.fullmatch(r"[ -]*(?:(?:CLASS )?([123][AB])(?: ?/ ?([123][AB]))?)?", rest.upper())
    classes = {name[1]: name for name in match.groups() if name} if match else {}
    if match is None or (match[2] and len(classes) < 2):
        plain_drawing = _Drawing(size, root, False, False, None, {}, request.hand)
        cause = (
            f"{rest.strip(' -')!r} after {size.name} is not a class: those are 1A to 3A for bolts, 1B to 3B for nuts."
        )
        raise refusal(cause, *map(plain_drawing.name, defaults[::-1]))
    if written and len(classes) != 1 and request.kind is None:
        raise refusal("Limits in a designation need one class, the bolt's or the nut's.", *map(drawing.name, defaults))
    thread = settle(
        request,
        lambda tolerance_class: _build(request, drawing, tolerance_class),
        (classes.get("B"), classes.get("A")),
        defaults,
        drawing.name,
        given.length,
    )
    return replace(thread, notes=(*notes, *thread.notes))


FAMILY = Family(Unit.INCH, lambda request: re.match(START, request.text), _read, unified_sizes)
