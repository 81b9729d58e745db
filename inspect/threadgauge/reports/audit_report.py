"""The audit report: totals of any number of records, and every exception to the usual way."""

from collections import Counter, defaultdict
from datetime import datetime, timedelta
from typing import NamedTuple

from msgspec.structs import asdict, replace

from threadgauge.ledger.audit import Progress
from threadgauge.ledger.lots import Disposition, Lot
from threadgauge.ledger.records import RecordKind, Void
from threadgauge.local import clock
from threadgauge.metrology.results import Result, Verdict
from threadgauge.reports.document import Block, Paragraph, Row, Totals, capital
from threadgauge.reports.evidence import Evidence, Seen
from threadgauge.reports.lot_report import EVENT_HEADER, lot_event, state_of
from threadgauge.reports.parts import Standing
from threadgauge.reports.survey import MOST_ROWS, Body, Survey, fact_section, left_out, section
from threadgauge_db import Filter


class _Delivery(NamedTuple):
    supplier: str
    disposition: Disposition | None
    events: tuple[Row, ...]


class _Totals:
    """Of the inspections that stand."""

    def __init__(self) -> None:
        self.by_supplier: defaultdict[str, Counter[Verdict]] = defaultdict(Counter)
        self.by_thread: defaultdict[str, Counter[Verdict]] = defaultdict(Counter)
        self.causes: Counter[tuple[str, str]] = Counter()

    def add(self, seen: Seen) -> None:
        evaluation = seen.evaluation
        self.by_supplier[seen.record.supplier][evaluation.verdict] += 1
        self.by_thread[evaluation.judged_as][evaluation.verdict] += 1
        if evaluation.verdict is Verdict.FAIL:
            self.causes.update({_cause(result) for result in evaluation.results if result.verdict is Verdict.FAIL})


def _cause(result: Result) -> tuple[str, str]:
    above = result.value is not None and result.max is not None and result.value > result.max
    side = f" ({result.side} side)" if result.side else ""
    return capital(result.characteristic.label), result.finding or f"too {'large' if above else 'small'}{side}"


def audit_report(survey: Survey, where: Filter, progress: Progress | None) -> Body:
    evidence, totals = survey.evidence, _Totals()
    deliveries, in_scope = _deliveries(evidence, where)
    withdrawn = {record.withdraws for record, _ in evidence.read(where, RecordKind.VOID, Void)}
    for seen in evidence.inspections(where, progress):
        survey.add(seen)
        withdrawn.add(seen.record.withdraws)
        if seen.record.lot in deliveries:
            in_scope.add(seen.record.lot)
        if not seen.withdrawal:
            totals.add(seen)
    for sequence in filter(None, withdrawn - survey.withdrawn.keys()):  # measured before the period, withdrawn in it
        for seen in evidence.inspections(Filter(after=sequence - 1, before=sequence + 1)):
            survey.add_withdrawal(seen)
    lots = {name: delivery for name, delivery in deliveries.items() if name in in_scope}
    verdicts = sum(totals.by_thread.values(), Counter[Verdict]())
    states = Counter(delivery.disposition for delivery in lots.values())
    causes = [(*cause, str(n), _percent(n, verdicts[Verdict.FAIL])) for cause, n in totals.causes.most_common()]
    ranked = sorted(totals.by_thread.items(), key=lambda item: (-item[1][Verdict.FAIL], -item[1].total()))
    threads = [(capital(thread), *_counts(counts)) for thread, counts in ranked]
    events = [event for delivery in lots.values() for event in delivery.events]
    blocks = [
        Totals(
            [("Inspections", str(verdicts.total()))]
            + [(capital(verdict), str(verdicts[verdict])) for verdict in sorted(Verdict, key=lambda v: v != "pass")]
        ),
        Totals(
            [("Lots", str(len(lots)))]
            + [(name, str(states[state])) for state, name in zip((*Disposition, None), _STATES, strict=True)]
        ),
        Paragraph(
            "Counted are the inspections that stand, so a part that was measured twice counts twice. "
            "Lots are those opened with a sampling plan, each shown whole and as it stands today.",
            small=True,
        ),
        *fact_section("Scope", [*_scope(where), *survey.work()]),
        *_suppliers(totals, lots),
        *section(
            "Failures by cause", ("Characteristic", "Cause", "Inspections", "Of the failed"), causes, (2, 3), True
        ),
        *section("Threads", ("Judged as", *_COUNTS), threads[:MOST_ROWS], range(1, 6)),
        *left_out(threads, "thread"),
        *_lots(evidence, lots),
        *section("Concessions and other decisions that needed a reason", EVENT_HEADER, events, (), True),
        *survey.exceptions(always=True),
        *survey.equipment(),
        *fact_section("Method", survey.method()),
    ]
    subject = " · ".join(text if name == "Period" else f"{name} {text}" for name, text in _scope(where))
    return Body(subject, None, blocks if survey.count or lots or survey.withdrawn else [])


_STATES = ("Accepted", "Rejected", "To be sorted", "Concession", "Open")
_COUNTS = ("Inspections", "Pass", "Fail", "Undecided", "Failed")


def _counts(counts: Counter[Verdict]) -> list[str]:
    total, passed, failed = counts.total(), counts[Verdict.PASS], counts[Verdict.FAIL]
    return [*map(str, (total, passed, failed, total - passed - failed)), _percent(failed, total)]


def _percent(count: int, total: int) -> str:
    return "–" if not total else "< 0.01 %" if 0 < count < total / 10_000 else f"{100 * count / total:.2f} %"


def _deliveries(evidence: Evidence, where: Filter) -> tuple[dict[str, _Delivery], set[str]]:
    """The lots that the filter may concern, and those of them that were opened or closed in its period."""
    wide = Filter(lot=where.lot, supplier=where.supplier, designation=where.designation)
    by_period = replace(where, kinds=(), since=None, until=None) == wide
    deliveries: dict[str, _Delivery] = {}
    in_period = set()
    for record, lot in evidence.read(wide, RecordKind.LOT, Lot):
        events = deliveries[lot.name].events if lot.name in deliveries else ()
        events += (event,) if (event := lot_event(record, lot)) else ()
        deliveries[lot.name] = _Delivery(record.supplier, lot.closing.disposition if lot.closing else None, events)
        if by_period and (where.since or "") <= record.at < (where.until or "~"):
            in_period.add(lot.name)
    return deliveries, in_period


def _suppliers(totals: _Totals, lots: dict[str, _Delivery]) -> list[Block]:
    """Spellings that differ only in case and spaces are one supplier, as they are for the switching rules."""
    names: dict[str, str] = {}

    def one(name: str) -> str:
        return names.setdefault(" ".join(name.casefold().split()), name)

    inspected: defaultdict[str, Counter[Verdict]] = defaultdict(Counter)
    for name, counts in totals.by_supplier.items():
        inspected[one(name)] += counts
    delivered = Counter(one(lot.supplier) for lot in lots.values())
    refused = Counter(one(lot.supplier) for lot in lots.values() if lot.disposition not in (None, Disposition.ACCEPT))
    ranked = sorted(
        names.values(), key=lambda name: (not name, -inspected[name][Verdict.FAIL] / (inspected[name].total() or 1))
    )
    rows = [
        (
            str(rank) if name else "–",
            name or "(not named)",
            *map(str, (delivered[name], refused[name])),
            *_counts(inspected[name]),
        )
        for rank, name in enumerate(ranked, 1)
    ]
    header = ("Rank", "Supplier", "Lots", "Not accepted", *_COUNTS)
    title = "Suppliers, the highest share of failures first"
    return section(title, header, rows[:MOST_ROWS], (0, *range(2, 9))) + left_out(rows, "supplier")


def _lots(evidence: Evidence, lots: dict[str, _Delivery]) -> list[Block]:
    rows: list[Row] = []
    newest_first = reversed(lots)
    for name in sorted(newest_first, key=lambda name: lots[name].disposition is Disposition.ACCEPT)[:MOST_ROWS]:
        standing = Standing(evidence, name)
        for seen in evidence.inspections(Filter(lot=name)):
            standing.take(seen)
        lot, counts = standing.state.lot, standing.counts
        named = name, clock.local(lot.opened_at)[:10], lot.delivery.supplier, lot.plan.article
        numbers = lot.delivery.quantity, f"{counts.inspected} of {lot.sample.n}", counts.nonconforming
        rows.append((*named, *map(str, numbers), state_of(lot, standing)))
    header = ("Lot", "Opened", "Supplier", "Article", "Quantity", "Sample", "Failed", "State")
    return section("Lots, those not accepted first", header, rows, (4, 5, 6), True) + left_out(lots, "lot")


def _scope(where: Filter) -> list[tuple[str, str]]:
    start = _moment(where.since, timedelta()) if where.since else ""
    end = _moment(where.until, timedelta(microseconds=1)) if where.until else ""
    period = f"{start} to {end}" if start and end else f"From {start}" if start else f"Until {end}" if end else ""
    others = [
        (capital(name) if name not in ("after", "before") else f"{capital(name)} record", str(value))
        for name, value in asdict(where).items()
        if value is not None and name not in ("kinds", "since", "until", "standing", "aliases")
    ]
    return [("Period", period or "All dates"), *others]


def _moment(stored: str, back: timedelta) -> str:
    """A bound at midnight is given as its day. An end is exclusive, so it is stepped `back` into the period."""
    moment = datetime.fromisoformat(stored).astimezone()
    midnight = moment == moment.replace(hour=0, minute=0, second=0, microsecond=0)
    return f"{moment - back:%Y-%m-%d}" if midnight else f"{moment - back:%Y-%m-%d %H:%M}"
