"""The `simulate` command."""

import re
import sys
import time
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter, validators

from threadgauge.bench.virtual import SIMULATOR_PORT, millimetres
from threadgauge.cli.generated import Given, taking
from threadgauge.cli.options import WHOLE
from threadgauge.cli.output import say, warn
from threadgauge.cli.simulated_hand import Move, Tray, moves, out_of_turn
from threadgauge.errors import InputError
from threadgauge.local.sources import Tool
from threadgauge.metrology.cones import section_at
from threadgauge.metrology.wires import recommend, require_usable
from threadgauge.options import Group, Options
from threadgauge.options.effects import setup_of, thread_of
from threadgauge.standards import Thread
from threadgauge.units import Unit, length_in
from threadgauge_simulators import (
    Caliper,
    Fault,
    Gauge,
    Replay,
    Rig,
    SimulationError,
    Simulator,
    ThreadMicrometer,
    unknown_line,
)

ToolName = Literal["rig", "thread-micrometer", "caliper"]
_RESTART = "restart"
_UNPLUGGED = 3.0  # seconds
_HAND = (1.0, 0.85, 1.15, 0.9, 1.1)  # of --every: the bench takes an even beat for a stream
_LENGTH = re.compile(r"[+-]?[0-9]{1,3}(?:\.[0-9]{1,6})?")


@taking("part", Options, "kind", "limit", "coating", "at", heading=Group.PART)
def simulate(
    designation: Annotated[str, Parameter(help="The thread of the simulated parts, or a product's text.")] = "M10-6g",
    *,
    tool: Annotated[
        list[ToolName] | None,
        Parameter(help="What measures them. Default: rig, a micrometer over wires. Repeat it to fill more channels."),
    ] = None,
    driver: Annotated[
        str, Parameter(help="The driver whose protocol it speaks, with any variant after a slash: opto-rs/simplex.")
    ] = "mux-mw",
    transport: Annotated[
        Literal["socket", "pty", "rfc2217"],
        Parameter(help="rfc2217 also carries line settings and control lines. Windows has no pty."),
    ] = "socket",
    tcp_port: Annotated[int, WHOLE, Parameter(help="The port number on 127.0.0.1, if it is free.")] = SIMULATOR_PORT,
    wire: Annotated[str | None, Parameter(help="The rig's wires. Default: those that the bench recommends.")] = None,
    flutes: Annotated[
        int,
        WHOLE,
        Parameter(help="A tap's flutes. With 3 or 5, the rig has a V-anvil.", validator=validators.Number(gte=0)),
    ] = 0,
    fault: Annotated[
        list[Fault] | None, Parameter(help="Cause this fault at every third press. Repeat it to take several in turn.")
    ] = None,
    every: Annotated[
        float | None, Parameter(help="Press the data button about every so many seconds, as a hand would.")
    ] = None,
    stream: Annotated[
        float | None, Parameter(help="Send the display every so many seconds with no press. Enter changes the part.")
    ] = None,
    line: Annotated[
        str | None,
        Parameter(help="Be an instrument that no driver knows, whose line is this with the number for {}: 'a{}M'."),
    ] = None,
    count: Annotated[
        int | None, WHOLE, Parameter(help="End after so many presses.", validator=validators.Number(gte=1))
    ] = None,
    quantity: Annotated[
        int | None,
        WHOLE,
        Parameter(help="Measure the samples of a lot of so many parts.", validator=validators.Number(gte=1)),
    ] = None,
    order: Annotated[
        Literal["part", "characteristic"],
        Parameter(help="Part by part, or one characteristic through the whole sample."),
    ] = "part",
    seed: Annotated[int, Parameter(help="The same seed gives the same parts and the same noise.")] = 1,
    replay: Annotated[Path | None, Parameter(help="Play back a file saved by `read --capture` instead.")] = None,
    part: Given[Options],
) -> None:
    """Serve a simulated instrument on a port, for the bench or `read` in another terminal.

    Example: `threadgauge simulate M10-6g --tool rig --tool caliper --every 2`
    """
    for flag, seconds in (("--every", every), ("--stream", stream)):
        if seconds is not None and not 0.001 <= seconds <= 3600:
            raise InputError(f"{flag} must be from 0.001 to 3600 seconds, not {seconds:g}.")
    if replay and (stream or line):
        raise InputError("A replay sends only what was captured. Leave out --stream and --line.")
    if line is not None and driver != "mux-mw":
        raise InputError("--line takes the place of --driver. Leave one of them out.")
    try:
        if replay:
            with Replay(replay, transport, tcp_port=tcp_port) as player:
                say(f"Replay of {replay}")
                _say_how(player.port, player.driver, "", every)
                for _ in islice(_presses(every), count):
                    say("Nothing is left to play." if player.finished else "Playing.")
                    player.press()
                player.drain()
            return
        options = part.parsed(designation=designation)
        thread = thread_of(options)
        if options.at is not None and not thread.taper:
            raise InputError(f"--at is for a taper thread, and {thread.designation} is parallel. Leave it out.")
        thread = section_at(thread, setup_of(options, thread.unit).at)
        tools: list[ToolName] = tool or ["rig"]
        gauges = {number: _gauge(name, thread, wire, seed + number) for number, name in enumerate(tools, 1)}
        hand = partial(moves, options, thread, list(map(Tool, tools)), flutes, quantity, order == "characteristic")
        protocol = driver if line is None else unknown_line(line)
        with Simulator(protocol, gauges, transport, seed=seed, tcp_port=tcp_port) as simulator:
            if stream:
                simulator.stream(stream)
            tray = Tray(thread, flutes, seed)
            _run(simulator, driver if line is None else "", tray, hand, fault or [], every, count)
    except SimulationError as error:
        raise InputError(str(error)) from error


def _run(
    simulator: Simulator,
    driver: str,
    tray: Tray,
    start: Callable[[], Iterator[Move]],
    faults: list[Fault],
    every: float | None,
    count: int | None,
) -> None:
    thread, part, hand = tray.thread, tray.part(1), start()
    tray.place(simulator, move := next(start()))
    say(f"Simulated {thread.kind}s, {thread.text or thread.designation}")
    for number, gauge in simulator.gauges.items():
        say(f"Channel {number}: {_describe(gauge, thread, part.flutes)}")
    _say_how(simulator.port, driver, "" if simulator.protocol.tells_unit else thread.unit, every)
    if not every:
        say(f"To cause a fault, type its name first: {', '.join(Fault)}.")
        say("To have the display show a length, type it in mm first: -0.125")
        say(f"To begin again with part 1, as after setting up the bench, type {_RESTART}.")
    aside = out_of_turn(thread, simulator)
    if len(aside) > 1 and not every:
        say(f"To take one of these on the same part, out of turn, type it first: {', '.join(aside)}.")
    in_turn = cycle(faults)
    for press, typed in enumerate(islice(_presses(every), count)):
        if typed == _RESTART:
            hand = start()
            tray.place(simulator, move := next(start()))
            say("The next press is the first of part 1.")
            continue
        if typed in aside:
            move, typed = aside[typed]._replace(part=move.part), ""
        else:
            move = next(hand)
        tray.place(simulator, move)
        channel, part = move.channel, tray.part(move.part)
        if _LENGTH.fullmatch(typed):
            simulator.gauges[channel].measure(float(typed))
            simulator.press(channel)
            say(f"Channel {channel} shows {simulator.gauges[channel].display():f} {simulator.gauges[channel].unit}")
            continue
        fault = typed or (next(in_turn) if faults and press % 3 == 2 else "")
        try:
            if fault:
                simulator.inject(fault, channel)
        except SimulationError as error:
            warn(str(error))
            fault = ""
        if fault == Fault.UNPLUG:
            say(f"Unplugged for {_UNPLUGGED:g} s.")
            time.sleep(_UNPLUGGED)
            simulator.replug()
            say("Plugged in again.")
            continue
        simulator.press(channel)
        gauge = simulator.gauges[channel]
        places = 4 if thread.unit is Unit.MM else 6
        true = part.pitch_diameter / millimetres(Decimal(1), thread)
        shown = f"{gauge.display():f} {gauge.unit}"
        if fault:
            shown += f" (fault: {fault})"
        what = move.of.name.label if move.of else f"true pitch diameter {true:.{places}f}"
        say(f"Part {move.part}, {what}: channel {channel} shows {shown}")
    simulator.drain()


def _say_how(port: str, driver: str, unit: str, every: float | None) -> None:
    name, _, variant = driver.partition("/")
    command = f"threadgauge read --port {port} --driver {name}"
    if variant:
        command += f" --option variant={variant}"
    if unit:
        command += f" --unit {unit}"
    say(f"Port: {port}", "bold")
    if driver:
        say("\nLeave this running. In another terminal, either")
        say("  - run `threadgauge`, open its Instruments screen and enter that port, or")
        say(f"  - run `{command} --listen`\n")
    else:
        say("\nLeave this running. In another terminal, run `threadgauge` and enter that port under Instruments.\n")
    say(f"The data button is pressed every {every:g} s." if every else "Enter presses the data button.")
    say("Ctrl-C ends.")


def _presses(every: float | None) -> Iterator[str]:
    """What was typed before each press. Without a keyboard, the instrument stays there to be polled."""
    if not every:
        yield from (line.strip() for line in sys.stdin)
        while True:
            time.sleep(1)
    for share in cycle(_HAND):
        time.sleep(share * every)
        yield ""


def _gauge(name: ToolName, thread: Thread, wire: str | None, seed: int) -> Gauge:
    if name != "rig":
        return (Caliper if name == "caliper" else ThreadMicrometer)(seed=seed, unit=thread.unit.value)
    size = length_in(wire, thread.unit, "The wire") if wire else recommend(thread).size
    require_usable(thread, size)
    return Rig(millimetres(size, thread), seed=seed, unit=thread.unit.value)


def _describe(gauge: Gauge, thread: Thread, flutes: int) -> str:
    if not isinstance(gauge, Rig):
        return "caliper" if isinstance(gauge, Caliper) else "thread micrometer"
    size = f"{gauge.wire / millimetres(Decimal(1), thread):.6g} {thread.unit}"
    if flutes in (3, 5):
        return f"V-anvil micrometer over one {size} wire"
    return f"micrometer over {size} wires" if thread.side == "external" else f"probe with {size} balls"
