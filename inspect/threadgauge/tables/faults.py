"""Lines whose cells cannot be taken as they stand: they lie under the wrong headings, or share one merged reading."""

import re
from collections.abc import Iterable, Iterator, Sequence

from threadgauge.errors import InputError
from threadgauge.tables.addresses import address
from threadgauge.tables.cells import DASHES, at, is_filled, label, labels
from threadgauge.tables.headings import Field
from threadgauge.tables.model import Cell, Line, Unreadable
from threadgauge.tables.regions import Regions

Asked = tuple[Line, InputError | None]
"""A line, with the question that keeps it from being read."""


def shape_fault(cells: list[Cell], fields: Sequence[Field], separator: str) -> str | None:
    """Why the cells of a text file's row may not lie under their headings."""
    if not separator:
        return None
    if cells and isinstance(cells[0], Unreadable):
        return cells[0].message
    if len(cells) == len(fields) and not is_filled(cells[-1:]):
        return None
    if len(cells) == 1 and is_filled(cells) and any(field.heading for field in fields[1:]):
        return f"The line has no {separator!r} between cells, so it is no row. Complete it or delete it."
    for field in fields if separator == "," else ():
        pair = [str(cell).strip() for cell in cells[field.index : field.index + 2]]
        if field.column.is_numeric and re.fullmatch(r"[+-]?\d+,\d+\D*", ",".join(pair)):
            return (
                f"{','.join(pair)[:40]} was split at its comma, which also separates the cells. "
                "Use decimal points, or save the file with semicolons or as XLSX."
            )
    if is_filled(cells[len(fields) :]):
        return (
            f"The row has {len(cells)} cells but there are {len(fields)} headings. "
            f"Put quotation marks around text that holds {separator!r}, or add the missing heading."
        )
    return None


def merged_once(lines: Iterable[Asked], regions: Regions, takes_rows: bool) -> Iterator[Asked]:
    """A reading that is merged down was taken once. It counts once for its part, and cannot be several parts'.

    `takes_rows` tells whether a line that names no part is of the part above.
    """
    layout, fields = regions.layout, regions.fields[: regions.width]
    measured = [field for field in fields if field.is_measured]
    part = next((field.index for field in fields if field.is_read and field.column.name == "part"), -1)
    owners: dict[str, tuple[int, str]] = {}  # by merged cell: the line that has it, and its part
    for (number, cells), question in lines:
        name, has_lost = at(labels(cells), part), False
        for index in (f.index for f in measured if f.column.is_numeric and is_filled(cells[f.index : f.index + 1])):
            row, column = layout.cell(number, index)
            if (top := layout.page.merged.get((row, column))) is None:
                continue
            if (cell := address(top, column)) not in owners:
                owners[cell] = number, name
            elif owners[cell][0] == number or (name == owners[cell][1] if name else takes_rows):
                cells[index], has_lost = "", True
            elif label(cells[index]) not in DASHES:
                question = question or InputError(
                    f"The reading in cell {cell} is merged over several parts, but one measurement is of one part. "
                    "Unmerge it, and give each part its own reading, or none."
                )
        if question or not has_lost or any(is_filled(cells[f.index : f.index + 1]) for f in measured):
            yield (number, cells), question
