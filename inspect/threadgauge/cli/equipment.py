"""`equipment`: the register of instruments, wire sets, masters and hard gauges."""

from dataclasses import dataclass
from typing import Annotated, Literal

import msgspec
from cyclopts import App, Parameter

from threadgauge.cli.measuring import Words, flat, merged
from threadgauge.cli.options import Db, Json, Operator
from threadgauge.cli.output import say, say_json, say_table, say_waiting
from threadgauge.inspection.recall import LOT_HEADER, PART_HEADER, recall
from threadgauge.ledger import audit
from threadgauge.ledger.equipment import HEADER, Equipment, Register, record_calibration, save_equipment
from threadgauge.local import clock
from threadgauge.local.settings import load_settings, open_log
from threadgauge.units import Unit, length_in

app = App(
    name="equipment", help="The register of equipment and its calibrations.\n\nExample: `threadgauge equipment list`"
)
Id = Annotated[str, Parameter(help="The equipment's ID, such as MIC-1.")]
Error = Annotated[
    str | None, Parameter(help="The error found: how much too much it reads, or how much larger it is than stated.")
]


@flat("What it is", 1)
@dataclass(kw_only=True)
class Identity:
    kind: Literal["instrument", "wires", "master", "gauge"] | None = None
    """Default: instrument."""
    description: str | None = None
    """Such as the maker and model."""
    serial: str | None = None
    """Its serial number."""
    status: Literal["in-service", "retired"] | None = None
    """Retired equipment stops an inspection."""


@flat("Calibration", 2)
@dataclass(kw_only=True)
class Certificate:
    certificate: str | None = None
    """The certificate's number."""
    calibrated: str | None = None
    """The day of the calibration, such as 2026-03-31."""
    due: str | None = None
    """The last day on which it may be used."""
    uncertainty: str | None = None
    """Expanded (k = 2), of an instrument's readings or the wires' size. Bare lengths are mm."""
    sizes: Words = None
    """The calibrated size of a master or of wires; for three wires, the single one first."""


@app.command
def add(
    id: Id,
    /,
    *,
    identity: Identity | None = None,
    calibration: Certificate | None = None,
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Register a piece of equipment.

    Example: `threadgauge equipment add MIC-1 --serial 66123 --certificate K-204 --due 2027-03-31`
    """
    with open_log(db, create=True, on_wait=say_waiting) as log:
        _show([save_equipment(log, id, merged(identity, calibration), load_settings().who(operator), new=True)], json)


@app.command
def update(
    id: Id,
    /,
    *,
    identity: Identity | None = None,
    calibration: Certificate | None = None,
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Correct an entry, or retire a piece. The earlier entry stays in the log.

    Example: `threadgauge equipment update MIC-1 --status retired`
    """
    with open_log(db, on_wait=say_waiting) as log:
        _show([save_equipment(log, id, merged(identity, calibration), load_settings().who(operator), new=False)], json)


@app.command
def calibrate(
    id: Id,
    /,
    *,
    calibration: Certificate | None = None,
    failed: Annotated[bool, Parameter(help="It failed, and may not be used until it passes.")] = False,
    error: Error = None,
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Record a calibration, passed or failed.

    Example: `threadgauge equipment calibrate MIC-1 --failed --error 0.008`
    """
    with open_log(db, on_wait=say_waiting) as log:
        item = record_calibration(
            log, id, merged(calibration, error=error), load_settings().who(operator), failed=failed
        )
    _show([item], json)
    if failed and not json:
        say(f"To see what it passed: threadgauge equipment recall {item.id}")


@app.command(name="list")
def list_equipment(*, db: Db = None, json: Json = False) -> None:
    """The register, with each piece's state today.

    Example: `threadgauge equipment list`
    """
    with open_log(db) as log:
        _show(Register(log).all(), json)


@app.command
def show(id: Id, /, *, db: Db = None, json: Json = False) -> None:
    """Every entry of one piece, with who made it and when.

    Example: `threadgauge equipment show MIC-1`
    """
    with open_log(db) as log:
        history = Register(log).history(id)
    if json:
        for record, item in history:
            say_json(msgspec.structs.asdict(item) | {"record": record.sequence, "at": record.at, "by": record.operator})
    else:
        rows = [(clock.local(r.at), r.operator, *item.row(clock.parse_day(r.at[:10]))) for r, item in history]
        say_table(rows, ("Logged", "By", *HEADER))


@app.command(name="recall")
def recall_parts(
    id: Id,
    /,
    *,
    error: Error = None,
    since: Annotated[str | None, Parameter(help="From this day. Default: its last good calibration.")] = None,
    until: Annotated[str | None, Parameter(help="Up to and including this day.")] = None,
    all: Annotated[bool, Parameter(help="Everything that it ever passed.")] = False,
    db: Db = None,
    json: Json = False,
) -> None:
    """The parts and lots that a piece passed since its last good calibration, and what its error overturns.

    Example: `threadgauge equipment recall MIC-1 --error 0.008`
    """
    amount = None if error is None else length_in(error, Unit.MM, "The error")
    with open_log(db) as log:
        found = recall(
            log, id, error=amount, period=audit.where(since=since, until=until) if since or until or all else None
        )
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
        say_table([item.row(clock.today()) for item in items], HEADER)
    else:
        say("Nothing is registered. Add a piece with `threadgauge equipment add`.")
