"""NPT taper pipe threads (ASME B1.20.1), in inches."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.designation import NUMBER, take
from threadgauge.standards.family import Family, Request, Size, refusal, side_of, sided
from threadgauge.standards.model import Basis, Kind, Limit, Thread
from threadgauge.standards.tables import Row, find, places, table
from threadgauge.standards.threads.inch_size import INCHES, fraction, inches
from threadgauge.standards.threads.profiles import NPT
from threadgauge.standards.threads.taper import tapered
from threadgauge.units import Unit

_WORD = r"(?<![a-z])(?:NPT(?: ?\(([MF])\)|[ -]([MF])(?![\w.])(?! ?\d\d)|(M)\b)|([MF])?NPT\b)|\bNPT(?=\d)"


def _name(row: Row) -> str:
    return f"{row['size']}-{row['tpi']} NPT"


def _build(request: Request, row: Row, kind: Kind) -> Thread:
    pitch, effective = 1 / Decimal(row["tpi"]), Decimal(row["E1"])
    depth = places(Decimal("0.8") * pitch, 5)
    diameters = effective + depth, effective, effective - depth
    profile = NPT.profile(places(pitch, 10).normalize(), diameters, request.left_hand)
    name = f"{_name(row)}{request.hand} {kind}"
    thread = Thread(name, "ASME B1.20.1", "2013", kind, side_of(kind), Unit.INCH, profile, Limit())
    return tapered(thread, Decimal(1), Decimal(row["L1"]), Decimal(row["L2"]), Basis.STANDARD)


def _read(request: Request) -> Thread:
    word, text = take(_WORD, request.text)
    assert word is not None
    match = re.fullmatch(rf"({INCHES})(?: ?[-x] ?(11[ -]1/2|{NUMBER}))?", text.strip(" -"), re.IGNORECASE)
    row = find("asme_b1_20_1_npt", size=fraction(inches(match[1]))) if match else None
    if match is None or row is None:
        raise refusal(f"{request.text!r} is no NPT size: those run from 1/16 to 12.", "1/4-18 NPT", "1 1/4-11.5 NPT")
    if match[2] and inches(match[2]) != Decimal(row["tpi"]):
        raise refusal(f"{row['size']} NPT has {row['tpi']} threads per inch, not {match[2]}.", _name(row))
    if word.lastindex:
        marked = Kind.BOLT if word[word.lastindex].upper() == "M" else Kind.NUT
        request = replace(request, kind=marked if request.kind is not Kind.TAP else Kind.TAP)
    return sided(request, lambda kind: _build(request, row, kind), _name(row) + request.hand)


def _sizes() -> Iterator[Size]:
    for row in table("asme_b1_20_1_npt"):
        yield Size(_name(row), Decimal(row["pipe"]), 1 / Decimal(row["tpi"]), 2)


FAMILY = Family(Unit.INCH, lambda request: re.search(_WORD, request.text, re.IGNORECASE), _read, _sizes)
