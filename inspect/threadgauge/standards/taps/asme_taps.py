"""What the taps of ASME B94.9 share: limit numbers, lead and flank angle."""

import re
from collections.abc import Iterator
from decimal import Decimal

from threadgauge.errors import DesignationError
from threadgauge.standards.model import AngleRule, PitchRule

STANDARD, EDITION = "ASME B94.9", "2008"
LIMIT = r"G?([HL])[ -]?(\d{1,2})"
STEP = Decimal("0.0005")  # in, from one limit number to the next
INCH_LEAD = PitchRule(STEP, STEP)  # in any inch
METRIC_LEAD = PitchRule(Decimal("0.00052"), Decimal("0.013"))  # in any 25 mm


def limit_named(marking: str) -> str:
    """The H or L limit that a marking is, or nothing.

    >>> limit_named("gh-03"), limit_named("H0")
    ('H3', '')
    """
    match = re.fullmatch(LIMIT, marking.upper())
    return f"{match[1]}{int(match[2])}" if match and int(match[2]) else ""


def greatest(limit: str) -> Decimal:
    """How far the greatest pitch diameter of an H or L limit lies above basic, in inches."""
    number = int(limit[1:])
    return STEP * (number if limit[0] == "H" else 1 - number)


def neighbours(limit: str) -> Iterator[str]:
    """The limits that a tap of this one may have been mixed up with."""
    number = int(limit[1:]) if limit_named(limit) else 0
    low, high = (1, number + 5) if limit[:1] == "H" else (number + 1, 0)
    yield from (f"L{n}" for n in range(low, 0, -1))
    yield from (f"H{n}" for n in range(1, max(high, 10) + 1))


def require_near_basic(designation: str, offset: Decimal, pitch: Decimal) -> None:
    """Half a pitch is more than the thickest zinc asks for."""
    if abs(offset) > pitch / 2:
        raise DesignationError(
            f"{designation} would lie more than half a pitch from the basic size. Check its number and its unit."
        )


def inch_angle(tpi: Decimal) -> AngleRule:
    return AngleRule(Decimal(20 if tpi < 6 else 25 if tpi < 10 else 30))


def metric_angle(pitch: Decimal) -> AngleRule | None:
    for coarsest, minutes in (("2.5", 30), ("4", 25), ("6", 20)):
        if pitch <= Decimal(coarsest):
            return AngleRule(Decimal(minutes))
    return None


def metric_major_tolerance(pitch: Decimal) -> Decimal | None:
    """X, in inches. It is not known above a pitch of 1.75 mm."""
    for coarsest, tolerance in (("0.6", "0.0010"), ("1", "0.0016"), ("1.75", "0.0025")):
        if pitch <= Decimal(coarsest):
            return Decimal(tolerance)
    return None
