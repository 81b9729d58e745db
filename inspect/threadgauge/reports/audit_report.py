"""The audit report: totals of any number of records, and every exception to the usual way."""

from collections import Counter, defaultdict
from datetime import datetime, timedelta
from typing import NamedTuple

from msgspec.structs import asdict

from threadgauge.ledger.audit import Progress
from threadgauge.ledger.lots import Disposition
from threadgauge.ledger.names import key
from threadgauge.ledger.records import RecordKind, Void, VoidInPart
from threadgauge.metrology.results import Result, Verdict
from threadgauge.reports.audited_lots import Delivered, lot_states, lot_table, lot_totals, lots_concerned
from threadgauge.reports.document import Block, NewPage, Paragraph, Totals
from threadgauge.reports.lot_report import EVENT_HEADER
from threadgauge.reports.overview import Overview
from threadgauge.reports.parts import state_of_lot
from threadgauge.reports.seen import Seen
from threadgauge.reports.survey import MOST_ROWS, Body, Survey, fact_section, left_out, section
from threadgauge.reports.wholes import Whole, Wholes
from threadgauge.text import capital
from threadgauge_db import Filter


class _Supplier(NamedTuple):
    """Simulated parts are kept apart from a supplier's real ones."""

    name: str
    simulated: bool


class _Totals:
    """Of whole parts, each counted once."""

    def __init__(self) -> None:
        self.by_supplier: defaultdict[_Supplier, Counter[Verdict]] = defaultdict(Counter)
        self.by_thread: defaultdict[str, Counter[Verdict]] = defaultdict(Counter)
        self.causes: Counter[tuple[str, str]] = Counter()
        self.overviews = {False: Overview(), True: Overview()}  # by whether it is simulated
        self.inspections = 0
        self._counted: set[int] = set()

    def add(self, seen: Seen, whole: Whole) -> None:
        if seen.gone or whole.verdict is None:
            return
        self.inspections += 1
        if whole.shared in self._counted:
            return
        if whole.shared:
            self._counted.add(whole.shared)
        self.by_supplier[_Supplier(seen.record.supplier, seen.inspection.simulated)][whole.verdict] += 1
        self.by_thread[seen.evaluation.judged_as][whole.verdict] += 1
        causes = dict.fromkeys(map(_cause, whole.failures))
        if causes:
            self.causes.update(causes.keys())
        named = (f"{name} {cause.partition(' (')[0]}" for name, cause in causes)
        self.overviews[seen.inspection.simulated].add_part(seen.record.at, seen.record.supplier, named)


def _cause(result: Result) -> tuple[str, str]:
    above = result.value is not None and result.max is not None and result.value > result.max
    cause = "too large" if above else "too small"
    if result.side:
        cause += f" ({result.side} side)"
    return capital(result.characteristic.label), result.finding or cause


def audit_report(survey: Survey, where: Filter, progress: Progress | None) -> Body:
    evidence, totals = survey.evidence, _Totals()
    withdrawn = {record.withdraws for record, _ in evidence.read(where, RecordKind.VOID, Void)}
    withdrawn |= {void.record for _, void in evidence.read(where, RecordKind.VOID_IN_PART, VoidInPart)}
    labels: set[str] = set()
    wholes = Wholes(evidence.namesakes, evidence.lot, lambda name: state_of_lot(evidence, name))
    for seen in evidence.inspections(where, progress, wholes.prepare):
        survey.add(seen)
        totals.add(seen, wholes.of(seen))
        withdrawn.add(seen.record.withdraws)
        labels.add(seen.record.lot)
    for sequence in filter(None, withdrawn - survey.withdrawn.keys()):  # measured before the period, withdrawn in it
        for seen in evidence.inspections(Filter(after=sequence - 1, before=sequence + 1)):
            survey.add_withdrawal(seen)
    survey.used.add_period(where)
    lots = lots_concerned(evidence, where, labels)
    states, simulated = lot_states(survey, lots)
    for name, lot in lots.items():
        totals.overviews[name in simulated].add_lot(lot.opened_at, lot.latest.supplier, lot.disposition)
    real, unreal = totals.overviews[False], totals.overviews[True]
    verdicts = sum(totals.by_thread.values(), Counter[Verdict]())
    causes = [(*cause, str(n), _percent(n, verdicts[Verdict.FAIL])) for cause, n in totals.causes.most_common()]
    ranked = sorted(totals.by_thread.items(), key=lambda item: (-item[1][Verdict.FAIL], -item[1].total()))
    threads = [(capital(thread), *_counts(counts)) for thread, counts in ranked]
    events = [event for delivery in lots.values() for event in delivery.events]
    blocks = [
        Totals(
            [("Inspections", str(totals.inspections)), ("Parts", str(verdicts.total()))]
            + [(capital(verdict), str(verdicts[verdict])) for verdict in sorted(Verdict, key=lambda v: v != "pass")]
        ),
        lot_totals(lots, states),
        Paragraph(
            "A part counts once, however many sittings it took. Lots are those opened with a sampling plan. "
            "Each part and each lot is taken whole, and as it stands today.",
            small=True,
        ),
        *(real or unreal).blocks(survey.used.register.all(), bool(real and unreal)),
        NewPage(),
        *fact_section("Scope", [*_scope(where), *survey.work()]),
        *_suppliers(totals, lots, simulated),
        *section("Failures by cause", ("Characteristic", "Cause", "Parts", "Of the failed"), causes, (2, 3), True),
        *section("Threads", ("Judged as", *_COUNTS), threads[:MOST_ROWS], range(1, 6)),
        *left_out(threads, "thread"),
        *lot_table(states),
        *left_out(range(MOST_ROWS + len(lots) - len(states)), "lot"),
        *section("Concessions and other decisions that needed a reason", EVENT_HEADER, events, (), True),
        *survey.exceptions(always=True),
        *survey.equipment(),
        *fact_section("Method", survey.method()),
    ]
    subject = " · ".join(text if name == "Period" else f"{name} {text}" for name, text in _scope(where))
    return Body(subject, None, blocks if survey.count or lots or survey.withdrawn else [])


_COUNTS = ("Parts", "Pass", "Fail", "Undecided", "Failed")


def _counts(counts: Counter[Verdict]) -> list[str]:
    total, passed, failed = counts.total(), counts[Verdict.PASS], counts[Verdict.FAIL]
    return [*map(str, (total, passed, failed, total - passed - failed)), _percent(failed, total)]


def _percent(count: int, total: int) -> str:
    if not total:
        return "–"
    return "< 0.01 %" if 0 < count < total / 10_000 else f"{100 * count / total:.2f} %"


def _suppliers(totals: _Totals, lots: dict[str, Delivered], simulated: set[str]) -> list[Block]:
    first: dict[tuple[str, bool], _Supplier] = {}

    def one(supplier: _Supplier) -> _Supplier:
        return first.setdefault((key(supplier.name), supplier.simulated), supplier)

    inspected: defaultdict[_Supplier, Counter[Verdict]] = defaultdict(Counter)
    for supplier, counts in totals.by_supplier.items():
        inspected[one(supplier)] += counts
    delivered, refused = Counter[_Supplier](), Counter[_Supplier]()
    for name, lot in lots.items():
        supplier = one(_Supplier(lot.latest.supplier, name in simulated))
        delivered[supplier] += 1
        if lot.disposition not in (None, Disposition.ACCEPT):
            refused[supplier] += 1

    def order(supplier: _Supplier) -> tuple[bool, bool, float]:
        counts = inspected[supplier]
        return supplier.simulated, not supplier.name, -counts[Verdict.FAIL] / (counts.total() or 1)

    rows = []
    for rank, supplier in enumerate(sorted(first.values(), key=order), 1):
        name = supplier.name or "(not named)"
        if supplier.simulated:
            name += ", SIMULATED"
        place = str(rank) if supplier.name and not supplier.simulated else "–"
        rows.append((place, name, str(delivered[supplier]), str(refused[supplier]), *_counts(inspected[supplier])))
    header = ("Rank", "Supplier", "Lots", "Not accepted", *_COUNTS)
    title = "Suppliers, the highest share of failures first"
    return section(title, header, rows[:MOST_ROWS], (0, *range(2, 9))) + left_out(rows, "supplier")


def conditions_of(where: Filter) -> dict[str, str | int]:
    """What a filter asks of an inspection, by the name of its field."""
    asked = {name: value for name, value in asdict(where).items() if name not in ("kinds", "standing", "aliases")}
    return {name: value for name, value in asked.items() if value is not None}


def _scope(where: Filter) -> list[tuple[str, str]]:
    others = [
        (f"{capital(name)} record" if name in ("after", "before") else capital(name), str(value))
        for name, value in conditions_of(where).items()
        if name not in ("since", "until")
    ]
    return [("Period", _period(where)), *others]


def _period(where: Filter) -> str:
    start = _moment(where.since, timedelta()) if where.since else ""
    end = _moment(where.until, timedelta(microseconds=1)) if where.until else ""
    if start:
        return f"{start} to {end}" if end else f"From {start}"
    return f"Until {end}" if end else "All dates"


def _moment(stored: str, back: timedelta) -> str:
    """A bound at midnight is given as its day. An end is exclusive, so it is stepped `back` into the period."""
    moment = datetime.fromisoformat(stored).astimezone()
    midnight = moment == moment.replace(hour=0, minute=0, second=0, microsecond=0)
    return f"{moment - back:%Y-%m-%d}" if midnight else f"{moment - back:%Y-%m-%d %H:%M}"
