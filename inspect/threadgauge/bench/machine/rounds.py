"""The order of work: which part comes into the hand next, and what is asked of it."""

from collections.abc import Collection, Iterable, Sequence

from msgspec.structs import replace

from threadgauge.bench.machine import events, saving
from threadgauge.bench.machine.effects import Discard, Outcome, Ring
from threadgauge.bench.machine.notices import alert, records_named, say
from threadgauge.bench.machine.state import Begun, LotProgress, Order, Part, Phase, Round, Sitting, State
from threadgauge.standards import Name


def label_of(names: Iterable[Name]) -> str:
    return " and ".join(name.label for name in names)


def reorder(state: State, event: events.Reorder) -> Outcome:
    assert state.sitting
    if state.part.again:
        return alert(state, "A part is being measured again. Finish it, or press Esc.")
    if state.lot is None or event.round not in ((), *state.sitting.rounds):
        return alert(state, "Only a lot can be measured one characteristic at a time. Open one on F3.")
    if event.round and next_in(state.lot, event.round) is None:
        return alert(state, f"The sample needs no more of the {label_of(event.round)}.")
    part, order = Part(note=state.part.note), Order(event.round, chosen=True, backwards=event.backwards)
    state = replace(state, order=order, part=part, serial=state.serial + 1, last_shown=False)
    if not event.round:
        return say(state, "Part by part. Those that are begun come first.", Discard())
    return say(state, "Lay the parts out in the order of their numbers: each is asked for again.", Discard())


def extra(state: State, event: events.Extra) -> Outcome:
    """Of the part in hand it is asked next. Of an earlier part it is asked alone."""
    assert state.sitting
    if state.part.held:
        return alert(state, f"First measure again, confirm or take back what is held. {state.part.held.doubt}")
    names = together(state.sitting, (event.name,))
    if not event.part:
        added = tuple(name for name in names if name not in state.asked)
        part = replace(state.part, extra=(*added, *state.part.extra))
    elif state.unsaved or state.part.again:
        return alert(state, "Finish the part in hand first.")
    else:
        part = Part(event.part, asked=(), extra=names)
        state = replace(state, serial=state.serial + 1)
    return say(replace(state, part=part, last_shown=False), "Esc leaves it out again.", Discard())


def without_extra(state: State) -> Outcome:
    """What was added and is not begun goes."""
    assert state.sitting
    part, steps = state.part, state.sitting.steps
    begun = {steps[taken.step].characteristic.name for taken in part.taken}
    kept = tuple(name for name in part.extra if name in together(state.sitting, begun))
    line = "The held reading is dropped." if part.held else ""
    if part.asked == () and not kept:
        return say(replace(state, part=Part(), serial=state.serial + 1), line, Discard())
    state, effects = say(replace(state, part=replace(part, extra=kept, held=None)), line, Discard())
    return (state, effects) if state.open_steps else saving.seal(state)


def follow(state: State, lot: LotProgress | None) -> Outcome:
    """Another bench may have measured the part that this one names. Then the next is named, and must be confirmed."""
    part, old = state.part, state.lot
    state = replace(state, lot=lot)
    was = old.begun_as(part.name) if old else None
    if not (lot and was and part.asked) or part.again or part.extra or was.name not in lot.parts:
        return state, ()
    now, wanted = lot.begun_as(part.name), [name for name in part.asked if name in was.lacks]
    if not wanted or (now and not set(wanted) <= set(now.has) - set(now.lacks)):
        return state, ()
    done = f"Part {part.name} no longer needs its {label_of(wanted)}: the lot was measured elsewhere meanwhile."
    if state.unsaved:
        return alert(state, f"{done} Finish it all the same, or take back what it has.")
    unsure = f"Part {part.name} was done elsewhere. Confirm only if this is of the part that is named now."
    state = replace(state, part=Part(unsure=unsure), serial=state.serial + 1)
    return alert(state, f"{done} Take the part that is named now. With Ctrl+W one bench can work backwards.", Discard())


def unsure_after(state: State, records: Sequence[int]) -> State:
    """A reading is withdrawn, and the bench does not ask for it again: the next may be its retake all the same."""
    unsure = f"Is it meant to replace {records_named(records)}? Confirm only if it is of the part that is named now."
    return replace(state, part=replace(state.part, unsure=unsure))


def assign(state: State) -> Outcome:
    """Until a lot's part has its first reading, what is asked of it follows the log.

    Which part it is does not: the inspector may have it in the hand already.
    """
    sitting, lot, part = state.sitting, state.lot, state.part
    if not (sitting and lot) or state.phase is not Phase.READY or part.again or part.asked == ():
        return state, ()
    outcome: Outcome = state, ()
    if part.asked is None and not part.name:
        outcome = _next_part(state, sitting, lot)
    state, effects = outcome
    begun = lot.begun_as(state.part.name)
    asked = state.order.round or together(sitting, begun.lacks if begun else lot.new_needs)
    if asked != state.part.asked:
        state = replace(state, part=replace(state.part, asked=asked))
    return state, effects


def _next_part(state: State, sitting: Sitting, lot: LotProgress) -> Outcome:
    order = state.order
    if not order.round:
        name = lot.begun[0].name if lot.begun and (order.chosen or lot.drawn) else ""
        return _named(state, name), ()
    last = state.last.part if state.last and order.round[0] in state.last.characteristics else ""
    if (found := next_in(lot, order.round, last, order.backwards)) is not None:
        return _named(state, found), ()
    done = f"The sample has its {label_of(order.round)}."
    at = sitting.rounds.index(order.round)
    for following in (*sitting.rounds[at + 1 :], *sitting.rounds[:at]):
        if (found := next_in(lot, following, backwards=order.backwards)) is not None:
            news = f"{done} Now the {label_of(following)}, from {f'part {found}' if found else 'a new part'}."
            break
    else:
        following, found, news = (), "", f"{done} That was the last characteristic."
    notice = replace(state.notice, lines=(news, *state.notice.lines))
    return _named(replace(state, order=Order(following, backwards=order.backwards), notice=notice), found), (Ring(),)


def _named(state: State, name: str) -> State:
    return replace(state, part=replace(state.part, name=name), serial=state.serial + 1) if name else state


def next_in(lot: LotProgress, names: Round, after: str = "", backwards: bool = False) -> str | None:
    """The part that a round goes on with: its name, empty for a new one, or None if the round is done."""
    if backwards and (named := [name for name in reversed(still_in(lot, names)) if name]):
        ahead = lot.parts[: lot.parts.index(after)] if after in lot.parts else lot.parts
        return next((name for name in named if name in ahead), named[0])
    return next(iter(still_in(lot, names, after)), None)


def still_in(lot: LotProgress, names: Round, after: str = "") -> list[str]:
    """The parts that a round has before it. A sample takes the same parts for all its characteristics."""
    samples = [sample for sample in lot.samples if not set(names).isdisjoint(sample.characteristics)]
    sampled = {name for sample in samples for name in sample.characteristics}
    room = max(0, *(sample.size - sample.inspected for sample in samples))
    lacking = [begun for begun in _from(lot, after) if not set(names).isdisjoint(begun.lacks)]
    members = [begun.name for begun in lacking if not sampled.isdisjoint(begun.has)]
    others = [begun.name for begun in lacking if sampled.isdisjoint(begun.has)]
    return members + (others + [""] * room)[:room]


def _from(lot: LotProgress, after: str) -> list[Begun]:
    """Those that were passed over come last."""
    passed = set(lot.parts[: lot.parts.index(after) + 1] if after and after in lot.parts else ())
    return sorted(lot.begun, key=lambda begun: begun.name in passed)


def together(sitting: Sitting, names: Collection[Name]) -> tuple[Name, ...]:
    """These, with all that is judged only in one inspection with them."""
    joined = {name for group in sitting.rounds if not set(group).isdisjoint(names) for name in group} | set(names)
    return tuple(name for name in sitting.characteristics if name in joined)


def not_asked(state: State) -> list[Name]:
    """What else the part in hand could be measured for."""
    return [name for name in state.sitting.characteristics if name not in state.asked] if state.sitting else []
