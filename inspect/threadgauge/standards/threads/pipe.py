"""Parallel pipe threads G to ISO 228-1, in mm."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.designation import NUMBER
from threadgauge.standards.family import Family, Request, Size, above, below, no_taps, noted, refusal, undecided
from threadgauge.standards.model import Kind, Limit, Side, Thread
from threadgauge.standards.tables import Row, find, millimetres, table
from threadgauge.standards.threads.inch_size import INCHES, fraction, inches
from threadgauge.standards.threads.profiles import WHITWORTH
from threadgauge.units import Unit

_DESIGNATION = rf"(?:G ?)?({INCHES})(?: ?[-x] ?({NUMBER}))?(?:[ -]*BSPP)?[ -]*([AB])?"


def _build(request: Request, row: Row, tolerance_class: str) -> Thread:
    """The external thread of class A or B, or without a class the internal thread."""
    major, pitch, minor = (Decimal(row[column]) for column in ("major", "pitch_diameter", "minor"))
    name = f"G{row['size']} {tolerance_class}".strip() + request.hand
    nut = Thread(
        f"{name} nut",
        "ISO 228-1",
        "2000",
        Kind.NUT,
        Side.INTERNAL,
        Unit.MM,
        WHITWORTH.profile(Decimal(row["pitch"]), (major, pitch, minor), request.left_hand),
        above(pitch, millimetres(row["nut_pitch"])),
        Limit(major),
        above(minor, millimetres(row["nut_minor"])),
        details=(("Threads per inch", row["tpi"]),),
        tolerance_class=tolerance_class,
    )
    if not tolerance_class:
        return nut
    return replace(
        nut,
        designation=name,
        kind=Kind.BOLT,
        side=Side.EXTERNAL,
        pitch_diameter=below(pitch, millimetres(row[f"bolt_pitch_{tolerance_class.lower()}"])),
        major_diameter=below(major, millimetres(row["bolt_major"])),
        minor_diameter=Limit(),
    )


def _read(request: Request) -> Thread:
    if request.kind is Kind.TAP:
        raise no_taps("G threads", _read(replace(request, kind=None)))
    match = re.fullmatch(_DESIGNATION, request.text, re.IGNORECASE)
    if match is None:
        raise refusal(f"{request.text!r} is not a G pipe thread.", "G1/2 A", "G1 1/4 B", "G1/2 nut")
    size = inches(match[1])
    row = find("iso228_1_sizes", size=fraction(size))
    if row is None:
        near = sorted(table("iso228_1_sizes"), key=lambda other: abs(inches(other["size"]) - size))[:2]
        raise refusal(f"ISO 228-1 has no size G{match[1]}.", *(f"G{other['size']}" for other in near))
    if match[2] and Decimal(match[2]) != Decimal(row["tpi"]):
        raise refusal(f"G{row['size']} has {row['tpi']} threads per inch, not {match[2]}.", f"G{row['size']} A")
    if match[3]:
        return _build(request, row, match[3].upper())
    if request.kind is Kind.BOLT:
        return noted(_build(request, row, "A"), "No class is given: A, the closer one, is taken.")
    nut = _build(request, row, "")
    if request.kind is Kind.NUT:
        return nut
    return noted(
        undecided(nut, _build(request, row, "A"), f"G{row['size']}{request.hand}"),
        "In ISO 228-1 a G thread without a class is internal, but catalogues write external threads that way too.",
    )


def _sizes() -> Iterator[Size]:
    for row in table("iso228_1_sizes"):
        yield Size(f"G{row['size']}", Decimal(row["major"]), Decimal(row["pitch"]), 1)


FAMILY = Family(Unit.MM, lambda request: re.match(r"(?i)G ?\d|\d.*BSPP", request.text), _read, _sizes)
