"""What every cell goes through first: trimming, and refusing a spreadsheet's error values."""

import re

from threadgauge.errors import InputError
from threadgauge.tables.model import Cell, Unreadable

BLANKS = " \t\r\n\x0b\x0c\x1a\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
DASHES = ("", "-", "–", "—")
"""How people mark a value that was not taken."""

_ERROR = re.compile(
    r"#(?:N/A|NV|NAME\?|NOM\?|##+|(?:DIV/0|NULL?|NUM|REF|VALUE|SPILL|CALC|VALEUR|NOMBRE|WERT|BEZUG|ZAHL)!)"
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
