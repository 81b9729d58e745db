"""The headings of a table with one part a row: finding them, and joining those that take two rows."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

import msgspec
from msgspec.structs import replace

from threadgauge.tables.cells import at, number_in
from threadgauge.tables.headings import UNKNOWN, Field, Vocabulary, is_unit
from threadgauge.tables.model import Column, ColumnType
from threadgauge.tables.source import SEARCHED_ROWS
from threadgauge.tables.words import LIMITS, Role, answer_in, key, keys, position_of, role_of, words_of

Rows = Sequence[list[str]]

_BARE_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?")
_BEGINS_AS_A_NUMBER = re.compile(r"[+-]*(?:\d|[.,]\d+(?![\d.,]))")
_NUMBER = keys("no nr n num number numéro Nummer id item lfd laufende de d la", " ")
_PIECE = keys(
    "part piece pc pcs sample specimen unit Teil Teile Teilenummer Bauteil Werkstück Stück Probe Proben Probennummer "
    "Muster Prüfling Prüfteil pièce échantillon",
    " ",
)
_COUNTED = keys(
    "x, n, m, v, sample, part, piece, trial, run, obs, rep, Teil, Probe, Versuch, Stück, pièce, échantillon, essai"
)
_EXTREMES = (Role.MIN, Role.MAX)
APPRAISER = re.compile(r"(?i)(?:appraiser|operator|inspector|op|prüfer|bediener|opérateur|contrôleur)\W+(.+)|([a-h])")


class Header(msgspec.Struct, frozen=True):
    """The rows from `first` to `last`, which may be the headings. Of several, the one of highest `rank` is."""

    first: int
    last: int
    fields: tuple[Field, ...]
    backed: bool  # by readings below it

    @property
    def rank(self) -> tuple[int, ...]:
        """Title rows hold known names too ("Lot", 12), and so may data ("minor"), but seldom above readings."""
        read = [field for field in self.fields if field.is_read]
        return (
            self.backed,
            any(right.index - left.index == 1 for left, right in pairwise(read)),
            any(field.column.is_numeric for field in read),
            not any(_BARE_NUMBER.fullmatch(field.heading) for field in self.fields),
            len(read),
            all(field.heading == field.heading.strip(",;|") for field in read),
            sum(len(field.heading) for field in read),
        )


def headers(top: Rows, vocabulary: Vocabulary) -> Iterator[Header]:
    """Each row near the top that names a known column."""
    for place, texts in enumerate(top[:SEARCHED_ROWS]):
        below = top[place + 1 : place + 30]
        if place and texts and all(map(str.isdigit, texts)) and all(top[place - 1]):
            continue
        if sum(number_in(text) is not None for text in texts if not text.isdigit()) > 1 and place:
            continue
        if not any(field.is_read for field in as_values(vocabulary.fields(texts), vocabulary)) and not (
            below and _is_second_row(texts, below[0], vocabulary)
        ):
            continue
        first = last = place + 1
        headings = _continued(texts, below, vocabulary)
        if below and _is_second_row(texts, below[0], vocabulary):
            headings, below, last = _joined(texts, below[0], vocabulary), below[1:], last + 1
        elif place and (completed := _completed(top[place - 1], headings, vocabulary)) != headings:
            headings, first = completed, place
        fields = as_values(vocabulary.fields(headings), vocabulary)
        if any(field.is_read for field in fields):
            backed = _is_backed(fields, below, vocabulary)
            if backed or not _is_a_fact(top, place, vocabulary):
                yield Header(first, last, tuple(fields), backed)


def above_numbers(top: Rows, vocabulary: Vocabulary) -> Iterator[int]:
    """The places of the rows that look like headings, whatever they say: words, with sizes below them."""
    for place, (texts, below) in enumerate(pairwise(top)):
        sizes = [index for index, text in enumerate(below) if not text.isdigit() and number_in(text) is not None]
        is_worded = all(number_in(text) is None for text in texts) and all(at(texts, index) for index in sizes)
        if sizes and is_worded and not _begins_with_a_label(below, vocabulary):
            yield place


def _begins_with_a_label(texts: list[str], vocabulary: Vocabulary) -> bool:
    first = next(filter(None, texts), "")
    return first.endswith(":") or vocabulary.field(first).column.shared


def _is_a_fact(top: Rows, place: int, vocabulary: Vocabulary) -> bool:
    """Such as "Supplier: Acme", above a table whose own headings may be unknown."""
    label, value, *_ = [*filter(None, top[place]), "", ""]
    if not _begins_with_a_label([label], vocabulary) or value.endswith(":") or vocabulary.field(value).is_read:
        return False
    return next(above_numbers(top[place:], vocabulary), 0) > 0


def _is_backed(fields: Sequence[Field], below: Rows, vocabulary: Vocabulary) -> bool:
    if any(number_in(field.heading) is not None and not field.is_read and not field.position for field in fields):
        return False
    for field in (field for field in fields if field.is_measured and not field.heading.endswith(":")):
        cells = [text for row in below if (text := at(row, field.index))]
        if field.column.is_numeric and any(map(_BEGINS_AS_A_NUMBER.match, cells)):
            return not (field.index == 0 and number_in(at([one.heading for one in fields], 1)) is not None)
        if cells and not field.column.is_numeric and field.index and not vocabulary.field(cells[0]).is_read:
            return any(one.is_read or may_number_parts(one.heading) for one in fields[: field.index])
    return False


def may_number_parts(heading: str, by_name: bool = False) -> bool:
    """Such as "Sample no.", or unless it must say so `by_name`, a bare "No."."""
    words = set(words_of(heading.replace("#", " no ")))
    return bool(words) and words <= _NUMBER | _PIECE and not (by_name and words <= _NUMBER)


def _is_second_row(upper: list[str], lower: list[str], vocabulary: Vocabulary) -> bool:
    """Whether `lower` divides the headings above it: Min, Max, Actual, or 1, 2, 3, or OK, NG."""
    own = {index: text for index, text in enumerate(lower) if text and text != at(upper, index)}
    dividing = {index for index, text in own.items() if role_of(text) or position_of(text)}
    if answers := [index for index, text in own.items() if answer_in(text)]:
        joined = _joined(upper, lower, vocabulary)
        stated = {index: vocabulary.field(joined[index]).answer for index in answers}
        if len({answer_in(own[index]) for index in answers}) > 1 or dividing:
            dividing |= {index for index in answers if stated[index]}
    numbers = [own[index] for index in sorted(dividing) if own[index].isdigit()]
    if len(dividing) < 2 or numbers[:2] not in ([], ["1", "2"]) or any(text.endswith(":") for text in upper):
        return False
    for index, text in own.items():
        above = vocabulary.field(at(upper, index))
        is_beside = _names_appraisers(above) and vocabulary.field(text).column.name == "part"
        if above.is_read and not above.column.measured and not is_unit(text.strip("()[]")) and not is_beside:
            return False
        if index not in dividing and number_in(text) is not None:
            return False
    return any(index - 1 in dividing and at(upper, index) in ("", at(upper, index - 1)) for index in dividing) and any(
        at(upper, index) and index + 1 in dividing for index in dividing
    )


def _names_appraisers(field: Field) -> bool:
    return field.column.name in ("operator", "appraiser")


def _joined(upper: list[str], lower: list[str], vocabulary: Vocabulary) -> list[str]:
    headings, group = [], ""
    for index in range(max(len(upper), len(lower))):
        above, own = at(upper, index), at(lower, index)
        if own and _names_appraisers(vocabulary.field(above)):  # it heads the names to its right
            above = ""
        stands_alone = not above and not position_of(own) and not role_of(own) and vocabulary.field(own).is_read
        group = above or (group if own and not stands_alone else "")
        headings.append(group if own == above else f"{group} {own}".strip())
    return headings


def _completed(upper: list[str], headings: list[str], vocabulary: Vocabulary) -> list[str]:
    """A heading such as Part may stand a row higher, beside one that spans the readings."""
    higher = {index for index, text in enumerate(upper) if not at(headings, index) and vocabulary.field(text).is_read}
    if not higher or any(text.endswith(":") or number_in(text) is not None for text in upper):
        return headings
    return [upper[index] if index in higher else text for index, text in enumerate(headings)]


def _continued(headings: list[str], below: Rows, vocabulary: Vocabulary) -> list[str]:
    """Further readings hold like numbers under no heading, as merging leaves it, or under one like "2nd reading"."""
    found, first = list(headings), None
    for index in range(len(found)):
        field = vocabulary.fields([headings[index]])[0]
        if field.heading and (field.is_read or field.mapped or not position_of(field.heading)):
            first = index if field.is_measured and field.column.is_numeric else None
        elif first is not None:
            pairs = [(at(row, first), at(row, index)) for row in below if at(row, index)]
            if any_alike(pairs):
                own = vocabulary.field(headings[first])
                stem = f"{own.stem} {own.unit}".strip() if own.position and own.stem else own.heading
                found[index] = f"{stem} {field.heading or index - first + 1}"
    return found


def any_alike(pairs: Iterable[tuple[str, str]]) -> bool:
    """Whether some reading has a number beside it that may be a further one."""
    return any(not one.isdigit() and _alike(number_in(one), number_in(other)) for one, other in pairs)


def _alike(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and abs(one - other) <= abs(one) / 4


def as_values(fields: list[Field], vocabulary: Vocabulary) -> list[Field]:
    """Where the caller takes any `value`, columns that are merely counted hold them: X1, X2, or an appraiser's A1."""
    value = vocabulary.columns.get("value")
    if value is None or any(field.is_measured and field.column is not value for field in fields):
        return fields
    counted = [
        field
        for field in fields
        if field.position and field.column is UNKNOWN and not field.mapped and _is_counted(field)
    ]
    bare = [field.heading for field in counted if field.heading.isdigit()]
    if len(counted) < 2 or bare != [str(number + 1) for number in range(len(bare))]:
        return fields
    indices = {field.index for field in counted}
    return [replace(field, column=value) if field.index in indices else field for field in fields]


def _is_counted(field: Field) -> bool:
    stem = field.stem
    if not stem or key(stem) in _COUNTED or role_of(stem.removesuffix("s")) is Role.ACTUAL:
        return True
    return bool(APPRAISER.fullmatch(stem) or APPRAISER.fullmatch(f"{stem} {field.position}")) or bool(
        re.search(r"(?i)trial|versuch|essai", field.heading)
    )


def with_units(fields: Sequence[Field], texts: list[str]) -> list[Field] | None:
    """The fields with the units from a row below them, if that row holds nothing else."""
    words = [re.sub(r"^[(\[]|[)\]]$", "", text) for text in texts]
    named = next((index for index, word in enumerate(words) if word), 0)
    if key(at(words, named)) in keys("unit, units, unité, Einheit, Maßeinheit"):
        words = [word if is_unit(word) or word.isalpha() else "" for word in words]
        words[named] = ""
    else:
        read = [field for field in fields if field.is_read and at(words, field.index)]
        if not read or not all(
            field.column.type is not ColumnType.TEXT and is_unit(words[field.index]) for field in read
        ):
            return None
    found = []
    for field in fields:
        word = at(words, field.index)
        unit = f"{field.unit} and {word}" if field.unit and word and word != field.unit else word or field.unit
        found.append(replace(field, unit=unit))
    return found


def settled(fields: Sequence[Field], below: Rows, vocabulary: Vocabulary) -> list[Field]:
    """What the headings leave open and their neighbours and cells decide."""
    if (value := vocabulary.columns.get("value")) and all(f.column is value for f in fields if f.is_measured):
        fields = [_as_an_appraisers(field, below, value) for field in fields]
    if sum(field.is_measured for field in fields) > 1:
        fields = [replace(field, column=UNKNOWN) if _counts_rows(field, below) else field for field in fields]
    names = {field.column.name for field in fields if field.is_read}
    sized = {field.column.name: field for field in fields if field.is_measured and field.column.is_numeric}
    varying = {field.stem for field in fields if field.role in _EXTREMES and _varies(field, fields, below)}
    found = []
    for field in fields:
        if field.role in LIMITS and not field.stem and len(sized) == 1:
            (own,) = sized.values()
            field = replace(field, stem=own.stem or own.heading, column=own.column, unit=field.unit or own.unit)
        if field.role in (Role.UPPER, Role.LOWER) and field.column.measured and _varies(field, fields, below):
            place = words_of(field.heading.replace(field.stem, ""))
            if place in (["upper"], ["lower"]):
                field = replace(field, role=Role.PLAIN, position=place[0])
        if field.role in _EXTREMES and fields[field.index].stem in varying:
            others = [one.role for one in fields if one.is_measured and one.column is field.column]
            beside_one = others == [Role.PLAIN] and bool(fields[field.index].stem)
            measured = field.column.measured and (beside_one or not others)  # else they only sum up the others
            field = (
                replace(field, role=Role.PLAIN, position=field.role) if measured else replace(field, role=Role.SUMMARY)
            )
        found.append(field)
    if "part" not in names and "part" in vocabulary.columns:
        open_ones = [field for field in found if not (field.is_read or field.mapped)]
        if "value" not in vocabulary.columns:
            open_ones = [field for field in open_ones if _numbers_parts(field, fields, below)]
        else:  # in a study a sample may be a subgroup, but not where appraisers take turns at it
            appraised = any(map(_names_appraisers, found)) and len(sized) == sum(one.is_measured for one in found)
            open_ones = [field for field in open_ones if appraised and may_number_parts(field.heading, by_name=True)]
        if field_of_parts := max(open_ones, key=lambda one: may_number_parts(one.heading, True), default=None):
            part = vocabulary.columns["part"]
            found[field_of_parts.index] = replace(field_of_parts, column=part, role=Role.PLAIN, counts=True)
    return found


def _as_an_appraisers(field: Field, below: Rows, value: Column) -> Field:
    """Sizes under "Operator Meier" are that appraiser's values, as they are under "Operator B"."""
    who = APPRAISER.fullmatch(field.heading.partition("[")[0].strip())
    if not who or field.column is not UNKNOWN or field.mapped or field.role:
        return field
    texts = [text for row in below if (text := at(row, field.index))]
    if not any(number_in(text) is not None and not text.isdigit() for text in texts):
        return field
    return replace(field, column=value, stem=who[0], position=who[1] or who[2])


def _counts_rows(field: Field, below: Rows) -> bool:
    """Beside a column of values, one called Reading or Measurement may only number them."""
    texts = [text for row in below if (text := at(row, field.index))]
    is_open = field.column.name == "value" and not field.mapped and not field.position
    return is_open and texts[:2] == ["1", "2"] and all(map(str.isdigit, texts))


def _varies(field: Field, fields: Sequence[Field], below: Rows) -> bool:
    """A limit is the same for all parts of a thread. The least and the greatest of a part's readings are not."""
    threads = [one.index for one in fields if one.column.name == "designation"]
    seen = {(tuple(at(row, n) for n in threads), size) for row in below if (size := number_in(at(row, field.index)))}
    return len(seen) > len(dict(seen))


def _numbers_parts(field: Field, fields: Sequence[Field], below: Rows) -> bool:
    """Whether a column that we do not know tells the parts of each lot apart."""
    leads = (field.role is Role.FEATURE and field.index < 2) or not (field.heading or field.index)
    if not (leads or may_number_parts(field.heading)):
        return False
    lot = next((one.index for one in fields if one.column.name == "lot"), -1)
    written = [at(row, lot) for row in below]
    lots: Iterator[str] = accumulate(written, lambda above, own: own or above)
    cells = zip(lots, (at(row, field.index) for row in below), strict=True)
    names = [(own, text) for own, text in cells if text and text != field.heading and not role_of(text)]
    if any(number_in(text) is not None and not text.isdigit() for _, text in names):
        return False
    return bool(names) and len(set(names)) == len(names)
