"""Finding the spellings of a name: in the side table, or by reading a log that has none."""

import threading
from collections.abc import Iterable

from sqlalchemy import bindparam, func, literal_column, select

from threadgauge_db import derived, queries
from threadgauge_db.database import Database
from threadgauge_db.names import name_key
from threadgauge_db.tables import HAS_LOT, HAS_PART, HAS_SUBJECT, records, spellings

_HELD = select(spellings.c.spelling, spellings.c.first_use).where(
    spellings.c.field == bindparam("field"), spellings.c.first_use <= queries.LAST.scalar_subquery()
)
_BY_KEY = _HELD.where(spellings.c.name_key == bindparam("key"))
_BY_KEYS = _HELD.where(spellings.c.name_key.in_(bindparam("keys", expanding=True)))
_INDEXES = {"lot": HAS_LOT, "part": HAS_PART, "subject": HAS_SUBJECT}
_NEXT_NAMES = {
    field: select(records.c[field], func.min(records.c.sequence))
    .where(records.c[field] > bindparam("after"), literal_column(index))
    .group_by(records.c[field])
    .order_by(records.c[field])
    .limit(derived.PAGE)
    for field, index in _INDEXES.items()
}
_FIRST_USE = {
    field: select(records.c.sequence)
    .where(records.c[field] == bindparam("key"), literal_column(index))
    .order_by(records.c.sequence)
    .limit(1)
    for field, index in _INDEXES.items()
}


class Spellings:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._lock = threading.Lock()
        self._read_up_to = dict.fromkeys(derived.NAMED, 0)
        self._read: dict[tuple[str, str], dict[str, int]] = {}  # by field and key: the first use of each spelling

    def of(self, field: str, name: str, *, side_table: bool) -> list[str]:
        """The spellings with the key of `name`, in order of first use."""
        if field not in derived.NAMED:
            raise ValueError(f"{field!r} is not a column of names. Use one of {', '.join(derived.NAMED)}.")
        key = name_key(name)
        if not queries.storable([key]):
            return []
        first_use = self._stored(field, key) if side_table else self._scanned(field, key)
        if key and field in derived.INDEXED and (rows := self._database.rows(_FIRST_USE[field], {"key": key})):
            first_use[key] = rows[0][0]
        return sorted(first_use, key=lambda spelling: (first_use[spelling], spelling))

    def possible(self, field: str, names: Iterable[str], *, side_table: bool) -> dict[str, list[str]]:
        """For each of many lots or parts, with one query: every spelling that a record may have for it."""
        keys = {name: name_key(name) for name in names}
        found = {key: [key] for key in keys.values()}
        if side_table:
            wanted = {"field": field, "keys": [key[: derived.CLIP] for key in found]}
            for spelling, _ in self._database.rows(_BY_KEYS, wanted):
                found.get(name_key(spelling), []).append(spelling)
        else:
            with self._lock:
                self._scan(field)
                for key, known in found.items():
                    known += self._read.get((field, key), ())
        return {name: found[key] for name, key in keys.items()}

    def every(self, field: str) -> set[str]:
        """All of the suppliers, operators or pieces of equipment, from the side table."""
        return {spelling for spelling, _ in self._database.rows(_HELD, {"field": field})}

    def _stored(self, field: str, key: str) -> dict[str, int]:
        rows = self._database.rows(_BY_KEY, {"field": field, "key": key[: derived.CLIP]})
        return {spelling: sequence for spelling, sequence in rows if name_key(spelling) == key}

    def _scanned(self, field: str, key: str) -> dict[str, int]:
        with self._lock:
            self._scan(field)
            return dict(self._read.get((field, key), {}))

    def _scan(self, field: str) -> None:
        if field in derived.INDEXED and not self._read_up_to[field]:
            self._scan_index(field)
        for page in derived.pages(self._database, ("sequence", field), self._read_up_to[field]):
            sequences, texts = zip(*page, strict=True)
            for spelling, sequence in derived.first_uses(field, texts, sequences):
                self._read.setdefault((field, name_key(spelling)), {}).setdefault(spelling, sequence)
            self._read_up_to[field] = sequences[-1]

    def _scan_index(self, field: str) -> None:
        """All that is logged so far, without reading the records themselves."""
        last, after = self._database.rows(queries.LAST)[0][0] or 0, ""
        while page := self._database.rows(_NEXT_NAMES[field], {"after": after}):
            for spelling, sequence in page:
                if type(spelling) is not str:
                    raise self._database.damaged(f"record {sequence} holds something other than text")
                if (key := name_key(spelling)) != spelling:
                    self._read.setdefault((field, key), {})[spelling] = sequence
            after = page[-1][0]
        self._read_up_to[field] = last
