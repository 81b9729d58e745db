"""An import's options against its cells: an option is for the rows that leave it empty, and is never lost unseen."""

from collections import Counter
from contextlib import suppress
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

from threadgauge.errors import InputError
from threadgauge.inspection.columns import OPTION_OF
from threadgauge.ledger.lots import Lot, all_lots, find_lot
from threadgauge.ledger.names import key
from threadgauge.options import Options, given
from threadgauge.tables import Given, Row, Table
from threadgauge.text import counted
from threadgauge.units import Quantity, Unit

if TYPE_CHECKING:
    from threadgauge_db.log import Log

_NO_RIVALS = ("operator", "equipment")  # who imports need not have measured, and equipment adds up
_DECISIVE = ("designation", "lot", "supplier")


def is_of_lot(cell: str, lot: Lot) -> bool:
    """Whether a cell names this lot, by its name or by the supplier's batch."""
    return bool(cell) and key(cell) in (key(lot.name), key(lot.delivery.batch))


def for_blanks(options: Options, lot: Lot | None) -> dict[str, Given]:
    """The options that fill blank cells, by column."""

    def agrees(column: str, cell: str) -> bool:
        if column == "lot" and lot and is_of_lot(cell, lot):
            return True
        with suppress(InputError):
            return _agree(stated[OPTION_OF[column].name], OPTION_OF[column].parse(cell))
        return False

    stated = given(options)
    return {
        column: Given(f"{option.switch} {option.shape.show(stated[option.name])}", partial(agrees, column))
        for column, option in OPTION_OF.items()
        if option.name in stated and option.name not in _NO_RIVALS
    }


class Stated:
    """Give it every row."""

    def __init__(self, log: "Log | None", options: Options, table: Table) -> None:
        self._log, self._table, self._matched, stated = log, table, table.matched, given(options)
        matched = self._matched
        self._facts = {name: fact for name, fact in table.facts.items() if name in _DECISIVE and name in matched}
        self._overruled: dict[str, tuple[int, str]] = {}  # a fact, by the first row that says otherwise
        self._lot = find_lot(log, options.lot) if log else None
        self._stated = {
            column: stated[option.name]
            for column, option in OPTION_OF.items()
            if column in matched and option.name in stated and option.name not in _NO_RIVALS
        }
        self._borne_out: set[str] = set()
        self._rows = 0
        self._differing: Counter[str] = Counter()
        self._first: dict[str, tuple[int, str]] = {}  # row and cell
        self._labels: dict[str, int] = {}  # the cells of the lot column, each with its first row
        self._other = lru_cache(maxsize=1024)(self._differing_text)

    def add(self, row: Row) -> None:
        self._rows += 1
        if "lot" in row.values:
            self._labels.setdefault(row.values["lot"], row.number)
        for name, fact in self._facts.items():
            if _agree(fact.text, own := row.values.get(name, fact.text)):
                self._borne_out.add(name)
            else:
                self._overruled.setdefault(name, (row.number, own))
        for column in self._stated:
            if column in row.values and (text := self._other(column, row.values[column])) is not None:
                self._differing[column] += 1
                self._first.setdefault(column, (row.number, text))

    def require_agreement(self) -> None:
        """Refuse an option that every row contradicts, and rows that would miss the opened lot that was named."""
        for name in self._overruled.keys() - self._borne_out:
            fact, (row, text) = self._facts[name], self._overruled[name]
            raise InputError(
                f"The sheet gives the {name} as {fact.text} in cell {fact.cell}, and as {text} in "
                f"{self._table.place(row)}. Nothing was imported. Correct one, or ignore that cell: "
                f"--map '{fact.cell}='."
            )
        if self._log and (lot := self._lot):
            for label, row in self._labels.items():
                if not is_of_lot(label, lot) and not find_lot(self._log, label):
                    raise InputError(self._refusal("lot", row, label))
        for column, count in self._differing.items():
            if count == self._rows:
                raise InputError(self._refusal(column, *self._first[column]))

    @property
    def notes(self) -> list[str]:
        notes = [
            f"{self._option(column)} is unused in {counted(count, 'row')}, where the column {self._matched[column]!r} "
            f"says otherwise: {self._first[column][1]} in row {self._first[column][0]}."
            for column, count in self._differing.items()
            if count < self._rows
        ]
        if self._log and self._labels and not self._lot:
            labels, lots = set(map(key, self._labels)), all_lots(self._log, closed=0)
            notes += [
                f"{lot.delivery.batch} is the batch of the open lot {lot.name}. Its rows count there only with "
                f"--lot {lot.name}."
                for lot in lots
                if key(lot.delivery.batch) in labels and not find_lot(self._log, lot.delivery.batch)
            ]
        return notes

    def _option(self, column: str) -> str:
        option = OPTION_OF[column]
        return f"{option.switch} {option.shape.show(self._stated[column])}"

    def _refusal(self, column: str, row: int, text: str) -> str:
        heading = self._matched[column]
        if (fact := self._table.facts.get(column)) and fact.field.heading == heading and column not in self._overruled:
            return (
                f"{self._option(column)} disagrees with the sheet, which says {heading} {fact.text} in cell "
                f"{fact.cell}. Nothing was imported. For the option to hold, ignore that cell: --map '{fact.cell}='. "
                f"For the sheet to hold, leave out {OPTION_OF[column].switch}."
            )
        return (
            f"{self._option(column)} disagrees with the column {heading!r}, which says {text} in "
            f"{self._table.place(row)}. Nothing was imported. For the option to hold, ignore the column: "
            f"--map '{heading}='. For the column to hold, leave out {OPTION_OF[column].switch}."
        )

    def _differing_text(self, column: str, cell: Any) -> str | None:
        option = OPTION_OF[column]
        if column == "lot" and self._lot and is_of_lot(cell, self._lot):
            return None
        with suppress(InputError):  # the row is refused when it is judged
            if not _agree(self._stated[column], value := option.parse(cell)):
                return str(cell) if isinstance(value, bool) else option.shape.show(value)
        return None


def _agree(one: Any, other: Any) -> bool:
    if isinstance(one, Quantity):
        if one.unit and other.unit:
            return bool(one.length(Unit.MM) == other.length(Unit.MM))
        return bool(one.value == other.value)
    if isinstance(one, str):
        return key(one) == key(other)
    if isinstance(one, tuple) and isinstance(one[0], Quantity):
        return len(one) == len(other) and all(map(_agree, one, other))
    if isinstance(one, tuple):  # of names with their values, such as limits
        return all(dict(one).get(name, value) == value for name, value in other)
    return bool(one == other)
