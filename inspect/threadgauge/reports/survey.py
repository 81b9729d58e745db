"""What every kind of report tells of its inspections: who, when, with what, and everything out of the ordinary."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

from msgspec import Struct

from threadgauge.inspection.recall import against_acceptance
from threadgauge.ledger.equipment import BARRED
from threadgauge.ledger.lots import Lot
from threadgauge.ledger.names import key
from threadgauge.local import clock
from threadgauge.metrology.decision import STATEMENTS
from threadgauge.metrology.results import Verdict, worst
from threadgauge.metrology.setup import Rule
from threadgauge.reports.document import (
    Banner,
    Block,
    Heading,
    Paragraph,
    Row,
    Tone,
    facts,
    listed,
    table,
)
from threadgauge.reports.equipment import EXTENSION_HEADER, FAILURE_HEADER, USE_HEADER, EquipmentUse
from threadgauge.reports.evidence import Evidence
from threadgauge.reports.seen import Seen
from threadgauge.text import capital, counted
from threadgauge.views.facts import standard_of
from threadgauge_db import LogRefused

MOST_ROWS = 200
"""Of a table that sums up. Withdrawals, overrides and concessions are never cut short."""
MOST_SINGLE = 500
"""Withdrawals that get a row each. More are grouped by reason."""

_MARKS = {
    "imported": "imported from a file, not measured at the bench",
    "override": "made with equipment that was out of calibration, under an override",
    "unconfirmed limits": "judged against unconfirmed limits, which rest on a figure not checked against the standard",
    "computed limits": "judged against limits computed by formula, which stand in no table of the standard",
    "custom limits": "judged against custom limits, not those of the standard",
}


class Body(Struct, frozen=True):
    """What is particular to one kind of report."""

    subject: str
    decision: Banner | None
    blocks: Sequence[Block]
    warnings: Sequence[str] = ()


class _Span:
    """How many records share something, and the first and last of them."""

    def __init__(self, first: int) -> None:
        self.count, self.first, self.last = 0, first, first

    def add(self, sequence: int) -> None:
        self.count, self.last = self.count + 1, sequence

    def __str__(self) -> str:
        return f"{self.first} to {self.last}" if self.count > 1 else str(self.first)


class Survey:
    """Takes inspections one at a time, and keeps only counts and exceptions."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.count = 0
        self.withdrawn: dict[int, list[tuple[str, ...]]] = {}
        self._in_part: set[int] = set()
        self._kept: set[int] = set()
        self._marks: Counter[str] = Counter()
        self.used = EquipmentUse(evidence)
        self._overrides: dict[tuple[str, ...], _Span] = {}
        self._files: Counter[tuple[str, str]] = Counter()
        self._people: set[tuple[str, str, str]] = set()
        self._methods: set[tuple[str, str, Rule]] = set()
        self._products: set[str] = set()
        self._first, self._last = "~", ""

    def add(self, seen: Seen) -> None:
        record, inspection, evaluation = seen.record, seen.inspection, seen.evaluation
        self.count += 1
        self._first, self._last = min(self._first, record.at), max(self._last, record.at)
        self.used.add(seen)
        self._people.add((record.operator, inspection.station, inspection.software))
        self._methods.add((standard_of(evaluation.thread), evaluation.method, evaluation.rule))
        self._products.add(evaluation.thread.product)
        for mark in inspection.marks:
            self._marks[mark] += 1
        if inspection.imported:
            self._files[inspection.imported.file, inspection.imported.sha256] += 1
        if inspection.override:
            barred = ", ".join(f"{piece.id} ({piece.state})" for piece in inspection.equipment if piece.state in BARRED)
            alike = (clock.local(record.at)[:10], barred, record.operator, inspection.override)
            self._overrides.setdefault(alike, _Span(record.sequence)).add(record.sequence)
        self.add_withdrawal(seen)

    def add_withdrawal(self, seen: Seen) -> None:
        if seen.untouched:
            return
        record, rows = seen.record, list[tuple[str, ...]]()
        for withdrawal, results in seen.withdrawals():
            by, was, what = withdrawal.record, record.verdict, ""
            if len(results) < len(seen.evaluation.results):
                results = [result for result in results if result.verdict is not Verdict.INCOMPLETE] or results
                was = worst(result.verdict for result in results)
                what = capital(", ".join(dict.fromkeys(result.label for result in results)))
            named = str(record.sequence), record.lot, record.part, what, was.upper()
            rows.append((*named, withdrawal.action, clock.local(by.logged_at), by.operator, withdrawal.reason))
        self.withdrawn[record.sequence] = rows
        if not seen.gone:
            self._in_part.add(record.sequence)
        if seen.kept:
            self._kept.add(record.sequence)

    def against_acceptance(self, lot: Lot) -> list[str]:
        with suppress(LogRefused):  # the records in scope have been verified, and their faults noted
            return against_acceptance(self.evidence.log, lot, self.used.register)
        return []

    def cautions(self) -> list[Block]:
        """For the first page."""
        blocks: list[Block] = []
        if simulated := self._marks["simulated"]:
            line = f"{simulated} of {counted(self.count, 'inspection')} came from simulated instruments."
            blocks.append(Banner("SIMULATED DATA", [f"{line} Those say nothing about real parts."], Tone.CAUTION))
        lines = [
            f"{counted(self._marks[mark], 'inspection')} {text}." for mark, text in _MARKS.items() if self._marks[mark]
        ]
        if whole := len(self.withdrawn) - len(self._in_part):
            lines.append(f"{counted(whole, 'inspection')} voided or superseded, and not counted.")
        if self._in_part:
            lines.append(f"{counted(len(self._in_part), 'inspection')} withdrawn in part. Only the rest is counted.")
        if self._kept:
            lines.append(
                f"A FAIL stands in record {listed(sorted(self._kept))}: what superseded it did not measure that again."
            )
        lines += self.used.cautions()
        if lines:
            blocks.append(Banner("To be noted", lines, Tone.CAUTION))
        return blocks

    def method(self) -> list[tuple[str, str]]:
        standards, methods, rules = _apart(self._methods)
        return [
            ("Limits", listed([*standards, *sorted(self._products - {""})], 30)),
            *(("Pitch diameter", capital(method)) for method in methods[:8]),
            ("Pitch diameter", f"And {counted(len(methods) - 8, 'other method')}." if methods[8:] else ""),
            *(("Decision rule", f"{capital(STATEMENTS[Rule(rule)])}.") for rule in rules),
        ]

    def work(self) -> list[tuple[str, str]]:
        """When, where and by whom."""
        operators, stations, versions = _apart(self._people)
        files = [f"{name} ({counted(count, 'row')}), SHA-256 {sha}" for (name, sha), count in self._files.items()]
        return [
            ("Measured", " to ".join(dict.fromkeys(map(clock.local, (self._first, self._last)))) if self.count else ""),
            ("Operator", listed(distinct(operators), 30)),
            ("Station", listed(stations, 30)),
            ("Judged by", listed(f"threadgauge {version}" for version in versions)),
            *(("Imported from", file) for file in files[:20]),
            ("Imported from", f"And {counted(len(files) - 20, 'other file')}." if files[20:] else ""),
        ]

    def exceptions(self, *, always: bool = False) -> list[Block]:
        """Every withdrawal and override. With `always`, it is also said that there are none."""
        withdrawn = [row for _, rows in sorted(self.withdrawn.items()) for row in rows]
        overrides = [(str(span), str(span.count), *alike) for alike, span in self._overrides.items()]
        withdrawn_header: Sequence[str] = ("Record", "Lot", "Part", "Only", "Was", "Action", "On", "By", "Reason")
        if len(withdrawn) > MOST_SINGLE:
            withdrawn_header = ("Only", "Was", "Action", "By", "Reason", "Count", "Records")
            withdrawn = _by_reason(withdrawn)
        override_header = ("Records", "Count", "Day", "Equipment", "By", "Reason")
        return [
            *section("Voided and superseded inspections", withdrawn_header, withdrawn, (), always),
            *section("Overrides of calibration", override_header, overrides, (1,), always),
        ]

    def equipment(self) -> list[Block]:
        blocks: list[Block] = [Heading("Equipment")] if self.count else []
        if rows := self.used.use_rows():
            blocks += [table(USE_HEADER, rows[:MOST_ROWS], (6,)), *left_out(rows, "row")]
        if self.used.unnamed:
            blocks.append(Paragraph(f"No equipment is named in {counted(self.used.unnamed, 'inspection')}."))
        return [
            *blocks,
            *section("Failed calibrations", FAILURE_HEADER, self.used.failure_rows(), (4,)),
            *section("Due dates extended without a calibration", EXTENSION_HEADER, self.used.extension_rows()),
        ]


def distinct(names: Iterable[str]) -> list[str]:
    """Each name once, in its first spelling, and without the empty one."""
    first: dict[str, str] = {}
    for name in filter(None, names):
        first.setdefault(key(name), name)
    return list(first.values())


def _by_reason(withdrawn: Iterable[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Every record's number is still listed, on far less paper."""
    groups: dict[tuple[str, ...], list[str]] = {}
    for record, _lot, _part, what, verdict, action, _on, by, reason in withdrawn:
        groups.setdefault((what, verdict, action, by, reason), []).append(record)
    return [
        (*alike, str(len(some := records[start : start + 100])), ", ".join(some))
        for alike, records in sorted(groups.items())
        for start in range(0, len(records), 100)
    ]


def _apart(triples: Collection[tuple[str, str, str]]) -> list[list[str]]:
    return [sorted({triple[index] for triple in triples} - {""}) for index in range(3)]


def section(
    title: str, header: Sequence[str], rows: Sequence[Row], numeric: Iterable[int] = (), always: bool = False
) -> list[Block]:
    if rows:
        return [Heading(title), table(header, rows, numeric)]
    return [Paragraph(f"{title}: none.")] if always else []


def fact_section(title: str, rows: Iterable[tuple[str, str]], columns: int = 1) -> list[Block]:
    block = facts(*rows, columns=columns)
    return [Heading(title), block] if block.rows else []


def left_out(rows: Collection[object], noun: str) -> list[Block]:
    text = f"Not listed: {counted(len(rows) - MOST_ROWS, f'more {noun}')}. An export to XLSX holds every inspection."
    return [Paragraph(text, small=True)] if len(rows) > MOST_ROWS else []
