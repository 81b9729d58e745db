"""What becomes of the readings that an earlier run of the bench left in its journal."""

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from typing import TYPE_CHECKING

from msgspec.structs import replace

from threadgauge.bench.journal import Journal, Unfinished
from threadgauge.bench.machine import Sitting, State, advance
from threadgauge.bench.machine.frames import Cancelled
from threadgauge.bench.machine.state import AskVoid
from threadgauge.errors import InputError
from threadgauge.local import clock
from threadgauge.text import counted

if TYPE_CHECKING:
    from threadgauge_db.log import Log


def described(left: Unfinished) -> str:
    """Enough to tell whose it is, and which part must be in the hand."""
    state, sitting = left.state, left.state.sitting
    assert sitting
    when = f"{sitting.operator}, {clock.local(left.at.isoformat())}"
    if sitting.turns:
        return f"{sitting.title} ({when}): {len(state.kept) + bool(state.sealed)} of {len(sitting.turns)} readings."
    part = state.sealed.part if state.sealed else state.part
    name = f"Part {part.name}" if part.name else "A part"
    values = [taken.shown for taken in part.taken]
    listed = f": {', '.join(values[:8])}" if values else ""
    return f"{name} of {sitting.title} ({when}), with {counted(len(values), 'reading')}{listed}."


def settled(log: "Log", left: Unfinished) -> str:
    """What to tell the inspector if the log has it after all. Empty if it has not."""
    with log.writing() if left.state.sealed else nullcontext():  # which waits for a commit that is on its way
        record = log.find(left.id)
    if record is None:
        return ""
    verdict = f", as {record.verdict}" if record.verdict else ""
    lines = [f"The last save went through: it is record {record.sequence}{verdict}.", described(left)]
    sealed, following = left.state.sealed, left.state.part
    if sealed and sealed.missed:
        lines.append(f"Not used meanwhile: {', '.join(sealed.missed)}. Measure that again.")
    if sealed and (following.name or following.note):
        lines.append(f"Give the next part its name or note again: {following.name} {following.note}".strip())
    return " ".join(lines)


def to_void(log: "Log", left: Unfinished) -> AskVoid | None:
    """The offer that is due if the log has it after all, with a reading that must not count."""
    state = left.state
    why = state.sealed.recalled if state.sealed else " ".join(state.notice.lines)  # which only a cancel leaves
    record = log.find(left.id) if why else None
    return AskVoid((record.sequence,), why) if record else None


def unsaved_in(lot: str, state: State, journals: Sequence[Journal]) -> str:
    """Which readings of a lot this bench has and the log has not, in hand or from an earlier run."""

    def has_some(state: State) -> bool:
        return state.sitting is not None and state.sitting.title == lot and state.unsaved

    if has_some(state):
        return "The bench has readings of this lot that are not in the log. Finish or drop them on F2."
    for journal in journals:
        with suppress(InputError):  # it is empty, or is never gone on with
            if has_some((left := journal.read()).state):
                return f"{described(left)} That is not in the log. Start the bench again, and go on or drop it."
    return ""


def cancel_in(journals: Sequence[Journal], cancel: Cancelled) -> bool:
    """Give a cancel to the first of these that knows a press of that channel. True if it withdrew a reading."""
    for journal in journals:
        try:
            left = journal.read()
        except InputError:  # it is empty by now, or is never gone on with
            continue
        old = left.state
        if any(press.sender == (cancel.source, cancel.channel) for press in old.presses):
            new, _ = advance(old, cancel)
            if (new.part, new.kept, new.sealed) == (old.part, old.kept, old.sealed):
                return False
            with suppress(InputError):  # this run still knows of it
                journal.write(replace(left, state=new))
            return True
    return False


def asks_the_same(old: Sitting, new: Sitting) -> bool:
    """Readings that were taken for the one fill the other's steps, whatever its limits."""
    old_steps, new_steps = ([(s.source, s.position, s.question) for s in sitting.steps] for sitting in (old, new))
    return old_steps == new_steps and (old.thread.designation, old.thread.kind) == (
        new.thread.designation,
        new.thread.kind,
    )


def require_same(left: Unfinished, sitting: Sitting) -> None:
    assert left.state.sitting
    if not asks_the_same(left.state.sitting, sitting):
        raise InputError("The plan or the wires have changed since. Drop these readings, and measure again.")
