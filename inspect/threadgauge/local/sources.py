"""How an instrument is set up at a bench, and what each of its channels measures."""

from enum import StrEnum

from msgspec import Struct

from threadgauge.errors import InputError
from threadgauge.units import Unit


class Tool(StrEnum):
    """The kind of measuring tool on a channel. It decides which step of an inspection a reading may fill."""

    RIG = "rig"  # a micrometer over wires, a V-anvil micrometer or a ball probe
    THREAD_MICROMETER = "thread-micrometer"  # shows the pitch diameter itself
    CALIPER = "caliper"  # major or minor diameter, or any other length
    ANY = "any"  # whatever step is next


class Channel(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    tool: Tool = Tool.ANY
    number: int | None = None  # as the multiplexer or receiver counts; None takes every channel
    unit: Unit | None = None  # needed where the protocol does not tell
    equipment: str = ""  # its ID in the equipment register


class Source(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """One port with its driver. Stored in the settings."""

    name: str
    port: str
    driver: str
    channels: tuple[Channel, ...] = (Channel(),)
    simulated: bool = False
    usb_serial: str = ""  # finds the port again when its name changes
    options: dict[str, str | int | float | bool] = {}  # overrides of the driver's line settings
    usb_id: str = ""  # these three tell it from other devices with that serial number
    usb_interface: str = ""
    usb_socket: str = ""

    def __post_init__(self) -> None:
        if not (self.name.strip() and self.port.strip() and self.driver.strip() and self.channels):
            raise InputError("An instrument's set-up needs a name, a port, a driver and at least one channel.")
        if len({channel.number for channel in self.channels}) < len(self.channels):
            raise InputError(f"The set-up {self.name!r} has a channel twice. Give each tool its own channel number.")
