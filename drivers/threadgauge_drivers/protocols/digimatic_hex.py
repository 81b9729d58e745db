"""The Digimatic SPC frame as a microcontroller bridge prints it: FFFF, sign, six digits, decimals, unit."""

import re
from decimal import Decimal

from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.frames import Frame, Notice, Value

_NIBBLES = re.compile(r"[0-9A-Fa-f]{13}")
_READING = re.compile(r"FFFF([08])([0-9]{6})([0-5])([0-7])")
_METRIC = "0234"  # 2 to 7 carry the gauge's own tolerance verdict too


def parse(line: str, settings: Settings) -> list[Frame]:
    if not _NIBBLES.fullmatch(line):
        return []
    if match := _READING.fullmatch(line.upper()):
        counts = -int(match[2]) if match[1] == "8" else int(match[2])
        return [Value(Decimal(counts).scaleb(-int(match[3])), "mm" if match[4] in _METRIC else "in")]
    if not line.upper().startswith("FFFF"):
        return [Notice("bad_header", "The frame does not start with FFFF. Check the cable; Digimatic 2 is not read.")]
    return [Notice("bad_bcd_digit", "The frame holds an impossible digit. Check the cable to the bridge.")]


DRIVER = Driver(
    "digimatic-hex",
    "Digimatic through a microcontroller bridge",
    Settings(terminator="\n", stream=True, settle=2.0),
    parse,
    variants={"button": {"stream": False}},
)
