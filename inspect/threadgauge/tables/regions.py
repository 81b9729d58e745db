"""The one step that says what each region of a sheet is: facts, headings, limits, parts, summaries or other text."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import combinations, groupby, islice

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.tables.addresses import chosen, spans
from threadgauge.tables.cells import at, labels, number_in
from threadgauge.tables.facts import Block, Fact
from threadgauge.tables.finding import layout_of
from threadgauge.tables.header import settled, with_units
from threadgauge.tables.headings import UNKNOWN, Field, Vocabulary, listed
from threadgauge.tables.layout import Arrangement, Region
from threadgauge.tables.limits import limit_of
from threadgauge.tables.lines import PartOrNot, Sorter
from threadgauge.tables.model import Line, SheetLimit, TableOptions
from threadgauge.tables.source import Source
from threadgauge.tables.words import LIMITS, VALUES, Role, key, role_of

_HEAD = 300  # the lines that are looked at before any is read
_DECISIVE = ("designation", "lot", "wire", "unit")


class Regions:
    """The top of the sheet is sorted at once, and the rest as `parts` goes through it.

    `fields` head each part's cells, and end with one for each fact that has no column. `found` has the region and
    the label of every line that is no part.
    """

    def __init__(self, source: Source, vocabulary: Vocabulary, options: TableOptions) -> None:
        self.layout = layout = layout_of(source, vocabulary)
        self.across = layout.arrangement is Arrangement.COLUMNS
        self.found: dict[int, tuple[Region, str]] = {}
        self._vocabulary, self.block = vocabulary, Block(vocabulary)
        self.heading = lru_cache(256)(self._heading)
        self._later: dict[str, Fact] = {}  # the facts between the parts, by cell
        self._stated: dict[int, dict[Role, str]] = {}  # the limits, by field
        head = list(islice(layout.lines(), _HEAD))
        fields = list(layout.fields)
        for number, cells in head[:8] if layout.arrangement is not Arrangement.FEATURES else ():
            if with_unit := with_units(fields, labels(cells)):
                fields, self.found[number] = with_unit, (Region.HEADINGS, "units")
                break
        self._units_line = next(iter(self.found), 0)
        head = [line for line in head if line[0] != self._units_line]
        if layout.arrangement is Arrangement.ROWS:
            fields = settled(fields, [labels(cells) for _, cells in head], vocabulary)
        self.fields, self.width = fields, len(fields)
        rows, columns = chosen(options.keep, "--keep")
        if rows if self.across else columns:
            raise InputError(f"The sheet has {layout.arrangement}, so --keep takes {spans([5], self.across)} or such.")
        self._sorter = Sorter(layout, fields, head, rows | columns, Block(vocabulary, among_parts=True))
        above = [line for line in enumerate(layout.page.top[: layout.first - 1], 1) if not self._limits_above(*line)]
        self.sample, between, below = self._sort_head(head)
        self.block.read([*above, *layout.outside, *below])
        self._foot = {number for number, _ in below}
        self._numbering = self._numbering_of(between)
        for block in (self.block, between):
            block.name_parts_by(self._numbering)
        self.facts = self._place_facts(between.facts)
        for cell in layout.taken:
            self.block.unused.pop(cell, None)
        self._check_headings()

    def _check_headings(self) -> None:
        layout = self.layout
        others = [*self.block.labels, *layout.own_headings, *self._vocabulary.fields(layout.unread)]
        found = (
            f"The headings in row {layout.first} are {listed(f.heading for f in layout.own_headings or self.fields)}."
        )
        if self.across:
            found = f"The sheet has one part a column, and its rows are {listed(f.heading for f in self.fields)}."
        self._vocabulary.check(self.fields, others, found)

    def _heading(self, text: str) -> Field:
        return self._vocabulary.fields([text])[0]

    @property
    def fact_cells(self) -> set[str]:
        """Those whose value is used."""
        return {*(fact.cell for fact in self.block.facts), *self._later, *self.layout.taken} - self.block.unused.keys()

    def _limits_above(self, number: int, texts: list[str]) -> bool:
        """Limits may stand above the headings too, each over its column."""
        filled = [text for text in texts if text]
        if self.across or not filled or (role := role_of(filled[0])) not in LIMITS:
            return False
        sized = [field.index for field in self.fields if field.is_measured and field.column.is_numeric]
        if not any(at(texts, index) for index in sized) or any(map(self.block.is_label, filled[1:])):
            return False
        self._note(number, texts, Region.LIMITS, role, filled[0])
        return True

    def _sort_head(self, head: list[Line]) -> tuple[list[list[str]], Block, list[tuple[int, list[str]]]]:
        """The parts among the first lines, the facts between them, and the rows of facts below the last."""
        sample: list[list[str]] = []
        below: list[tuple[int, list[str]]] = []
        between = Block(self._vocabulary, among_parts=True)
        for number, cells in head:
            with suppress(PartOrNot):
                region, role = self._sorter.sort(number, cells, bool(sample))
                if region is Region.DATA:
                    sample.append(labels(cells))
                    between.read(below)
                    below = []
                elif region is Region.FACTS:
                    below.append((number, labels(cells)))
                elif region:
                    self._note(number, labels(cells), region, role, self._sorter.label_of(cells))
        self.block.labels += between.labels
        if len(head) >= _HEAD - 1:
            between.read(below)
            below = []
        return sample, between, below

    def _numbering_of(self, between: Block) -> str:
        """The label, such as "Sample no", that names each block of rows in a table without a column for that."""
        if "part" not in self._vocabulary.columns or any(field.column.name == "part" for field in self.fields):
            return ""
        if any(fact.field.column.name == "part" for fact in between.facts):
            return ""
        names: dict[str, set[str]] = {}
        for fact in (*self.block.numberings, *between.numberings):
            names.setdefault(fact.field.heading, set()).add(fact.text)
        changing = [fact.field.heading for fact in between.numberings if len(names[fact.field.heading]) > 1]
        return max(changing, key=lambda heading: len(names[heading]), default="")

    def _place_facts(self, between: list[Fact]) -> dict[int, Fact]:
        """By the index of the field that each fills. A part's name is a fact only where it heads that part's rows."""
        placed: dict[int, Fact] = {}
        names_one = len(self.sample) == 1 or any(fact.field.column.name == "part" for fact in between)
        for fact in (fact for fact in self.block.facts if fact.cell not in self.layout.taken):
            name = fact.field.column.name
            if name == "part" and not fact.field.mapped and (not names_one or self._index_of(fact) is not None):
                self.block.unused[fact.cell] = f"{fact.field.heading} {fact.text}"
            elif key((first := placed.setdefault(self._field_for(fact), fact)).text) != key(fact.text):
                if name in _DECISIVE:
                    raise InputError(
                        f"The sheet gives the {name} as {first.text} in cell {first.cell}, and as {fact.text} in cell "
                        f"{fact.cell}. Ignore one, as in --map '{fact.cell}='."
                    )
                self.block.unused[fact.cell] = f"{fact.field.heading} {fact.text}"
        for fact in between:
            self._field_for(fact)
        return placed

    def _index_of(self, fact: Fact) -> int | None:
        own = fact.field
        alike = (f for f in self.fields if f.column is own.column and (f.is_read or f.role is own.role is Role.CLOCK))
        return next((field.index for field in alike), None)

    def _field_for(self, fact: Fact) -> int:
        if (index := self._index_of(fact)) is None:
            index = len(self.fields)
            self.fields.append(replace(fact.field, index=index))
        return index

    def _note(self, number: int, texts: list[str], region: Region, role: Role, label: str) -> None:
        self.found[number] = (region, label)
        if region is Region.LIMITS:
            for index, text in enumerate(texts[: self.width]):
                if text and text != label:
                    self._stated.setdefault(index, {})[role] = text

    def parts(self, facts: dict[int, Fact]) -> Iterator[tuple[Line, PartOrNot | None]]:
        """The lines that are parts, or may be. `facts` are kept up to date with those that stand between them."""
        sorter, begun, title = self._sorter, False, None
        pending: list[tuple[int, list[str]]] = []
        for line in self.layout.lines():
            number, cells = line
            if not sorter.is_plainly_a_part(number, cells):
                try:
                    region, role = (
                        sorter.sort(number, cells, begun) if number != self._units_line else (None, Role.PLAIN)
                    )
                except PartOrNot as question:
                    yield line, question
                    continue
                if region is Region.FACTS and number not in self._foot:
                    pending.append((number, labels(cells)))
                if region and region is not Region.DATA:
                    self._note(number, labels(cells), region, role, sorter.label_of(cells))
                if region and begun and not self.across:
                    title = sorter.doubt_about(number, region, cells) or title
                if region is not Region.DATA:
                    continue
            if title:
                raise title
            if pending:
                facts |= self._facts_between(pending)
                pending = []
            begun = True
            yield line, None
        for number, texts in pending:
            self._note(number, texts, Region.OTHER, Role.PLAIN, " ".join(filter(None, texts)))

    def _facts_between(self, rows: list[tuple[int, list[str]]]) -> Iterator[tuple[int, Fact]]:
        block = Block(self._vocabulary, among_parts=True)
        block.read(rows)
        block.name_parts_by(self._numbering)
        self.block.unused |= block.unused
        for fact in block.facts:
            if (index := self._index_of(fact)) is None:
                raise InputError(
                    f"Cell {fact.cell} gives a {fact.field.column.name} for the rows below it only. Give those above "
                    f"theirs too, or --leave-out {fact.row}."
                )
            self._later[fact.cell] = fact
            yield index, fact

    def fact_for(self, number: int, index: int) -> Fact | None:
        """The one that fills a field of a line that has been read."""
        later = (fact for fact in reversed(self._later.values()) if fact.row < number)
        return next((fact for fact in later if self._index_of(fact) == index), self.facts.get(index))

    @property
    def limits(self) -> list[SheetLimit]:
        """Those that hold for all parts: from rows of limits, and from the headings."""
        found = {}
        for field in self.fields[: self.width]:
            stated = self._stated.get(field.index, {}) | ({Role.TOLERANCE: field.limits} if field.limits else {})
            is_a_size = field.role in VALUES and field.heading and (field.is_measured or field.column is UNKNOWN)
            if is_a_size and (limit := limit_of(field, stated)):
                found[field] = limit
        # Collar A and Collar B are two places of one size only as long as their limits are the same.
        apart = {a.heading for a, b in combinations(found.values(), 2) if a.heading == b.heading and a.spec != b.spec}
        own = (replace(one, heading=field.heading) if one.heading in apart else one for field, one in found.items())
        return list(dict.fromkeys(own))

    @property
    def limit_columns(self) -> list[tuple[Field, Mapping[Role, int]]]:
        """For each characteristic that has its limits beside each reading, where they stand."""
        own = sorted((f for f in self.fields if f.role in LIMITS and f.stem), key=lambda f: (f.stem, f.unit))
        groups = [list(group) for _, group in groupby(own, lambda field: (field.stem, field.unit))]
        read = {field.stem or field.heading for field in self.fields if field.role in VALUES}
        return [(group[0], {f.role: f.index for f in group}) for group in groups if group[0].stem in read]

    def holds_numbers(self, field: Field) -> bool:
        return any(number_in(at(texts, field.index)) is not None for texts in self.sample)
