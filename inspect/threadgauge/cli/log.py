"""`log`: the audit trail."""

from pathlib import Path
from typing import Annotated

import msgspec
from cyclopts import App, Parameter

from threadgauge.cli.generated import Given, taking
from threadgauge.cli.logs import log_at
from threadgauge.cli.options import WHOLE, Db, Json, Operator
from threadgauge.cli.output import Exit, progress, say, say_json, say_table, warn
from threadgauge.cli.verdicts import say_inspection
from threadgauge.errors import InputError
from threadgauge.inspection import voiding
from threadgauge.ledger import audit
from threadgauge.ledger.imports import Imported, rows_of
from threadgauge.ledger.lot_state import of_failed_parts, standing_of
from threadgauge.ledger.records import RecordKind, payload_of
from threadgauge.ledger.selection import filter_of, inspection_at, inspections
from threadgauge.local.settings import load_settings
from threadgauge.options import Selection
from threadgauge.text import counted, printable
from threadgauge.views.as_json import logged_json
from threadgauge.views.inspections import (
    LIST_HEADER,
    READING_HEADER,
    list_row,
    reading_rows,
    record_facts,
    standing_text,
)
from threadgauge_db import Filter

app = App(
    name="log", help="The audit trail: list, void, verify and back up records.\n\nExample: `threadgauge log list`"
)
Number = Annotated[int, WHOLE, Parameter(help="The record's number, as `log list` shows it.")]


@app.command(name="list")
@taking("selection", Selection)
def list_records(
    *,
    selection: Given[Selection],
    last: Annotated[
        int | None, WHOLE, Parameter(help="How many of the newest. Default: 50, or all with --json.")
    ] = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """List inspections, oldest first.

    Example: `threadgauge log list --lot L-17 --verdict fail`
    """
    where = filter_of(selection.parsed())
    limit = last if last is not None or json else 50
    with log_at(db) as log:
        newest = [] if limit is None else list(inspections(log, where, newest_first=True, limit=limit))
        found = inspections(log, where) if limit is None else reversed(newest)
        if json:
            for item in found:
                say_json(logged_json(item))
        elif newest:
            failed = of_failed_parts(log, newest)
            say_table((list_row(item, failed) for item in found), LIST_HEADER)
            if len(newest) == limit and last is None:
                warn(f"These are the newest {limit}. Ask for more with --last.")
        else:
            say("No inspection matches.")


@app.command
def show(record: Number, /, *, db: Db = None, json: Json = False) -> None:
    """One record in full: readings, calculation and raw bytes.

    Example: `threadgauge log show 17`
    """
    with log_at(db) as log:
        stored = log.get(record)
        if stored is None:
            raise InputError(f"There is no record {record}. The log has {log.head().records}.")
        if (found := inspection_at(log, record)) is None:
            whole = msgspec.structs.asdict(stored) | {"payload": msgspec.json.decode(stored.payload)}
            if json:
                say_json(whole)
            else:
                say(msgspec.json.format(msgspec.json.encode(whole).decode()))
        elif json:
            standing = standing_of(log, stored)
            say_json(logged_json(found) | {"standing": standing.verdict if standing.shares else None})
        else:
            say_inspection(found.inspection, stored.part, calculation=True)
            say(printable(standing_text(standing_of(log, stored))) + "\n", "bold")
            say_table(reading_rows(found.inspection), READING_HEADER, "  ")
            say()
            say_table(record_facts(found, audit.withdrawal(log, stored)), indent="  ")


@app.command
def void(
    record: Number,
    /,
    *,
    reason: Annotated[str, Parameter(help="Why it does not count.")],
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Withdraw an inspection, a study or a whole import. It stays visible, with who voided it and why.

    Example: `threadgauge log void 17 --reason "a wire had slipped" --operator QC1`
    """
    with log_at(db) as log:
        by = voiding.void(log, record, load_settings().who(operator), reason)
        stored = log.get(record)
        imported = stored if stored and stored.kind == RecordKind.IMPORT else None
        voided = inspections(log, rows_of(imported) if imported else Filter(after=record - 1, before=record + 1))
        if any(each.inspection.superseded or each.record.withdraws for each in voided):
            warn("What that record superseded stays withdrawn. Measure the part again.")
    if json:
        say_json({"voided": record, "record": by})
    elif imported:
        about = payload_of(imported, Imported)
        say(printable(f"The import of {about.file} ({about.summary}) is voided by record {by}. It can be made again."))
    else:
        say(f"Record {record} is voided by record {by}.")


@app.command
def verify(
    *,
    head: Annotated[str | None, Parameter(help="An older head, from a report, that the log must still hold.")] = None,
    recompute: Annotated[bool, Parameter(help="Also judge every inspection again from its readings.")] = False,
    db: Db = None,
    json: Json = False,
) -> Exit:
    """Check that no record was edited, removed, inserted or reordered.

    Example: `threadgauge log verify --recompute`
    """
    with log_at(db) as log:
        with progress("Verifying") as step:
            verified = audit.verify(log, head, step)
        with progress("Judging again") as step:
            differences = list(audit.recompute(log, step)) if recompute else []
    ok = verified.ok and not differences
    if json:
        listed = [{"record": record, "difference": text} for record, text in differences] if recompute else None
        say_json(msgspec.structs.asdict(verified) | {"ok": ok, "differences": listed})
    else:
        say(verified.summary, "" if verified.ok else "bold red")
        for record, text in differences:
            say(f"Record {record}: {printable(text)}")
        if recompute:
            say(f"Judged again from the readings: {len(differences)} differences.")
    return Exit.DONE if ok else Exit.FAIL


@app.command
def backup(output: Annotated[Path, Parameter(help="The new file.")], *, db: Db = None, json: Json = False) -> None:
    """Write a consistent, verified copy, even while benches are at work.

    Example: `threadgauge log backup log-2026-03.db`
    """
    with log_at(db) as log, progress("Copying") as step:
        head = log.backup(output, step)
    _say_copied(str(output), head.records, head.hash, json)


@app.command
def copy(
    to: Annotated[str, Parameter(help="An empty log: a PostgreSQL URL or a new file.")],
    *,
    db: Db = None,
    json: Json = False,
) -> None:
    """Move a log to PostgreSQL, or anywhere else, with the same head.

    Example: `threadgauge log copy postgresql://quality@server/threads`
    """
    with log_at(db) as log:
        if log.latest(RecordKind.DEMO, ""):
            raise InputError("This is a demo's log, and demo data never enters a real one. Give another --db.")
        with log_at(to, create=True) as target, progress("Copying") as step:
            head = log.copy_to(target, step)
            _say_copied(target.location, head.records, head.hash, json)


@app.command
def upgrade(*, db: Db = None, json: Json = False) -> None:
    """Bring a log of an earlier release up to date. The first record that is written does that too.

    Example: `threadgauge log upgrade`
    """
    with log_at(db) as log:
        upgraded, head = log.upgrade(), log.head()
    if json:
        say_json({"ok": True, "upgraded": upgraded, "records": head.records, "head": head.hash})
    else:
        say(f"The log is up to date, with {counted(head.records, 'record')}.\nHead: {head.hash}")


def _say_copied(location: str, records: int, head: str, json: bool) -> None:
    if json:
        say_json({"ok": True, "records": records, "head": head, "log": location})
    else:
        say(f"Copied {records} records to {location}, and verified them.\nHead: {head}")
