"""Process capability (Cp, Cpk) and performance (Pp, Ppk), with confidence intervals."""

import math
from collections.abc import Sequence

import msgspec
import numpy as np
from scipy.special import chdtri, log_ndtr, ndtr, ndtri

from threadgauge.errors import InputError
from threadgauge.quality.charts import ControlCharts, control_charts, subgroup_sizes
from threadgauge.quality.values import (
    CONFIDENCE,
    Array,
    Value,
    as_array,
    as_limits,
    is_sorted,
    range_constants,
    require_spread,
)

CAPABLE = 1.33
ENOUGH_VALUES = 100
_TAIL = (1 - CONFIDENCE) / 2


class Index(msgspec.Struct, frozen=True):
    """An estimate and its 95 % confidence interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.2f} ({self.low:.2f} to {self.high:.2f})"


class Capability(msgspec.Struct, frozen=True):
    """The C indices use the spread within subgroups, the P indices that of all values.

    An index that needs an absent limit is None. Cpm aims at the middle of the tolerance. `expected_ppm` is the
    share outside the limits of a normal distribution with the overall spread. Of `sorted` values, all that rests on
    their order is None: the spread within, and every C index.
    """

    n: int
    mean: float
    sigma_within: float | None
    sigma_overall: float
    lower: float | None
    upper: float | None
    cp: Index | None
    cpk: Index | None
    pp: Index | None
    ppk: Index
    cpl: float | None
    cpu: float | None
    cpm: float | None
    outside: int
    expected_ppm: float
    summary: str
    cautions: tuple[str, ...]
    sorted: bool = False


def capability(
    values: Sequence[Value], lower: Value | None, upper: Value | None, subgroup_size: int | Sequence[int] = 1
) -> Capability:
    """Compare values, in the order they were made, with one limit or two.

    The intervals are chi-squared for Cp and Pp, and Bissell's approximation for Cpk and Ppk.
    """
    low, high = as_limits(lower, upper)
    if low is None and high is None:
        raise InputError("Capability needs a limit. Give a lower one, an upper one or both.")
    data = as_array(values, 3, "A capability study")
    ordered = is_sorted(data, len(subgroup_sizes(data.size, subgroup_size)))
    charts = None if ordered else control_charts(values, subgroup_size)
    n, mean, overall = data.size, float(data.mean()), require_spread(data.std(ddof=1), data)
    below = None if low is None else mean - low
    above = None if high is None else high - mean
    margins = [margin for margin in (below, above) if margin is not None]
    width = None if low is None or high is None else high - low
    within = cp = cpk = cpm = None
    if charts:
        within, freedom = charts.sigma_within, _degrees_of_freedom(charts)
        cpk = _margin_index(min(margins), within, n, freedom)
        if width:
            cp = _width_index(width, within, freedom)
            cpm = width / (6 * math.hypot(within, (margins[0] - margins[1]) / 2))
    pp = _width_index(width, overall, n - 1) if width else None
    ppk = _margin_index(min(margins), overall, n, n - 1)
    return Capability(
        n=n,
        mean=mean,
        sigma_within=within,
        sigma_overall=overall,
        lower=low,
        upper=high,
        cp=cp,
        cpk=cpk,
        pp=pp,
        ppk=ppk,
        cpl=None if below is None or within is None else below / (3 * within),
        cpu=None if above is None or within is None else above / (3 * within),
        cpm=cpm,
        outside=(0 if low is None else int((data < low).sum())) + (0 if high is None else int((data > high).sum())),
        expected_ppm=1e6 * sum(float(ndtr(-margin / overall)) for margin in margins),
        summary=f"{_summary(ppk)} The values are sorted, so there is no Cpk." if ordered else _summary(ppk),
        cautions=_cautions(data, charts),
        sorted=ordered,
    )


def _degrees_of_freedom(charts: ControlCharts) -> float:
    """Those of a sample standard deviation that is as uncertain as the mean range."""
    count = charts.baseline - 1
    if charts.subgroup_size == 1:  # neighbouring moving ranges share a value, and correlate by 0.224
        d2, d3 = range_constants(2)
        return count * (d2 / d3) ** 2 / (2 * (1 + 2 * 0.224 * (count - 1) / count))
    constants = [range_constants(size) for size in charts.sizes[: charts.baseline] if size > 1]
    return sum((d2 / d3) ** 2 for d2, d3 in constants) / 2


def _width_index(tolerance: float, sigma: float, freedom: float) -> Index:
    value = tolerance / (6 * sigma)
    low, high = (value * math.sqrt(chdtri(freedom, tail) / freedom) for tail in (1 - _TAIL, _TAIL))
    return Index(value, low, high)


def _margin_index(margin: float, sigma: float, n: int, freedom: float) -> Index:
    value = margin / (3 * sigma)
    reach = float(ndtri(1 - _TAIL)) * math.sqrt(1 / (9 * n) + value**2 / (2 * freedom))
    return Index(value, value - reach, value + reach)


def _summary(ppk: Index) -> str:
    if ppk.low >= CAPABLE:
        return f"Ppk {ppk} meets the usual {CAPABLE}."
    if ppk.high < CAPABLE:
        return f"Ppk {ppk} misses the usual {CAPABLE}."
    return f"Ppk {ppk} neither proves nor rules out the usual {CAPABLE}. More values would narrow it."


def _cautions(data: Array, charts: ControlCharts | None) -> tuple[str, ...]:
    cautions = []
    if charts is None:
        cautions.append(
            "Cp, Cpk and stability rest on the order of making, and these values are sorted by size. "
            "Ask for them in that order. If this is that order, the process drifts."
        )
    if data.size < ENOUGH_VALUES:
        cautions.append(
            f"The sample is small: {data.size} values, where {ENOUGH_VALUES} are usual. Go by the intervals."
        )
    if charts and not charts.stable:
        cautions.append("The control chart is not stable: the indices may not predict later parts.")
    distinct = np.unique(data).size
    if distinct < min(5, data.size / 2):
        cautions.append(f"There are only {distinct} different values: the resolution is too coarse for this spread.")
    elif data.size >= 8 and _anderson_darling(data) > 1.035:
        cautions.append("The values are not normally distributed (Anderson-Darling, 1 %), which the indices assume.")
    return tuple(cautions)


def _anderson_darling(data: Array) -> float:
    """With Stephens' adjustment for an estimated mean and variance."""
    n = data.size
    scores = np.sort(data - data.mean()) / data.std(ddof=1)
    statistic = -n - np.arange(1, 2 * n, 2) @ (log_ndtr(scores) + log_ndtr(-scores[::-1])) / n
    return float(statistic * (1 + 0.75 / n + 2.25 / n**2))
