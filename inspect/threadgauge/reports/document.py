"""What a report says, apart from how it is drawn. The HTML and the PDF template both take `plain(document)`."""

import re
from collections.abc import Callable, Iterable, Sequence
from enum import StrEnum
from typing import Any

import msgspec
from msgspec import Struct

from threadgauge.metrology.results import Verdict
from threadgauge.text import printable

LONGEST_TEXT = 2000
_LINE = 118  # characters of a table that fit across the page
_UNSEEN = re.compile("[\u2028-\u202e\u2066-\u2069\ud800-\udfff]")  # these break or reverse a line, or are no text


class Tone(StrEnum):
    """Colour only ever repeats what the words say."""

    PLAIN = "plain"
    GOOD = "good"
    BAD = "bad"
    CAUTION = "caution"
    STRUCK = "struck"


def tone_of(verdict: Verdict) -> Tone:
    return {Verdict.PASS: Tone.GOOD, Verdict.FAIL: Tone.BAD}.get(verdict, Tone.CAUTION)


class Block(Struct, frozen=True, tag=str.lower):
    pass


class Banner(Block, frozen=True):
    title: str
    lines: Sequence[str]
    tone: Tone
    large: bool = False


class Heading(Block, frozen=True):
    text: str
    level: int = 1


class Paragraph(Block, frozen=True):
    text: str
    small: bool = False


class Facts(Block, frozen=True):
    rows: Sequence[tuple[str, str]]
    columns: int = 1


class Totals(Block, frozen=True):
    """A row of large numbers, each over its name."""

    tiles: Sequence[tuple[str, str]]


class Cell(Struct, frozen=True, array_like=True):
    text: str
    tone: Tone = Tone.PLAIN


Row = Sequence[str | Cell]


class Column(Struct, frozen=True):
    title: str
    numeric: bool
    percent: float


class Table(Block, frozen=True):
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]


class Figure(Block, frozen=True):
    svg: str  # drawn by `plot`, and the only markup in a document
    caption: str


class Bar(Struct, frozen=True):
    label: str
    note: str  # says in figures what the bar shows
    pieces: Sequence[tuple[Tone, float]] = ()  # each in percent of the room


class Chart(Struct, frozen=True):
    title: str
    notes: str  # what the bars' notes are
    bars: Sequence[Bar]
    key: Sequence[tuple[Tone, str]] = ()


class Charts(Block, frozen=True):
    """Two side by side. One without bars says "None."."""

    charts: Sequence[Chart]


class NewPage(Block, frozen=True):
    pass


class Signature(Block, frozen=True):
    text: str
    fields: Sequence[str]


class Document(Struct, frozen=True):
    title: str
    subject: str
    number: str
    issued: str
    head: str
    company: str
    address: Sequence[str]
    paper: str
    blocks: Sequence[Block]


def table(header: Sequence[str], rows: Iterable[Row], numeric: Iterable[int] = ()) -> Table:
    """A table without its empty columns. Short columns keep to one line, and long ones share what is left."""
    cells = [[cell if isinstance(cell, Cell) else Cell(cell) for cell in row] for row in rows]
    used = [index for index in range(len(header)) if any(row[index].text for row in cells)]
    wanted = []
    for index in used:
        longest = max(len(text) + sum(map(str.isupper, text)) / 3 for text in {row[index].text for row in cells})
        wanted.append(3 + min(90, max(longest, *(1.1 * len(word) for word in f"{header[index]} .".split()))))
    widest = 93.0
    while sum(min(width, widest) for width in wanted) > _LINE and widest > 1:
        widest -= 0.5
    widths, right = [min(width, widest) for width in wanted], set(numeric)
    columns = [
        Column(header[index], index in right, round(100 * width / sum(widths), 2))
        for index, width in zip(used, widths, strict=True)
    ]
    return Table(columns, [[row[index] for index in used] for row in cells])


def facts(*rows: tuple[str, str], columns: int = 1) -> Facts:
    return Facts([row for row in rows if row[1]], columns)


def listed(names: Iterable[object], most: int = 12) -> str:
    """Names with commas between, and the number of those that there is no room for."""
    texts = [str(name) for name in names]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if texts[most:] else "")


def code_of(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def literal(text: str) -> str:
    r"""Text that can disturb nothing around it.

    >>> print(literal("two\nlines \u202e"))
    two\nlines [U+202E]
    """
    if len(text) > LONGEST_TEXT:
        text = f"{text[:LONGEST_TEXT]}… ({len(text) - LONGEST_TEXT} more characters are in the log)"
    return text if text.isprintable() else _UNSEEN.sub(lambda found: code_of(found[0]), printable(text))


def plain(document: Document) -> Any:
    """The document as lists, dictionaries and literal texts."""
    return each_text(msgspec.to_builtins(document), literal)


def each_text(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, str):
        return change(value)
    if isinstance(value, dict):
        return {key: item if key == "svg" else each_text(item, change) for key, item in value.items()}
    return [each_text(item, change) for item in value] if isinstance(value, list | tuple) else value
