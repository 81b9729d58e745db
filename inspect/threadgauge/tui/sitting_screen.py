"""What the screens of a sitting share: they draw the machine's state, and send it what the inspector does."""

from typing import TypeVar

from textual import on
from textual.binding import Binding
from textual.screen import Screen
from textual.timer import Timer
from textual.widgets import Input

from threadgauge.bench.machine import Part, Phase, State, effects, events
from threadgauge.bench.machine.codes import Code
from threadgauge.bench.machine.frames import Trouble
from threadgauge.bench.runner import Change
from threadgauge.ledger.records import required
from threadgauge.local import clock
from threadgauge.tui import forms
from threadgauge.tui.context import Context
from threadgauge.tui.dialogs import Form
from threadgauge.tui.fields import Unused
from threadgauge.tui.lines import Pages
from threadgauge.tui.picker import Picker

Answer = TypeVar("Answer", bound=events.Event)
_A_QUICK_SAVE = 0.05  # seconds in which "Saving..." is not painted, since that would only hold up the verdict
READING_KEYS = (
    Binding("ctrl+y", "confirm", "Confirm", tooltip="Confirm the held reading"),
    Binding("ctrl+z", "back", "Take back", tooltip="Take back the last reading"),
    Binding("insert", f"code('{Code.GOOD}')", "Conforms", tooltip="For a foot switch: it conforms", show=False),
    Binding("ctrl+b", f"code('{Code.DEFECT}')", "Bad", tooltip="For a foot switch: it does not conform", show=False),
    Binding("pagedown", "more", "More", tooltip="The rest of a long message", show=False),
)


class SittingScreen(Screen[None]):
    """Readings are taken only while one of these is in front."""

    context: Context
    _saving: Timer | None = None

    @property
    def state(self) -> State:
        return self.context.runner.state

    @property
    def distraction(self) -> str:
        """Why no reading may be taken although this screen is in front."""
        return ""

    def draw(self, change: Change | None = None) -> None:
        """Show the state. `change` is what led to it, for what must be done only once."""
        raise NotImplementedError

    def sealed(self) -> None:
        """What cannot wait for the next `draw` when a part goes on its way into the log."""

    def send(self, event: events.Event) -> None:
        self.context.runner.send(event)

    def on_mount(self) -> None:
        self.context.runner.watchers.append(self._changed)

    def on_unmount(self) -> None:
        self.context.runner.watchers.remove(self._changed)

    def on_screen_resume(self) -> None:
        self.send(events.Tick())  # much may have been done behind its back, such as a void

    def _changed(self, change: Change) -> None:
        if not self.is_running:
            return
        if self._saving:
            self._saving.stop()
        if any(isinstance(effect, effects.Save) for effect in change.effects) and self.state.part == Part():
            self.sealed()
            self._saving = self.set_timer(_A_QUICK_SAVE, self._draw_keys_too)
        else:
            self._draw_keys_too(change)
        for effect in change.effects if self.is_active else ():
            if isinstance(effect, effects.AskOverride):
                self._ask_override(effect.why)
            elif isinstance(effect, effects.AskVoid):
                self._ask_void(effect)

    def _draw_keys_too(self, change: Change | None = None) -> None:
        self.draw(change)
        self.call_after_refresh(self.refresh_bindings)

    def _ask_void(self, offer: effects.AskVoid) -> None:
        form = forms.voiding(self.context, offer)
        self.app.push_screen(form, lambda voided: self.send(events.Answered(offer, bool(voided))))

    def _ask_override(self, why: str) -> None:
        def reason(typed: dict[str, str]) -> events.Overridden:
            return events.Overridden(required(typed["reason"], "The reason"))

        self.ask(Form("Out of calibration", (forms.REASON,), reason, intro=why, verb="Override"))

    def ask(self, form: Form[Answer] | Picker[Answer]) -> None:
        """Open a form whose answer is an event."""
        self.app.push_screen(form, self._answered)

    def _answered(self, event: events.Event | None) -> None:
        if event is not None:
            self.send(event)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "confirm":
            return self.state.phase is Phase.HELD
        if action == "back":
            return self.state.unsaved and self.state.phase is not Phase.SAVING
        return True

    @on(Input.Submitted, "#reading")
    def _reading_typed(self, event: Input.Submitted) -> None:
        self.send(events.Typed(event.value.strip(), clock.now()))

    def on_unused(self, message: Unused) -> None:
        self.send(Trouble("Keyboard", message.why))

    def action_code(self, code: str) -> None:
        self.send(events.Typed(code, clock.now()))

    def action_more(self) -> None:
        self.query_one(Pages).turn()

    def action_confirm(self) -> None:
        self.send(events.Confirm())

    def action_back(self) -> None:
        self.send(events.TakeBack())
