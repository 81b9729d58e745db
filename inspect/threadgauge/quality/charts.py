"""Shewhart control charts: individuals with moving range, and X-bar with R."""

from collections import Counter
from collections.abc import Sequence

import msgspec
import numpy as np

from threadgauge.errors import InputError
from threadgauge.quality.run_rules import Layout, Track, hits, range_factors
from threadgauge.quality.run_rules import RunRule as RunRule
from threadgauge.quality.stability import FALSE_ALARMS, weigh
from threadgauge.quality.values import Value, as_array, is_sorted, require_spread

LARGEST_SUBGROUP = 25
FIRM_LIMITS = 20
"""Limits from fewer points than this are only a first estimate."""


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


class OwnLimits(msgspec.Struct, frozen=True):
    """Of a subgroup that is not of the usual size."""

    number: int
    size: int
    lower: float
    centre: float
    upper: float


class Chart(msgspec.Struct, frozen=True):
    """Points are numbered from `first`, which is 2 for moving ranges and otherwise 1.

    A subgroup of one value has no range: None, or at the end no point.
    """

    title: str
    first: int
    points: tuple[float | None, ...]
    centre: float
    lower: float
    upper: float
    signals: tuple[Signal, ...]
    own_limits: tuple[OwnLimits, ...] = ()

    def numbered(self) -> list[tuple[int, float]]:
        return [(number, value) for number, value in enumerate(self.points, self.first) if value is not None]


class ControlCharts(msgspec.Struct, frozen=True):
    """The limits come from the first `baseline` points of `location`, and `subgroup_size` is the usual one of `sizes`.

    `chance` is the share of stable processes whose chart looks as bad.
    """

    location: Chart
    spread: Chart
    subgroup_size: int
    baseline: int
    sigma_within: float
    stable: bool
    summary: str
    cautions: tuple[str, ...]
    sizes: tuple[int, ...] = ()
    chance: float = 1.0
    sorted: bool = False


def subgroup_sizes(count: int, subgroup_size: int | Sequence[int]) -> tuple[int, ...]:
    """How many of `count` values each point has. Those left over make a short last subgroup."""
    given = [subgroup_size] if isinstance(subgroup_size, int) else subgroup_size
    for size in given:
        if not 1 <= size <= LARGEST_SUBGROUP:
            raise InputError(
                f"A subgroup cannot have {size} values. Give 1 for individuals, or 2 to {LARGEST_SUBGROUP}."
            )
    if isinstance(subgroup_size, int):
        return tuple(min(subgroup_size, count - start) for start in range(0, count, subgroup_size))
    if sum(given) != count:
        raise InputError(f"The subgroups hold {sum(given)} values, and there are {count}. Correct their sizes.")
    return tuple(given)


def control_charts(
    values: Sequence[Value], subgroup_size: int | Sequence[int] = 1, baseline: int | None = None
) -> ControlCharts:
    """Chart values in the order they were made: singly, or in subgroups of one size or each of its own.

    `baseline` sets the limits from that many first points (phase 1), and judges the later ones against them.
    By default those are all but a short last subgroup.
    """
    sizes = subgroup_sizes(len(values), subgroup_size)
    if isinstance(subgroup_size, int):
        size, least = subgroup_size, 2 * subgroup_size
    else:
        often = Counter(size for size in sizes if size > 1)
        size, least = max(often, key=lambda size: (often[size], size), default=1), max(sizes, default=0) + 1
    data = as_array(values, max(3, least), "A control chart" if size == 1 else f"A chart in subgroups of {size}")
    count = len(sizes)
    if baseline is None:
        baseline = max(2, count - 1) if sizes[-1] < size else count
    if not 2 <= baseline <= count:
        raise InputError(f"The limits cannot come from the first {baseline} points. Give 2 to {count}.")

    layout = Layout(sizes, baseline)
    means, ranges, sigmas = layout.tracks(data)
    which = "The values that set the limits" if size == 1 else "The values within the subgroups that set the limits"
    sigma, centre = require_spread(sigmas[0], data, which), float(means.centres[0])
    d2, width = range_factors(max(2, size))
    location = _chart(means, layout, size, centre, 3 * sigma / size**0.5, of_ranges=False)
    spread = _chart(ranges, layout, size, sigma * d2, sigma * d2 * width, of_ranges=True)

    cautions = []
    if baseline < FIRM_LIMITS:
        cautions.append(f"The control limits rest on only {baseline} points. Firm limits need {FIRM_LIMITS} or more.")
    if odd := location.own_limits:
        named = f"Subgroup {odd[0].number} has {odd[0].size} of the usual {size} values, and limits of its own."
        cautions.append(f"{named} So have {len(odd) - 1} more." if odd[1:] else named)
    flagged = len({signal.number for signal in location.signals + spread.signals})
    chance, summary = 1.0, f"Stable: no run rule signals in {count} points."
    if flagged:
        chance, expected, symptom = weigh(data, means, ranges, sizes, baseline)
        signals = f"a run rule signals at {flagged} of {count} points"
        if chance <= FALSE_ALARMS:
            summary = f"Not stable: {signals}, and {symptom} than chance explains."
        else:
            summary = f"Stable as far as the chart shows: {signals}, within chance (about {expected:.1f} are usual)."
    if ordered := is_sorted(data, count):
        summary = (
            "The values are sorted by size, so the chart shows no stability. Put them in the order of making. "
            "If this is that order, the process drifts."
        )
    stable = chance > FALSE_ALARMS and not ordered
    return ControlCharts(
        location, spread, size, baseline, sigma, stable, summary, tuple(cautions), sizes, chance, ordered
    )


def _chart(track: Track, layout: Layout, size: int, centre: float, reach: float, *, of_ranges: bool) -> Chart:
    def limits(centre: float, reach: float) -> tuple[float, float, float]:
        return max(0.0, centre - reach) if of_ranges else centre - reach, centre, centre + reach

    points = track.points.tolist()
    signals = []
    for rule, above, marks in hits(track.sigmas(), of_ranges=of_ranges):
        message = _WORDS[rule].format(side="above" if above else "below", going="rising" if above else "falling")
        signals += [Signal(i + 1, points[i], rule, message) for i in np.flatnonzero(marks).tolist()]
    signals.sort(key=lambda signal: signal.number)
    title, first, drawn = "Individuals" if layout.single else "X-bar", 1, np.ones(len(points), bool)
    if of_ranges:
        title, first, drawn = "Moving range" if layout.single else "Range", 1 + layout.single, layout.has_range
    own = tuple(
        OwnLimits(i + 1, int(layout.sizes[i]), *limits(float(track.centres[i]), float(track.reaches[i])))
        for i in np.flatnonzero(drawn & (layout.sizes != size)).tolist()
    )
    shown = tuple(points[i] if drawn[i] else None for i in range(first - 1, int(np.flatnonzero(drawn)[-1]) + 1))
    lower, _, upper = limits(centre, reach)
    return Chart(title, first, shown, centre, lower, upper, tuple(signals), own)
