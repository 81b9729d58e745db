"""`study`: statistics of logged inspections or of a table."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import App, Parameter

from threadgauge.cli.filters import Selection
from threadgauge.cli.measuring import Corrections, Part, flat, merged
from threadgauge.cli.options import Db, Json
from threadgauge.cli.output import say, say_json, say_table
from threadgauge.cli.tables import Layout, table_options
from threadgauge.errors import InputError
from threadgauge.ledger import audit
from threadgauge.local.settings import existing_log, load_settings, open_log
from threadgauge.studies.series import Series, Wanted, gather, logged_points
from threadgauge.studies.table import table_points

if TYPE_CHECKING:
    from threadgauge.studies.analysis import Study

# The statistics load scipy, so each command imports them itself and `--help` stays quick.

app = App(
    name="study",
    help="Capability, control charts, gauge studies and wear, from the log or a table.\n\n"
    "Example: `threadgauge study capability --lot L-17`",
)
File = Annotated[Path | None, Parameter(help="A CSV, TSV or XLSX table. Without one, the log's standing inspections.")]
Subgroup = Annotated[
    int | None, Parameter(help="How many values in a row make a subgroup. Default: as a table's column says, or 1.")
]
Tolerance = Annotated[str | None, Parameter(help="The tolerance to check. Default: the distance between the limits.")]


@flat("Which values", 0)
@dataclass(kw_only=True)
class Values:
    diameter: Literal["pitch", "major", "minor", "virtual"] | None = None
    """Default: the first of these that was measured."""
    position: str | None = None
    """Only this position of each part. Default: the mean of its positions."""
    lower: str | None = None
    """The lower limit, in place of the thread's."""
    upper: str | None = None
    """The upper limit, in place of the thread's."""


@Parameter(name="*")
@dataclass(kw_only=True)
class Data:
    values: Values | None = None
    selection: Selection | None = None
    last: int | None = None
    """Only this many of the newest inspections in the log."""
    layout: Layout | None = None
    part: Part | None = None
    corrections: Corrections | None = None
    db: Db = None


def _series(file: Path | None, data: Data | None, *, one_tool: bool = False) -> Series:
    data = data or Data()
    selection = merged(data.selection)
    options = {name: value for name, value in merged(data.part, data.corrections).items() if value}
    where, wanted = audit.where(**selection), Wanted(**merged(data.values, stage=options.get("stage")))
    if file is None:
        if needless := sorted({*options, *merged(data.layout)} - {"stage"}):
            raise InputError(f"--{needless[0].replace('_', '-')} is for a table. Name the file, or leave it out.")
        with open_log(data.db) as log:
            return gather(*logged_points(log, where, wanted, data.last), wanted, one_tool=one_tool)
    if data.last is not None:
        raise InputError("--last is for the log. Select a table's rows with --since or --lot.")
    options |= merged(designation=selection.get("designation"))
    with existing_log(data.db) as known:
        points, notes = table_points(known, file, table_options(data.layout), where, wanted, options, load_settings())
    return gather(points, notes, wanted, one_tool=one_tool)


def _say(study: "Study", json: bool) -> None:
    from threadgauge.cli.study_text import say_study
    from threadgauge.studies.analysis import study_json

    say_json(study_json(study)) if json else say_study(study)


@app.command
def capability(
    file: File = None,
    /,
    *,
    subgroup: Subgroup = None,
    baseline: Annotated[
        int | None, Parameter(help="Only this many first subgroups or values. Default: a table's first phase, or all.")
    ] = None,
    data: Data | None = None,
    json: Json = False,
) -> None:
    """Cp, Cpk, Pp and Ppk with their confidence intervals, and a histogram.

    Example: `threadgauge study capability --designation M10-6g --since 2026-03`
    """
    from threadgauge.studies.analysis import of_capability

    _say(of_capability(_series(file, data), subgroup, baseline), json)


@app.command
def chart(
    file: File = None,
    /,
    *,
    subgroup: Subgroup = None,
    baseline: Annotated[
        int | None, Parameter(help="How many first points set the limits. Default: a table's first phase, or all.")
    ] = None,
    data: Data | None = None,
    json: Json = False,
) -> None:
    """An individuals chart, or X-bar and R, with run rules.

    Example: `threadgauge study chart --lot L-17 --subgroup 5`
    """
    from threadgauge.studies.analysis import of_charts

    _say(of_charts(_series(file, data), subgroup, baseline), json)


@app.command
def grr(
    file: File = None,
    /,
    *,
    analysis: Annotated[Literal["anova", "ranges"], Parameter(help="By ANOVA, or by average and range.")] = "anova",
    tolerance: Tolerance = None,
    pool_above: Annotated[float, Parameter(help="The p-value above which ANOVA pools the interaction.")] = 0.25,
    record: Annotated[int | None, Parameter(help="Analyse the readings of this guided study again.")] = None,
    data: Data | None = None,
    json: Json = False,
) -> None:
    """Gauge R&R, where each appraiser or operator measured each part equally often.

    Example: `threadgauge study grr trials.xlsx --designation M10-6g --wire 0.895`
    """
    from threadgauge.quality.gauge_rr import StudyMethod
    from threadgauge.studies.analysis import of_gauge_rr
    from threadgauge.studies.guided import find_study

    given = data or Data()
    if record is None:
        series = _series(file, given)
    elif file or given != Data(db=given.db):
        raise InputError("A guided study has its own readings. Leave out --record, or what selects others.")
    else:
        with open_log(given.db) as log:
            conducted = find_study(log, record).conducted
        series = conducted.series
        tolerance = tolerance or (f"{conducted.tolerance:.12f}" if conducted.tolerance else None)
    _say(of_gauge_rr(series, StudyMethod(analysis), tolerance or "", pool_above), json)


@app.command(name="type1")
def type1(
    file: File = None,
    /,
    *,
    reference: Annotated[str, Parameter(help="The master's true size, such as its certified pitch diameter.")],
    tolerance: Tolerance = None,
    resolution: Annotated[str | None, Parameter(help="The instrument's. It may be 5 % of the tolerance.")] = None,
    data: Data | None = None,
    json: Json = False,
) -> None:
    """Cg and Cgk, from many readings of one master.

    Example: `threadgauge study type1 readings.csv --reference 8.9300 --tolerance 0.132`
    """
    from threadgauge.studies.analysis import of_type1

    _say(of_type1(_series(file, data), reference, tolerance or "", resolution or ""), json)


@app.command
def wear(file: File = None, /, *, data: Data | None = None, json: Json = False) -> None:
    """How fast one tap or gauge wears, and when it will reach its limit.

    Example: `threadgauge study wear --part PLUG-7`
    """
    from threadgauge.studies.analysis import of_wear

    _say(of_wear(_series(file, data, one_tool=True)), json)


@app.command(name="list")
def list_studies(*, db: Db = None, json: Json = False) -> None:
    """The guided studies that were run at a bench, oldest first.

    Example: `threadgauge study list`
    """
    from threadgauge.studies import summaries as views
    from threadgauge.studies.guided import logged_studies, logged_study_json

    with open_log(db) as log:
        found = logged_studies(log)[::-1]
    if json:
        for item in found:
            say_json(logged_study_json(item))
    elif found:
        say_table(map(views.list_row, found), views.LIST_HEADER)
    else:
        say("No study is logged. Run one on the bench's Trends screen (F5).")


@app.command
def show(
    record: Annotated[int, Parameter(help="The record's number, as `study list` shows it.")],
    /,
    *,
    db: Db = None,
    json: Json = False,
) -> None:
    """A guided study as it was logged: result, equipment and readings.

    Example: `threadgauge study show 42`
    """
    from threadgauge.cli.study_text import say_logged
    from threadgauge.studies.guided import find_study, logged_study_json

    with open_log(db) as log:
        found = find_study(log, record)
    say_json(logged_study_json(found)) if json else say_logged(found)
