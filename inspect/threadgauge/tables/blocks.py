"""Reports with one row a characteristic, in which a line such as "Part: 2" or "Lot: L-2" heads each block of rows."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.tables.cells import labels
from threadgauge.tables.facts import Block, Fact
from threadgauge.tables.headings import UNIT, Field, Vocabulary
from threadgauge.tables.model import Cell
from threadgauge.tables.source import Page


class Blocks:
    """`fields` follow the sheet's own, one for each fact that changes between the rows. `taken` are their cells.

    `reads` tells whether a row has a reading.
    """

    def __init__(
        self, page: Page, head: int, own: Sequence[Field], reads: Callable[[list[Cell]], bool], vocabulary: Vocabulary
    ) -> None:
        lines, first, last = list(enumerate(page.top[: head - 1], 1)), 0, 0
        for number, cells in page.lines(head):
            if not reads(cells):
                lines.append((number, labels(cells)))
            elif first or labels(cells) != page.top[head - 1]:
                first, last = first or number, number
        block = Block(vocabulary)
        block.read(lines)
        _require_no_title([line for line in lines if first < line[0] < last], block)
        has = {field.column.name for field in own if field.is_read} | {"", UNIT.name}
        stated = [
            facts
            for name, facts in _by_name(block, vocabulary).items()
            if name not in has and any(first < fact.row < last for fact in facts)
        ]
        for facts in stated:
            _require_above(facts, first, last)
        self._stated = stated
        self.fields = [replace(facts[0].field, index=index) for index, facts in enumerate(stated, len(own))]
        self.taken = frozenset(fact.cell for facts in stated for fact in facts)

    def above(self, number: int) -> list[Fact]:
        """For each field, the last one before a row."""
        return [facts[bisect_left(facts, number, key=lambda fact: fact.row) - 1] for facts in self._stated]


def _by_name(block: Block, vocabulary: Vocabulary) -> dict[str, list[Fact]]:
    """Of the labels that may name the part, that one does whose values differ most: another names the article."""
    found: dict[str, list[Fact]] = {}
    parts: dict[str, list[Fact]] = {}
    for fact in block.facts:
        if fact.field.column.name == "part":
            parts.setdefault(fact.field.heading, []).append(fact)
        elif fact.field.is_read:
            found.setdefault(fact.field.column.name, []).append(fact)
    for fact in block.numberings if "part" in vocabulary.columns else ():
        field = replace(fact.field, column=vocabulary.columns["part"], counts=True)
        parts.setdefault(field.heading, []).append(replace(fact, field=field))
    names = max(parts.values(), key=lambda facts: len({fact.text for fact in facts}), default=[])
    if len({fact.text for fact in names}) > 1:
        found["part"] = names
    return found


def _require_no_title(between: Sequence[tuple[int, list[str]]], block: Block) -> None:
    for number, texts in between:
        filled = [text for text in block.with_colon(texts) if text]
        if len(filled) == 1 and not block.states_a_fact(filled[0]) and (doubt := block.doubt_about(number, filled[0])):
            raise doubt


def _require_above(facts: list[Fact], first: int, last: int) -> None:
    """Otherwise each may as well end its block."""
    fact = facts[0]
    if fact.row > first:
        fix = "Move each above its rows" if facts[-1].row > last else "Give those above theirs too"
        raise InputError(
            f"Cell {fact.cell} gives a {fact.field.column.name} for the rows below it only. {fix}, or "
            f"--leave-out {fact.row}."
        )
