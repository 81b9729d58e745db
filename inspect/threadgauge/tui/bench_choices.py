"""What can be chosen at the bench: the order of work, what else a part is measured for, and why a key does nothing."""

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
    for names in state.sitting.rounds:
        if (last := rounds.next_in(state.lot, names, backwards=True)) != rounds.next_in(state.lot, names):
            label = f"{capital(rounds.label_of(names))} backwards, from part {last}, beside another bench"
            choices[label] = events.Reorder(names, backwards=True)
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


def why_not(state: State, action: str) -> str:
    """Why a key of the bench is switched off. Empty if that needs no word."""
    if action in ("order", "close") and state.sitting and not state.lot:
        return "it is for a lot. Open one on F3."
    if state.sealed:
        return "the last part is not saved yet."
    if state.part.held:
        return "a reading is held. Measure again, confirm it with Ctrl+Y, or take it back with Ctrl+Z."
    if action == "confirm":
        return "no reading is held."
    if state.unsaved:
        return "this part has readings that are not in the log. Finish it, or take them back with Ctrl+Z."
    if state.part.again and action == "order":
        return "a part is being measured again. Finish it, or press Esc."
    return ""
