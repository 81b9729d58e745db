"""The MW frame of the MUX 2/4 and Mitutoyo DMX-8/2: channel, type, signed number, unit, CRLF."""

import re

from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.frames import Frame, Notice, Value

_READING = re.compile(r"([1-8]) MW ?([+-](?=[0-9.]{7,9} )[0-9]+\.[0-9]+) (mm|inch) {0,4}")
_TIMEOUT = re.compile(r"([1-8]) TO +999999\.99 (?:mm|inch) {0,4}")  # carries a number and a unit, but is no reading


def parse(line: str, settings: Settings) -> list[Frame]:
    if match := _READING.fullmatch(line):
        return [Value.of(match[2], match[3], int(match[1]))]
    if match := _TIMEOUT.fullmatch(line):
        message = "The multiplexer could not read the gauge. Switch it on and check its cable."
        return [Notice("gauge_not_read", message, channel=int(match[1]))]
    return []


DRIVER = Driver(
    "mux-mw",
    "MUX 2/4, Mitutoyo DMX-8/2",
    Settings(terminator="\r\n", request="{channel}", settle=0.5),
    parse,
    variants={"dmx": {"request": "C{channel}\r\n"}},
    channels=range(1, 9),
)
