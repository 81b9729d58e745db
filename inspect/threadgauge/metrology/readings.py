"""What was measured on a part, before anything is computed. Records store these types."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from msgspec import Struct

from threadgauge.units import Unit


class Reading(Struct, frozen=True, omit_defaults=True):
    """One length from an instrument or a keyboard, with its digits as sent."""

    value: Decimal
    unit: Unit
    raw: str = ""  # the frame, one character a byte (Latin-1)
    at: datetime | None = None
    instrument: str = ""  # the name of its set-up; empty if it was typed
    equipment: str = ""  # the instrument's ID in the equipment register
    simulated: bool = False
    position: str = ""  # "A" is a place along the thread and "A/90" the same place turned; equal names are repeats


class Gauging(StrEnum):
    """What a hard gauge did."""

    ENTERS = "enters"
    STOPS = "stops"


class Visual(StrEnum):
    GOOD = "good"
    DEFECT = "defect"


LENGTHS = ("over_wires", "centres", "pitch_diameter", "major", "minor", "flank_positions")
"""The fields of Measurements that hold readings."""


class Measurements(Struct, frozen=True, omit_defaults=True):
    """Everything taken from one part."""

    over_wires: tuple[Reading, ...] = ()
    centres: tuple[Reading, ...] = ()
    pitch_diameter: tuple[Reading, ...] = ()
    major: tuple[Reading, ...] = ()
    minor: tuple[Reading, ...] = ()
    flank_positions: tuple[Reading, ...] = ()
    pitch_error: Decimal | None = None  # cumulative over the engagement, in the thread's unit
    half_angles: tuple[Decimal, Decimal] | None = None  # degrees
    go: Gauging | None = None
    no_go: Gauging | None = None
    visual: Visual | None = None

    def readings(self) -> Iterator[tuple[str, Reading]]:
        """Every reading, with the name of its field."""
        return ((name, reading) for name in LENGTHS for reading in getattr(self, name))
