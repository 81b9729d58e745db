"""`import`: judge and log a table."""

from pathlib import Path
from typing import Annotated

import msgspec
from cyclopts import Parameter

from threadgauge.cli.generated import Given, taking
from threadgauge.cli.logs import log_at
from threadgauge.cli.options import Db, Json
from threadgauge.cli.output import Exit, progress, say, say_error, say_json, say_table, warn
from threadgauge.inspection.importing import NOTHING_NEW, BadRows, Import
from threadgauge.inspection.joining import Twice
from threadgauge.ledger.records import Inspection
from threadgauge.local.settings import existing_log, load_settings
from threadgauge.options import JUDGING, Group, Options
from threadgauge.tables import TableOptions
from threadgauge.views.as_json import inspection_json, logged_json
from threadgauge.views.preview import PARTS_HEADER, UNDERSTOOD_HEADER, preview_of


@taking("typed", Options, Group.SUBJECT, "lot", "supplier", "operator", "override", *JUDGING, Group.EQUIPMENT)
@taking("layout", TableOptions)
@taking("twice", Twice)
def import_table(
    file: Annotated[Path, Parameter(help="A table of parts: CSV, TSV, XLSX, XLS or ODS.")],
    /,
    *,
    typed: Given[Options],
    layout: Given[TableOptions],
    twice: Given[Twice],
    dry_run: Annotated[
        bool, Parameter(help="Preview how the sheet is understood and the verdicts. Log nothing.")
    ] = False,
    db: Db = None,
    json: Json = False,
) -> Exit:
    """Judge and log a table of measurements, all of it or nothing.

    An option holds for the rows that leave it empty. Rows that an earlier import has logged are left out.

    Example: `threadgauge import delivery.xlsx --designation M10-6g --wire 0.895 --dry-run`
    """
    options, reading = typed.parsed(), layout.parsed()
    with (
        existing_log(db) if dry_run else log_at(db, create=True) as log,
        Import(log, file, reading, options, load_settings(), twice=twice.parsed()) as table,
    ):
        if already := table.already():
            warn(str(already))
            if not dry_run:
                return Exit.DONE
        try:
            with progress("Judging") as step:
                table.judge(step)
        except BadRows as bad:
            if dry_run and not json:
                _say_understanding(table)
            for problem in bad.problems:
                say_error(f"{file.name}, row {problem.row}", str(problem), json)
            warn(bad.headline)
            return Exit.BAD_INPUT
        finally:
            for note in table.notes:
                warn(note)
        if dry_run and table.outcome.rows:
            _preview(table, json)
            return Exit.DONE
        with progress("Logging") as step:
            record = None if dry_run else table.commit(step)
        if record is None:
            warn(str(table.already() or NOTHING_NEW))
        elif json:
            for found in table.logged(record):
                say_json(logged_json(found))
        else:
            say(f"Imported {table.outcome.summary}. They follow record {record.sequence} in the log.")
    return Exit.DONE


def _preview(table: Import, json: bool) -> None:
    if json:
        for entry in table.entries():
            say_json(inspection_json(msgspec.json.decode(entry.payload, type=Inspection), entry.part))
    else:
        preview = preview_of(table.table, table.entries())
        _say_understanding(table)
        say_table(preview.facts)
        say("")
        say_table(preview.parts, PARTS_HEADER)
    tell = warn if json else say
    tell(f"NOT LOGGED: this was a dry run of {table.outcome.summary}.")


def _say_understanding(table: Import) -> None:
    say_table((one[:3] for one in table.table.understanding), UNDERSTOOD_HEADER)
    say("")
