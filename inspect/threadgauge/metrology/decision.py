"""Decision rules (ILAC-G8, ISO 14253-1, JCGM 106): from a value, its limits and its uncertainty to a verdict."""

import math
from decimal import ROUND_CEILING, Decimal
from functools import lru_cache

from threadgauge.metrology.results import Verdict
from threadgauge.metrology.setup import Rule
from threadgauge.standards.model import Limit

STATEMENTS = {
    Rule.SIMPLE: "simple acceptance: a value on or inside its limits passes, whatever its uncertainty",
    Rule.GUARD_BAND: "guard band: passes at least U inside the limits, fails more than U outside them",
    Rule.ISO_14253: "ISO 14253-1: passes at a probability of conformance of 95 % or more, fails outside the limits "
    "at 5 % or less",
}


def _phi(z: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2


def conformance(value: Decimal, limit: Limit, expanded: Decimal) -> float:
    """The probability that the true value is within the limits, for a normal distribution and k = 2.

    >>> round(conformance(Decimal("13.6"), Limit(Decimal("12.5"), Decimal("16.3")), Decimal("3.6")), 4)  # JCGM 106
    0.6626
    """
    if not expanded:
        return float(limit.holds(value))
    u = float(expanded) / 2
    below_max = 1.0 if limit.max is None else _phi(float(limit.max - value) / u)
    below_min = 0.0 if limit.min is None else _phi(float(limit.min - value) / u)
    return below_max - below_min


def decide(value: Decimal, limit: Limit, expanded: Decimal, rule: Rule) -> Verdict:
    if rule is Rule.SIMPLE:
        passes, fails = limit.holds(value), True
    elif rule is Rule.GUARD_BAND:
        passes, fails = _narrowed(limit, expanded).holds(value), not _narrowed(limit, -expanded).holds(value)
    else:
        probability = conformance(value, limit, expanded)
        passes, fails = probability >= 0.95, probability <= 0.05 and not limit.holds(value)
    return Verdict.PASS if passes else Verdict.FAIL if fails else Verdict.INCONCLUSIVE


@lru_cache(maxsize=256)
def acceptance(limit: Limit, expanded: Decimal, rule: Rule, step: Decimal) -> Limit | None:
    """The values that pass, rounded inwards to `step`, or None if the uncertainty leaves none."""
    if rule is Rule.SIMPLE or not expanded:
        return limit
    band = expanded
    if rule is Rule.ISO_14253:
        u = float(expanded) / 2
        width = 20.0 if limit.min is None or limit.max is None else min(float(limit.max - limit.min) / u, 20.0)
        if 2 * _phi(width / 2) - 1 < 0.95:
            return None
        from scipy.optimize import brentq

        factor = brentq(lambda z: _phi(z) - _phi(z - width) - 0.95, 0, width / 2)
        band = Decimal(factor * u).quantize(step, ROUND_CEILING)
    inner = _narrowed(limit, band)
    return None if inner.min is not None and inner.max is not None and inner.min > inner.max else inner


def _narrowed(limit: Limit, band: Decimal) -> Limit:
    return Limit(None if limit.min is None else limit.min + band, None if limit.max is None else limit.max - band)
