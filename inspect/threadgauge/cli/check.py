"""`check`: judge one part and log it."""

from contextlib import nullcontext
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from threadgauge.cli.generated import Given, taking
from threadgauge.cli.logs import log_at
from threadgauge.cli.options import Db, Json
from threadgauge.cli.output import Exit, say, say_error, say_json
from threadgauge.cli.verdicts import STATUS, say_inspection
from threadgauge.errors import InputError
from threadgauge.inspection.inspector import Inspector
from threadgauge.inspection.job import job_for
from threadgauge.ledger.lot_state import standing_of
from threadgauge.local.settings import existing_log, load_settings
from threadgauge.options import JUDGING, Group, Options, given, only
from threadgauge.options.effects import measurements_of
from threadgauge.text import printable
from threadgauge.views.as_json import inspection_json, logged_json
from threadgauge.views.inspections import standing_text
from threadgauge_db import LogUnavailable

if TYPE_CHECKING:
    from threadgauge_db.log import Log


@taking(
    "typed", Options, Group.READINGS, "article", "drop_conditions", *JUDGING, Group.EQUIPMENT, Group.RECORD, "supplier"
)
def check(
    designation: Annotated[str, Parameter(help="Such as M10-6g. An opened lot or an article supplies it.")] = "",
    /,
    *,
    typed: Given[Options],
    explain: Annotated[bool, Parameter(help="Print the calculation and the uncertainty budget.")] = False,
    dry_run: Annotated[bool, Parameter(help="Judge it, and log nothing.")] = False,
    db: Db = None,
    json: Json = False,
) -> Exit:
    """Judge one part and log it.

    Example: `threadgauge check M10-6g --over-wires 10.312 --wire 0.895 --major 9.85 --part 17`
    """
    try:
        if not dry_run:
            with log_at(db, create=True) as log:
                return _check(log, typed.parsed(designation=designation), explain, dry_run, json)
        options = typed.parsed(designation=designation)
        reads_the_log = given(only(options, "lot", "article", "part", Group.EQUIPMENT))
        with existing_log(db) if reads_the_log else nullcontext() as known:
            return _check(known, options, explain, dry_run, json)
    except InputError as error:
        say_error(designation, error, json)
        return Exit.BAD_INPUT
    except LogUnavailable as error:
        raise LogUnavailable(f"NOT SAVED, so there is no verdict. {error}") from None


def _check(log: "Log | None", options: Options, explain: bool, dry_run: bool, json: bool) -> Exit:
    inspector = Inspector(log, job_for(log, options, load_settings()))
    measured = measurements_of(options, inspector.job.thread)
    if options.supersede == "":
        raise InputError("--supersede needs the reason why the earlier measurement does not count.")
    judged = inspector.judge(measured, options.part, note=options.note, reason=options.supersede or "")
    if log and not dry_run:
        found = inspector.commit(judged)
        inspection, part, standing = found.inspection, found.record.part, standing_of(log, found.record)
        whole, ending = logged_json(found), f"Logged as record {found.record.sequence}."
    else:
        (inspection, standing), part = inspector.preview(judged), judged.part
        whole, ending = inspection_json(inspection, part), "NOT LOGGED: this was a dry run."
    if json:
        say_json(whole | {"standing": standing.verdict})
    else:
        say_inspection(inspection, part, explain)
        if len(standing.shares) > 1:
            say(printable(standing_text(standing)), "bold")
        say(ending)
        if not dry_run and (lot := inspector.lot):
            say(f"Lot {lot.name}: {lot.progress}. {lot.outlook}")
    return STATUS[inspection.evaluation.verdict]
