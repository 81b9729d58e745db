"""`study`: statistics of logged inspections or of a table."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, Self

from cyclopts import App, Parameter
from msgspec.structs import replace

from threadgauge.cli.generated import Given, taking
from threadgauge.cli.logs import log_at
from threadgauge.cli.options import WHOLE, Db, Json
from threadgauge.cli.output import say, say_json, say_table
from threadgauge.errors import InputError
from threadgauge.ledger.selection import filter_of
from threadgauge.local.settings import existing_log, load_settings
from threadgauge.options import Group, Options, Selection, given
from threadgauge.options.selection import COMMON
from threadgauge.studies.logged import logged_points
from threadgauge.studies.series import USUAL, Series, Wanted, gather
from threadgauge.studies.table import table_points
from threadgauge.tables import TableOptions

if TYPE_CHECKING:
    from threadgauge.studies.analysis import Study

# The statistics load scipy, so each command imports them itself and `--help` stays quick.

app = App(
    name="study",
    help="Capability, control charts, gauge studies and wear, from the log or a table.\n\n"
    "Example: `threadgauge study capability --lot L-17`",
)
File = Annotated[Path | None, Parameter(help="A CSV file or a workbook. Without one, the log's standing inspections.")]
Subgroup = Annotated[
    int | None,
    WHOLE,
    Parameter(help="How many values in a row make a subgroup. Default: as a table's column says, or 1."),
]
Tolerance = Annotated[str | None, Parameter(help="The tolerance to check. Default: the distance between the limits.")]


def _of_values(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options that say which values it studies."""
    for options in (
        taking("wanted", Wanted),
        taking("selection", Selection, *COMMON),
        taking("layout", TableOptions),
        taking("typed", Options, Group.PART, Group.METHOD, Group.CONDITIONS),
    ):
        command = options(command)
    return command


class _Data(NamedTuple):
    wanted: Wanted
    selection: Selection
    layout: TableOptions
    typed: Options

    @classmethod
    def of(cls, texts: Mapping[str, Given[Any]]) -> Self:
        return cls(**{name: each.parsed() for name, each in texts.items()})


def _series(
    file: Path | None, data: _Data, db: str | None, *, one_tool: bool = False, finds_subgroups: bool = False
) -> Series:
    wanted, selection, layout, options = data
    where, stage = filter_of(selection), options.stage
    if file is None:
        if needless := sorted({*given(options), *given(layout)} - {"stage"}):
            raise InputError(f"--{needless[0].replace('_', '-')} is for a table. Name the file, or leave it out.")
        with log_at(db) as log:
            return gather(*logged_points(log, where, wanted, wanted.last), wanted, stage, one_tool=one_tool)
    if wanted.last is not None:
        raise InputError("--last is for the log. Select a table's rows with --since or --lot.")
    options = replace(options, designation=selection.designation or "")
    if len(options.limit) == 1 and not (wanted.name or options.designation) and options.limit[0][0] not in USUAL:
        wanted = replace(wanted, characteristic=options.limit[0][0])
    with existing_log(db) as known:
        points, notes = table_points(
            known, file, layout, where, wanted, options, load_settings(), finds_subgroups=finds_subgroups
        )
    return gather(points, notes, wanted, stage, one_tool=one_tool)


def _say(study: "Study", json: bool) -> None:
    from threadgauge.cli.study_text import say_study
    from threadgauge.studies.analysis import study_json

    if json:
        say_json(study_json(study))
    else:
        say_study(study)


@app.command
@_of_values
def capability(
    file: File = None,
    /,
    *,
    subgroup: Subgroup = None,
    baseline: Annotated[
        int | None,
        WHOLE,
        Parameter(help="Only this many first subgroups or values. Default: a table's first phase, or all."),
    ] = None,
    db: Db = None,
    json: Json = False,
    **data: Given[Any],
) -> None:
    """Cp, Cpk, Pp and Ppk with their confidence intervals, and a histogram.

    Example: `threadgauge study capability --designation M10-6g --since 2026-03`
    """
    from threadgauge.studies.analysis import of_capability

    series = _series(file, _Data.of(data), db, finds_subgroups=subgroup is None)
    _say(of_capability(series, subgroup, baseline), json)


@app.command
@_of_values
def chart(
    file: File = None,
    /,
    *,
    subgroup: Subgroup = None,
    baseline: Annotated[
        int | None,
        WHOLE,
        Parameter(help="How many first points set the limits. Default: a table's first phase, or all."),
    ] = None,
    db: Db = None,
    json: Json = False,
    **data: Given[Any],
) -> None:
    """An individuals chart, or X-bar and R, with run rules.

    Example: `threadgauge study chart --lot L-17 --subgroup 5`
    """
    from threadgauge.studies.analysis import of_charts

    series = _series(file, _Data.of(data), db, finds_subgroups=subgroup is None)
    _say(of_charts(series, subgroup, baseline), json)


@app.command
@_of_values
def grr(
    file: File = None,
    /,
    *,
    analysis: Annotated[Literal["anova", "ranges"], Parameter(help="By ANOVA, or by average and range.")] = "anova",
    tolerance: Tolerance = None,
    pool_above: Annotated[float, Parameter(help="The p-value above which ANOVA pools the interaction.")] = 0.25,
    record: Annotated[int | None, WHOLE, Parameter(help="Analyse the readings of this guided study again.")] = None,
    db: Db = None,
    json: Json = False,
    **data: Given[Any],
) -> None:
    """Gauge R&R, where each appraiser or operator measured each part equally often.

    Example: `threadgauge study grr trials.xlsx --designation M10-6g --wire 0.895`
    """
    from threadgauge.quality.gauge_rr import StudyMethod
    from threadgauge.studies.analysis import of_gauge_rr
    from threadgauge.studies.guided import find_study

    asked = _Data.of(data)
    if record is None:
        series = _series(file, asked, db)
    elif file or any(map(given, asked)):
        raise InputError("A guided study has its own readings. Leave out --record, or what selects others.")
    else:
        with log_at(db) as log:
            conducted = find_study(log, record).conducted
        series = conducted.series
        tolerance = tolerance or (f"{conducted.tolerance:.12f}" if conducted.tolerance else None)
    _say(of_gauge_rr(series, StudyMethod(analysis), tolerance or "", pool_above), json)


@app.command(name="type1")
@_of_values
def type1(
    file: File = None,
    /,
    *,
    reference: Annotated[str, Parameter(help="The master's true size, such as its certified pitch diameter.")],
    tolerance: Tolerance = None,
    resolution: Annotated[
        str | None, Parameter(help="At most 5 % of the tolerance. Default: the readings' step.")
    ] = None,
    db: Db = None,
    json: Json = False,
    **data: Given[Any],
) -> None:
    """Cg and Cgk, from many readings of one master.

    Example: `threadgauge study type1 readings.csv --reference 8.9300 --tolerance 0.132`
    """
    from threadgauge.studies.analysis import of_type1

    _say(of_type1(_series(file, _Data.of(data), db), reference, tolerance or "", resolution or ""), json)


@app.command
@_of_values
def wear(file: File = None, /, *, db: Db = None, json: Json = False, **data: Given[Any]) -> None:
    """How fast one tap or gauge wears, and when it will reach its limit.

    Example: `threadgauge study wear --part PLUG-7`
    """
    from threadgauge.studies.analysis import of_wear

    _say(of_wear(_series(file, _Data.of(data), db, one_tool=True)), json)


@app.command(name="list")
def list_studies(*, db: Db = None, json: Json = False) -> None:
    """The guided studies that were run at a bench, oldest first.

    Example: `threadgauge study list`
    """
    from threadgauge.studies import summaries as views
    from threadgauge.studies.guided import logged_studies, logged_study_json

    with log_at(db) as log:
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
    record: Annotated[int, WHOLE, Parameter(help="The record's number, as `study list` shows it.")],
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

    with log_at(db) as log:
        found = find_study(log, record)
    if json:
        say_json(logged_study_json(found))
    else:
        say_logged(found)
