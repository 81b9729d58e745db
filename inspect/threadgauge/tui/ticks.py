"""The characteristics that a plan requires, as a list to tick."""

from collections.abc import Collection, Sequence
from typing import ClassVar

from rich.segment import Segment
from textual import events
from textual.binding import Binding, BindingType
from textual.strip import Strip
from textual.widgets import SelectionList
from textual.widgets.selection_list import Selection

from threadgauge.standards import Name, name_of
from threadgauge.text import capital
from threadgauge.tui.base import plain
from threadgauge.tui.fields import Unused


class Ticks(SelectionList[Name]):
    """It keeps how the ticks differ from the usual ones, so they survive while the part's text is typed or changed."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("space", "select", show=False)]

    def __init__(self, value: str, id: str) -> None:
        super().__init__(id=id, compact=True)
        self._offered: list[Name] = []
        self._usual: set[Name] = set()
        self._fixed: set[Name] = set()
        self._differences: dict[Name, bool] = {}
        self._stated, self._stray = value, ""

    @property
    def value(self) -> str:
        """As the option takes it. Empty while the ticks are the usual ones."""
        ticked = self._ticked()
        if self._stated or set(ticked) == self._usual | self._fixed:
            return self._stated
        return " ".join(name.short for name in ticked)

    @value.setter
    def value(self, names: str) -> None:
        self._stated, self._differences = names, {}

    def _ticked(self) -> list[Name]:
        return [n for n in self._offered if n in self._fixed or self._differences.get(n, n in self._usual)]

    def offer(self, names: Sequence[Name], usual: Collection[Name], fixed: Collection[Name]) -> None:
        """`fixed` ones are required by a drawing's limits, and cannot be left out."""
        self._offered, self._usual, self._fixed = list(names), set(usual), set(fixed)
        if stated := [name_of(word) for word in self._stated.split()]:
            self._offered += [name for name in stated if name not in names]
            self._differences = {n: n in stated for n in self._offered if (n in stated) != (n in usual)}
            self._stated = ""
        ticked = self._ticked()
        self.clear_options()
        self.add_options(
            Selection(plain(capital(name.label)), name, name in ticked, disabled=name in fixed)
            for name in self._offered
        )

    def render_line(self, y: int) -> Strip:
        """The library draws an X in every box, and tells the ticked ones by colour alone."""
        line, index = super().render_line(y), y + self.scroll_offset.y
        if index >= len(self._offered) or self._offered[index] in self.selected:
            return line
        return Strip(Segment(" ", part.style) if part.text == "X" else part for part in line)

    def on_selection_list_selection_toggled(self, event: SelectionList.SelectionToggled[Name]) -> None:
        name = event.selection.value
        if self.selected:
            self._differences[name] = name in self.selected
        else:
            self.select(name)
            self.post_message(Unused("A plan requires at least one characteristic. Tick another first."))

    def on_key(self, event: events.Key) -> None:
        """A space within a scan ticks nothing."""
        if not event.is_printable:
            self._stray = ""
        elif self._stray or event.key != "space":
            self._stray += event.character or ""
            self.post_message(Unused(f"{self._stray[:40]} was not used: tick with the arrow keys and the space bar."))
            event.stop()

    def on_blur(self) -> None:
        self._stray = ""
