"""The register of instruments, wire sets, masters and hard gauges. Every change is a record."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from msgspec import Struct, structs

from threadgauge.errors import InputError
from threadgauge.ledger.records import Calibration, RecordKind, Used, entry, payload_of, required
from threadgauge.local import clock
from threadgauge.metrology.options import choice, words
from threadgauge.metrology.setup import Setup
from threadgauge.units import Unit, length_in
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log

HEADER = ("ID", "Kind", "State", "Due", "Calibrated", "Certificate", "Serial", "U, mm", "Sizes, mm", "Description")
BARRED = (Calibration.OVERDUE, Calibration.FAILED, Calibration.RETIRED)
"""The states that stop an inspection, unless someone overrides them with a reason."""


class EquipmentKind(StrEnum):
    INSTRUMENT = "instrument"
    WIRES = "wires"
    MASTER = "master"
    GAUGE = "gauge"


class Status(StrEnum):
    IN_SERVICE = "in-service"
    FAILED = "failed"
    RETIRED = "retired"


class Equipment(Struct, frozen=True, omit_defaults=True):
    """Lengths are in mm."""

    id: str
    kind: EquipmentKind = EquipmentKind.INSTRUMENT
    description: str = ""
    serial: str = ""
    certificate: str = ""
    calibrated: date | None = None  # the last good calibration
    due: date | None = None  # the last day on which it may be used
    uncertainty: Decimal | None = None  # expanded, k = 2
    sizes: tuple[Decimal, ...] = ()  # of the wires (the single one first), or of the master
    status: Status = Status.IN_SERVICE
    error: Decimal | None = None  # found at a failed calibration: reads too much, or is larger than its stated size

    def __post_init__(self) -> None:
        if "|" in self.id:
            raise InputError("An equipment ID cannot contain |. Choose another.")
        if self.calibrated and self.due and self.due < self.calibrated:
            raise InputError(
                f"The due date {self.due} is before the calibration on {self.calibrated}. Give a later one."
            )
        if any(size < 0 for size in (self.uncertainty or 0, *self.sizes)):
            raise InputError("An uncertainty or a size cannot be negative.")
        if self.kind is EquipmentKind.WIRES:
            Setup(wire_sizes=self.sizes)

    def state(self, day: date) -> Calibration:
        if self.status is not Status.IN_SERVICE:
            return Calibration(self.status.value)
        return Calibration.UNDATED if not self.due else Calibration.OVERDUE if day > self.due else Calibration.VALID

    def row(self, day: date) -> tuple[str, ...]:
        """The entry under HEADER."""
        state = self.state(day).upper() if self.state(day) in BARRED else self.state(day).value
        sizes = " ".join(f"{size:f}" for size in self.sizes)
        cells = (self.due, self.calibrated, self.certificate, self.serial, self.uncertainty, sizes, self.description)
        return self.id, self.kind.value, state, *(str(cell or "") for cell in cells)


class Register:
    """The register as the log has it. `refresh` reads only what was added since the last time."""

    def __init__(self, log: "Log | None") -> None:
        self._log, self._seen = log, 0
        self._history: dict[str, list[tuple[Record, Equipment]]] = {}
        self.refresh()

    def refresh(self) -> None:
        for record in self._log.select(Filter(kinds=(RecordKind.EQUIPMENT,), after=self._seen)) if self._log else ():
            self._history.setdefault(record.subject.casefold(), []).append((record, payload_of(record, Equipment)))
            self._seen = record.sequence

    def all(self) -> list[Equipment]:
        return [history[-1][1] for _, history in sorted(self._history.items())]

    def find(self, id: str) -> Equipment | None:
        """Letter case does not matter, so that a slip in typing cannot hide an overdue instrument."""
        history = self._history.get(id.strip().casefold())
        return history[-1][1] if history else None

    def history(self, id: str) -> list[tuple[Record, Equipment]]:
        if not self.find(id):
            raise InputError(f"{id} is not in the equipment register. `threadgauge equipment list` shows what is.")
        return self._history[id.strip().casefold()]

    def on(self, id: str, day: date) -> Equipment | None:
        """The entry that held on a day. An imported measurement may be older than the latest calibration."""
        for _, item in reversed(self._history.get(id.strip().casefold(), [])):
            if not item.calibrated or item.calibrated <= day:
                return item
        return None

    def used(self, id: str, day: date) -> Used:
        if item := self.on(id, day):
            return Used(item.id, item.state(day), item.kind, item.serial, item.certificate, item.due)
        known = self.find(id)
        return Used(known.id if known else id.strip().replace("|", "/"), Calibration.UNREGISTERED)


def save_equipment(log: "Log", id: str, typed: Mapping[str, Any], operator: str, *, new: bool) -> Equipment:
    """Register a piece or change it. `typed` holds text by field name: None keeps a field, empty text clears it."""
    id = required(id, "The equipment's ID")
    changes = {name: _parse(name, value) for name, value in typed.items() if value is not None}
    with log.writing():
        register = Register(log)
        if new and register.find(id):
            raise InputError(f"{id} is already registered. Change it with `threadgauge equipment update`.")
        before = Equipment(id) if new else register.history(id)[-1][1]
        item = Equipment(**structs.asdict(before) | changes)
        if new or item != before:
            log.append(entry(RecordKind.EQUIPMENT, item, subject=item.id, operator=operator))
    return item


def record_calibration(log: "Log", id: str, typed: Mapping[str, Any], operator: str, *, failed: bool) -> Equipment:
    """A good calibration puts a piece back in service. A failed one keeps the last good date, for a recall."""
    if failed:
        changes = {"status": Status.FAILED, "error": typed.get("error") or "", "certificate": typed.get("certificate")}
        return save_equipment(log, id, changes, operator, new=False)
    if typed.get("error"):
        raise InputError("An error is recorded only for a failed calibration. Add --failed, or leave out the error.")
    required(typed.get("due"), "The next due date (--due)")
    day = typed.get("calibrated") or clock.today().isoformat()
    changes = {**typed, "certificate": typed.get("certificate") or "", "calibrated": day}
    return save_equipment(log, id, changes | {"status": Status.IN_SERVICE, "error": ""}, operator, new=False)


def _parse(name: str, value: Any) -> Any:
    match name:
        case "kind":
            return choice(EquipmentKind, value, name)
        case "status":
            return choice(Status, value, name)
        case "calibrated" | "due":
            day = clock.parse_day(value, f"The {name} date") if value else None
            if name == "calibrated" and day and day > clock.today():
                raise InputError(f"The calibration date {day} is in the future. The next one is the due date.")
            return day
        case "uncertainty" | "error":
            return length_in(value, Unit.MM, f"The {name}") if value else None
        case "sizes":
            return tuple(length_in(size, Unit.MM, "The size") for size in words(value))
    return value.strip()
