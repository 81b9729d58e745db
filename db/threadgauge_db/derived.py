"""The side tables: what follows from the records, stored so that a question need not read them all.

`record_spellings` has each spelling of a name under its key, with the record that first used it. A lot, part or subject
that is its own key is left out, since the records' indexes find it. `record_blocks` tells which blocks of 64 records
hold a day, a supplier or a piece of equipment. Both only gain rows, in the transaction that adds the records.
"""

from collections.abc import Iterable, Iterator, Sequence
from hashlib import blake2b

from sqlalchemy import select

from threadgauge_db import queries
from threadgauge_db.chain import COLUMNS, Row
from threadgauge_db.database import Database
from threadgauge_db.names import name_key
from threadgauge_db.tables import blocks, records, spellings
from threadgauge_db.values import Progress

# Stored rows depend on these three, so a change takes a migration.
BLOCK = 64  # records
CLIP = 200  # characters of a key or value that are stored, so that it fits in an entry of a PostgreSQL index
DAY = len("2026-12-21")

INDEXED = ("lot", "part", "subject")
UNINDEXED = ("supplier", "operator", "equipment")
NAMED = (*INDEXED, *UNINDEXED)
SOURCES = ("sequence", "at", *NAMED)
PAGE = 5000


class Derived:
    """The rows of the side tables that some records call for."""

    def __init__(self) -> None:
        self.first_uses: dict[tuple[str, str], int] = {}  # by field and spelling
        self.blocks: set[tuple[str, str, int]] = set()

    def add(self, rows: Sequence[Row], names: Sequence[str] = COLUMNS) -> None:
        """Take in the next records, whose values are those of the columns `names`."""
        if not rows:
            return
        column = dict(zip(names, zip(*rows, strict=True), strict=True))
        for field in NAMED:
            for spelling, sequence in first_uses(field, column[field], column["sequence"]):
                self.first_uses.setdefault((field, spelling), sequence)
        numbers = [sequence // BLOCK for sequence in column["sequence"]]
        self.blocks.update(("at", at[:DAY], block) for at, block in zip(column["at"], numbers, strict=True))
        for field in ("supplier", "equipment"):
            for text, block in set(zip(column[field], numbers, strict=True)):
                self.blocks.update((field, name[:CLIP], block) for name in _names(field, text))

    def spellings(self) -> list[Row]:
        return [
            (field, name_key(spelling)[:CLIP], _digest(spelling), spelling, sequence)
            for (field, spelling), sequence in self.first_uses.items()
        ]


def keep_up(
    database: Database, rows: Sequence[Row], names: Sequence[str] = COLUMNS, stored: Derived | None = None
) -> Derived:
    """Enter the newest records in the side tables, inside `writing`. What is `stored` already needs no statement."""
    derived = Derived()
    derived.add(rows, names)
    if not (stored and derived.blocks <= stored.blocks and derived.first_uses.keys() <= stored.first_uses.keys()):
        database.insert_missing({spellings: derived.spellings(), blocks: sorted(derived.blocks)})
    return derived


def fill(database: Database, progress: Progress) -> None:
    """Enter every record in the side tables, inside `writing`."""
    last = database.rows(queries.LAST)[0][0] or 0
    progress(0, last)
    for page in pages(database, SOURCES, 0):
        keep_up(database, page, SOURCES)
        progress(page[-1][0], last)


def pages(database: Database, names: Sequence[str], after: int) -> Iterator[Sequence[Row]]:
    """Some columns of the records after one: the sequence number, then texts."""
    chosen = select(*(records.c[name] for name in names)).order_by(records.c.sequence).limit(PAGE)
    while page := database.rows(chosen.where(records.c.sequence > after)):
        for row in page:
            if not all(type(value) is str for value in row[1:]):
                raise database.damaged(f"record {row[0]} holds something other than text")
        yield page
        after = page[-1][0]


def first_uses(field: str, texts: Sequence[str], sequences: Sequence[int]) -> Iterable[tuple[str, int]]:
    """The spellings among one column's values that are stored, in order of use. One may come more than once."""
    if field in INDEXED and (joined := "".join(texts)).isascii() and name_key(joined) == joined:
        return ()
    earliest = dict(zip(reversed(texts), reversed(sequences), strict=True))
    return [
        (name, earliest[text])
        for text in dict.fromkeys(texts)
        for name in _names(field, text)
        if field in UNINDEXED or name_key(name) != name
    ]


def _names(field: str, text: str) -> Iterable[str]:
    return filter(None, text.split("|") if field == "equipment" else [text])


def _digest(spelling: str) -> int:
    """Stands for the spelling in the table's key, for which the spelling itself may be too long."""
    return int.from_bytes(blake2b(spelling.encode(), digest_size=8).digest(), signed=True)
