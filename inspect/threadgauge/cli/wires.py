"""`wires` and `convert`: which wires to use, what they should read, and what a reading comes to."""

from typing import Annotated, Literal

from cyclopts import Parameter

from threadgauge._api import probe_for
from threadgauge.bench.settings import load_settings
from threadgauge.cli.measuring import Pair, Part, Words, merged
from threadgauge.cli.options import Json
from threadgauge.cli.output import Exit, for_each, say, say_json, say_table, warn
from threadgauge.errors import InputError
from threadgauge.metrology import wires as choice
from threadgauge.metrology.explain import limits_text
from threadgauge.metrology.options import parse_setup, parse_thread
from threadgauge.standards import Limit, Side
from threadgauge.units import Unit, length_in

Method = Annotated[Literal["berndt", "simple"], Parameter(help="With the lead angle (berndt) or without.")]


def wires(
    designation: Annotated[str, Parameter(help="Such as M10-6g.")],
    /,
    *,
    wire: Annotated[str | None, Parameter(help="The wire to use. Default: the best usable set.")] = None,
    on_hand: Annotated[Words, Parameter(help="Sets to choose from (bare sizes are mm). Default: the settings.")] = None,
    method: Method = "berndt",
    major: Annotated[str | None, Parameter(help="With 3 or 5 flutes: the measured major diameter.")] = None,
    part: Part | None = None,
    json: Json = False,
) -> Exit:
    """The best wire, the usable range, and the readings to expect.

    Example: `threadgauge wires M10-6g --wire 0.895`
    """

    def show(given: str) -> None:
        settings = load_settings()
        options = {"edition": settings.edition or None} | merged(part, wire=wire, method=method)
        thread = parse_thread(given, options)
        unit, setup = thread.unit, parse_setup(options, thread.unit)
        advised = choice.recommend(thread, on_hand or settings.wires)
        size = setup.wire or advised.size
        reading, usable = choice.expected_reading(thread, size, setup.method), choice.usable_range(thread)
        external = thread.side is Side.EXTERNAL
        label = "Over three wires" if external else "Between ball centres"
        notes = [*thread.notes, *choice.cautions(choice.groove_of(thread), float(size), setup.method)]
        if not external:
            notes.append(f"{thread.designation} is internal (a {thread.kind}). For a tap, write M10-6H tap.")
        elif setup.v_anvil:
            across = length_in(major, unit, "The major diameter") if major else choice.largest_major(thread)
            reading, label = choice.over_one_wire(reading, across, setup, unit), "V-anvil, one wire"
            notes.append(f"These readings hold at a major diameter of {across} {unit}. Give the measured one: --major.")
        if json:
            over, centres = (reading, Limit()) if external else (Limit(), reading)
            ranges = {"usable": usable, "over_wires": over, "centres": centres}
            head = {
                "designation": thread.designation,
                "unit": unit,
                "best_wire": choice.best_wire(thread),
                "wire": size,
            }
            say_json(head | {name: {"min": r.min, "max": r.max} for name, r in ranges.items()} | {"notes": notes})
            return
        say(f"{thread.designation}  {thread.kind}, {thread.standard} ({thread.edition})", "bold")
        rows = [
            ("Best size", f"{choice.best_wire(thread)} {unit}"),
            ("Usable", f"{limits_text(usable.min, usable.max)} {unit}"),
            ("Use", f"{size:.6g} {unit}" if wire else f"{advised.label} ({advised.origin})"),
            (label, f"{limits_text(reading.min, reading.max)} {unit}"),
        ]
        say_table(rows, indent="  ")
        for note in notes:
            say(note)

    return for_each([designation], show, json)


def convert(
    *,
    pitch: Annotated[str, Parameter(help="The pitch, not the lead.")],
    wire: Annotated[str, Parameter(help="The size of the wires or the ball.")],
    over_wires: Annotated[str | None, Parameter(help="The reading over three wires.")] = None,
    centres: Annotated[str | None, Parameter(help="Or the diameter through the probes' centres.")] = None,
    internal: Annotated[bool, Parameter(help="The thread is internal.")] = False,
    starts: Annotated[int, Parameter(help="The number of starts.")] = 1,
    flanks: Annotated[Pair, Parameter(help="Both flank angles in degrees. Default: 30 30.")] = None,
    method: Method = "berndt",
    json: Json = False,
) -> None:
    """The pitch diameter of any geometry, in mm and not rounded.

    Example: `threadgauge convert --pitch 1.5 --wire 0.895 --over-wires 10.3817`
    """
    if (over_wires is None) == (centres is None):
        raise InputError("Give one reading: either --over-wires or --centres.")
    if internal and over_wires is not None:
        raise InputError("An internal thread has no reading over wires. Give --centres.")
    probe = probe_for(wire, pitch, starts, flanks or (30, 30), internal, method)
    reading = float(length_in(over_wires or centres or "", Unit.MM, "The reading"))
    result = probe.pitch_diameter(reading if over_wires is None else reading - probe.wire)
    warnings = choice.cautions(probe.groove, probe.wire, probe.method)
    if json:
        say_json({"pitch_diameter": result, "unit": Unit.MM, "method": method, "warnings": warnings})
    else:
        say(f"Pitch diameter {result:.9f} mm ({method})")
    for warning in warnings:
        warn(f"Warning: {warning}")
