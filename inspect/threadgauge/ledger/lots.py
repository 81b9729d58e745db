"""Lots: one delivery of one article, sampled and then disposed of. Opening and closing are records."""

from collections import Counter
from enum import StrEnum
from itertools import count
from typing import TYPE_CHECKING, Any

from msgspec import Struct
from msgspec.structs import asdict, replace

from threadgauge.errors import InputError
from threadgauge.ledger.plans import Plan, Saved, find_plan, save_plan
from threadgauge.ledger.records import RecordKind, entry, payload_of, required
from threadgauge.local import clock
from threadgauge.metrology.results import Verdict
from threadgauge.quality import switching
from threadgauge.quality.sampling import Decision, SamplePlan, Scheme, Severity, decide, sample_plan
from threadgauge_db import Filter, Record, timestamp

if TYPE_CHECKING:
    from threadgauge_db.log import Log

_STRICTNESS = {Severity.REDUCED: 0, Severity.NORMAL: 1, Severity.TIGHTENED: 2}


class Disposition(StrEnum):
    ACCEPT = "accept"
    REJECT = "reject"
    SORT = "sort"
    CONCESSION = "concession"


class Delivery(Struct, frozen=True, omit_defaults=True):
    supplier: str
    quantity: int
    order: str = ""
    delivery_note: str = ""
    batch: str = ""
    certificate: str = ""  # the number of the supplier's certificate
    resubmitted: bool = False  # a lot that came back after rejection; it does not count for switching


class Counts(Struct, frozen=True):
    """Parts, not readings."""

    conforming: int
    nonconforming: int
    undecided: int

    @property
    def inspected(self) -> int:
        return self.conforming + self.nonconforming + self.undecided


class Closing(Struct, frozen=True, omit_defaults=True):
    disposition: Disposition
    decision: Decision  # what the sample said
    counts: Counts
    by: str
    at: str
    reason: str = ""


class Lot(Struct, frozen=True, omit_defaults=True):
    """The payload of a lot's records. The latest is its state."""

    name: str
    delivery: Delivery
    plan: Plan
    plan_version: int
    sample: SamplePlan
    why: str  # the reason for the severity
    opened_by: str
    opened_at: str
    approval: str = ""  # why the switching rules were relaxed
    closing: Closing | None = None
    reopened: str = ""  # why, if it was


class Tally:
    """The standing of a lot and its parts. `refresh` reads only what was logged since the last time."""

    def __init__(self, log: "Log", name: str) -> None:
        self._log, self.name, self._seen = log, name, 0
        self._opened: Lot | None = None
        self.standing: dict[str, dict[int, Verdict]] = {}  # by part, then by record
        self.refresh()

    def refresh(self) -> None:
        kinds = (RecordKind.LOT, RecordKind.INSPECTION, RecordKind.VOID)
        for record in self._log.select(Filter(kinds=kinds, lot=self.name, after=self._seen)):
            self.add(record)

    def add(self, record: Record) -> None:
        """Count the lot's next record."""
        self._seen = record.sequence
        if record.kind == RecordKind.LOT:
            self._opened = payload_of(record, Lot)
            return
        own = self.standing.setdefault(record.part, {})
        own.pop(record.withdraws or 0, None)
        if record.kind == RecordKind.INSPECTION:
            own[record.sequence] = Verdict(record.verdict)

    @property
    def lot(self) -> Lot:
        if self._opened is None:
            raise InputError(f"There is no lot {self.name!r}. `threadgauge lot list` shows the lots.")
        return self._opened

    @property
    def verdicts(self) -> dict[str, Verdict]:
        """One verdict a part: a FAIL for as long as it stands, else the latest."""
        return {
            part: Verdict.FAIL if Verdict.FAIL in own.values() else own[max(own)]
            for part, own in self.standing.items()
            if own
        }

    @property
    def counts(self) -> Counts:
        seen = Counter(self.verdicts.values())
        return Counts(seen[Verdict.PASS], seen[Verdict.FAIL], seen[Verdict.INCOMPLETE] + seen[Verdict.INCONCLUSIVE])

    @property
    def decision(self) -> Decision:
        return decide(self.lot.sample, **asdict(self.counts))

    @property
    def next_part(self) -> str:
        """A voided part's number comes up again, so that its repeat is seen beside it."""
        return next(name for number in count(1) if not self.standing.get(name := str(number)))

    @property
    def progress(self) -> str:
        """Such as "12 of 80, 1 nonconforming"."""
        counts = self.counts
        undecided = f", {counts.undecided} undecided" if counts.undecided else ""
        return f"{counts.inspected} of {self.lot.sample.n}, {counts.nonconforming} nonconforming{undecided}"

    @property
    def outlook(self) -> str:
        """What the sample says so far, and what to do next."""
        lot, counts, decision = self.lot, self.counts, self.decision
        if closing := lot.closing:
            since = "" if closing.counts == counts else f" Records were voided since: the sample now says {decision}."
            return f"Closed: {closing.disposition}, by {closing.by}.{since}"
        if decision is Decision.REJECT:
            return "The lot can no longer be accepted."
        if decision is Decision.ACCEPT:
            return "The lot can be accepted."
        if counts.inspected < lot.sample.n:
            return (
                f"Go on; up to {lot.sample.accept} may be nonconforming."
                if lot.sample.accept
                else "Go on; all must conform."
            )
        return "Inconclusive or incomplete parts could still change the outcome: measure them again."


def find_lot(log: "Log", name: str) -> Lot | None:
    record = log.latest(RecordKind.LOT, name) if name else None
    return payload_of(record, Lot) if record else None


def all_lots(log: "Log", closed: int | None = None) -> list[Lot]:
    """Newest first: every open lot, and at most so many `closed` ones."""
    latest = {record.subject: record for record in log.select(Filter(kinds=(RecordKind.LOT,)))}
    places = count()
    kept = [r for r in reversed(latest.values()) if closed is None or not r.verdict or next(places) < closed]
    return [payload_of(record, Lot) for record in kept]


def history(log: "Log", supplier: str, article: str) -> list[switching.Outcome]:
    """What the samples of one supplier's article decided on first submission, oldest first."""
    outcomes = {}
    for record in log.select(Filter(kinds=(RecordKind.LOT,))):
        if record.supplier.casefold().split() != supplier.casefold().split():
            continue
        lot = payload_of(record, Lot)
        closing = lot.closing
        if lot.plan.article == article and not lot.delivery.resubmitted and closing and closing.decision != "open":
            accepted = closing.decision is Decision.ACCEPT
            outcome = switching.Outcome(lot.sample.severity, accepted, closing.counts.nonconforming, lot.sample.accept)
            outcomes[lot.name] = outcome
    return list(outcomes.values())


def open_lot(
    log: "Log",
    plan: Plan | Saved,
    delivery: Delivery,
    operator: str,
    *,
    name: str = "",
    severity: Severity | None = None,
    reason: str = "",
) -> Lot:
    """Open a lot under a saved plan, or under a new one, which is saved with it."""
    delivery = replace(delivery, supplier=required(delivery.supplier, "The supplier"))
    with log.writing():
        saved = plan if isinstance(plan, Saved) else _adopt(log, plan, operator)
        name = name.strip() or next(n for i in count(1) if not _taken(log, n := f"{clock.today():%y%m%d}-{i}"))
        if _taken(log, name):
            raise InputError(f"The log already has records of a lot {name!r}. Choose another name, or continue it.")
        past = history(log, delivery.supplier, saved.plan.article)
        severity, why = _severity(past, saved.plan, severity, reason.strip(), operator)
        sample = sample_plan(saved.plan.sampling, delivery.quantity, severity)
        opened_at = timestamp(clock.now())
        lot = Lot(name, delivery, saved.plan, saved.version, sample, why, operator, opened_at, reason.strip())
        _append(log, lot, operator)
    return lot


def _taken(log: "Log", name: str) -> bool:
    return any(True for _ in log.select(Filter(lot=name), limit=1))


def _adopt(log: "Log", plan: Plan, operator: str) -> Saved:
    """A plan made up on the spot never replaces one that somebody saved."""
    plan = replace(plan, article=plan.name)
    existing = find_plan(log, plan.article)
    if existing and existing.plan != plan:
        raise InputError(
            f"The article {plan.article!r} already has another plan. Give that article alone to use its plan, "
            "change the plan first, or choose another article name."
        )
    return existing or save_plan(log, plan, operator)


def _severity(
    past: list[switching.Outcome], plan: Plan, asked: Severity | None, reason: str, operator: str
) -> tuple[Severity, str]:
    due = switching.next_severity(past)
    if due.stopped and plan.sampling.scheme is not Scheme.ALL and not reason:
        raise InputError(f"{due.reason} To resume, give a reason (--reason).")
    if asked is None or asked is due.severity:
        return due.severity, due.reason
    if asked is Severity.REDUCED and not (eligible := switching.may_reduce(past)).allowed:
        raise InputError(f"Reduced inspection cannot be approved yet. {eligible.reason}")
    if _STRICTNESS[asked] < _STRICTNESS[due.severity] and not reason:
        raise InputError(f"{due.reason} Going to {asked} inspection needs an approval: give a reason (--reason).")
    return asked, f"{asked.capitalize()} inspection, chosen by {operator}{f': {reason}' if reason else ''}."


def close_lot(log: "Log", name: str, disposition: Disposition | None, operator: str, reason: str = "") -> Lot:
    """Record what happens to a lot. Without a disposition it is the sample's decision."""
    with log.writing():
        tally = Tally(log, name)
        lot, decision, reason = tally.lot, tally.decision, reason.strip()
        if lot.closing:
            raise InputError(f"Lot {name} is already closed ({lot.closing.disposition}). Reopen it to change that.")
        state = f"Lot {name} stands at {tally.progress}. {tally.outlook}"
        if disposition is None and decision is Decision.OPEN:
            raise InputError(f"{state} To close it early, choose reject or sort, with a reason.")
        disposition = disposition or Disposition(decision.value)
        if disposition is Disposition.ACCEPT and decision is not Decision.ACCEPT:
            fix = " To take it all the same, record a concession with a reason." if decision is Decision.REJECT else ""
            raise InputError(f"It cannot be accepted. {state}{fix}")
        if disposition is Disposition.CONCESSION and decision is Decision.OPEN:
            raise InputError(f"A concession needs a decided sample. {state}")
        expected = (Disposition.REJECT, Disposition.SORT) if decision is Decision.REJECT else (Disposition.ACCEPT,)
        if disposition not in expected and not reason:
            raise InputError(f"{state} Closing it as {disposition} needs a reason (--reason).")
        closing = Closing(disposition, decision, tally.counts, operator, timestamp(clock.now()), reason)
        lot = replace(lot, closing=closing)
        _append(log, lot, operator)
    return lot


def reopen_lot(log: "Log", name: str, operator: str, reason: str) -> Lot:
    with log.writing():
        lot = Tally(log, name).lot
        if not lot.closing:
            raise InputError(f"Lot {name} is open already.")
        lot = replace(lot, closing=None, reopened=required(reason, "The reason for reopening"))
        _append(log, lot, operator)
    return lot


def _append(log: "Log", lot: Lot, operator: str) -> Record:
    columns: dict[str, Any] = {
        "supplier": lot.delivery.supplier,
        "designation": lot.plan.designation,
        "operator": operator,
    }
    columns["verdict"] = lot.closing.disposition.value if lot.closing else ""
    return log.append(entry(RecordKind.LOT, lot, subject=lot.name, lot=lot.name, **columns))
