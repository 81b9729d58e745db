"""Lengths as exact decimals: reading them as people type them, converting and rounding them."""

import re
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum

from threadgauge.errors import InputError


class Unit(StrEnum):
    MM = "mm"
    INCH = "in"


Number = str | int | float | Decimal
"""A number as a caller may give it. Text may have a decimal comma and, for a length, a unit."""

MM_PER_INCH = Decimal("25.4")
STEP = {Unit.MM: Decimal("0.0001"), Unit.INCH: Decimal("0.000001")}
"""What a computed length is rounded to, once, before it is judged, stored and printed."""

_UNIT_WORDS = {
    **dict.fromkeys(["mm", "millimetre", "millimetres", "millimeter", "millimeters"], (Unit.MM, 0)),
    **dict.fromkeys(["um", "µm", "μm", "micron", "microns"], (Unit.MM, -3)),
    **dict.fromkeys(["in", "in.", "inch", "inches", '"', "″", "”", "zoll", "pouce", "pouces"], (Unit.INCH, 0)),
}
_QUANTITY = re.compile(r"([+-]?(?:[0-9]{1,9}(?:[.,][0-9]{0,20})?|[.,][0-9]{1,20})(?:[eE][+-]?[0-9]{1,2})?)\s*(\D*)")


def _split(value: Number, what: str) -> tuple[Decimal, str]:
    text = format(value, "f") if isinstance(value, Decimal) else str(value).strip().replace("−", "-")
    match = _QUANTITY.fullmatch(text)
    number = Decimal(match[1].replace(",", ".")) if match else None
    if match is None or number is None or number.adjusted() > 8:
        raise InputError(f"{what} {text[:40]!r} is not a number. Write digits with one decimal point or comma: 10.325")
    return number, match[2].lower()


def parse_number(value: Number, what: str = "The value") -> Decimal:
    """Read a finite number without a unit.

    >>> parse_number("20,5")
    Decimal('20.5')
    """
    number, rest = _split(value, what)
    if rest:
        raise InputError(f"{what} {str(value)[:40]!r} is not a plain number. Leave out {rest[:20]!r}.")
    return number


def parse_length(value: Number, default: Unit, what: str = "The length") -> tuple[Decimal, Unit]:
    """Read a length with the digits and the unit that it was written in. Micrometres become millimetres.

    >>> parse_length("0,035 in", Unit.MM)
    (Decimal('0.035'), <Unit.INCH: 'in'>)
    """
    number, word = _split(value, what)
    if not word:
        return number, default
    if word not in _UNIT_WORDS:
        raise InputError(f"{what} {str(value)[:40]!r} has the unknown unit {word[:20]!r}. Use mm, µm or in.")
    unit, exponent = _UNIT_WORDS[word]
    return number.scaleb(exponent), unit


def length_in(value: Number, unit: Unit, what: str = "The length") -> Decimal:
    """Read a length and express it in `unit`, which is also what a bare number is taken to be.

    >>> length_in("0.035in", Unit.MM)
    Decimal('0.8890')
    """
    return convert(*parse_length(value, unit, what), unit)


def convert(value: Decimal, source: Unit, target: Unit) -> Decimal:
    """Change the unit of a length: exactly to mm, and to twelve places to inches."""
    if source is target:
        return value
    if target is Unit.MM:
        return value * MM_PER_INCH
    inches = value / MM_PER_INCH
    return inches if (shortened := round(inches, 12)) == inches else shortened


def rounded(value: Decimal | float, unit: Unit) -> Decimal:
    """Round a computed length half up, to 0.0001 mm or 0.000001 in.

    >>> rounded(8.99395, Unit.MM)
    Decimal('8.9940')
    """
    exact = value if isinstance(value, Decimal) else Decimal(f"{value:.11f}")
    return exact.quantize(STEP[unit], ROUND_HALF_UP) + 0  # adding 0 turns -0.0000 into 0.0000


def show_length(value: Decimal | None, unit: Unit, shown_in: Unit | None = None) -> str:
    """The digits of a length, converted and rounded if it is shown in the other unit. An absent length is a dash."""
    if value is None:
        return "–"
    if shown_in is not None and shown_in is not unit:
        value = rounded(convert(value, unit, shown_in), shown_in)
    return format(value, "f")
