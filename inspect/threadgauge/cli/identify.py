"""The commands `fit` and `identify`."""

from typing import Annotated

from cyclopts import Parameter
from msgspec.structs import asdict

from threadgauge import standards
from threadgauge.cli.options import Edition, Json
from threadgauge.cli.output import Exit, say, say_json, say_table
from threadgauge.standards.tables import plain
from threadgauge.units import Unit, show_length


def fit(
    internal: Annotated[str, Parameter(help="The nut, or a whole fit such as M10-6H/6g.")],
    external: Annotated[str | None, Parameter(help="The bolt, unless the first names both.")] = None,
    /,
    *,
    edition: Edition = None,
    as_json: Json = False,
) -> Exit:
    """Say whether a nut and a bolt may mate, and with what clearance. The status is 1 if they must not.

    Example: threadgauge fit M10-6H M10-6g
    """
    found = standards.fit(internal, internal if external is None else external, edition=edition)
    if as_json:
        clearances = {gap.characteristic: {"min": gap.least, "max": gap.greatest} for gap in found.clearances}
        say_json(asdict(found) | {"clearances": clearances})
    else:
        answer = "may mate" if found.allowed else "MUST NOT MATE"
        say(f"{found.internal} and {found.external}: {answer}", "bold green" if found.allowed else "bold red")
        for reason in found.reasons:
            say(f"  {reason}")
        rows = [
            (
                gap.characteristic.replace("_", " ").capitalize(),
                *(show_length(end, found.unit) for end in (gap.least, gap.greatest)),
            )
            for gap in found.clearances
        ]
        if rows:
            say_table(rows, (f"Clearance, {found.unit}", "Least", "Greatest"), "  ")
        for note in found.notes:
            say(f"  Note: {note}")
    return Exit.DONE if found.allowed else Exit.FAIL


def identify(
    *,
    major: Annotated[str, Parameter(help="The caliper's reading over the crests: 12.6 (mm) or 0.496in.")],
    pitch: Annotated[str | None, Parameter(help="The pitch: 1.5 (mm) or 0.05in.")] = None,
    tpi: Annotated[str | None, Parameter(help="Threads per inch, in place of the pitch.")] = None,
    angle: Annotated[str | None, Parameter(help="The whole flank angle in degrees, if known: 60, 55 or 30.")] = None,
    as_json: Json = False,
) -> None:
    """Name an unknown external thread, and say what tells the look-alikes apart.

    Example: threadgauge identify --major 12.6 --tpi 13
    """
    found = standards.identify(major, pitch, tpi=tpi, angle=angle)
    if as_json:
        say_json({"unit": Unit.MM, **asdict(found)})
        return
    say(f"Major diameter {plain(found.major)} mm, pitch {plain(found.pitch)} mm", "bold")
    for rank, one in enumerate(found.candidates, 1):
        sizes = f"{one.major_min} to {one.major_max} mm, pitch {plain(one.pitch)} mm, {one.angle}°"
        say(f"{rank}. {one.designation}: {sizes}", "bold" if one.matches else "")
        say("   Agrees with the readings." if one.matches else f"   But {', and '.join(one.remarks)}.")
        if one.tell_apart:
            say(f"   {one.tell_apart}")
    for note in found.notes:
        say(f"Note: {note}")
