"""Forms, questions and reading panes, in front of a page."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, Generic, NamedTuple, TypeVar

from rich.console import RenderableType
from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.suggester import Suggester
from textual.timer import Timer
from textual.widget import Widget
from textual.widgets import Button, Input, Label, Select, SelectionList, Static

from threadgauge.bench import labels
from threadgauge.errors import InputError
from threadgauge.tui.base import in_background, plain
from threadgauge.tui.fields import Choice, Key, TextField, Unused
from threadgauge.tui.folds import Fold

T = TypeVar("T")
_ALONE = 0.12  # seconds without another key, before and after: a scanner leaves less between two


class Field(NamedTuple):
    name: str
    label: str
    hint: str = ""
    choices: Sequence[str] = ()  # empty text stands for "not chosen"
    fold: str = ""  # the group that it is folded into
    completion: Suggester | None = None


class Form(ModalScreen[T | None], Generic[T]):
    """Asks for text, and hands it to `submit` on a thread. It stays open, with the message, until that succeeds.

    Enter moves to the next field, so a barcode scanner that types works in all of them; Tab also stops at the folded
    groups. A delivery label fills the fields that it has data for, where the form `takes_labels`.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "cancel"),
        Binding("ctrl+s", "submit"),
        # Without priority, what a scanner types next would overtake these two.
        Binding("enter", "next_field", priority=True),
        Binding("tab", "tab", priority=True),
    ]
    AUTO_FOCUS = "Input, Select"
    takes_labels = False
    _said = ""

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
        self._rows: dict[str, Horizontal] = {}
        self._asked: set[Field] = set()  # by a refusal

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static(plain(self._heading), classes="title")
            if self._intro:
                yield Static(plain(self._intro), classes="intro")
            with VerticalScroll(can_focus=False, classes="fields"):
                for title in dict.fromkeys(("", *(field.fold for field in self._fields))):
                    if title:
                        yield Fold(title)
                    for field in (field for field in self._fields if field.fold == title):
                        widget = self.widget_for(field, self._values.get(field.name, ""))
                        row = self._rows[field.name] = Horizontal(Label(field.label), widget, classes="field")
                        row.display = not title
                        yield row
            yield Static(id="hint", markup=False)
            yield Static(id="problem", markup=False)
            with Horizontal(classes="buttons"):
                yield Key(f"{self._verb} (Ctrl+S)", "primary", id="ok", compact=True)
                yield Key("Cancel (Esc)", id="cancel", compact=True)

    def reword(self, intro: str) -> None:
        """Of a form that has an intro, when what that tells of has changed."""
        if intro != self._intro:
            self._intro = intro
            for shown in self.query(".intro").results(Static):
                shown.update(plain(intro))

    def widget_for(self, field: Field, value: str) -> Widget:
        """It has the field's name as its id, and the text as its `value`."""
        if not field.choices:
            return TextField(value, suggester=field.completion, compact=True, id=field.name)
        return Choice(
            [(plain(choice or "–"), choice) for choice in field.choices],
            value=value if value in field.choices else field.choices[0],
            allow_blank=False,
            type_to_search=False,
            compact=True,
            name=field.label,
            id=field.name,
        )

    def follow(self, typed: Mapping[str, str]) -> None:
        """For a form that changes with what is typed."""

    def matters(self, field: Field) -> bool:
        """Whether to show a field that is empty."""
        return True

    def on_mount(self) -> None:
        self.on_resize()
        self._ask_for(self._intro)

    def _ask_for(self, message: str) -> None:
        """The cursor goes to a field that is to be filled in."""
        asked = [field for field in self._fields if f"Fill in {field.label}" in message]
        self._asked.update(asked)
        self._arrange()
        if asked:
            self.call_after_refresh(self._rows[asked[0].name].children[-1].focus)

    @on(Input.Changed)
    @on(Select.Changed)
    def _arrange(self) -> None:
        self.follow(self._typed())
        typed, folds = self._typed(), {fold.name: fold for fold in self.query(Fold)}
        for field in self._fields:
            unfolded = not field.fold or folds[field.fold].is_open
            wanted = bool(typed[field.name]) or field in self._asked or self.matters(field)
            self._rows[field.name].display = unfolded and wanted
        for title, fold in folds.items():
            fold.tell([f"{f.label} {typed[f.name]}" for f in self._fields if f.fold == title and typed[f.name]])

    @on(Button.Pressed, "Fold")
    def _turn(self, event: Button.Pressed) -> None:
        if isinstance(fold := event.button, Fold):
            fold.is_open = not fold.is_open
            self._arrange()
            self.call_after_refresh(fold.scroll_visible, animate=False, top=fold.is_open)

    def on_resize(self) -> None:
        """The fields give way to the intro and to a problem, so that the buttons stay in view."""
        others = 10 + min(4, len(self._said) // 70)
        if self._intro:
            others += 2 + len(self._intro) // 75
        self.query_one(".fields").styles.max_height = max(3, self.app.size.height - others)

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        field = next((field for field in self._fields if field.name == event.widget.id), Field("", ""))
        hint = f"{field.hint} → completes a known name." if field.completion else field.hint
        if isinstance(event.widget, Fold):
            hint = "Enter opens or folds this group. Tab goes on."
        elif isinstance(event.widget, SelectionList):
            hint = "↑ and ↓ choose, and the space bar ticks."
        self.query_one("#hint", Static).update(hint)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "next_field" or isinstance(self.focused, Input | Choice | SelectionList)

    def action_next_field(self) -> None:
        self._leave("Input, Select, SelectionList, #ok")

    def action_tab(self) -> None:
        self._leave("*")

    def _leave(self, for_the_next: str) -> None:
        if isinstance(left := self.focused, Input):
            left.call_later(self._scanned, left)  # behind the keys that it has yet to take
        self.focus_next(for_the_next)

    def _scanned(self, field: Input) -> bool:
        """Deal with what a label's barcode left in a field. True if that was a whole label."""
        own, envelope, rest = field.value.partition(labels.ENVELOPE)
        if envelope:
            field.value = re.sub(r"\][A-Za-z]\w$", "", own)  # a scanner may first say which kind of barcode it read
            try:
                self.say(self._fill_from(envelope + rest))
            except InputError as error:
                self._refused(error)
        elif self.takes_labels and field.id == "quantity":
            field.value = labels.bare_quantity(own)
        elif self.takes_labels and (sign := labels.possible_identifier(field.id or "", own)):
            self.say(f"If the {sign} of {own} is only the label's identifier, delete it.")
        return bool(envelope)

    def _fill_from(self, text: str) -> str:
        if not self.takes_labels:
            raise InputError("That is a delivery label. Scan it into a new lot: F3, then N.")
        label = labels.read_label(text)
        titles = {field.name: field.label for field in self._fields}
        for name, value in label.values.items():
            if self._text(name) not in ("", value):
                raise InputError(f"{titles[name]} is {self._text(name)}, and the label says {value}. Clear it first.")
        for name, value in label.values.items():
            self.query_one(f"#{name}", Input).value = value
        filled = ", ".join(f"{titles[name]} {value}" for name, value in label.values.items())
        unused = f" Not used: {', '.join(label.unused)}." if label.unused else ""
        return f"From the label: {filled}. Check them: a label may be of one box only.{unused}"

    def on_unused(self, message: Unused) -> None:
        message.stop()
        self.say(message.why)

    @on(Button.Pressed, "#ok")
    def action_submit(self) -> None:
        if not self._busy and not any(map(self._scanned, self.query(Input))):
            self._busy = True
            self._arrange()
            typed = self._typed()
            self.say("Working...")
            in_background(self, lambda: self._submit(typed), self.dismiss, self._refused)

    @on(Button.Pressed, "#cancel")
    def action_cancel(self) -> None:
        if not self._busy:
            self.dismiss(None)

    def say(self, text: str) -> None:
        """Show progress or a problem under the fields."""
        self._said = text
        self.query_one("#problem", Static).update(text)
        self.on_resize()

    def progress(self, done: int, total: int) -> None:
        """For `submit` to call, from its thread."""
        share = 100 * done // max(total, 1)
        if share != self._share:
            self._share = share
            self.app.call_from_thread(self.say, f"{'█' * (share // 4):░<25} {share} %")

    def _text(self, name: str) -> str:
        return str(getattr(self._rows[name].children[-1], "value", "")).strip()

    def _typed(self) -> dict[str, str]:
        return {field.name: self._text(field.name) for field in self._fields}

    def _refused(self, error: Exception) -> None:
        """The fields that the message names come into view."""
        self._busy, message = False, str(error)
        self._asked |= {f for f in self._fields if f.label in message or f"--{f.name.replace('_', '-')}" in message}
        for fold in self.query(Fold):
            fold.is_open |= any(field.fold == fold.name for field in self._asked)
        self._ask_for(message)
        self.say(re.sub(r" \(--[a-z-]+\)", "", message))  # a form has a field for it
        self.app.bell()


class Question(ModalScreen[bool]):
    """Yes or no. Enter alone, as from a foot switch, answers no. A y within a scan is no answer."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,n", "answer(False)")]
    AUTO_FOCUS = "#no"

    def __init__(self, question: str, yes: str, no: str = "Go back") -> None:
        super().__init__()
        self._question, self._yes, self._no = question, yes, no
        self._last_key = 0.0
        self._pending: Timer | None = None

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static(plain(self._question), classes="intro")
            with Horizontal(classes="buttons"):
                yield Button(f"{self._yes} (Y)", "error", id="yes", compact=True)
                yield Button(f"{self._no} (N)", "primary", id="no", compact=True)

    def on_key(self, event: events.Key) -> None:
        alone, self._last_key = event.time - self._last_key > _ALONE, event.time
        if self._pending:
            self._pending.stop()
        if event.key in ("y", "Y") and alone:
            self._pending = self.set_timer(_ALONE, lambda: self.action_answer(True))

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.action_answer(event.button.id == "yes")

    def action_answer(self, yes: bool) -> None:
        if self.is_active:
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
