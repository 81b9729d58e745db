"""BSW, BSF and the Whitworth form at any other size, to BS 84, in inches."""

import re
from collections.abc import Iterator
from decimal import ROUND_HALF_EVEN, Decimal

from msgspec.structs import replace

from threadgauge.standards.designation import take
from threadgauge.standards.family import Family, Request, Size, above, below, coated, no_taps, noted, refusal, undecided
from threadgauge.standards.model import Basis, Kind, Limit, Side, Thread
from threadgauge.standards.tables import Row, find, places, plain, table
from threadgauge.standards.threads.inch_size import START, InchSize, nearest, read_size
from threadgauge.standards.threads.profiles import WHITWORTH
from threadgauge.units import Unit

_SERIES = r"(?<![a-z])(BSW|BSF|WHIT(?:WORTH|[. ]*S)?)\b\.?"
_CLASSES = {
    Kind.BOLT: {"close": Decimal(2) / 3, "medium": Decimal(1), "free": Decimal("1.5")},
    Kind.NUT: {"close": Decimal(2) / 3, "medium": Decimal(1), "normal": Decimal("1.5")},
}
_DEFAULTS = {Kind.BOLT: "medium", Kind.NUT: "normal"}


def _name(row: Row) -> str:
    return f"{row['size']}-{row['tpi']} {row['series']}"


def _medium(major: Decimal, pitch: Decimal) -> Decimal:
    """The medium class's pitch-diameter tolerance, for an engagement of one diameter."""
    return (2 * major ** (Decimal(1) / 3) + 3 * major.sqrt() + 5 * pitch.sqrt()) / 1000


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
    tolerance = places(_CLASSES[kind][tolerance_class] * _medium(major, pitch), 4)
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


def _any_size(size: InchSize) -> Row | None:
    """A size of a series, or else a row by formula. Up to 3/4 a bolt's allowance is 0.3 of the medium tolerance."""
    if not size.tpi:
        return find("bs84_series", size=size.label, series="BSW")
    if listed := find("bs84_series", size=size.label, tpi=size.tpi):
        return listed
    if not (Decimal("0.05") <= size.diameter <= 20 and 2 <= size.tpi <= 100 and size.diameter * size.tpi >= 3):
        return None
    allowance = Decimal(0)
    if size.diameter <= Decimal("0.75"):
        allowance = max(places(_medium(size.diameter, 1 / size.tpi) * Decimal("0.3"), 4), Decimal("0.0012"))
    cells = size.label, str(places(size.diameter, 4)), plain(size.tpi), "WHIT", str(allowance), Basis.COMPUTED.value
    return dict(zip(("size", "diameter", "tpi", "series", "allowance", "basis"), cells, strict=True))


def _size_first(text: str) -> str:
    """
    >>> _size_first("BSW 1 3/8 free")
    '1 3/8 free BSW'
    """
    return re.sub(r"(?i)^(BS[WF])[ -]?(?=\d)(.*)", r"\2 \1", text)


def _read(request: Request) -> Thread:
    if request.kind is Kind.TAP:
        raise no_taps("Whitworth threads", _read(replace(request, kind=None)))
    size, rest = read_size(_size_first(request.text))
    word, rest = take(_SERIES, rest)
    series = word[1].upper() if word else ""
    row = _any_size(size) if series.startswith("WHIT") else find("bs84_series", size=size.label, series=series)
    if row is None or size.tpi not in (None, Decimal(row["tpi"])):
        near = [*([row] if row else []), *nearest("bs84_series", size)]
        other = [f"{size.label}-{size.tpi} WHIT"] if size.tpi else []
        raise refusal(f"{request.text!r} is not a size of BS 84.", *map(_name, near), *other)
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
    return re.match(START, _size_first(request.text)) and re.search(_SERIES, _size_first(request.text), re.IGNORECASE)


FAMILY = Family(Unit.INCH, _claims, _read, _sizes)
