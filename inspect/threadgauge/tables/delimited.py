"""CSV and TSV files: their encoding, their separator and their rows. They are never held in memory."""

import codecs
import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from operator import length_hint
from pathlib import Path
from typing import cast

import msgspec

from threadgauge.errors import InputError
from threadgauge.tables.model import Cell, Unreadable

_CHUNK = 1 << 20
_SEPARATORS = "\t;,|"
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEP_LINE = re.compile(r'\ufeff?"?sep=([^"\r\n])"?[,;\t]*\s*', re.IGNORECASE)
_NOT_WESTERN = re.compile(
    "[^\0-\x7f](?:"
    "(?<=[‚ƒ†‡ˆ‹›˜žŽŸ¡¢¤¥¦¨¬¯¶¸¹¿ÐðÝýÞþÿ])"  # signs that stand for letters in other code pages
    "|(?<=[À-ÖØ-öø-ÿ])[À-ÖØ-öø-ÿ]{2}"  # a word of another alphabet
    "|(?<=[ÂÃ])[\xa0-¿]"  # UTF-8 mixed in
    "|(?<=[A-Za-z][„”™š£³¼½¾])[a-z]"  # a sign inside a word
    ")"
)
_DECIMAL = re.compile(r"\d[.,]\d")
_ENCODINGS = (
    "Save it as 'CSV UTF-8', or name its code page, such as --encoding cp1252 (Western), cp1250 (Central European), "
    "cp1251 (Cyrillic) or cp850 (DOS)."
)


class Delimited(msgspec.Struct, frozen=True):
    """A text file read with one separator. A `sep=` line is no row, as in Excel."""

    path: Path
    encoding: str
    separator: str
    has_sep_line: bool
    height: int

    def __iter__(self) -> Iterator[list[Cell]]:
        with self.path.open(encoding=self.encoding, newline="") as file:
            if self.has_sep_line:
                file.readline()
            end = iter(["\n"])  # only an unclosed quotation mark makes this line part of a row
            reader = csv.reader(chain(file, end), delimiter=self.separator, skipinitialspace=True)
            line = 0
            with suppress(csv.Error):
                for cells in reader:
                    line += 1
                    if reader.line_num != line:
                        line = reader.line_num
                        if not length_hint(end) or self._swallows_rows(cells):
                            break
                    yield cast("list[Cell]", cells)
                else:
                    return
            yield [Unreadable('A cell runs on and on. Remove the stray quotation mark ("), or shorten the cell.')]

    def _swallows_rows(self, cells: list[str]) -> bool:
        """Whether a cell of several lines is no note, but rows caught between two stray quotation marks."""
        for index, cell in enumerate(cells):
            first, _, rest = cell.replace("\r", "\n").partition("\n")
            if (
                rest
                and first.count(self.separator) == len(cells) - 1 - index
                and rest.count(self.separator) >= index
                and (_DECIMAL.search(cell) or not first.partition(self.separator)[0].strip())
                and self.separator in cell
            ):
                return True
        return False


def readings_of(path: Path, encoding: str | None) -> tuple[list[Delimited], list[str]]:
    """The file read with each separator that it may have, and a note if its encoding had to be assumed."""
    with path.open("rb") as file:
        start = file.read(4096)
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    chosen = marked or encoding or _unmarked(start)
    notes = []
    try:
        height = _count_lines(path, chosen, assumed=False)
    except LookupError:
        raise InputError(f"--encoding {chosen!r} is not a known text encoding. {_ENCODINGS}") from None
    except UnicodeError:
        if marked or encoding or chosen != "utf-8":
            raise InputError(f"{path.name} is not valid {chosen} text. {_ENCODINGS}") from None
        chosen = "cp1252"
        height = _count_lines(path, chosen, assumed=True)
        notes.append("The file was read as Western European text (cp1252). If names look wrong, use --encoding.")
    with path.open(encoding=chosen, newline="") as text:
        named = _SEP_LINE.fullmatch(text.readline(100))
    separators = named[1] if named else _SEPARATORS
    return [Delimited(path, chosen, separator, bool(named), height) for separator in separators], notes


def _unmarked(start: bytes) -> str:
    """UTF-16 without its mark shows by a zero in most second bytes."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _count_lines(path: Path, encoding: str, assumed: bool) -> int:
    """Go through the whole text, so that no row meets a wrong encoding later."""
    lines = 1
    with path.open(encoding=encoding, errors="replace" if assumed else "strict") as file:
        while text := file.read(_CHUNK):
            breaks = text.count("\n")
            if "\0" in text or (len(text) == _CHUNK and not breaks):
                line = lines + text.count("\n", 0, text.find("\0"))
                raise InputError(
                    f"{path.name} is no table, or is damaged: line {line} is not text. Save it as CSV or XLSX."
                )
            if assumed and (odd := _NOT_WESTERN.search(text.replace("\ufffd", "¤"))):
                line = lines + text.count("\n", 0, odd.start())
                sample = text[max(0, odd.start() - 10) : odd.end() + 10]
                raise InputError(
                    f"{path.name} is neither UTF-8 nor plainly Western European text: line {line} would read "
                    f"{sample!r}. {_ENCODINGS}"
                )
            lines += breaks
    return lines
