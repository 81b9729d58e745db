"""The log as it stood at one head, with every record verified on its way into a report."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from msgspec.structs import replace

from threadgauge.ledger import audit
from threadgauge.ledger.audit import Progress, Verified, Withdrawal
from threadgauge.ledger.records import Inspection, Logged, RecordKind, payload_of
from threadgauge.local import clock
from threadgauge.reports.document import listed
from threadgauge.text import counted
from threadgauge_db import Filter, LogRefused, Record, chain

if TYPE_CHECKING:
    from threadgauge_db.log import Log

T = TypeVar("T")


class Seen(Logged, frozen=True):
    """An inspection that verified, and how it was withdrawn if it was."""

    withdrawal: Withdrawal | None = None


class Evidence:
    """A record that does not verify, or cannot be read, is noted and withheld: no report prints a forged value."""

    def __init__(self, log: "Log") -> None:
        self.log, self.head = log, log.head()
        self._withheld: set[int] = set()
        self._beside_break: set[int] = set()
        self._stopped = ""
        self.last: Verified | None = None
        try:
            self.last = audit.last_verification(log)
        except LogRefused as error:
            self._stopped = str(error)

    def read(self, where: Filter, kind: RecordKind, payload: type[T]) -> Iterator[tuple[Record, T]]:
        end = self.head.records + 1
        records = self.log.select(replace(where, kinds=(kind,), before=min(where.before or end, end), standing=False))
        try:
            while batch := list(islice(records, 500)):
                linked = self._linked(batch)
                for record in batch:
                    if linked or self._intact(record):
                        try:
                            content = payload_of(record, payload)
                        except LogRefused:
                            self._withheld.add(record.sequence)
                        else:
                            yield record, content
        except LogRefused as error:
            self._stopped = str(error)

    def inspections(self, where: Filter, progress: Progress | None = None) -> Iterator[Seen]:
        """Withdrawn ones too. An inspection stands unless the record that withdraws it verifies."""
        for number, (record, inspection) in enumerate(self.read(where, RecordKind.INSPECTION, Inspection)):
            if progress and number % 1000 == 0:
                progress(record.sequence, self.head.records)
            withdrawal = self._withdrawal(record) if record.withdrawn_by else None
            if record.withdrawn_by and not withdrawal:
                record = replace(record, withdrawn_by=None)
            yield Seen(record, inspection, (), withdrawal)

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
            previous = getattr(self.log.get(record.sequence - 1), "hash", chain.START)
            if chain.follows(previous, chain.as_row(record)):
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
