"""What the statistics share: refusing degenerate data, its step and order, and the constants of the range."""

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, ndtr

from threadgauge.errors import InputError

Value = float | Decimal
Array = NDArray[np.float64]

CONFIDENCE = 0.95
"""Of every interval, two-sided."""


def finite(value: Value, what: str) -> float:
    if (isinstance(value, Decimal) and value.is_nan()) or not -1e12 < float(value) < 1e12:
        raise InputError(f"{what} is {value}, which is no usable number. Correct it.")
    return float(value)


def positive(value: Value, what: str) -> float:
    if finite(value, what) < 1e-12:
        raise InputError(f"{what} is {value}. It must be greater than zero.")
    return float(value)


def as_array(values: Sequence[Value], least: int, study: str) -> Array:
    if len(values) < least:
        raise InputError(f"{study} needs at least {least} values, and has {len(values)}. Measure more.")
    return np.array([finite(value, f"Value {number}") for number, value in enumerate(values, 1)])


def as_limits(lower: Value | None, upper: Value | None) -> tuple[float | None, float | None]:
    low = None if lower is None else finite(lower, "The lower limit")
    high = None if upper is None else finite(upper, "The upper limit")
    if low is not None and high is not None and low >= high:
        raise InputError(f"The lower limit {lower} is not below the upper limit {upper}. Correct them.")
    return low, high


def require_spread(spread: float, values: Array, which: str = "The values") -> float:
    """A spread that is more than the noise of floating point."""
    if spread <= 1e-13 * max(1.0, float(np.abs(values).max())):
        raise InputError(f"{which} do not vary, so their spread is unknown. Use an instrument of finer resolution.")
    return float(spread)


@cache
def range_constants(size: int) -> tuple[float, float]:
    """d2 and d3: mean and standard deviation of the range of `size` standard normal values, from its density.

    >>> [round(constant, 3) for constant in range_constants(5)]
    [2.326, 0.864]
    """
    nodes, weights = np.polynomial.legendre.leggauss(120)
    ranges, weights = 7 * (nodes + 1), 7 * weights
    step = 0.05
    least = np.arange(-8, 8, step)[:, None]
    greatest = least + ranges
    joint = np.exp(-(least**2 + greatest**2) / 2) / math.tau * (ndtr(greatest) - ndtr(least)) ** (size - 2)
    mass = size * (size - 1) * joint.sum(axis=0) * step * weights
    mean = float(mass @ ranges)
    return mean, math.sqrt(mass @ (ranges - mean) ** 2)


def step_of(data: Array) -> float | None:
    """The coarsest step of which all differences are multiples, or None if the values show none.

    Converted readings were rounded again, so a multiple may be a little off.

    >>> [round(step_of(np.array(values)), 4) for values in ([8.93, 8.94, 8.97], [8.93, 8.94, 8.955])]
    [0.01, 0.005]
    """
    gaps = np.diff(np.unique(data))
    gaps = gaps[gaps > 1e-13 * max(1.0, float(np.abs(data).max()))]
    if not gaps.size:
        return None
    for parts in range(1, 11):
        step = float(gaps.min()) / parts
        multiples = gaps / step
        if (np.abs(multiples - np.round(multiples)) <= np.minimum(0.2, 0.02 * multiples)).all():
            return float(f"{step:.6g}")
    return None


def rounding_sigma(step: float | None) -> float:
    """The standard deviation that rounding to a step causes by itself (JCGM 100:2008, F.2.2.1)."""
    return (step or 0) / math.sqrt(12)


def is_sorted(data: Array, subgroups: int | None = None) -> bool:
    """Whether values were put in order of size, up or down. One in 20 may break the order, as where lists are joined.

    Values in random order are called sorted less than once in 1,000, so six or fewer never are. Order within
    `subgroups` alone does not count, since no statistic rests on it.

    >>> is_sorted(np.array([9, 8, 8, 7, 5, 5, 4, 2])), is_sorted(np.array([1, 2, 3]))
    (True, False)
    """
    steps = np.diff(data)
    breaks = int(min((steps > 0).sum(), (steps < 0).sum()))
    if breaks > min(data.size // 20, ((subgroups or data.size) - 1) // 2):
        return False
    # Of the n!/∏k! arrangements of values that occur k times each, at most ∏C(k + breaks, k) are as orderly each way.
    ties = np.unique(data, return_counts=True)[1]
    log_chance = (gammaln(ties + breaks + 1) - gammaln(breaks + 1)).sum() - gammaln(data.size + 1)
    return bool(log_chance < math.log(0.001 / 2))
