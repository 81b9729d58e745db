"""All that is known of a designation before anything is measured."""

from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.bench.settings import Settings
from threadgauge.bench.sheets import Sheet, gauges_sheet, limits_sheets, mark
from threadgauge.bench.zones import Zone, zones
from threadgauge.errors import InputError
from threadgauge.metrology import wires
from threadgauge.metrology.conversion import Method
from threadgauge.metrology.explain import limits_text
from threadgauge.standards import GaugeSet, Kind, Limit, Side, Stage, Thread, gauges, resolve
from threadgauge.units import show_length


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
        found = gauges(designation, edition=edition)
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
    unit, external = settings.shown_unit or thread.unit, thread.side is Side.EXTERNAL
    title = f"{'Wires' if external else 'Balls'} for the {thread.kind}"

    def span(limit: Limit) -> str:
        low, high = (end and Decimal(show_length(end, thread.unit, unit)) for end in (limit.min, limit.max))
        return f"{limits_text(low, high)} {unit} {mark(limit.basis)}".strip()

    try:
        wire = wires.recommend(thread, settings.wires)
        reading = wires.expected_reading(thread, wire.size)
    except InputError as error:
        return Sheet(title, notes=(str(error),))
    best = f"{show_length(wires.best_wire(thread), thread.unit, unit)} {unit}"
    facts = (
        ("Use", f"{wire.label} ({wire.origin})"),
        ("Over three wires" if external else "Between ball centres", span(reading)),
        ("Best size", f"{best}; usable {span(wires.usable_range(thread))}"),
    )
    notes = wires.cautions(wires.groove_of(thread), float(wire.size), Method.BERNDT)
    if thread.kind is Kind.TAP:
        notes.append("These readings are for an even number of flutes. With 3 or 5, the bench gives the V-anvil's.")
    return Sheet(title, facts=facts, notes=tuple(notes))
