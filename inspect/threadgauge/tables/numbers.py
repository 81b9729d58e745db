"""Lengths and numbers in cells, with either decimal mark."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property

from threadgauge.errors import InputError
from threadgauge.tables.cells import BLANKS, DASHES, read_text
from threadgauge.tables.model import AmbiguityError, Cell, Column, DecimalMark
from threadgauge.units import Quantity, Unit, parse_angle, parse_length, parse_number

_PLAIN = re.compile(r"[0-9]{1,9}(?:[.,][0-9]{1,20})?")
_DIGITS_AND_UNIT = re.compile(r"(.*[0-9][.,]?)\s*(\D*)")
_PERHAPS_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_SURELY_THOUSANDS = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?:([ \xa0\u202f'’])[0-9]{3}|([.,])[0-9]{3}(?=[.,])(?!\2))[.,]?\d*"
)
_SURELY_DECIMAL = re.compile(r"[+-]?[0-9]*([.,])[0-9]+")
_BETWEEN_ITEMS = re.compile(r"\s*[;|]\s*|,?\s+(?=[-+−.\d])(?![\d.,]+['′’])")


def unit_named(word: str) -> tuple[Decimal, Unit]:
    """What one of that unit is, in millimetres or inches."""
    return parse_length(f"1 {word}", Unit.MM)


def is_length_unit(word: str) -> bool:
    try:
        return word[:1] not in ".,0123456789" and bool(unit_named(word))
    except InputError:
        return False


def is_unit_of(column: Column, word: str) -> bool:
    return word.replace(" ", "").casefold() in (unit.casefold() for unit in column.units)


class Numbers:
    """Reads the numeric cells of one table.

    No thread measures thousands of millimetres, so 8,994 and 8.994 are the same. Only in micrometres can the mark
    group thousands. There the option decides, or else the table's other numbers, which `survey` gives.
    """

    def __init__(self, decimal: DecimalMark | None, survey: Callable[[], Iterable[str]]) -> None:
        self._chosen = {DecimalMark.POINT: ".", DecimalMark.COMMA: ",", None: ""}[decimal]
        self._other = {".": ",", ",": ".", "": None}[self._chosen]
        self._survey = survey

    @cached_property
    def _mark(self) -> str:
        if self._chosen:
            return self._chosen
        matches = (_SURELY_DECIMAL.match(text) for text in self._survey())
        marks = {match[1] for match in matches if match and not _PERHAPS_THOUSANDS.fullmatch(match[0])}
        return marks.pop() if len(marks) == 1 else ""

    def _split(self, cell: Cell, text: str, unit: str) -> tuple[str, str]:
        """The digits, without any mark for thousands, and the cell's own unit or else `unit`."""
        if isinstance(cell, float):
            return text, unit
        match = _DIGITS_AND_UNIT.fullmatch(text) if len(text) < 100 else None
        if match is None:
            return text, ""
        digits, unit = match[1], match[2] or unit
        if is_length_unit(unit) and unit_named(unit)[0] < 1:
            if grouped := _SURELY_THOUSANDS.fullmatch(digits):
                digits = digits.replace(grouped[1] or grouped[2], "")
            elif grouped := _PERHAPS_THOUSANDS.fullmatch(digits):
                whole = digits.replace(grouped[1], "")
                if not self._mark:
                    raise AmbiguityError(
                        f"{digits} {unit} can be a little over {digits.partition(grouped[1])[0]} {unit}, or {whole} "
                        f"{unit}. Say which mark is the decimal one: --decimal point or --decimal comma"
                    )
                digits = digits if grouped[1] == self._mark else whole
        if self._other and self._other in digits:
            raise InputError(f"{text!r} does not have the decimal mark that --decimal gives. Correct one or the other.")
        return digits, unit

    def length_reader(self, unit: str, decimals: int = 0) -> Callable[[Cell], Quantity | None]:
        """A function that reads lengths. `unit` is that of a cell which names none, and may be empty.

        A workbook's numbers get back the zeros of the `decimals` that their format shows.
        """
        scale, bare_unit = unit_named(unit) if unit else (1, None)
        simple = scale == 1 and not self._chosen

        def read(cell: Cell) -> Quantity | None:
            text = read_text(cell)
            if decimals and isinstance(cell, float):
                text = f"{Decimal(text) + Decimal(0).scaleb(-decimals):f}"
            if simple and _PLAIN.fullmatch(text):
                return Quantity(Decimal(text.replace(",", ".")), bare_unit)
            if text in DASHES:
                return None
            digits, word = self._split(cell, text, unit)
            if not word:
                return Quantity(parse_number(digits))
            return Quantity(*parse_length(f"{digits} {word}", Unit.MM, "The value"))

        return read

    def number_reader(self, column: Column) -> Callable[[Cell], Decimal | None]:
        """A function that reads numbers in the column's unit."""

        def read(cell: Cell) -> Decimal | None:
            text = read_text(cell)
            if text in DASHES:
                return None
            digits, word = self._split(cell, text, "")
            number = parse_number(digits)
            if word and not is_unit_of(column, word):
                wanted = f"in {column.units[0]}" if column.units else "as a plain number"
                raise InputError(f"{text!r} has the unit {word!r}. Give {column.name} {wanted}.")
            return number

        return read


def read_lengths(read: Callable[[Cell], Quantity | None], cell: Cell) -> tuple[Quantity | None, ...] | None:
    """Several lengths in one cell. A unit after the last alone is the unit of all."""
    if isinstance(cell, float):
        return (read(cell),)
    items = _items(cell)
    last = _DIGITS_AND_UNIT.fullmatch(items[-1][:100]) if items else None
    if last and all(item[-1].isdigit() for item in items[:-1]):
        items[:-1] = [item + last[2] for item in items[:-1]]
    return tuple(map(read, items)) or None


def read_angles(cell: Cell) -> tuple[Decimal, ...] | None:
    return tuple(map(parse_angle, _items(cell))) or None


def _items(cell: Cell) -> list[str]:
    """The values of a cell that holds several.

    >>> _items("0 1,5; 3,0"), _items("0.0,1.5, 3 in"), _items("29° 45′ 30°")
    (['0', '1,5', '3,0'], ['0.0', '1.5', '3 in'], ['29° 45′', '30°'])
    """
    text = read_text(cell)
    if text in DASHES:
        return []
    parts = _BETWEEN_ITEMS.split(text.rstrip(";|"))
    items = [item for part in parts for item in (part.split(",") if "." in part else [part])]
    if any(item.strip(BLANKS) in DASHES for item in items):
        raise InputError(f"The list {text[:40]!r} has a gap. Give every value, with spaces between them.")
    return items
