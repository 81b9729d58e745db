"""Which event does what in which phase."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from threadgauge.bench.machine import cancels, events, frames, measuring, rounds, saving, sittings, streams
from threadgauge.bench.machine.codes import Code, code_in
from threadgauge.bench.machine.doubling import held_down
from threadgauge.bench.machine.effects import Outcome
from threadgauge.bench.machine.state import Phase, State

Transitions = dict[type, Callable[[State, Any], Outcome]]

_ALWAYS: Transitions = {
    frames.Link: sittings.link,
    frames.Trouble: sittings.trouble,
    frames.Cancelled: cancels.cancelled,
    frames.Streamed: streams.streamed,
    events.Unavailable: sittings.unavailable,
    events.Inherited: sittings.inherited,
    events.Answered: sittings.answered,
    events.Rewired: sittings.rewired,
    events.Attention: sittings.attention,
    events.Begin: sittings.begin,
    events.End: sittings.end,
}
_IN_A_SITTING: Transitions = _ALWAYS | {
    events.Named: sittings.name,
    events.Noted: sittings.note,
    events.Remeasure: sittings.finish_first,
    events.Reorder: sittings.finish_first,
    events.Extra: sittings.finish_first,
    events.Overridden: sittings.override,
    events.TakenOver: sittings.taken_over,
    events.LogChanged: sittings.log_changed,
}
_AT_A_PART: Transitions = _IN_A_SITTING | {
    frames.Measured: measuring.measured,
    events.Typed: measuring.typed,
    events.NoInstrument: measuring.no_instrument,
    events.TakeBack: measuring.take_back,
    events.Extra: rounds.extra,
    events.Escape: sittings.escape,
    events.Tick: sittings.follow,
}
_SEALED: Transitions = _IN_A_SITTING | {
    frames.Measured: saving.too_early,
    events.Typed: saving.typed,
    events.TakeBack: saving.take_back,
    events.Begin: sittings.finish_first,
}
TRANSITIONS: dict[Phase, Transitions] = {
    Phase.IDLE: _ALWAYS | {frames.Measured: sittings.unwanted, events.Typed: sittings.unwanted},
    Phase.READY: _AT_A_PART
    | {events.Remeasure: sittings.remeasure, events.Resume: saving.resume, events.Reorder: rounds.reorder},
    Phase.MEASURING: _AT_A_PART,
    Phase.HELD: _AT_A_PART | {events.Confirm: measuring.confirm},
    Phase.SAVING: _SEALED
    | {
        events.Saved: saving.saved,
        events.NotSaved: saving.not_saved,
        events.Waiting: saving.waiting,
        events.End: sittings.finish_first,
    },
    Phase.NOT_SAVED: _SEALED | {events.Tick: saving.tick, events.Overridden: saving.override},
    Phase.DONE: _ALWAYS | {frames.Measured: sittings.unwanted, events.Typed: sittings.unwanted},
}
"""An event that a phase does not list means nothing in it."""
_COMMANDS: dict[Code, events.Event] = {Code.KEEP: events.Confirm(), Code.UNDO: events.TakeBack()}


def advance(state: State, event: events.Event) -> Outcome:
    """The state after an event, and the effects to carry out, in order."""
    if isinstance(event, events.Typed) and not state.away and (code := code_in(event.text)):
        event = _COMMANDS.get(code, event)
    if isinstance(event, events.Typed) and not event.text:
        repeated, state = held_down(state, event.at), replace(state, entered=event.at)
        if repeated:
            return state, ()
    state = cancels.noting(state, event)
    transition = TRANSITIONS[state.phase].get(type(event))
    state, effects = transition(state, event) if transition else (state, ())
    for between_parts in (sittings.replan, rounds.assign, sittings.still_held):
        state, more = between_parts(state)
        effects += tuple(effect for effect in more if effect not in effects)
    if state.owed and not state.away:
        return replace(state, owed=state.owed[1:]), (*effects, state.owed[0])
    return state, effects
