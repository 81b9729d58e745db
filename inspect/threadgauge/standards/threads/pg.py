"""Steel conduit threads Pg (DIN 40430), in mm. There is one class."""

import re
from collections.abc import Iterator
from decimal import Decimal

from threadgauge.standards.designation import NUMBER
from threadgauge.standards.family import Family, Request, Size, above, below, refusal, side_of, sided
from threadgauge.standards.model import Basis, Kind, Limit, Thread
from threadgauge.standards.tables import Row, find, places, table
from threadgauge.standards.threads.profiles import PG
from threadgauge.units import MM_PER_INCH, Unit


def _pitch(row: Row) -> Decimal:
    return places(MM_PER_INCH / int(row["tpi"]), 4).normalize()


def _build(request: Request, row: Row, kind: Kind) -> Thread:
    major, effective, minor = (Decimal(row[column]) for column in ("major", "pitch_diameter", "minor"))
    tolerance, basis = Decimal(row[f"{kind}_tolerance"]), Basis.UNCONFIRMED
    if kind is Kind.BOLT:
        limits = below(effective, tolerance, basis), below(major, tolerance, basis), Limit()
    else:
        limits = above(effective, tolerance, basis), Limit(), above(minor, tolerance, basis)
    return Thread(
        f"Pg{row['size']}{request.hand} {kind}",
        "DIN 40430",
        "1971",
        kind,
        side_of(kind),
        Unit.MM,
        PG.profile(_pitch(row), (major, effective, minor), request.left_hand),
        *limits,
        notes=("The tolerances are from one maker's sheet, and are unconfirmed.",),
        details=(("Threads per inch", row["tpi"]),),
    )


def _read(request: Request) -> Thread:
    match = re.fullmatch(rf"PG[ -]?({NUMBER})", request.text, re.IGNORECASE)
    if not (row := find("din40430_sizes", size=Decimal(match[1])) if match else None):
        raise refusal(f"{request.text!r} is no size of DIN 40430.", *(size.name for size in _sizes()))
    return sided(request, lambda kind: _build(request, row, kind), f"Pg{row['size']}{request.hand}")


def _sizes() -> Iterator[Size]:
    for row in table("din40430_sizes"):
        yield Size(f"Pg{row['size']}", Decimal(row["major"]), _pitch(row), 3)


FAMILY = Family(Unit.MM, lambda request: re.match(r"(?i)PG[ -]?\d", request.text), _read, _sizes)
