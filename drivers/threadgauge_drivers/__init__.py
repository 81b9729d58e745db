r"""Read length gauges over serial lines, and never take a bad frame for a reading.

>>> from threadgauge_drivers import Decoder
>>> decoder = Decoder("mitutoyo-mux")
>>> reading, error = decoder.feed(b"01A+0010.325\r911\r")
>>> reading.value, error.code
(Decimal('10.325'), 'no_data')
"""

from importlib import import_module
from typing import TYPE_CHECKING

from threadgauge_drivers.errors import InstrumentError, SetupError

if TYPE_CHECKING:
    from threadgauge_drivers.decoder import Decoder
    from threadgauge_drivers.driver import Driver, Settings
    from threadgauge_drivers.frames import Frame, Kind, Notice, Value
    from threadgauge_drivers.instrument import Instrument
    from threadgauge_drivers.layouts import Sample, learn
    from threadgauge_drivers.ports import PortInfo, is_pty, list_ports
    from threadgauge_drivers.recognition import Burst, Match, recognise, survey
    from threadgauge_drivers.registry import driver_names, find_driver
    from threadgauge_drivers.usb import UsbDevice

__all__ = [
    "Burst",
    "Decoder",
    "Driver",
    "Frame",
    "Instrument",
    "InstrumentError",
    "Kind",
    "Match",
    "Notice",
    "PortInfo",
    "Sample",
    "Settings",
    "SetupError",
    "UsbDevice",
    "Value",
    "driver_names",
    "find_driver",
    "is_pty",
    "learn",
    "list_ports",
    "recognise",
    "survey",
]

_MODULES = ("frames", "driver", "registry", "decoder", "ports", "usb", "instrument", "recognition", "layouts")

if not TYPE_CHECKING:

    def __getattr__(name):
        """Load the rest on first use, so that a program which only catches the errors starts quickly."""
        if name in __all__:
            for module in _MODULES:
                if found := getattr(import_module(f"{__name__}.{module}"), name, None):
                    globals()[name] = found
                    return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
