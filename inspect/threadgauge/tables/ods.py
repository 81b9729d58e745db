"""What an ODS file's XML tells beyond its values: errors, formulae without a result, hidden rows, comments, size."""

from typing import IO
from xml.etree import ElementTree

import msgspec

from threadgauge.tables.cells import NO_RESULT, require_compact, spreadsheet_error
from threadgauge.tables.model import Unreadable

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_COMMENT = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}annotation/{*}p"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


class Scan(msgspec.Struct):
    unreadable: dict[int, dict[int, Unreadable]] = {}  # by row and column
    has_hidden_rows: bool = False
    comments: dict[tuple[int, int], str] = {}  # by row number and column index


def scan(content: IO[bytes]) -> dict[str, Scan]:
    """By sheet. Rows and cells may be repeated, so a small file can stand for a huge sheet."""
    scans: dict[str, Scan] = {}
    name, top, width = "", 0, 0
    for event, element in ElementTree.iterparse(content, ("start", "end")):
        if (event, element.tag) == ("start", f"{_TABLE}table"):
            name, top, width = element.get(f"{_TABLE}name", ""), 0, 0
            scans[name] = Scan()
        elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
            rows, left = range(top, top := top + int(element.get(f"{_TABLE}number-rows-repeated", 1))), 0
            for cell in element:
                columns = range(left, left := left + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
                fault = _fault(cell)
                if fault or _TYPE in cell.attrib:
                    require_compact(name, top, width := max(width, left))
                    scans[name].has_hidden_rows |= element.get(f"{_TABLE}visibility", "visible") != "visible"
                if len(cell) > (_TYPE in cell.attrib) and (lines := cell.findall(_COMMENT)):
                    scans[name].comments[rows.start + 1, columns.start] = " ".join("".join(p.itertext()) for p in lines)
                if fault:
                    for row in rows:
                        scans[name].unreadable.setdefault(row, {}).update(dict.fromkeys(columns, fault))
            element.clear()
    return scans


def _fault(cell: ElementTree.Element) -> Unreadable | None:
    if cell.get(_CALC_TYPE) == "error":
        return Unreadable(spreadsheet_error("".join(cell.itertext())))
    return NO_RESULT if f"{_TABLE}formula" in cell.attrib and _TYPE not in cell.attrib and not len(cell) else None
