"""`equipment`: the register of instruments, wire sets, masters and hard gauges."""

from datetime import date
from typing import TYPE_CHECKING, Annotated

import msgspec
from cyclopts import App, Parameter

from threadgauge.cli.generated import Given, taking
from threadgauge.cli.logs import log_at
from threadgauge.cli.options import Db, Json, Operator
from threadgauge.cli.output import say, say_json, say_table, warn
from threadgauge.inspection.equipping import on_the_clock
from threadgauge.inspection.recall import recall
from threadgauge.inspection.register import notes_on, record_calibration, save_equipment
from threadgauge.ledger.equipment import Equipment, Register
from threadgauge.ledger.selection import filter_of
from threadgauge.local import clock
from threadgauge.local.settings import load_settings
from threadgauge.options import EquipmentOptions, Group, Selection, given
from threadgauge.units import Unit
from threadgauge.views.equipment import EQUIPMENT_HEADER, HISTORY_HEADER, equipment_row, history_rows, quoted
from threadgauge.views.recall import LOT_HEADER, PART_HEADER, lot_rows, part_rows, recall_json, summary

if TYPE_CHECKING:
    from threadgauge_db.log import Log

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
        options = typed.parsed()
        _saved(log, save_equipment(log, id, options, load_settings().who(operator), new=True), options, json)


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
        options = typed.parsed()
        _saved(log, save_equipment(log, id, options, load_settings().who(operator), new=False), options, json)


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
        options = typed.parsed()
        item = record_calibration(log, id, options, load_settings().who(operator), failed=failed)
        _saved(log, item, options, json, failed)
    if failed and not json:
        say(f"To see what it passed: threadgauge equipment recall {quoted(item.id)}")


@app.command(name="list")
def list_equipment(*, db: Db = None, json: Json = False) -> None:
    """The register, with each piece's state today.

    Example: `threadgauge equipment list`
    """
    with log_at(db) as log:
        register = Register(log)
    _show(register.all(), register.today, json)
    for note in on_the_clock(register):
        warn(note)


@app.command
def show(id: Id, /, *, db: Db = None, json: Json = False) -> None:
    """Every entry of one piece, with who made it and when.

    Example: `threadgauge equipment show MIC-1`
    """
    with log_at(db) as log:
        piece = Register(log).registered(id)
    if json:
        for record, item in piece.history:
            say_json(msgspec.structs.asdict(item) | {"record": record.sequence, "at": record.at, "by": record.operator})
    else:
        say_table(history_rows(piece), HISTORY_HEADER)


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
    """The parts and lots that a piece touched before its last failure, and what its error overturns.

    With --error, or if it never failed: those since its last good calibration. --since and --until choose a period.

    Example: `threadgauge equipment recall MIC-1 --error 0.008`
    """
    error, selection = typed.parsed().error, period.parsed()
    with log_at(db) as log:
        within = filter_of(selection) if all or given(selection) else None
        found = recall(log, id, error=error.length(Unit.MM) if error else None, period=within)
    if json:
        say_json(recall_json(found))
        return
    say(summary(found))
    for rows, header in ((lot_rows(found), LOT_HEADER), (part_rows(found), PART_HEADER)):
        if rows:
            say()
            say_table(rows, header)


def _saved(log: "Log", item: Equipment, options: EquipmentOptions, json: bool, failed: bool = False) -> None:
    _show([item], clock.today(), json)
    for note in notes_on(log, item, options, failed=failed):
        warn(note)


def _show(items: list[Equipment], day: date, json: bool) -> None:
    if json:
        for item in items:
            say_json(msgspec.structs.asdict(item) | {"state": item.state(day), "unit": Unit.MM})
    elif items:
        say_table([equipment_row(item, day) for item in items], EQUIPMENT_HEADER)
    else:
        say("Nothing is registered. Add a piece with `threadgauge equipment add`.")
