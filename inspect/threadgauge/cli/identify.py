"""The commands `fit` and `identify`."""

from typing import Annotated

from cyclopts import Parameter
from msgspec.structs import asdict

from threadgauge import standards
from threadgauge.cli.limits import chosen_edition, say_contents
from threadgauge.cli.options import Edition, Json
from threadgauge.cli.output import Exit, say, say_json
from threadgauge.options import Options, parsed
from threadgauge.units import Unit
from threadgauge.views.threads import candidate_lines, fit_sheet, readings_line


def _limits(texts: list[str] | None) -> dict[str, standards.Spec]:
    return {name.value: spec for name, spec in parsed(Options, {"limit": texts}).limit}


def fit(
    internal: Annotated[str, Parameter(help="The nut, or a whole fit such as M10-6H/6g.")],
    external: Annotated[str | None, Parameter(help="The bolt, unless the first names both.")] = None,
    /,
    *,
    edition: Edition = None,
    nut_limit: Annotated[list[str] | None, Parameter(help="A drawing's limit of the nut: pitch=9.03..9.2.")] = None,
    bolt_limit: Annotated[list[str] | None, Parameter(help="A drawing's limit of the bolt.")] = None,
    as_json: Json = False,
) -> Exit:
    """Say whether a nut and a bolt may mate, and with what clearance. The status is 1 if they must not.

    Example: threadgauge fit M10-6H M10-6g
    """
    found = standards.fit(
        internal,
        internal if external is None else external,
        edition=chosen_edition(edition),
        nut_limits=_limits(nut_limit),
        bolt_limits=_limits(bolt_limit),
    )
    if as_json:
        clearances = {gap.characteristic: {"min": gap.least, "max": gap.greatest} for gap in found.clearances}
        say_json(asdict(found) | {"clearances": clearances})
    else:
        sheet = fit_sheet(found)
        say(sheet.title, "bold green" if found.allowed else "bold red")
        for reason in found.reasons:
            say(f"  {reason}")
        say_contents(sheet)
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
    say(readings_line(found), "bold")
    for rank, one in enumerate(found.candidates, 1):
        sizes, *remarks = candidate_lines(one)
        say(f"{rank}. {sizes}", "bold" if one.matches else "")
        for remark in remarks:
            say(f"   {remark}")
    for note in found.notes:
        say(f"Note: {note}")
