"""Unified miniature threads UNM (ASME B1.10M), in mm. There is one class."""

import re
from collections.abc import Iterator
from decimal import Decimal

from threadgauge.standards.designation import NUMBER
from threadgauge.standards.family import Family, Request, Size, above, below, refusal, side_of, sided
from threadgauge.standards.model import Basis, Kind, Limit, Thread
from threadgauge.standards.tables import Row, places, table
from threadgauge.standards.threads.profiles import MINIATURE_NUT, UNM_BOLT
from threadgauge.units import MM_PER_INCH, Unit


def _build(request: Request, row: Row, kind: Kind) -> Thread:
    major, pitch = places(Decimal(row["diameter"]), 3), Decimal(row["pitch"])

    def term(factor: str, constant: str = "0") -> Decimal:
        return places(Decimal(factor) * pitch + Decimal(constant), 3)

    effective, basis = major - term("0.649519"), Basis.UNCONFIRMED
    if kind is Kind.BOLT:
        form, minor = UNM_BOLT, major - term("1.1451814")
        limits = (
            below(effective, term("0.08", "0.008"), basis),
            below(major, term("0.12", "0.006"), basis),
            below(minor, term("0.16", "0.008"), basis),
        )
    else:
        form, minor = MINIATURE_NUT, major - term("0.96")
        limits = (
            above(effective, term("0.08", "0.008"), basis),
            Limit(major + term("0.0721688"), major + term("0.168", "0.008"), basis),
            above(minor, term("0.32", "0.012"), basis),
        )
    return Thread(
        f"{row['diameter']} UNM{request.hand} {kind}",
        "ASME B1.10M",
        "2004",
        kind,
        side_of(kind),
        Unit.MM,
        form.profile(pitch.normalize(), (major, effective, minor), request.left_hand),
        *limits,
        notes=("The rule is fitted to one published table of limits, and is unconfirmed.",),
    )


def _read(request: Request) -> Thread:
    match = re.fullmatch(rf"({NUMBER})(?: ?[-x] ?({NUMBER}))?[ -]*UNM", request.text, re.IGNORECASE)
    rows = table("asme_b1_10m_sizes")
    row = next((row for row in rows if match and Decimal(row["diameter"]) == Decimal(match[1])), None)
    if match is None or row is None:
        raise refusal(f"{request.text!r} is no UNM size: those run from 0.30 to 1.40 mm.", "0.80 UNM", "1.00 UNM")
    name, pitch = f"{row['diameter']} UNM", Decimal(row["pitch"])
    if match[2] and Decimal(match[2]) != pitch and abs(Decimal(match[2]) - MM_PER_INCH / pitch) > 1:
        raise refusal(f"{name} has a pitch of {pitch} mm, not {match[2]}.", name)
    return sided(request, lambda kind: _build(request, row, kind), name + request.hand)


def _sizes() -> Iterator[Size]:
    for row in table("asme_b1_10m_sizes"):
        yield Size(f"{row['diameter']} UNM", Decimal(row["diameter"]), Decimal(row["pitch"]), 3)


FAMILY = Family(Unit.MM, lambda request: re.search(r"(?i)(?<![a-z])UNM\b", request.text), _read, _sizes)
