"""`wires` and `convert`: which wires to use, what they should read, and what a reading comes to."""

from typing import Annotated, Literal

from cyclopts import Parameter
from msgspec.structs import replace

from threadgauge._api import probe_for
from threadgauge.cli.generated import Given, taking
from threadgauge.cli.limits import say_sheet
from threadgauge.cli.options import WHOLE, Json
from threadgauge.cli.output import Exit, for_each, say, say_json, warn
from threadgauge.errors import InputError
from threadgauge.local.settings import load_settings
from threadgauge.metrology import wires as choice
from threadgauge.options import Group, Options
from threadgauge.options.effects import setup_of, thread_of
from threadgauge.standards import Limit, Side
from threadgauge.units import Unit, length_in
from threadgauge.views.facts import standard_of
from threadgauge.views.wires import advise

Words = Annotated[list[str] | None, Parameter(consume_multiple=True)]
Pair = tuple[str, str] | None
Method = Annotated[Literal["berndt", "simple"], Parameter(help="With the lead angle (berndt) or without.")]


@taking("typed", Options, "wire", "method", "at", Group.PART)
def wires(
    designation: Annotated[str, Parameter(help="Such as M10-6g.")],
    /,
    *,
    on_hand: Annotated[Words, Parameter(help="Sets to choose from (bare sizes are mm). Default: the settings.")] = None,
    major: Annotated[str | None, Parameter(help="With 3 or 5 flutes: the measured major diameter.")] = None,
    typed: Given[Options],
    json: Json = False,
) -> Exit:
    """The best wire, the usable range, and the readings to expect.

    Example: `threadgauge wires M10-6g --wire 0.895`
    """

    def show(text: str) -> None:
        settings = load_settings()
        options = typed.parsed(designation=text)
        thread = thread_of(options, settings.edition)
        across = length_in(major, thread.unit, "The major diameter") if major else None
        advice = advise(thread, setup_of(options, thread.unit), on_hand or settings.wires, across)
        advice = replace(advice, notes=(*thread.notes, *advice.notes))
        if json:
            way = "over_wires" if thread.side is Side.EXTERNAL else "centres"
            ranges = {"usable": advice.usable, "over_wires": Limit(), "centres": Limit()} | {way: advice.reading}
            head = {"designation": thread.designation, "kind": thread.kind, "unit": thread.unit, "notes": advice.notes}
            sizes = {"best_wire": advice.best, "wire": advice.wire.size}
            say_json(head | sizes | {name: {"min": r.min, "max": r.max} for name, r in ranges.items()})
        else:
            say_sheet(advice.sheet(f"{thread.designation}: {thread.kind}, {standard_of(thread)}"))

    return for_each([designation], show, json)


def convert(
    *,
    pitch: Annotated[str, Parameter(help="The pitch, not the lead.")],
    wire: Annotated[str, Parameter(help="The size of the wires or the ball.")],
    over_wires: Annotated[str | None, Parameter(help="The reading over three wires.")] = None,
    centres: Annotated[str | None, Parameter(help="Or the diameter through the probes' centres.")] = None,
    internal: Annotated[bool, Parameter(help="The thread is internal.")] = False,
    starts: Annotated[int, WHOLE, Parameter(help="The number of starts.")] = 1,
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
