"""All that is known of a designation before anything is measured."""

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.local.settings import Settings
from threadgauge.metrology.setup import Setup
from threadgauge.standards import GaugeSet, Side, Stage, Thread, gauges_for, resolve
from threadgauge.units import show_length
from threadgauge.views.threads import Sheet, gauges_sheet, limits_sheets
from threadgauge.views.wires import advise
from threadgauge.views.zones import Zone, zones


class Lookup(Struct, frozen=True):
    """While the kind is open, `limits` and `wires` have a sheet for each side."""

    thread: Thread
    limits: tuple[Sheet, ...]
    wires: tuple[Sheet, ...]
    gauges: Sheet
    basic: str  # the size that the zones stand against
    zones: tuple[Zone, ...]


def look_up(designation: str, stage: Stage | None, settings: Settings) -> Lookup:
    edition, unit = settings.edition or None, settings.shown_unit
    thread = resolve(designation, edition=edition, stage=stage)
    sides = [thread, thread.mate] if thread.mate else [thread]
    found: GaugeSet | None = None
    try:
        found = gauges_for(designation, edition=edition)
        sheet = gauges_sheet(found, unit)
    except InputError as error:
        sheet = Sheet("Gauges", notes=(str(error),))
    notes = [note for note in sheet.notes if note not in (*thread.notes, thread.open_question)]
    if found and thread.stage is Stage.AFTER:
        notes.insert(0, "These gauges are for the thread before coating, so the picture leaves them out.")
        found = None
    return Lookup(
        thread,
        limits_sheets(thread, unit),
        tuple(_wires_sheet(side, settings) for side in sides),
        replace(sheet, notes=tuple(notes)),
        f"{show_length(thread.profile.pitch_diameter, thread.unit, unit)} {unit or thread.unit}",
        tuple(zones(thread, found, edition, unit)),
    )


def _wires_sheet(thread: Thread, settings: Settings) -> Sheet:
    probes = "Wires" if thread.side is Side.EXTERNAL else "Balls"
    title = f"{probes} for the {thread.kind}"
    try:
        return advise(thread, Setup(), settings.wires).sheet(title, settings.shown_unit)
    except InputError as error:
        return Sheet(title, notes=(str(error),))
