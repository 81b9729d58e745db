"""An instrument's set-up as the texts of its form, and back."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from msgspec.structs import replace

from threadgauge.bench.station import check
from threadgauge.bench.station.editing import on_port
from threadgauge.errors import InputError
from threadgauge.ledger.records import required
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.text import printable
from threadgauge.units import Unit
from threadgauge_drivers import SetupError, driver_names, find_driver

TOOLS = {
    Tool.RIG: "over wires (micrometer, V-anvil or ball probe)",
    Tool.THREAD_MICROMETER: "pitch diameter (thread micrometer)",
    Tool.CALIPER: "major or minor diameter, and other lengths (caliper)",
    Tool.ANY: "any step (one tool for everything)",
}


def driver_titles() -> dict[str, str]:
    """Each driver that loads, as "name: the instruments that it reads"."""
    titles = {}
    for name in driver_names():
        with suppress(SetupError):
            titles[name] = f"{name}: {find_driver(name).title}"
    return titles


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
    result = replace(
        source if port == source.port else on_port(source, port),
        name=required(texts["name"], "The name"),
        driver=required(texts["driver"].partition(":")[0], "The driver"),
        channels=tuple(_channel(texts, place, place in needing) for place in places),
        simulated=texts["simulated"] == "yes",
        options=source.options if texts["options"] == before["options"] else _options(texts["options"]),
    )
    check(result)
    return result
