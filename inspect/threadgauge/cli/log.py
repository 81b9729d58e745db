"""`log`: the audit trail."""

from pathlib import Path
from typing import Annotated, Literal

import msgspec
from cyclopts import App, Parameter

from threadgauge.cli.filters import Selection
from threadgauge.cli.measuring import merged
from threadgauge.cli.options import Db, Json, Operator
from threadgauge.cli.output import Exit, progress, say, say_json, say_table, say_waiting, warn
from threadgauge.cli.verdicts import say_inspection
from threadgauge.errors import InputError
from threadgauge.inspection import inspector
from threadgauge.ledger import audit
from threadgauge.ledger.records import RecordKind, inspections, logged
from threadgauge.local.settings import load_settings, open_log
from threadgauge.text import printable
from threadgauge.views import rows as views
from threadgauge.views.as_json import logged_json

app = App(
    name="log", help="The audit trail: list, void, verify and back up records.\n\nExample: `threadgauge log list`"
)
Number = Annotated[int, Parameter(help="The record's number, as `log list` shows it.")]


@app.command(name="list")
def list_records(
    *,
    selection: Selection | None = None,
    verdict: Annotated[
        Literal["pass", "fail", "inconclusive", "incomplete"] | None, Parameter(help="Only this verdict.")
    ] = None,
    operator: Annotated[str | None, Parameter(help="Only this operator's.")] = None,
    instrument: Annotated[str | None, Parameter(help="Only those made with this equipment.")] = None,
    last: Annotated[int | None, Parameter(help="How many of the newest. Default: 50, or all with --json.")] = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """List inspections, oldest first.

    Example: `threadgauge log list --lot L-17 --verdict fail`
    """
    where = audit.where(**merged(selection, verdict=verdict, operator=operator, instrument=instrument))
    limit = last if last is not None or json else 50
    with open_log(db) as log:
        newest = [] if limit is None else list(inspections(log, where, newest_first=True, limit=limit))
        found = inspections(log, where) if limit is None else reversed(newest)
        if json:
            for item in found:
                say_json(logged_json(item))
        elif newest:
            say_table(map(views.list_row, found), views.LIST_HEADER)
            if len(newest) == limit and last is None:
                warn(f"These are the newest {limit}. Ask for more with --last.")
        else:
            say("No inspection matches.")


@app.command
def show(record: Number, /, *, db: Db = None, json: Json = False) -> None:
    """One record in full: readings, calculation and raw bytes.

    Example: `threadgauge log show 17`
    """
    with open_log(db) as log:
        stored = log.get(record)
        if stored is None:
            raise InputError(f"There is no record {record}. The log has {log.head().records}.")
        if stored.kind != RecordKind.INSPECTION:
            whole = msgspec.structs.asdict(stored) | {"payload": msgspec.json.decode(stored.payload)}
            say_json(whole) if json else say(msgspec.json.format(msgspec.json.encode(whole).decode()))
        elif json:
            say_json(logged_json(logged(stored)))
        else:
            found = logged(stored)
            say_inspection(found.inspection, stored.part, calculation=True)
            say_table(views.reading_rows(found.inspection), views.READING_HEADER, "  ")
            say()
            say_table(views.facts(found, audit.withdrawal(log, stored)), indent="  ")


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
    """Withdraw an inspection. It stays visible, with who voided it and why.

    Example: `threadgauge log void 17 --reason "a wire had slipped" --operator QC1`
    """
    with open_log(db, on_wait=say_waiting) as log:
        by = inspector.void(log, record, load_settings().who(operator), reason)
    say_json({"voided": record, "record": by}) if json else say(f"Record {record} is voided by record {by}.")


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
    with open_log(db) as log:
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
    with open_log(db) as log, progress("Copying") as step:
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
    with open_log(db) as log:
        if log.latest(RecordKind.DEMO, ""):
            raise InputError("This is a demo's log, and demo data never enters a real one. Give another --db.")
        with open_log(to, create=True, on_wait=say_waiting) as target, progress("Copying") as step:
            head = log.copy_to(target, step)
            _say_copied(target.location, head.records, head.hash, json)


def _say_copied(location: str, records: int, head: str, json: bool) -> None:
    if json:
        say_json({"ok": True, "records": records, "head": head, "log": location})
    else:
        say(f"Copied {records} records to {location}, and verified them.\nHead: {head}")
