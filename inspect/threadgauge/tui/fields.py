"""Fields that a scanner or a cable may type into, faster than any hand and without looking."""

import re
from typing import ClassVar

from rich.segment import Segment
from textual import events
from textual.binding import Binding, BindingType
from textual.color import Color
from textual.filter import LineFilter
from textual.message import Message
from textual.widgets import Button, Input, Select

from threadgauge.bench.labels import ENVELOPE, GS, RS

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class WithoutControls(LineFilter):
    """No control character reaches the terminal, whichever widget holds it. They have no width, so nothing moves."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment if segment.text.isprintable() else Segment(_CONTROLS.sub("", segment.text), segment.style)
            for segment in segments
        ]


class Unused(Message):
    """Something was typed or pasted, and had no effect."""

    def __init__(self, why: str) -> None:
        super().__init__()
        self.why = why


class TextField(Input):
    """It keeps the separators of a delivery label, and does not cut a paste short in silence."""

    def on_mount(self) -> None:
        self.cursor_blink = False  # a verdict that came just after a blink would wait for the next frame

    def on_key(self, event: events.Key) -> None:
        if event.character in (GS, RS):
            self.replace(event.character, *self.selection)
            event.stop()
        elif event.key == "ctrl+d" and ENVELOPE in self.value:  # a label's EOT, which would delete in the next field
            event.stop()

    def on_paste(self, event: events.Paste) -> None:
        event.stop().prevent_default()
        lines = [line for line in re.split(r"[\r\n]", event.text) if line.strip()]
        if len(lines) > 1:
            why = f"{len(lines)} lines were pasted, and none was used. Give one at a time, or import a table on F4."
            self.post_message(Unused(why))
        elif lines:
            self.replace(lines[0], *self.selection)


class Choice(Select[str], inherit_bindings=False):
    """Only the arrow keys or the mouse open it, and no letter picks from it."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("down,up", "show_overlay", show=False)]
    _stray = ""

    def on_key(self, event: events.Key) -> None:
        if event.is_printable:
            self._stray += event.character or ""
            self.post_message(Unused(f"{self._stray[:40]} was not used: {self.name} is chosen with the arrow keys."))

    def on_blur(self) -> None:
        self._stray = ""


class Key(Button):
    """A button that the Enter at the end of a scan does not press."""

    _stray = ""

    def on_key(self, event: events.Key) -> None:
        if event.is_printable:
            self._stray += event.character or ""
        elif event.key == "enter" and self._stray.strip():
            self.post_message(Unused(f"{self._stray[:40]} was not used: the cursor is in no field."))
            self._stray = ""
            event.stop()

    def on_blur(self) -> None:
        self._stray = ""
