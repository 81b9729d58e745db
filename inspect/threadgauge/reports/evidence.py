"""The log as it stood at one head, with every record verified on its way into a report."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from msgspec.structs import replace

from threadgauge.ledger import audit, names
from threadgauge.ledger.audit import Progress, Verified, Withdrawal
from threadgauge.ledger.lots import Lot
from threadgauge.ledger.records import Inspection, RecordKind, Void, VoidInPart, payload_of
from threadgauge.ledger.selection import widened
from threadgauge.ledger.standing import Parts
from threadgauge.local import clock
from threadgauge.reports.document import listed
from threadgauge.reports.seen import Seen, seen_as
from threadgauge.text import counted
from threadgauge_db import Filter, LogRefused, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log

T = TypeVar("T")

_Ahead = Callable[[list[Record]], None]
_Voids = dict[int, tuple[tuple[Record, VoidInPart], ...]]
_OF_PARTS: dict[str, type[object]] = {
    RecordKind.INSPECTION: Inspection,
    RecordKind.VOID: Void,
    RecordKind.VOID_IN_PART: VoidInPart,
}


class Evidence:
    """A record that does not verify, or cannot be read, is noted and withheld: no report prints a forged value."""

    def __init__(self, log: "Log") -> None:
        self.log, self.head = log, log.head()
        self._withheld: set[int] = set()
        self._beside_break: set[int] = set()
        self._stopped = ""
        self._voids: dict[tuple[str | None, str | None], _Voids] = {}
        self.last: Verified | None = None
        with self._noting():
            self.last = audit.last_verification(log)

    @contextmanager
    def _noting(self) -> Iterator[None]:
        """What cannot be read ends that reading, and not the report."""
        try:
            yield
        except LogRefused as error:
            self._stopped = str(error)

    def read(
        self, where: Filter, kind: RecordKind, payload: type[T], ahead: _Ahead | None = None
    ) -> Iterator[tuple[Record, T]]:
        """The records of one kind, under every spelling of the filter's names. `ahead` gets each page first."""
        end = self.head.records + 1
        where = replace(where, kinds=(kind,), before=min(where.before or end, end), standing=False)
        with self._noting():
            yield from self._verified(self.log.select(widened(self.log, where)), payload, ahead)

    def _verified(
        self, records: Iterable[Record], payload: type[T], ahead: _Ahead | None = None
    ) -> Iterator[tuple[Record, T]]:
        records = iter(records)
        while batch := list(islice(records, 500)):
            if not self._linked(batch):
                batch = list(filter(self._intact, batch))
            if ahead:
                with self._noting():
                    ahead(batch)
            for record in batch:
                try:
                    content = payload_of(record, payload)
                except LogRefused:
                    self._withheld.add(record.sequence)
                else:
                    yield record, content

    def history(self, kind: RecordKind, name: str, payload: type[T]) -> list[tuple[Record, T]]:
        """The records of one lot or piece of equipment. Two that were stored apart stay apart."""
        found: dict[str, list[tuple[Record, T]]] = {}
        with self._noting():
            for spelling in names.spellings(self.log, "subject", name) if name else ():
                if records := list(self.read(Filter(subject=spelling), kind, payload)):
                    found[spelling] = records
        things = "lots" if kind is RecordKind.LOT else "pieces of equipment"
        return found.get(names.choose(name, list(found), things) or "", [])

    def lot(self, name: str) -> Lot | None:
        history = self.history(RecordKind.LOT, name, Lot)
        return history[-1][1] if history else None

    def namesakes(self, page: list[Record]) -> list[Record]:
        """The further records that the standings of these inspections' parts follow from."""
        found: list[Record] = []
        with self._noting():
            others = [record for record in self.log.namesakes(page) if record.sequence <= self.head.records]
            for kind, payload in _OF_PARTS.items():
                found += [record for record, _ in self._verified((r for r in others if r.kind == kind), payload)]
        return found

    def inspections(
        self, where: Filter, progress: Progress | None = None, ahead: _Ahead | None = None
    ) -> Iterator[Seen]:
        """Withdrawn ones too. A result stands unless the record that withdraws it verifies."""
        voids = self._voids_in_part(where)
        for number, (record, inspection) in enumerate(self.read(where, RecordKind.INSPECTION, Inspection, ahead)):
            if progress and number % 1000 == 0:
                progress(record.sequence, self.head.records)
            withdrawal = self._withdrawal(record) if record.withdrawn_by else None
            if record.withdrawn_by and not withdrawal:
                record = replace(record, withdrawn_by=None)
            yield seen_as(record, inspection, voids.get(record.sequence, ()), withdrawal)

    def folding(self, parts: Parts, where: Filter, progress: Progress | None = None) -> Iterator[Seen]:
        """The inspections of a lot or a part. By the last, `parts` has had them and their voids in their order."""
        voids = [record for record, _ in self.read(where, RecordKind.VOID, Void)]
        voids += [record for own in self._voids_in_part(where).values() for record, _ in own]
        waiting = deque(sorted(voids, key=lambda record: record.sequence))
        for seen in self.inspections(where, progress):
            while waiting and waiting[0].sequence < seen.record.sequence:
                parts.add(waiting.popleft())
            parts.add(seen.record, seen.inspection)
            yield seen
        for record in waiting:
            parts.add(record)

    def _voids_in_part(self, where: Filter) -> _Voids:
        if (scope := (where.lot, where.part)) not in self._voids:
            found = self._voids[scope] = {}
            for record, void in self.read(Filter(lot=where.lot, part=where.part), RecordKind.VOID_IN_PART, VoidInPart):
                found[void.record] = (*found.get(void.record, ()), (record, void))
        return self._voids[scope]

    def _withdrawal(self, record: Record) -> Withdrawal | None:
        by = record.withdrawn_by or 0
        if by > self.head.records:
            return None
        with suppress(LogRefused, TypeError):  # an altered payload need not even be bytes
            found = audit.withdrawal(self.log, record)
            if found and self._intact(found.record):
                return found
        self._withheld.add(by)
        return None

    def _linked(self, records: list[Record]) -> bool:
        try:
            return self.log.verify_records(records) is None
        except LogRefused:
            return False

    def _intact(self, record: Record) -> bool:
        """A record that follows from the one before it is still shown when the break lies after it."""
        if self._linked([record]):
            return True
        with suppress(LogRefused):
            if self.log.follows(record):
                self._beside_break.add(record.sequence)
                return True
        self._withheld.add(record.sequence)
        return False

    @property
    def faults(self) -> list[str]:
        """What is wrong with the records that were asked for."""
        faults = [f"Some records could not be read. {self._stopped}"] if self._stopped else []
        if self._withheld:
            faults.append(
                "Altered, out of place or unreadable, and so left out of this report: "
                f"record {listed(sorted(self._withheld))}."
            )
        if unexplained := sorted(number for number in self._beside_break if number + 1 not in self._withheld):
            faults.append(f"The chain is broken after record {listed(unexplained)}: the next was altered or removed.")
        return faults

    @property
    def problems(self) -> list[str]:
        """Why the report is not sound. Empty if it is."""
        return self.faults + ([f"The whole log: {self.whole_log}"] if self.last and not self.last.ok else [])

    @property
    def whole_log(self) -> str:
        last = self.last
        if last is None:
            return "Never verified on this computer."
        outcome = f"intact, {counted(last.records, 'record')}." if last.ok else f"BROKEN. {last.problem}"
        return f"Last verified on {clock.local(last.at)}: {outcome}"
