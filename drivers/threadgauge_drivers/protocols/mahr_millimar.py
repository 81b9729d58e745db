"""The Mahr Millimar C1202: up to three features joined by semicolons, each with number, value and unit."""

import re

from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.frames import Frame, Notice, Value

_LENGTH = re.compile(r"([1-3]) ([+-][0-9]{1,6}\.[0-9]{1,7}) (mm|um|inch)(?: [<=>]){0,2}")
_ANGLE = re.compile(r"([1-3]) [+-][0-9.:]+ (?:deg|rad|dms)(?: [<=>]){0,2}")
_ERROR = re.compile(r"([1-3]) ERR([0-9]{1,2})")


def _feature(text: str) -> Frame | None:
    if match := _LENGTH.fullmatch(text):
        return Value.of(match[2], match[3], int(match[1]))
    if match := _ANGLE.fullmatch(text):
        return Notice("angle", "The feature is an angle. Set it to a length.", channel=int(match[1]))
    if match := _ERROR.fullmatch(text):
        if match[2] == "6":
            return Notice("feature_disabled", "The feature is disabled. Enable it.", channel=int(match[1]))
        return Notice("error", f"The instrument reports error {match[2]}. See its manual.", channel=int(match[1]))
    return None


def parse(line: str, settings: Settings) -> list[Frame]:
    parts = line.split(";")
    frames = [frame for part in parts if (frame := _feature(part))]
    return frames if len({frame.channel for frame in frames}) == len(parts) else []


DRIVER = Driver(
    "mahr-millimar",
    "Mahr Millimar C1202",
    Settings(bits=7, parity="E", stop_bits=2, request="M{channel}?\r"),
    parse,
    channels=range(1, 4),
)
