"""At the start: the offer to go on with what an earlier run of the bench left unsaved."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import msgspec
from textual.dom import DOMNode

from threadgauge.bench import resuming
from threadgauge.bench.journal import Journal, Unfinished
from threadgauge.bench.machine import events
from threadgauge.bench.recording import PartRecipe, PartRecorder
from threadgauge.bench.runner import Change
from threadgauge.tui.base import in_background
from threadgauge.tui.context import Context
from threadgauge.tui.dialogs import Field, Form

if TYPE_CHECKING:
    from threadgauge.studies.guiding import StudyRecorder

_GO_ON, _DROP = "go on", "drop the readings"
_WHAT = Field("what", "What now", "Esc leaves it for the next start. The arrow keys choose.", (_GO_ON, _DROP))


class _Answer(NamedTuple):
    recorder: "PartRecorder | StudyRecorder | None"  # None if the readings are dropped


def recover(node: DOMNode, context: Context) -> None:
    context.runner.inherit()
    _offer(node, context, [journal for journal in context.runner.left if not journal.empty])


def _offer(node: DOMNode, context: Context, journals: Sequence[Journal]) -> None:
    """One after the other, until the inspector goes on with one. A part that the log has is only named."""
    if not journals:
        return
    journal = journals[0]

    def look() -> tuple[Unfinished, str]:
        left = journal.read()
        if settled := resuming.settled(context.log, left):
            if offer := resuming.to_void(context.log, left):
                context.runner.post(events.Inherited(offer))
            journal.write(None)
        return left, settled

    def go_to_next() -> None:
        _offer(node, context, journals[1:])

    def ask(found: tuple[Unfinished, str]) -> None:
        left, settled = found
        if settled:
            node.app.notify(settled, timeout=30, markup=False)
            go_to_next()
        else:
            put(_form(context, journal, left))

    def put(form: Form[_Answer]) -> None:
        def reword(_: Change) -> None:
            if not journal.empty:
                form.reword(_intro(journal.read()))

        def closed(answer: _Answer | None) -> None:
            context.runner.watchers.remove(reword)
            answered(answer)

        context.runner.watchers.append(reword)  # an instrument may cancel a reading meanwhile
        node.app.push_screen(form, closed)

    def answered(answer: _Answer | None) -> None:
        if answer and answer.recorder:
            _go_on(node, context, answer.recorder, journal)
        else:
            go_to_next()

    def failed(error: Exception) -> None:
        node.app.notify(str(error), severity="error", timeout=30, markup=False)
        go_to_next()

    in_background(node, look, ask, failed)


def _form(context: Context, journal: Journal, left: Unfinished) -> Form[_Answer]:
    def decide(typed: dict[str, str]) -> _Answer:
        if typed["what"] == _DROP:
            journal.write(None)
            return _Answer(None)
        recorder = _recorder(context, left)
        resuming.require_same(left, recorder.opening.sitting)
        return _Answer(recorder)

    return Form("Go on where you were?", (_WHAT,), decide, intro=_intro(journal.read()))


def _intro(left: Unfinished) -> str:
    state = left.state
    lines = ["The bench stopped before this was in the log.", resuming.described(left)]
    if state.sealed and state.sealed.recalled:
        lines += [state.sealed.recalled, "The part will be measured again."]
    else:
        lines += state.notice.lines  # which only a cancel leaves
    if state.senders:
        lines.append("A cancel that was pressed while the bench was not running has not been heard.")
    return " ".join(lines)


def _recorder(context: Context, left: Unfinished) -> "PartRecorder | StudyRecorder":
    assert left.state.sitting
    if not (turns := left.state.sitting.turns):
        return PartRecorder(context.log, msgspec.json.decode(left.recipe, type=PartRecipe).options, context.settings)
    from threadgauge.studies.guiding import StudyRecipe, StudyRecorder

    recipe = msgspec.json.decode(left.recipe, type=StudyRecipe)
    study = StudyRecorder(context.log, recipe.kind, recipe.study, recipe.options, context.settings)
    study.keep_order(turns)
    return study


def _go_on(node: DOMNode, context: Context, recorder: "PartRecorder | StudyRecorder", journal: Journal) -> None:
    def resume() -> None:
        """The journal is read anew: an instrument may have cancelled a reading while the question was open."""
        if context.runner.resume(recorder, journal.read()):
            in_background(node, lambda: journal.write(None))

    if context.runner.state.unsaved:
        context.runner.send(recorder.opening)  # which is refused, with the reason
    elif isinstance(recorder, PartRecorder):
        resume()
    else:
        from threadgauge.tui.study_screen import StudyScreen

        node.app.push_screen(StudyScreen(context, recorder, resume))
