"""Filters as SQL, shaped so that the usual questions are answered from an index however long the log is."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import ColumnElement, Executable, bindparam, false, func, literal_column, select

from threadgauge_db.chain import UNSTORABLE
from threadgauge_db.tables import COMMON_KIND, HAS_LOT, HAS_PART, HAS_SUBJECT, IS_RARE, records
from threadgauge_db.values import Filter

LARGEST = 2**63 - 1
EXACT = ("subject", "lot", "part", "designation", "supplier", "operator", "verdict")

_later = records.alias("later")
_withdrawal = select(_later.c.sequence).where(_later.c.withdraws == records.c.sequence)

ROWS = select(records)
RECORDS = select(records, _withdrawal.scalar_subquery())
BY_ID = RECORDS.where(records.c.id == bindparam("id"))
BY_SEQUENCE = RECORDS.where(records.c.sequence == bindparam("sequence"))
HEAD = select(records.c.sequence, records.c.hash).order_by(records.c.sequence.desc()).limit(1)
LAST = select(func.max(records.c.sequence))


def storable(texts: Iterable[str | None]) -> bool:
    joined = "".join(filter(None, texts))
    return "\0" not in joined if joined.isascii() else not UNSTORABLE.search(joined)


def bounded(number: int) -> int:
    """The nearest number that a database can compare with a sequence number."""
    return max(-LARGEST, min(number, LARGEST))


def conditions(wanted: Filter) -> list[ColumnElement[Any]]:
    column = records.c
    exact = {name: value for name in EXACT if (value := getattr(wanted, name)) is not None}
    if not storable((*exact.values(), *wanted.kinds, wanted.equipment, wanted.since, wanted.until)):
        return [false()]
    found: list[ColumnElement[Any]] = [column[name] == value for name, value in exact.items()]
    if wanted.kinds:
        found.append(column.kind.in_(wanted.kinds))
    if wanted.equipment:  # not LIKE, which ignores letter case in SQLite only
        found.append(func.replace(column.equipment, f"|{wanted.equipment}|", "") != column.equipment)
    elif wanted.equipment is not None:
        found.append(column.equipment == "")
    if wanted.since is not None:
        found.append(column.at >= wanted.since)
    if wanted.until is not None:
        found.append(column.at < wanted.until)
    if wanted.after is not None:
        found.append(column.sequence > bounded(wanted.after))
    if wanted.before is not None:
        found.append(column.sequence < bounded(wanted.before))
    if wanted.standing:
        found.append(~_withdrawal.offset(0).exists())  # the offset keeps PostgreSQL from making a join of it
    if index := _narrowest_index(wanted):
        found.append(literal_column(index))
    return found


def counting(wanted: Filter) -> Executable:
    every = select(func.count()).select_from(records)
    if wanted != Filter(kinds=(COMMON_KIND,), standing=wanted.standing):
        return every.where(*conditions(wanted))
    # All inspections are all records but the few others, which spares a screen's total from reading the whole log.
    total = func.coalesce(LAST.scalar_subquery(), 0) - every.where(literal_column(IS_RARE)).scalar_subquery()
    if wanted.standing:
        kind = select(records.c.kind).where(records.c.sequence == _later.c.withdraws).scalar_subquery()
        withdrawn = select(func.count()).select_from(_later).where(_later.c.withdraws > 0, kind == COMMON_KIND)
        total -= withdrawn.scalar_subquery()
    return select(total)


def _narrowest_index(wanted: Filter) -> str | None:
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
