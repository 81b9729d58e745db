"""ISO metric bolts and nuts: ISO 965-1, with the galvanized positions of ISO 965-4 and ISO 965-5."""

import re
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from threadgauge.standards.family import (
    Family,
    Request,
    above,
    below,
    coated,
    either,
    noted,
    refusal,
    settle,
    weakest,
    with_root,
)
from threadgauge.standards.model import Basis, Kind, Limit, Side, Stage, Thread
from threadgauge.standards.tables import places
from threadgauge.standards.threads import galvanized
from threadgauge.standards.threads.metric_size import START, MetricSize, read_size, sizes
from threadgauge.standards.threads.metric_tolerances import Figure, deviation, engagement, tolerance
from threadgauge.standards.threads.profiles import ISO_BOLT, ISO_NUT
from threadgauge.units import Unit

_CLASS = r"\d(?:a[zx]|[a-h])(?: ?\d(?:a[zx]|[a-h]))?"
_NO_MAJOR = {3: 4, 5: 6, 7: 6, 9: 8}  # grades that the major diameter lacks, and the grade that goes with each


class _Class(NamedTuple):
    grade: int
    position: str
    crest_grade: int

    def __str__(self) -> str:
        crest = f"{self.crest_grade}{self.position}" if self.crest_grade != self.grade else ""
        return f"{self.grade}{self.position}{crest}"

    @property
    def internal(self) -> bool:
        return self.position.isupper()


class _Figures(NamedTuple):
    deviation: Figure
    pitch: Figure
    crest: Figure | None


def _parse(text: str) -> _Class:
    (grade, position), *crest = re.findall(r"(\d)([a-zA-Z]+)", text)
    if (crest and crest[0][1] != position) or not (position.isupper() or position.islower()):
        cause = f"The class {text} mixes positions. A class has one, in capitals for a nut and small for a bolt."
        raise refusal(cause, "5g6g", "6H", "the fit 6H/6g")
    return _Class(int(grade), position, int(crest[0][0] if crest else grade))


def _figures(size: MetricSize, wanted: _Class) -> _Figures | None:
    """None if the standard does not define the class at this size."""
    if wanted.position in galvanized.POSITIONS:
        offset = galvanized.deviation(wanted.position, size) if wanted.grade == wanted.crest_grade == 6 else None
    else:
        offset = deviation(wanted.position, size.pitch)
    at = size.diameter, size.pitch
    pitch = tolerance("pitch_internal" if wanted.internal else "pitch_external", wanted.grade, *at)
    crest = tolerance("minor_internal" if wanted.internal else "major_external", wanted.crest_grade, *at)
    bare = not wanted.internal and wanted.crest_grade == wanted.grade and wanted.grade in _NO_MAJOR
    return _Figures(offset, pitch, crest) if offset and pitch and (crest or bare) else None


def _undefined(size: MetricSize, wanted: _Class) -> str:
    if wanted.position in galvanized.POSITIONS:
        return f"{size.name}-{wanted} is not defined. {galvanized.SCOPE}"
    positions = [position for position in ("GH" if wanted.internal else "efgh") if deviation(position, size.pitch)]
    position = wanted.position if wanted.position in positions else "H" if wanted.internal else "g"
    classes = [_Class(n, position, n if wanted.internal else _NO_MAJOR.get(n, n)) for n in range(3, 10)]
    defined = either((str(other) for other in classes if _figures(size, other)), "and")
    kind, other_kind = ("nut", "bolt") if wanted.internal else ("bolt", "nut")
    cause = f"ISO 965-1 gives no {kind} {size.name}-{wanted}. It has {defined}"
    cause += "." if position == wanted.position else f", in the positions {either(positions, 'and')}."
    swapped = wanted._replace(position=wanted.position.swapcase())
    if position != wanted.position and _figures(size, swapped):
        cause += f" The {other_kind} is written {size.name}-{swapped}."
    return cause


def _nut(thread: Thread, figures: _Figures, stage: Stage | None) -> Thread:
    (offset, basis), pitch, crest = figures
    assert crest is not None
    basic = thread.profile
    thread = replace(
        thread,
        major_diameter=Limit(basic.major + offset, None, basis),
        pitch_diameter=above(basic.pitch_diameter + offset, pitch.value, weakest(basis, pitch.basis)),
        minor_diameter=above(basic.minor + offset, crest.value, weakest(basis, crest.basis)),
    )
    if not thread.tolerance_class.endswith("G"):
        return thread
    if stage is Stage.AFTER:
        lowered = {
            name: Limit(limit.min and limit.min - offset, limit.max, Basis.UNCONFIRMED)
            for name, limit in thread.diameters.items()
        }
        thread = noted(replace(thread, **lowered), "After coating the minima are those of position H (unconfirmed).")
    return replace(thread, stage=stage)


def _bolt(thread: Thread, figures: _Figures, stage: Stage | None) -> Thread:
    (offset, basis), pitch, crest = figures
    basic = thread.profile
    thread = replace(
        thread,
        major_diameter=below(basic.major + offset, crest.value, weakest(basis, crest.basis)) if crest else Limit(),
        pitch_diameter=below(basic.pitch_diameter + offset, pitch.value, weakest(basis, pitch.basis)),
        minor_diameter=Limit(None, basic.minor + offset, basis),
    )
    return coated(with_root(thread, Limit(places(basic.pitch / 8, 3))), stage, -offset)


def _build(request: Request, size: MetricSize, wanted: _Class, group: str, designation: str) -> Thread:
    basic = size.profile(ISO_NUT if wanted.internal else ISO_BOLT, request.left_hand)
    thread = Thread(
        designation,
        "ISO 965-1",
        "2013",
        *((Kind.NUT, Side.INTERNAL) if wanted.internal else (Kind.BOLT, Side.EXTERNAL)),
        Unit.MM,
        basic,
        Limit(),
        notes=size.notes,
        details=engagement("iso965_1_engagement", size.diameter, size.pitch, group),
        tolerance_class=str(wanted),
    )
    figures = _figures(size, wanted)
    if figures is None:
        request.need_limits(_undefined(size, wanted))
        return noted(thread, f"The standard gives no limits for {wanted} at this size.")
    thread = (_nut if wanted.internal else _bolt)(thread, figures, request.stage)
    if figures.crest is None:
        full = wanted._replace(crest_grade=_NO_MAJOR[wanted.grade])
        thread = noted(thread, f"The major diameter has no grade {wanted.grade} and so no limits. {full} has them.")
    if any(figure and figure.basis is Basis.COMPUTED for figure in figures):
        thread = noted(thread, f"ISO 965-1 does not tabulate {size.name}: the marked limits are computed by formula.")
    if size.starts > 1:
        thread = noted(
            replace(thread, pitch_diameter=replace(thread.pitch_diameter, basis=Basis.UNCONFIRMED)),
            f"{size.starts} starts: the tolerances are those of one start. The 2013 edition may allow a wider "
            "pitch-diameter tolerance (unconfirmed).",
        )
    if wanted.position in galvanized.POSITIONS:
        return galvanized.described(thread, size, figures.deviation.value)
    return thread


def _defaults(size: MetricSize) -> tuple[str, str]:
    """6H/6g, and 5H/6h up to M1.4. The finest pitches have only the finer nut grades."""
    small = size.diameter <= Decimal("1.4")
    grade = next((n for n in range(5 if small else 6, 4, -1) if _figures(size, _Class(n, "H", n))), 4)
    return f"{grade}H", "6h" if small else "6g"


def _classes(first: str | None, second: str | None) -> tuple[str | None, str | None]:
    """The nut's class and the bolt's. In a fit written in one letter case, the order tells them apart."""
    if first and second:
        if first.islower() and second.isupper():
            first, second = second, first
        return str(_parse(first.upper())), str(_parse(second.lower()))
    if first is None:
        return None, None
    only = _parse(first)
    return (str(only), None) if only.internal else (None, str(only))


def _mind_case(thread: Thread, request: Request, size: MetricSize) -> Thread:
    """Text that was forced into one letter case may have turned 6g into 6G, or 6H into 6h."""
    written, text = thread.tolerance_class, request.text
    if request.kind is not None or not (text.isupper() or text.islower()):
        return thread
    if not _figures(size, _parse(written.swapcase())):
        return thread
    forced = text.islower() or re.search(r"\d ?X", text) is not None
    twin = thread.designation.replace(f"-{written}", f"-{written.swapcase()}")
    other = Kind.BOLT if thread.kind is Kind.NUT else Kind.NUT
    rarer = written[-1] in "GhZ"
    if forced and rarer:
        letters = "small letters" if text.islower() else "capitals"
        question = (
            f"Is the part a {thread.kind} or a {other}? {text} is all in {letters}, and the case of the class decides. "
            f"Write {thread.designation} for a {thread.kind} or {twin} for a {other}."
        )
        return replace(thread, open_question=question)
    return noted(thread, f"{written} is a {thread.kind}. The {other} is {twin}.") if forced or rarer else thread


def _read(request: Request) -> Thread:
    size, rest = read_size(request)
    match = re.fullmatch(rf"(?:({_CLASS})(?: ?/ ?({_CLASS}))?(?:[ -]+([SNL]))?)?", rest, re.IGNORECASE)
    defaults = _defaults(size)
    if match is None:
        forms = [f"{size.name}-{name}" for name in (*defaults[::-1], "/".join(defaults))]
        raise refusal(f"{rest!r} after {size.name} is not a tolerance class.", *forms)
    group = (match[3] or "N").upper()

    def name(tolerance_class: str) -> str:
        group_mark = "" if group == "N" else f"-{group}"
        return f"{size.name}-{tolerance_class}{group_mark}{request.hand}"

    nut, bolt = _classes(match[1], match[2])
    if nut in ("6AZ", "6AX") and bolt == "6az":
        raise refusal(galvanized.STRIPS, name("6H/6az"), name(f"{nut}/6h"))
    thread = settle(
        request,
        lambda text: _build(request, size, _parse(text), group, name(text)),
        (nut, bolt),
        defaults,
        name,
        size.length,
    )
    return _mind_case(thread, request, size) if match[1] and not match[2] and not size.length else thread


FAMILY = Family(Unit.MM, lambda request: re.match(START, request.text), _read, sizes)
