"""Answering a filter: one query for each spelling that an index holds apart, and for each stretch worth reading."""

import heapq
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from operator import itemgetter
from typing import Any

from msgspec.structs import replace
from sqlalchemy import ColumnElement, Select, bindparam, func, select

from threadgauge_db import queries
from threadgauge_db.chain import Row
from threadgauge_db.database import Database
from threadgauge_db.derived import BLOCK, CLIP, DAY
from threadgauge_db.tables import COMMON_KIND, blocks, records
from threadgauge_db.values import Filter

GAP = 4  # blocks that are quicker to read through than to skip with one more query

Stretch = tuple[int, int]  # the records after one sequence number and before another


def rows(
    database: Database, wanted: Filter, side_table: bool, newest_first: bool, limit: int, page: int
) -> Iterator[Row]:
    """The matching rows in the order of logging, each followed by the number of the record that withdrew it."""
    size = min(limit, page)

    def read(branch: Filter) -> Iterator[Row]:
        statement = _page_of(_hashable(branch), newest_first, size)
        stretches = _stretches(database, branch, side_table)
        for after, before in reversed(stretches) if newest_first else stretches:
            while True:
                found = database.rows(*_within(statement, after, before))
                yield from found
                if len(found) < size:
                    break
                if newest_first:
                    before = found[-1][0]
                else:
                    after = found[-1][0]

    merged = heapq.merge(*map(read, queries.branches(wanted)), key=itemgetter(0), reverse=newest_first)
    return islice(merged, max(limit, 0))


def _hashable(wanted: Filter) -> Filter:
    """Without its stretch. A caller may have given lists."""
    return replace(
        wanted, after=None, before=None, kinds=tuple(wanted.kinds), aliases=tuple(map(tuple, wanted.aliases))
    )


@lru_cache(maxsize=256)
def _page_of(wanted: Filter, newest_first: bool, size: int) -> Select[Any]:
    """Making a statement takes longer than running it, and a bench asks the same few for every part."""
    order = records.c.sequence.desc() if newest_first else records.c.sequence
    return queries.RECORDS.where(*queries.conditions(wanted)).order_by(order).limit(size)


def count(database: Database, wanted: Filter, side_table: bool) -> int:
    if wanted == Filter(kinds=(COMMON_KIND,), standing=wanted.standing, aliases=wanted.aliases):
        return int(database.rows(queries.counting_inspections(wanted.standing))[0][0])
    return sum(row[0] for row in _each(database, select(func.count()).select_from(records), wanted, side_table))


def distinct(database: Database, column: str, wanted: Filter, side_table: bool) -> set[str]:
    return {str(row[0]) for row in _each(database, select(records.c[column]).distinct(), wanted, side_table)}


def _each(database: Database, chosen: Select[Any], wanted: Filter, side_table: bool) -> Iterator[Row]:
    """The answers to one statement from each branch and stretch. No record is in two of them."""
    for branch in queries.branches(wanted):
        statement = chosen.where(*queries.conditions(branch))
        for after, before in _stretches(database, branch, side_table):
            yield from database.rows(*_within(statement, after, before))


def _within(statement: Select[Any], after: int, before: int) -> tuple[Select[Any], dict[str, int]]:
    """An open end is left unsaid: PostgreSQL takes any range with two ends to be short, and picks a worse index."""
    return _bounded(statement, after > -queries.LARGEST, before < queries.LARGEST), {"after": after, "before": before}


@lru_cache(maxsize=256)
def _bounded(statement: Select[Any], below: bool, above: bool) -> Select[Any]:
    if below:
        statement = statement.where(records.c.sequence > bindparam("after"))
    if above:
        statement = statement.where(records.c.sequence < bindparam("before"))
    return statement


def _stretches(database: Database, wanted: Filter, side_table: bool) -> Sequence[Stretch]:
    """Where in the log the matching records can be, in order."""
    after = -queries.LARGEST if wanted.after is None else queries.bounded(wanted.after)
    before = queries.LARGEST if wanted.before is None else queries.bounded(wanted.before)
    by_name = wanted.part or wanted.lot or wanted.subject  # whose index is narrower than any block
    if not side_table or by_name or not (clues := _clues(wanted)):
        return [(after, before)]
    first, last = after // BLOCK, before // BLOCK
    candidates: set[int] = set()
    for number, clue in enumerate(clues):
        near = select(blocks.c.block).where(blocks.c.block.between(first, last))
        found = {row[0] for condition in clue for row in database.rows(near.where(condition))}
        candidates = candidates & found if number else found
        if not candidates:
            return []
        first, last = min(candidates), max(candidates)
    runs: list[list[int]] = []
    for block in sorted(candidates):
        if runs and block - runs[-1][1] <= GAP:
            runs[-1][1] = block
        else:
            runs.append([block, block])
    return [(max(after, start * BLOCK - 1), min(before, (end + 1) * BLOCK)) for start, end in runs]


def _clues(wanted: Filter) -> list[list[ColumnElement[bool]]]:
    """Conditions on the table of blocks. A matching record's block meets one in each list.

    Each is asked apart, since PostgreSQL would answer an IN by reading the rows of every other name too.
    """
    clues: list[list[ColumnElement[bool]]] = []
    if (wanted.since or wanted.until) and queries.storable((wanted.since, wanted.until)):
        days = (blocks.c.field == "at") & (blocks.c.value >= (wanted.since or "")[:DAY])
        if wanted.until:
            days &= blocks.c.value <= wanted.until[:DAY]
        clues.append([days])
    for field in ("supplier", "equipment"):
        names = queries.alternatives(wanted, field)
        several_in_one = field == "equipment" and any("|" in name for name in names)
        if names and all(names) and not several_in_one:
            clues.append([(blocks.c.field == field) & (blocks.c.value == name[:CLIP]) for name in names])
    return clues
