"""A file's rows as inspections of parts that the log, or the file itself, has named before."""

from itertools import chain, count
from pathlib import PurePath
from typing import TYPE_CHECKING, Annotated

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.inspection.inspector import joined, measured_before, require_room, with_earlier
from threadgauge.inspection.job import Job
from threadgauge.inspection.twins import standing_names, with_twin
from threadgauge.inspection.voiding import Superseding, superseding
from threadgauge.ledger.imports import Imported, standing_imports
from threadgauge.ledger.lot_state import OF_LOTS, LotState, parts_named
from threadgauge.ledger.lots import find_lot
from threadgauge.ledger.names import key, unpadded
from threadgauge.ledger.records import Inspection, RecordKind, payload_of
from threadgauge.ledger.selection import widened
from threadgauge.ledger.standing import Standing, share_of
from threadgauge.metrology.coverage import counting, outcomes
from threadgauge.metrology.results import Place, Verdict
from threadgauge.options import Group, Option, shapes
from threadgauge.text import counted
from threadgauge_db import Filter

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Twice(Struct, frozen=True):
    """What it means that a file gives what the log holds already."""

    other_parts: Annotated[
        bool,
        Option(
            shapes.FLAG,
            Group.RECORD,
            "Other parts",
            "The rows are other parts than those in the log, though their names or readings are the same.",
        ),
    ] = False
    same_parts: Annotated[
        bool,
        Option(
            shapes.FLAG,
            Group.RECORD,
            "01 is 1",
            "Names in one lot that differ only in leading zeros, such as 01 and 1, are of the same part.",
        ),
    ] = False
    supersede: Annotated[
        str | None,
        Option(
            shapes.TEXT,
            Group.RECORD,
            "Measured again",
            "The parts were measured again: why the rows take the place of what the log holds of them.",
        ),
    ] = None

    def __post_init__(self) -> None:
        if self.supersede == "":
            raise InputError("--supersede needs the reason why the earlier measurements do not count.")
        if self.same_parts and self.other_parts:
            raise InputError("The rows are other parts (--other-parts) or the same (--same-parts). Give one.")
        if self.supersede and self.other_parts:
            raise InputError("The rows are other parts (--other-parts) or measured again (--supersede). Give one.")


class GivenTwice(InputError):
    """A row measures again what a part of an opened lot has, and nobody has said whether it is that part."""

    ways_on = (
        "If the rows are other parts with the same names, give --other-parts. If the parts were measured again, give "
        "--supersede REASON."
    )


class NamedAlike(GivenTwice):
    ways_on = "If such names are of one part, give --same-parts. If they are other parts, give --other-parts."


class _InFile(Struct, gc=False):
    """What the file has said of one part so far. There may be a million."""

    part: str
    row: int  # its last, or the one that failed
    failed: bool
    done: frozenset[Place]


class _Lot:
    """The parts of one lot or label that the log and the file hold, by the key of their names."""

    def __init__(self, log: "Log | None", job: Job) -> None:
        self.state = LotState.read(log, job.lot) if log and job.lot_opened else None
        self.in_log = set(map(key, log.distinct("part", widened(log, Filter(lot=job.lot))))) if log else set()
        self.in_file: dict[str, _InFile] = {}
        names = standing_names(log, job.lot) if log and job.lot and self.in_log else []
        self._standing = {key(name): name for name in names}
        self._padded = {unpadded(own): own for own in self._standing if unpadded(own) != own}
        self.superseded: dict[int, tuple[Place, ...]] = {}  # by the file so far
        self.new_parts = 0
        self.room = self.state.lot.delivery.quantity - len(self.state.standings) if self.state else 0
        # With the file's rows too, where what a part needs depends on the parts before it.
        self.ahead = LotState.read(log, job.lot) if log and self.state and self.state.lot.samples else None

    def twin_of(self, name: str) -> str:
        """Another part's name, if this key is that of a new part and differs from it only in leading zeros."""
        if name in self.in_file or name in self._standing:
            return ""
        bare = unpadded(name)
        for other in (bare, self._padded.get(bare, "")):
            if other in self.in_file:
                return self.in_file[other].part
            if other and other in self._standing:
                return self._standing[other]
        if bare != name:
            self._padded[bare] = name
        return ""

    def foresee(self, job: Job, part: str, inspection: Inspection) -> None:
        if ahead := self.ahead:
            ahead.seen += 1
            ahead.parts.foresee(ahead.seen, part, job.supplier, inspection)


class Joining:
    """Give it a file's rows in their order."""

    def __init__(self, log: "Log | None", twice: Twice) -> None:
        self._log, self._twice, self._reason = log, twice, twice.supersede or ""
        self._lots: dict[str, _Lot] = {}
        self._alike: dict[frozenset[Place], frozenset[Place]] = {}  # so that a million parts share a few sets
        self._added = self._superseding = self._renamed = 0

    @property
    def notes(self) -> list[str]:
        notes = []
        if self._added:
            notes.append(f"Joined by name to parts that the log has: {counted(self._added, 'row')}.")
        if self._renamed:
            notes.append(f"Taken for the part of that name but for leading zeros: {counted(self._renamed, 'row')}.")
        elif self._twice.same_parts:
            notes.append("--same-parts is unused: no two names differ only in leading zeros.")
        if self._superseding:
            notes.append(f"Measured again, and superseding what the log had: {counted(self._superseding, 'row')}.")
        elif self._reason:
            notes.append("--supersede is unused: no row measures again what a part of that name has.")
        return notes

    def holds(self, job: Job, part: str) -> bool:
        """Whether the log has a part of this name in the job's lot, which was entered."""
        return key(part) in self._lots[job.lot].in_log

    def enter(self, job: Job) -> None:
        """Raises if the job's lot takes no real parts."""
        if job.lot not in self._lots:
            self._lots[job.lot] = _Lot(self._log, job)
        if state := self._lots[job.lot].state:
            require_room(state, simulated=False, new_parts=0)

    def join(self, job: Job, part: str, row: int, inspection: Inspection) -> tuple[str, Inspection, Superseding | None]:
        """The part's name as it was first spelled, the inspection as one of that part's, and what it withdraws."""
        lot, name, evaluation = self._lots[job.lot], key(part), inspection.evaluation
        if job.lot and (twin := lot.twin_of(name)):
            if self._twice.same_parts:
                part, name = twin, key(twin)
                self._renamed += 1
            elif self._twice.other_parts:
                inspection = with_twin(inspection, part, twin)
            else:
                raise NamedAlike(f"Is part {part} the lot's part {twin}? The names differ only in leading zeros.")
        done: frozenset[Place] = frozenset()
        is_new, withdrawn = name not in lot.in_file, None
        sampled = lot.ahead.parts.find(part, job.thread.designation, False, job.article) if lot.ahead else None
        if name in lot.in_log and self._log:
            parts = lot.state.parts if lot.state else parts_named(self._log, job.lot, part)
            before = parts.find(part, job.thread.designation, False, job.article, job.supplier)
            part, is_new, before = before.part, is_new and not before.shares, before.without(lot.superseded)
            before = before.waived(sampled.waiver) if sampled else before
            again = before.measured_again(outcomes(evaluation))
            if again and self._reason:
                inspection = joined(replace(inspection, reason=self._reason), before)
                withdrawn, before = superseding(self._log, inspection, before), before.without(again)
                lot.superseded |= {number: (*lot.superseded.get(number, ()), *again[number]) for number in again}
                self._superseding += 1
            else:
                if again and lot.state:
                    _require_one_part(self._log, before, again, inspection)
                inspection = joined(inspection, before)
                self._added += bool(before.shares) and not again
            done = frozenset(before.done(evaluation.needs, job.article))
        elif sampled:
            done = frozenset(map(Place, sampled.waiver.names))
            inspection = with_earlier(inspection, done)
        failed = evaluation.verdict is Verdict.FAIL
        if earlier := lot.in_file.get(name):
            remark = measured_before(earlier.part, {f"row {earlier.row} of this file": earlier.failed})
            part, done = earlier.part, done | earlier.done
            inspection = with_earlier(replace(inspection, remarks=(remark, *inspection.remarks)), done)
            if earlier.failed:
                row, failed = earlier.row, True
        if evaluation.required:
            done |= counting(outcomes(evaluation), evaluation.needs)
        lot.in_file[name] = _InFile(part, row, failed, self._alike.setdefault(done, done))
        if lot.state and is_new:
            lot.new_parts += 1
            if lot.new_parts > lot.room:
                require_room(lot.state, simulated=False, new_parts=lot.new_parts)
        lot.foresee(job, part, inspection)
        return part, inspection, withdrawn

    def require_unchanged(self, log: "Log") -> None:
        """The rows of an opened lot were judged against what it held when the file was read."""
        opened = set(map(key, log.distinct("subject", Filter(kinds=(RecordKind.LOT,)))))
        for name, lot in self._lots.items():
            if key(name) not in opened:
                continue
            if lot.state is None or find_lot(log, name) != lot.state.lot:
                raise InputError(f"Lot {name} was opened or closed while the file was read. Import it again.")
            if any(log.select(Filter(OF_LOTS, lot=name, after=lot.state.seen), limit=1)):
                raise InputError(f"Lot {name} was worked on while the file was read. Import it again.")


def _require_one_part(log: "Log", before: Standing, again: dict[int, tuple[Place, ...]], new: Inspection) -> None:
    """Two files that both number their parts from 1 must not merge them, nor may two FAILs ever count as one.

    A row may settle a part that was undecided. One that repeats the bench or `check` gets a warning.
    """
    after = before.with_share(max(before.shares) + 1, share_of(new))
    if before.verdict in (Verdict.INCOMPLETE, Verdict.INCONCLUSIVE) and after.verdict is not Verdict.INCOMPLETE:
        return
    both_fail = before.verdict is new.evaluation.verdict is Verdict.FAIL
    for sequence, places in again.items():
        record = log.get(sequence)
        origin = payload_of(record, Inspection).imported if record else None
        if origin or both_fail:
            source = f"{origin.file}, row {origin.row}" if origin else f"record {sequence}"
            raise GivenTwice(f"Part {before.part} has its {' and '.join(map(str, places))} already, from {source}.")


def free_prefix(log: "Log | None", file: str) -> str:
    """What keeps the parts of a file apart from all others: its name, with a number if another import has that."""
    taken = {key(payload_of(record, Imported).prefix) for record in standing_imports(log)} if log else set()
    stem = PurePath(file).stem[:40]
    prefixes = chain([f"{stem}/"], (f"{stem}-{number}/" for number in count(2)))
    return next(prefix for prefix in prefixes if key(prefix) not in taken)
