"""Filters as SQL, shaped so that the usual questions are answered from an index however long the log is."""

from collections.abc import Iterable
from itertools import product
from typing import Any

from msgspec.structs import replace
from sqlalchemy import ColumnElement, Executable, bindparam, false, func, literal_column, or_, select

from threadgauge_db.chain import UNSTORABLE
from threadgauge_db.tables import COMMON_KIND, HAS_LOT, HAS_PART, HAS_SUBJECT, IS_RARE, records, version
from threadgauge_db.values import Filter

LARGEST = 2**63 - 1
EXACT = ("subject", "lot", "part", "designation", "supplier", "operator", "verdict")

_later = records.alias("later")
_withdrawal = select(_later.c.sequence).where(_later.c.withdraws == records.c.sequence)

ROWS = select(records)
RECORDS = select(records, _withdrawal.scalar_subquery())
BY_ID = RECORDS.where(records.c.id == bindparam("id"))
BY_SEQUENCE = RECORDS.where(records.c.sequence == bindparam("sequence"))
BY_SEQUENCES = RECORDS.where(records.c.sequence.in_(bindparam("sequences", expanding=True)))
OF_PARTS = select(records.c.sequence).where(
    records.c.part.in_(bindparam("parts", expanding=True)),
    records.c.lot.in_(bindparam("lots", expanding=True)),
    literal_column(HAS_PART),
)
HEAD = select(records.c.sequence, records.c.hash).order_by(records.c.sequence.desc()).limit(1)
LAST = select(func.max(records.c.sequence))
# All that a writer checks once it has the lock, in one exchange, since every other bench waits meanwhile.
BEFORE_WRITING = select(
    version.c.version_num,
    *(HEAD.with_only_columns(column).scalar_subquery() for column in HEAD.selected_columns),
    select(records.c.hash).where(records.c.sequence == bindparam("known")).scalar_subquery(),
)


def storable(texts: Iterable[str | None]) -> bool:
    joined = "".join(filter(None, texts))
    return "\0" not in joined if joined.isascii() else not UNSTORABLE.search(joined)


def bounded(number: int) -> int:
    """The nearest number that a database can compare with a sequence number."""
    return max(-LARGEST, min(number, LARGEST))


def alternatives(wanted: Filter, column: str) -> list[str]:
    """The filter's value for a column and its aliases, without those that no record can hold."""
    value = getattr(wanted, column)
    if value is None:
        return []
    groups = [group[1:] for group in wanted.aliases if group[0] == column and value in group[1:]]
    return [spelling for spelling in sorted({value}.union(*groups)) if storable([spelling])]


def branches(wanted: Filter) -> list[Filter]:
    """Filters that share out the matches, each with one lot, part and subject, so that an index has them in order."""
    if not wanted.aliases:
        return [wanted]
    split = [name for name in ("lot", "part", "subject") if getattr(wanted, name) is not None]
    others = tuple(group for group in wanted.aliases if group[0] not in split)
    return [
        replace(wanted, aliases=others, **dict(zip(split, values, strict=True)))
        for values in product(*(alternatives(wanted, name) for name in split))
    ]


def conditions(wanted: Filter) -> list[ColumnElement[Any]]:
    """All of the filter but `after` and `before`."""
    column = records.c
    given = {name: alternatives(wanted, name) for name in (*EXACT, "equipment") if getattr(wanted, name) is not None}
    if not all(given.values()) or not storable((*wanted.kinds, wanted.since, wanted.until)):
        return [false()]
    found: list[ColumnElement[Any]] = [
        or_(*(_matches(name, value) for value in values)) for name, values in given.items()
    ]
    if wanted.kinds:
        found.append(column.kind.in_(wanted.kinds))
    if wanted.since is not None:
        found.append(column.at >= wanted.since)
    if wanted.until is not None:
        found.append(column.at < wanted.until)
    if wanted.standing:
        found.append(~_withdrawal.offset(0).exists())  # the offset keeps PostgreSQL from making a join of it
    if index := narrowest_index(wanted):
        found.append(literal_column(index))
    return found


def _matches(name: str, value: str) -> ColumnElement[bool]:
    column = records.c[name]
    if name == "equipment" and value:  # not LIKE, which ignores letter case in SQLite only
        return func.replace(column, f"|{value}|", "") != column
    return column == value


def counting_inspections(standing: bool) -> Executable:
    """All inspections are all records but the few others, which spares a screen's total from reading the whole log."""
    every = select(func.count()).select_from(records)
    total = func.coalesce(LAST.scalar_subquery(), 0) - every.where(literal_column(IS_RARE)).scalar_subquery()
    if standing:
        kind = select(records.c.kind).where(records.c.sequence == _later.c.withdraws).scalar_subquery()
        withdrawn = select(func.count()).select_from(_later).where(_later.c.withdraws > 0, kind == COMMON_KIND)
        total -= withdrawn.scalar_subquery()
    return select(total)


def narrowest_index(wanted: Filter) -> str | None:
    """The condition of the index to use. Naming only one leaves SQLite no worse choice, with or without statistics."""
    rare = bool(wanted.kinds) and COMMON_KIND not in wanted.kinds
    if wanted.part:
        return HAS_PART
    if rare and wanted.subject is not None:
        return IS_RARE
    if wanted.lot:
        return HAS_LOT
    if wanted.subject:
        return HAS_SUBJECT
    return IS_RARE if rare else None
