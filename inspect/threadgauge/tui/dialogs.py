"""Forms, questions and reading panes, in front of a page."""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, Generic, NamedTuple, TypeVar

from rich.console import RenderableType
from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Button, Input, Label, Select, Static

from threadgauge.tui.base import in_background, plain

T = TypeVar("T")


class Field(NamedTuple):
    name: str
    label: str
    hint: str = ""
    choices: Sequence[str] = ()  # empty text stands for "not chosen"


class Form(ModalScreen[T | None], Generic[T]):
    """Asks for text, and hands it to `submit` on a thread. It stays open, with the message, until that succeeds.

    Enter moves to the next field, so a barcode scanner that types works in all of them.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "cancel"),
        Binding("ctrl+s", "submit"),
        # Without priority, what a scanner types next would overtake these two.
        Binding("enter", "next_field", priority=True),
        Binding("tab", "app.focus_next", priority=True),
    ]
    AUTO_FOCUS = "Input, Select"

    def __init__(
        self,
        title: str,
        fields: Sequence[Field],
        submit: Callable[[dict[str, str]], T],
        values: Mapping[str, str] | None = None,
        *,
        intro: str = "",
        verb: str = "OK",
    ) -> None:
        super().__init__()
        self._heading, self._fields, self._submit, self._values = title, fields, submit, values or {}
        self._intro, self._verb, self._busy, self._share = intro, verb, False, -1

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static(plain(self._heading), classes="title")
            if self._intro:
                yield Static(plain(self._intro), classes="intro")
            with VerticalScroll(can_focus=False, classes="fields"):
                for field in self._fields:
                    value = self._values.get(field.name, "")
                    with Horizontal(classes="field"):
                        yield Label(field.label)
                        if field.choices:
                            options = [(plain(choice or "–"), choice) for choice in field.choices]
                            value = value if value in field.choices else field.choices[0]
                            yield Select(options, value=value, allow_blank=False, compact=True, id=field.name)
                        else:
                            yield Input(value, compact=True, id=field.name)
            yield Static(id="hint", markup=False)
            yield Static(id="problem", markup=False)
            with Horizontal(classes="buttons"):
                yield Button(f"{self._verb} (Ctrl+S)", "primary", id="ok", compact=True)
                yield Button("Cancel (Esc)", id="cancel", compact=True)

    def on_mount(self) -> None:
        self.on_resize()

    def on_resize(self) -> None:
        self.query_one(".fields").styles.max_height = max(3, self.app.size.height - (15 if self._intro else 11))

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        hint = next((field.hint for field in self._fields if field.name == event.widget.id), "")
        self.query_one("#hint", Static).update(hint)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "next_field" or isinstance(self.focused, Input)

    def action_next_field(self) -> None:
        self.focus_next()

    @on(Button.Pressed, "#ok")
    def action_submit(self) -> None:
        if not self._busy:
            self._busy = True
            typed = {field.name: self._text(field.name) for field in self._fields}
            self.say("Working...")
            in_background(self, lambda: self._submit(typed), self.dismiss, self._refused)

    @on(Button.Pressed, "#cancel")
    def action_cancel(self) -> None:
        if not self._busy:
            self.dismiss(None)

    def say(self, text: str) -> None:
        """Show progress or a problem under the fields."""
        self.query_one("#problem", Static).update(text)

    def progress(self, done: int, total: int) -> None:
        """For `submit` to call, from its thread."""
        share = 100 * done // max(total, 1)
        if share != self._share:
            self._share = share
            self.app.call_from_thread(self.say, f"{'█' * (share // 4):░<25} {share} %")

    def _text(self, name: str) -> str:
        widget = self.query_one(f"#{name}")
        return str(widget.value).strip() if isinstance(widget, Input | Select) else ""

    def _refused(self, error: Exception) -> None:
        self._busy = False
        self.say(str(error))
        self.app.bell()


class Question(ModalScreen[bool]):
    """Yes or no. Enter alone, as from a foot switch, answers no."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,n", "answer(False)"), Binding("y", "answer(True)")]
    AUTO_FOCUS = "#no"

    def __init__(self, question: str, yes: str, no: str = "Go back") -> None:
        super().__init__()
        self._question, self._yes, self._no = question, yes, no

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static(plain(self._question), classes="intro")
            with Horizontal(classes="buttons"):
                yield Button(f"{self._yes} (Y)", "error", id="yes", compact=True)
                yield Button(f"{self._no} (N)", "primary", id="no", compact=True)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.action_answer(event.button.id == "yes")

    def action_answer(self, yes: bool) -> None:
        self.dismiss(yes)


class Pane(ModalScreen[None]):
    """Something to read and scroll."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,enter", "dismiss")]

    def __init__(self, title: str, *blocks: RenderableType) -> None:
        super().__init__()
        self._heading, self._blocks = title, blocks

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog pane"):
            yield Static(plain(self._heading), classes="title")
            with VerticalScroll():
                for block in self._blocks:
                    yield Static(block, markup=False, classes="block")
            with Horizontal(classes="buttons"):
                yield Button("Done (Esc)", "primary", action="screen.dismiss", compact=True)
