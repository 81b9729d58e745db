"""What each view of Trends shows: its drawings, and the text beside them. It loads scipy, and reads the log."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from rich.console import Group, RenderableType

from threadgauge.errors import InputError
from threadgauge.quality.charts import Chart, ControlCharts
from threadgauge.quality.wear import Wear
from threadgauge.standards import Stage
from threadgauge.studies import analysis
from threadgauge.studies import summaries as views
from threadgauge.studies.analysis import Study
from threadgauge.studies.guided import LoggedStudy, logged_studies
from threadgauge.studies.logged import latest_series
from threadgauge.studies.series import Wanted
from threadgauge.studies.summaries import Rows, Scale
from threadgauge.tui.base import grid, plain
from threadgauge.tui.plot import Drawing, Level
from threadgauge.units import Unit
from threadgauge_db import Filter

if TYPE_CHECKING:
    from threadgauge_db.log import Log

_NEXT = "Measure parts on the bench (F2), import a file in History (F4), or select others with F."
_NO_STUDY = "No gauge study is logged yet. G starts a gauge R&R study, and T a type-1 study."
_MOST_STUDIES = 100


class Shown(NamedTuple):
    heading: str
    text: RenderableType
    drawings: Sequence[Drawing] = ()
    rows: Sequence[Sequence[str]] = ()  # of logged studies, under a row of headings
    details: Callable[[int], RenderableType] | None = None  # of one of those


def of_studies(log: "Log", unit: Unit | None) -> Shown:
    found = logged_studies(log, _MOST_STUDIES)
    heading = f"The newest {_MOST_STUDIES} gauge studies" if len(found) == _MOST_STUDIES else "Gauge studies"
    if not found:
        return Shown(heading, plain(_NO_STUDY))
    rows = [views.LIST_HEADER, *map(views.list_row, found)]
    return Shown(heading, "", rows=rows, details=lambda row: logged_findings(found[row], unit))


def of_inspections(
    log: "Log", view: str, where: Filter, wanted: Wanted, stage: Stage | None, subgroup: int, unit: Unit | None
) -> Shown:
    try:
        series = latest_series(log, where, wanted, stage, one_tool=view == "wear")
    except InputError as error:
        return Shown("Nothing to show", Group(plain(error), plain(_NEXT)))
    heading = views.heading(series, unit)
    try:
        if view == "capability":
            study = analysis.of_capability(series)
        elif view == "wear":
            study = analysis.of_wear(series)
        else:
            study = analysis.of_charts(series, subgroup if view == "xbar" else 1)
    except InputError as error:
        return Shown(heading, _text(str(error), (*series.notes, _NEXT), ()))
    text = _text(study.result.summary, views.remarks(study), views.figures(study, unit))
    return Shown(heading, text, _drawings(study, unit))


def logged_findings(found: LoggedStudy, shown_in: Unit | None) -> RenderableType:
    remarks = [views.heading(found.conducted.series, shown_in), *views.logged_remarks(found)]
    return _text(views.summary(found), remarks, views.logged_figures(found, shown_in))


def _text(lead: str, remarks: Iterable[str], tables: Iterable[Rows]) -> RenderableType:
    lines = [plain(lead, "bold"), *map(plain, remarks)]
    return Group(*lines, *(block for table in tables for block in ("", grid(table.rows, table.header))))


def _drawings(study: Study, shown_in: Unit | None) -> Sequence[Drawing]:
    result, scale, limit = study.result, Scale(study.series, shown_in), study.series.subject.limit
    factor = scale.factor
    limits = [
        Level(name, float(size) * factor) for name, size in (("min", limit.min), ("max", limit.max)) if size is not None
    ]
    if study.histogram:
        bars = [(bar.low * factor, bar.high * factor, bar.count) for bar in study.histogram.bars]
        return [Drawing(f"Histogram,{scale.suffix}", scale.places, limits, bars)]
    if isinstance(result, ControlCharts):
        return [_chart(chart, scale) for chart in (result.location, result.spread)]
    if isinstance(result, Wear):
        ends = result.points[0], result.points[-1]
        return [
            Drawing(
                f"Size and its trend,{scale.suffix}",
                scale.places,
                limits,
                line=[(point.days, point.fitted * factor) for point in ends],
                dots=[(point.days, point.value * factor) for point in result.points],
                labels={point.days: f"{point.at:%Y-%m-%d}" for point in ends},
            )
        ]
    return []


def _chart(chart: Chart, scale: Scale) -> Drawing:
    factor = scale.factor
    points = [(number, value * factor) for number, value in chart.numbered()]
    levels = Level("LCL", chart.lower * factor), Level("UCL", chart.upper * factor)
    return Drawing(
        f"{chart.title},{scale.suffix}",
        scale.places,
        [Level("CL", chart.centre * factor, alarming=False), *levels],
        line=points,
        dots=points,
        own_limits=[(own.number, size * factor) for own in chart.own_limits for size in (own.lower, own.upper)],
        flagged=[(signal.number, signal.value * factor) for signal in chart.signals],
    )
