"""Shewhart control charts: individuals with moving range, and X-bar with R."""

import math
from collections.abc import Sequence
from enum import StrEnum

import msgspec
import numpy as np
from numpy.typing import NDArray

from threadgauge.errors import InputError
from threadgauge.quality.values import Array, Value, as_array, range_constants, require_spread

LARGEST_SUBGROUP = 25
FIRM_LIMITS = 20
"""Limits from fewer points than this are only a first estimate."""


class RunRule(StrEnum):
    """Nelson's tests 1, 2, 3, 5 and 6. A chart of ranges is skewed, so it gets the first alone."""

    BEYOND_LIMITS = "beyond_limits"
    ONE_SIDE = "one_side"
    TREND = "trend"
    TWO_OF_THREE = "two_of_three"
    FOUR_OF_FIVE = "four_of_five"


_WORDS = {
    RunRule.BEYOND_LIMITS: "{side} the control limit",
    RunRule.ONE_SIDE: "9 points in a row {side} the centre line",
    RunRule.TREND: "6 points in a row {going}",
    RunRule.TWO_OF_THREE: "2 of 3 points over 2 sigma {side} the centre line",
    RunRule.FOUR_OF_FIVE: "4 of 5 points over 1 sigma {side} the centre line",
}


class Signal(msgspec.Struct, frozen=True):
    """The point that completes a rule's pattern."""

    number: int
    value: float
    rule: RunRule
    message: str


class Chart(msgspec.Struct, frozen=True):
    """Points are numbered from `first`, which is 2 for moving ranges and otherwise 1."""

    title: str
    first: int
    points: tuple[float, ...]
    centre: float
    lower: float
    upper: float
    signals: tuple[Signal, ...]


class ControlCharts(msgspec.Struct, frozen=True):
    """The limits come from the first `baseline` points of `location`."""

    location: Chart
    spread: Chart
    subgroup_size: int
    baseline: int
    sigma_within: float
    stable: bool
    summary: str
    cautions: tuple[str, ...]


def control_charts(values: Sequence[Value], subgroup_size: int = 1, baseline: int | None = None) -> ControlCharts:
    """Chart values in the order they were made: singly, or in subgroups of consecutive values.

    `baseline` sets the limits from that many first points (phase 1), and judges the later ones against them.
    The constants are rounded to three decimals, so that the limits agree with those worked from printed tables.
    """
    size = subgroup_size
    if not 1 <= size <= LARGEST_SUBGROUP:
        raise InputError(f"A subgroup cannot have {size} values. Give 1 for individuals, or 2 to {LARGEST_SUBGROUP}.")
    data = as_array(values, max(3, 2 * size), "A control chart" if size == 1 else f"A chart in subgroups of {size}")
    count, left_over = divmod(data.size, size)
    groups = data[: count * size].reshape(count, size)
    baseline = count if baseline is None else baseline
    if not 2 <= baseline <= count:
        raise InputError(f"The limits cannot come from the first {baseline} points. Give 2 to {count}.")

    means = groups.mean(axis=1)
    ranges, first = (np.abs(np.diff(data)), 2) if size == 1 else (np.ptp(groups, axis=1), 1)
    which = "The values that set the limits" if size == 1 else "The values within the subgroups that set the limits"
    mean_range = require_spread(ranges[: baseline + 1 - first].mean(), data, which)
    d2, d3 = range_constants(max(2, size))
    sigma, centre = mean_range / round(d2, 3), float(means[:baseline].mean())
    reach, range_reach = 3 * sigma / math.sqrt(size), round(3 * d3 / d2, 3) * mean_range
    location = _chart("Individuals" if size == 1 else "X-bar", 1, means, centre, reach, of_ranges=False)
    spread = _chart("Moving range" if size == 1 else "Range", first, ranges, mean_range, range_reach, of_ranges=True)

    cautions = []
    if baseline < FIRM_LIMITS:
        cautions.append(f"The control limits rest on only {baseline} points. Firm limits need {FIRM_LIMITS} or more.")
    if left_over:
        cautions.append(f"The last subgroup has only {left_over} of {size} values and is left out.")
    flagged = len({signal.number for signal in location.signals + spread.signals})
    summary = (
        f"Not stable: a run rule signals at {flagged} of {count} points."
        if flagged
        else f"Stable: no run rule signals in {count} points."
    )
    return ControlCharts(location, spread, size, baseline, sigma, not flagged, summary, tuple(cautions))


def _chart(title: str, first: int, points: Array, centre: float, reach: float, *, of_ranges: bool) -> Chart:
    signals = []
    for sign, side, going in ((1, "above", "rising"), (-1, "below", "falling")):
        sigmas = np.round(sign * (points - centre) / (reach / 3), 7)  # so that equal means stay equal
        hits = {RunRule.BEYOND_LIMITS: sigmas > 3}
        if not of_ranges:
            hits |= {
                RunRule.ONE_SIDE: _completes(sigmas > 0, 9, 9),
                RunRule.TREND: _completes(np.diff(sigmas, prepend=sigmas[0]) > 0, 5, 5),
                RunRule.TWO_OF_THREE: _completes(sigmas > 2, 2, 3),
                RunRule.FOUR_OF_FIVE: _completes(sigmas > 1, 4, 5),
            }
        for rule, hit in hits.items():
            message = _WORDS[rule].format(side=side, going=going)
            signals += [Signal(i + first, float(points[i]), rule, message) for i in np.flatnonzero(hit).tolist()]
    lower = max(0.0, centre - reach) if of_ranges else centre - reach
    signals.sort(key=lambda signal: signal.number)
    return Chart(title, first, tuple(points.tolist()), centre, lower, centre + reach, tuple(signals))


def _completes(marked: NDArray[np.bool_], needed: int, window: int) -> NDArray[np.bool_]:
    """The marked points that make at least `needed` marked among the last `window`."""
    return marked & (np.convolve(marked, np.ones(window, int))[: marked.size] >= needed)
