"""`import`: judge and log a table."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Annotated

import msgspec
from cyclopts import Parameter

from threadgauge.cli.measuring import Corrections, Deciding, Part, Used, flat, merged
from threadgauge.cli.options import Db, Json, Operator
from threadgauge.cli.output import Exit, progress, say, say_error, say_json, say_table, say_waiting, warn
from threadgauge.cli.tables import Layout, table_options
from threadgauge.inspection.importing import BadRows, Import
from threadgauge.ledger.records import Inspection
from threadgauge.local.settings import existing_log, load_settings, open_log
from threadgauge.views import rows as views
from threadgauge.views.as_json import inspection_json, logged_json

PREVIEW = 20


@flat("For rows that leave it empty", 0)
@dataclass(kw_only=True)
class Defaults:
    designation: str | None = None
    """The thread."""
    lot: str | None = None
    """An opened lot, which brings its plan, or any label."""
    supplier: str | None = None
    """Who supplied the parts."""
    operator: Operator = None
    override: str | None = None
    """Why equipment that was out of calibration counts all the same."""


def import_table(
    file: Annotated[Path, Parameter(help="A CSV, TSV or XLSX file with one part a row.")],
    /,
    *,
    defaults: Defaults | None = None,
    layout: Layout | None = None,
    part: Part | None = None,
    corrections: Corrections | None = None,
    deciding: Deciding | None = None,
    used: Used | None = None,
    dry_run: Annotated[bool, Parameter(help="Preview the verdicts, and log nothing.")] = False,
    db: Db = None,
    json: Json = False,
) -> Exit:
    """Judge and log a table of measurements, all of it or nothing.

    Example: `threadgauge import delivery.xlsx --designation M10-6g --wire 0.895 --dry-run`
    """
    options = merged(defaults, part, corrections, deciding, used)
    with (
        existing_log(db) if dry_run else open_log(db, create=True, on_wait=say_waiting) as log,
        Import(log, file, table_options(layout), options, load_settings()) as table,
    ):
        if already := table.already():
            warn(already)
            if not dry_run:
                return Exit.DONE
        try:
            with progress("Judging") as step:
                table.judge(step)
        except BadRows as bad:
            for problem in bad.problems:
                say_error(f"{file.name}, row {problem.row}", str(problem), json)
            warn(bad.headline)
            return Exit.BAD_INPUT
        finally:
            for note in table.notes:
                warn(note)
        if dry_run:
            _preview(table, json)
            return Exit.DONE
        with progress("Logging") as step:
            record = table.commit(step)
        if record is None:
            warn(table.already())
        elif json:
            for found in table.logged(record):
                say_json(logged_json(found))
        else:
            say(f"Imported {table.outcome.summary}. They follow record {record.sequence} in the log.")
    return Exit.DONE


def _preview(table: Import, json: bool) -> None:
    judged: Iterator[tuple[str, Inspection]] = (
        (entry.part, msgspec.json.decode(entry.payload, type=Inspection)) for entry in table.entries()
    )
    if json:
        for part, inspection in judged:
            say_json(inspection_json(inspection, part))
    else:
        say_table((views.preview_row(*item) for item in islice(judged, PREVIEW)), views.PREVIEW_HEADER)
    (warn if json else say)(f"NOT LOGGED: this was a dry run of {table.outcome.summary}.")
