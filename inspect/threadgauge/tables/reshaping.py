"""Rows that are not one part each: a part that takes several rows, and a row that holds a study's several values."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from threadgauge.tables.header import APPRAISER
from threadgauge.tables.headings import Field
from threadgauge.tables.model import Row

POSITION = "@"
"""Where a row's values hold the position that all its readings were taken at."""


def gathered(rows: Iterable[Row], measured: set[str]) -> Iterator[Row]:
    """Rows that follow each other and differ only in their readings and their time are one part's positions."""
    whole: Row | None = None
    places: dict[str, str] = {}
    for row in rows:
        position = row.values.pop(POSITION, "")
        readings = {name: value for name, value in row.values.items() if name.partition("@")[0] in measured}
        rest = {name: value for name, value in row.values.items() if name not in readings}
        if whole is None or "part" not in rest or not _agree(whole.values, rest):
            if whole:
                yield whole
            whole = replace(row, values=rest, problems=(), places=(places := {}))
        for name, value in readings.items():
            own = name if name not in whole.values else f"{name}@{len(whole.values)}"
            whole.values[own], places[own] = value, position or (row.places or {}).get(name, "")
        whole.values.update(rest | whole.values)
        whole = replace(whole, problems=whole.problems + row.problems)
    if whole:
        yield whole


def _agree(first: Mapping[str, Any], further: Mapping[str, Any]) -> bool:
    return "part" in first and all(
        first.get(name, value) == value for name, value in further.items() if name != "measured_at"
    )


def spread(rows: Iterable[Row], fields: Mapping[str, Field], names: Sequence[str]) -> Iterator[Row]:
    """One row for each of the `fields`. They are parts if the row is an appraiser's, and else a subgroup's values.

    `names` are the columns that the table has.
    """
    appraised = "appraiser" in names or "operator" in names
    name = next(iter(fields.values())).column.name
    stems = {field.stem for field in fields.values()}
    for row in rows:
        rest = {own: value for own, value in row.values.items() if own not in fields and own in names}
        if row.problems:
            yield row
            continue
        for count, (own, field) in enumerate(fields.items(), 1):
            more = {} if "subgroup" in names else {"subgroup": f"row {row.number}"}
            if appraised and "part" not in names:
                more["part"] = str(count)
            elif not appraised and (who := _appraiser(field, len(stems) > 1)):
                more["appraiser"] = who
            if own in row.values:
                yield Row(row.number, rest | more | {name: row.values[own]}, limits=row.limits)


def _appraiser(field: Field, stems_differ: bool) -> str:
    """The 1 of "Operator 1" names the appraiser, and that of "Operator A 1" a trial."""
    match = APPRAISER.fullmatch(field.stem)
    if match and (stems_differ or not field.position.isdigit()):
        return match[1] or match[2]
    if not match and (match := APPRAISER.fullmatch(f"{field.stem} {field.position}")):
        return match[1]
    return field.stem if stems_differ else ""
