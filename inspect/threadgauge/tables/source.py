"""A user's file as grids of cells: a workbook's sheets, or a text file with each separator that it may have."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from threadgauge.errors import InputError
from threadgauge.tables import model
from threadgauge.tables.addresses import chosen, spans
from threadgauge.tables.cells import labels
from threadgauge.tables.delimited import readings_of
from threadgauge.tables.model import Grid, Line, TableOptions

SEARCHED_ROWS = 100
"""The headings stand within so many rows of the top."""
_ZIP = b"PK\x03\x04"


class Page:
    """One grid, less the rows and columns that the user left out. `top` is the text of its first rows."""

    def __init__(
        self,
        grid: Grid,
        left_out: tuple[set[int], set[int]],
        name: str = "",
        separator: str = "",
        hidden: bool = False,
        decimals: dict[int, int] | None = None,
        merged: dict[tuple[int, int], int] | None = None,
        comments: dict[tuple[int, int], str] | None = None,
    ) -> None:
        self.decimals = decimals or {}  # that each column's format shows
        self.merged = merged or {}  # by row number and column index: the first row of a cell that is merged down
        self.comments = {
            (row, index): text
            for (row, index), text in (comments or {}).items()
            if text and row not in left_out[0] and index + 1 not in left_out[1]
        }
        self._grid, (self.rows_left_out, self.columns_left_out) = grid, left_out
        self.name, self.separator, self.has_hidden_rows, self.height = name, separator, hidden, grid.height
        self.top = [labels(cells) for _, cells in islice(self.lines(), SEARCHED_ROWS + 30)]

    def lines(self, after: int = 0) -> Iterator[Line]:
        lines = islice(enumerate(self._grid, 1), after, None)
        return map(self._without, lines) if self.rows_left_out or self.columns_left_out else lines

    def _without(self, line: Line) -> Line:
        number, cells = line
        if number in self.rows_left_out:
            return number, []
        return number, ["" if column in self.columns_left_out else cell for column, cell in enumerate(cells, 1)]


class Source:
    """A CSV, TSV, XLSX, XLS or ODS file, told apart by its content."""

    def __init__(self, path: Path, options: TableOptions) -> None:
        self.path = path
        self.notes: list[str] = []
        rows, columns = left_out = chosen(options.leave_out, "--leave-out")
        with self.explained():
            self._state = _state_of(path)
            with path.open("rb") as file:
                start = file.read(4)
                file.seek(0)
                self.sha256 = hashlib.file_digest(file, "sha256").hexdigest()
            self.is_workbook = start in (_ZIP, model.XLS_MARK)
            self.pages = (self._sheets if self.is_workbook else self._readings)(options, left_out)
        if start == model.XLS_MARK:
            self.notes.append("In an XLS workbook, a cell with an error such as #DIV/0! reads as empty.")
        if asked := [spans(numbers, numbers is columns) for numbers in (rows, columns) if numbers]:
            self.notes.append(f"Left out as asked: {' and '.join(asked)}.")

    def _readings(self, options: TableOptions, left_out: tuple[set[int], set[int]]) -> list[Page]:
        if options.sheet is not None:
            raise InputError(f"{self.path.name} is a text file and has no sheets. Leave out --sheet.")
        grids, self.notes = readings_of(self.path, options.encoding)
        return [Page(grid, left_out, separator=grid.separator) for grid in grids]

    def _sheets(self, options: TableOptions, left_out: tuple[set[int], set[int]]) -> list[Page]:
        from threadgauge.tables.workbook import sheets_of

        hidden: list[str] = []
        sheets = [sheet for sheet in sheets_of(self.path, options.sheet, hidden) if sheet.height]
        self.notes += [
            f"The hidden sheet {name!r} was not read. If it has parts, give it to --sheet." for name in hidden
        ]
        if not sheets:
            raise InputError(f"{self.path.name} has nothing on the sheets that were read. Name another with --sheet.")
        return [
            Page(one, left_out, one.name, "", one.has_hidden_rows, one.decimals, one.merged, one.comments)
            for one in sheets
        ]

    def require_unchanged(self) -> None:
        if _state_of(self.path) != self._state:
            raise InputError(f"{self.path.name} changed while it was being read. Try again.")

    @contextmanager
    def explained(self) -> Iterator[None]:
        """What goes wrong with the file becomes an InputError."""
        path = self.path
        try:
            yield
        except FileNotFoundError:
            raise InputError(f"There is no file {path}. Check its name and folder.") from None
        except OSError as error:
            raise InputError(
                f"{path} cannot be read: {error.strerror}. If another program has it open, close it."
            ) from None
        except UnicodeError:
            raise InputError(f"{path.name} changed while it was being read. Try again.") from None


def _state_of(path: Path) -> tuple[int, int]:
    status = path.stat()
    if not path.is_file():
        raise InputError(f"{path} is not a file. Name a CSV file or a workbook.")
    if status.st_size > model.MAX_BYTES:
        raise InputError(f"{path.name} is over {model.MAX_BYTES // 10**6} MB. Split it into smaller files.")
    return status.st_size, status.st_mtime_ns
