"""Transitions around the readings: a sitting begins and ends, a part is named, the instruments and the log change."""

from msgspec.structs import replace

from threadgauge.bench.machine import events, rounds, saving
from threadgauge.bench.machine.doubling import bounced
from threadgauge.bench.machine.effects import AskRename, Discard, Effect, Follow, Outcome, Ring
from threadgauge.bench.machine.frames import Link, Measured, Trouble
from threadgauge.bench.machine.notices import alert, last_logged, offer_void, records_named, say
from threadgauge.bench.machine.state import AskOverride, AskVoid, Notice, Part, Phase, State
from threadgauge.metrology.results import Verdict
from threadgauge.standards import Name
from threadgauge.text import counted


def begin(state: State, event: events.Begin) -> Outcome:
    if state.unsaved:
        return finish_first(state, event)
    notes = event.sitting.thread.notes
    if event.lot and event.lot.begun:
        notes = (f"The lot has {counted(len(event.lot.begun), 'incomplete part')}. Ctrl+W goes on with them.", *notes)
    state = replace(_cleared(state), sitting=event.sitting, lot=event.lot, notice=Notice(notes))
    if event.barred:
        return alert(replace(state, owed=(*state.owed, AskOverride(event.barred))), event.barred, Discard())
    return state, (Discard(),)


def end(state: State, event: events.End) -> Outcome:
    if event.alert:
        return alert(_cleared(state), event.why)
    return say(_cleared(state), event.why)


def _cleared(state: State) -> State:
    """Only what belongs to the bench itself outlasts a sitting."""
    owed = tuple(ask for ask in state.owed if isinstance(ask, AskVoid))
    bench = State(serial=state.serial + 1, away=state.away, links=state.links, bounce=state.bounce)
    return replace(bench, owed=owed, voidable=state.voidable, logged=state.logged, presses=state.presses)


def inherited(state: State, event: events.Inherited) -> Outcome:
    return offer_void(state, event.offer), ()


def answered(state: State, event: events.Answered) -> Outcome:
    """Whoever withdrew a reading takes it again next, and that must not go to the next part."""
    state = replace(state, voidable=tuple(offer for offer in state.voidable if offer != event.offer))
    records, title = event.offer.records, state.sitting.title if state.sitting else None
    trace = next((each for each in state.logged if (each.record,) == records and each.title == title), None)
    if not (event.voided and trace and trace.part):
        return (rounds.unsure_after(state, records) if state.order.round else state), ()
    if state.unsaved or state.part.again or state.part.extra or state.part.note:
        return rounds.unsure_after(state, records), ()
    line = f"Record {trace.record} is voided. Measure part {trace.part} again."
    part = Part(trace.part)
    if state.lot:
        part, line = replace(part, asked=(), extra=trace.measured), f"{line} Esc goes on without it."
    last = None if state.last and state.last.record == trace.record else state.last
    return alert(replace(state, part=part, serial=state.serial + 1, last=last), line, Discard())


def finish_first(state: State, _: events.Event) -> Outcome:
    if state.sealed:
        return alert(state, "Wait until this part is saved.")
    return alert(state, "This part has readings that are not in the log. Finish it, or take them back.")


def unwanted(state: State, event: Measured | events.Typed) -> Outcome:
    """A reading, with no sitting to take it or after the last turn."""
    why = "Type the thread first." if state.sitting is None else "The study has its readings."
    if isinstance(event, Measured) and state.away:
        return alert(state, f"{event.reading.value:f} was not used: {state.away}")
    if isinstance(event, Measured):
        return alert(state, f"{event.reading.value:f} was not used. {why}")
    return alert(state, f"{event.text} was not used. {why}" if event.text else why)


def name(state: State, event: events.Named) -> Outcome:
    part, name = state.part, event.name.strip()
    if name == part.name:
        return state, ()
    if part.again:
        return alert(state, f"Part {part.name or '(unnamed)'} is being measured again. Esc cancels that.")
    if part.name and part.readings and not event.sure:
        has = f"Part {part.name} has {counted(part.readings, 'reading')}"
        whose = f"part {name}" if name else "a part without a name"
        ask = AskRename(name, f"{has} in hand. Was that really measured on {whose}?")
        return alert(state, f"{has}, and keeps its name. Finish it, or take back what it has with Ctrl+Z.", ask)
    if part.name and part.readings:
        state, _ = say(state)
    return replace(state, part=replace(part, name=name), last_shown=False), ()


def note(state: State, event: events.Noted) -> Outcome:
    state = replace(state, part=replace(state.part, note=event.note))
    if state.sealed:
        return alert(state, "The last part was finished before the note, so the note is kept for the next part.")
    return state, ()


def remeasure(state: State, event: events.Remeasure) -> Outcome:
    part = Part(event.part, asked=_asked_again(state, event), again=event.again)
    state = replace(state, part=part, serial=state.serial + 1, last_shown=False)
    old = records_named(event.again.shown) if event.again.shown else "the old one"
    return say(state, f"The new record will supersede what it measures again of {old}. Esc cancels.", Discard())


def _asked_again(state: State, event: events.Remeasure) -> tuple[Name, ...] | None:
    """All that the part has or lacks. In a round, only what did not pass, or else what it was just measured for."""
    assert state.sitting
    has, last = event.again.has, state.last
    if state.lot is None:
        names = (*state.sitting.required, *has)
    elif state.order.round and event.again.doubted:
        names = event.again.doubted
    elif last and last.part == event.part and state.order.round:
        names = last.characteristics
    elif not set(state.order.round).isdisjoint(has):
        names = state.order.round
    else:
        begun = state.lot.begun_as(event.part)
        names = (*has, *begun.lacks) if begun and not state.order.round else has
    return rounds.together(state.sitting, names) or None


def escape(state: State, _: events.Escape) -> Outcome:
    """The readings go too: they are of that part, and must not become the next one's."""
    if not state.part.again:
        return rounds.without_extra(state) if state.part.extra else (state, ())
    state = replace(state, part=Part(), serial=state.serial + 1)
    return say(state, "Re-measuring is cancelled, and the part's record stands.", Discard())


def override(state: State, event: events.Overridden) -> Outcome:
    assert state.sitting
    return say(replace(state, sitting=replace(state.sitting, override=event.reason)))


def taken_over(state: State, event: events.TakenOver) -> Outcome:
    assert state.sitting
    return replace(state, sitting=replace(state.sitting, operator=event.operator)), ()


def attention(state: State, event: events.Attention) -> Outcome:
    return replace(state, away=event.away), ()


def unavailable(state: State, event: events.Unavailable) -> Outcome:
    """No reading was lost, so the verdict and its findings stay."""
    lines = (event.why, *(line for line in state.notice.lines if line != event.why))
    return replace(state, notice=replace(state.notice, lines=lines)), (Ring(),)


def still_held(state: State) -> Outcome:
    """Whatever else is said, what Ctrl+Y would confirm stays on the screen."""
    held, lines = state.part.held, state.notice.lines
    if held is None or any(held.doubt in line for line in lines):
        return state, ()
    return replace(state, notice=Notice((*lines, f"Still held: {held.doubt}"), alert=True)), ()


def link(state: State, event: Link) -> Outcome:
    before = state.link(event.source)
    state = replace(state, links=(*(other for other in state.links if other is not before), event))
    if not event.up:
        return alert(state, f"{event.source}: {event.message}")
    if before and state.notice.lines == (f"{before.source}: {before.message}",):
        return say(state, f"{event.source} is connected.")
    return state, ()


def trouble(state: State, event: Trouble) -> Outcome:
    # In a round each press is another part's, so one that gave no value would shift all that follow.
    lost = event.missed or (event.failed if state.order.round else None)
    if lost and state.sitting and not bounced(state, event.source, lost):
        state = saving.overtaken(state)
    return alert(state, f"{event.source}: {event.message}")


def rewired(state: State, _: events.Rewired) -> Outcome:
    complaints = {(f"{link.source}: {link.message}",) for link in state.links}
    notice = Notice() if state.notice.lines in complaints else state.notice
    return replace(state, links=(), notice=notice), ()


def follow(state: State, _: events.Tick) -> Outcome:
    return state, (Follow(state.last.record if state.last else None),)


def log_changed(state: State, event: events.LogChanged) -> Outcome:
    news = event.replanned if event.replanned != state.replanned else None
    state, effects = rounds.follow(replace(state, replanned=event.replanned), event.lot)
    if news and state.unsaved and state.sitting and news.version != state.sitting.plan_version:
        state = replace(state, notice=replace(state.notice, lines=(*state.notice.lines, news.note)))
    if state.last is None or event.withdrawn is None or state.last.record != event.withdrawn:
        return _restood(state, event.stands, effects)
    state = replace(state, last=None, last_shown=False)
    if state.order.round and state.phase is Phase.READY and not state.part.again:
        state = rounds.unsure_after(state, (event.withdrawn,))
    if state.phase is Phase.READY and not effects:
        return say(state, f"Record {event.withdrawn} is withdrawn.")
    return state, effects


def _restood(state: State, now: events.Stands | None, effects: tuple[Effect, ...]) -> Outcome:
    """The banner's word is the whole part's, so it goes when another record changes that."""
    last = state.last
    if not (last and now and now.record == last.record) or (now.standing, now.so_far) == (last.standing, last.so_far):
        return state, effects
    bad = not (now.standing is Verdict.PASS or now.so_far)
    state = replace(state, last=replace(last, standing=now.standing, so_far=now.so_far))
    if not (bad or state.last_shown):
        return state, effects
    kept = state.notice if state.notice.alert or not state.last_shown else Notice()
    notice = Notice((f"The log has changed since record {last.record}. {now.text}", *kept.lines), bad or kept.alert)
    if bad and Ring() not in effects:
        effects = (*effects, Ring())
    return replace(state, last_shown=False, notice=notice), effects


def replan(state: State) -> Outcome:
    """Between two parts a newer plan takes over. The last part's verdict and findings stay on the screen."""
    old, new = state.sitting, state.replanned
    if old is None or new is None or state.unsaved:
        return state, ()
    state = replace(state, replanned=None)
    if new.version == old.plan_version:
        return state, ()
    lines = (new.note, *(line for line in state.notice.lines if line != new.note))
    if new.sitting is None:
        return replace(_cleared(state), notice=Notice((*lines, *last_logged(state)), alert=True)), (Ring(),)
    sitting = replace(new.sitting, operator=old.operator)
    part = replace(state.part, asked=None, extra=())
    return replace(state, sitting=sitting, part=part, notice=Notice(lines, alert=True)), (Ring(),)
