"""Wear of a tap or gauge: a straight line through its inspections, and when that line meets a limit."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import StrEnum

import msgspec
from scipy.special import stdtrit

from threadgauge.errors import InputError
from threadgauge.quality.values import CONFIDENCE, Value, as_array, as_limits

ENOUGH_INSPECTIONS = 5
_YEAR = timedelta(days=365.25)
_HORIZON = 100  # years


class Trend(StrEnum):
    NONE = "none"
    SHRINKING = "shrinking"
    GROWING = "growing"


class WearPoint(msgspec.Struct, frozen=True):
    at: datetime
    days: float
    value: float
    fitted: float


class Wear(msgspec.Struct, frozen=True):
    """There is a trend when the 95 % interval of `change_per_year` leaves out zero.

    `limit` is the one that the trend heads for. The line meets it at `reaches_limit`, or at `earliest` with the
    steepest slope of the interval. Both are None without a trend or such a limit, and beyond 100 years.
    """

    points: tuple[WearPoint, ...]
    change_per_year: float
    change_per_year_low: float
    change_per_year_high: float
    trend: Trend
    limit: float | None
    reaches_limit: datetime | None
    earliest: datetime | None
    outside_limits: bool
    summary: str
    cautions: tuple[str, ...]


def wear(inspections: Sequence[tuple[datetime, Value]], lower: Value | None, upper: Value | None) -> Wear:
    """Fit size against time by least squares. The limits are those at which the tool is withdrawn."""
    low, high = as_limits(lower, upper)
    ordered = sorted(inspections, key=lambda inspection: inspection[0])
    times = [at for at, _ in ordered]
    values = as_array([value for _, value in ordered], 3, "A wear trend")
    if times[0] == times[-1]:
        raise InputError("All inspections have the same time, so there is no trend. Add later ones, with their dates.")
    years = as_array([(at - times[0]) / _YEAR for at in times], 3, "A wear trend")
    offsets, changes = years - years.mean(), values - values[0]
    slope = float(offsets @ changes / (offsets @ offsets))
    fitted = values.mean() + slope * offsets
    residuals, freedom = changes - changes.mean() - slope * offsets, values.size - 2
    error = math.sqrt(residuals @ residuals / freedom / (offsets @ offsets))
    reach = float(stdtrit(freedom, (1 + CONFIDENCE) / 2)) * error
    trend = Trend.NONE if abs(slope) <= reach else Trend.GROWING if slope > 0 else Trend.SHRINKING
    limit = {Trend.NONE: None, Trend.GROWING: high, Trend.SHRINKING: low}[trend]

    def crossing(rate: float) -> datetime | None:
        if limit is None:
            return None
        year = max(0.0, float(years.mean() + (limit - values.mean()) / rate))
        return times[0] + year * _YEAR if year <= years[-1] + _HORIZON else None

    due, earliest = crossing(slope), crossing(slope + math.copysign(reach, slope))
    if due and earliest:
        earliest = min(due, earliest)
    latest = values[years == years[-1]]
    outside = bool((low is not None and latest.min() < low) or (high is not None and latest.max() > high))
    cautions = []
    if len(set(times)) < ENOUGH_INSPECTIONS:
        cautions.append(f"Only {len(set(times))} inspections: a trend is rough with fewer than {ENOUGH_INSPECTIONS}.")
    if due and due - times[-1] > times[-1] - times[0]:
        cautions.append("The forecast reaches further ahead than the inspections reach back. It assumes unchanged use.")
    return Wear(
        points=tuple(
            WearPoint(at, (at - times[0]) / timedelta(days=1), value, line)
            for at, value, line in zip(times, values.tolist(), fitted.tolist(), strict=True)
        ),
        change_per_year=slope,
        change_per_year_low=slope - reach,
        change_per_year_high=slope + reach,
        trend=trend,
        limit=limit,
        reaches_limit=due,
        earliest=earliest,
        outside_limits=outside,
        summary="Outside its limits at the last inspection." if outside else _outlook(trend, due, earliest, times[-1]),
        cautions=tuple(cautions),
    )


def _outlook(trend: Trend, due: datetime | None, earliest: datetime | None, last: datetime) -> str:
    if trend is Trend.NONE:
        return "No wear stands out from the scatter of the inspections."
    if due is None or earliest is None:
        return f"The size is {trend}, but no limit lies that way within {_HORIZON} years."
    if due <= last:
        return f"The size is {trend}, and its trend has already reached the limit. Inspect it again before use."
    soonest = f"{max(earliest, last):%Y-%m-%d}"
    return f"The size is {trend} and reaches its limit about {due:%Y-%m-%d}, or as early as {soonest}."
