"""The arithmetic of Shewhart charts and their run rules. It runs along the last axis, so on one series or on many."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from threadgauge.quality.values import Array, range_constants

Marks = NDArray[np.bool_]


class RunRule(StrEnum):
    """Nelson's tests 1, 2, 3, 5 and 6. A chart of ranges is skewed, so it gets the first alone."""

    BEYOND_LIMITS = "beyond_limits"
    ONE_SIDE = "one_side"
    TREND = "trend"
    TWO_OF_THREE = "two_of_three"
    FOUR_OF_FIVE = "four_of_five"


class Track(NamedTuple):
    """A chart's points, each with its centre line and the distance from that to a control limit."""

    points: Array
    centres: Array
    reaches: Array

    def sigmas(self) -> Array:
        """Rounded, so that equal means stay equal. It is 0 where a point has no range."""
        distances = 3 * (self.points - self.centres)
        np.divide(distances, self.reaches, out=distances, where=self.reaches > 0)
        return distances.round(7)


def range_factors(size: int) -> tuple[float, float]:
    """d2 and D4 − 1, rounded to three decimals so that limits agree with those worked from printed tables."""
    d2, d3 = range_constants(size)
    return round(d2, 3), round(3 * d3 / d2, 3)


class Layout:
    """How many values each point has, and how many first points set the limits."""

    def __init__(self, sizes: tuple[int, ...], baseline: int) -> None:
        self.sizes, self.baseline, self.single = np.array(sizes), baseline, max(sizes) == 1
        self._starts = np.cumsum(self.sizes) - self.sizes
        spans = np.minimum(np.arange(1, len(sizes) + 1), 2) if self.single else self.sizes
        self.has_range = spans > 1
        self._d2, self._widths, self._weights = np.zeros((3, len(sizes)))
        for span in np.unique(spans[self.has_range]).tolist():
            (d2, width), (exact_d2, d3), here = range_factors(span), range_constants(span), spans == span
            self._d2[here], self._widths[here], self._weights[here] = d2, width, (exact_d2 / d3) ** 2
        self._weights[baseline:] = 0

    def tracks(self, data: Array) -> tuple[Track, Track, Array]:
        """Means, ranges and sigma, for which each range counts by the inverse of its variance."""
        if self.single:
            means, ranges = data, np.abs(np.diff(data, prepend=data[..., :1]))
        else:
            means = np.add.reduceat(data, self._starts, -1) / self.sizes
            ranges = np.maximum.reduceat(data, self._starts, -1) - np.minimum.reduceat(data, self._starts, -1)
        shares = self._weights / np.maximum(self._d2, 1) / (self._weights.sum() or 1)
        sigma = (ranges * shares).sum(axis=-1, keepdims=True)
        centre = data[..., : self.sizes[: self.baseline].sum()].mean(axis=-1, keepdims=True)
        location = Track(means, np.broadcast_to(centre, means.shape), sigma * (3 / np.sqrt(self.sizes)))
        return location, Track(ranges, sigma * self._d2, sigma * (self._d2 * self._widths)), sigma


def hits(sigmas: Array, *, of_ranges: bool) -> Iterator[tuple[RunRule, bool, Marks]]:
    """Each rule, above the centre line (True) and below, with the points that complete its pattern."""
    for above, own in ((True, sigmas), (False, -sigmas)):
        yield RunRule.BEYOND_LIMITS, above, own > 3
        if not of_ranges:
            yield RunRule.ONE_SIDE, above, _completes(own > 0, 9, 9)
            yield RunRule.TREND, above, _completes(np.diff(own, prepend=own[..., :1]) > 0, 5, 5)
            yield RunRule.TWO_OF_THREE, above, _completes(own > 2, 2, 3)
            yield RunRule.FOUR_OF_FIVE, above, _completes(own > 1, 4, 5)


def _completes(marked: Marks, needed: int, window: int) -> Marks:
    """The marked points that make at least `needed` marked among the last `window`."""
    counts = marked.astype(np.uint8)
    for back in range(1, window):
        counts[..., back:] += marked[..., :-back]
    return marked & (counts >= needed)
