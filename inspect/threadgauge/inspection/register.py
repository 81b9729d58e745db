"""Registering equipment and recording its calibrations. Every change is a record."""

from datetime import date
from typing import TYPE_CHECKING, Any

from msgspec.structs import asdict, replace

from threadgauge.errors import InputError
from threadgauge.ledger.equipment import Equipment, Piece, Register
from threadgauge.ledger.records import RecordKind, entry, required
from threadgauge.local import clock
from threadgauge.options import EquipmentOptions, given
from threadgauge.options.equipment import EquipmentKind, Status
from threadgauge.units import Quantity, Unit
from threadgauge.views.equipment import calibrate_command, earlier_errors, quoted, unused_sizes

if TYPE_CHECKING:
    from threadgauge_db.log import Log


def options_of_equipment(item: Equipment) -> EquipmentOptions:
    """An entry as the options that make it, for editing."""
    lengths = {name: Quantity(size) for name in ("uncertainty", "error") if (size := getattr(item, name)) is not None}
    fields = {name: value for name, value in asdict(item).items() if name not in ("id", "failed_on")}
    fields |= lengths | {"sizes": tuple(map(Quantity, item.sizes))}
    if item.status is Status.FAILED:  # which is not for an edit to change
        fields["status"] = None
    return EquipmentOptions(**fields)


def save_equipment(log: "Log", id: str, options: EquipmentOptions, operator: str, *, new: bool) -> Equipment:
    """Register a piece, or change it. No change clears a failure."""
    id, changes = required(id, "The equipment's ID"), _changes(options)
    with log.writing():
        register = Register(log)
        if new:
            if known := register.find(id):
                raise InputError(f"{known.id} is already registered. Change it with `threadgauge equipment update`.")
            if options.sizes and not options.kind:
                raise InputError(
                    "Sizes are those of wires or of a master, and no kind is given. Add --kind wires or --kind master."
                )
            return _logged(log, None, Equipment(id, **changes), operator)
        piece = register.registered(id)
        item = Equipment(**asdict(piece.latest) | changes)
        later = (item.calibrated or date.min) > (piece.latest.calibrated or date.min)
        if options.status is Status.FAILED and later:  # the day is that of the failure
            item, later = replace(item, calibrated=piece.latest.calibrated, failed_on=item.calibrated), False
        if (failure := piece.open_failure) and (item.status is Status.IN_SERVICE or later):
            raise InputError(
                f"{piece.id} failed its calibration on {failure.day}, and only a passed one clears that. "
                f"Record it: {calibrate_command(piece.id)}."
            )
        return _logged(log, piece.latest, item, operator)


def record_calibration(log: "Log", id: str, options: EquipmentOptions, operator: str, *, failed: bool) -> Equipment:
    """A good calibration puts a piece back in service. A failed one keeps the last good date, for a recall."""
    if options.error and not failed:
        raise InputError("An error is recorded only for a failed calibration. Add --failed, or leave out the error.")
    if not (options.due or failed):
        raise InputError("The next due date (--due) is missing.")
    changes = _changes(options)
    with log.writing():
        piece = Register(log).registered(required(id, "The equipment's ID"))
        item = _failed(piece, changes) if failed else _passed(piece, changes)
        return _logged(log, piece.latest, item, operator)


def _failed(piece: Piece, changes: dict[str, Any]) -> Equipment:
    day, last = changes.get("calibrated"), piece.latest
    if day and last.calibrated and day < last.calibrated:
        raise InputError(
            f"{piece.id} passed a calibration on {last.calibrated}, after this one of {day}. Check the date. To see "
            f"what it passed before: `threadgauge equipment recall {quoted(piece.id)} --until {last.calibrated}`."
        )
    certificate = changes.get("certificate", last.certificate)
    error = changes.get("error", last.error if piece.open_failure else None)
    return replace(last, status=Status.FAILED, error=error, failed_on=day, certificate=certificate)


def _passed(piece: Piece, changes: dict[str, Any]) -> Equipment:
    day = changes.get("calibrated") or clock.today()
    cleared: dict[str, Any] = {"calibrated": day, "status": Status.IN_SERVICE, "error": None, "failed_on": None}
    item = Equipment(**asdict(replace(piece.latest, certificate="")) | changes | cleared)
    if (failure := piece.open_failure) and (day < failure.day or not piece.is_calibration(item, clock.today())):
        raise InputError(
            f"{piece.id} failed its calibration on {failure.day}, which one of {day} cannot clear. Give the day of the "
            "calibration that it passed after that. If it failed earlier, first say when, with --failed --calibrated."
        )
    return item


def _changes(options: EquipmentOptions) -> dict[str, Any]:
    """The fields that the options state, with lengths in mm."""
    if options.calibrated and options.calibrated > clock.today():
        raise InputError(f"The calibration date {options.calibrated} is in the future. The next one is the due date.")
    changes: dict[str, Any] = {}
    for name, value in given(options).items():
        if isinstance(value, Quantity):
            changes[name] = value.length(Unit.MM)
        elif name == "sizes":
            changes[name] = tuple(size.length(Unit.MM) for size in value)
        elif value is not None or name not in ("kind", "status"):
            changes[name] = value
    return changes


def _logged(log: "Log", before: Equipment | None, item: Equipment, operator: str) -> Equipment:
    if item != before:
        log.append(entry(RecordKind.EQUIPMENT, item, subject=item.id, operator=operator))
    return item


def notes_on(log: "Log", item: Equipment, options: EquipmentOptions, *, failed: bool = False) -> list[str]:
    """What whoever gave these options should know about the entry that came of them."""
    notes = []
    if failed and (unused := [name for name in ("due", "uncertainty", "sizes") if getattr(options, name)]):
        notes.append(f"Not used, since the calibration failed: {', '.join(unused)}.")
    elif options.sizes and item.kind not in (EquipmentKind.WIRES, EquipmentKind.MASTER):
        notes.append(unused_sizes(item))
    if options.uncertainty and not failed and item.kind in (EquipmentKind.MASTER, EquipmentKind.GAUGE):
        notes.append(f"The uncertainty of a {item.kind} is kept, and enters no budget.")
    piece = Register(log).registered(item.id)
    if failed and piece.open_failure:
        notes += earlier_errors(piece.id, piece.open_failure)
    recalibrated = len(piece.history) > 1 and piece.span.after == piece.history[-1][0].sequence
    if recalibrated and options.calibrated and not options.due:
        notes.append(f"This counts as a calibration that it passed on {item.calibrated}, so a recall starts there.")
    if piece.extensions and piece.extensions[-1].record.sequence == piece.history[-1][0].sequence:
        notes.append(
            f"The due date of {piece.extensions[-1].certified} is extended without a calibration. Reports show that."
        )
    return notes
