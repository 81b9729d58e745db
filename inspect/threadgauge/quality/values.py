"""What the statistics share: refusing degenerate data, and the constants of the range."""

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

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
