"""Readings in hand whose equipment has failed since, and is in service again: no recall would find their record."""

from collections import deque
from collections.abc import Iterator, Sequence
from datetime import datetime

from threadgauge.bench.machine.state import Part, Step, Taken
from threadgauge.bench.steps import measurements_of
from threadgauge.errors import InputError
from threadgauge.inspection import equipping
from threadgauge.inspection.job import Job
from threadgauge.ledger.equipment import Piece, Register
from threadgauge.local import clock
from threadgauge.options.equipment import EquipmentKind
from threadgauge.text import counted
from threadgauge_db import Record

_MOST_LOOKS = 1000


class Retake(InputError):
    def __init__(self, why: str, taken: tuple[Taken, ...]) -> None:
        super().__init__(why)
        self.taken = taken


class Repairs:
    """When each failure was cleared, on this bench's clock.

    The computer that logged it may have another time. So its word counts only between this bench's last look at the
    log that did not find the calibration, and the first that did.
    """

    def __init__(self, register: Register) -> None:
        self._register = register
        self._looks = deque([(register.through, clock.now(), clock.now())], _MOST_LOOKS)  # first and last to end there

    def look(self) -> None:
        """Refresh the register."""
        asked_at = clock.now()
        self._register.refresh()
        through, first, _ = self._looks[-1]
        if through == self._register.through:
            self._looks[-1] = through, first, asked_at
        else:
            self._looks.append((self._register.through, clock.now(), asked_at))

    def require_none_since(self, job: Job, steps: tuple[Step, ...], parts: Sequence[Part]) -> None:
        """A failure that is still open is not for this: it stops the save, or its override is in the record."""
        if not self._register.has_failures:
            return
        found: dict[str, list[Taken]] = {}
        for taken in (taken for part in parts for taken in part.taken):
            for piece in self._behind(job, steps, taken):
                repairs = (failure.span.ended for failure in piece.failures if failure.span.ended)
                if taken.time and any(taken.time < self._time_of(record) for record in repairs):
                    found.setdefault(piece.id, []).append(taken)
        if not found:
            return
        stale = tuple(dict.fromkeys(taken for each in found.values() for taken in each))
        what = f"{counted(len(stale), 'reading')} of the study"
        if len(parts) == 1:
            what = ", ".join(f"{steps[taken.step].label} {taken.shown}" for taken in stale)
        raise Retake(
            f"{' and '.join(found)} failed a calibration. The new one does not cover what was taken before it, "
            f"so that is not used: {what}.",
            stale,
        )

    def _behind(self, job: Job, steps: tuple[Step, ...], taken: Taken) -> Iterator[Piece]:
        """Its own instrument, and whatever of the job's equipment may have had a share in it."""
        register = self._register
        _, own, _ = equipping.credited(job, register, measurements_of(steps, Part(taken=(taken,))))
        yield from filter(None, map(register.piece, own))
        for piece in filter(None, map(register.piece, equipping.of_job(job, register))):
            if not own or piece.latest.kind is not EquipmentKind.INSTRUMENT:
                yield piece

    def _time_of(self, record: Record) -> datetime:
        before = [last for through, _, last in self._looks if through < record.sequence]
        after = [first for through, first, _ in self._looks if through >= record.sequence]
        return min([max([datetime.fromisoformat(record.at), *before[-1:]]), *after[:1]])
