"""The ways in which a transition speaks to the inspector."""

from collections.abc import Sequence

from msgspec.structs import replace

from threadgauge.bench.machine.effects import Effect, Outcome, Ring
from threadgauge.bench.machine.state import AskVoid, Notice, State


def say(state: State, line: str = "", *effects: Effect) -> Outcome:
    return replace(state, notice=Notice((line,) if line else ())), effects


def alert(state: State, line: str, *effects: Effect) -> Outcome:
    """Something was not taken. The last verdict leaves the screen, or it would seem to be this part's."""
    return replace(state, notice=Notice((line,), alert=True), last_shown=False), (*effects, Ring())


def offer_void(state: State, offer: AskVoid) -> State:
    if offer in state.voidable:
        return state
    return replace(state, owed=(*state.owed, offer), voidable=(*state.voidable, offer))


def last_logged(state: State) -> tuple[str, ...]:
    """For a verdict that leaves the screen before anyone can have read it."""
    last = state.verdict
    if last is None or last.standing is None:
        return ()
    return (f"The part before is in record {last.record}, and its verdict is {last.standing}.",)


def records_named(records: Sequence[int]) -> str:
    """
    >>> records_named([3]), records_named([3, 4, 7])
    ('record 3', 'records 3, 4 and 7')
    """
    *others, last = map(str, records)
    return f"records {', '.join(others)} and {last}" if others else f"record {last}"
