"""Checking the chain: all of it, or only around some records."""

import re
from collections.abc import Iterator, Sequence

from threadgauge_db import queries
from threadgauge_db.chain import START, Row, as_record, follows
from threadgauge_db.database import Database
from threadgauge_db.derived_check import SideTableCheck
from threadgauge_db.errors import LogRefused
from threadgauge_db.tables import records
from threadgauge_db.values import Progress, Record, Verification

PAGE = 1000

_sequence = records.c.sequence


class Walk:
    """Follows the chain from its start to the record that was last when the walk began."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.result = Verification(True, 0, START)

    def pages(self, progress: Progress | None = None) -> Iterator[Sequence[Row]]:
        """Yield the rows that hold. Afterwards `result` tells how far that was, and why no farther."""
        count, previous, problem = 0, START, ""
        try:
            last = self._database.rows(queries.LAST)[0][0] or 0
            if type(last) is not int or self._has_strays():
                problem = "A record was inserted outside the numbering, which starts at 1."
            while count < last and not problem:
                end = min(count + PAGE, last)
                page = []
                for row in self._rows(count + 1, end):
                    if problem := _fault(row, count + 1, previous):
                        break
                    count, previous = count + 1, row[15]
                    page.append(row)
                if count < end and not problem:
                    problem = _missing(count + 1)
                yield page
                if progress:
                    progress(count, last)
        except LogRefused as error:
            problem = f"Record {count + 1} cannot be read. {error}"
        self.result = Verification(not problem, count, previous, count + 1 if problem else None, problem)

    def _has_strays(self) -> bool:
        return any(
            self._database.rows(queries.ROWS.where(odd).limit(1)) for odd in (_sequence < 1, _sequence.is_(None))
        )

    def _rows(self, first: int, last: int) -> Iterator[Row]:
        try:
            yield from self._database.rows(queries.ROWS.where(_sequence.between(first, last)).order_by(_sequence))
        except LogRefused:  # find the very row that cannot be read
            for sequence in range(first, last + 1):
                yield from self._database.rows(queries.ROWS.where(_sequence == sequence))


def verify(database: Database, head: str | None, progress: Progress | None, side_tables: bool) -> Verification:
    prefix = "" if head is None else head.strip().lower()
    if head is not None and not re.fullmatch("[0-9a-f]{12,64}", prefix):
        raise LogRefused(f"{head!r} is not a head. Copy at least its first 12 characters (0-9, a-f) from a report.")
    seen = START.startswith(prefix)
    walk, check = Walk(database), SideTableCheck(database)
    for page in walk.pages(progress):
        seen = seen or any(row[15].startswith(prefix) for row in page)
        if side_tables:
            check.add(page)
    if not walk.result.ok:
        return walk.result
    if seen:
        problem = _structure_fault(database)
        if side_tables and not problem:
            problem = check.problem()
    else:
        problem = (
            f"No record has the hash {prefix}. Since that head was taken the log has been cut short or rewritten, "
            "unless the head is mistyped or belongs to another log."
        )
    return Verification(not problem, walk.result.records, walk.result.head, None, problem)


def first_unlinked(database: Database, batch: Sequence[Record], onward: bool = True) -> int | None:
    """The first of these records that is not the stored one, or does not link back and, if asked, onward."""
    last = database.rows(queries.LAST)[0][0]
    near = {queries.bounded(record.sequence + step) for record in batch for step in (-1, 0, 1)}
    stored = {row[0]: row for row in database.rows(queries.ROWS.where(_sequence.in_(near)))}
    hashes = {sequence: row[15] for sequence, row in stored.items()} | {0: START}
    for record in batch:
        previous, row = hashes.get(record.sequence - 1), stored.get(record.sequence)
        if previous is None or row is None or not follows(previous, row):
            return record.sequence
        if as_record(row, record.withdrawn_by) != record:
            return record.sequence
        following = stored.get(record.sequence + 1)
        if onward and not (follows(record.hash, following) if following else record.sequence == last):
            return record.sequence
    return None


def _fault(row: Row, expected: int, previous: str) -> str:
    if row[0] > expected:
        return _missing(expected)
    if not follows(previous, row) or row[0] != expected:
        return (
            f"Record {expected} does not follow from the one before it: it was edited, inserted or moved, "
            "or the one before was replaced. Compare the log with a backup."
        )
    return ""


def _missing(sequence: int) -> str:
    return f"Record {sequence} is missing: it was removed or renumbered. Compare the log with a backup."


def _structure_fault(database: Database) -> str:
    try:
        if found := database.damage():
            raise database.damaged(found)
        if database.is_protected():
            return ""
    except LogRefused as error:
        return str(error)
    return (
        "The chain holds, but the triggers that refuse changes were removed or altered. "
        "Check it against the head on an old report; a new backup has the triggers again."
    )
