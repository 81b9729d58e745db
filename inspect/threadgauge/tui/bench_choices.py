"""The bench's two lists: the order of work, and what else a part can be measured for."""

from threadgauge.bench.machine import State, events, rounds
from threadgauge.text import capital
from threadgauge.tui.picker import Picker


def order(state: State) -> Picker[events.Reorder]:
    assert state.sitting
    assert state.lot
    choices = {}
    for names in state.sitting.rounds:
        if (part := rounds.next_in(state.lot, names)) is not None:
            start = f"part {part}" if part else "a new part"
            choices[f"{capital(rounds.label_of(names))} through the whole sample, from {start}"] = events.Reorder(names)
    whole = {"Part by part": events.Reorder()}
    return Picker("Order of work", whole | choices if state.order.round else choices | whole)


def extras(state: State) -> dict[str, events.Extra]:
    """For the part in hand; and between parts for the one just logged, or for one that is named."""
    if state.sitting is None or state.step is None:
        return {}
    part, last = state.part, state.last
    choices = {capital(name.label): events.Extra(name) for name in rounds.not_asked(state)}
    if state.unsaved or part.again:
        return choices
    if last and last.part and last.part != part.name:
        for name in state.sitting.characteristics:
            if name not in last.characteristics:
                choices[f"Part {last.part}, just logged: {name.label}"] = events.Extra(name, last.part)
    if part.name:
        for name in state.sitting.characteristics:
            choices[f"Part {part.name}: only the {name.label}"] = events.Extra(name, part.name)
    return choices
