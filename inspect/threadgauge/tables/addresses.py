"""Rows, columns and cells as a spreadsheet names them."""

import re
from collections.abc import Iterable, Sequence

from threadgauge.errors import InputError

_SPAN = re.compile(r"(\d{1,7})(?:\s*-\s*(\d{1,7}))?|([A-Z]{1,3})(?:\s*-\s*([A-Z]{1,3}))?")


def letters(number: int) -> str:
    """
    >>> letters(1), letters(28)
    ('A', 'AB')
    """
    rest, last = divmod(number - 1, 26)
    return (letters(rest) if rest else "") + chr(ord("A") + last)


def column_number(name: str) -> int:
    number = 0
    for letter in name:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def address(row: int, index: int) -> str:
    return f"{letters(index + 1)}{row}"


def spans(numbers: Iterable[int], across: bool = False) -> str:
    """
    >>> spans([2, 3, 4, 9]), spans([2], across=True)
    ('rows 2-4, 9', 'column B')
    """
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and runs[-1][-1] == number - 1:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    name = letters if across else str
    texts = ["-".join(map(name, run)) for run in runs[:12]]
    if runs[12:]:
        texts.append("...")
    noun = "column" if across else "row"
    return f"{noun}s {', '.join(texts)}" if runs[1:] or runs[0][1:] else f"{noun} {texts[0]}"


def chosen(texts: Sequence[str], option: str) -> tuple[set[int], set[int]]:
    """The numbers of the rows and of the columns that an option names."""
    rows: set[int] = set()
    columns: set[int] = set()
    for text in texts:
        match = _SPAN.fullmatch(text.strip().upper())
        if match is None:
            raise InputError(f"{option} {text[:40]!r} names no row or column. Write 12, 14-16 or H.")
        if match[1]:
            first, last = sorted((int(match[1]), int(match[2] or match[1])))
            rows.update(range(first, last + 1))
        else:
            first, last = sorted((column_number(match[3]), column_number(match[4] or match[3])))
            columns.update(range(first, last + 1))
    return rows, columns
