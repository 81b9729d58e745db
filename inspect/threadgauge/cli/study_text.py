"""Studies on a console, with their histogram and chart drawn in plain characters."""

from collections.abc import Iterable

from threadgauge.cli.output import say, say_table
from threadgauge.quality.charts import ControlCharts
from threadgauge.quality.histogram import Histogram
from threadgauge.studies import summaries as views
from threadgauge.studies.analysis import Study
from threadgauge.studies.guided import LoggedStudy
from threadgauge.studies.series import Series
from threadgauge.studies.summaries import MOST_ROWS, Rows, Scale
from threadgauge.text import printable

_LONGEST_BAR = 40
_TO_LIMIT = 9  # characters from the centre line to a control limit
_TO_EDGE = 13


def say_study(study: Study) -> None:
    tables, scale = views.figures(study), Scale(study.series)
    if study.histogram:
        tables.append(_histogram(study.histogram, scale))
    if isinstance(study.result, ControlCharts):
        tables.append(_chart(study.series, study.result, scale))
    _say(views.heading(study.series), study.result.summary, views.remarks(study), tables)


def say_logged(found: LoggedStudy) -> None:
    heading = f"{found.conducted.study.label}. {views.heading(found.conducted.series)}"
    _say(heading, views.summary(found), views.logged_remarks(found), views.logged_figures(found))


def _say(heading: str, summary: str, remarks: Iterable[str], tables: Iterable[Rows]) -> None:
    say(printable(heading))
    say(printable(summary), "bold")
    for remark in remarks:
        say(printable(remark))
    for table in tables:
        say()
        say_table(table.rows, table.header, "  ")


def _histogram(found: Histogram, scale: Scale) -> Rows:
    each = max(1.0, max(bar.count for bar in found.bars) / _LONGEST_BAR)
    rows = [
        (bar.centre, (scale.digits(bar.centre), str(bar.count), "#" * max(bar.count > 0, round(bar.count / each))))
        for bar in found.bars
    ]
    # A value on a limit conforms, so its bar stands between the two lines.
    if found.lower is not None:
        rows.insert(0, (found.lower - 1e-11, (scale.digits(found.lower), "", f"-- lower limit: {found.below} below")))
    if found.upper is not None:
        rows.append((found.upper + 1e-11, (scale.digits(found.upper), "", f"-- upper limit: {found.above} above")))
    return Rows([row for _, row in sorted(rows)], ("Around", "Count", ""))


def _chart(series: Series, found: ControlCharts, scale: Scale) -> Rows:
    location, spread = found.location, found.spread
    flagged = {signal.number for signal in location.signals + spread.signals}
    own_limits = {own.number: own.upper for own in location.own_limits}
    ranges = dict(spread.numbered())
    rows = []
    for number, value in location.numbered()[-MOST_ROWS:]:
        upper = own_limits.get(number, location.upper)
        line = [" "] * (2 * _TO_EDGE + 1)
        line[_TO_EDGE - _TO_LIMIT : _TO_EDGE + _TO_LIMIT + 1 : _TO_LIMIT] = "|:|"
        offset = round(_TO_LIMIT * (value - location.centre) / (upper - location.centre))
        line[_TO_EDGE + max(-_TO_EDGE, min(_TO_EDGE, offset))] = "X" if number in flagged else "o"
        width = scale.digits(ranges[number]) if number in ranges else ""
        rows.append((str(number), scale.digits(value), width, "".join(line), views.origin(series, found, number)))
    earlier = len(location.points) - len(rows)
    ruler = "LCL".center(2 * (_TO_EDGE - _TO_LIMIT) + 1) + "centre".center(_TO_LIMIT) + "UCL".center(_TO_LIMIT)
    if earlier:
        rows.insert(0, ("...", "", "", f"{earlier} earlier points: see --json", ""))
    return Rows(
        rows,
        ("Point", location.title, spread.title, ruler, "From"),
    )
