"""The log: records that can be added and read, never changed, and chained so that a change would show."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import Self, TypeVar

from msgspec.structs import replace
from sqlalchemy import select

from threadgauge_db import chain, queries, schema, verification
from threadgauge_db.database import Database
from threadgauge_db.errors import LogRefused
from threadgauge_db.location import parse
from threadgauge_db.tables import records
from threadgauge_db.values import Entry, Filter, Head, Record, Verification, timestamp

PAGE = 500
EVERYTHING = Filter()

T = TypeVar("T")


class Log:
    """One log, on SQLite or PostgreSQL. Several threads may share it, and several programs may write at once."""

    def __init__(self, database: Database) -> None:
        self._database = database

    @classmethod
    def open(cls, location: str, *, create: bool = False, on_wait: Callable[[], None] | None = None) -> Self:
        """Open the log in a file or at a PostgreSQL URL.

        Only with `create` is a missing log made, or an older one backed up and upgraded. `on_wait` is called once by
        each write that has to wait for another writer, in the thread that waits.
        """
        return cls(schema.open_database(str(location), create, on_wait))

    @property
    def location(self) -> str:
        """Where the log is, without any password."""
        return self._database.name

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    # Reading

    def select(
        self, filter: Filter = EVERYTHING, *, newest_first: bool = False, limit: int | None = None
    ) -> Iterator[Record]:
        """The matching records in the order of logging, read a page at a time."""
        order = records.c.sequence.desc() if newest_first else records.c.sequence
        left = queries.LARGEST if limit is None else limit
        while left > 0:
            size = min(left, PAGE)
            rows = self._database.rows(queries.RECORDS.where(*queries.conditions(filter)).order_by(order).limit(size))
            yield from map(_record, rows)
            if len(rows) < size:
                return
            left -= size
            filter = replace(filter, before=rows[-1][0]) if newest_first else replace(filter, after=rows[-1][0])

    def get(self, sequence: int) -> Record | None:
        rows = self._database.rows(queries.BY_SEQUENCE, {"sequence": queries.bounded(sequence)})
        return _record(rows[0]) if rows else None

    def latest(self, kind: str, subject: str) -> Record | None:
        """The newest record of one kind about one subject, withdrawn or not."""
        return next(self.select(Filter(kinds=(kind,), subject=subject), newest_first=True, limit=1), None)

    def count(self, filter: Filter = EVERYTHING) -> int:
        return int(self._database.rows(queries.counting(filter))[0][0])

    def distinct(self, column: str, filter: Filter = EVERYTHING) -> list[str]:
        """The values in one text column, sorted and without the empty one. For equipment, the single names."""
        rows = self._database.rows(select(records.c[column]).where(*queries.conditions(filter)).distinct())
        values = {str(row[0]) for row in rows}
        if column == "equipment":
            values = {name for names in values for name in names.split("|")}
        return sorted(values - {""})

    def head(self) -> Head:
        rows = self._database.rows(queries.HEAD)
        count, hash_ = rows[0] if rows else (0, chain.START)
        if not isinstance(count, int) or not isinstance(hash_, str) or not queries.storable([hash_]):
            raise self._database.damaged("its last record has no proper hash")
        return Head(count, hash_)

    # Writing

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Hold the write lock for this thread. What is appended inside is committed together or not at all."""
        nested = self._database.is_writing
        with self._database.writing():
            if not nested:
                schema.require_current(self._database)
            yield

    def append(self, entry: Entry) -> Record:
        """Log one entry, committed on return unless inside `writing`. If its id is there, return that record."""
        with nullcontext() if self._database.is_writing else self.writing():
            if queries.storable([entry.id]) and (stored := self._database.rows(queries.BY_ID, {"id": entry.id})):
                return _record(stored[0])
            return chain.as_record(self._add([entry])[0], None)

    def extend(self, entries: Iterable[Entry], progress: Callable[[int], None] | None = None) -> int:
        """Log all of the entries or none, and return how many had new ids. `progress` gets the number read so far."""
        read = written = 0
        with self.writing():
            for batch in _batches(entries):
                ids = [entry.id for entry in batch]
                seen = self._database.known(ids) if queries.storable(ids) else set()
                fresh = []
                for entry in batch:
                    if entry.id not in seen:
                        seen.add(entry.id)
                        fresh.append(entry)
                written += len(self._add(fresh))
                read += len(batch)
                if progress:
                    progress(read)
        return written

    def _add(self, entries: Sequence[Entry]) -> list[chain.Row]:
        head, now = self.head(), timestamp(datetime.now(UTC))
        previous = head.hash
        rows = []
        withdrawn: dict[int, int] = {}
        for sequence, entry in enumerate(entries, head.records + 1):
            row = chain.seal(entry, sequence, now, previous)
            if entry.withdraws is not None:
                self._check_withdrawal(entry.withdraws, sequence, withdrawn.get(entry.withdraws))
                withdrawn[entry.withdraws] = sequence
            rows.append(row)
            previous = row[-1]
        self._database.insert(rows)
        return rows

    def _check_withdrawal(self, target: int, sequence: int, unsaved_withdrawal: int | None) -> None:
        if not 0 < target < sequence:
            raise LogRefused(f"There is no record {target} to void or supersede. Check the number.")
        stored = self.get(target)
        if by := unsaved_withdrawal or (stored and stored.withdrawn_by):
            raise LogRefused(f"Record {target} was already voided or superseded by record {by}. Look at that one.")

    # Proving

    def verify(self, *, head: str | None = None, progress: verification.Progress | None = None) -> Verification:
        """Check every record, the file and the triggers, and that the chain passes through an older `head`."""
        return verification.verify(self._database, head, progress)

    def verify_records(self, records: Iterable[Record]) -> int | None:
        """The sequence number of the first of these that does not link to both of its neighbours, if any."""
        for batch in _batches(records):
            if (bad := verification.first_unlinked(self._database, batch)) is not None:
                return bad
        return None

    def backup(self, path: str | Path, progress: verification.Progress | None = None) -> Head:
        """Write a verified SQLite copy of the log as it is now, while others go on writing. Returns its head."""
        target = parse(str(path))
        if not isinstance(target, Path):
            raise LogRefused("A backup is a file. Give a file name, or copy the log to that server instead.")
        with schema.new_log_file(target) as database:
            return self.copy_to(Log(database), progress)

    def copy_to(self, other: "Log", progress: verification.Progress | None = None) -> Head:
        """Copy every record into an empty log, all or nothing, checking both chains. Returns their common head."""
        source, copy = verification.Walk(self._database), verification.Walk(other._database)
        with other.writing():
            if other.head().records:
                raise LogRefused(f"The log {other.location} already has records. Copy into a new, empty one.")
            for page in source.pages(progress):
                other._database.insert(page)
            if not source.result.ok:
                raise LogRefused(
                    f"Nothing was copied, because {self.location} does not verify. {source.result.problem}"
                )
            for _ in copy.pages():
                pass
            if copy.result != source.result:
                raise LogRefused(f"The copy in {other.location} read back wrong and was dropped. Use another disk.")
        return Head(source.result.records, source.result.head)


def _record(row: chain.Row) -> Record:
    return chain.as_record(row, row[16])


def _batches(items: Iterable[T]) -> Iterator[list[T]]:
    iterator = iter(items)
    while batch := list(islice(iterator, PAGE)):
        yield batch
