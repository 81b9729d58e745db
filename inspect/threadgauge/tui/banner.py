"""The verdict in letters that can be read from two metres, whatever the colours."""

from rich.text import Text
from textual.widget import Widget

from threadgauge.tui.base import plain

_FONT = {
    "A": ".##. #..# #### #..# #..#",
    "C": ".### #... #... #... .###",
    "D": "###. #..# #..# #..# ###.",
    "E": "#### #... ###. #... ####",
    "F": "#### #... ###. #... #...",
    "H": "#..# #..# #### #..# #..#",
    "I": "### .#. .#. .#. ###",
    "L": "#... #... #... #... ####",
    "M": "#...# ##.## #.#.# #...# #...#",
    "N": "#...# ##..# #.#.# #..## #...#",
    "O": ".##. #..# #..# #..# .##.",
    "P": "###. #..# ###. #... #...",
    "S": ".### #... .##. ...# ###.",
    "T": "##### ..#.. ..#.. ..#.. ..#..",
    "U": "#..# #..# #..# #..# .##.",
    "V": "#...# #...# #...# .#.#. ..#..",
    " ": ".. .. .. .. ..",
}


def big(word: str, width: int, height: int) -> list[str]:
    """A word in block letters, as large as fits."""
    rows = [".".join(_FONT[letter].split()[row] for letter in word) for row in range(5)]
    down = max(1, min(height // 5, width // len(rows[0])))
    across = max(1, min(width // len(rows[0]), 2 * down + 1))
    return ["".join(("█" if dot == "#" else " ") * across for dot in row) for row in rows for _ in range(down)]


class Banner(Widget):
    """Its class is the word that it shows, which the stylesheet colours."""

    word = ""
    caption = ""

    def show(self, word: str, caption: str) -> None:
        self.word, self.caption = word, caption
        self.set_classes(word.lower().replace(" ", "-") or "idle")
        self.refresh()

    def render(self) -> Text:
        width, height = self.size
        if not self.word:
            return Text(self.caption, justify="center")
        caption = plain(f"{self.word}  {self.caption}", "bold")
        caption.truncate(width, overflow="ellipsis")
        letters = big(self.word, width - 2, height - 2)
        return Text("\n").join([Text(""), *(Text(row.center(width)) for row in letters), _centred(caption, width)])


def _centred(text: Text, width: int) -> Text:
    text.align("center", width)
    return text
