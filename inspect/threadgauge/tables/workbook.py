"""XLSX, XLS and ODS workbooks. calamine reads the values; a scan of the XML finds what it would read as empty."""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import msgspec
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from threadgauge.errors import InputError
from threadgauge.tables import ods
from threadgauge.tables.cells import NO_RESULT, require_compact, spreadsheet_error
from threadgauge.tables.formats import decimals_by_column
from threadgauge.tables.model import MAX_BYTES, XLS_MARK, Cell, Unreadable

_FILLED_CELL = re.compile(rb"<(?:\w+:)?c\s[^>]*?\br=[\"']([A-Z]+)(\d+)[^>]*(?<!/)>")
_ERROR_OR_FORMULA = re.compile(rb"t=[\"']e[\"']|<(?:\w+:)?f[\s>/]")
_CELL = re.compile(rb"<(?:\w+:)?c(\s[^>]*)?(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]+)")
_HIDDEN_ROW = re.compile(rb"row\s[^>]*hidden=[\"'](?:1|true)")
_UNCALCULATED = re.compile(rb"fullCalcOnLoad=[\"'](?:1|true)")


class Sheet(msgspec.Struct, frozen=True):
    """One worksheet. A cell merged over several rows belongs to each of them."""

    name: str
    cells: CalamineSheet
    unreadable: dict[int, dict[int, Unreadable]]
    has_hidden_rows: bool
    decimals: dict[int, int] = {}  # that each column's format shows
    comments: dict[tuple[int, int], str] = {}  # by row number and column index

    @property
    def merged(self) -> dict[tuple[int, int], int]:
        """The first row of each cell that is merged down, by the row number and column index of all that it covers."""
        return {
            (row + 1, left): top + 1
            for (top, left), (bottom, _) in self.cells.merged_cell_ranges or ()
            if bottom > top
            for row in range(top, min(bottom + 1, self.height))
        }

    @property
    def height(self) -> int:
        return self.cells.end[0] + 1 if self.cells.end else 0

    def __iter__(self) -> Iterator[list[Cell]]:
        if self.cells.end is None:
            return
        width = self.cells.end[1] + 1
        merged: dict[int, list[tuple[int, int]]] = {}
        for (top, left), (bottom, _) in self.cells.merged_cell_ranges or ():
            if left < width:
                merged.setdefault(top, []).append((left, bottom))
        carried: list[tuple[int, int, Cell]] = []
        for index, values in enumerate(self.cells.iter_rows()):
            row: list[Cell] = [""] * (width - len(values))
            row += [value if isinstance(value, (str, float)) else _plain(value) for value in values]
            for column, cell in self.unreadable.get(index, {}).items():
                row += [""] * (column + 1 - len(row))
                row[column] = cell
            if carried or index in merged:
                for column, _, value in carried:
                    row[column] = value
                carried += [(column, bottom, row[column]) for column, bottom in merged.get(index, ())]
                carried = [entry for entry in carried if entry[1] > index]
            yield row


def _plain(value: object) -> Cell:
    """Dates and times become their ISO spelling."""
    if isinstance(value, bool):
        return str(value).upper()
    return float(value) if isinstance(value, int) else str(value)


def sheets_of(path: Path, wanted: str | None, hidden: list[str]) -> Iterator[Sheet]:
    """The sheet named `wanted`, or else every visible one. Then the names of the others are added to `hidden`."""
    with _damage_explained(path), path.open("rb") as file:
        if file.read(len(XLS_MARK)) == XLS_MARK:
            with _opened(path) as book:
                for name in _chosen(book, wanted, hidden):
                    yield Sheet(name, book.get_sheet_by_name(name), {}, False)
            return
        with zipfile.ZipFile(file) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if size > MAX_BYTES:
                raise InputError(f"{path.name} unpacks to over {MAX_BYTES // 10**6} MB. Split it into smaller files.")
            if archive.testzip():
                raise zipfile.BadZipFile
            read = _ods_sheets if "content.xml" in archive.namelist() else _xlsx_sheets
            yield from read(path, archive, wanted, hidden)


def _opened(path: Path) -> CalamineWorkbook:
    """By its content, whatever its name ends in."""
    with path.open("rb") as file:
        return CalamineWorkbook.from_filelike(file)


def _xlsx_sheets(path: Path, archive: zipfile.ZipFile, wanted: str | None, hidden: list[str]) -> Iterator[Sheet]:
    members = _sheet_members(archive)
    uncalculated = bool(_UNCALCULATED.search(archive.read("xl/workbook.xml")))
    with _opened(path) as book:
        for name in _chosen(book, wanted, hidden):
            unreadable, has_hidden_rows = _scan(archive, members[name], name, uncalculated)
            shown = decimals_by_column(archive, members[name])
            decimals = {_column_index(letters): places for letters, places in shown.items()}
            comments = dict(_comments(archive, members[name]))
            yield Sheet(name, book.get_sheet_by_name(name), unreadable, has_hidden_rows, decimals, comments)


def _comments(archive: zipfile.ZipFile, member: str) -> Iterator[tuple[tuple[int, int], str]]:
    folder, name = posixpath.split(member)
    relations = f"{folder}/_rels/{name}.rels"
    for relation in ElementTree.fromstring(archive.read(relations)) if relations in archive.namelist() else ():
        target = posixpath.normpath(posixpath.join(folder, relation.get("Target", ""))).lstrip("/")
        if relation.get("Type", "").endswith("/comments") and target in archive.namelist():
            for comment in ElementTree.fromstring(archive.read(target)).iterfind(".//{*}comment"):
                if place := re.match(r"([A-Z]+)(\d+)", comment.get("ref", "")):
                    text = " ".join("".join(comment.itertext()).split())
                    yield (int(place[2]), _column_index(place[1].encode())), text


def _ods_sheets(path: Path, archive: zipfile.ZipFile, wanted: str | None, hidden: list[str]) -> Iterator[Sheet]:
    with archive.open("content.xml") as content:
        scans = ods.scan(content)
    with _opened(path) as book:
        for name in _chosen(book, wanted, hidden):
            scan = scans[name]
            yield Sheet(name, book.get_sheet_by_name(name), scan.unreadable, scan.has_hidden_rows, {}, scan.comments)


@contextmanager
def _damage_explained(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        *(CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError),
        *(KeyError, EOFError, RuntimeError, ValueError),
    ):
        raise InputError(
            f"{path.name} is no workbook, has a password or is damaged. Open it, and save it as plain XLSX or CSV."
        ) from None


def _chosen(book: CalamineWorkbook, wanted: str | None, hidden: list[str]) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        hidden += [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    for sheet in sheets:
        if sheet.name.strip().casefold() == wanted.strip().casefold():
            return [sheet.name]
    names = ", ".join(repr(sheet.name) for sheet in sheets)
    raise InputError(f"The workbook has no sheet {wanted!r}. Give --sheet one of {names}.")


def _sheet_members(archive: zipfile.ZipFile) -> dict[str, str]:
    """The name of each sheet, and of its XML file in the archive."""
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.attrib["Id"]: relation.attrib["Target"] for relation in relations}
    return {
        sheet.attrib["name"]: "xl/" + targets[value].removeprefix("/").removeprefix("xl/")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id")
    }


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - ord("A") + 1
    return index - 1


def _whole_rows(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(member) as file:
        while chunk := file.read(1 << 20):
            rows, end, rest = (rest + chunk).rpartition(b"row>")
            yield rows + end


def _scan(
    archive: zipfile.ZipFile, member: str, name: str, uncalculated: bool
) -> tuple[dict[int, dict[int, Unreadable]], bool]:
    """Errors and formulae without a result, by row and column; and whether any row is hidden."""
    unreadable: dict[int, dict[int, Unreadable]] = {}
    hidden, height, width = False, 0, 0
    for xml in _whole_rows(archive, member):
        if places := _FILLED_CELL.findall(xml):
            letters, numbers = map(set, zip(*places, strict=True))
            height, width = max(height, *map(int, numbers)), max(width, max(map(_column_index, letters)) + 1)
        require_compact(name, height, width)
        hidden = hidden or bool(_HIDDEN_ROW.search(xml))
        for cell in _CELL.finditer(xml) if _ERROR_OR_FORMULA.search(xml) else ():
            if fault := _fault(cell[1] or b"", cell[2], uncalculated):
                place = _FILLED_CELL.match(cell[0])
                if place is None:
                    raise InputError(f"Sheet {name!r}: {fault.message}")
                unreadable.setdefault(int(place[2]) - 1, {})[_column_index(place[1])] = fault
    return unreadable, hidden


def _fault(attributes: bytes, content: bytes, uncalculated: bool) -> Unreadable | None:
    """A program that cannot calculate writes 0 for each formula, and marks the workbook as `uncalculated`."""
    value = _VALUE.search(content)
    if _ERROR_OR_FORMULA.search(attributes):
        return Unreadable(spreadsheet_error(value[1].decode(errors="replace") if value else "#"))
    is_text = b"str" in attributes.lower()  # a formula may rightly give empty text
    lacking = not is_text if value is None else uncalculated and value[1] == b"0"
    return NO_RESULT if lacking and _ERROR_OR_FORMULA.match(content) else None
