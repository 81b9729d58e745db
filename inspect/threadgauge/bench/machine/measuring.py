"""Transitions of the part in hand: a reading or an answer is taken, held, confirmed or taken back."""

from msgspec.structs import replace

from threadgauge.bench.machine import events, expectations, keyboard, saving
from threadgauge.bench.machine.doubling import doubled
from threadgauge.bench.machine.effects import Discard, Effect, Outcome, Poll, Ring, Vouch
from threadgauge.bench.machine.frames import Measured
from threadgauge.bench.machine.notices import alert, last_logged, say
from threadgauge.bench.machine.state import Notice, Part, State, Taken, Turn
from threadgauge.errors import InputError
from threadgauge.local.sources import Tool

_MOST_LINES = 20


def measured(state: State, event: Measured) -> Outcome:
    """A tool's reading fills the first open step that it can. One that serves any step fills only the next."""
    assert state.sitting
    assert state.step
    reading, steps = event.reading, state.sitting.steps
    if state.away:
        return alert(state, f"{reading.value:f} was not used: {state.away}")
    candidates = state.open_steps[:1] if event.tool is Tool.ANY else state.open_steps
    index = next((index for index in candidates if event.tool in steps[index].tools), None)
    if index is None:
        return alert(state, f"Not used: {reading.value:f} {reading.unit} is not needed now. {state.step.question}.")
    frame = event if event.doubt else None
    doubt = event.doubt and f"{reading.value:f} {reading.unit}: {event.doubt}"
    return _offer(state, Taken(index, reading, sender=(event.source, event.channel), doubt=doubt, frame=frame))


def typed(state: State, event: events.Typed) -> Outcome:
    """A bare Enter asks the instrument, and is never an answer."""
    assert state.sitting
    assert state.step
    if state.away:
        return alert(state, f"{event.text or 'Enter'} was not used: {state.away}")
    if not event.text:
        return (state, (Poll(state.step.tools[0]),)) if state.step.tools else no_instrument(state, event)
    try:
        taken = keyboard.understood(state.sitting, state.open_steps[0], event)
    except InputError as error:
        return alert(state, str(error))
    state, effects = _offer(state, taken)
    return state, (Discard(), *effects)


def no_instrument(state: State, _: events.Event) -> Outcome:
    return say(state, "No instrument gives this. Type it, and press Enter.")


def _offer(state: State, taken: Taken) -> Outcome:
    assert state.sitting
    twice = doubled(state, taken)
    taken = replace(taken, doubt=taken.doubt or twice)
    if taken.reading:
        doubt = taken.doubt or expectations.doubt(state.sitting, state.part, taken)
        reading = replace(taken.reading, position=state.sitting.steps[taken.step].position)
        taken = replace(taken, reading=reading, doubt=doubt)
    if unsure := state.part.unsure:
        own = taken.doubt or f"{f'{taken.reading.value:f}' if taken.reading else 'The answer'} is held."
        taken = replace(taken, doubt=f"{own} {unsure}")
    state = replace(state, previous=taken)
    if twice:  # nobody has read the last message yet, and it may name other lines of a burst that were not used
        lines = (taken.doubt, *last_logged(state), *state.notice.lines[:_MOST_LINES])
        part = replace(state.part, held=taken)
        return replace(state, part=part, notice=Notice(lines, alert=True), last_shown=False), (Ring(),)
    if taken.doubt:
        return alert(replace(state, part=replace(state.part, held=taken)), taken.doubt)
    return _take(state, taken)


def confirm(state: State, _: events.Confirm) -> Outcome:
    """The reading is then judged like any other, and the record says that it was held."""
    held = state.part.held
    assert held
    if state.away:
        return alert(state, f"Not confirmed: {state.away}")
    state, effects = _take(state, replace(held, frame=None))
    vouched: tuple[Effect, ...] = (Vouch(held.frame),) if held.frame else ()
    return state, (*vouched, *effects)


def _take(state: State, taken: Taken) -> Outcome:
    sitting = state.sitting
    assert sitting
    part = replace(state.part, taken=(*state.part.taken, taken), held=None, unsure="")
    finished = len(part.taken) == len(sitting.steps_for(part))
    # One such reading would keep all the turns out of the log, and only the last can be taken back by then.
    if finished and sitting.turns and (impossible := expectations.impossible(sitting, part)):
        return alert(replace(state, part=Part()), impossible, Discard())
    state, _ = say(replace(state, part=part, last_shown=False))
    if not finished:
        return state, ()
    if len(state.kept) + 1 < len(sitting.turns):
        return _next_turn(state, sitting.turns, taken)
    return saving.seal(state)


def _next_turn(state: State, turns: tuple[Turn, ...], taken: Taken) -> Outcome:
    done, following = turns[len(state.kept)], turns[len(state.kept) + 1]
    state = replace(state, kept=(*state.kept, state.part), part=Part(), serial=state.serial + 1)
    if following.appraiser != done.appraiser:
        return alert(state, f"Taken. Hand over to {following.appraiser}.", Discard())
    return say(state, f"Taken: {taken.reading.value:f}." if taken.reading else "Taken.", Discard())


def take_back(state: State, _: events.TakeBack) -> Outcome:
    """The held reading, or else the last one of the part in hand, or else the whole turn before."""
    part = state.part
    if part.held:
        state = replace(state, part=replace(part, held=None))
    elif part.taken:
        state = replace(state, part=replace(part, taken=part.taken[:-1]))
    elif state.kept:
        state = replace(state, kept=state.kept[:-1], part=Part(), serial=state.serial + 1)
    else:
        return state, ()
    return say(state, "The last reading is taken back.", Discard())
