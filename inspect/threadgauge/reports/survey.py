"""What every kind of report tells of its inspections: who, when, with what, and everything out of the ordinary."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from msgspec import Struct

from threadgauge.ledger.equipment import BARRED, Equipment
from threadgauge.ledger.records import Calibration, RecordKind, Used
from threadgauge.local import clock
from threadgauge.metrology.decision import STATEMENTS
from threadgauge.metrology.setup import Rule
from threadgauge.options.equipment import Status
from threadgauge.reports.document import (
    Banner,
    Block,
    Cell,
    Heading,
    Paragraph,
    Row,
    Tone,
    capital,
    facts,
    listed,
    table,
)
from threadgauge.reports.evidence import Evidence, Seen
from threadgauge.text import counted
from threadgauge.views.facts import standard_of
from threadgauge_db import Filter

MOST_ROWS = 200
"""Of a table that sums up. Withdrawals, overrides and concessions are never cut short."""
MOST_SINGLE = 500
"""Withdrawals that get a row each. More are grouped by reason."""

_MARKS = {
    "imported": "imported from a file, not measured at the bench",
    "override": "made with equipment that was out of calibration, under an override",
    "unconfirmed limits": "judged against unconfirmed limits, which rest on a figure not checked against the standard",
    "computed limits": "judged against limits computed by formula, for a size that the standard does not tabulate",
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
        self.withdrawn: dict[int, tuple[str, ...]] = {}
        self._marks: Counter[str] = Counter()
        self._equipment: Counter[tuple[Used, ...]] = Counter()
        self._overrides: dict[tuple[str, ...], _Span] = {}
        self._files: Counter[tuple[str, str]] = Counter()
        self._people: set[tuple[str, str, str]] = set()
        self._methods: set[tuple[str, str, Rule]] = set()
        self._first, self._last = "~", ""
        self._failed_since: list[str] = []

    def add(self, seen: Seen) -> None:
        record, inspection, evaluation = seen.record, seen.inspection, seen.evaluation
        self.count += 1
        self._first, self._last = min(self._first, record.at), max(self._last, record.at)
        self._equipment[inspection.equipment] += 1
        self._people.add((record.operator, inspection.station, inspection.software))
        self._methods.add((standard_of(evaluation.thread), evaluation.method, evaluation.rule))
        for mark in inspection.marks:
            self._marks[mark] += 1
        if inspection.imported:
            self._files[inspection.imported.file, inspection.imported.sha256] += 1
        if inspection.override:
            barred = ", ".join(f"{piece.id} ({piece.state})" for piece in inspection.equipment if piece.state in BARRED)
            key = (clock.local(record.at)[:10], barred, record.operator, inspection.override)
            self._overrides.setdefault(key, _Span(record.sequence)).add(record.sequence)
        self.add_withdrawal(seen)

    def add_withdrawal(self, seen: Seen) -> None:
        if withdrawal := seen.withdrawal:
            record, by = seen.record, withdrawal.record
            self.withdrawn[record.sequence] = (
                *(str(record.sequence), record.lot, record.part, record.verdict.upper()),
                *(withdrawal.action, clock.local(by.logged_at), by.operator, withdrawal.reason),
            )

    def cautions(self) -> list[Block]:
        """For the first page. Call it after `equipment`, which learns what has failed its calibration since."""
        blocks: list[Block] = []
        if simulated := self._marks["simulated"]:
            line = f"{simulated} of {counted(self.count, 'inspection')} came from simulated instruments."
            blocks.append(Banner("SIMULATED DATA", [f"{line} Those say nothing about real parts."], Tone.CAUTION))
        lines = [
            f"{counted(self._marks[mark], 'inspection')} {text}." for mark, text in _MARKS.items() if self._marks[mark]
        ]
        if self.withdrawn:
            lines.append(f"{counted(len(self.withdrawn), 'inspection')} voided or superseded, and not counted.")
        if self._failed_since:
            lines.append(f"Equipment that was used has failed a calibration since: {listed(self._failed_since)}.")
        return blocks + ([Banner("To be noted", lines, Tone.CAUTION)] if lines else [])

    def method(self) -> list[tuple[str, str]]:
        standards, methods, rules = _apart(self._methods)
        return [
            ("Limits", listed(standards, 30)),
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
            ("Operator", listed(operators, 30)),
            ("Station", listed(stations, 30)),
            ("Judged by", listed(f"threadgauge {version}" for version in versions)),
            *(("Imported from", file) for file in files[:20]),
            ("Imported from", f"And {counted(len(files) - 20, 'other file')}." if files[20:] else ""),
        ]

    def exceptions(self, *, always: bool = False) -> list[Block]:
        """Every withdrawal and override. With `always`, it is also said that there are none."""
        withdrawn = [row for _, row in sorted(self.withdrawn.items())]
        overrides = [(str(span), str(span.count), *key) for key, span in self._overrides.items()]
        withdrawn_header: Sequence[str] = ("Record", "Lot", "Part", "Was", "Action", "On", "By", "Reason")
        if len(withdrawn) > MOST_SINGLE:
            withdrawn_header, withdrawn = ("Was", "Action", "By", "Reason", "Count", "Records"), _by_reason(withdrawn)
        override_header = ("Records", "Count", "Day", "Equipment", "By", "Reason")
        return [
            *section("Voided and superseded inspections", withdrawn_header, withdrawn, (), always),
            *section("Overrides of calibration", override_header, overrides, (1,), always),
        ]

    def equipment(self) -> list[Block]:
        uses: Counter[Used] = Counter()
        for pieces, count in self._equipment.items():
            uses.update(dict.fromkeys(pieces, count))
        ordered = sorted(uses, key=lambda piece: (piece.state not in BARRED, piece.id))
        latest = {id: self._registered(id) for id in {piece.id for piece in uses if piece.kind}}
        rows: list[Row] = []
        for piece in ordered:
            item = latest.get(piece.id)
            since = item is not None and item.status is Status.FAILED and piece.state is not Calibration.FAILED
            if since and piece.id not in self._failed_since:
                self._failed_since.append(piece.id)
            tone = Tone.BAD if since or piece.state in BARRED else Tone.PLAIN if piece.due else Tone.CAUTION
            state = Cell(piece.state + (", FAILED since" if since else ""), tone)
            named = piece.id, (item and item.description) or piece.kind, piece.serial, piece.certificate
            rows.append((*named, str(piece.due or ""), state, str(uses[piece])))
        header = ("Equipment", "Description", "Serial", "Certificate", "Due", "Calibration when used", "Inspections")
        blocks: list[Block] = [Heading("Equipment")]
        blocks += [table(header, rows[:MOST_ROWS], (6,)), *left_out(rows, "row")] if rows else []
        if unnamed := self._equipment[()]:
            blocks.append(Paragraph(f"No equipment is named in {counted(unnamed, 'inspection')}."))
        return blocks if self.count else []

    def _registered(self, id: str) -> Equipment | None:
        history = [item for _, item in self.evidence.read(Filter(subject=id), RecordKind.EQUIPMENT, Equipment)]
        return history[-1] if history else None


def _by_reason(withdrawn: Iterable[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Every record's number is still listed, on far less paper."""
    groups: dict[tuple[str, ...], list[str]] = {}
    for record, _lot, _part, verdict, action, _on, by, reason in withdrawn:
        groups.setdefault((verdict, action, by, reason), []).append(record)
    return [
        (*key, str(len(some := records[start : start + 100])), ", ".join(some))
        for key, records in sorted(groups.items())
        for start in range(0, len(records), 100)
    ]


def _apart(triples: Collection[tuple[str, str, str]]) -> list[list[str]]:
    return [sorted({triple[index] for triple in triples} - {""}) for index in range(3)]


def section(
    title: str, header: Sequence[str], rows: Sequence[Row], numeric: Iterable[int] = (), always: bool = False
) -> list[Block]:
    if rows:
        return [Heading(title), table(header, rows, numeric)]
    return [Heading(title), Paragraph("None.")] if always else []


def fact_section(title: str, rows: Iterable[tuple[str, str]], columns: int = 1) -> list[Block]:
    block = facts(*rows, columns=columns)
    return [Heading(title), block] if block.rows else []


def left_out(rows: Collection[object], noun: str) -> list[Block]:
    text = f"Not listed: {counted(len(rows) - MOST_ROWS, f'more {noun}')}. An export to XLSX holds every inspection."
    return [Paragraph(text, small=True)] if len(rows) > MOST_ROWS else []
