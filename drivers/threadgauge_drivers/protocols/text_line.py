"""Any instrument that sends a number as a line of text. The option `pattern` describes the whole line."""

import re
from dataclasses import replace

from threadgauge_drivers import patterns
from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.frames import UNITS, Frame, Notice, Value

# A bare whole number could be an error code, so the default pattern wants a decimal point or comma.
_PATTERN = r" *(?P<value>[+-]? *[0-9]+[.,][0-9]+) *(?P<unit>mm|MM|inch|in|IN)? *"
_NUMBER = re.compile(r" *[+-]? *(?:[0-9]{1,9}(?:\.[0-9]{1,9})?|\.[0-9]{1,9}) *")
_CHANNEL = re.compile(r" *[0-9]{1,2} *")


def _groups(line: str, pattern: str) -> dict[str, str] | None:
    if pattern != _PATTERN:
        return patterns.groups(pattern, line)
    match = re.fullmatch(pattern, line)
    return match.groupdict("") if match else None


def digits_of(number: str) -> str:
    """What is the same in 010.320 mm and 10320 µm."""
    return re.sub("[^0-9]", "", number).strip("0")


def parse(line: str, settings: Settings) -> list[Frame]:
    if groups := _groups(line, settings.pattern):
        number, unit, channel = groups["value"].replace(",", "."), groups.get("unit", "").strip(), groups.get("channel")
        if any(digits_of(text) != digits_of(number) for name, text in groups.items() if name.startswith("again")):
            return []
        if groups.get("minus"):  # a sign that does not stand before the number
            number = f"-{number}"
        if _NUMBER.fullmatch(number) and unit.lower() in (*UNITS, "") and (not channel or _CHANNEL.fullmatch(channel)):
            value = Value.of(number, unit, int(channel) if channel else None)
            return [replace(value, width=None)]  # without padding, 9.99 and 10.00 differ in width
    elif line.startswith("#") and line.isascii() and line.isprintable():
        return [Notice("gauge_not_read", f"The bridge reports {line.lstrip('# ')!r}. Check the gauge and its cable.")]
    return []


DRIVER = Driver(
    "text-line",
    "Caliper bridges and any other line of text",
    Settings(terminator="\n", stream=True, settle=2.0, pattern=_PATTERN),
    parse,
    variants={"button": {"stream": False}},
    channels=range(100),
)
