"""What a heading stands for: which known column, in which unit, at which position, and whether it is a limit."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice

import msgspec
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.tables.model import Column, ColumnType
from threadgauge.tables.numbers import is_length_unit, is_unit_of
from threadgauge.tables.words import LIMITS, VALUES, Answer, Role, answer_in, key, keys, position_of, role_of

UNKNOWN = Column("")
UNIT = Column("unit", synonyms=("units", "unité", "Einheit", "Maßeinheit"), shared=True)
"""Every table may have a column that gives the unit of its row's lengths."""

_OTHER_UNITS = re.compile(
    r"[cdn]?m|thou|mils?|[µμu]in(?:ch)?|ft|tenths|%|°[cf]?|deg[cf]?|[fkc]|fahrenheit|m?rad|gon|[cmk]?n|lbf?|ozf?|k?gf?",
    re.IGNORECASE,
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LAST_WORD = re.compile(r"(.+?)(?:[\s_,/-]+(?:in|en))?[\s_,/-]+([^\s_,/-]+)", re.IGNORECASE | re.DOTALL)
_JOINT = re.compile(r"[\s_(\[@:,-]+|\.(?=\d$)|(?<=[^\W\d])(?=\d\d?$)")
_CONDITION = re.compile(r"(?i)\d\s*(?:°\s*[cf]?|deg\s*[cf]?|[fkc]|[cmk]?n|lbf?|ozf?|k?gf?|%)$")
_CHOICE = re.compile(r"(?i)(?:/|\b(?:or|oder|ou))(?:\s+(?:not|nicht|non))?$")
_NEGATED = re.compile(r"(?i)\b(?:(?:does |did |is )?not|no|nicht|keine?|non|pas|sans)$")
_OPPOSITE = {Answer.OK: Answer.NG, Answer.NG: Answer.OK, Answer.ENTERS: Answer.STOPS, Answer.STOPS: Answer.ENTERS}
_BALLOON = re.compile(r"^\d\d?[.)]\s+")
_SYMBOL = re.compile(r"[\s,]+[(\[]?(?:[dD][123]?|[kLlms])[)\]]?(?=\s|$)")
_STATED = re.compile(r"[(\[]?([-+±≤≥<>]?\s*\d[\d.,]*\s*(?:±|\+|-|–|\.\.|…)[-+/\d.,\s]*\d)[)\]]?")
_PLURAL = re.compile(r"(?i)(?<=[a-zé]{3})s$|(?<=teil)e$")
_OF_THE_THREAD = re.compile(r"(?i)^(?:screw thread|thread|Gewinde)[\s-]*|\s+(?:of thread|d[eu] filet(?:age)?)$")
_LINKS = keys("of the de du des la le l d der", " ")
_LETTERED = ("operator", "appraiser", "part", "trial", "subgroup")
_QUALIFYING = LIMITS | {Role.ACTUAL, Role.SUMMARY, Role.ABOUT}


class Field(msgspec.Struct, frozen=True):
    """One heading. `stem` is what it says but for its unit, role and position."""

    heading: str
    stem: str
    column: Column = UNKNOWN
    unit: str = ""
    role: Role = Role.PLAIN
    position: str = ""
    limits: str = ""  # that the heading itself states
    mapped: bool = False
    index: int = 0
    counts: bool = False  # it numbers the parts of this sheet, whatever other sheets call theirs
    answer: Answer = Answer.NONE

    @property
    def is_read(self) -> bool:
        return self.column is not UNKNOWN and self.role in VALUES

    @property
    def is_measured(self) -> bool:
        return self.column.measured and self.role in VALUES


def is_unit(word: str) -> bool:
    return is_length_unit(word) or word.lower() == "utc" or _OTHER_UNITS.fullmatch(word) is not None


def _is_label(unit: str) -> bool:
    return unit.isalnum() and not is_unit(unit)


def is_a_letter(unit: str) -> bool:
    """Such as C or N, which may as well name a position. A small m is the metre."""
    return len(unit) == 1 and unit.isalpha() and unit != "m"


def _split_unit(heading: str, letters: bool = True) -> tuple[str, str]:
    """A heading's name, and what it says of the unit. A condition is none, and unless `letters`, nor is a letter.

    >>> _split_unit("Wire [in]"), _split_unit("Draht in mm"), _split_unit("Major (max)")
    (('Wire ', 'in'), ('Draht', 'mm'), ('Major (max)', ''))
    >>> _split_unit("Recheck at 20 °C"), _split_unit("Major (C) mm", letters=False)
    (('Recheck at 20 °C', ''), ('Major (C)', 'mm'))
    """
    for bracket in _BRACKETS.finditer(heading):
        words = [word for word in re.split(r"[\s\d]+", bracket[1]) if letters or not is_a_letter(word)]
        if any(map(is_unit, words)) and not _CONDITION.search(bracket[1]):
            unit = re.sub(r"(?i)^(?:in|en)\s+", "", bracket[1].strip())
            return heading[: bracket.start()] + heading[bracket.end() :], unit
    last = _LAST_WORD.fullmatch(heading)
    if last and is_unit(last[2]) and (letters or not is_a_letter(last[2])):
        is_a_condition = _CONDITION.search(heading) and re.search(r"(?i)(?:\b(?:at|bei|à)\s|@)", heading)
        if not is_a_condition:
            return last[1], last[2]
    return heading, ""


def _qualified(name: str) -> Iterator[Field]:
    """The ways to read a name as a stem with a role, a position or limits, the shortest stem first."""
    for joint in _JOINT.finditer(name) if len(name) < 100 else ():
        front, back = name[: joint.start()], name[joint.end() :].rstrip(")] ")
        if (role := role_of(back)) in _QUALIFYING:
            yield Field(name, front, role=role)
        elif position := position_of(back):
            yield Field(name, front, position=position)
        elif is_a_letter(back) and is_unit(back):
            yield Field(name, front, position=back)
        elif stated := _STATED.fullmatch(back):
            yield Field(name, front, limits=stated[1])
        elif (role := role_of(front)) in _QUALIFYING:
            yield Field(name, back, role=role)


def _answers(name: str) -> Iterator[tuple[str, Answer]]:
    """The ways to read a name as a stem and a finding. A choice, such as "Accept / Reject", states none."""
    joints = _JOINT.finditer(name) if len(name) < 100 else ()
    for front, back in (("", name), *((name[: joint.start()], name[joint.end() :]) for joint in joints)):
        if not (answer := answer_in(back)) or _CHOICE.search(front) or answer_in(front) not in (Answer.NONE, answer):
            continue
        if negated := _NEGATED.search(front):
            yield front[: negated.start()].strip(), _OPPOSITE[answer]
        else:
            yield front, answer


def _unlinked(name: str) -> str:
    """The key of a name without its small words: "Date du contrôle" is "Date de contrôle"."""
    first, *rest = re.split(r"[\s'’]+", name)
    return key(" ".join([first, *(word for word in rest[:-1] if key(word) not in _LINKS), *rest[-1:]]))


def listed(names: Iterable[str]) -> str:
    return ", ".join(f"{name[:40]!r}" for name in islice(filter(None, names), 40))


class Vocabulary:
    """The names that a table's columns may go by: the caller's, and the user's own from --map."""

    def __init__(self, columns: Sequence[Column], mappings: Sequence[str]) -> None:
        self.columns = {column.name: column for column in columns}
        self._known = {key(name): column for column in (UNIT, *columns) for name in column.synonyms}
        self._known |= {key(column.name): column for column in (UNIT, *columns)}
        for column in columns:  # such as "Hardness (HRC)", whose unit only that column knows
            self._known |= {key(f"{column.name} {unit}"): column for unit in column.units if _is_label(unit)}
        self._known = {_unlinked(name): column for column in columns for name in column.synonyms} | self._known
        self.field = lru_cache(4096)(self._field)
        self.mapped: dict[str, Field] = {}
        for mapping in mappings:
            heading, _, meaning = (text.strip() for text in mapping.rpartition("="))
            name, _, position = meaning.partition("@")
            if not heading:
                raise InputError(f"--map {mapping!r} needs a heading and a name: --map 'Their heading=our_name'")
            column = self._known.get(key(name), UNKNOWN)
            role = Role.PLAIN if column is not UNKNOWN else next((one for one in Role if one == name), None)
            if role is None or (position and not column.measured):
                raise InputError(f"--map {mapping!r} names no known column. Use one of {self.names}.")
            if heading in self.mapped:
                raise InputError(f"--map gives the heading {heading!r} twice. Leave one out.")
            self.mapped[heading] = Field(heading, heading, column, role=role, position=position.strip())

    @property
    def names(self) -> str:
        return ", ".join(self.columns)

    def _named(self, name: str) -> Column:
        """A name may carry its symbol, its number on the drawing or its translation, and be a plural."""
        first, _, second = name.partition(" / ")
        bare = _SYMBOL.sub("", _BALLOON.sub("", name))
        if self._known.get(key(bare), UNKNOWN).name in _LETTERED:  # "Operator D" has no symbol
            bare = _BALLOON.sub("", name)
        spellings = (*map(key, (name, bare, first, second, _PLURAL.sub("", name))), _unlinked(bare))
        if found := next((self._known[word] for word in spellings if word in self._known), None):
            return found
        found = self._known.get(_unlinked(_OF_THE_THREAD.sub("", bare)), UNKNOWN)
        return found if found.measured and found.name.endswith(("diameter", "go")) else UNKNOWN

    def _split(self, heading: str) -> tuple[str, str]:
        """A lone letter is a unit only of what may have it: "Force N" is in newtons, "Pitch diameter N" is not."""
        name, unit = _split_unit(heading)
        if not is_a_letter(unit):
            return name, unit
        if (column := self._named(name.strip())) is not UNKNOWN:
            has_it = is_unit_of(column, unit) or (column.is_numeric and not column.measured)
        else:
            is_a_place = unit in "CFGcf" or position_of(f"{name.strip().rpartition(' ')[2]} {unit}")
            has_it = not is_a_place or "temp" in name.lower()
        if has_it or (column.is_numeric and not position_of(unit) and not heading.endswith(unit)):
            return name, unit  # as in "Major (N)", which is asked about
        return _split_unit(heading, letters=False)

    def _field(self, heading: str) -> Field:
        """Only a finding, or what is not known, can have its answer in its heading."""
        field = self._without_answer(heading)
        ways = list(_answers(heading))
        if not ways or field.column.is_numeric or (field.role and role_of(ways[0][0]) is not Role.ABOUT):
            return field
        if field.column is not UNKNOWN:  # "Bague entre" says what the GO gauge does, "Lehre Gut" only which it is
            is_a_verb = field.column.name == "go" and ways[0][1] is Answer.ENTERS
            return replace(field, answer=Answer.ENTERS) if is_a_verb else field
        for stem, answer in ways:
            if (own := self._without_answer(stem)).is_measured and not own.column.is_numeric:
                return replace(own, heading=heading, answer=answer)
        return replace(field, answer=ways[0][1])

    def _without_answer(self, heading: str) -> Field:
        if not any(map(str.isalpha, heading)):
            return Field(
                heading, "", self._known.get(key(heading), UNKNOWN), "", role_of(heading), position_of(heading)
            )
        name, unit = self._split(heading)
        column = self._known.get(key(heading), UNKNOWN)
        if column is UNKNOWN and (role := role_of(heading) or role_of(name)):
            named = self._named(name)
            return Field(heading, "", named if named.is_numeric else UNKNOWN, unit, role)
        if column is UNKNOWN:
            named = self._named(name.strip())
            column = named if not unit or named.type is not ColumnType.TEXT else UNKNOWN
        if column is not UNKNOWN:
            return Field(heading, name.strip(), column, unit)
        ways = [replace(way, heading=heading, unit=unit) for way in _qualified(name.strip())]
        for way in ways:
            stem, own_unit = self._split(way.stem)
            if (column := self._named(stem.strip())).measured:
                return replace(way, stem=stem.strip(), column=column, unit=unit or own_unit)
        if ways:
            stem, own_unit = self._split(ways[0].stem)
            return replace(ways[0], stem=stem.strip(), unit=unit or own_unit)
        return Field(heading, name.strip(), unit=unit)

    def meant_by(self, given: str, fields: Sequence[Field]) -> list[Field]:
        """What an entry of --map refers to: as typed, else in any spelling, else but for the unit."""
        return (
            [field for field in fields if field.heading == given]
            or [field for field in fields if key(field.heading) == key(given)]
            or [field for field in fields if key(self._split(field.heading)[0]) == key(given)]
        )

    def fields(self, headings: Sequence[str]) -> list[Field]:
        """One for each heading. An entry of --map that names a stem holds for all its positions and limits."""
        fields = [replace(self.field(heading), index=index) for index, heading in enumerate(headings)]
        own = list(fields)
        for given, meant in self.mapped.items():
            for field in own:
                if field.stem and key(field.stem) == key(given) and (field.position or field.role or field.limits):
                    fields[field.index] = replace(field, column=meant.column, mapped=True)
        for given, meant in self.mapped.items():
            for field in self.meant_by(given, own):
                fields[field.index] = _as_meant(field, meant)
        return fields

    def check(self, fields: Sequence[Field], others: Sequence[Field], found: str) -> None:
        """Refuse headings that leave a doubt about what a column holds. --map may name the `others` too.

        `found` is a sentence that lists the headings.
        """
        stems = {key(field.stem) for field in fields}
        for given in self.mapped:
            if key(given) not in stems and not self.meant_by(given, (*fields, *others)):
                raise InputError(f"--map names the heading {given!r}, which the table does not have. {found}")
        seen: dict[str, Field] = {}
        for field in (field for field in fields if field.is_read):
            first = seen.setdefault(field.column.name, field)
            if first is not field:
                _check_several(first, field)
            _check_unit(field)
        for column in self.columns.values():
            if column.required and column.name not in seen:
                raise InputError(
                    f"The table has no column {column.name}. {found} Name it: --map 'Their heading={column.name}'"
                )


def _as_meant(field: Field, meant: Field) -> Field:
    """What the user says of a column settles what a letter or a word in its heading is."""
    if meant.column.is_length and is_a_letter(field.unit):
        field = replace(field, unit="", position=field.position or field.unit)
    if meant.column.name == "no_go" and key(field.heading).endswith("ausschuss"):
        field = replace(field, answer=Answer.NONE)
    position = meant.position or (field.position if meant.column.measured else "")
    stem = "" if meant.role else field.stem or field.heading
    return replace(field, stem=stem, column=meant.column, role=meant.role, position=position, mapped=True)


def _check_several(first: Field, field: Field) -> None:
    name, alike = field.column.name, first.heading == field.heading
    are_apart = first.position or field.position or first.answer or field.answer
    if field.column.measured and (are_apart or first.stem == field.stem or (first.mapped and field.mapped)):
        return
    fix = "Rename one, or give its letter to --leave-out" if alike else f"Ignore one: --map '{field.heading}='"
    if field.column.measured:
        fix += f". If it is a further reading: --map '{field.heading}={name}@2'"
    raise InputError(f"The columns {first.heading!r} and {field.heading!r} both give {name}. {fix}")


def _check_unit(field: Field) -> None:
    column = field.column
    if not field.unit or column.type is ColumnType.TEXT:
        return
    if column.is_length:
        fits, wanted = is_length_unit(field.unit), "in mm, µm or in"
    elif column.type is ColumnType.TIME:
        fits, wanted = field.unit.lower() == "utc", "in local time or UTC"
    else:
        fits, wanted = is_unit_of(column, field.unit), f"in {column.units[0]}" if column.units else "a plain number"
    if not fits:
        fix = "Convert the column"
        if column.is_length and column.measured and is_a_letter(field.unit):
            fix = f"If that is a position, give --map '{field.heading}={column.name}@{field.unit}'. Else convert it"
        raise InputError(
            f"The column {field.heading!r} is in {field.unit!r}, but {column.name} must be {wanted}. "
            f"{fix}, or ignore it: --map '{field.heading}='"
        )
