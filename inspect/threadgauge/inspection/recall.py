"""What a piece of equipment passed since its last good calibration, and what its error would overturn."""

from decimal import Decimal
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.audit import rejudge
from threadgauge.ledger.equipment import Register
from threadgauge.ledger.lot_state import OF_LOTS, LotState
from threadgauge.ledger.lots import find_lot
from threadgauge.ledger.names import key, spellings
from threadgauge.ledger.records import Inspection, Logged
from threadgauge.ledger.selection import inspections, widened
from threadgauge.local import clock
from threadgauge.metrology.results import Verdict
from threadgauge.options.equipment import EquipmentKind, Status
from threadgauge.options.periods import parse_period
from threadgauge.quality.sampling import Decision
from threadgauge.text import counted
from threadgauge.units import Unit, convert
from threadgauge_db import Filter, timestamp

if TYPE_CHECKING:
    from threadgauge_db.log import Log

PART_HEADER = ("Record", "Measured", "Lot", "Part", "Thread", "Verdict", "With the error")
LOT_HEADER = ("Lot", "Passed", "Overturned", "Disposition", "With the error")


class Recalled(Struct, frozen=True):
    sequence: int
    at: str
    lot: str
    part: str
    designation: str
    verdict: Verdict
    corrected: Verdict | None  # None where no error is known, or the record cannot be judged with it

    @property
    def overturned(self) -> bool:
        return self.corrected not in (None, self.verdict)

    def row(self) -> tuple[str, ...]:
        corrected = f"{self.corrected}, overturned".upper() if self.overturned else "stands" if self.corrected else "?"
        named = (self.lot, self.part, self.designation)
        return str(self.sequence), clock.local(self.at), *named, self.verdict.upper(), corrected


class RecalledLot(Struct, frozen=True):
    lot: str
    passed: int
    overturned: int
    disposition: str  # empty for a plain label, "open" for a lot not yet closed
    corrected: Decision | None

    def row(self) -> tuple[str, ...]:
        return self.lot, str(self.passed), str(self.overturned), self.disposition or "–", self.corrected or "?"


class Recall(Struct, frozen=True):
    equipment: str
    since: str | None
    until: str | None
    error: Decimal | None  # mm
    parts: list[Recalled]  # those that it passed, and any other whose verdict the error changes
    lots: list[RecalledLot]

    @property
    def summary(self) -> str:
        passed = sum(part.verdict is Verdict.PASS for part in self.parts)
        period = "".join(f" {word} {clock.local(at)}" for word, at in (("from", self.since), ("to", self.until)) if at)
        text = f"{self.equipment} passed {counted(passed, 'part')}{period}, in {counted(len(self.lots), 'lot')}."
        if self.error is None:
            return f"{text} No error is known, so no verdict was worked out again."
        overturned = sum(part.overturned for part in self.parts)
        unknown = sum(part.corrected is None for part in self.parts)
        text += f" An error of {self.error:+f} mm overturns {counted(overturned, 'verdict')}."
        return text + (f" {unknown} cannot be worked out again: inspect those parts anew." if unknown else "")


def recall(log: "Log", id: str, *, error: Decimal | None = None, period: Filter | None = None) -> Recall:
    """`error` (mm) and `period` take the place of those that the register gives."""
    register = Register(log)
    item, since, until = register.find(id), None, None
    if item:
        history = register.history(id)
        failed = next((n for n in reversed(range(len(history))) if history[n][1].status is Status.FAILED), -1)
        suspect = history[failed][1]
        since = timestamp(parse_period(str(suspect.calibrated)).start) if suspect.calibrated else None
        mended = [record for record, later in history[failed + 1 :] if later.status is Status.IN_SERVICE]
        until = mended[0].at if failed >= 0 and mended else None
        error = suspect.error if error is None else error
    if period:
        since, until = period.since, period.until
    name, kind = (item.id, item.kind) if item else (id.strip(), EquipmentKind.INSTRUMENT)
    if not (item or spellings(log, "equipment", name)):
        raise InputError(
            f"{name} is neither in the equipment register nor named in any record. "
            "`threadgauge equipment list` shows what is registered."
        )
    parts, corrected = [], {}
    for found in inspections(log, Filter(equipment=name, since=since, until=until, standing=True)):
        record, verdict = found.record, found.evaluation.verdict
        again = None if error is None else _corrected(found, name, kind, error)
        named = record.sequence, record.at, record.lot, record.part, record.designation
        part = Recalled(*named, verdict, again.evaluation.verdict if again else None)
        if verdict is Verdict.PASS or part.overturned:
            parts.append(part)
        if again and part.overturned:
            corrected[record.sequence] = again
    return Recall(name, since, until, error, parts, _recalled_lots(log, parts, corrected))


def _corrected(found: Logged, id: str, kind: EquipmentKind, error: Decimal) -> Inspection | None:
    old = found.evaluation
    measured, setup, amount = old.measurements, old.setup, convert(error, Unit.MM, old.thread.unit)
    if kind is EquipmentKind.GAUGE:  # what it did cannot be worked out from its size
        return None
    if kind is EquipmentKind.MASTER:
        setup = replace(setup, zero=(setup.zero or 0) - amount)
    elif kind is EquipmentKind.WIRES:
        sizes = setup.wire_sizes or ((setup.wire,) if setup.wire else ())
        setup = replace(setup, wire=None, wire_sizes=tuple(size + amount for size in sizes))
    else:
        for source, taken in measured.by_source().items():
            shifted = [
                replace(r, value=r.value - convert(error, Unit.MM, r.unit))
                if key(r.equipment) == key(id) and r.unit is not Unit.OTHER
                else r
                for r in taken
            ]
            measured = measured.with_readings({source: tuple(shifted)})
    try:
        return replace(found.inspection, evaluation=rejudge(found.inspection, measured, setup))
    except InputError:
        return None


def _recalled_lots(log: "Log", parts: list[Recalled], corrected: dict[int, Inspection]) -> list[RecalledLot]:
    by_lot: dict[str, list[Recalled]] = {}
    names: dict[str, str] = {}
    for part in parts:
        by_lot.setdefault(names.setdefault(key(part.lot), part.lot), []).append(part)
    lots = []
    for name, own in by_lot.items():
        lot, disposition, decision = find_lot(log, name), "", None
        if lot:
            disposition = lot.closing.disposition.value if lot.closing else "open"
        if lot and any(part.corrected for part in own):
            state = LotState(lot)
            for record in log.select(widened(log, Filter(OF_LOTS, lot=lot.name))):
                state.add(record, corrected.get(record.sequence))
            decision = state.decision
        if name:
            passed = len({part.part or part.sequence for part in own if part.verdict is Verdict.PASS})
            lots.append(RecalledLot(name, passed, sum(part.overturned for part in own), disposition, decision))
    return lots
