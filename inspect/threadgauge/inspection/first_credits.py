"""The instrument that a lot's plan names, for the readings that a record of format 1 credits to none.

Format 1 credits a plan's instrument only with what was read by the plan's own method.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from msgspec.structs import replace

from threadgauge.inspection.job import planned_instruments
from threadgauge.inspection.reworking import IsIt
from threadgauge.ledger.lots import Lot, all_lots
from threadgauge.ledger.records import Calibration, Logged, RecordKind, Used
from threadgauge.ledger.selection import inspections
from threadgauge_db import Filter

if TYPE_CHECKING:
    from threadgauge_db.log import Log


def lots_planned_with(log: "Log", is_it: IsIt) -> list[Lot]:
    """None are searched in a log that began after format 1."""
    first = next(inspections(log, Filter((RecordKind.INSPECTION,)), limit=1), None)
    lots = all_lots(log) if first and first.inspection.format == 1 else []
    return [lot for lot in lots if any(check.instrument and is_it(check.instrument) for check in lot.plan.checks)]


def uncredited(log: "Log", lot: Lot, is_it: IsIt) -> Iterator[Logged]:
    """The lot's inspections in which this instrument lacks a credit, each with it."""
    if not any(check.instrument and is_it(check.instrument) for check in lot.plan.checks):
        return
    planned = {source: id for source, id in planned_instruments(lot.plan).items() if is_it(id)}
    for found in inspections(log, Filter(lot=lot.name)):
        if found.inspection.format != 1:
            return
        inspection, measured = found.inspection, found.evaluation.measurements
        credited = {
            source: tuple(replace(reading, equipment=reading.equipment or planned[source]) for reading in taken)
            for source, taken in measured.by_source().items()
            if source in planned and not all(reading.equipment for reading in taken)
        }
        if credited:
            evaluation = replace(inspection.evaluation, measurements=measured.with_readings(credited))
            used = inspection.equipment
            if not any(is_it(piece.id) for piece in used):
                used = (*used, Used(planned[next(iter(credited))], Calibration.UNREGISTERED))
            yield replace(found, inspection=replace(inspection, evaluation=evaluation, equipment=used))
