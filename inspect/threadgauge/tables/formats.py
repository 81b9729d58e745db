"""How many decimals a workbook shows in each column. A cell stores 8.85 where its format shows 8.850."""

import re
import zipfile
from xml.etree import ElementTree

_STYLES = "xl/styles.xml"
_BUILT_IN = {"2": "0.00", "4": "#,##0.00"}
_PLAIN_DECIMALS = re.compile(r'[#,0]*\.(0{1,6})(?:\\? ?"[^"]*")?(?:;.*)?')
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c(\s[^>]*)(?<!/)>")
_ATTRIBUTE = re.compile(rb"\b([rst])=[\"'](\w+)")


def decimals_by_column(archive: zipfile.ZipFile, member: str) -> dict[bytes, int]:
    """By the column's letters, from the last of its numbers in the first part of the sheet."""
    if _STYLES not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read(_STYLES))
    own = {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    codes = _BUILT_IN | own
    places = {}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        if shown := _PLAIN_DECIMALS.fullmatch(codes.get(style.get("numFmtId", ""), "")):
            places[str(index).encode()] = len(shown[1])
    found = {}
    with archive.open(member) as file:
        for attributes in _FILLED_CELL.findall(file.read(1 << 16)):
            cell = dict(_ATTRIBUTE.findall(attributes))
            if b"r" in cell and cell.get(b"t", b"n") == b"n":
                found[cell[b"r"].rstrip(b"0123456789")] = places.get(cell.get(b"s", b"0"), 0)
    return found
