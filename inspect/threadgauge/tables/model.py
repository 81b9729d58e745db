"""What a caller says about a table, and what it gets back."""

from collections.abc import Callable, Iterator, Mapping
from enum import StrEnum
from typing import Annotated, Any, Protocol

import msgspec

from threadgauge.errors import InputError
from threadgauge.options import Group, Option, shapes
from threadgauge.standards import Spec
from threadgauge.text import printable

MAX_BYTES = 500_000_000
MAX_ROWS = 2_000_000
XLS_MARK = b"\xd0\xcf\x11\xe0"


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


class Blanks(StrEnum):
    ABOVE = "above"
    OPTION = "option"


class Column(msgspec.Struct, frozen=True):
    """A column that the caller knows. Letter case, accents, spaces and punctuation do not matter in its names.

    `units` are the spellings of the one unit that a number is wanted in. `check` raises for text that is damaged.
    """

    name: str
    type: ColumnType = ColumnType.TEXT
    synonyms: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    required: bool = False
    measured: bool = False  # a reading or a finding, of which a part may have several
    shared: bool = False  # by many parts, so it may be written once: above the table, or in the first of its rows
    check: Callable[[str], None] | None = None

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
    leave_out: Annotated[
        tuple[str, ...],
        Option(shapes.IDS, Group.FILE, "Leave out", "Rows or columns that are not to be read, such as 12, 14-16 or H."),
    ] = ()
    keep: Annotated[
        tuple[str, ...],
        Option(shapes.IDS, Group.FILE, "Keep", "Rows or columns that are parts, though they look like summaries."),
    ] = ()
    blanks: Annotated[
        Blanks | None,
        Option(
            shapes.one_of(Blanks),
            Group.FILE,
            "Blank cells",
            "What a blank lot, supplier or thread means: the same as above, or what the option gives, if any.",
        ),
    ] = None
    sheet_limits: Annotated[
        bool,
        Option(
            shapes.FLAG,
            Group.FILE,
            "Sheet's limits",
            "Let the sheet's limits define the characteristics that the part does not have otherwise.",
        ),
    ] = False
    afresh: Annotated[
        bool,
        Option(shapes.FLAG, Group.FILE, "Afresh", "Do without the mapping that is remembered for this supplier."),
    ] = False


class Problem(msgspec.Struct, frozen=True):
    """Why a cell cannot be used. `column` is the file's own heading, or empty if the whole row is at fault."""

    row: int
    column: str
    message: str
    cell: str = ""  # such as B7

    def __str__(self) -> str:
        column = f", column '{printable(self.column)}'" if self.column else ""
        cell = f" (cell {self.cell})" if self.cell else ""
        return f"Row {self.row}{column}: {self.message}{cell}"


class SheetLimit(msgspec.Struct, frozen=True):
    """What a sheet asks of one characteristic. `name` is ours, if we know it. `spec` is None if it cannot be read."""

    heading: str
    name: str
    written: str
    spec: Spec | None


class Row(msgspec.Struct, frozen=True):
    """One part, numbered as a spreadsheet shows its row, or else its first row or its column.

    Empty cells and cells with a problem are not among `values`. Further readings of `name` are `name@2` and so on, and
    `places` has the position of each reading that names one.
    """

    number: int
    values: dict[str, Any]
    problems: tuple[Problem, ...] = ()
    places: Mapping[str, str] | None = None
    limits: tuple[SheetLimit, ...] = ()


class Unreadable(msgspec.Struct, frozen=True):
    """Stands in for a cell whose content is damaged or missing."""

    message: str


Cell = str | float | Unreadable
Line = tuple[int, list[Cell]]
"""Cells under their headings, with the number of their row."""


class Grid(Protocol):
    """A CSV file or one sheet, as rows of cells from row 1 on. It can be read any number of times."""

    @property
    def height(self) -> int:
        """At least the number of rows."""

    def __iter__(self) -> Iterator[list[Cell]]: ...


class AmbiguityError(InputError):
    """The file can be read in two ways. Only an option settles it, so no further row is read."""
