"""Heidenhain ND displays. Each frame ends in CRLF, and marks mm by a space and inches by a double quote.

ND 281 B, ND 221 B: sign, ten characters, a space, then one byte each for unit, sorting and series.
ND 522: axis, =, sign, number, unit, then R or D for radius or diameter, in lower case for a distance to go.
"""

import re
from dataclasses import replace

from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.frames import Frame, Notice, Value

_AXIS = re.compile(r'([XYZ])=([+-] *[0-9]{1,7}\.[0-9]{1,6})( +| *" *)([RDrd])')
_FRAME = re.compile(r'(?:([XYZ])=)?([+-].{10}) ([ "?])[<=>? ]([ASGD ])')
_NUMBER = re.compile(r"[+-] *[0-9]+\.[0-9]+")
_HELD = {"S": "minimum", "G": "maximum", "D": "difference"}


def _axis(axis: str, number: str, unit: str, mode: str) -> Frame:
    channel = "XYZ".index(axis) + 1
    if mode.islower():
        return Notice("distance_to_go", "The display shows a distance to go. Switch it to absolute.", channel=channel)
    return replace(Value.of(number, "in" if '"' in unit else "mm", channel), width=None)  # it need not be padded


def parse(line: str, settings: Settings) -> list[Frame]:
    if match := _AXIS.fullmatch(line):
        return [_axis(*match.groups())]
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
    "Heidenhain ND 281 B, ND 221 B, ND 522",
    Settings(bits=7, parity="E", stop_bits=2, terminator="\r\n", request="\x02"),
    parse,
    channels=range(1, 4),
)
