"""Text that wraps and is never cut, and that is cheap to change: a verdict must not wait for a new layout."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest

from rich.style import Style
from rich.text import Text
from textual.color import Color
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from threadgauge.metrology.results import Verdict

_TONES = {Verdict.PASS: "text-success", Verdict.FAIL: "text-error"}


def tone_of(verdict: str) -> str:
    """The theme's name for a verdict's colour."""
    return next((tone for known, tone in _TONES.items() if known == verdict), "text-warning")


class Lines(Widget):
    """With `height: auto` it grows as needed, and shrinks only on `settle`, so that nothing below it jumps about.

    Give it paragraphs with `show`, or override `lay_out` and call `redraw`.
    """

    DEFAULT_CSS = "Lines { height: auto; }"
    ALLOW_SELECT = False

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.auto_links = False
        self._paragraphs: Sequence[Text] = ()
        self._arranged: tuple[object, list[Text]] = (None, [])
        self._tallest = (0, 0)  # at a width
        self._painting: tuple[int, list[Text], Style] | None = None  # looked up once for all the lines of a paint

    def show(self, paragraphs: Sequence[Text]) -> None:
        self._paragraphs = paragraphs
        self.redraw()

    def lay_out(self, width: int) -> list[Text]:
        """Its lines, none of them longer than `width`."""
        return self.wrapped(self._paragraphs, width)

    def wrapped(self, paragraphs: Iterable[Text], width: int) -> list[Text]:
        lines: list[Text] = []
        for text in paragraphs:
            lines += [text] if text.cell_len <= width else text.wrap(self.app.console, max(2, width), overflow="fold")
        return lines

    def ink(self, tone: str, bold: bool = False) -> Style:
        return Style(color=Color.parse(self.app.theme_variables[tone]).rich_color, bold=bold or None)

    def lines(self, width: int) -> list[Text]:
        key = width, self.size.height, self.app.theme
        if self._arranged[0] != key:
            self._arranged = key, self.lay_out(width)
        return self._arranged[1]

    def redraw(self) -> None:
        """Only the lines that have changed are painted."""
        before, self._arranged = self._arranged[1], (None, [])
        width, height = self.size
        if not width:
            self.refresh(layout=self.display)
            return
        lines = self.lines(width)
        if self.styles.is_auto_height and len(lines) > height:
            self.refresh(layout=True)
            return
        pairs = enumerate(zip_longest(before, lines, fillvalue=Text()))
        if changed := [Region(0, y, width, 1) for y, (old, new) in pairs if (old, old.style) != (new, new.style)]:
            self.refresh(*changed)

    def settle(self) -> None:
        self._tallest = 0, 0
        self.refresh(layout=True)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        least = self._tallest[1] if self._tallest[0] == width else 0
        self._tallest = width, max(least, len(self.lines(width)))
        return self._tallest[1]

    def render_lines(self, crop: Region) -> list[Strip]:
        self._painting = None
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        if self._painting is None:
            self._painting = self.size.width, self.lines(self.size.width), self.rich_style
        width, lines, style = self._painting
        if y >= len(lines):
            return Strip.blank(width, style)
        line = Text.assemble(lines[y])  # which makes a span of its own style
        return Strip(line.render(self.app.console)).adjust_cell_length(width).apply_style(style)


class Pages(Lines):
    """In a height of its own. What does not fit is a key away, and the last line says so."""

    _first = 0

    def show(self, paragraphs: Sequence[Text]) -> None:
        if paragraphs != self._paragraphs:
            self._first = 0
        super().show(paragraphs)

    def turn(self) -> None:
        """After the last page comes the first."""
        room, count = self.size.height, len(super().lay_out(self.size.width))
        self._first = self._first + max(1, room - 1) if room < count and self._first + room <= count else 0
        self.redraw()

    def lay_out(self, width: int) -> list[Text]:
        lines, room = super().lay_out(width), max(2, self.size.height)
        if len(lines) <= room:
            return lines
        shown = lines[self._first : self._first + room - 1]
        left = len(lines) - self._first - len(shown)
        return [*shown, Text(f"▼ PgDn: {left} more" if left > 0 else "▲ PgDn: from the start", "reverse")]

    def on_click(self) -> None:
        self.turn()
