"""The parts of the picture that every sitting has: its warning, its question and its message."""

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Label

from threadgauge.bench.machine import Phase, State
from threadgauge.tui.base import plain
from threadgauge.tui.fields import TextField
from threadgauge.tui.lines import Lines, Pages

_ONE_ENDING = 0.1  # seconds: a cable may end its reading with both Enter and Tab


class ReadingField(TextField):
    """Enter hands on the text and empties the field. So does Tab, if there is text.

    A cable that types is faster than Textual's key bindings, which would act after the digits that follow them.
    """

    _ended_at = float("-inf")

    def on_key(self, event: events.Key) -> None:
        if event.key == "enter" or (event.key == "tab" and self.value.strip()):
            self.post_message(self.Submitted(self, self.value))
            self.value, self._ended_at = "", event.time
            event.stop()
        elif event.key == "tab" and event.time - self._ended_at < _ONE_ENDING:
            event.stop()
        elif event.key == "backspace":
            self.action_delete_left()
            event.stop()


class Prompt(Vertical):
    """The question, the field for its answer, and what the machine last had to say."""

    def compose(self) -> ComposeResult:
        yield Lines("question")
        with Horizontal(classes="line"):
            yield Label("Reading")
            yield ReadingField(id="reading", compact=True)
        yield Pages("message")

    def show(self, state: State, question: Text) -> None:
        """`question` is shown while a step is asked for."""
        if state.step is None:
            question = plain("All readings are taken." if state.sealed else "")
        self.query_one("#question", Lines).show([question])
        self.query_one(ReadingField).placeholder = _hint(state)
        message = self.query_one(Pages)
        style = message.ink("text-error", bold=True) if state.notice.alert else ""
        message.show([Text(plain(line).plain, style) for line in state.notice.lines])


def _hint(state: State) -> str:
    step = state.step
    if step is None:
        return ""
    if step.characteristic.answers:
        return "type the answer, or scan it from the card (Ctrl+S prints one)"
    if step.source == "half_angles":
        return "type the answer"
    typed = f"type it in {step.characteristic.unit}"
    return f"data button, or Enter to ask the instrument, or {typed}" if step.tools and state.links else typed


def warning(state: State) -> tuple[str, str] | None:
    """The banner's word and caption while a reading is held or a part is on its way into the log."""
    sealed = state.sealed
    if state.phase is Phase.HELD:
        return "HELD", "Measure again, or confirm with Ctrl+Y"
    if sealed is None:
        return None
    if sealed.waiting and sealed.saving:
        return "", "Another program is writing to the log. Waiting for it..."
    if sealed.saving:
        return "", "Saving..."
    if sealed.unreachable or sealed.in_doubt:
        return "NOT SAVED", "The readings are kept. Enter tries again now"
    return "NOT SAVED", "Ctrl+Z takes back a reading, Enter tries again"
