"""The register of instruments, wire sets, masters and hard gauges, and the state of each on a day."""

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from msgspec import Struct

from threadgauge.errors import InputError
from threadgauge.ledger.names import choose, key
from threadgauge.ledger.records import Calibration, RecordKind, Used, payload_of
from threadgauge.metrology.setup import Setup
from threadgauge.options.equipment import EquipmentKind, Status
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log

BARRED = (Calibration.OVERDUE, Calibration.FAILED, Calibration.RETIRED)
"""The states that stop an inspection, unless someone overrides them with a reason."""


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
        if not self.due:
            return Calibration.UNDATED
        return Calibration.OVERDUE if day > self.due else Calibration.VALID


History = list[tuple[Record, Equipment]]


class Register:
    """The fold over the equipment's records. `refresh` reads only what was added since the last time."""

    def __init__(self, log: "Log | None") -> None:
        self._log, self._seen = log, 0
        self._histories: dict[str, dict[str, History]] = {}  # by the key of the ID, and then by the ID
        self.refresh()

    def refresh(self) -> None:
        for record in self._log.select(Filter(kinds=(RecordKind.EQUIPMENT,), after=self._seen)) if self._log else ():
            self.add(record)

    def add(self, record: Record) -> None:
        pieces = self._histories.setdefault(key(record.subject), {})
        pieces.setdefault(record.subject, []).append((record, payload_of(record, Equipment)))
        self._seen = record.sequence

    def all(self) -> list[Equipment]:
        return [history[-1][1] for _, pieces in sorted(self._histories.items()) for history in pieces.values()]

    def find(self, id: str) -> Equipment | None:
        """Any spelling will do, so that a slip in typing cannot hide an overdue instrument."""
        history = self._history(id)
        return history[-1][1] if history else None

    def history(self, id: str) -> History:
        if not (history := self._history(id)):
            raise InputError(f"{id} is not in the equipment register. `threadgauge equipment list` shows what is.")
        return history

    def on(self, id: str, day: date) -> Equipment | None:
        """The entry that held on a day. An imported measurement may be older than the latest calibration."""
        for _, item in reversed(self._history(id)):
            if not item.calibrated or item.calibrated <= day:
                return item
        return None

    def used(self, id: str, day: date) -> Used:
        if item := self.on(id, day):
            return Used(item.id, item.state(day), item.kind, item.serial, item.certificate, item.due)
        known = self.find(id)
        return Used(known.id if known else id.strip().replace("|", "/"), Calibration.UNREGISTERED)

    def _history(self, id: str) -> History:
        pieces = self._histories.get(key(id), {})
        return pieces.get(choose(id, list(pieces), "pieces of equipment") or "", [])
