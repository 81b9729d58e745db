"""The hand of `simulate`: which part it puts into which instrument at each press."""

import random
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from msgspec.structs import replace

from threadgauge.bench.steps import steps_of
from threadgauge.bench.virtual import virtual_part, virtual_size, walk
from threadgauge.errors import InputError
from threadgauge.inspection.planning import make_plan
from threadgauge.local.settings import Settings
from threadgauge.local.sources import Tool
from threadgauge.metrology.readings import SOURCES, Way
from threadgauge.options import Options
from threadgauge.standards import Characteristic, Name, Thread
from threadgauge_simulators import Caliper, Part, Rig, Simulator, ThreadMicrometer

_TOOLS = {Rig: Tool.RIG, ThreadMicrometer: Tool.THREAD_MICROMETER, Caliper: Tool.CALIPER}


class Move(NamedTuple):
    part: int
    channel: int
    of: Characteristic | None = None  # where the instrument is not on the thread as usual


def moves(
    options: Options, thread: Thread, tools: Sequence[Tool], flutes: int, quantity: int | None, by_characteristic: bool
) -> Iterator[Move]:
    """For a product or a lot, what the bench asks for by the usual plan. Otherwise each tool in turn."""
    if by_characteristic and quantity is None:
        raise InputError("--order characteristic goes through a lot's sample. Give its --quantity.")
    if not (quantity or (thread.product and Tool.CALIPER in tools)):
        return (Move(number, channel) for number in count(1) for channel in range(1, len(tools) + 1))
    by = Way.DIRECT if Tool.THREAD_MICROMETER in tools and Tool.RIG not in tools else None
    plan = make_plan(replace(options, by=by, flutes=flutes or None), Settings())
    if not any(
        set(step.tools) & set(tools) for step in steps_of(plan) if step.characteristic not in thread.characteristics
    ):
        raise InputError(
            f"These tools measure nothing that is asked of the thread {thread.designation}. Add --tool caliper."
        )

    def of_the_plan() -> Iterator[Move]:
        for number, step in walk(plan, quantity, by_characteristic):
            if tool := next((tool for tool in reversed(step.tools) if tool in tools), None):
                special = step.source not in SOURCES or step.source == "major"
                yield Move(number, tools.index(tool) + 1, step.characteristic if special else None)

    return of_the_plan()


def out_of_turn(thread: Thread, simulator: Simulator) -> dict[str, Move]:
    """By the word that asks for it: each tool, and each length that the caliper can take of a product."""
    channels = simulator.gauges.items()
    found = {
        tool.value: Move(1, channel)
        for channel, gauge in channels
        for kind, tool in _TOOLS.items()
        if isinstance(gauge, kind)
    }
    if caliper := found.get(Tool.CALIPER):
        found |= {own.name.value: caliper._replace(of=own) for own in thread.characteristics if own.is_length}
    return found


class Tray:
    """Numbered parts. Each is the same whenever it is picked up again."""

    def __init__(self, thread: Thread, flutes: int, seed: int) -> None:
        self.thread, self._flutes, self._seed = thread, flutes, seed
        self._chance = random.Random(seed)
        self._parts: list[Part] = []
        self._placed: tuple[int, Characteristic | None] | None = None

    def part(self, number: int) -> Part:
        while len(self._parts) < number:
            self._parts.append(virtual_part(self.thread, self._chance, self._flutes))
        return self._parts[number - 1]

    def place(self, simulator: Simulator, move: Move) -> None:
        part = self.part(move.part)
        if self._placed != (move.part, move.of):
            simulator.place(part)
        self._placed = move.part, move.of
        if move.of and move.of.name is Name.MAJOR_DIAMETER:
            simulator.gauges[move.channel].measure(part.major)
        elif move.of:
            share = random.Random(f"{self._seed} {move.part} {move.of.name}").gauss(0.5, 0.1)
            simulator.gauges[move.channel].measure(virtual_size(self.thread, move.of.limit, share))
