"""The points of a user's table: bare values as they stand, or readings converted exactly as `import` does it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import msgspec
from msgspec.structs import replace

from threadgauge.errors import InputError, OpenQuestion
from threadgauge.inspection.columns import OPTION_OF
from threadgauge.inspection.importing import BadRows, Import
from threadgauge.inspection.rows import Rows
from threadgauge.inspection.sheet_limits import Comparison
from threadgauge.ledger.lots import find_lot
from threadgauge.ledger.names import key
from threadgauge.ledger.records import Inspection
from threadgauge.ledger.selection import OfBatch
from threadgauge.local.settings import Settings
from threadgauge.options import Options, given
from threadgauge.options.effects import thread_of
from threadgauge.standards import Basis, Limit
from threadgauge.standards.specs import spec_text
from threadgauge.studies.measured import label_of, value_columns, with_thread, without_thread
from threadgauge.studies.series import DERIVED, USUAL, Point, Subject, Wanted, points_of, with_gaps
from threadgauge.tables import Column, Problem, Row, Table, TableOptions
from threadgauge.units import Quantity, Unit, convert, rounded
from threadgauge_db import Filter, timestamp

if TYPE_CHECKING:
    from threadgauge_db.log import Log

_OWN = (
    Column("appraiser", synonyms=("évaluateur", "Beurteiler"), shared=True),
    Column("subgroup", synonyms=("group", "sous-groupe", "groupe", "Untergruppe", "Stichprobe")),
    Column("phase"),
    Column("trial", synonyms=("repeat", "replicate", "essai", "répétition", "Versuch", "Wiederholung", "Messreihe")),
)
_SHOWN_PROBLEMS = 20
_OF_A_ROW = ("kind", "stage", "coating_to_come", "edition", "limit")
_OF_THE_THREAD = {"designation", "kind", "stage", "coating", "edition", "limit", "worn"}


def table_points(
    log: "Log | None",
    path: Path,
    layout: TableOptions,
    where: Filter,
    wanted: Wanted,
    options: Options,
    settings: Settings,
    *,
    finds_subgroups: bool = False,
) -> tuple[list[Point], list[str]]:
    """The points of the rows that match, and what to say about them. Nothing is logged.

    `options` are those of `check`, for rows that leave them empty. The log supplies lots' plans and equipment.
    A study that `finds_subgroups` in the table is refused if they may run either way.
    """
    label = label_of(path, layout, wanted, options)
    more = (*value_columns(wanted.name, label), *_OWN)
    opened = Rows(log, path, layout, options, settings, more)
    table = opened.table
    if finds_subgroups and (doubt := table.doubt_about_subgroups):
        raise InputError(doubt)
    rows = list(table.rows())
    _refuse(path, [problem for row in rows for problem in row.problems])
    left_out = {row.number for row in rows if not _selected(row.values, where)}
    rows = [row for row in rows if row.number not in left_out]
    lots = {row.values["lot"] for row in rows if "lot" in row.values}
    planned = log is not None and any(find_lot(log, lot) for lot in lots)
    defined = wanted.name in USUAL[:3] or wanted.name in dict(options.limit) or "limit" in table.matched or planned
    ready = wanted.name in table.matched and (wanted.name in DERIVED or not defined)
    notes = [*opened.notes, *table.notes]
    if ready or "value" in table.matched or not (options.designation or "designation" in table.matched or planned):
        points = list(_bare(path, table, rows, wanted, options, settings.edition, label))
        if unused := sorted({*given(options)} - _OF_THE_THREAD):
            notes.append(f"The values are taken as they stand, without: {', '.join(unused)}.")
    else:
        columns = (*value_columns(None, label), *_OWN)
        with Import(log, path, layout, options, settings, columns, apart=True) as judged:
            points = list(_converted(path, judged, rows, wanted))
    if table.limits or any(row.limits for row in rows):
        points, told = _with_sheet_limits(opened, rows, points, wanted)
        notes += told
    points = [replace(point, origin=table.place(point.row)) for point in points]
    points = list(with_gaps(points, left_out | table.left_out, table.first_row))
    if "designation" in table.matched and where.designation:
        points = [point for point in points if point.subject.designation == where.designation]
    if table.ignored:
        notes.append(table.ignoring)
    if "subgroup" not in table.matched and all(point.at for point in points):
        points.sort(key=lambda point: point.at or 0)
    return points, notes


def _with_sheet_limits(
    opened: Rows, rows: list[Row], points: list[Point], wanted: Wanted
) -> tuple[list[Point], list[str]]:
    """They are compared with the thread's, and hold for values that have no others."""
    table = opened.table
    if any(point.subject.designation or point.subject.limit for point in points):
        comparison = Comparison(table)
        with suppress(InputError):  # bare values need no job
            for row in rows:
                comparison.add(opened.job(opened.cells_of_the_job(row)).thread, row.limits)
        return points, comparison.differences
    names = ("value", points[0].subject.characteristic) if points else ()
    limits = {*table.limits, *(limit for row in rows for limit in row.limits)}
    specs = {limit.spec for limit in limits if limit.name in names}
    spec = specs.pop() if len(specs) == 1 else None
    units = {point.subject.unit or point.subject.label for point in points}
    if spec is None or (wanted.lower and wanted.upper) or (spec.unit and units != {spec.unit}):
        return points, ["The sheet's limits are unused."]
    limit = Limit(spec.min, spec.max, Basis.CUSTOM)
    points = [replace(point, subject=replace(point.subject, limit=limit)) for point in points]
    return points, [f"The sheet gives the limits: {spec_text(spec)}."]


def _refuse(path: Path, problems: list[Problem]) -> None:
    if problems:
        lines = [f"{path.name} has rows that cannot be used. Correct them.", *map(str, problems[:_SHOWN_PROBLEMS])]
        if len(problems) > _SHOWN_PROBLEMS:
            lines.append(f"And {len(problems) - _SHOWN_PROBLEMS} more.")
        raise InputError("\n".join(lines))


def _selected(values: Mapping[str, Any], where: Filter) -> bool:
    at = timestamp(values["measured_at"]) if "measured_at" in values else ""
    in_period = (not where.since or at >= where.since) and (not where.until or "" < at < where.until)
    named = {name: text for name in ("lot", "part", "supplier") if (text := getattr(where, name)) is not None}
    if isinstance(where, OfBatch) and key(where.batch) != key(values.get("lot", "")):
        return False
    return in_period and all(key(text) == key(values.get(name, "")) for name, text in named.items())


def _point(row: Row) -> Point:
    lot, part, operator, subgroup, phase = (
        row.values.get(name, "") for name in ("lot", "part", "operator", "subgroup", "phase")
    )
    who = row.values.get("appraiser", operator)
    at = row.values.get("measured_at")
    return Point(Decimal(0), Subject(), "", at, lot, part, who, subgroup, phase, row=row.number)


def _bare(
    path: Path, table: Table, rows: Iterable[Row], wanted: Wanted, options: Options, edition: str, label: str
) -> Iterator[Point]:
    """Values that need no conversion. A designation only gives them their limits and their unit."""
    names = [wanted.name] if wanted.name else list(USUAL)
    column = next((name for name in ("value", *names) if name in table.matched), None)
    if column is None:
        raise InputError(
            f"{path.name} has no column of values. Name it with --map 'Their heading=value'. "
            "Readings over wires need --designation and --wire."
        )
    characteristic = next((name for name in names if name == column), names[0])
    named = column != "value" or characteristic not in USUAL or characteristic in dict(options.limit)

    @cache
    def of_thread(designation: str, *cells: tuple[str, str]) -> Subject:
        stated = {OPTION_OF[name].name: OPTION_OF[name].parse(cell) for name, cell in cells}
        thread = thread_of(replace(options, designation=designation, **stated), edition)
        if thread.open_question:
            raise OpenQuestion(thread.open_question)
        return with_thread(thread, characteristic, label)

    problems = []
    for row in rows:
        cells_of_it = [cell for name, cell in row.values.items() if name.partition("@")[0] == column]
        if not cells_of_it:
            problems.append(table.problem(row.number, column, "It is empty. Fill it in, or delete the row."))
            continue
        sizes = [cell if isinstance(cell, Quantity) else Quantity(cell) for cell in cells_of_it]
        unit = next((Unit(size.unit) for size in sizes if size.unit), None)
        each = [size.length(unit) if unit else size.value for size in sizes]
        value = round(sum(each) / Decimal(len(each)), 6) if each[1:] else each[0]
        subject = without_thread(characteristic if named else None, unit, label, options)
        if designation := row.values.get("designation", options.designation):
            cells = [(name, row.values[name]) for name in _OF_A_ROW if name in row.values]
            subject = of_thread(designation, *cells)
        if unit and subject.unit and unit is not subject.unit:
            value = rounded(convert(value, unit, subject.unit), subject.unit)
        yield replace(_point(row), value=value, subject=subject, marks=("averaged",) if each[1:] else ())
    _refuse(path, problems)


def _converted(path: Path, judged: Import, rows: Iterable[Row], wanted: Wanted) -> Iterator[Point]:
    try:
        judged.judge(lambda done, total: None)
    except BadRows as bad:
        _refuse(path, bad.problems)
    selected = {number: iter(list(own)) for number, own in groupby(rows, lambda row: row.number)}
    for entry in judged.entries():
        inspection = msgspec.json.decode(entry.payload, type=Inspection)
        if inspection.imported and (own := selected.get(inspection.imported.row)):
            bare = _point(next(own))
            yield from points_of(replace(inspection, imported=None), wanted, bare, inspection.evaluation.results)
