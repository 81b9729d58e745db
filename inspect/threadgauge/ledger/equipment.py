"""The register of instruments, wire sets, masters and hard gauges, with each one's state on a day and its failures."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.names import choose, key
from threadgauge.ledger.records import Calibration, RecordKind, Used, payload_of
from threadgauge.local import clock
from threadgauge.metrology.setup import Setup
from threadgauge.options.equipment import EquipmentKind, Status
from threadgauge_db import Filter, LogRefused, Record, timestamp

if TYPE_CHECKING:
    from threadgauge_db.log import Log

BARRED = (Calibration.OVERDUE, Calibration.FAILED, Calibration.RETIRED)
"""The states that stop an inspection, unless someone overrides them with a reason."""
_CLOCKS_DIFFER = timedelta(minutes=10)  # by so much, between benches, without anyone's having set one back
_BETWEEN_PARTS = 32  # records: so many are read whole, which takes one query in place of two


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
    failed_on: date | None = None  # the day of that calibration, if it was stated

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
        """Of an entry that `Piece` gave, which alone knows whether a failure was cleared."""
        if self.status is not Status.IN_SERVICE:
            return Calibration(self.status.value)
        if not self.due:
            return Calibration.UNDATED
        return Calibration.OVERDUE if day > self.due else Calibration.VALID


class Span(Struct, frozen=True):
    """The use of a piece from one good calibration to the next."""

    calibrated: date | None
    after: int  # the record of that calibration
    repaired: bool = False  # it cleared a failure, and was logged on its day: what came before it is the failure's
    ended: Record | None = None  # the record of the next
    ended_on: date | None = None

    @property
    def since(self) -> str | None:
        return _start_of(self.calibrated) if self.calibrated else None

    @property
    def until(self) -> str | None:
        return self.ended.at if self.ended else None

    def covers(self, record: Record, imported: bool) -> bool:
        """Only an imported row may be older than its place in the log says. Any other has a clock that was wrong."""
        if self.is_over(record, imported) or (self.repaired and record.sequence < self.after):
            return False
        return record.at >= (self.since or "") or (not imported and record.sequence > self.after)

    def is_over(self, record: Record, imported: bool) -> bool:
        """Whether an inspection was made after the next calibration."""
        if not (self.ended and self.ended_on) or record.sequence < self.ended.sequence:
            return False
        return not imported or record.at >= min(self.ended.at, _start_of(self.ended_on + timedelta(days=1)))


class Failure(Struct, frozen=True):
    """A failed calibration. It puts in doubt all of its span, and stays on record after a repair."""

    record: Record
    day: date
    error: Decimal | None
    span: Span
    earlier: tuple[Decimal, ...] = ()  # errors that were recorded for it before: slips, or found before a repair


class Extension(Struct, frozen=True):
    """A due date that was put off, or removed, without a calibration."""

    record: Record
    certified: date  # the due date that the calibration gave
    due: date | None


class Piece:
    """The fold over the records of one piece of equipment. Give it them in their order."""

    def __init__(self, id: str) -> None:
        self.id = id
        self.history: list[tuple[Record, Equipment]] = []  # with the status that held, whatever an entry claimed
        self.failures: list[Failure] = []
        self.extensions: list[Extension] = []
        self.span = Span(None, 0)  # since the last good calibration
        self._certified: date | None = None

    @property
    def latest(self) -> Equipment:
        return self.history[-1][1]

    @property
    def open_failure(self) -> Failure | None:
        """The failure that no calibration has cleared."""
        return self.failures[-1] if self.failures and not self.failures[-1].span.ended else None

    def add(self, record: Record, item: Equipment) -> None:
        failure, today = self.open_failure, day_of(record.at)
        if not self.history or self.is_calibration(item, today):
            repaired = failure is not None and item.calibrated == today
            if failure:
                span = replace(failure.span, ended=record, ended_on=item.calibrated)
                self.failures[-1], failure = replace(failure, span=span), None
            self.span, self._certified = Span(item.calibrated, record.sequence, repaired), item.due
        else:
            self._amend(record, item)
        if failure and item.status is Status.IN_SERVICE:
            item = replace(item, status=Status.FAILED)
        if failure:
            earlier = tuple(each for each in (*failure.earlier, failure.error) if each and each != item.error)
            self.failures[-1] = Failure(failure.record, item.failed_on or failure.day, item.error, self.span, earlier)
        elif item.status is Status.FAILED:
            self.failures.append(Failure(record, item.failed_on or today, item.error, self.span))
        self.history.append((record, item))

    def is_calibration(self, item: Equipment, today: date) -> bool:
        """Whether a new entry tells of a good calibration: a later one than the last, or a second on this very day."""
        last = self.span.calibrated
        if not item.calibrated or item.status is Status.FAILED:
            return False
        if self.open_failure and item.status is Status.RETIRED:
            return False
        if last is None or item.calibrated > last:
            return True
        if self.open_failure:
            return item.calibrated == today and item.error is None
        return item.calibrated == today and item.certificate != self.latest.certificate

    def _amend(self, record: Record, item: Equipment) -> None:
        """An entry that is no calibration can widen the span, and never shortens it."""
        if self.span.calibrated and (item.calibrated or date.min) < self.span.calibrated:
            self.span = Span(item.calibrated, self.span.after)
        self._certified = self._certified or item.due
        if self._certified and item.due != self.latest.due and (item.due or date.max) > self._certified:
            self.extensions.append(Extension(record, self._certified, item.due))

    def on(self, day: date) -> Equipment | None:
        """The entry that held on a past day, unless that was before the first calibration."""
        return next((item for _, item in reversed(self.history) if (item.calibrated or day) <= day), None)

    def failure_over(self, record: Record, imported: bool) -> Failure | None:
        """The failure that puts an inspection with this piece in doubt."""
        return next((failure for failure in self.failures if failure.span.covers(record, imported)), None)

    def extension_behind(self, used: Used) -> Extension | None:
        """The extension that gave an inspection the due date which it has."""
        alike = [each for each in self.extensions if each.due == used.due and used.kind]
        return alike[-1] if alike else None


class Register:
    """Every piece. `refresh` reads only what was added since the last time."""

    def __init__(self, log: "Log | None") -> None:
        self._log = log
        self._last: Record | None = None  # of any kind, at the last refresh
        self._pieces: dict[str, dict[str, Piece]] = {}  # by the key of the ID, and then by the ID
        self.ahead: Record | None = None  # the log's last record, if this computer's clock is behind it
        self.has_failures = False  # open or cleared
        self.refresh()

    @property
    def through(self) -> int:
        """The log's last record at the last refresh."""
        return self._last.sequence if self._last else 0

    def refresh(self) -> None:
        if not self._log:
            return
        limit = _BETWEEN_PARTS if self._last else 1
        seen = self.through
        added = list(self._log.select(Filter(after=seen), newest_first=True, limit=limit))[::-1]
        last = added[-1] if added else self._last
        if len(added) == limit:  # there may be more
            added = list(self._log.select(Filter((RecordKind.EQUIPMENT,), after=seen, before=added[-1].sequence + 1)))
        for record, item in [
            (each, payload_of(each, Equipment)) for each in added if each.kind == RecordKind.EQUIPMENT
        ]:
            self.add(record, item)
        self._last = last
        is_ahead = last and last.logged_at > timestamp(clock.now() + _CLOCKS_DIFFER) and not clock.is_set_back()
        self.ahead = last if is_ahead else None

    def add(self, record: Record, item: Equipment) -> None:
        pieces = self._pieces.setdefault(key(record.subject), {})
        pieces.setdefault(record.subject, Piece(record.subject)).add(record, item)
        self.has_failures |= item.status is Status.FAILED

    def __iter__(self) -> Iterator[Piece]:
        return (piece for _, pieces in sorted(self._pieces.items()) for piece in pieces.values())

    @property
    def today(self) -> date:
        """Setting the clock back makes nothing valid again."""
        return day_of(self.ahead.logged_at) if self.ahead else clock.today()

    def all(self) -> list[Equipment]:
        return [piece.latest for piece in self]

    def piece(self, id: str) -> Piece | None:
        """Any spelling will do, so that a slip in typing cannot hide an overdue instrument."""
        pieces = self._pieces.get(key(id), {})
        return pieces.get(choose(id, list(pieces), "pieces of equipment") or "")

    def meant_by(self, id: str) -> list[Piece]:
        """For a record, which cannot be asked: all that its spelling fits, where an old log holds several."""
        pieces = self._pieces.get(key(id), {})
        return [pieces[id]] if id in pieces else list(pieces.values())

    def registered(self, id: str) -> Piece:
        if not (piece := self.piece(id)):
            raise InputError(f"{id} is not in the equipment register. `threadgauge equipment list` shows what is.")
        return piece

    def find(self, id: str) -> Equipment | None:
        piece = self.piece(id)
        return piece.latest if piece else None

    def on(self, id: str, day: date) -> Equipment | None:
        """The entry for a measurement of that day. Today's has the latest, whatever the clock says."""
        if not (piece := self.piece(id)):
            return None
        return piece.latest if day >= clock.today() else piece.on(day)

    def used(self, id: str, day: date) -> Used:
        if item := self.on(id, day):
            if self.ahead and day >= clock.today():
                day = max(day, self.today)
            return Used(item.id, item.state(day), item.kind, item.serial, item.certificate, item.due)
        known = self.find(id)
        return Used(known.id if known else id.strip().replace("|", "/"), Calibration.UNREGISTERED)


def day_of(stored: str) -> date:
    """The day of a stored time, on this computer's clock."""
    try:
        return datetime.fromisoformat(stored).astimezone().date()
    except (ValueError, OverflowError, OSError):
        raise LogRefused(f"The log holds {stored!r} as a time. Check it with `threadgauge log verify`.") from None


def _start_of(day: date) -> str:
    return timestamp(datetime.combine(day, time()))
