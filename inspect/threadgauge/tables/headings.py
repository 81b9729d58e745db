"""Finding the row of headings, and which known column and unit each heading stands for."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise

import msgspec

from threadgauge.errors import InputError
from threadgauge.tables.cells import BLANKS
from threadgauge.tables.model import Cell, Column, ColumnType, Grid
from threadgauge.tables.numbers import is_length_unit, is_unit_of

SEARCHED_ROWS = 100
UNIT = Column("unit", synonyms=("units", "unité", "Einheit", "Maßeinheit"))
"""Every table may have a column that gives the unit of its row's lengths."""

_OTHER_UNITS = re.compile(
    r"[cdn]?m|thou|mils?|[µμu]in(?:ch)?|ft|tenths|%|°[cf]?|deg[cf]?|[fkc]|fahrenheit|m?rad|gon|[cmk]?n|lbf?|ozf?|k?gf?",
    re.IGNORECASE,
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LAST_WORD = re.compile(r"(.+?)(?:[\s_,/-]+(?:in|en))?[\s_,/-]+([^\s_,/-]+)", re.IGNORECASE | re.DOTALL)
_BARE_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?")


class Match(msgspec.Struct, frozen=True):
    index: int
    heading: str
    column: Column
    unit: str


class Header(msgspec.Struct, frozen=True):
    """A row that may be the headings. Of several, the one of highest `rank` is."""

    row: int
    headings: tuple[str, ...]
    matches: tuple[Match, ...]

    @property
    def has_measurement(self) -> bool:
        return any(match.column.is_numeric for match in self.matches)

    @property
    def rank(self) -> tuple[int, ...]:
        """Title rows hold known names too ("Lot", 12), and so may data ("minor"), but seldom side by side."""
        return (
            any(right.index - left.index == 1 for left, right in pairwise(self.matches)),
            self.has_measurement,
            not any(_BARE_NUMBER.fullmatch(heading) for heading in self.headings),
            len(self.matches),
            all(match.heading == match.heading.strip(",;|") for match in self.matches),
            sum(len(match.heading) for match in self.matches),
        )


def _key(name: str) -> str:
    """A name without what varies between spellings.

    >>> _key("Außen-Ø") == _key("AUSSENDURCHMESSER"), _key("Prüfer") == _key("pruefer"), _key("Lot #") == _key("lot no")
    (True, True, True)
    """
    text = unicodedata.normalize("NFKD", re.sub("[Øø⌀∅]", "dia", name).casefold().replace("°", "o").replace("#", "no"))
    text = "".join(filter(str.isalnum, text))
    text = re.sub("diameter|diametre|durchmesser|diam", "dia", text)
    return re.sub("(?<=[aou])e", "", text) or name


def _is_unit(word: str) -> bool:
    return is_length_unit(word) or word.lower() == "utc" or _OTHER_UNITS.fullmatch(word) is not None


def _is_label(unit: str) -> bool:
    return unit.isalnum() and not _is_unit(unit)


def _split_unit(heading: str) -> tuple[str, str]:
    """A heading's name, and what it says of the unit.

    >>> _split_unit("Wire [in]"), _split_unit("Draht in mm"), _split_unit("Major (max)")
    (('Wire ', 'in'), ('Draht', 'mm'), ('Major (max)', ''))
    """
    for bracket in _BRACKETS.finditer(heading):
        if any(map(_is_unit, re.split(r"[\s\d]+", bracket[1]))):
            unit = re.sub(r"(?i)^(?:in|en)\s+", "", bracket[1].strip())
            return heading[: bracket.start()] + heading[bracket.end() :], unit
    last = _LAST_WORD.fullmatch(heading)
    return (last[1], last[2]) if last and _is_unit(last[2]) else (heading, "")


def _labels(cells: Iterable[Cell]) -> tuple[str, ...]:
    return tuple(
        cell.strip(BLANKS)[:200] if isinstance(cell, str) else f"{cell:.15g}" if isinstance(cell, float) else ""
        for cell in cells
    )


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f"{name[:40]!r}" for name in islice(filter(None, names), 40))


class Vocabulary:
    """The names that a table's columns may go by: the caller's, and the user's own from --map."""

    def __init__(self, columns: Sequence[Column], mappings: Sequence[str]) -> None:
        self._columns = columns
        self._known = {_key(name): column for column in (UNIT, *columns) for name in (column.name, *column.synonyms)}
        for column in columns:  # such as "Hardness (HRC)", whose unit only that column knows
            self._known |= {_key(f"{column.name} {unit}"): column for unit in column.units if _is_label(unit)}
        self._mapped: dict[str, Column | None] = {}
        for mapping in mappings:
            heading, _, name = (text.strip() for text in mapping.rpartition("="))
            if not heading:
                raise InputError(f"--map {mapping!r} needs a heading and a name: --map 'Their heading=our_name'")
            if name and _key(name) not in self._known:
                raise InputError(f"--map {mapping!r} names no known column. Use one of {self._names()}.")
            if heading in self._mapped:
                raise InputError(f"--map gives the heading {heading!r} twice. Leave one out.")
            self._mapped[heading] = self._known.get(_key(name))

    def _names(self) -> str:
        return ", ".join(column.name for column in self._columns)

    def _meant_by(self, given: str, headings: Sequence[str]) -> list[str]:
        """The headings that an entry of --map refers to: as typed, else in any spelling, else but for their unit."""
        return (
            [heading for heading in headings if heading == given]
            or [heading for heading in headings if _key(heading) == _key(given)]
            or [heading for heading in headings if _key(_split_unit(heading)[0]) == _key(given)]
        )

    def _match(self, headings: Sequence[str]) -> tuple[Match, ...]:
        mapped = {found: column for given, column in self._mapped.items() for found in self._meant_by(given, headings)}
        matches = []
        for index, heading in enumerate(headings):
            if heading:
                name, unit = _split_unit(heading)
                column = self._known.get(_key(heading))
                if column is None and (named := self._known.get(_key(name))) and named.type is not ColumnType.TEXT:
                    column = named
                if column := mapped.get(heading, column):
                    matches.append(Match(index, heading, column, unit))
        return tuple(matches)

    def find(self, grid: Grid) -> Header | None:
        """The likeliest row of headings near the top."""
        rows = enumerate(map(_labels, islice(grid, SEARCHED_ROWS)), 1)
        headers = (Header(number, headings, self._match(headings)) for number, headings in rows)
        return max((header for header in headers if header.matches), key=lambda header: header.rank, default=None)

    def nothing_found(self, name: str, grid: Grid) -> InputError:
        first = next((row for row in map(_labels, islice(grid, SEARCHED_ROWS)) if any(row)), None)
        if first is None:
            return InputError(f"{name} is empty in its first {SEARCHED_ROWS} rows. Put the table at the top.")
        return InputError(
            f"{name} has no heading that names a known column. It begins with {_listed(first)}. "
            f"Add a row of headings, or name yours with --map 'Their heading=our_name'. Known: {self._names()}."
        )

    def check(self, header: Header) -> None:
        """Refuse headings that leave a doubt about what a column holds."""
        found = f"The headings in row {header.row} are {_listed(header.headings)}."
        for given in self._mapped:
            if not self._meant_by(given, header.headings):
                raise InputError(f"--map names the heading {given!r}, which the table does not have. {found}")
        seen: dict[str, Match] = {}
        for match in header.matches:
            first = seen.setdefault(match.column.name, match)
            if first is not match:
                fix = "Rename one" if first.heading == match.heading else f"Ignore one: --map '{match.heading}='"
                raise InputError(
                    f"The columns {first.heading!r} and {match.heading!r} both give {match.column.name}. {fix}"
                )
            _check_unit(match)
        for column in self._columns:
            if column.required and column.name not in seen:
                raise InputError(
                    f"The table has no column {column.name}. {found} Name it: --map 'Their heading={column.name}'"
                )


def _check_unit(match: Match) -> None:
    column = match.column
    if not match.unit or column.type is ColumnType.TEXT:
        return
    if column.is_length:
        fits, wanted = is_length_unit(match.unit), "in mm, µm or in"
    elif column.type is ColumnType.TIME:
        fits, wanted = match.unit.lower() == "utc", "in local time or UTC"
    else:
        fits, wanted = is_unit_of(column, match.unit), f"in {column.units[0]}" if column.units else "a plain number"
    if not fits:
        raise InputError(
            f"The column {match.heading!r} is in {match.unit!r}, but {column.name} must be {wanted}. "
            f"Convert the column, or ignore it: --map '{match.heading}='"
        )


def with_units_row(header: Header, cells: Sequence[Cell]) -> Header | None:
    """The header with the units from the row below it, if that row holds nothing else."""
    words = [re.sub(r"^[(\[]|[)\]]$", "", label) for label in _labels(cells)]
    below = {match.index: words[match.index] for match in header.matches if match.index < len(words)}
    texts = [match.index for match in header.matches if match.column.type is ColumnType.TEXT]
    given = [word for word in below.values() if word]
    if not given or not all(map(_is_unit, given)) or any(below.get(index) for index in texts):
        return None
    matches = []
    for match in header.matches:
        word = below.get(match.index)
        unit = f"{match.unit} and {word}" if match.unit and word and word != match.unit else word or match.unit
        matches.append(msgspec.structs.replace(match, unit=unit))
    return Header(header.row, header.headings, tuple(matches))
