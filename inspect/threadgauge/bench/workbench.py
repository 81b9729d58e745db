"""A bench at work on one job: part after part, from the first reading to the committed record."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from msgspec.structs import replace

from threadgauge.bench.guide import Guide
from threadgauge.bench.station import Measured
from threadgauge.errors import InputError
from threadgauge.inspection.inspector import Inspector, Judged, require_open, standing
from threadgauge.inspection.job import Job, job_for_options, job_for_plan
from threadgauge.inspection.planning import make_plan, options_of, quick_plan
from threadgauge.ledger.lots import Lot, find_lot
from threadgauge.ledger.plans import Plan, find_plan, validate
from threadgauge.ledger.records import Logged
from threadgauge.local import clock
from threadgauge.local.settings import Settings

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Workbench:
    """Making one, and `finish`, read the log and may wait for it. Nothing else does."""

    def __init__(self, log: "Log", plan: Plan, job: Job, lot: Lot | None = None) -> None:
        self.plan, self.lot, self.guide = plan, lot, Guide(plan)
        self.inspector = Inspector(log, job)
        self.part = self.note = ""
        self.reason = ""  # why this part's earlier records are superseded
        self._log = log
        self._judged: Judged | None = None
        self._unnamed: int | None = None
        if tally := self.inspector.follow_lot():
            require_open(tally)

    @classmethod
    def start(cls, log: "Log", text: str, settings: Settings, stage: str = "") -> "Workbench":
        """Start on an opened lot, else on an article's plan, else on a designation at this `stage`."""
        if lot := find_lot(log, text.strip()):
            return cls.for_lot(log, lot, settings)
        if saved := find_plan(log, text):
            return cls(log, saved.plan, job_for_plan(saved.plan, settings, saved.version))
        plan = quick_plan(text, settings, stage)
        return cls(log, plan, job_for_plan(plan, settings))

    @classmethod
    def for_lot(cls, log: "Log", lot: Lot, settings: Settings, options: Mapping[str, str] | None = None) -> "Workbench":
        """`options` are what may differ from bench to bench under one plan: wires, temperatures, equipment."""
        job = job_for_options("", options or {}, settings, lot)
        return cls(log, validate(replace(lot.plan, setup=job.setup)), job, lot)

    @classmethod
    def for_options(cls, log: "Log", options: Mapping[str, str], settings: Settings) -> "Workbench":
        plan = make_plan(options["designation"], options, settings)
        return cls(log, plan, job_for_plan(plan, settings))

    @property
    def job(self) -> Job:
        return self.inspector.job

    @property
    def options(self) -> dict[str, str]:
        """The job as it would be typed."""
        return options_of(self.plan)

    def amend(self, **changes: str) -> None:
        """Change who works, or give the reason for an override, without losing the part in progress."""
        self.inspector.job = replace(self.job, **changes)

    def require_calibrated(self, settings: Settings) -> None:
        """Raise before anything is measured if equipment that this job would use is out of calibration."""
        tools = {tool for prompt in self.guide.prompts for tool in prompt.tools}
        connected = [c.equipment or s.name for s in settings.instruments for c in s.channels if c.tool in tools]
        self.inspector.equipment((*connected, *self.job.instruments.values()), clock.today())

    def supersede(self, part: str, reason: str, last: Logged | None) -> None:
        """Make the next part a repeat that takes the place of this part's records, or of the unnamed `last` one."""
        part = part or (last.record.part if last else "")
        if not (standing(self._log, self.job.lot, part) if part else last):
            raise InputError(f"Part {part or '(unnamed)'} has no record to supersede here. Check its name.")
        self.part, self.reason = part, reason
        self._unnamed = last.record.sequence if last and not part else None

    def take(self, event: Measured) -> None:
        self.guide.offer(event.reading, event.tool, event.doubt, (event.source, event.channel))

    @property
    def in_doubt(self) -> bool:
        """A commit was tried and may have gone through, so only another try can tell."""
        return self._judged is not None and self._judged.tried_after is not None

    def finish(self) -> Logged:
        """Judge and commit the part. After an error its readings are kept, and trying again logs it exactly once."""
        if not (self._judged and self.in_doubt):
            self.inspector.register.refresh()
            measured, remarks = self.guide.measurements(), self.guide.remarks
            self._judged = self.inspector.judge(
                measured, self.part, note=self.note, reason=self.reason, remarks=remarks
            )
        found = self.inspector.commit(self._judged, self._unnamed)
        self.drop_part()
        return found

    def drop_part(self) -> None:
        self.guide.start_again()
        self._judged = self._unnamed = None
        self.part = self.note = self.reason = ""
