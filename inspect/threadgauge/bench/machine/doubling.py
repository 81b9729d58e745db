"""A press, a scan or a line that comes twice must not fill the next step, least of all the next part's."""

from datetime import datetime
from decimal import Decimal

from threadgauge.bench.machine.frames import Press
from threadgauge.bench.machine.state import State, Taken

_ALIKE = Decimal("0.02")  # of the size: no more than this lies between two readings of one grip
_REPEATS_AFTER = 1.6  # bounces: a keyboard may wait a second before it begins to repeat


def doubled(state: State, taken: Taken) -> str:
    """Why this is taken for the one before over again, if it is."""
    before = state.previous
    if not (before and before.time and taken.time) or before.sender != taken.sender:
        return ""
    if abs((taken.time - before.time).total_seconds()) >= state.bounce:
        return ""
    if not (taken.sender or _typed_twice(state, before, taken)):
        return ""
    what = f"{taken.reading.value:f}" if taken.reading else "The answer"
    return f"{what} came right after the one before. Was it sent twice?"


def bounced(state: State, source: str, press: Press) -> bool:
    """Whether a press that was not used is only the one before over again."""
    return bool(doubled(state, Taken(0, sender=(source, press.channel), at=press.at)))


def held_down(state: State, at: datetime | None) -> bool:
    """Whether a bare Enter is only the one before, repeated by a foot that stays on the switch."""
    return bool(at and state.entered and abs((at - state.entered).total_seconds()) < state.bounce * _REPEATS_AFTER)


def _typed_twice(state: State, before: Taken, taken: Taken) -> bool:
    """One keyboard serves every instrument and question, so a quick line that is plainly another is taken."""
    if before.step == taken.step:
        return True
    if before.reading and taken.reading:
        first, second = before.reading.value, taken.reading.value
        return abs(second - first) <= abs(first) * _ALIKE
    return bool(before.answer and taken.answer) and (taken.coded or not state.part.taken)
