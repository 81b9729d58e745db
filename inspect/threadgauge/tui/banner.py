"""The verdict in letters that can be read from two metres, whatever the colours."""

from rich.text import Text

from threadgauge.tui.base import plain
from threadgauge.tui.lines import Lines

_FONT = {
    "A": ".##. #..# #### #..# #..#",
    "C": ".### #... #... #... .###",
    "D": "###. #..# #..# #..# ###.",
    "E": "#### #... ###. #... ####",
    "F": "#### #... ###. #... #...",
    "H": "#..# #..# #### #..# #..#",
    "I": "### .#. .#. .#. ###",
    "K": "#..# #.#. ##.. #.#. #..#",
    "L": "#... #... #... #... ####",
    "M": "#...# ##.## #.#.# #...# #...#",
    "N": "#...# ##..# #.#.# #..## #...#",
    "O": ".##. #..# #..# #..# .##.",
    "P": "###. #..# ###. #... #...",
    "R": "###. #..# ###. #.#. #..#",
    "S": ".### #... .##. ...# ###.",
    "T": "##### ..#.. ..#.. ..#.. ..#..",
    "U": "#..# #..# #..# #..# .##.",
    "V": "#...# #...# #...# .#.#. ..#..",
    " ": ".. .. .. .. ..",
}


def big(word: str, width: int, height: int) -> list[str]:
    """A word in block letters, as large as fits."""
    rows = [".".join(_FONT[letter].split()[row] for letter in word) for row in range(5)]
    if height < 5:
        return _halved(rows, min(2, width // len(rows[0])) or 1)
    down = max(1, min(height // 5, width // len(rows[0])))
    across = max(1, min(width // len(rows[0]), 2 * down + 1))
    return ["".join(("█" if dot == "#" else " ") * across for dot in row) for row in rows for _ in range(down)]


def _halved(rows: list[str], across: int) -> list[str]:
    """Two rows of dots to a line."""
    pairs = zip(["." * len(rows[0]), *rows[1::2]], rows[::2], strict=True)
    blocks = {"..": " ", "#.": "▀", ".#": "▄", "##": "█"}
    return ["".join(blocks[up + down] * across for up, down in zip(*pair, strict=True)) for pair in pairs]


class Banner(Lines):
    """Its class is the word that it shows, which the stylesheet colours. The letters give way to a long caption."""

    word = ""
    caption = ""

    def announce(self, word: str, caption: str) -> None:
        if word != self.word:
            self.set_classes(word.lower().replace(" ", "-"))
        self.word, self.caption = word, caption
        self.redraw()

    def lay_out(self, width: int) -> list[Text]:
        height = self.size.height
        if self.word:
            lines = self.wrapped([plain(f"{self.word}  {self.caption}", "bold")], width)
            if (room := height - len(lines)) >= 3:
                lines[:0] = map(Text, big(self.word, width - 2, room - 1 if room > 5 else room))
        else:
            lines = self.wrapped(map(Text, self.caption.split("\n")), width)
        above = [Text()] * max(0, (height - len(lines) + 1) // 2)
        return above + [Text.assemble(" " * ((width - line.cell_len) // 2), line) for line in lines]
