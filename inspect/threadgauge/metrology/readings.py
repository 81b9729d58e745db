"""What was measured on a part, before anything is computed. Records store these types."""

from datetime import datetime
from decimal import Decimal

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
