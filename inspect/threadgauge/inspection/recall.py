"""What a piece of equipment passed since its last good calibration, and what its error would overturn."""

from decimal import Decimal
from itertools import chain
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.audit import rejudge
from threadgauge.ledger.equipment import EquipmentKind, Register, Status
from threadgauge.ledger.lots import Tally, find_lot
from threadgauge.ledger.records import Logged, inspections
from threadgauge.local import clock
from threadgauge.metrology.readings import LENGTHS
from threadgauge.metrology.results import Verdict
from threadgauge.quality.sampling import Decision
from threadgauge.text import counted
from threadgauge.units import Unit, convert
from threadgauge_db import Filter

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
        since, _ = clock.period(str(suspect.calibrated or ""), None)
        mended = [record for record, later in history[failed + 1 :] if later.status is Status.IN_SERVICE]
        until = mended[0].at if failed >= 0 and mended else None
        error = suspect.error if error is None else error
    if period:
        since, until = period.since, period.until
    name, kind = (item.id, item.kind) if item else (id.strip(), EquipmentKind.INSTRUMENT)
    # Until it was registered, its ID was logged in whatever letter case it was typed.
    spellings = [used for used in log.distinct("equipment") if used.casefold() == name.casefold()]
    if not (item or spellings):
        raise InputError(
            f"{name} is neither in the equipment register nor named in any record. "
            "`threadgauge equipment list` shows what is registered."
        )
    parts = {}
    wanted = (Filter(equipment=used, since=since, until=until, standing=True) for used in spellings)
    for found in chain.from_iterable(inspections(log, where) for where in wanted):
        record, verdict = found.record, found.evaluation.verdict
        corrected = None if error is None else _corrected(found, name, kind, error)
        part = Recalled(record.sequence, record.at, record.lot, record.part, record.designation, verdict, corrected)
        if verdict is Verdict.PASS or part.overturned:
            parts[part.sequence] = part
    recalled = [parts[sequence] for sequence in sorted(parts)]
    return Recall(name, since, until, error, recalled, _recalled_lots(log, recalled))


def _corrected(found: Logged, id: str, kind: EquipmentKind, error: Decimal) -> Verdict | None:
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
        for name in LENGTHS:
            shifted = [
                replace(r, value=r.value - convert(error, Unit.MM, r.unit))
                if r.equipment.casefold() == id.casefold()
                else r
                for r in getattr(measured, name)
            ]
            measured = replace(measured, **{name: tuple(shifted)})
    try:
        return rejudge(old, measured, setup).verdict
    except InputError:
        return None


def _recalled_lots(log: "Log", parts: list[Recalled]) -> list[RecalledLot]:
    by_lot: dict[str, list[Recalled]] = {}
    for part in parts:
        by_lot.setdefault(part.lot, []).append(part)
    lots = []
    for name, own in by_lot.items():
        lot, disposition, decision = find_lot(log, name), "", None
        if lot:
            disposition = lot.closing.disposition.value if lot.closing else "open"
        if lot and any(part.corrected for part in own):
            tally = Tally(log, name)
            for part in own:
                tally.standing[part.part][part.sequence] = part.corrected or part.verdict
            decision = tally.decision
        if name:
            passed = len({part.part or part.sequence for part in own if part.verdict is Verdict.PASS})
            lots.append(RecalledLot(name, passed, sum(part.overturned for part in own), disposition, decision))
    return lots
