"""A spreadsheet drops the zeros that end a number. The rest of its column tells how fine the instrument was."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from typing import Any

from threadgauge.errors import InputError
from threadgauge.tables import Row, Table
from threadgauge.units import Quantity

_SURVEYED_ROWS = 1000
_MOST_PLACES = 6  # a cell with more holds a formula's result, which tells nothing of the instrument
_APART = ("designation", "lot", "instrument")


class Digits:
    """The most decimals in these columns of lengths. Rows of another thread, lot, instrument or unit do not count."""

    def __init__(self, table: Table, columns: Sequence[str]) -> None:
        self._columns = columns
        self._apart = [name for name in _APART if name in table.matched]
        self._steps: dict[tuple[Any, ...], Decimal] = {}
        with suppress(InputError):  # it comes again when the rows are judged
            for row in islice(table.rows(), _SURVEYED_ROWS):
                whose = self._whose(row)
                for name in columns:
                    if isinstance(cell := row.values.get(name), Quantity):
                        places, key = -int(cell.value.as_tuple().exponent), (name, cell.unit, whose)
                        if 0 <= places <= _MOST_PLACES:
                            self._steps[key] = min(Decimal(1).scaleb(-places), self._steps.get(key, Decimal(1)))

    def _whose(self, row: Row) -> tuple[Any, ...]:
        return tuple(map(row.values.get, self._apart))

    def restored(self, row: Row) -> dict[str, Any]:
        """The row's values, with 8.85 as 8.850 in a column that has thousandths."""
        values, whose = row.values, self._whose(row)
        for name in self._columns:
            if isinstance(cell := values.get(name), Quantity):
                step = self._steps.get((name, cell.unit, whose))
                if step and not cell.value.same_quantum(step):
                    # A sum has the decimals of its finer term, so this adds zeros and never rounds.
                    values = values | {name: Quantity(cell.value + 0 * step, cell.unit)}
        return values
