"""Opto-RS: a sign or a space, digits with a point, CR. The frame has no unit, but a duplex cable can ask for it."""

import re

from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.frames import Frame, Kind, Notice, Value

_READING = re.compile(r"((?: *[+-] *| +)[0-9]{0,6}\.[0-9]{1,7})(?: ?(mm|um|inch|in))?(?: ?[<=>])?")
_UNSIGNED = re.compile(r"([0-9]{1,6}\.[0-9]{1,7})(mm|um|inch|in) ?")  # Millimar
_UNIT_REPLIES = {"mm": "mm", "in": "in", "inch": "in", "um": "um", "\xb5m": "um", "mil": "mil"}
_OTHER_ERROR = re.compile(r"ERR ?([0-9]{1,2})")
_IDENTITY = re.compile(r"SY[0-9A-Z.]+")
_OUT_OF_RANGE = ("out_of_range", "The measurement is out of the instrument's range.")
_ERRORS = {
    "ERR0": ("sensor", "The instrument reports a sensor fault. Move it more slowly, and set its zero again."),
    "ERR1": ("bad_command", "The instrument does not know a command. Check the variant and the request."),
    "ERR2": ("parity", "The instrument reports a parity error. Use 4800 7E2, or try another adapter."),
    "ERR23": ("command_ignored", "The display ignores that command in its present mode (ERR23). Check the request."),
    "ERR3": _OUT_OF_RANGE,
    "OV": _OUT_OF_RANGE,
}


def parse(line: str, settings: Settings) -> list[Frame]:
    if match := _READING.fullmatch(line):
        return [Value.of(match[1], match[2])]
    if match := _UNSIGNED.fullmatch(line):
        return [Value.of(f"+{match[1]}", match[2])]
    if line in _ERRORS:
        return [Notice(*_ERRORS[line])]
    if match := _OTHER_ERROR.fullmatch(line):
        return [Notice("error", f"The instrument reports error {match[1]}. See its manual.")]
    if unit := _UNIT_REPLIES.get(line.strip(" ").lower()):
        return [Notice("unit_reply", f"The instrument is set to {unit}.", Kind.STATUS, unit=unit)]
    if _IDENTITY.fullmatch(line):
        return [Notice("identity", f"The instrument says that it is a {line}.", Kind.STATUS)]
    return []


DRIVER = Driver(
    "opto-rs",
    "Sylvac, Bowers, Trimos, IBR, TESA",
    Settings(
        baud=4800,
        bits=7,
        parity="E",
        stop_bits=2,
        rts=False,
        request="?\r",
        unit_request="UNI?\r",
        settle=0.3,
        release=True,
    ),
    parse,
    variants={
        "simplex": {"rts": True, "request": "", "unit_request": "", "pulse": "dtr", "release": False},
        "tesa-tt80": {"terminator": "\r\n", "scale_mm": 0.001, "release": False},
        "tesa-tt90": {"terminator": "\r\n", "scale_mm": 0.001, "scale_in": 0.001, "release": False},
    },
)
