"""Two dialogs that stand in front of the Listener and are told what it hears."""

import time
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen
from textual.widgets import Button, Input, Label, Static

from threadgauge.bench.station import Heard, Recognised
from threadgauge.bench.station.learning import PRESSES, HandsOff, Lesson
from threadgauge.errors import InputError
from threadgauge.tui.base import plain


def raw_text(raw: str) -> str:
    r"""
    >>> print(raw_text("01A+0010.382\r\xb0"))
    01A+0010.382\r\xb0
    """
    return raw[-60:].encode("unicode_escape").decode()


class Learner(ModalScreen[Recognised | None]):
    """Asks for presses and the display's value, until a layout is learnt and proven."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss"),
        Binding("ctrl+n", "never_negative", priority=True),
    ]
    AUTO_FOCUS = "Input"

    def __init__(self) -> None:
        super().__init__()
        self._lesson = Lesson()
        self._task_text, self._line = Static(classes="intro"), Static()
        self._problem = Static(id="problem", markup=False)
        self._shown = Input(compact=True)
        self._never = Button("It shows no negatives (Ctrl+N)", action="screen.never_negative", compact=True)

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static("Add an instrument, 2 of 3: learn its line", classes="title")
            yield self._task_text
            yield self._line
            with Horizontal(classes="line"):
                yield Label("The display shows")
                yield self._shown
            yield Static("Keep to one tool and one unit. Type the number alone, then Enter.", id="hint")
            yield self._problem
            with Horizontal(classes="buttons"):
                yield self._never
                yield Button("Cancel (Esc)", action="screen.dismiss", compact=True)

    def on_mount(self) -> None:
        self._draw()

    def hear(self, heard: Heard) -> None:
        self._lesson.hear(heard)
        self._draw()

    def action_never_negative(self) -> None:
        if self._lesson.proving:
            self._lesson.can_be_negative = False
            self._problem.update("")
            self._draw()

    @on(Input.Submitted)
    def _submitted(self) -> None:
        try:
            proven = self._lesson.show(self._shown.value)
        except InputError as error:
            self._problem.update(plain(str(error)))
            self._shown.select_all()
        else:
            if proven:
                self.dismiss(proven)
                return
            self._problem.update(self._lesson.remark)
            self._shown.clear()
        self._draw()

    def _draw(self) -> None:
        lesson = self._lesson
        if not lesson.proving:
            task = f"Press {len(lesson.samples) + 1} of {PRESSES}: measure a new size, and press the data button."
        elif lesson.can_be_negative:
            task = "The proof: make the display show a new negative value, and press the data button."
        else:
            task = "The proof: measure one more size, and press the data button."
        self._task_text.update(plain(task, "bold"))
        arrived = raw_text(lesson.heard.text.decode("latin-1")) if lesson.heard else "nothing yet"
        self._line.update(plain(f"Arrived: {arrived}"))
        self._never.display = lesson.proving and lesson.can_be_negative


class HandsOffWait(ModalScreen[bool | None]):
    """Gives True if the instrument goes on sending with nobody at its button."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss")]

    def __init__(self, heard_at: float) -> None:
        super().__init__()
        self._test = HandsOff(time.monotonic(), heard_at)

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static("Now take your hands off", classes="title")
            yield Static(
                "Leave the instrument switched on, and press nothing for a few seconds. This shows whether it sends by "
                "itself. Esc goes back."
            )

    def on_mount(self) -> None:
        self.set_interval(0.1, self._look)

    def hear(self, _: Heard) -> None:
        self._test.hear(time.monotonic())

    def _look(self) -> None:
        if self.is_active and (streams := self._test.streams(time.monotonic())) is not None:
            self.dismiss(streams)
