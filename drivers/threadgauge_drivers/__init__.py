"""Read measuring instruments over serial lines."""

from threadgauge_drivers.errors import InstrumentError, SetupError

__all__ = ["InstrumentError", "SetupError"]
