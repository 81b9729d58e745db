"""Which values of a series make a subgroup, and which subgroups set the limits."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, groupby, takewhile
from typing import NamedTuple

from threadgauge.errors import InputError
from threadgauge.quality.charts import subgroup_sizes
from threadgauge.studies.series import Point, Series


class Grouped(NamedTuple):
    series: Series
    size: int | tuple[int, ...]  # of all subgroups, or of each
    baseline: int | None


def grouped(series: Series, size: int | None, baseline: int | None) -> Grouped:
    """Fill in the subgroups and the baseline from a table's columns, where they are not given."""
    points = series.points
    named = any(point.subgroup for point in points)
    sizes: int | tuple[int, ...] = 1 if size is None else size
    if named and size is None:
        sizes = _named_sizes(points)
    each = subgroup_sizes(len(points), sizes)
    if isinstance(sizes, int):
        series = series.noting(_gaps(points, sizes), _voided(points, sizes))
        if named:
            series = series.noting(f"The subgroups are of {sizes} as asked, whatever the table's column says.")
    first_phase = len(list(takewhile(lambda point: point.phase == points[0].phase, points)))
    if baseline is None and first_phase < len(points):
        baseline = bisect_right(list(accumulate(each)), first_phase)
    measured = Counter((point.lot, point.part) for point in points if point.part)
    if again := sum(count > 1 for count in measured.values()):
        series = series.noting(f"Parts measured more than once: {again}. Each measurement counts.")
    return Grouped(series, sizes, baseline)


def _named_sizes(points: Sequence[Point]) -> tuple[int, ...]:
    """A name may be written only in a subgroup's first row."""
    written = [point.subgroup for point in points]
    names: Iterable[str] = accumulate(written, lambda above, own: own or above)
    runs = [(name, len(list(run))) for name, run in groupby(names)]
    if len(dict(runs)) < len(runs):
        raise InputError("The rows of each subgroup must stand together. Sort the table by its subgroups.")
    return tuple(count for _, count in runs)


def _gaps(points: Sequence[Point], size: int) -> str:
    """Name the rows without a value. They are refused unless they evidently stand between whole subgroups."""
    places = [place for place, point in enumerate(points) if point.gap]
    if not places:
        return ""
    rows = [str(row) for place in places for row in points[place].gap]
    listed = ", ".join([*rows[:8], "..."] if len(rows) > 8 else rows)
    empty = f"Rows {listed} have no value" if rows[1:] else f"Row {listed} has no value"
    between = [place for place in places if place]
    after_each = between and between == list(range(size, len(points), size))
    if any(place % size for place in places) or (len(points) % size and not after_each):
        raise InputError(
            f"{empty}, and such a gap would shift every later subgroup of {size}. Fill it in, "
            "delete the row if no value is missing, or name each row's subgroup in a column `subgroup`."
        )
    return f"{empty}. The values on either side of a gap are taken to follow each other."


def _voided(points: Sequence[Point], size: int) -> str:
    """Name the withdrawn records that shift the subgroups: all but those that made whole subgroups."""
    shifting = [
        str(record)
        for place, point in enumerate(points)
        if place % size or len(point.voided) % size
        for record in point.voided
    ]
    if not shifting:
        return ""
    listed = ", ".join([*shifting[:8], "..."] if len(shifting) > 8 else shifting)
    gone = f"Records {listed} were" if shifting[1:] else f"Record {listed} was"
    return (
        f"{gone} voided or superseded. Unless a part was measured in its place, every later subgroup of {size} is "
        "shifted and mixes two of yours, which can widen the limits. Study the values on either side apart, or singly."
    )
