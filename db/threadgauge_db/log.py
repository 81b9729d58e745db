"""The log: records that can be added and read, never changed, and chained so that a change would show."""

import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import Self, TypeVar

from threadgauge_db import chain, derived, queries, schema, search, upgrade, verification
from threadgauge_db.database import Database
from threadgauge_db.errors import LogRefused, LogUnavailable
from threadgauge_db.location import parse
from threadgauge_db.spellings import Spellings
from threadgauge_db.sqlite import SqliteFile
from threadgauge_db.tables import COMMON_KIND, REVISION
from threadgauge_db.values import Entry, Filter, Head, OnUpgrade, Progress, Record, Verification, timestamp

PAGE = 500
EVERYTHING = Filter()

T = TypeVar("T")


class Log:
    """One log, on SQLite or PostgreSQL. Several threads may share it, and several programs may write at once."""

    def __init__(self, database: Database, on_upgrade: OnUpgrade | None = None) -> None:
        self._database = database
        self._on_upgrade = on_upgrade or (lambda *_: None)
        self._spellings = Spellings(database)
        self._current = False  # once it is, it stays so
        self._newest = Head(0, chain.START)  # of the committed records that this program has added or selected
        self._entered: derived.Derived | None = None  # by the last commit, which the next most often repeats
        self._added = threading.local()  # `head` and `entered`, with what this thread has not yet committed

    @classmethod
    def open(
        cls,
        location: str,
        *,
        create: bool = False,
        on_wait: Callable[[], None] | None = None,
        on_upgrade: OnUpgrade | None = None,
        on_create: Callable[[str], None] | None = None,
    ) -> Self:
        """Open the log in a file or at a PostgreSQL URL or connection string.

        Only with `create` is a missing log made. An older one is read as it is, and upgraded by `create` (unless it is
        read-only) or by the first write. `on_wait` is called once by each write that has to wait for another writer,
        in the thread that waits. `on_upgrade` gets a sentence about the step that an upgrade is at, how much of that
        step is done, and its total; the last sentence says that the upgrade is done, and where the backup is.
        `on_create` gets a sentence if a log was made on a server.
        """
        log = cls(schema.open_database(str(location), create, on_wait, on_create), on_upgrade)
        try:
            if log.outdated and create and not log.read_only:
                log.upgrade()
        except BaseException:
            log.close()
            raise
        return log

    @property
    def read_only(self) -> bool:
        """Whether the file or its folder, or the server or this user's role there, allows no writing."""
        return self._database.is_read_only()

    @property
    def outdated(self) -> bool:
        """Whether the log has an older format, which can be read but must be upgraded before a write."""
        if not self._current:
            self._current = schema.revision(self._database) == REVISION
        return not self._current

    def upgrade(self) -> bool:
        """Bring an older log up to date, all or nothing, and back up a file first. False if it was current."""
        return self.outdated and upgrade.upgrade(self._database, self._on_upgrade)

    @property
    def location(self) -> str:
        """Where the log is, without any password."""
        return self._database.name

    def hurry(self) -> None:
        """The program is ending: whatever waits for a silent server or another writer, in any thread, soon raises."""
        self._database.hurried = True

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
        most = sys.maxsize if limit is None else min(limit, sys.maxsize)
        for row in search.rows(self._database, filter, not self.outdated, newest_first, most, PAGE):
            if row[0] > self._newest.records and not self._database.is_writing:
                self._newest = Head(row[0], row[15])
            yield _record(row)

    def get(self, sequence: int) -> Record | None:
        rows = self._database.rows(queries.BY_SEQUENCE, {"sequence": queries.bounded(sequence)})
        return _record(rows[0]) if rows else None

    def find(self, id: str) -> Record | None:
        """The record of the entry with this id, which settles whether an unanswered commit went through."""
        stored = self._database.rows(queries.BY_ID, {"id": id}) if queries.storable([id]) else ()
        return _record(stored[0]) if stored else None

    def latest(self, kind: str, subject: str) -> Record | None:
        """The newest record of one kind about one subject, withdrawn or not."""
        return next(self.select(Filter(kinds=(kind,), subject=subject), newest_first=True, limit=1), None)

    def count(self, filter: Filter = EVERYTHING) -> int:
        return search.count(self._database, filter, not self.outdated)

    def distinct(self, column: str, filter: Filter = EVERYTHING) -> list[str]:
        """The values in one text column, sorted and without the empty one. For equipment, the single names."""
        if column in derived.UNINDEXED and filter == EVERYTHING and not self.outdated:
            return sorted(self._spellings.every(column))
        values = search.distinct(self._database, column, filter, not self.outdated)
        if column == "equipment":
            values = {name for names in values for name in names.split("|")}
        return sorted(values - {""})

    def spellings(self, column: str, name: str) -> list[str]:
        """How the log spells the names that have the `name_key` of this one, in order of first use.

        The column is lot, part, subject, supplier, operator or equipment (its single names).
        """
        return self._spellings.of(column, name, side_table=not self.outdated)

    def namesakes(self, records: Sequence[Record]) -> list[Record]:
        """The other records that name the lot and the part of one in a page of records, in any spelling, in order.

        It takes a query for each lot, however many parts there are.
        """
        named, side_table = [record for record in records if record.part], not self.outdated
        if not named:
            return []
        lots = self._spellings.possible("lot", {record.lot for record in named}, side_table=side_table)
        parts = self._spellings.possible("part", {record.part for record in named}, side_table=side_table)
        by_lot: dict[str, set[str]] = {}
        for record in named:
            by_lot.setdefault(record.lot, set()).update(parts[record.part])
        found: set[int] = set()
        for lot, own in by_lot.items():
            found.update(row[0] for row in self._database.rows(queries.OF_PARTS, {"lots": lots[lot], "parts": [*own]}))
        others = _batches(sorted(found - {record.sequence for record in records}))
        rows = [row for batch in others for row in self._database.rows(queries.BY_SEQUENCES, {"sequences": batch})]
        return sorted(map(_record, rows), key=lambda record: record.sequence)

    def head(self) -> Head:
        return self._database.head()

    # Writing

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Hold the write lock for this thread. What is appended inside is committed together or not at all."""
        nested = self._database.is_writing
        if not nested:
            self.upgrade()
        with self._database.writing():
            if not nested:
                self._added.head, self._added.entered = self._checked_head(), self._entered
            before = self._added.head, self._added.entered
            try:
                yield
            except BaseException:
                self._added.head, self._added.entered = before
                raise
        if not nested:
            self._newest, self._entered = self._added.head, self._added.entered

    def _checked_head(self) -> Head:
        """A server can be restored, or fail over to a copy that lags, under a bench that has counted its records."""
        known, database = self._newest, self._database
        rows = database.rows(queries.BEFORE_WRITING, {"known": known.records})
        schema.require_current(database, [row[0] for row in rows])
        _, count, last_hash, known_hash = rows[0]
        if known.records and known_hash != known.hash and not isinstance(database, SqliteFile):  # it watches its file
            raise LogUnavailable(
                f"The log {self.location} has lost record {known.records} while in use, as after a restore. Start "
                "threadgauge again, and check which of the latest verdicts are missing."
            )
        return database.head_of(count, last_hash)

    def append(self, entry: Entry) -> Record:
        """Log one entry, committed on return unless inside `writing`. If its id is there, return that record."""
        with nullcontext() if self._database.is_writing else self.writing():
            if queries.storable([entry.id]) and self._database.known([entry.id]) and (stored := self.find(entry.id)):
                return stored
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
        head, now = self._added.head, timestamp(datetime.now(UTC))
        previous = head.hash
        rows = []
        withdrawn: dict[int, int] = {}
        for sequence, entry in enumerate(entries, head.records + 1):
            row = chain.seal(entry, sequence, now, previous, packed=entry.kind == COMMON_KIND)
            if len(entry.supplier) + len(entry.operator) + len(entry.equipment) > chain.LONGEST_KEY:
                self._check_names(entry)
            if entry.withdraws is not None:
                self._check_withdrawal(entry.withdraws, sequence, withdrawn.get(entry.withdraws))
                withdrawn[entry.withdraws] = sequence
            rows.append(row)
            previous = row[-1]
        self._store(rows)
        return rows

    def _store(self, rows: Sequence[chain.Row]) -> None:
        self._database.insert(rows)
        self._added.entered = derived.keep_up(self._database, rows, stored=self._added.entered)
        if rows:
            self._added.head = Head(rows[-1][0], rows[-1][-1])

    def _check_names(self, entry: Entry) -> None:
        """A longer name that the log has from an older version stays usable, so that its lots can be finished."""
        names = [("supplier", entry.supplier), ("operator", entry.operator)]
        for column, name in names + [("equipment", name) for name in entry.equipment.split("|")]:
            if len(name) > chain.LONGEST_KEY and name not in self.spellings(column, name):
                raise LogRefused(f"Nothing was logged: {chain.too_long(column, name)}.")

    def _check_withdrawal(self, target: int, sequence: int, unsaved_withdrawal: int | None) -> None:
        if not 0 < target < sequence:
            raise LogRefused(f"There is no record {target} to void or supersede. Check the number.")
        stored = self.get(target)
        if by := unsaved_withdrawal or (stored and stored.withdrawn_by):
            raise LogRefused(f"Record {target} was already voided or superseded by record {by}. Look at that one.")

    # Proving

    def verify(self, *, head: str | None = None, progress: Progress | None = None) -> Verification:
        """Check every record, the file, triggers and side tables, and that the chain passes through `head`."""
        return verification.verify(self._database, head, progress, side_tables=not self.outdated)

    def verify_records(self, records: Iterable[Record]) -> int | None:
        """The sequence number of the first of these that does not link to both of its neighbours, if any."""
        for batch in _batches(records):
            if (bad := verification.first_unlinked(self._database, batch)) is not None:
                return bad
        return None

    def follows(self, record: Record) -> bool:
        """Whether this is the stored record, and links to the one before it, whatever comes after."""
        return verification.first_unlinked(self._database, [record], onward=False) is None

    def backup(self, path: str | Path, progress: Progress | None = None) -> Head:
        """Write a verified SQLite copy of the log as it is now, while others go on writing. Returns its head."""
        target = parse(str(path))
        if not isinstance(target, Path):
            raise LogRefused("A backup is a file. Give a file name, or copy the log to that server instead.")
        with schema.new_log_file(target) as database:
            return self.copy_to(Log(database), progress)

    def copy_to(self, other: "Log", progress: Progress | None = None) -> Head:
        """Copy every record into an empty log, all or nothing, checking both chains. Returns their common head."""
        source, copy = verification.Walk(self._database), verification.Walk(other._database)
        other._require_empty()  # before `writing` would upgrade it for nothing
        with other.writing():
            other._require_empty()
            for page in source.pages(progress):
                other._store(page)
            if not source.result.ok:
                raise LogRefused(
                    f"Nothing was copied, because {self.location} does not verify. {source.result.problem}"
                )
            for _ in copy.pages():
                pass
            if copy.result != source.result:
                raise LogRefused(f"The copy in {other.location} read back wrong and was dropped. Use another disk.")
        return Head(source.result.records, source.result.head)

    def _require_empty(self) -> None:
        if self.head().records:
            raise LogRefused(f"The log {self.location} already has records. Copy into a new, empty one.")


def _record(row: chain.Row) -> Record:
    return chain.as_record(row, row[16])


def _batches(items: Iterable[T]) -> Iterator[list[T]]:
    iterator = iter(items)
    while batch := list(islice(iterator, PAGE)):
        yield batch
