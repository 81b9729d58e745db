"""`check`: judge one part and log it."""

from contextlib import ExitStack
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from cyclopts import Parameter

from threadgauge.cli.measuring import Corrections, Deciding, Pair, Part, Used, Words, flat, merged
from threadgauge.cli.options import Db, Json, Operator
from threadgauge.cli.output import Exit, say, say_error, say_json, say_waiting
from threadgauge.cli.verdicts import STATUS, say_inspection
from threadgauge.errors import InputError
from threadgauge.inspection.inspector import Inspector
from threadgauge.inspection.job import job_for_options
from threadgauge.ledger.lots import find_lot
from threadgauge.local.settings import existing_log, load_settings, open_log
from threadgauge.metrology.options import parse_measurements
from threadgauge.views.as_json import inspection_json, logged_json
from threadgauge_db import LogUnavailable


@flat("Readings", 1)
@dataclass(kw_only=True)
class Readings:
    over_wires: list[str] | None = None
    """The reading over the wires. Repeat it for more positions. 10.312@A names one; equal names are averaged."""
    pitch_diameter: list[str] | None = None
    """As a thread micrometer shows it."""
    centres: list[str] | None = None
    """The distance between the ball centres in an internal thread."""
    major: list[str] | None = None
    """The major diameter."""
    minor: list[str] | None = None
    """The minor diameter."""
    flank_positions: Words = None
    """The axial position of the same flank on several threads, for the cumulative pitch."""
    pitch_error: str | None = None
    """A bolt's or nut's cumulative pitch error over the engagement, if it is known."""
    half_angles: Pair = None
    """Both half angles in degrees, such as 30.1 29:55."""
    go: Literal["enters", "stops"] | None = None
    """What the GO gauge did."""
    no_go: Literal["enters", "stops"] | None = None
    """What the NO-GO gauge did."""
    visual: Literal["good", "defect"] | None = None
    """What the eye found. Describe a defect with --note."""


@flat("The record", 6)
@dataclass(kw_only=True)
class Labels:
    part: str | None = None
    """The part's ID. In an opened lot the default is the next number."""
    lot: str | None = None
    """An opened lot, which brings its plan, or any label."""
    supplier: str | None = None
    """Who supplied it."""
    operator: Operator = None
    note: str | None = None
    """Any remark to keep with the record."""
    supersede: str | None = None
    """Why this measurement replaces the part's earlier ones."""
    override: str | None = None
    """Why equipment that is out of calibration is used all the same."""


def check(
    designation: Annotated[str, Parameter(help="Such as M10-6g. An opened lot supplies it.")] = "",
    /,
    *,
    readings: Readings | None = None,
    part: Part | None = None,
    corrections: Corrections | None = None,
    deciding: Deciding | None = None,
    used: Used | None = None,
    labels: Labels | None = None,
    explain: Annotated[bool, Parameter(help="Print the calculation and the uncertainty budget.")] = False,
    dry_run: Annotated[bool, Parameter(help="Judge it, and log nothing.")] = False,
    db: Db = None,
    json: Json = False,
) -> Exit:
    """Judge one part and log it.

    Example: `threadgauge check M10-6g --over-wires 10.312 --wire 0.895 --major 9.85 --part 17`
    """
    options = merged(readings, part, corrections, deciding, used, labels)
    try:
        return _check(designation, options, explain, dry_run, db, json)
    except InputError as error:
        say_error(designation, error, json)
        return Exit.BAD_INPUT
    except LogUnavailable as error:
        raise LogUnavailable(f"NOT SAVED, so there is no verdict. {error}") from None


def _check(designation: str, options: dict[str, Any], explain: bool, dry_run: bool, db: str | None, json: bool) -> Exit:
    with ExitStack() as stack:
        log = None
        if not dry_run:
            log = stack.enter_context(open_log(db, create=True, on_wait=say_waiting))
        elif options.keys() & {"lot", "instrument", "caliper", "equipment"}:
            log = stack.enter_context(existing_log(db))
        lot = find_lot(log, options.get("lot", "").strip()) if log else None
        inspector = Inspector(log, job_for_options(designation, options, load_settings(), lot))
        measured = parse_measurements(options, inspector.job.thread.unit)
        if "supersede" in options and not options["supersede"].strip():
            raise InputError("--supersede needs the reason why the earlier measurement does not count.")
        judged = inspector.judge(
            measured, options.get("part", ""), note=options.get("note", ""), reason=options.get("supersede", "")
        )
        found = None if dry_run else inspector.commit(judged)
        inspection = found.inspection if found else judged.inspection
        if json:
            say_json(logged_json(found) if found else inspection_json(inspection, judged.part))
        else:
            say_inspection(inspection, found.record.part if found else judged.part, explain)
            say(f"Logged as record {found.record.sequence}." if found else "NOT LOGGED: this was a dry run.")
            if found and (tally := inspector.tally):
                say(f"Lot {tally.name}: {tally.progress}. {tally.outlook}")
    return STATUS[inspection.evaluation.verdict]
