"""Pipe threads that seal (ISO 7-1), in mm: R is the taper bolt, Rc the taper nut and Rp the parallel nut."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.designation import NUMBER
from threadgauge.standards.family import Family, Request, Size, no_taps, noted, refusal, side_of, sided
from threadgauge.standards.model import DIAMETERS, Basis, Kind, Limit, Thread
from threadgauge.standards.tables import Row, find, places, table
from threadgauge.standards.threads.inch_size import INCHES, fraction, inches
from threadgauge.standards.threads.profiles import WHITWORTH
from threadgauge.standards.threads.taper import tapered
from threadgauge.units import MM_PER_INCH, Unit

_DESIGNATION = rf"(?:(R[cp]?) ?|PT ?)?({INCHES})(?: ?[-x] ?({NUMBER}))?(?:[ -]*(?:BS)?PT)?"  # PT: the name in JIS
_SOURCE = "The tolerances are those of JIS B 0203, and were not checked against ISO 7-1 (unconfirmed)."


def _build(request: Request, row: Row, letters: str) -> Thread:
    kind = Kind.BOLT if letters == "R" else Kind.NUT
    major, effective, minor = (Decimal(row[column]) for column in ("major", "pitch_diameter", "minor"))
    profile = WHITWORTH.profile(places(MM_PER_INCH / int(row["tpi"]), 3), (major, effective, minor), request.left_hand)
    name, details = f"{letters}{row['size']}{request.hand}", (("Threads per inch", row["tpi"]),)
    thread = Thread(name, "ISO 7-1", "1994", kind, side_of(kind), Unit.MM, profile, Limit(), details=details)
    if letters == "Rp":
        either_way = Decimal(row["Rp_tolerance"])
        limits = {
            name: Limit(basic - either_way, basic + either_way, Basis.UNCONFIRMED)
            for name, basic in zip(DIAMETERS, (major, effective, minor), strict=True)
        }
        return noted(replace(thread, **limits), _SOURCE)
    lengths = Decimal(row["gauge_length"]), Decimal(row["useful_length"])
    thread = noted(tapered(thread, Decimal(row[f"{letters}_turns"]), *lengths, Basis.UNCONFIRMED), _SOURCE)
    if letters == "Rc":
        return noted(thread, "ISO 7-1:1994 is recalled to put the gauge plane half a pitch behind the face.")
    return thread


def _read(request: Request) -> Thread:
    match = re.fullmatch(_DESIGNATION, request.text, re.IGNORECASE)
    row = find("iso7_1_sizes", size=fraction(inches(match[2]))) if match else None
    if match is None or row is None:
        raise refusal(f"{request.text!r} is no size of ISO 7-1: those run from 1/16 to 6.", "R1/2", "Rc1/2", "Rp1 1/4")
    size, letters = row["size"], (match[1] or "").capitalize()
    if match[3] and Decimal(match[3]) != Decimal(row["tpi"]):
        raise refusal(f"R{size} has {row['tpi']} threads per inch, not {match[3]}.", f"R{size}")
    if letters and request.kind is Kind.TAP:
        raise no_taps(f"{letters}{size}", _build(request, row, letters))
    if letters:
        return _build(request, row, letters)
    return sided(request, lambda kind: _build(request, row, "R" if kind is Kind.BOLT else "Rc"), f"{size} BSPT")


def _sizes() -> Iterator[Size]:
    for row in table("iso7_1_sizes"):
        yield Size(f"R{row['size']}", Decimal(row["major"]), MM_PER_INCH / int(row["tpi"]), 2)


FAMILY = Family(
    Unit.MM, lambda request: re.match(r"(?i)(?:R[cp]?|PT) ?\d|\d.*BSPT|[\d /\"]+PT$", request.text), _read, _sizes
)
