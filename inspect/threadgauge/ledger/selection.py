"""Which inspections a filter finds: every spelling of its names, each with what was withdrawn of it."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from msgspec.structs import asdict, replace

from threadgauge.errors import InputError
from threadgauge.ledger import names
from threadgauge.ledger.lots import all_lots
from threadgauge.ledger.records import Inspection, Logged, RecordKind, VoidInPart, payload_of
from threadgauge.options import Selection
from threadgauge.standards import resolve
from threadgauge_db import Filter, Record, timestamp

if TYPE_CHECKING:
    from threadgauge_db.log import Log

_NAMES = ("lot", "part", "supplier", "operator", "equipment")


class OfBatch(Filter, frozen=True):
    """A filter that `widened` turns into one for the lots of a supplier's batch."""

    batch: str = ""


def filter_of(selection: Selection) -> Filter:
    """The filter for inspections. A designation may be written in any of its forms."""
    since, until, designation = selection.since, selection.until, selection.designation
    start, end = since and timestamp(since.start), until and timestamp(until.end)
    if since and until and timestamp(since.start) >= timestamp(until.end):
        raise InputError(f"The period starts ({since.text}) after it ends ({until.text}). Swap the two.")
    if designation:
        with suppress(InputError):  # one that needs custom limits is matched as typed
            designation = resolve(designation).designation
    where = Filter(
        kinds=(RecordKind.INSPECTION,),
        lot=selection.lot or None,
        part=selection.part or None,
        since=start or None,
        until=end or None,
        supplier=selection.supplier or None,
        designation=designation or None,
        operator=selection.operator or None,
        verdict=selection.verdict and selection.verdict.value,
        equipment=selection.instrument or None,
    )
    return OfBatch(**asdict(where), batch=selection.batch) if selection.batch else where


def widened(log: "Log", where: Filter) -> Filter:
    """The filter that also finds every other spelling of its names."""
    if isinstance(where, OfBatch):
        where = _of_its_lots(log, where)
    aliases = list(where.aliases)
    for column in _NAMES:
        name = getattr(where, column)
        if name and not any(group[0] == column and name in group[1:] for group in aliases):
            stored = names.lot_spellings(log, name) if column == "lot" else names.spellings(log, column, name)
            if set(stored) - {name}:
                aliases.append((column, *dict.fromkeys((name, *stored))))
    return replace(where, aliases=tuple(aliases))


def _of_its_lots(log: "Log", where: OfBatch) -> Filter:
    """Those opened for the batch, and the label that a file's Batch column gives to rows without a lot."""
    fields = asdict(where)
    batch = fields.pop("batch")
    opened = [lot.name for lot in all_lots(log) if names.key(lot.delivery.batch) == names.key(batch)]
    lots = [spelling for name in opened for spelling in names.lot_spellings(log, name)]
    if not names.opened_lots(log, batch):
        lots += names.spellings(log, "lot", batch)
    if where.lot is not None:
        lots = [lot for lot in lots if lot in names.lot_spellings(log, where.lot)]
    if not lots:
        return replace(Filter(**fields), before=1)
    return replace(Filter(**fields), lot=lots[0], aliases=(("lot", *lots),))


def inspections(log: "Log", where: Filter, *, newest_first: bool = False, limit: int | None = None) -> Iterator[Logged]:
    """The inspections that match, withdrawn ones included unless the filter leaves them out."""
    where = widened(log, replace(where, kinds=(RecordKind.INSPECTION,)))
    voids = voids_in_part(log, where)
    for record in log.select(where, newest_first=newest_first, limit=limit):
        yield Logged(record, payload_of(record, Inspection), voids.get(record.sequence, ()))


def inspection_at(log: "Log", sequence: int) -> Logged | None:
    return next(inspections(log, Filter(after=sequence - 1, before=sequence + 1)), None)


def voids_in_part(log: "Log", where: Filter) -> dict[int, tuple[tuple[Record, VoidInPart], ...]]:
    """By the inspection that they concern, for those that a widened filter may find. They are few."""
    wanted = Filter(
        (RecordKind.VOID_IN_PART,), lot=where.lot, part=where.part, after=where.after, aliases=where.aliases
    )
    found: dict[int, tuple[tuple[Record, VoidInPart], ...]] = {}
    for record in log.select(wanted):
        void = payload_of(record, VoidInPart)
        found[void.record] = (*found.get(void.record, ()), (record, void))
    return found
