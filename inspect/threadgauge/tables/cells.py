"""What every cell goes through first: trimming, and refusing what a spreadsheet has damaged."""

import re
from collections.abc import Iterable

from threadgauge.errors import InputError
from threadgauge.tables.model import Cell, Unreadable

BLANKS = " \t\r\n\x0b\x0c\x1a\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
DASHES = ("", "-", "–", "—")
"""How people mark a value that was not taken."""
NO_RESULT = Unreadable("The cell's formula has no saved result. Open the workbook in a spreadsheet and save it again.")

_MAX_AREA = 30_000_000  # calamine fills the whole rectangle around a sheet's cells, at 32 bytes each
_ERROR = re.compile(
    r"#(?:N/A|NV|NAME\?|NOM\?|##+|(?:DIV/0|NULL?|NUM|REF|VALUE|SPILL|CALC|VALEUR|NOMBRE|WERT|BEZUG|ZAHL)!)"
)
_NUMBER = re.compile(r"[-+−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:\s*(?:mm|[µμu]m|in|\"))?")
_ROUNDED_OFF = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")
_MONTH = r"(?:j[aä]n|f[eé][bv]|m[aä]r|mrz|a[pv]r|ma[iy]|ju[nil]|aug|ao[uû]|sep|o[ck]t|nov|d[eé][cz])[a-zûé]*\.?"
_DATE = re.compile(
    rf"{_MONTH}[-/ ]*\d+|\d\d?[-/. ]*{_MONTH}(?:[-/ ]*\d+)?|\d{{4}}-\d\d-\d\d(?: [\d:]+)?"
    r"|\d\d?([./])\d\d?\1(?:\d\d|\d{4})",
    re.IGNORECASE,
)


def spreadsheet_error(shown: str) -> str:
    return f"The cell holds the spreadsheet error {shown[:20]}. Correct it or empty it."


def read_text(cell: Cell) -> str:
    """A cell's text, trimmed. A number has the 15 digits that a spreadsheet keeps.

    >>> read_text(" M10-6g "), read_text(1001.0), read_text(0.1 + 0.2)
    ('M10-6g', '1001', '0.3')
    """
    if isinstance(cell, str):
        text = cell.strip(BLANKS)
        if "#" in text and _ERROR.fullmatch(text):
            raise InputError(spreadsheet_error(text))
        return text
    if isinstance(cell, Unreadable):
        raise InputError(cell.message)
    if not abs(cell) < 1e15:
        raise InputError("The number is too long for a spreadsheet to keep. Format the column as text and retype it.")
    return f"{cell:.15g}"


def label(cell: Cell) -> str:
    """A cell as a heading or a label. What cannot be read is empty."""
    if isinstance(cell, str):
        return cell.strip(BLANKS)[:200]
    return f"{cell:.15g}" if isinstance(cell, float) else ""


def labels(cells: Iterable[Cell]) -> list[str]:
    return list(map(label, cells))


def at(texts: list[str], index: int) -> str:
    return texts[index] if 0 <= index < len(texts) else ""


def is_filled(cells: Iterable[Cell]) -> bool:
    return any(not isinstance(cell, str) or cell.strip(BLANKS) for cell in cells)


def number_in(text: str) -> float | None:
    """Roughly, to tell what a region is. No verdict rests on it."""
    if not _NUMBER.fullmatch(text):
        return None
    return float(re.sub(r"[^-\d.]", "", text.replace(",", ".").replace("−", "-")))


def require_whole_name(text: str) -> None:
    if "E+" in text and _ROUNDED_OFF.fullmatch(text):
        raise InputError(
            f"{text} is a number whose digits a spreadsheet dropped. Format the column as text, and enter it again."
        )


def require_no_date(text: str) -> None:
    if _DATE.fullmatch(text):
        raise InputError(
            f"{text} is a date: a spreadsheet turns threads such as 10-32 or 1/4-20 into dates. Format the column "
            "as text, and enter the thread again with its series and class, as in 1/4-20 UNC-2A."
        )


def require_compact(sheet: str, height: int, width: int) -> None:
    if height * width > _MAX_AREA:
        raise InputError(
            f"The cells of sheet {sheet!r} spread over {height:,} rows and {width:,} columns. "
            "Copy the table alone into a new workbook, or save it as CSV."
        )
