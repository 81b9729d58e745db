"""From the number in a frame to a length in a known unit."""

from dataclasses import replace
from decimal import Decimal

from threadgauge_drivers.driver import Settings
from threadgauge_drivers.frames import Value

_THOUSANDTH = 0.001


def in_unit(value: Value, unit: str, settings: Settings) -> Value:
    """The value scaled. `unit` is mm, um, in or mil; mil become inches.

    A scale of 0.001 says that the numbers are micrometres or mil. An instrument that answers so itself says the same.

    >>> in_unit(Value(Decimal("406.50")), "mil", Settings(scale_in=0.001)).value
    Decimal('0.40650')
    """
    scale = settings.scale_in if unit in ("in", "mil") else settings.scale_mm
    if unit == "mil":
        unit = "in"
        if scale != _THOUSANDTH:
            value = replace(value, value=value.value.scaleb(-3))
    elif unit == "um" and scale == _THOUSANDTH:
        unit = "mm"
    number = value.value if scale == 1 else value.value * Decimal(str(scale)).normalize()
    return replace(value, value=number, unit=unit)
