"""What the columns that are not read hold against a part: a further reading, or the same number."""

from collections.abc import Container, Iterator

from threadgauge.tables.cells import at, number_in
from threadgauge.tables.header import may_number_parts
from threadgauge.tables.headings import Field, listed
from threadgauge.tables.layout import Arrangement
from threadgauge.tables.regions import Regions
from threadgauge.tables.verdicts import is_another_quantity
from threadgauge.tables.words import VALUES

_ALIKE = 0.03
_USUAL_SUBGROUP, _LARGE_SUBGROUP = 5, 10


def further_readings(regions: Regions, used: Container[int | None]) -> Iterator[str]:
    """A warning for each unused column whose numbers are those of a characteristic."""
    fields = regions.fields[: regions.width]
    sized = [field for field in fields if field.is_measured and field.column.is_numeric]
    for field in fields:
        is_open = field.index not in used and field.heading and field.role in VALUES and not field.mapped
        if is_open and (like := next((one for one in sized if _alike(regions, field, one)), None)):
            yield (
                f"Warning: {field.heading!r} holds numbers like those of {like.heading!r}, and is NOT JUDGED. "
                f"If they are further readings, give --map '{field.heading}={like.column.name}@2'."
            )


def _alike(regions: Regions, field: Field, other: Field) -> bool:
    if is_another_quantity(field, other.column.name):
        return False
    pairs = [(number_in(at(texts, field.index)), number_in(at(texts, other.index))) for texts in regions.sample]
    near = [abs(one - two) <= abs(two) * _ALIKE for one, two in pairs if one and two]
    if all(one.is_integer() for one, _ in pairs if one) and any(two % 1 for _, two in pairs if two):
        return False
    return sum(near) * 2 > len(near)


def no_readings(regions: Regions) -> str:
    """The question about a table in which only columns that we do not know can hold the readings."""
    unknown = [field for field in regions.fields if field.heading and not (field.is_read or field.mapped)]
    if not unknown or any(field.is_measured for field in regions.fields):
        return ""
    sized = (f for f in unknown if any((number_in(at(texts, f.index)) or 0) % 1 for texts in regions.sample))
    heading = next(sized, unknown[0]).heading
    return (
        f"No heading names a reading or a finding that is known: {listed(field.heading for field in unknown)}. Say "
        f"what each is, as in --map '{heading}=pitch_diameter', or --map '{heading}=over_wires' with --wire."
    )


def repeated_numbers(regions: Regions, used: Container[int | None]) -> Iterator[str]:
    """Where no column names the parts, one that numbers them may show that several rows are of one."""
    for field in regions.fields[: regions.width]:
        if field.index not in used and not field.mapped and may_number_parts(field.heading, by_name=True):
            numbers = [text for texts in regions.sample if (text := at(texts, field.index))]
            if 1 < len(set(numbers)) < len(numbers):
                yield (
                    f"Warning: several rows have the same {field.heading!r}, and each counts as a part. If they are "
                    f"readings of one part, give --map '{field.heading}=part'."
                )


def turned_card(regions: Regions) -> str:
    """The question about a card whose rows and columns are merely numbered. Subgroups are small and many."""
    values, rows = [field for field in regions.fields if field.column.name == "value"], len(regions.sample)
    appraised = any(field.column.name in ("appraiser", "operator") for field in regions.fields)
    numbered = all(field.heading.isdigit() or may_number_parts(field.stem, by_name=True) for field in values)
    is_wide = len(values) > max(rows, _USUAL_SUBGROUP) and 1 < rows <= _LARGE_SUBGROUP
    if regions.layout.arrangement is Arrangement.ROWS and numbered and is_wide and not appraised:
        return (
            f"The card has {rows} rows of {len(values)} values, and does not say which are the subgroups. If each "
            f"row is one, give --subgroup {len(values)}. If each column is one, label the rows X1, X2 and so on."
        )
    return ""
