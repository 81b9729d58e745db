"""Making and changing the set-ups of instruments, from what was heard on a port and what the user typed."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count

from msgspec.structs import replace

from threadgauge.bench.station import Recognised, check, looks_simulated
from threadgauge.errors import InputError
from threadgauge.ledger.records import required
from threadgauge.local.settings import Settings
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.text import printable
from threadgauge.units import Unit
from threadgauge_drivers import InstrumentError, SetupError, driver_names, find_driver, list_ports
from threadgauge_drivers.ports import locate

TOOLS = {
    Tool.RIG: "over wires (micrometer, V-anvil or ball probe)",
    Tool.THREAD_MICROMETER: "pitch diameter (thread micrometer)",
    Tool.CALIPER: "major or minor diameter (caliper)",
    Tool.ANY: "any step (one tool for everything)",
}
_LINE = ("baud", "bits", "parity", "stop_bits")


def driver_titles() -> dict[str, str]:
    """Each driver that loads, as "name: the instruments that it reads"."""
    titles = {}
    for name in driver_names():
        with suppress(SetupError):
            titles[name] = f"{name}: {find_driver(name).title}"
    return titles


def source_on(settings: Settings, port: str) -> Source | None:
    """The set-up that uses this port now, under whatever name the port had when it was saved."""
    for source in settings.instruments:
        with suppress(InstrumentError):
            if os.path.realpath(locate(source.port, source.usb_serial)) == os.path.realpath(port):
                return source
    return None


def _usb_serial(port: str) -> str:
    return next((info.usb_serial for info in list_ports() if info.port in (port, os.path.realpath(port))), "")


def blank(settings: Settings, port: str) -> Source:
    """What is known of a new set-up from its port alone. Its driver is yet to be chosen."""
    taken = {source.name for source in settings.instruments}
    name = next(name for number in count(1) if (name := f"Instrument {number}") not in taken)
    return Source(name, port, "?", simulated=looks_simulated(port), usb_serial=_usb_serial(port))


def proposed(base: Source, heard: Sequence[Recognised]) -> Source:
    """A set-up with the channels heard through one driver. Under the same driver, it keeps the tools that it has."""
    driver, options = heard[-1].driver, heard[-1].options
    channels = {each.channel: Channel(number=each.channel) for each in heard}
    if base.driver == driver:
        channels |= {channel.number: channel for channel in base.channels}
        options = {name: value for name, value in base.options.items() if name not in _LINE} | options
    ordered = tuple(sorted(channels.values(), key=lambda channel: channel.number or 0))
    return replace(base, driver=driver, channels=ordered, options=options)


def options_text(source: Source) -> str:
    return " ".join(printable(f"{name}={value}") for name, value in source.options.items())


def _options(text: str) -> dict[str, str | int | float | bool]:
    r"""
    >>> _options(r"baud=4800  pattern=W (?P<value>\S+) mm")
    {'baud': '4800', 'pattern': 'W (?P<value>\\S+) mm'}
    """
    pairs = [word.partition("=") for word in re.split(r"\s+(?=[a-z_]+=)", text) if word]
    if not all(equals for _, equals, _ in pairs):
        raise InputError("Write each option as NAME=VALUE, with spaces between: baud=4800 parity=E")
    return {name.strip(): value for name, _, value in pairs}


def as_text(source: Source) -> dict[str, str]:
    """The set-up as a form shows it. A channel's keys end in its place in the list: `unit_0`."""
    texts = {
        "name": source.name,
        "port": source.port,
        "driver": source.driver,
        "options": options_text(source),
        "simulated": "yes" if source.simulated else "no",
    }
    for place, channel in enumerate(source.channels):
        texts[f"number_{place}"] = "" if channel.number is None else str(channel.number)
        texts[f"tool_{place}"] = TOOLS[channel.tool]
        texts[f"unit_{place}"] = channel.unit or ""
        texts[f"equipment_{place}"] = channel.equipment
    return texts


def _channel(texts: Mapping[str, str], place: int, needs_unit: bool) -> Channel:
    number, tool, unit = (texts[f"{key}_{place}"] for key in ("number", "tool", "unit"))
    if not re.fullmatch("[0-9]{0,3}", number):
        raise InputError(f"The channel {number[:20]!r} is not a channel number. Write one such as 2, or nothing.")
    which = f"the tool on channel {number}" if number else "the tool"
    if not tool:
        raise InputError(f"Choose what {which} measures.")
    if needs_unit and not unit:
        raise InputError(f"Choose the unit that {which} shows on its display. It does not send it.")
    chosen = next(each for each, text in TOOLS.items() if text == tool)
    return Channel(chosen, int(number) if number else None, Unit(unit) if unit else None, texts[f"equipment_{place}"])


def changed(source: Source, typed: Mapping[str, str], needing_unit: Iterable[int] = ()) -> Source:
    """The set-up with some of `as_text` typed anew, checked. The places `needing_unit` may not be left without one."""
    before, needing = as_text(source), set(needing_unit)
    texts = before | dict(typed)
    port = required(texts["port"], "The port")
    places = range(sum(key.startswith("tool_") for key in texts))
    result = Source(
        required(texts["name"], "The name"),
        port,
        required(texts["driver"].partition(":")[0], "The driver"),
        tuple(_channel(texts, place, place in needing) for place in places),
        texts["simulated"] == "yes",
        source.usb_serial if port == source.port else _usb_serial(port),
        source.options if texts["options"] == before["options"] else _options(texts["options"]),
    )
    check(result)
    return result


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
