"""An instrument's cancel. It belongs to that channel's last press, whatever became of it, and to no other reading."""

from msgspec.structs import replace

from threadgauge.bench.machine import events, saving
from threadgauge.bench.machine.effects import Outcome
from threadgauge.bench.machine.frames import Cancelled, Measured, Trouble
from threadgauge.bench.machine.notices import alert, offer_void
from threadgauge.bench.machine.state import AskVoid, LastPress, Part, State, Taken


def noting(state: State, event: events.Event) -> State:
    """Remember a press before anything is made of it."""
    if isinstance(event, Measured):
        last = LastPress((event.source, event.channel), event.reading)
    elif isinstance(event, Trouble) and (press := event.missed or event.failed):
        last = LastPress((event.source, press.channel))
    else:
        return state
    return replace(state, presses=(*(each for each in state.presses if each.sender != last.sender), last))


def cancelled(state: State, event: Cancelled) -> Outcome:
    sender = (event.source, event.channel)
    press = next((each for each in state.presses if each.sender == sender), LastPress(sender))
    part, sealed = state.part, state.sealed
    if part.held and press.gave(part.held):
        return alert(replace(state, part=replace(part, held=None)), _withdrew(part.held))
    if taken := press.among(part.taken):
        return alert(replace(state, part=replace(part, taken=_without(part, taken))), _withdrew(taken))
    if sealed and (taken := press.among(sealed.part.taken)):
        if not (sealed.saving or sealed.in_doubt):
            return saving.unseal(state, _without(sealed.part, taken), _withdrew(taken))
        return _recall(state, taken)
    for turn in reversed(range(len(state.kept))):
        if taken := press.among(state.kept[turn].taken):
            return _back_to(state, turn, taken)
    for trace in reversed(state.logged):
        if taken := press.among(trace.taken):
            state = offer_void(state, AskVoid((trace.record,), _withdrew(taken)))
            return alert(state, f"The instrument cancelled {taken.shown}, a reading that is in record {trace.record}.")
    what = f"{press.reading.value:f}, which" if press.reading else "a press that"
    return alert(state, f"The instrument cancelled {what} is not in use here. Nothing has changed. F4 voids a part.")


def _recall(state: State, taken: Taken) -> Outcome:
    assert state.sealed
    state = replace(state, sealed=replace(state.sealed, recalled=_withdrew(taken)))
    return alert(state, f"The instrument cancelled {taken.shown}, of a part that may already be in the log.")


def _back_to(state: State, turn: int, taken: Taken) -> Outcome:
    """A study's turns have an order, so those after it go too."""
    line = f"{_withdrew(taken)} The study goes on from reading {turn + 1}."
    if state.sealed is None:
        return alert(replace(state, kept=state.kept[:turn], part=Part(), serial=state.serial + 1), line)
    if state.sealed.saving or state.sealed.in_doubt:
        return _recall(state, taken)
    return saving.unseal(replace(state, kept=state.kept[:turn]), (), line)


def _without(part: Part, taken: Taken) -> tuple[Taken, ...]:
    return tuple(each for each in part.taken if each is not taken)


def _withdrew(taken: Taken) -> str:
    return f"The instrument withdrew its last reading, {taken.shown}."
