"""The tapped hole for a wire insert (STI, EG), before the insert goes in: ASME B18.29.1 and B18.29.2M.

Every diameter is 1.299038 P larger than the nominal thread's. The pitch-diameter tolerance is the nominal nut's, less
a constant that is fitted to makers' tables.
"""

import re
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.designation import take
from threadgauge.standards.family import Family, Request, above, noted, refusal
from threadgauge.standards.model import Basis, Kind, Limit, Side, Thread
from threadgauge.standards.tables import find, places
from threadgauge.standards.threads import inch_size, metric_size
from threadgauge.standards.threads.inch_size import UnifiedSize, unified_size
from threadgauge.standards.threads.metric_size import MetricSize
from threadgauge.standards.threads.metric_tolerances import tolerance
from threadgauge.standards.threads.profiles import ISO_NUT
from threadgauge.standards.threads.unified import read_series
from threadgauge.standards.threads.unified_limits import limits, minor_tolerance
from threadgauge.units import Unit

STANDARDS = ("ASME B18.29.1", "ASME B18.29.2M")
_EG = r"^EG[ -]?(?=MF? ?\d|UN|#|No|[\d.])(UN(?:C|F|EF)?\b)?"
_STI = r"(?<![a-z])(?:STI|heli-?coil)\b"
_LARGER = Decimal("1.299038")
_BEFORE = "These are the limits of the tapped hole. With the insert in, those of the ordinary nut apply."

Diameters = tuple[Decimal, Decimal, Decimal]


def without_mark(text: str) -> tuple[bool, str]:
    """Whether it is written EG, and the text without EG and STI. Empty if it has neither.

    >>> without_mark("EG UNC 1/4-20"), without_mark("M8 STI H2"), without_mark("M8")
    ((True, '1/4-20 UNC'), (False, 'M8 H2'), (False, ''))
    """
    din, rest = take(_EG, text)
    asme, rest = take(_STI, rest)
    rest = rest.lstrip(" -")
    if din and din[1]:
        rest = f"{rest} {din[1]}"
    sized = re.match(metric_size.START, rest) or re.match(inch_size.START, rest)
    return bool(din), rest if sized and (din or asme) else ""


def metric_basic(size: MetricSize) -> Diameters:
    """The least major, pitch and minor diameters of the hole."""
    effective = places(size.basic("0.649519") + _LARGER * size.pitch, 3)
    return size.basic("-1.299038"), effective, size.basic("-0.216506")


def inch_basic(size: UnifiedSize) -> Diameters:
    if row := find("asme_b18_29_1_holes", thread=size.name):
        return Decimal(row["major"]), Decimal(row["pitch"]), Decimal(row["minor"])
    return size.basic("-1.299038"), size.basic("-0.649519"), size.basic("-0.216506")


def _hole(request: Request, name: str, tolerance_class: str, unit: Unit, pitch: Decimal, basic: Diameters) -> Thread:
    return Thread(
        f"{name}-{tolerance_class}{request.hand}",
        *((STANDARDS[0], "2010") if unit is Unit.INCH else (STANDARDS[1], "2005")),
        Kind.NUT,
        Side.INTERNAL,
        unit,
        ISO_NUT.profile(pitch, basic, request.left_hand),
        Limit(),
        Limit(basic[0]),
        notes=(_BEFORE,),
        tolerance_class=tolerance_class,
    )


def _metric(request: Request) -> Thread:
    size, rest = metric_size.read_size(request)
    written = {"": "5H", "4H": "4H5H", "6HMOD": "5H"}.get(marking := rest.upper().replace(" ", ""), marking)
    if written not in ("4H5H", "5H", "6H") or size.length or size.starts > 1:
        cause = "The hole for a metric insert has one start, no length, and the class 4H5H, 5H or 6H."
        raise refusal(cause, f"{replace(size, starts=1).name}-5H STI")
    basic = metric_basic(size)
    thread = noted(_hole(request, size.name, written, Unit.MM, size.pitch, basic), *size.notes)
    if not rest:
        thread = noted(thread, "No class is given: 5H is taken.")
    effective = tolerance("pitch_internal", int(written[0]), size.diameter, size.pitch)
    bore = tolerance("minor_internal", 5, size.diameter, size.pitch)
    if effective is None or bore is None:
        request.need_limits(f"ISO 965-1 has no nut {size.name}-{written}, so the hole for its insert has no limits.")
        return thread
    less = Decimal("0.0203" if size.pitch < Decimal("0.8") else "0.0229" if size.pitch < 1 else "0.0254")
    top = places(size.basic("0.649519") + effective.value + _LARGER * size.pitch - less, 3)
    coarse = find("iso261_pitches", diameter=size.diameter, pitch=size.pitch, series="coarse")
    published = bool(coarse) and 3 <= size.diameter <= 24 and written != "6H"
    bore_known = published and size.diameter != Decimal("3.5")  # one maker prints a wider one
    thread = replace(
        thread,
        pitch_diameter=Limit(basic[1], top, Basis.UNCONFIRMED),
        minor_diameter=above(basic[2], bore.value, Basis.STANDARD if bore_known else Basis.UNCONFIRMED),
    )
    checked = "which it meets to 0.001 mm" if published else "and none was found for this size and class"
    return noted(thread, f"The pitch diameter's rule is fitted to makers' tables, {checked} (unconfirmed).")


def _inch(request: Request) -> Thread:
    given, rest = inch_size.read_size(request.text)
    series, root, rest = read_series(rest)
    size, notes = unified_size(given, series)
    name, written = f"{size.name} {size.symbol}", rest.strip(" -").upper() or "2B"
    if written not in ("2B", "3B") or root or given.length:
        raise refusal("The hole for an inch insert is Unified, in class 2B or 3B, with no length.", f"{name}-2B STI")
    basic = inch_basic(size)
    thread = noted(_hole(request, name, written, Unit.INCH, places(size.pitch, 10).normalize(), basic), *notes)
    if not rest.strip(" -"):
        thread = noted(thread, "No class is given: 2B is taken.")
    if row := find("asme_b18_29_1_holes", thread=size.name):
        pitch, bore = Limit(basic[1], Decimal(row[f"pitch_{written}"])), Limit(basic[2], Decimal(row["minor_max"]))
        return replace(thread, pitch_diameter=pitch, minor_diameter=bore)
    nominal = limits(size, written, "asme-1989")["pitch_diameter"]
    assert nominal.min is not None
    assert nominal.max is not None
    less = Decimal("0.0008" if size.tpi >= 36 else "0.0009" if size.tpi == 32 else "0.0010")
    thread = replace(
        thread,
        major_diameter=Limit(basic[0], None, Basis.COMPUTED),
        pitch_diameter=above(basic[1], nominal.max - nominal.min - less, Basis.COMPUTED),
        minor_diameter=above(
            basic[2], places(minor_tolerance(replace(size, diameter=basic[0]), "3B"), 4), Basis.COMPUTED
        ),
    )
    return noted(thread, f"No table here has {name}: its limits are computed by a rule that is fitted to the others.")


def _read(request: Request) -> Thread:
    din, text = without_mark(request.text)
    thread = (_metric if re.match(metric_size.START, text) else _inch)(replace(request, text=text))
    if not din and "MOD" not in text.upper():
        return replace(thread, designation=f"{thread.designation} STI")
    doubted = {name: replace(limit, basis=Basis.UNCONFIRMED) for name, limit in thread.diameters.items()}
    note = "DIN 8140-2 was not available. These are the limits of ASME, with 6H mod taken as 5H (unconfirmed)."
    return noted(replace(thread, designation=f"EG {thread.designation}", **doubted), note)


FAMILY = Family(Unit.MM, lambda request: without_mark(request.text)[1], _read)
