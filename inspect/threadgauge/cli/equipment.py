"""`equipment`: the register of instruments, wire sets, masters and hard gauges."""

from typing import Annotated

import msgspec
from cyclopts import App, Parameter

from threadgauge.cli.generated import Given, taking
from threadgauge.cli.logs import log_at
from threadgauge.cli.options import Db, Json, Operator
from threadgauge.cli.output import say, say_json, say_table
from threadgauge.inspection.recall import LOT_HEADER, PART_HEADER, recall
from threadgauge.inspection.register import record_calibration, save_equipment
from threadgauge.ledger.equipment import Equipment, Register
from threadgauge.ledger.selection import filter_of
from threadgauge.local import clock
from threadgauge.local.settings import load_settings
from threadgauge.options import EquipmentOptions, Group, Selection, given
from threadgauge.options.shapes import parse_day
from threadgauge.units import Unit
from threadgauge.views.equipment import EQUIPMENT_HEADER, equipment_row

app = App(
    name="equipment", help="The register of equipment and its calibrations.\n\nExample: `threadgauge equipment list`"
)
Id = Annotated[str, Parameter(help="The equipment's ID, such as MIC-1.")]


@app.command
@taking("typed", EquipmentOptions, Group.IDENTITY, Group.CALIBRATION)
def add(
    id: Id,
    /,
    *,
    typed: Given[EquipmentOptions],
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Register a piece of equipment.

    Example: `threadgauge equipment add MIC-1 --serial 66123 --certificate K-204 --due 2027-03-31`
    """
    with log_at(db, create=True) as log:
        _show([save_equipment(log, id, typed.parsed(), load_settings().who(operator), new=True)], json)


@app.command
@taking("typed", EquipmentOptions, Group.IDENTITY, Group.CALIBRATION)
def update(
    id: Id,
    /,
    *,
    typed: Given[EquipmentOptions],
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Correct an entry, or retire a piece. The earlier entry stays in the log.

    Example: `threadgauge equipment update MIC-1 --status retired`
    """
    with log_at(db) as log:
        _show([save_equipment(log, id, typed.parsed(), load_settings().who(operator), new=False)], json)


@app.command
@taking("typed", EquipmentOptions, Group.CALIBRATION, Group.FAILURE)
def calibrate(
    id: Id,
    /,
    *,
    typed: Given[EquipmentOptions],
    failed: Annotated[bool, Parameter(help="It failed, and may not be used until it passes.")] = False,
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Record a calibration, passed or failed.

    Example: `threadgauge equipment calibrate MIC-1 --failed --error 0.008`
    """
    with log_at(db) as log:
        item = record_calibration(log, id, typed.parsed(), load_settings().who(operator), failed=failed)
    _show([item], json)
    if failed and not json:
        say(f"To see what it passed: threadgauge equipment recall {item.id}")


@app.command(name="list")
def list_equipment(*, db: Db = None, json: Json = False) -> None:
    """The register, with each piece's state today.

    Example: `threadgauge equipment list`
    """
    with log_at(db) as log:
        _show(Register(log).all(), json)


@app.command
def show(id: Id, /, *, db: Db = None, json: Json = False) -> None:
    """Every entry of one piece, with who made it and when.

    Example: `threadgauge equipment show MIC-1`
    """
    with log_at(db) as log:
        history = Register(log).history(id)
    if json:
        for record, item in history:
            say_json(msgspec.structs.asdict(item) | {"record": record.sequence, "at": record.at, "by": record.operator})
    else:
        rows = [(clock.local(r.at), r.operator, *equipment_row(item, parse_day(r.at[:10]))) for r, item in history]
        say_table(rows, ("Logged", "By", *EQUIPMENT_HEADER))


@app.command(name="recall")
@taking("typed", EquipmentOptions, "error")
@taking("period", Selection, "since", "until")
def recall_parts(
    id: Id,
    /,
    *,
    typed: Given[EquipmentOptions],
    period: Given[Selection],
    all: Annotated[bool, Parameter(help="Everything that it ever passed.")] = False,
    db: Db = None,
    json: Json = False,
) -> None:
    """The parts and lots that a piece passed since its last good calibration, and what its error overturns.

    --since and --until choose another period.

    Example: `threadgauge equipment recall MIC-1 --error 0.008`
    """
    error, selection = typed.parsed().error, period.parsed()
    with log_at(db) as log:
        within = filter_of(selection) if all or given(selection) else None
        found = recall(log, id, error=error.length(Unit.MM) if error else None, period=within)
    if json:
        parts = [msgspec.structs.asdict(part) | {"overturned": part.overturned} for part in found.parts]
        say_json(msgspec.structs.asdict(found) | {"parts": parts, "unit": Unit.MM})
        return
    say(found.summary)
    for items, header in ((found.lots, LOT_HEADER), (found.parts, PART_HEADER)):
        if items:
            say()
            say_table([item.row() for item in items], header)


def _show(items: list[Equipment], json: bool) -> None:
    if json:
        for item in items:
            say_json(msgspec.structs.asdict(item) | {"state": item.state(clock.today()), "unit": Unit.MM})
    elif items:
        say_table([equipment_row(item, clock.today()) for item in items], EQUIPMENT_HEADER)
    else:
        say("Nothing is registered. Add a piece with `threadgauge equipment add`.")
