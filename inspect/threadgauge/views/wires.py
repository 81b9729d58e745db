"""Which wires to use on a thread, and what they should read."""

from collections.abc import Iterable
from decimal import Decimal

from msgspec import Struct

from threadgauge.metrology import wires
from threadgauge.metrology.cones import section_at
from threadgauge.metrology.explain import limits_text
from threadgauge.metrology.setup import Setup
from threadgauge.standards import Kind, Limit, Side, Thread
from threadgauge.units import Unit, show_length
from threadgauge.views.threads import Sheet, mark


class Advice(Struct, frozen=True):
    thread: Thread
    best: Decimal
    usable: Limit
    wire: wires.Wire
    how: str
    reading: Limit
    notes: tuple[str, ...]

    def sheet(self, title: str, shown_in: Unit | None = None) -> Sheet:
        own = self.thread.unit
        unit = shown_in or own

        def span(limit: Limit) -> str:
            low, high = (end and Decimal(show_length(end, own, unit)) for end in (limit.min, limit.max))
            return f"{limits_text(low, high)} {unit} {mark(limit.basis)}".strip()

        facts = (
            ("Use", f"{self.wire.label} ({self.wire.origin})"),
            (self.how, span(self.reading)),
            ("Best size", f"{show_length(self.best, own, unit)} {unit}; usable {span(self.usable)}"),
        )
        return Sheet(title, facts=facts, notes=self.notes)


def advise(thread: Thread, setup: Setup, on_hand: Iterable[str], major: Decimal | None = None) -> Advice:
    """For the set-up's wire, or else the best on hand. A V-anvil's reading depends on the `major` diameter too."""
    unit = thread.unit
    wire = (
        wires.Wire(setup.wire, f"{setup.wire:.6g} {unit}", "as given")
        if setup.wire
        else wires.recommend(thread, on_hand)
    )
    how, reading = "Over three wires", wires.expected_reading(section_at(thread, setup.at), wire.size, setup.method)
    notes = wires.cautions(wires.groove_of(thread), float(wire.size), setup.method)
    if taper := thread.taper:
        at = taper.gauge_plane if setup.at is None else setup.at
        notes.append(f"These readings hold {at:.6g} {unit} from the end face, at the single wire. --at gives another.")
    if thread.side is Side.INTERNAL:
        how = "Between ball centres"
    elif setup.v_anvil:
        major = major or wires.largest_major(thread)
        how, reading = "V-anvil, one wire", wires.over_one_wire(reading, major, setup, unit)
        notes.append(f"These readings hold at a major diameter of {major} {unit}.")
    elif thread.kind is Kind.TAP and not setup.flutes:
        notes.append("These readings are for an even number of flutes. With 3 or 5, a V-anvil reads otherwise.")
    return Advice(thread, wires.best_wire(thread), wires.usable_range(thread), wire, how, reading, tuple(notes))
