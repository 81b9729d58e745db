"""The commands `limits` and `gauges`."""

from typing import Annotated, Literal

from cyclopts import Parameter

from threadgauge import standards
from threadgauge.cli.generated import Given, taking
from threadgauge.cli.options import Edition, Json
from threadgauge.cli.output import Exit, for_each, say, say_json, say_table
from threadgauge.errors import InputError
from threadgauge.local.settings import load_settings
from threadgauge.options import Options
from threadgauge.options.effects import thread_of
from threadgauge.standards import Thread
from threadgauge.standards.characteristics import further
from threadgauge.standards.family import noted
from threadgauge.standards.model import DIAMETERS
from threadgauge.views.threads import Sheet, gauges_sheet, limits_sheets

Designations = Annotated[str, Parameter(help='One or more, in quotes if they have spaces: M10-6g "1/4-20 UNC-2B".')]
SettingClass = Annotated[Literal["W", "X"] | None, Parameter(help="Of Unified setting plugs. Default: W, where known.")]


def thread_json(thread: Thread) -> dict[str, object]:
    """A thread as `limits --json` prints it. An open kind has its other side under `internal` or `external`."""
    found: dict[str, dict[str, object]] = {}
    for name in DIAMETERS:
        limit = getattr(thread, name)
        found[name] = {"min": limit.min, "max": limit.max, "basis": limit.basis}
    if angle := thread.flank_angle:
        found["flank_angle"] = {"half_minutes": angle.half, "whole_minutes": angle.whole, "basis": angle.basis}
    if pitch := thread.cumulative_pitch:
        found["cumulative_pitch"] = {"fraction": pitch.fraction, "least": pitch.least, "basis": pitch.basis}
        if pitch.pitches:
            found["cumulative_pitch"]["pitches"] = pitch.pitches
    for own in further(thread):
        limit = own.limit
        found[own.name] = {"min": limit.min, "max": limit.max, "basis": limit.basis, "unit": own.unit or None}
        if own.answers:
            found[own.name] = {"min": None, "max": None, "basis": limit.basis, "answers": own.answers}
        if own.expected:
            found[own.name] = {**found[own.name], "expected": own.expected}
    profile = thread.profile
    return {
        "designation": thread.designation,
        **({"product": thread.product} if thread.product else {}),
        "standard": thread.standard,
        "edition": thread.edition,
        "kind": thread.kind,
        "side": thread.side,
        "unit": thread.unit,
        "pitch": profile.pitch,
        "starts": profile.starts,
        "left_hand": profile.left_hand,
        "angle": 2 * profile.half_angle,
        "basic": dict(zip(DIAMETERS, (profile.major, profile.pitch_diameter, profile.minor), strict=True)),
        "stage": thread.stage,
        **({"coating": {"min": thread.coating.min, "max": thread.coating.max}} if thread.coating else {}),
        "worn": thread.worn,
        "limits": found,
        "details": dict(thread.details),
        "notes": thread.notes,
        "open_question": thread.open_question or None,
        **({thread.mate.side.value: thread_json(thread.mate)} if thread.mate else {}),
    }


def say_contents(sheet: Sheet) -> None:
    if sheet.rows:
        say_table(sheet.rows, sheet.header, "  ")
    if sheet.facts:
        say_table(sheet.facts, indent="  ")
    for note in sheet.notes:
        say(f"  Note: {note}")


def say_sheet(sheet: Sheet) -> None:
    say(sheet.title, "bold")
    say_contents(sheet)


def chosen_edition(given: str | None) -> str | None:
    return given or load_settings().edition or None


def _required(designations: tuple[str, ...]) -> tuple[str, ...]:
    if not designations:
        raise InputError('Give a designation, such as M10-6g or "1/4-20 UNC-2A".')
    return designations


@taking("typed", Options, "edition", "stage", "coating", "worn", "kind", "limit")
def limits(*designations: Designations, typed: Given[Options], as_json: Json = False) -> Exit:
    """Show the limits of size of a bolt, nut, tap or gauge.

    Example: threadgauge limits M10-6g "1/4-20 UNC-2B" "M14 ISO2"
    """
    edition = chosen_edition(None)

    def show(designation: str) -> None:
        options = typed.parsed(designation=designation)
        thread = thread_of(options, edition or "")
        if options.coating and not thread.coating:
            thread = noted(thread, "Not used: --coating, since it does not change the limits after coating.")
        if as_json:
            say_json(thread_json(thread))
            return
        for sheet in limits_sheets(thread):
            say_sheet(sheet)
        if thread.open_question:
            say(f"Before a part is judged: {thread.open_question}", "yellow")

    return for_each(_required(designations), show, as_json)


def gauges(
    *designations: Designations, edition: Edition = None, setting_class: SettingClass = None, as_json: Json = False
) -> Exit:
    """Show the sizes of the GO and NO-GO gauges, new and worn: plugs for a nut, rings and their plugs for a bolt.

    Example: threadgauge gauges M10-6H "1/4-20 UNC-2A"
    """
    edition = chosen_edition(edition)

    def show(designation: str) -> None:
        found = standards.gauges_for(designation, edition=edition, setting_class=setting_class or "")
        if as_json:
            sizes = {
                gauge.name: {
                    size.characteristic: {"min": size.min, "max": size.max, "worn": size.worn, "basis": size.basis}
                    for size in gauge.sizes
                }
                for gauge in (*found.gauges, *found.ring_plugs)
            }
            heading = {name: getattr(found, name) for name in ("designation", "standard", "edition", "unit")}
            say_json({**heading, "gauges": sizes, "notes": found.notes})
            return
        say_sheet(gauges_sheet(found))

    return for_each(_required(designations), show, as_json)
