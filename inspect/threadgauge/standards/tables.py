"""The standards' tables, read on first use from data/, and the decimal arithmetic that goes with them."""

import csv
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from pathlib import Path

Row = dict[str, str]


@cache
def table(name: str) -> tuple[Row, ...]:
    """The rows of a data file. Its first line names the standard and the units."""
    lines = (Path(__file__).parent / "data" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return tuple(csv.DictReader(lines[1:]))


@cache
def _index(name: str, columns: tuple[str, ...]) -> dict[tuple[str, ...], list[Row]]:
    index: dict[tuple[str, ...], list[Row]] = {}
    for row in table(name):
        index.setdefault(tuple(row[column] for column in columns), []).append(row)
    return index


def select(name: str, within: Decimal | None = None, /, **cells: str | int | Decimal) -> list[Row]:
    """The rows with these cells and, in a table with bands, with `over < within <= upto`."""
    key = tuple(plain(cell) if isinstance(cell, Decimal) else str(cell) for cell in cells.values())
    rows = _index(name, tuple(cells)).get(key, [])
    return [
        row
        for row in rows
        if within is None or "over" not in row or Decimal(row["over"]) < within <= Decimal(row["upto"])
    ]


def find(name: str, within: Decimal | None = None, /, **cells: str | int | Decimal) -> Row | None:
    """The first row that `select` gives. None means that the standard does not define it."""
    return next(iter(select(name, within, **cells)), None)


def plain(value: Decimal) -> str:
    """A number without trailing zeros or an exponent.

    >>> plain(Decimal("10.0")), plain(Decimal("1.50"))
    ('10', '1.5')
    """
    return format(value.normalize(), "f")


def places(value: Decimal, count: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    """Round to `count` decimals. A tie stays a tie although a root or a reciprocal gave it as ...4999."""
    return value.quantize(Decimal("1e-18")).quantize(Decimal(1).scaleb(-count), rounding)


def millimetres(micrometres: str | Decimal) -> Decimal:
    return Decimal(micrometres).scaleb(-3)
