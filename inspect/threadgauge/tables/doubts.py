"""What the columns that are not read hold against a part: a rejection, a further reading, or the same number."""

from collections.abc import Callable, Container, Iterator
from functools import lru_cache

from threadgauge.tables.cells import at, label, number_in
from threadgauge.tables.header import may_number_parts
from threadgauge.tables.headings import Field
from threadgauge.tables.model import Cell
from threadgauge.tables.regions import Regions
from threadgauge.tables.words import VALUES, rejects

_ALIKE = 0.03


def rejections(regions: Regions, used: Container[int | None]) -> Callable[[list[Cell]], tuple[str, ...]] | None:
    """Gives a warning for each unused cell of a part that says NG or such."""
    unused = [field for field in regions.fields[: regions.width] if field.index not in used and not field.mapped]
    rejecting = lru_cache(64)(lambda cell: not (text := label(cell))[-1:].isdigit() and rejects(text))

    def found(cells: list[Cell]) -> tuple[str, ...]:
        return tuple(_rejection(field, label(cells[field.index])) for field in unused if rejecting(cells[field.index]))

    return found if unused else None


def _rejection(field: Field, text: str) -> str:
    fix = f" If it is a finding, name it: --map '{field.heading}=visual'." if field.heading else ""
    return f"The sheet says {text!r} under {field.heading!r}, which is NOT JUDGED.{fix}"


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
    pairs = [(number_in(at(texts, field.index)), number_in(at(texts, other.index))) for texts in regions.sample]
    near = [abs(one - two) <= abs(two) * _ALIKE for one, two in pairs if one and two]
    return sum(near) * 2 > len(near)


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
