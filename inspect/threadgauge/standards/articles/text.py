"""An article's text in plain characters, from which facts are taken until only the unused words are left."""

import re
import unicodedata

from threadgauge.standards.designation import SIGNS

GAP = "¦"  # where a fact was
HERE = "§"  # where the thread's size was
NUMBER = r"(?:\d{1,4}(?:\.\d{1,4})?|\.\d{1,4})(?!\d|\.\d)"
BEFORE_WORD, AFTER_WORD = r"(?<![^\W\d_])", r"(?![^\W\d_])"

_SIGNS = (
    {code: sign for code, sign in SIGNS.items() if "CYRILLIC" not in unicodedata.name(chr(code), "")}
    | {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
    | str.maketrans({GAP: " ", HERE: " ", "_": " ", "’": "'", "∅": "⌀", "Ø": "⌀", "ø": "⌀", "Φ": "⌀", "φ": "⌀"})
)
_LATIN = str.maketrans("МмХхНнАаВСсЕеКРрТ", "MmXxHHAaBCcEeKPpT")
_LOOK_ALIKE = (
    rf"(?<=\d)[МмХхНнАаВСсЕеКРр]{{1,2}}{AFTER_WORD}|{BEFORE_WORD}[МмХхНАВСР](?=\d)|(?<=\d[a-zA-Z])[Хх]"
    rf"|(?<=[\dH]-)[АВ]{AFTER_WORD}"
    rf"|{BEFORE_WORD}(?:[МмХх](?=[ -]?\d)|мм{AFTER_WORD}|Т(?=r))"
)


def _unaccented(letter: str) -> str:
    base = unicodedata.normalize("NFD", letter)[0]
    return base if base.isascii() else letter


class Text:
    """Patterns see it without accents and in any letter case. What is quoted from it is as it was written."""

    def __init__(self, written: str) -> None:
        text = unicodedata.normalize("NFC", written).translate(_SIGNS).replace("''", '"')
        text = re.sub(_LOOK_ALIKE, lambda match: match[0].translate(_LATIN), text)
        text = re.sub(r"(?:(?<![\d.])|(?<=[^\W\d_]\.))(\d+),(\d+)(?!\d|\.\d(?!\d))", r"\1.\2", text)
        text = re.sub(r"(?<=\d)\.(\d/(?:2|4|8)|\d{1,2}/16)\b", r" \1", text)  # the British 1.1/2
        self._shown = " ".join(re.sub("[,;]", " ", text).split())
        self.rest = "".join(map(_unaccented, self._shown))
        self.one_case = text.isupper() or text.islower()

    def has(self, pattern: str) -> re.Match[str] | None:
        return re.search(pattern, self.rest, re.IGNORECASE)

    def cut(self, start: int, end: int, mark: str = GAP) -> str:
        """Take out a stretch, and give it as it was written."""
        shown = self._shown[start:end]
        self._shown = f"{self._shown[:start]}{mark}{self._shown[end:]}"
        self.rest = f"{self.rest[:start]}{mark}{self.rest[end:]}"
        return shown.strip()

    def put(self, start: int, word: str) -> None:
        self.cut(start, start, word)

    def take(self, pattern: str, mark: str = GAP) -> re.Match[str] | None:
        if match := self.has(pattern):
            self.cut(*match.span(), mark)
        return match

    def take_all(self, pattern: str) -> list[re.Match[str]]:
        return list(iter(lambda: self.take(pattern), None))

    def take_words(self, pattern: str) -> list[str]:
        """Every whole word or phrase of this pattern, as written."""
        found = []
        while match := self.has(whole(pattern)):
            found.append(self.cut(*match.span()))
        return found

    def left_over(self) -> list[str]:
        pieces = re.split(rf"[\s{GAP}{HERE}()\[\]|]+", self._shown)
        words = (piece.lstrip("-/:=").rstrip("-/:=.") for piece in pieces)
        return [word for word in words if any(map(str.isalnum, word))]


def whole(pattern: str) -> str:
    """A digit may touch a word, as in M10x40zinc."""
    return rf"{BEFORE_WORD}(?:{pattern}){AFTER_WORD}"
