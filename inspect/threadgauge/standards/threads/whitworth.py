"""BSW and BSF threads to BS 84, in inches."""

import re
from collections.abc import Iterator
from decimal import ROUND_HALF_EVEN, Decimal

from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.designation import take
from threadgauge.standards.family import Family, Request, Size, above, below, coated, noted, refusal, undecided
from threadgauge.standards.model import Basis, Kind, Limit, Side, Thread
from threadgauge.standards.tables import Row, find, places, table
from threadgauge.standards.threads.inch_size import START, nearest, read_size
from threadgauge.standards.threads.profiles import WHITWORTH
from threadgauge.units import Unit

_SERIES = r"(?<![a-z])(BSW|BSF)\b"
_CLASSES = {
    Kind.BOLT: {"close": Decimal(2) / 3, "medium": Decimal(1), "free": Decimal("1.5")},
    Kind.NUT: {"close": Decimal(2) / 3, "medium": Decimal(1), "normal": Decimal("1.5")},
}
_DEFAULTS = {Kind.BOLT: "medium", Kind.NUT: "normal"}


def _name(row: Row) -> str:
    return f"{row['size']}-{row['tpi']} {row['series']}"


def _build(request: Request, row: Row, kind: Kind, written: str) -> Thread:
    name, tolerance_class = _name(row) + request.hand, written or _DEFAULTS[kind]
    if tolerance_class not in _CLASSES[kind]:
        raise refusal(
            f"BS 84 has no {tolerance_class} {kind}.", *(f"{name} {other} {kind}" for other in _CLASSES[kind])
        )
    major, tpi, basis = Decimal(row["diameter"]), Decimal(row["tpi"]), Basis(row["basis"])
    pitch = 1 / tpi
    depth = places(Decimal("0.640327") * pitch, 4)
    effective, minor = major - depth, major - 2 * depth
    unit = (2 * major ** (Decimal(1) / 3) + 3 * major.sqrt() + 5 * pitch.sqrt()) / 1000
    tolerance = places(_CLASSES[kind][tolerance_class] * unit, 4)
    notes = ["No published table has this size: its limits are computed by formula."] if basis is Basis.COMPUTED else []
    if (kind, tolerance_class) == (Kind.NUT, "close"):
        basis = Basis.UNCONFIRMED
        notes.append("The close nut is an annex of BS 84, and its limits are unconfirmed.")
    thread = Thread(
        f"{name} {tolerance_class} {kind}",
        "BS 84",
        "2007",
        kind,
        Side.INTERNAL if kind is Kind.NUT else Side.EXTERNAL,
        Unit.INCH,
        WHITWORTH.profile(places(pitch, 10).normalize(), (major, effective, minor), request.left_hand),
        above(effective, tolerance, basis),
        notes=tuple(notes),
        details=(("Crest and root radius", f"{places(Decimal('0.137329') * pitch, 4)} in"),),
        tolerance_class=tolerance_class,
    )
    if kind is Kind.NUT:
        constant = Decimal("0.004" if tpi >= 26 else "0.005" if tpi >= 22 else "0.007")
        bore = above(minor, places(pitch / 5 + constant, 4, ROUND_HALF_EVEN), basis)
        return replace(thread, major_diameter=Limit(major, None, basis), minor_diameter=bore)
    close = tolerance_class == "close"
    allowance = Decimal(0 if close else row["allowance"])
    crest, root = (places(Decimal(factor) * pitch.sqrt(), 4) for factor in ("0.01", "0.013" if close else "0.02"))
    thread = replace(
        thread,
        major_diameter=below(major - allowance, tolerance + crest, basis),
        pitch_diameter=below(effective - allowance, tolerance, basis),
        minor_diameter=below(minor - allowance, tolerance + root, basis),
    )
    return coated(thread, request.stage, allowance, Basis.UNCONFIRMED)


def _read(request: Request) -> Thread:
    if request.kind is Kind.TAP:
        raise DesignationError("Taps for BSW and BSF threads are not covered: only metric and Unified taps are.")
    size, rest = read_size(request.text)
    series, rest = take(_SERIES, rest)
    row = find("bs84_series", size=size.label, series=series[1].upper() if series else "")
    if row is None or size.tpi not in (None, Decimal(row["tpi"])):
        near = [*([row] if row else []), *nearest("bs84_series", size)]
        raise refusal(f"{request.text!r} is not a size of BS 84.", *map(_name, near))
    written = re.sub(r"\bclass\b", "", rest.lower()).strip(" -()")
    kinds = [kind for kind, classes in _CLASSES.items() if not written or written in classes]
    if not kinds:
        forms = [f"{_name(row)} {tolerance_class} {kind}" for kind, tolerance_class in _DEFAULTS.items()]
        raise refusal(
            f"{written!r} is no class of BS 84: those are close, medium, free (bolts), normal (nuts).", *forms
        )
    notes = [] if size.tpi else [f"No threads per inch are given: {row['series']} has {row['tpi']} at this size."]
    if size.length:
        notes.append(f"{size.length} is taken as the bolt's length, which is not judged.")
    if settled := Kind.BOLT if size.length else request.kind:
        kinds = [settled]
    threads = [_build(request, row, kind, written) for kind in kinds]
    if not written:
        notes.append(f"No class is given: {' with '.join(f'{_DEFAULTS[kind]} {kind}' for kind in kinds)} is taken.")
    name = f"{_name(row)}{request.hand} {written}".strip()
    return noted(undecided(threads[0], threads[1], name) if len(threads) > 1 else threads[0], *notes)


def _sizes() -> Iterator[Size]:
    for row in table("bs84_series"):
        yield Size(_name(row), Decimal(row["diameter"]), 1 / Decimal(row["tpi"]), 2)


def _claims(request: Request) -> object:
    return re.match(START, request.text) and re.search(_SERIES, request.text, re.IGNORECASE)


FAMILY = Family(Unit.INCH, _claims, _read, _sizes)
