"""`lot`: from a delivery to its disposition."""

from itertools import starmap
from typing import Annotated, Literal

import msgspec
from cyclopts import App, Parameter

from threadgauge.cli.generated import Given, taking
from threadgauge.cli.logs import log_at
from threadgauge.cli.options import Db, Json, Operator
from threadgauge.cli.output import say, say_json, say_table
from threadgauge.inspection import lots
from threadgauge.ledger.lot_state import LotState, state_for_list
from threadgauge.ledger.lots import Disposition, all_lots
from threadgauge.local.settings import load_settings
from threadgauge.options import PLANNING, Group, Options
from threadgauge.views.lots import LOT_HEADER, is_simulated, lot_facts, lot_row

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
        _show(LotState.read(log, lots.open_lot(log, options, load_settings()).name), json)


@app.command(name="list")
def list_lots(*, db: Db = None, json: Json = False) -> None:
    """Every lot, newest first.

    Example: `threadgauge lot list`
    """
    with log_at(db) as log:
        found = [(lot, state_for_list(log, lot)) for lot in all_lots(log)]
    if json:
        for lot, state in found:
            marks = {"in_doubt": bool(state and state.in_doubt), "simulated": is_simulated(lot, state)}
            say_json(msgspec.structs.asdict(lot) | marks)
    elif found:
        say_table(starmap(lot_row, found), LOT_HEADER)
    else:
        say("There are no lots yet. Open one with `threadgauge lot open`.")


@app.command
def show(name: Name, /, *, db: Db = None, json: Json = False) -> None:
    """Where a lot stands.

    Example: `threadgauge lot show L-17`
    """
    with log_at(db) as log:
        _show(LotState.read(log, name), json)


@app.command
def close(
    name: Name,
    /,
    *,
    disposition: Annotated[
        Literal["accept", "reject", "sort", "concession"] | None, Parameter(help="Default: as the sample decides.")
    ] = None,
    reason: Annotated[str, Parameter(help="Needed where it departs from the sample.")] = "",
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Record what happens to a lot.

    Example: `threadgauge lot close L-17 --disposition concession --reason "for jigs only"`
    """
    with log_at(db) as log:
        lots.close_lot(
            log, name, Disposition(disposition) if disposition else None, load_settings().who(operator), reason
        )
        _show(LotState.read(log, name), json)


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
        _show(LotState.read(log, name), json)


def _show(state: LotState, json: bool) -> None:
    if json:
        now = {"decision": state.decision, "counts": state.counts, "parts": state.verdicts, "outlook": state.outlook}
        say_json(msgspec.structs.asdict(state.lot) | now | {"in_doubt": state.in_doubt, "simulated": state.simulated})
    else:
        say_table([*lot_facts(state.lot), ("Parts", state.progress), ("State", state.outlook)])
