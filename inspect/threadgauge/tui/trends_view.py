"""What a study looks like on a screen: its drawings, and the text beside them."""

from collections.abc import Iterable, Sequence

from rich.console import Group, RenderableType

from threadgauge.bench import study_views as views
from threadgauge.bench.studies import Study
from threadgauge.bench.study_run import LoggedStudy
from threadgauge.bench.study_views import Rows, Scale
from threadgauge.quality.charts import Chart, ControlCharts
from threadgauge.quality.wear import Wear
from threadgauge.tui.base import grid, plain
from threadgauge.tui.plot import Drawing, Level
from threadgauge.units import Unit

_MOST_DOTS = 60  # more would hide the line


def findings(study: Study, shown_in: Unit | None) -> RenderableType:
    return _text([study.result.summary], views.remarks(study), views.figures(study, shown_in))


def logged_findings(found: LoggedStudy, shown_in: Unit | None) -> RenderableType:
    lead = [views.summary(found)]
    remarks = [views.heading(found.conducted.series, shown_in), *views.logged_remarks(found)]
    return _text(lead, remarks, views.logged_figures(found, shown_in))


def _text(lead: Iterable[str], remarks: Iterable[str], tables: Iterable[Rows]) -> RenderableType:
    lines = [*(plain(line, "bold") for line in lead), *map(plain, remarks)]
    return Group(*lines, *(block for table in tables for block in ("", grid(table.rows, table.header))))


def drawings(study: Study, shown_in: Unit | None) -> Sequence[Drawing]:
    result, scale, limit = study.result, Scale(study.series, shown_in), study.series.subject.limit
    factor = scale.factor
    limits = [Level(name, float(size) * factor) for name, size in (("min", limit.min), ("max", limit.max)) if size]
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
    points = [(number, value * factor) for number, value in enumerate(chart.points, chart.first)]
    levels = Level("LCL", chart.lower * factor), Level("UCL", chart.upper * factor)
    return Drawing(
        f"{chart.title},{scale.suffix}",
        scale.places,
        [Level("CL", chart.centre * factor, alarming=False), *levels],
        line=points,
        dots=points if len(points) <= _MOST_DOTS else (),
        flagged=[(signal.number, signal.value * factor) for signal in chart.signals],
    )
