"""The Mitutoyo U-WAVE-R radio receiver. Transmitters push their readings and cannot be polled."""

import re

from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.frames import Frame, Kind, Notice, Value

_READING = re.compile(r"DT1[0-9]{2}([0-9]{2})([+-](?=.{12}\Z)[0-9]+\.[0-9]+)([MI0])")
_STATUS = re.compile(r"ST1[0-9F]{2}([0-9]{2}|FF)[0-9F]{9,10}([0-9]{2})")  # captures are one short of the layout
_INFO = re.compile(r"([TR])I1[0-9A-F]{10,}")
_UNITS = {"M": "mm", "I": "in", "0": None}
_STATUSES = {
    "00": ("battery_low", "The transmitter's battery is low. Replace it.", Kind.ERROR),
    "01": ("gauge_silent", "The gauge does not answer its transmitter. Switch it on and check its cable.", Kind.ERROR),
    "02": ("unregistered_transmitter", "A transmitter is not registered. Pair it in U-WAVEPAK.", Kind.ERROR),
    "03": ("reading_lost", "A reading was lost on the radio link. Measure again, nearer the receiver.", Kind.ERROR),
    "04": ("transmitter_disconnected", "The transmitter is disconnected. Check its battery and range.", Kind.ERROR),
    "05": ("no_data", "The transmitter has no data. Measure again.", Kind.ERROR),
    "50": ("bad_request", "The receiver did not understand a request. Leave the option request empty.", Kind.ERROR),
    "51": ("end_of_search", "The receiver has finished its search.", Kind.STATUS),
    "99": ("data_cancel", "The operator cancelled the last reading.", Kind.CANCEL),
}


def parse(line: str, settings: Settings) -> list[Frame]:
    if match := _READING.fullmatch(line):
        return [Value.of(match[2], _UNITS[match[3]], int(match[1]))]
    if match := _STATUS.fullmatch(line):
        unknown = ("error", f"The receiver reports status {match[2]}. See its manual.", Kind.ERROR)
        return [Notice(*_STATUSES.get(match[2], unknown), channel=None if match[1] == "FF" else int(match[1]))]
    if match := _INFO.fullmatch(line):
        device = "transmitter" if match[1] == "T" else "receiver"
        return [Notice(f"{device}_info", f"The {device} described itself.", Kind.STATUS)]
    return []


DRIVER = Driver("mitutoyo-uwave", "Mitutoyo U-WAVE-R", Settings(baud=57600), parse, channels=range(100))
