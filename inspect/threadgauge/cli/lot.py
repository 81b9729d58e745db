"""`lot`: from a delivery to its disposition."""

from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import App, Parameter

from threadgauge.cli.generated import Given, taking
from threadgauge.cli.logs import log_at
from threadgauge.cli.options import Db, Json, Operator
from threadgauge.cli.output import say, say_json, say_table, warn
from threadgauge.inspection import attaching, lots
from threadgauge.inspection.amending import AMENDABLE, amend_lot
from threadgauge.inspection.recall import against_acceptance, doubts_on
from threadgauge.ledger.attachments import attachments
from threadgauge.ledger.equipment import Register
from threadgauge.ledger.lot_state import LotState, state_for_list
from threadgauge.ledger.lots import Disposition, all_lots
from threadgauge.ledger.names import key
from threadgauge.local.settings import load_settings
from threadgauge.options import PLANNING, Group, Options, Selection, given
from threadgauge.options.pieces import PiecesOptions
from threadgauge.views.lots import LOT_HEADER, attachment_facts, attachment_json, lot_facts, lot_json, lot_row

if TYPE_CHECKING:
    from threadgauge_db.log import Log

app = App(name="lot", help="Deliveries: open a lot, follow it, close it.\n\nExample: `threadgauge lot list`")
Name = Annotated[str, Parameter(help="The lot's name.")]


@app.command(name="open")
@taking("typed", Options, Group.DELIVERY, Group.SUBJECT, *PLANNING, "operator", required=("supplier", "quantity"))
def open_lot(
    name: Annotated[str, Parameter(help="The lot's name. Default: the date and a number.")] = "",
    /,
    *,
    typed: Given[Options],
    db: Db = None,
    json: Json = False,
) -> None:
    """Open a lot and learn how many parts to draw.

    Example: `threadgauge lot open L-17 --designation M10-6g --supplier Acme --quantity 1000`
    """
    options = typed.parsed(lot=name)
    with log_at(db, create=True) as log:
        question = lots.rejected_before(log, options)
        _show(log, lots.open_lot(log, options, load_settings()).name, json)
    if question:
        warn(f"Warning: {question} Without --resubmitted it counts as a first submission for the switching rules.")


@app.command(name="list")
@taking("selection", Selection, "supplier", "batch")
def list_lots(*, selection: Given[Selection], db: Db = None, json: Json = False) -> None:
    """Every lot, newest first.

    Example: `threadgauge lot list`
    """
    wanted = given(selection.parsed())
    with log_at(db) as log:
        register = Register(log)
        found = [
            (lot, state_for_list(log, lot), bool(against_acceptance(log, lot, register)))
            for lot in all_lots(log)
            if all(key(getattr(lot.delivery, name)) == key(text) for name, text in wanted.items())
        ]
    if json:
        for lot, state, recalled in found:
            say_json(lot_json(lot, state, recalled))
    elif found:
        say_table(starmap(lot_row, found), LOT_HEADER)
    elif wanted:
        say("No lot matches.")
    else:
        say("There are no lots yet. Open one with `threadgauge lot open`.")


@app.command
def show(name: Name, /, *, db: Db = None, json: Json = False) -> None:
    """Where a lot stands.

    Example: `threadgauge lot show L-17`
    """
    with log_at(db) as log:
        _show(log, name, json)


@app.command
@taking("pieces", PiecesOptions)
def close(
    name: Name,
    /,
    *,
    disposition: Annotated[
        Literal["accept", "reject", "sort", "concession"] | None, Parameter(help="Default: as the sample decides.")
    ] = None,
    reason: Annotated[str, Parameter(help="Needed where it departs from the sample.")] = "",
    pieces: Given[PiecesOptions],
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Record what happens to a lot.

    Example: `threadgauge lot close L-17 --disposition concession --reason "for jigs only"`
    """
    with log_at(db) as log:
        lots.close_lot(
            log,
            name,
            Disposition(disposition) if disposition else None,
            load_settings().who(operator),
            reason,
            pieces.parsed(),
        )
        _show(log, name, json)


@app.command
def reopen(
    name: Name,
    /,
    *,
    reason: Annotated[str, Parameter(help="Why.")],
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Open a closed lot again. Its closing stays in the log.

    Example: `threadgauge lot reopen L-17 --reason "closed by mistake"`
    """
    with log_at(db) as log:
        lots.reopen_lot(log, name, load_settings().who(operator), reason)
        _show(log, name, json)


@app.command
@taking("typed", Options, *AMENDABLE)
def amend(
    name: Name,
    /,
    *,
    typed: Given[Options],
    reason: Annotated[str, Parameter(help="Why.")],
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Correct a delivery's data. The sample follows a corrected quantity.

    Example: `threadgauge lot amend L-17 --quantity 1200 --reason "a second box"`
    """
    with log_at(db) as log:
        amend_lot(log, name, typed.parsed(), load_settings().who(operator), reason)
        _show(log, name, json)


@app.command
def attach(
    name: Name,
    file: Annotated[Path, Parameter(help="A certificate, a photo or any other file.")],
    /,
    *,
    note: Annotated[str, Parameter(help="What it is.")] = "",
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Keep a file in the log, with its lot.

    Example: `threadgauge lot attach L-17 certificate.pdf --note "EN 10204 3.1"`
    """
    with log_at(db) as log:
        record, attachment = attaching.attach(log, name, file, load_settings().who(operator), note)
    if json:
        say_json(attachment_json(record, attachment))
    else:
        say(f"Lot {record.lot} keeps {attachment.file} as record {record.sequence}.\nSHA-256: {attachment.sha256}")


@app.command
def extract(
    name: Name,
    attachment: Annotated[str, Parameter(help="Its file name or record number, as `lot show` lists them.")],
    /,
    *,
    output: Annotated[Path | None, Parameter(help="The new file, or a folder. Default: its own name, here.")] = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Get an attachment out of the log again.

    Example: `threadgauge lot extract L-17 certificate.pdf --output copy.pdf`
    """
    with log_at(db) as log:
        path = attaching.extract(log, name, attachment, output)
    if json:
        say_json({"output": str(path)})
    else:
        say(f"Wrote {path}.")


def _show(log: "Log", name: str, json: bool) -> None:
    state = LotState.read(log, name)
    attached = attachments(log, state.name)
    for doubt in doubts_on(log, state.lot):
        warn(f"Warning: {doubt.text}")
    if json:
        now = {"decision": state.decision, "counts": state.counts, "parts": state.verdicts, "outlook": state.outlook}
        now["samples"] = [
            {"characteristics": own.characteristics, "sample": own.plan, "counts": own.counts, "decision": own.decision}
            for own in state.samples
        ]
        now["attachments"] = list(starmap(attachment_json, attached))
        say_json(lot_json(state.lot, state, bool(against_acceptance(log, state.lot))) | now)
    else:
        say_table(
            [*lot_facts(state.lot), *attachment_facts(attached), ("Parts", state.progress), ("State", state.outlook)]
        )
