"""A form's named groups of fields, which stay folded until they are wanted."""

from collections.abc import Sequence

from threadgauge.tui.base import plain
from threadgauge.tui.fields import Key


class Fold(Key):
    """The heading of a group. It tells what is set in there, so that nothing acts unseen."""

    def __init__(self, title: str) -> None:
        super().__init__(title, name=title, classes="fold", compact=True)
        self.is_open = False

    def tell(self, settings: Sequence[str]) -> None:
        if self.is_open:
            self.label = plain(f"▼ {self.name}")
        else:
            self.label = plain(f"► {self.name}" + (f", set: {', '.join(settings)}" if settings else ""))
        self.set_class(bool(settings), "set")
