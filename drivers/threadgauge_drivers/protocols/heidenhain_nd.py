"""Heidenhain ND displays: sign, ten characters, a space, then one byte each for unit, sorting and series, CRLF."""

import re

from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.frames import Frame, Notice, Value

# The ND 522 puts the axis before the frame, and R or D after it.
_FRAME = re.compile(r'(?:([XYZ])=)?([+-].{10}) ([ "?])[<=>? ]([ASGD ])(?(1)[RD]?)')
_NUMBER = re.compile(r"[+-] *[0-9]+\.[0-9]+")
_HELD = {"S": "minimum", "G": "maximum", "D": "difference"}


def parse(line: str, settings: Settings) -> list[Frame]:
    if not (match := _FRAME.fullmatch(line)):
        return []
    axis, number, unit, series = match.groups()
    channel = "XYZ".index(axis) + 1 if axis else None
    if unit == "?":
        return [Notice("fault", "The display reports a fault. Read its error text and clear it.", channel=channel)]
    if not _NUMBER.fullmatch(number):
        return []
    if held := _HELD.get(series):
        return [Notice(f"held_{held}", f"The display holds a {held}. Switch it to live values.", channel=channel)]
    return [Value.of(number, "in" if unit == '"' else "mm", channel)]


DRIVER = Driver(
    "heidenhain-nd",
    "Heidenhain ND 281 B, ND 221 B",
    Settings(bits=7, parity="E", stop_bits=2, terminator="\r\n", request="\x02"),
    parse,
    channels=range(1, 4),
)
