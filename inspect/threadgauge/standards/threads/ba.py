"""British Association threads BA (BS 93), in mm."""

import re
from collections.abc import Iterator
from decimal import Decimal

from threadgauge.standards.family import Family, Request, Size, above, below, coated, noted, refusal, side_of, sided
from threadgauge.standards.model import Basis, Kind, Limit, Thread
from threadgauge.standards.tables import Row, find, places, table
from threadgauge.standards.threads.profiles import BA
from threadgauge.units import Unit

_LARGEST_FINE = 11  # from this number on a bolt has one class and no allowance
_NOTE = "The tolerances have one second-hand source, and are unconfirmed."


def _build(request: Request, row: Row, kind: Kind, close: bool) -> Thread:
    pitch, major, effective, minor = (Decimal(row[name]) for name in ("pitch", "major", "pitch_diameter", "minor"))
    fine, basis, allowance = int(row["number"]) >= _LARGEST_FINE, Basis.UNCONFIRMED, Decimal(0)

    def term(factor: str, constant: str = "0") -> Decimal:
        return places(Decimal(factor) * pitch + Decimal(constant), 3)

    if kind is Kind.NUT:
        tolerance_class = ""
        limits = above(effective, term("0.12", "0.03"), basis), Limit(major), above(minor, term("0.375"), basis)
    elif close:
        tolerance_class = "close"
        limits = (
            below(effective, term("0.08", "0.02"), basis),
            below(major, term("0.15"), basis),
            below(minor, term("0.16", "0.04"), basis),
        )
    else:
        tolerance_class, allowance = "normal", Decimal(0 if fine else "0.025")
        limits = (
            below(effective - allowance, term("0.10", "0.025"), basis),
            below(major - allowance, term("0.25" if fine else "0.20"), basis),
            below(minor - allowance, term("0.20", "0.05"), basis),
        )
    thread = Thread(
        " ".join(filter(None, (f"{row['number']} BA{request.hand}", tolerance_class, kind))),
        "BS 93",
        "2008",
        kind,
        side_of(kind),
        Unit.MM,
        BA.profile(pitch.normalize(), (major, effective, minor), request.left_hand),
        *limits,
        notes=(_NOTE,),
        tolerance_class=tolerance_class,
    )
    return coated(thread, request.stage, allowance, basis) if kind is Kind.BOLT else thread


def _read(request: Request) -> Thread:
    match = re.fullmatch(r"(?:#|No\.?)? ?(\d{1,2})[ -]?B\.?A\.?[ -]*(close|normal)?", request.text, re.IGNORECASE)
    row = find("bs93_sizes", number=int(match[1])) if match else None
    if match is None or row is None:
        raise refusal(f"{request.text!r} is no BA size: those run from 0 to 16.", "2 BA normal bolt", "2 BA nut")
    name, written = f"{row['number']} BA{request.hand}", (match[2] or "").lower()
    if written == "close" and int(row["number"]) >= _LARGEST_FINE:
        raise refusal("BS 93 has a close class only from 0 to 10 BA.", f"{name} normal bolt")
    if written and request.kind is not Kind.TAP:  # only bolts have classes
        return _build(request, row, Kind.BOLT, written == "close")
    thread = sided(request, lambda kind: _build(request, row, kind, close=False), name)
    return thread if thread.kind is Kind.NUT else noted(thread, "No class is given: a bolt is taken as normal.")


def _sizes() -> Iterator[Size]:
    for row in table("bs93_sizes"):
        yield Size(f"{row['number']} BA", Decimal(row["major"]), Decimal(row["pitch"]), 3)


FAMILY = Family(Unit.MM, lambda request: re.match(r"(?i)(?:#|No\.?)? ?\d+[ -]?B\.?A\b", request.text), _read, _sizes)
