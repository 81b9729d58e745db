"""Mitutoyo's 01A frame: 0, channel, A, sign, eight characters, CR. An error is 9, channel, code, CR. No unit."""

import re

from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.frames import Frame, Notice, Value

_READING = re.compile(r"0([1-9])A([+-](?=.{8}\Z)[0-9]+\.[0-9]+)")
_ERROR = re.compile(r"9([1-9])([0-9])")
_ERRORS = {
    "1": ("no_data", "The gauge gave no data. Switch it on and check its cable."),
    "2": ("bad_gauge_data", "The gauge's data was malformed. Check its cable and battery."),
    "9": ("interface_fault", "The interface reports a fault. Unplug it and plug it in again."),
}


def parse(line: str, settings: Settings) -> list[Frame]:
    if match := _READING.fullmatch(line):
        return [Value.of(match[2], channel=int(match[1]))]
    if match := _ERROR.fullmatch(line):
        code, message = _ERRORS.get(match[2], ("error", f"The interface reports error {match[2]}. See its manual."))
        return [Notice(code, message, channel=int(match[1]))]
    return []


DRIVER = Driver(
    "mitutoyo-mux",
    "Mitutoyo IT-007R, IT-016U, USB-ITN, MUX-10",
    Settings(request="{channel}\r", interval=0.1),
    parse,
    variants={"it-007r": {"baud": 2400, "settle": 1.0, "interval": 1.0}},
    channels=range(1, 10),
)
