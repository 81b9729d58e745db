"""Mahr Millimar displays.

C1202: up to three features joined by semicolons, each with number, value and unit.
C1208, C1216, C1240: the number as displayed, followed by its unit (protocols OPTORSS and OPTORSD), or behind the
feature's number and without a unit (protocol M1240).
"""

import re
from dataclasses import replace

from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.frames import Frame, Notice, Value

_LENGTH = re.compile(r"([1-3]) ([+-][0-9]{1,6}\.[0-9]{1,7}) (mm|um|inch)(?: [<=>]){0,2}")
_ANGLE = re.compile(r"([1-3]) [+-][0-9.:]+ (?:deg|rad|dms)(?: [<=>]){0,2}")
_DISPLAYED = r" *(-? *[0-9]{1,6}\.[0-9]{1,7})"
_WITH_UNIT = re.compile(rf"{_DISPLAYED}(mm|um|inch|in) ?")
_M1240 = re.compile(rf"M([1-3]),(?: ?\+(?!.*-))?{_DISPLAYED}")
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
    if match := _WITH_UNIT.fullmatch(line):
        return [replace(Value.of(match[1], match[2]), width=None)]
    if match := _M1240.fullmatch(line):
        return [replace(Value.of(match[2], channel=int(match[1])), width=None)]
    parts = line.split(";")
    frames = [frame for part in parts if (frame := _feature(part))]
    return frames if len({frame.channel for frame in frames}) == len(parts) else []


DRIVER = Driver(
    "mahr-millimar",
    "Mahr Millimar C1202, C1208, C1216, C1240",
    Settings(bits=7, parity="E", stop_bits=2, request="M{channel}?\r"),
    parse,
    variants={"c1208": {"request": "?\r"}, "m1240": {"request": "M\r"}},
    channels=range(1, 4),
    signs={"c1208": rb"[0-9](?:mm|um|in)", "m1240": rb"M[1-3],"},
)
