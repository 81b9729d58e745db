"""The points of the log: its standing inspections, less what was superseded or voided of them."""

from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.records import RecordKind
from threadgauge.ledger.selection import inspections, widened
from threadgauge.standards import Kind, Stage
from threadgauge.studies.series import Point, Series, Subject, Wanted, gather, points_of
from threadgauge_db import Filter

if TYPE_CHECKING:
    from threadgauge_db.log import Log

NEWEST = 1000


def logged_points(log: "Log", where: Filter, wanted: Wanted, last: int | None = None) -> tuple[list[Point], list[str]]:
    """The points of the standing inspections that match, oldest first, and what to say about them."""
    if last is not None and last < 1:
        raise InputError(f"--last {last} selects nothing. Give 1 or more.")
    points: list[Point] = []
    notes = []
    sequences: list[int] = []  # of each point
    found = inspections(log, replace(where, standing=True), newest_first=True, limit=last and last + 1)
    for number, item in enumerate(found):
        if number == last:
            notes.append(f"Only the newest {last} inspections were read.")
            break
        record = item.record
        who = record.lot, record.part, record.operator
        bare = Point(Decimal(0), Subject(), f"record {record.sequence}", datetime.fromisoformat(record.at), *who)
        points += points_of(item.inspection, wanted, bare, filter(item.stands, item.evaluation.results))
        sequences += [record.sequence] * (len(points) - len(sequences))
    if points:
        voided = _voided(log, replace(where, after=sequences[-1] if notes else where.after, before=sequences[0] + 1))
        points = [
            replace(one, voided=voided[n]) if n in voided else one for n, one in zip(sequences, points, strict=True)
        ]
    points.reverse()  # rows imported without a time share one, and keep their order
    return sorted(points, key=lambda point: point.at or 0), notes


def _voided(log: "Log", where: Filter) -> dict[int, tuple[int, ...]]:
    """The withdrawn records, by the next standing one of their thread. One that takes a part's place leaves no gap."""
    where = widened(log, replace(where, kinds=(RecordKind.INSPECTION,), standing=False))
    found: dict[int, tuple[int, ...]] = {}
    if log.count(where) == log.count(replace(where, standing=True)):
        return found
    waiting: dict[str, list[tuple[int, str]]] = {}
    for record in log.select(where):
        if record.withdrawn_by:
            waiting.setdefault(record.designation, []).append((record.sequence, record.part))
        elif own := waiting.pop(record.designation, None):
            others = (n for n, part in own if n != record.withdraws and not (part and part == record.part))
            found[record.sequence] = tuple(others)
    return found


def latest_series(
    log: "Log", where: Filter, wanted: Wanted, stage: Stage | None = None, *, one_tool: bool = False
) -> Series:
    """For a screen, from at most NEWEST inspections. What the filter leaves open is as the latest one has it."""
    if one_tool and not where.part:
        points = logged_points(log, where, wanted, NEWEST)[0]
        tools = [point for point in points if point.part and point.subject.kind in (Kind.TAP, Kind.GAUGE)]
        if not tools:
            raise InputError(
                f"The newest {NEWEST} inspections hold no tap or gauge with a Part name. Wear follows one by that name."
            )
        where = replace(where, part=tools[-1].part, designation=tools[-1].subject.designation)
    elif not where.designation:
        points = logged_points(log, where, wanted, 20)[0] or logged_points(log, where, wanted, NEWEST)[0]
        where = replace(where, designation=points[-1].subject.designation if points else None)
    return gather(*logged_points(log, where, wanted, NEWEST), wanted, stage, newest=True, one_tool=one_tool)
