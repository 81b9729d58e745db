"""The formulae of ISO 5864:1978 (clauses 6, 7 and 9), in inches, rounded the way each edition rounds them."""

from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal

from threadgauge.standards.model import Limit
from threadgauge.standards.tables import find, places
from threadgauge.standards.threads.inch_size import UnifiedSize

EDITIONS = ("asme-1989", "asme-2019", "iso-5864")
"""The roundings of the Unified formulae. The first is the default."""

TO_PITCH, TO_MINOR = "0.64951905", "1.08253175"
_MULTIPLES = {"1A": "1.5", "2A": "1", "3A": "0.75", "1B": "1.95", "2B": "1.3", "3B": "0.975"}
_GROUPS = "0.1875 0.25 0.375 0.5 0.625 0.75 1 1.25 1.5 1.75 2 2.5 3 3.5 4 5 6"
_THIRD = Decimal(1) / 3


def _engages_diameter(size: UnifiedSize, edition: str) -> bool:
    """Whether the tolerance is that for an engagement of one diameter, as against nine pitches (clause 12)."""
    return size.series in ("UNC", "UNF", "4UN", "6UN", "8UN") or (size.name, edition) == ("1-14", "asme-1989")


def normal_engagement(size: UnifiedSize, edition: str) -> Decimal:
    """The longest engagement that the normal pitch-diameter tolerance serves (table 1)."""
    return places(size.diameter * Decimal("1.5") if _engages_diameter(size, edition) else 15 * size.pitch, 6)


def _unit_tolerance(size: UnifiedSize, edition: str) -> Decimal:
    """T, the pitch-diameter tolerance of class 2A."""
    diameter, engagement = size.diameter, size.diameter
    if not _engages_diameter(size, edition):
        engagement = 9 * size.pitch
        if edition == "asme-1989" and diameter > Decimal("0.16"):  # neighbouring sizes share one tolerance
            diameter = min(map(Decimal, _GROUPS.split()), key=lambda group: abs(group - size.diameter))
    terms = [Decimal("0.0015") * diameter**_THIRD, Decimal("0.0015") * engagement.sqrt(), _power(size, "0.015")]
    if edition == "iso-5864":
        return places(sum(terms, Decimal(0)), 8)
    return sum((places(term, 6) for term in terms), Decimal(0))


def _power(size: UnifiedSize, factor: str) -> Decimal:
    return Decimal(factor) * size.pitch ** (2 * _THIRD)


def _step(start: Decimal, distance: Decimal, edition: str) -> Decimal:
    """A limit at a distance from another. Only 2019 rounds the sum; the others round the distance."""
    return places(start + places(distance, 6), 4) if edition == "asme-2019" else start + places(distance, 4)


def basic_pitch_diameter(size: UnifiedSize, edition: str) -> Decimal:
    return _step(size.diameter, -Decimal(TO_PITCH) * size.pitch, edition)


def small_minor_tolerance(size: UnifiedSize) -> Decimal:
    """G of clause 7.3.2, before it is bounded."""
    return _power(size, "0.05") + Decimal("0.03") * size.pitch / size.diameter - Decimal("0.002")


def minor_tolerance(size: UnifiedSize, tolerance_class: str) -> Decimal:
    """TD1 of clause 7.3.2, not rounded."""
    pitch = size.pitch
    if tolerance_class == "3B":
        least = Decimal("0.23") * pitch - Decimal("1.5") * pitch**2 if size.tpi > 12 else Decimal("0.12") * pitch
    else:
        least = pitch / 4 - Decimal("0.4") * pitch**2
        if size.diameter >= Decimal("0.25"):
            return least
    return max(least, min(small_minor_tolerance(size), Decimal("0.394") * pitch))


def nut_minor(size: UnifiedSize, tolerance_class: str, edition: str, factor: Decimal = Decimal(1)) -> Limit:
    """The nut's minor diameter, its tolerance multiplied by the `factor` of clause 10.

    From #6 up, ASME prints the minimum to three places, and the maximum too except in class 3B.
    """
    tolerance = min(factor * minor_tolerance(size, tolerance_class), Decimal("0.394") * size.pitch)
    low, rounding = size.basic(TO_MINOR), ROUND_HALF_UP
    if edition == "iso-5864":
        return Limit(low, low + places(tolerance, 4))
    if edition == "asme-2019":
        low = size.diameter - places(Decimal(TO_MINOR) * size.pitch, 6)
        high = low + places(tolerance, 6)
    else:
        rounding = ROUND_HALF_EVEN
        high = low + places(tolerance, 4, rounding)
    digits = 3 if size.diameter >= Decimal("0.138") else 4
    low, high = places(low, digits, rounding), places(high, 4 if tolerance_class == "3B" else digits, rounding)
    return Limit(places(low, 4), places(high, 4))


def limits(size: UnifiedSize, tolerance_class: str, edition: str) -> dict[str, Limit]:
    """The limits for a normal engagement, by characteristic."""
    unit = _unit_tolerance(size, edition)
    tolerance, basic = Decimal(_MULTIPLES[tolerance_class]) * unit, basic_pitch_diameter(size, edition)
    if tolerance_class.endswith("B"):
        found = {
            "major": Limit(size.diameter),
            "pitch": Limit(basic, _step(basic, tolerance, edition)),
            "minor": nut_minor(size, tolerance_class, edition),
        }
    else:
        allowance = Decimal(0) if tolerance_class == "3A" else places(Decimal("0.3") * unit, 4)
        major, pitch = size.diameter - allowance, basic - allowance
        major_tolerance = _power(size, "0.09" if tolerance_class == "1A" else "0.06")
        found = {
            "major": Limit(_step(major, -major_tolerance, edition), major),
            "pitch": Limit(_step(pitch, -tolerance, edition), pitch),
        }
    for name in found if edition == "asme-1989" else ():
        designation = f"{size.name} {size.symbol}-{tolerance_class}"
        if printed := find("asme_b1_1_1989_printed", designation=designation, diameter=name):
            found[name] = Limit(Decimal(printed["min"]), Decimal(printed["max"]))
    return {f"{name}_diameter": limit for name, limit in found.items()}
