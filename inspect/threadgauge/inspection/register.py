"""Registering equipment and recording its calibrations. Every change is a record."""

from typing import TYPE_CHECKING, Any

from msgspec.structs import asdict, replace

from threadgauge.errors import InputError
from threadgauge.ledger.equipment import Equipment, Register
from threadgauge.ledger.records import RecordKind, entry, required
from threadgauge.local import clock
from threadgauge.options import EquipmentOptions, given
from threadgauge.options.equipment import Status
from threadgauge.units import Quantity, Unit

if TYPE_CHECKING:
    from threadgauge_db.log import Log


def options_of_equipment(item: Equipment) -> EquipmentOptions:
    """An entry as the options that make it, for editing."""
    lengths = {name: Quantity(size) for name in ("uncertainty", "error") if (size := getattr(item, name)) is not None}
    fields = {name: value for name, value in asdict(item).items() if name != "id"}
    fields |= lengths | {"sizes": tuple(map(Quantity, item.sizes))}
    return EquipmentOptions(**fields)


def save_equipment(log: "Log", id: str, options: EquipmentOptions, operator: str, *, new: bool) -> Equipment:
    """Register a piece, or change it."""
    id = required(id, "The equipment's ID")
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
    with log.writing():
        register = Register(log)
        if new and (known := register.find(id)):
            raise InputError(f"{known.id} is already registered. Change it with `threadgauge equipment update`.")
        before = Equipment(id) if new else register.history(id)[-1][1]
        item = Equipment(**asdict(before) | changes)
        if new or item != before:
            log.append(entry(RecordKind.EQUIPMENT, item, subject=item.id, operator=operator))
    return item


def record_calibration(log: "Log", id: str, options: EquipmentOptions, operator: str, *, failed: bool) -> Equipment:
    """A good calibration puts a piece back in service. A failed one keeps the last good date, for a recall."""
    if failed:
        failure = EquipmentOptions(status=Status.FAILED, error=options.error or None, certificate=options.certificate)
        return save_equipment(log, id, failure, operator, new=False)
    if options.error:
        raise InputError("An error is recorded only for a failed calibration. Add --failed, or leave out the error.")
    if not options.due:
        raise InputError("The next due date (--due) is missing.")
    day, certificate = options.calibrated or clock.today(), options.certificate or ""
    passed = replace(options, certificate=certificate, calibrated=day, status=Status.IN_SERVICE, error=None)
    return save_equipment(log, id, passed, operator, new=False)
