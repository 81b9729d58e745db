"""Making and changing the set-ups of instruments in the settings, from what was heard on a port."""

import os
from collections.abc import Sequence
from contextlib import suppress
from itertools import count

from msgspec.structs import replace

from threadgauge.bench.station import Recognised, looks_simulated
from threadgauge.bench.station.setup import usb_of
from threadgauge.errors import InputError
from threadgauge.local.settings import Settings
from threadgauge.local.sources import Channel, Source
from threadgauge_drivers import InstrumentError, UsbDevice, find_driver

_HEARD = ("baud", "bits", "parity", "stop_bits", "stream")
_LAYOUT = ("terminator", "scale_mm", "scale_in")


def source_on(settings: Settings, port: str) -> Source | None:
    """The set-up that uses this port now, under whatever name the port had when it was saved."""
    for source in settings.instruments:
        with suppress(InstrumentError):
            if os.path.realpath(usb_of(source).find(source.port)[0]) == os.path.realpath(port):
                return source
    return None


def on_port(source: Source, port: str) -> Source:
    """The set-up for the device that is on this port at present."""
    usb = UsbDevice.on(port)
    return replace(
        source, port=port, usb_serial=usb.serial, usb_id=usb.usb_id, usb_interface=usb.interface, usb_socket=usb.socket
    )


def blank(settings: Settings, port: str) -> Source:
    """What is known of a new set-up from its port alone. Its driver is yet to be chosen."""
    taken = {source.name for source in settings.instruments}
    name = next(name for number in count(1) if (name := f"Instrument {number}") not in taken)
    return on_port(Source(name, port, "?", simulated=looks_simulated(port)), port)


def proposed(base: Source, heard: Sequence[Recognised], streams: bool = False) -> Source:
    """A set-up with the channels heard through one driver. Under the same driver, it keeps the tools that it has.

    `streams` says that frames went on coming with nobody at the button.
    """
    driver, options = heard[-1].driver, heard[-1].options
    channels = {each.channel: Channel(number=each.channel) for each in heard}
    if base.driver == driver:
        channels |= {channel.number: channel for channel in base.channels}
        stale = _HEARD + _LAYOUT if driver == "text-line" and "pattern" in options else _HEARD
        options = {name: value for name, value in base.options.items() if name not in stale} | options
    options = dict(options)
    if streams:
        options["stream"] = True
        if options.get("variant") == "button":
            del options["variant"]
    elif "button" in find_driver(driver).variants:
        options["variant"] = "button"
    ordered = tuple(sorted(channels.values(), key=lambda channel: channel.number or 0))
    return replace(base, driver=driver, channels=ordered, options=options)


def with_source(settings: Settings, old: Source | None, new: Source) -> Settings:
    """The settings with a set-up added, or put in the place of `old`."""
    others = replace(settings, instruments=tuple(source for source in settings.instruments if source != old))
    if any(source.name == new.name for source in others.instruments):
        raise InputError(f"Another instrument is named {new.name!r}. Give this one another name.")
    if not (old and old.port == new.port) and (holder := source_on(others, new.port)):
        raise InputError(f"{holder.name!r} uses {new.port} already. Add a channel to it, or choose another port.")
    sources = [new if source == old else source for source in settings.instruments]
    return replace(settings, instruments=tuple(sources if new in sources else [*sources, new]))


def without_channel(settings: Settings, source: Source, place: int) -> Settings:
    """The settings less one tool. A set-up goes with its last one."""
    if channels := source.channels[:place] + source.channels[place + 1 :]:
        return with_source(settings, source, replace(source, channels=channels))
    return replace(settings, instruments=tuple(other for other in settings.instruments if other != source))
