"""A histogram whose bars follow the instrument's resolution."""

import math
from collections.abc import Sequence

import msgspec
import numpy as np
from scipy.special import ndtr

from threadgauge.quality.values import Value, as_array, as_limits, require_spread


class Bar(msgspec.Struct, frozen=True):
    """`expected` is the count under a normal distribution of the same mean and standard deviation."""

    low: float
    centre: float
    high: float
    count: int
    expected: float


class Histogram(msgspec.Struct, frozen=True):
    """`below` and `above` count the values outside the limits. A value on a limit conforms."""

    bars: tuple[Bar, ...]
    n: int
    mean: float
    standard_deviation: float
    minimum: float
    maximum: float
    lower: float | None
    upper: float | None
    below: int
    above: int


def histogram(values: Sequence[Value], lower: Value | None = None, upper: Value | None = None) -> Histogram:
    """Up to √n bars, 5 to 40. Each spans the same number of display steps, or rounding would make a comb of them.

    >>> [bar.count for bar in histogram([8.95, 8.96, 8.96, 8.98]).bars]
    [1, 2, 0, 1]
    """
    data = as_array(values, 2, "A histogram")
    low, high = as_limits(lower, upper)
    mean, deviation = float(data.mean()), require_spread(data.std(ddof=1), data)
    minimum, maximum = float(data.min()), float(data.max())
    gaps = np.diff(np.unique(data))
    step = float(gaps[gaps >= min(gaps.max(), (maximum - minimum) * 1e-7)].min())
    steps = math.floor((maximum - minimum) / step + 0.5 + 1e-6) + 1
    per_bar = math.ceil(steps / min(40, max(5, math.ceil(math.sqrt(data.size)))))
    width, start, bars = per_bar * step, minimum - step / 2, math.ceil(steps / per_bar)
    counts = np.bincount(np.minimum((data - start) // width, bars - 1).astype(int), minlength=bars)
    edges = start + width * np.arange(bars + 1)
    expected = data.size * np.diff(ndtr((edges - mean) / deviation))
    return Histogram(
        bars=tuple(
            Bar(edge, edge + width / 2, edge + width, count, normal)
            for edge, count, normal in zip(edges[:-1].tolist(), counts.tolist(), expected.tolist(), strict=True)
        ),
        n=data.size,
        mean=mean,
        standard_deviation=deviation,
        minimum=minimum,
        maximum=maximum,
        lower=low,
        upper=high,
        below=0 if low is None else int((data < low).sum()),
        above=0 if high is None else int((data > high).sum()),
    )
