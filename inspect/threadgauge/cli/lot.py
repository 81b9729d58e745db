"""`lot`: from a delivery to its disposition."""

from dataclasses import dataclass
from typing import Annotated, Literal

import msgspec
from cyclopts import App, Parameter

from threadgauge.cli.measuring import Corrections, Deciding, Part, Used, flat, merged
from threadgauge.cli.options import Db, Json, Operator
from threadgauge.cli.output import say, say_json, say_table, say_waiting
from threadgauge.cli.plan import Required, Sampled
from threadgauge.inspection.planning import plan_for
from threadgauge.ledger import lots
from threadgauge.ledger.lots import Delivery, Disposition, Tally
from threadgauge.local.settings import load_settings, open_log
from threadgauge.quality.sampling import Severity
from threadgauge.views import rows as views

app = App(name="lot", help="Deliveries: open a lot, follow it, close it.\n\nExample: `threadgauge lot list`")
Name = Annotated[str, Parameter(help="The lot's name.")]


@flat("The delivery", 0)
@dataclass(kw_only=True)
class Delivered:
    supplier: str
    """Who delivered it."""
    quantity: int
    """How many parts."""
    order: str | None = None
    """Your order number."""
    delivery_note: str | None = None
    """The delivery note's number."""
    batch: str | None = None
    """The supplier's batch."""
    certificate: str | None = None
    """The number of the supplier's certificate."""
    resubmitted: bool = False
    """It came back after a rejection, so it does not count for the switching rules."""


@app.command(name="open")
def open_lot(
    name: Annotated[str, Parameter(help="The lot's name. Default: the date and a number.")] = "",
    /,
    *,
    delivered: Delivered,
    article: Annotated[str | None, Parameter(help="An article whose saved plan applies, or a new name.")] = None,
    designation: Annotated[str | None, Parameter(help="Without a saved plan: the thread, for a new one.")] = None,
    severity: Annotated[Severity | None, Parameter(help="Default: by the supplier's earlier lots.")] = None,
    reason: Annotated[str, Parameter(help="The approval of a lighter severity.")] = "",
    required: Required | None = None,
    part: Part | None = None,
    corrections: Corrections | None = None,
    deciding: Deciding | None = None,
    used: Used | None = None,
    sampled: Sampled | None = None,
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Open a lot and learn how many parts to draw.

    Example: `threadgauge lot open L-17 --designation M10-6g --supplier Acme --quantity 1000`
    """
    settings = load_settings()
    options = merged(required, part, corrections, deciding, used, sampled, article=article)
    with open_log(db, create=True, on_wait=say_waiting) as log:
        plan, delivery = plan_for(log, designation or "", options, settings), Delivery(**merged(delivered))
        lot = lots.open_lot(log, plan, delivery, settings.who(operator), name=name, severity=severity, reason=reason)
        _show(Tally(log, lot.name), json)


@app.command(name="list")
def list_lots(*, db: Db = None, json: Json = False) -> None:
    """Every lot, newest first.

    Example: `threadgauge lot list`
    """
    with open_log(db) as log:
        found = lots.all_lots(log)
    if json:
        for lot in found:
            say_json(msgspec.structs.asdict(lot))
    elif found:
        say_table(map(views.lot_row, found), views.LOT_HEADER)
    else:
        say("There are no lots yet. Open one with `threadgauge lot open`.")


@app.command
def show(name: Name, /, *, db: Db = None, json: Json = False) -> None:
    """Where a lot stands.

    Example: `threadgauge lot show L-17`
    """
    with open_log(db) as log:
        _show(Tally(log, name), json)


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
    with open_log(db, on_wait=say_waiting) as log:
        lots.close_lot(
            log, name, Disposition(disposition) if disposition else None, load_settings().who(operator), reason
        )
        _show(Tally(log, name), json)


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
    with open_log(db, on_wait=say_waiting) as log:
        lots.reopen_lot(log, name, load_settings().who(operator), reason)
        _show(Tally(log, name), json)


def _show(tally: Tally, json: bool) -> None:
    if json:
        state = {"decision": tally.decision, "counts": tally.counts, "parts": tally.verdicts, "outlook": tally.outlook}
        say_json(msgspec.structs.asdict(tally.lot) | state)
    else:
        say_table([*views.lot_facts(tally.lot), ("Parts", tally.progress), ("State", tally.outlook)])
