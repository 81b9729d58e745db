"""What a caller says about a table, and what it gets back."""

from collections.abc import Iterator
from enum import StrEnum
from typing import Annotated, Any, Protocol

import msgspec

from threadgauge.errors import InputError
from threadgauge.options import Group, Option, shapes
from threadgauge.text import printable

MAX_BYTES = 500_000_000
MAX_ROWS = 2_000_000


class ColumnType(StrEnum):
    TEXT = "text"  # str, trimmed and otherwise untouched
    LENGTH = "length"  # Quantity; micrometres become millimetres
    LENGTHS = "lengths"  # a tuple of those
    NUMBER = "number"  # Decimal
    ANGLES = "angles"  # a tuple of Decimal degrees, from 30.25 or 30°15′
    TIME = "time"  # datetime in UTC


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class Column(msgspec.Struct, frozen=True):
    """A column that the caller knows. Letter case, accents, spaces and punctuation do not matter in its names.

    `units` are the spellings of the one unit that a number is wanted in.
    """

    name: str
    type: ColumnType = ColumnType.TEXT
    synonyms: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    required: bool = False

    @property
    def is_numeric(self) -> bool:
        return self.type not in (ColumnType.TEXT, ColumnType.TIME)

    @property
    def is_length(self) -> bool:
        return self.type in (ColumnType.LENGTH, ColumnType.LENGTHS)


class TableOptions(msgspec.Struct, frozen=True):
    """What settles an ambiguous file."""

    map: Annotated[
        tuple[str, ...],
        Option(
            shapes.TEXTS,
            Group.FILE,
            "Columns",
            "'Their heading=our_name', or 'Their heading=' to ignore a column. Give as many as needed.",
        ),
    ] = ()
    sheet: Annotated[
        str | None, Option(shapes.TEXT, Group.FILE, "Sheet", "The sheet of a workbook that has several tables.")
    ] = None
    encoding: Annotated[
        str | None, Option(shapes.TEXT, Group.FILE, "Encoding", "The code page of a text file, such as cp1251.")
    ] = None
    decimal: Annotated[
        DecimalMark | None,
        Option(
            shapes.one_of(DecimalMark), Group.FILE, "Decimal mark", "The decimal mark, where the file leaves it open."
        ),
    ] = None
    date_order: Annotated[
        DateOrder | None,
        Option(
            shapes.one_of(DateOrder), Group.FILE, "Date order", "Day or month first, where the file leaves it open."
        ),
    ] = None


class Problem(msgspec.Struct, frozen=True):
    """Why a cell cannot be used. `column` is the file's own heading, or empty if the whole row is at fault."""

    row: int
    column: str
    message: str

    def __str__(self) -> str:
        column = f", column '{printable(self.column)}'" if self.column else ""
        return f"Row {self.row}{column}: {self.message}"


class Row(msgspec.Struct, frozen=True):
    """One row, numbered as a spreadsheet shows it. Empty cells and cells with a problem are not among `values`."""

    number: int
    values: dict[str, Any]
    problems: tuple[Problem, ...] = ()


class Unreadable(msgspec.Struct, frozen=True):
    """Stands in for a cell whose content is damaged or missing."""

    message: str


Cell = str | float | Unreadable


class Grid(Protocol):
    """A CSV file or one sheet, as rows of cells from row 1 on. It can be read any number of times."""

    @property
    def height(self) -> int:
        """At least the number of rows."""

    def __iter__(self) -> Iterator[list[Cell]]: ...


class AmbiguityError(InputError):
    """The file can be read in two ways. Only an option settles it, so no further row is read."""
