"""Inspections as the rows of a spreadsheet: one row each, and one more for each further position."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from threadgauge.ledger.audit import Withdrawal
from threadgauge.metrology.results import Result, Verdict
from threadgauge.reports.seen import Seen
from threadgauge.reports.wholes import Whole
from threadgauge.standards import Name, Thread, characteristics_of
from threadgauge.units import LENGTH_UNITS
from threadgauge.views.facts import standard_of
from threadgauge.views.inspections import equipment_text

Value = str | int | Decimal | datetime | None
_Cells = tuple[Sequence[int], Sequence[Value]]  # columns, and what goes in them

_ENDINGS = ("", "_min", "_max", "_uncertainty", "_verdict")
_MEASURED = (
    *("pitch_diameter", "major_diameter", "minor_diameter", "virtual_pitch_diameter", "cumulative_pitch"),
    *("first_half_angle", "second_half_angle", "flank_angle"),
)
_FINDINGS = ("go_gauge", "no_go_gauge", "visual")
_FIRST = (
    "record",
    "status",
    "local_time",
    "lot",
    "part",
    "supplier",
    "designation",
    "kind",
    "verdict",
    "marks",
    "unit",
)
_MIDDLE = (
    "position",
    *(name + suffix for name in _MEASURED for suffix in _ENDINGS),
    *_FINDINGS,
    "reading",
)
_LAST = (
    *("wire", "findings", "stage", "standard", "method", "rule", "article", "operator", "station", "equipment"),
    *("withdrawal", "imported_from", "note", "warnings", "measured_at", "hash"),
    "standing",
    "supplier_batch",
)
HEADER = (*_FIRST, *_MIDDLE, *_LAST)
"""The columns of every file. Those of further characteristics follow them."""

_PLACE = {name: index for index, name in enumerate(HEADER)}
_POSITION, _READING = _PLACE["position"], _PLACE["reading"]
_BLANK: list[Value] = [None] * len(_MIDDLE)
_ANGLES = {"first half": "first_half_angle", "second half": "second_half_angle"}
_FIXED = frozenset(name for name in Name if name in _PLACE)
_UNPOSITIONED = frozenset((Name.CUMULATIVE_PITCH, Name.FLANK_ANGLE))


def column_of(name: str) -> str:
    """A further characteristic's heading. Brackets, which no name has, keep it from being another's.

    >>> column_of("collar"), column_of("hash"), column_of("collar_min")
    ('collar', '[hash]', '[collar_min]')
    """
    return f"[{name}]" if name in _PLACE or name.endswith((*_ENDINGS[1:], "_unit")) else name


class Columns:
    """The header grows as characteristics are met, so an earlier row may be shorter than a later one."""

    def __init__(self) -> None:
        self.header: list[str] = list(HEADER)
        self._places = dict(_PLACE)

    def rows(self, seen: Seen, whole: Whole) -> list[list[Value]]:
        """What stands and what is withdrawn never share a row."""
        results = seen.evaluation.results
        if seen.untouched:
            return self._rows(seen, whole, results, None)
        rows = self._rows(seen, whole, list(filter(seen.stands, results)), None)
        for withdrawal, taken in seen.withdrawals():
            rows += self._rows(seen, whole, taken, withdrawal)
        return rows

    def _rows(
        self, seen: Seen, whole: Whole, results: Sequence[Result], withdrawal: Withdrawal | None
    ) -> list[list[Value]]:
        common = _common(seen, whole, results, withdrawal)
        rows: list[list[Value]] = []
        for result in results:
            name = result.characteristic
            position = "" if name in _UNPOSITIONED else result.position
            if fixed := name in _FIXED:
                columns, values = _fixed_cells(result)
            else:
                columns, values = self._further_cells(result, seen.evaluation.thread)
            last = columns[-1]  # of its verdict or finding, which is never empty
            for row in rows:
                if row[_POSITION] == position and (last >= len(row) or row[last] is None):
                    break
            else:
                rows.append(row := common.copy())
                row[_POSITION] = position
            if fixed:
                row[columns[0] : last + 1] = values
            else:
                row += [None] * (len(self.header) - len(row))
                for column, value in zip(columns, values, strict=True):
                    row[column] = value
            if name is Name.PITCH_DIAMETER and result.steps:
                row[_READING] = result.steps[0].amount
        return rows

    def _further_cells(self, result: Result, thread: Thread) -> _Cells:
        finding, unit = result.finding, result.unit
        if result.verdict is Verdict.INCOMPLETE and (known := characteristics_of(thread).get(result.characteristic)):
            finding, unit = "missing" if known.answers else "", str(known.unit)
        values: dict[str, Value] = {"": finding}
        if not finding:
            values = {"": result.value, "_min": result.min, "_max": result.max, "_uncertainty": result.uncertainty}
            if unit and unit not in LENGTH_UNITS:
                values["_unit"] = unit
        values["_verdict"] = result.verdict.value
        name = column_of(result.characteristic.value)
        return [self._place(name + ending) for ending in values], list(values.values())

    def _place(self, heading: str) -> int:
        if heading not in self._places:
            self._places[heading] = len(self.header)
            self.header.append(heading)
        return self._places[heading]


def _fixed_cells(result: Result) -> _Cells:
    name: str = result.characteristic
    if name in _FINDINGS:
        return (_PLACE[name],), (result.finding or "missing",)
    start = _PLACE[_ANGLES.get(result.position, name) if name == "flank_angle" else name]
    return range(start, start + 5), (result.value, result.min, result.max, result.uncertainty, str(result.verdict))


def _common(seen: Seen, whole: Whole, results: Iterable[Result], withdrawal: Withdrawal | None) -> list[Value]:
    """A row under HEADER, without its results."""
    record, inspection, evaluation = seen.record, seen.inspection, seen.evaluation
    thread, origin, probes = evaluation.thread, inspection.imported, evaluation.measurements
    return [
        *(record.sequence, withdrawal.action if withdrawal else "standing", _local(record.at), record.lot, record.part),
        *(record.supplier, record.designation, str(thread.kind), record.verdict, seen.marks, str(thread.unit)),
        *_BLANK,
        evaluation.setup.effective_wire if probes.over_wires or probes.centres else None,
        " ".join([f"{result.label}: {result.message}" for result in results if result.message]),
        *(thread.stage, standard_of(thread), evaluation.method, str(evaluation.rule), inspection.article),
        *(record.operator, inspection.station, equipment_text(inspection) if inspection.equipment else None),
        *(str(withdrawal) if withdrawal else None, f"{origin.file}, row {origin.row}" if origin else None),
        *(inspection.note, " ".join(inspection.warnings), record.at, record.hash),
        str(whole.verdict) if whole.verdict else None,
        whole.batch or None,
    ]


@lru_cache(maxsize=1)  # the rows of an import often share their time
def _local(stored: str) -> datetime | str:
    try:
        return datetime.fromisoformat(stored).astimezone().replace(tzinfo=None, microsecond=0)
    except (ValueError, OverflowError, OSError):
        return stored
