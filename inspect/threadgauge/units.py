"""Lengths, angles and counts as exact numbers: reading them as people type them, converting and rounding them."""

import re
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum
from typing import NamedTuple

from threadgauge.errors import InputError


class Unit(StrEnum):
    MM = "mm"
    INCH = "in"
    OTHER = ""  # of a reading that is no length, such as a hardness: its characteristic names the unit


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
_DEGREES_MINUTES = re.compile(r"([0-9]{1,2})\s*[°d:]\s*([0-5]?[0-9](?:[.,][0-9]+)?)\s*['′’m]?")
_WHOLE = re.compile(r"\+?([0-9]{1,10})(?:[.,]0{1,2})?")
_IN_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([., \xa0\u202f'’_])[0-9]{3}(?:\1[0-9]{3}){0,2}")

LENGTH_UNITS = (Unit.MM, Unit.INCH)


class Quantity(NamedTuple):
    """A number with the unit that was written beside it, if one was."""

    value: Decimal
    unit: str | None = None

    def length(self, unit: Unit) -> Decimal:
        """Expressed in `unit`, which is also what a bare number is taken to be."""
        return convert(self.value, Unit(self.unit or unit), unit)

    def __str__(self) -> str:
        return f"{self.value:f}{self.unit or ''}"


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


def parse_quantity(value: Number, what: str = "The value") -> Quantity:
    """Read a number with any unit or none. Micrometres become millimetres.

    >>> print(parse_quantity("4 µm"), parse_quantity("38,5 HRC"))
    0.004mm 38.5hrc
    """
    number, word = _split(value, what)
    if word not in _UNIT_WORDS:
        return Quantity(number, word or None)
    unit, exponent = _UNIT_WORDS[word]
    return Quantity(number.scaleb(exponent), unit)


def parse_whole(value: Number, what: str = "The count") -> int:
    """Read a count. A mark before three digits groups thousands, since a count has no fraction.

    >>> parse_whole("1.200"), parse_whole("1,200"), parse_whole("1 200"), parse_whole(4.0)
    (1200, 1200, 1200, 4)
    """
    text = str(value).strip()
    if isinstance(value, str) and (grouped := _IN_THOUSANDS.fullmatch(text)):
        return int(text.replace(grouped[1], ""))
    if whole := _WHOLE.fullmatch(text):
        return int(whole[1])
    raise InputError(f"{what} {text[:40]!r} is not a whole number. Write digits only: 5000.")


def parse_angle(value: Number) -> Decimal:
    """Degrees, from 30.25, 30°15′ or 30:15.

    >>> parse_angle("29°45'")
    Decimal('29.75')
    """
    if match := _DEGREES_MINUTES.fullmatch(str(value).strip()):
        return int(match[1]) + (parse_number(match[2]) / 60).quantize(Decimal("1e-10")).normalize()
    return parse_number(str(value).strip().removesuffix("°"), "The half angle")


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
