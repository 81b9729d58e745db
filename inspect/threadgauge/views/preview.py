"""What an import would log, for the command line and the bench alike."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import msgspec

from threadgauge.ledger.records import Inspection
from threadgauge.local import clock
from threadgauge.metrology.results import Verdict
from threadgauge.tables import Table
from threadgauge.text import counted
from threadgauge.views.inspections import headline
from threadgauge_db import Entry

UNDERSTOOD_HEADER = ("Where", "It says", "Taken for")
PARTS_HEADER = ("Where", "Part", "Thread", "Verdict", "Result")
_FIRST_PARTS = 20
_MOST_NAMED = 8


class Preview(NamedTuple):
    """`parts` are the first ones, and the first of the rest that do not pass."""

    facts: list[tuple[str, str]]
    parts: list[tuple[str, ...]]


def preview_of(table: Table, entries: Iterable[Entry]) -> Preview:
    lots: Counter[str] = Counter()
    suppliers: Counter[str] = Counter()
    parts: list[tuple[str, ...]] = []
    first = last = ""
    for entry in entries:
        lots[entry.lot] += 1
        suppliers[entry.supplier] += 1
        first, last = min(first or entry.at, entry.at), max(last, entry.at)
        if len(parts) < _FIRST_PARTS * (1 if entry.verdict == Verdict.PASS else 2):
            parts.append(_part(table, entry))
    dates = "The sheet gives no date, so it is the time of the import"
    if first and "measured_at" in table.matched:
        dates = " to ".join(dict.fromkeys(map(clock.local, (first, last))))
    return Preview([("Lot", _named(lots)), ("Supplier", _named(suppliers)), ("Measured", dates)], parts)


def _part(table: Table, entry: Entry) -> tuple[str, ...]:
    inspection = msgspec.json.decode(entry.payload, type=Inspection)
    evaluation, place = inspection.evaluation, table.place(inspection.imported.row) if inspection.imported else ""
    return place, entry.part, evaluation.judged_as, evaluation.verdict.upper(), headline(inspection)


def _named(counts: Counter[str]) -> str:
    if len(counts) < 2:
        return next(iter(counts), "") or "none"
    names = [f"{name or 'none'} ({counted(count, 'part')})" for name, count in counts.items()]
    more = f" and {len(names) - _MOST_NAMED:,} more" if names[_MOST_NAMED:] else ""
    return ", ".join(names[:_MOST_NAMED]) + more
