"""An instrument turns out to send by itself: what was taken for its presses is taken back, wherever it has got to."""

from msgspec.structs import replace

from threadgauge.bench.machine import saving
from threadgauge.bench.machine.effects import Outcome, Ring
from threadgauge.bench.machine.frames import Streamed
from threadgauge.bench.machine.notices import offer_void, records_named
from threadgauge.bench.machine.state import AskVoid, Notice, Part, State, Taken


def streamed(state: State, event: Streamed) -> Outcome:
    """It follows the report of the stream, which stays on the screen."""

    def slipped(taken: Taken) -> bool:
        return bool(taken.sender and taken.sender[0] == event.source and taken.time in event.times)

    def sound(part: Part) -> Part:
        held = None if part.held and slipped(part.held) else part.held
        return replace(part, taken=tuple(taken for taken in part.taken if not slipped(taken)), held=held)

    lines, before = list(state.notice.lines), state
    why = f"{event.source} sends by itself, and its first frames were taken for presses."
    if records := tuple(each.record for each in state.logged if any(map(slipped, each.taken))):
        state = offer_void(state, AskVoid(records, f"{why} The earliest may be a real press."))
        lines.append(f"Its first frames were taken for presses, and are logged in {records_named(records)}.")
    if (sealed := state.sealed) and any(map(slipped, sealed.part.taken)):
        if sealed.saving or sealed.in_doubt:
            state = replace(state, sealed=replace(sealed, recalled=why))
        else:
            state, _ = saving.unseal(state, sealed.part.taken, "")
            lines += filter(None, state.notice.lines)
    if not state.sealed:
        good = next((turn for turn, part in enumerate(state.kept) if sound(part) != part), None)
        if good is not None:
            state = replace(state, kept=state.kept[:good], part=Part(), serial=state.serial + 1)
        state = replace(state, part=sound(state.part))
        if (state.part, state.kept) != (before.part, before.kept):
            lines.append("What it sent and is not logged is taken back. Measure again.")
    return replace(state, notice=Notice(tuple(lines), alert=True), last_shown=False), (Ring(),)
