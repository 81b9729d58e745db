"""Setting an instrument up without its manual: listen to a port, and say what speaks there."""

import threading
from collections.abc import Callable
from decimal import Decimal
from urllib.parse import urlsplit

from msgspec import Struct

import threadgauge_drivers as drivers
from threadgauge.bench.machine.frames import Link
from threadgauge.errors import InputError
from threadgauge.local.sources import Source
from threadgauge.units import Unit

RETRY = 0.5  # seconds between attempts to open a port


class Recognised(Struct, frozen=True):
    """A driver that understands what arrived, and the last frame as it reads it."""

    driver: str
    options: dict[str, str | int | float | bool]  # for `Source.options`
    value: Decimal | None  # None if only an error or status frame came
    unit: Unit | None  # None if the frame does not tell: the set-up then needs `Channel.unit`
    channel: int | None
    message: str = ""  # what the error or status frame means


class Heard(Struct, frozen=True):
    """One burst of bytes. Without `matches`, the next line settings are being tried: ask for another press."""

    raw: str  # one character a byte (Latin-1)
    line: str  # the settings it was received with: "9600 8N1"
    matches: tuple[Recognised, ...]  # the likeliest first
    text: bytes = b""  # the same, if it is lines of text whose layout could be learnt
    wire: dict[str, str | int | float | bool] = {}  # the line settings, for `text-line`


def watch(port: str, on_event: Callable[[Heard | Link], None], stop: threading.Event) -> None:
    """Listen on one port until `stop` is set, and send nothing. It blocks, so give it a thread.

    A port that is busy, missing or lost is reported and tried again.
    """
    last: Link | None = None

    def link(up: bool, message: str) -> None:
        nonlocal last
        if (event := Link(port, up, message)) != last:
            last = event
            on_event(event)

    while not stop.is_set():
        try:
            for burst in drivers.survey(port, stop.is_set):
                if burst.raw:
                    matches = tuple(map(_recognised, burst.matches))
                    on_event(Heard(burst.raw.decode("latin-1"), burst.line, matches, burst.text, burst.wire))
                else:
                    link(True, f"Listening at {burst.line}. Press the instrument's data button.")
        except (drivers.InstrumentError, drivers.SetupError) as error:
            link(False, str(error))
            stop.wait(RETRY)


def _recognised(match: drivers.Match) -> Recognised:
    frame = match.frame
    if isinstance(frame, drivers.Notice):
        return Recognised(match.driver, match.options, None, None, frame.channel, frame.message)
    value, unit = length_of(frame) if frame.unit else (frame.value, None)
    return Recognised(match.driver, match.options, value, unit, frame.channel)


def length_of(frame: drivers.Value) -> tuple[Decimal, Unit]:
    """A frame's length in one of the two units that records use."""
    return (frame.value.scaleb(-3), Unit.MM) if frame.unit == "um" else (frame.value, Unit(frame.unit or ""))


def usb_of(source: Source) -> drivers.UsbDevice:
    return drivers.UsbDevice(source.usb_serial, source.usb_id, source.usb_interface, source.usb_socket)


def instrument_for(source: Source) -> drivers.Instrument:
    """The instrument that a set-up describes, not yet opened. Raises SetupError."""
    units = {channel.number: channel.unit and channel.unit.value for channel in source.channels}
    instrument = drivers.Instrument(source.port, source.driver, unit=units, options=source.options, usb=usb_of(source))
    for channel in source.channels:
        instrument.driver.check_channel(channel.number)
    return instrument


def check(source: Source) -> None:
    """Refuse, before it is saved, a set-up whose driver, options or channels cannot work. Opens no port."""
    try:
        instrument_for(source)
    except drivers.SetupError as error:
        raise InputError(str(error)) from error


def looks_simulated(port: str) -> bool:
    """A default for `Source.simulated`: our simulators serve on this computer's own address or on a pty.

    >>> looks_simulated("socket://127.0.0.1:7150"), looks_simulated("COM3")
    (True, False)
    """
    try:
        return urlsplit(port).hostname in ("127.0.0.1", "localhost", "::1") or drivers.is_pty(port)
    except ValueError:
        return False
