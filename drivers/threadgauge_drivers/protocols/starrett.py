"""Starrett iQ and CDI indicators: sign, eight characters, a comma, a space, IN or MM, CRLF."""

import re

from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.frames import Frame, Kind, Notice, Value

_READING = re.compile(r"([+ -](?=.{8},) *[0-9]*\.[0-9]+), (IN|MM)")
_REFUSALS = ("NOT FOUND", "NO ACCESS", "OUT OF BOUNDS", "NON NUMERIC")


def parse(line: str, settings: Settings) -> list[Frame]:
    if match := _READING.fullmatch(line):
        return [Value.of(match[1], match[2])]
    if line in _REFUSALS:
        return [Notice("bad_command", f"The indicator refused a command: {line}. Check the option request.")]
    if line == "SUCCESS":
        return [Notice("success", "The indicator accepted a command.", Kind.STATUS)]
    return []


DRIVER = Driver("starrett", "Starrett iQ, CDI indicators", Settings(terminator="\r\n", request="R\r"), parse)
