"""The commands `limits` and `gauges`."""

from typing import Annotated

from cyclopts import Parameter

from threadgauge import standards
from threadgauge.cli.options import Edition, Json
from threadgauge.cli.output import Exit, for_each, say, say_json, say_table
from threadgauge.errors import InputError
from threadgauge.standards import Basis, Kind, Stage, Thread
from threadgauge.standards.model import DIAMETERS
from threadgauge.standards.tables import plain
from threadgauge.units import show_length

Designations = Annotated[str, Parameter(help='One or more, in quotes if they have spaces: M10-6g "1/4-20 UNC-2B".')]


def thread_json(thread: Thread) -> dict[str, object]:
    """A thread as `limits --json` prints it. An open kind has its other side under `internal` or `external`."""
    found: dict[str, object] = {}
    for name in DIAMETERS:
        limit = getattr(thread, name)
        found[name] = {"min": limit.min, "max": limit.max, "basis": limit.basis}
    if angle := thread.flank_angle:
        found["flank_angle"] = {"half_minutes": angle.half, "whole_minutes": angle.whole, "basis": angle.basis}
    if pitch := thread.cumulative_pitch:
        found["cumulative_pitch"] = {"fraction": pitch.fraction, "least": pitch.least, "basis": pitch.basis}
    profile = thread.profile
    return {
        "designation": thread.designation,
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
        "worn": thread.worn,
        "limits": found,
        "details": dict(thread.details),
        "notes": thread.notes,
        "open_question": thread.open_question or None,
        **({thread.mate.side.value: thread_json(thread.mate)} if thread.mate else {}),
    }


def _label(characteristic: str) -> str:
    return characteristic.replace("_", " ").capitalize()


def _mark(basis: Basis) -> str:
    return "" if basis is Basis.STANDARD else f"({basis})"


def _say_thread(thread: Thread, said: tuple[str, ...] = ()) -> None:
    unit, profile = thread.unit, thread.profile
    state = f", {thread.stage} coating" if thread.stage else ", worn" if thread.worn else ""
    say(f"{thread.designation}: {thread.kind}{state}, {thread.standard} ({thread.edition})", "bold")
    basics = dict(zip(DIAMETERS, (profile.major, profile.pitch_diameter, profile.minor), strict=True))
    rows = [
        (_label(name), *(show_length(end, unit) for end in (limit.min, limit.max, basics[name])), _mark(limit.basis))
        for name, limit in thread.diameters.items()
    ]
    say_table(rows, (unit, "Min", "Max", "Basic", ""), "  ")
    starts = f", {profile.starts} starts" if profile.starts > 1 else ""
    hand = ", left-hand" if profile.left_hand else ""
    lines = [
        ("Profile", f"{plain(2 * profile.half_angle)}°, pitch {plain(round(profile.pitch, 6))} {unit}{starts}{hand}")
    ]
    if angle := thread.flank_angle:
        whole = f", ±{angle.whole}′ on the whole" if angle.whole else ""
        lines.append(("Flank angle", f"±{angle.half}′ on each half{whole} {_mark(angle.basis)}"))
    if pitch := thread.cumulative_pitch:
        share = f"±{plain(100 * pitch.fraction)} % of their distance, at least " if pitch.fraction else ""
        lines.append(("Cumulative pitch", f"any two threads: {share}±{pitch.least} {unit} {_mark(pitch.basis)}"))
    say_table([*lines, *thread.details], indent="  ")
    for note in thread.notes:
        if note not in said:
            say(f"  Note: {note}")


def _required(designations: tuple[str, ...]) -> tuple[str, ...]:
    if not designations:
        raise InputError('Give a designation, such as M10-6g or "1/4-20 UNC-2A".')
    return designations


def limits(
    *designations: Designations,
    edition: Edition = None,
    stage: Annotated[Stage | None, Parameter(help="Before or after coating.")] = None,
    worn: Annotated[bool, Parameter(help="Hold a gauge to its wear limit.")] = False,
    kind: Annotated[Kind | None, Parameter(help="What the part is, if the designation leaves that open.")] = None,
    limit: Annotated[
        list[str] | None,
        Parameter(help="A limit from a drawing, such as pitch_diameter=8.87..8.99 or major=..9.95. May be repeated."),
    ] = None,
    as_json: Json = False,
) -> Exit:
    """Show the limits of size of a bolt, nut, tap or gauge.

    Example: threadgauge limits M10-6g "1/4-20 UNC-2B" "M14 ISO2"
    """

    def show(designation: str) -> None:
        custom = standards.parse_limits(limit, standards.unit_of(designation)) if limit else None
        thread = standards.resolve(designation, edition=edition, stage=stage, worn=worn, kind=kind, custom=custom)
        if as_json:
            say_json(thread_json(thread))
            return
        _say_thread(thread)
        if thread.mate:
            _say_thread(thread.mate, thread.notes)
        if thread.open_question:
            say(f"Before a part is judged: {thread.open_question}", "yellow")

    return for_each(_required(designations), show, as_json)


def gauges(*designations: Designations, edition: Edition = None, as_json: Json = False) -> Exit:
    """Show the sizes of the GO and NO-GO gauges, new and worn: plugs for a nut, rings for a bolt.

    Example: threadgauge gauges M10-6H "1/4-20 UNC-2A"
    """

    def show(designation: str) -> None:
        found = standards.gauges(designation, edition=edition)
        if as_json:
            sizes = {
                gauge.name: {
                    size.characteristic: {"min": size.min, "max": size.max, "worn": size.worn, "basis": size.basis}
                    for size in gauge.sizes
                }
                for gauge in found.gauges
            }
            heading = {name: getattr(found, name) for name in ("designation", "standard", "edition", "unit")}
            say_json({**heading, "gauges": sizes, "notes": found.notes})
            return
        say(f"{found.designation}: gauges to {found.standard} ({found.edition})", "bold")
        rows = [
            (
                gauge.label if size is gauge.sizes[0] else "",
                _label(size.characteristic),
                *(show_length(end, found.unit) for end in (size.min, size.max, size.worn)),
                _mark(size.basis),
            )
            for gauge in found.gauges
            for size in gauge.sizes
        ]
        say_table(rows, ("Gauge", found.unit, "Min", "Max", "Worn at", ""), "  ")
        for note in found.notes:
            say(f"  Note: {note}")

    return for_each(_required(designations), show, as_json)
