"""Checking the side tables against the records, since a row that is missing there would hide records from a search."""

from collections.abc import Sequence

from sqlalchemy import func, select

from threadgauge_db.chain import Row
from threadgauge_db.database import Database
from threadgauge_db.derived import BLOCK, Derived
from threadgauge_db.errors import LogRefused
from threadgauge_db.tables import blocks, spellings

BATCH = 10_000  # records whose rows are looked up together


class SideTableCheck:
    """Takes the records in order, in bounded memory. A block too many only costs time, and is let pass."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._expected = Derived()
        self._checked = self._last = 0  # sequence numbers
        self._confirmed = 0  # stored spellings that were met in the record which they name as the first
        self._fault = ""

    def add(self, page: Sequence[Row]) -> None:
        if page and not self._fault:
            self._expected.add(page)
            self._last = page[-1][0]
            if self._last - self._checked >= BATCH:
                self._compare(final=False)

    def problem(self) -> str:
        """What is wrong, if anything, once the last record has been added."""
        if not self._fault:
            self._compare(final=True)
        if not self._fault:
            return ""
        return (
            f"The chain holds, but the tables that searches rely on {self._fault}. "
            "Make a backup, which builds them anew, and carry on in that."
        )

    def _compare(self, final: bool) -> None:
        try:
            self._fault = self._missing_spelling() or self._missing_block()
            if final and not self._fault and self._stored_spellings() != self._confirmed:
                self._fault = "hold a spelling that the records do not have there"
        except LogRefused:
            self._fault = "cannot be read"
        self._expected, self._checked = Derived(), self._last

    def _missing_spelling(self) -> str:
        expected = self._expected.spellings()
        found = self._database.look_up(spellings, [row[:3] for row in expected])
        stored = {tuple(row[:-1]): row[-1] for row in found}
        for field, key, digest, spelling, sequence in expected:
            first_use = stored.get((field, key, digest, spelling))
            if not isinstance(first_use, int) or first_use > sequence:
                return f"lack the {field} {spelling[:40]!r} of record {sequence}"
            if first_use == sequence:
                self._confirmed += 1
        return ""

    def _missing_block(self) -> str:
        expected = self._expected.blocks
        missing = expected - set(map(tuple, self._database.look_up(blocks, sorted(expected))))
        if not missing:
            return ""
        field, value, block = min(missing, key=lambda row: (row[2], row))
        what = "day" if field == "at" else field
        return f"lack the {what} {value[:40]!r} near record {max(block * BLOCK, 1)}"

    def _stored_spellings(self) -> int:
        counting = select(func.count()).select_from(spellings).where(spellings.c.first_use <= self._last)
        return int(self._database.rows(counting)[0][0])
