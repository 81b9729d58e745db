"""Transitions of a finished part, from its seal to the log's answer."""

from msgspec.structs import replace

from threadgauge.bench.machine import events
from threadgauge.bench.machine.doubling import bounced
from threadgauge.bench.machine.effects import Discard, Effect, Outcome, Ring, Save
from threadgauge.bench.machine.frames import Measured, Press
from threadgauge.bench.machine.notices import alert, offer_void, say
from threadgauge.bench.machine.state import AskOverride, AskVoid, Notice, Part, Sealed, State, Taken, Trace

_MOST_MISSED = 20  # so that an instrument which never stops cannot fill the screen
_MOST_TRACED = 200  # records
_AHEAD = "A reading before it was not used. Confirm this one only if it is of that same part, or go back to that part."


def seal(state: State) -> Outcome:
    """The part in hand is finished, with the name and note that it has now."""
    assert state.sitting
    sealed = Sealed(state.part, state.sitting.operator)
    return _attempt(replace(state, sealed=sealed, part=Part(), serial=state.serial + 1))


def _attempt(state: State) -> Outcome:
    assert state.sitting
    assert state.sealed
    parts, sitting = (*state.kept, state.sealed.part), state.sitting
    save = Save(parts, state.sealed.operator, sitting.override, sitting.plan_version)
    return replace(state, sealed=replace(state.sealed, saving=True, waiting=False)), (save,)


def resume(state: State, event: events.Resume) -> Outcome:
    newer = {press.sender for press in state.presses}
    older = tuple(press for press in event.presses if press.sender not in newer)
    state, effects = _resume(replace(state, presses=(*older, *state.presses)), event)
    if not event.news:
        return state, effects
    notice = Notice(tuple(dict.fromkeys((*event.news, *state.notice.lines))), alert=True)
    return replace(state, notice=notice), effects if Ring() in effects else (*effects, Ring())


def _resume(state: State, event: events.Resume) -> Outcome:
    """A part that was finished is saved. The driver that doubted a held reading is gone, and cannot be told."""
    held = replace(event.part.held, frame=None) if event.part.held else None
    part = replace(event.part, held=held)
    state = replace(state, part=part, kept=event.kept, sealed=event.sealed, order=event.order, serial=state.serial + 1)
    if event.sealed and event.sealed.recalled:
        return unseal(state, (), f"{event.sealed.recalled} Measure the part again.")
    if event.sealed:
        return _attempt(state)
    if held:
        return alert(state, held.doubt)
    if not state.unsaved:
        return say(state, "Measure the part again.")
    return say(state, "The readings are back. Go on with the same part, or take them back with Ctrl+Z.")


def saved(state: State, event: events.Saved) -> Outcome:
    assert state.sitting
    assert state.sealed
    sealed, receipt = state.sealed, event.receipt
    taken = tuple(each for part in (*state.kept, sealed.part) for each in part.taken)
    measured = tuple(dict.fromkeys(state.sitting.steps[each.step].characteristic.name for each in taken))
    trace = Trace(receipt.record, taken, state.sitting.title, receipt.part, measured)
    state = replace(state, logged=(*state.logged, trace)[-_MOST_TRACED:])
    state = replace(
        state, sealed=None, kept=(), last=receipt, last_shown=True, lot=event.lot, replanned=event.replanned
    )
    warnings = []
    if sealed.overtaken:
        state = overtaken(state)
    if sealed.missed:
        warnings.append(f"Not used, since the last part was being saved: {', '.join(sealed.missed)}. Measure again.")
    if sealed.recalled:
        warnings.append(f"{sealed.recalled} The part was on its way into the log, and is record {receipt.record}.")
        state = offer_void(replace(state, last_shown=False), AskVoid((receipt.record,), sealed.recalled))
    state = replace(state, notice=Notice((*warnings, *receipt.findings), alert=bool(warnings)))
    effects: tuple[Effect, ...] = (Discard(), Ring()) if warnings or receipt.remarkable else (Discard(),)
    return state, effects


def not_saved(state: State, event: events.NotSaved) -> Outcome:
    assert state.sealed
    said_since = [line for line in state.notice.lines if state.sealed.why not in ("", line)]
    sealed = replace(state.sealed, saving=False, unreachable=event.unreachable, in_doubt=event.in_doubt, why=event.why)
    state = replace(state, sealed=sealed)
    if sealed.recalled and not sealed.in_doubt:
        return unseal(state, (), f"{event.why} {sealed.recalled} Measure the part again.")
    if event.retake:
        return _retake(state, event)
    if event.barred and state.sitting:  # a reason that was given before is for other equipment, or another state
        state = replace(state, sitting=replace(state.sitting, override=""), owed=(*state.owed, AskOverride(event.why)))
    state, effects = alert(state, event.why)
    return replace(state, notice=Notice((event.why, *said_since), alert=True)), effects


def _retake(state: State, event: events.NotSaved) -> Outcome:
    """A study's turns have an order, so it goes back to the first that has such a reading."""
    assert state.sealed
    for turn, part in enumerate(state.kept):
        if any(taken in event.retake for taken in part.taken):
            line = f"{event.why} The study goes on from reading {turn + 1}."
            return unseal(replace(state, kept=state.kept[:turn]), (), line)
    sound = tuple(taken for taken in state.sealed.part.taken if taken not in event.retake)
    return unseal(state, sound, f"{event.why} Take it again, on the same part.")


def waiting(state: State, _: events.Waiting) -> Outcome:
    assert state.sealed
    return replace(state, sealed=replace(state.sealed, waiting=True)), ()


def tick(state: State, _: events.Tick) -> Outcome:
    assert state.sealed
    return _attempt(state) if state.sealed.unreachable else (state, ())


def override(state: State, event: events.Overridden) -> Outcome:
    assert state.sitting
    state, _ = say(replace(state, sitting=replace(state.sitting, override=event.reason)))
    return _attempt(state)


def too_early(state: State, event: Measured) -> Outcome:
    if not bounced(state, event.source, Press(event.channel, event.reading.at)):
        state = overtaken(state)
    return _miss(state, f"{event.reading.value:f}")


def overtaken(state: State) -> State:
    """A reading was lost to a save. Whoever did not look up would give the next part's in its place."""
    if state.sealed:
        return replace(state, sealed=replace(state.sealed, overtaken=True))
    return replace(state, part=replace(state.part, unsure=_AHEAD))


def typed(state: State, event: events.Typed) -> Outcome:
    """Enter tries again, whatever was typed before it."""
    assert state.sealed
    effects: tuple[Effect, ...] = ()
    if not state.sealed.saving:
        state, effects = _attempt(state)
    return _miss(overtaken(state), event.text, *effects) if event.text else (state, effects)


def _miss(state: State, text: str, *effects: Effect) -> Outcome:
    """It is named again with the verdict, which may come before anyone has read this."""
    assert state.sealed
    missed = (*state.sealed.missed, text)
    if len(missed) > _MOST_MISSED:
        missed = (*missed[:_MOST_MISSED], "and more")
    state = replace(state, sealed=replace(state.sealed, missed=missed))
    return alert(state, f"{text} was not used: the last part is not saved yet.", *effects)


def take_back(state: State, _: events.TakeBack) -> Outcome:
    assert state.sealed
    if state.sealed.saving or state.sealed.in_doubt:
        return alert(state, "This part may already be in the log. Save it with Enter, and then correct it.")
    return unseal(state, state.sealed.part.taken[:-1], "The last reading is taken back.")


def unseal(state: State, taken: tuple[Taken, ...], line: str) -> Outcome:
    """A part that is certainly not in the log comes back into the hand, with these of its readings."""
    assert state.sealed
    if state.part != Part():
        line += " The name or note of the next part is dropped: give it again."
    part = replace(state.sealed.part, taken=taken, unsure=_AHEAD if state.sealed.overtaken else "")
    return alert(replace(state, sealed=None, part=part, serial=state.serial + 1), line, Discard())
