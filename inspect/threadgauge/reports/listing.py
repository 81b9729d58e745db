"""The table of a lot's parts: a row for each, with a column for each characteristic."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from threadgauge.ledger.standing import Standing
from threadgauge.metrology.results import Result, Verdict, worst
from threadgauge.reports.document import Block, Cell, Heading, Paragraph, Tone, listed, table, tone_of
from threadgauge.reports.parts import Part, shown, verdict_cell
from threadgauge.standards import Name, Thread, characteristics_of
from threadgauge.text import capital

_COLUMNS = 5
_SIGNS = {Verdict.FAIL: "* ", Verdict.INCONCLUSIVE: "? "}


class _Line(NamedTuple):
    records: str
    part: str
    cells: dict[str, Cell]
    verdict: Cell
    marks: str


def each_part(parts: Sequence[Part], counted: Collection[Standing], remark: str) -> Iterator[Block]:
    """`counted` are the standings that count for the lot. `remark` says what is not listed."""
    threads: dict[str, list[_Line]] = {}
    for part in parts:
        threads.setdefault(part.latest.evaluation.judged_as, []).extend(_lines(part, part.standing in counted))
    if threads:
        yield Heading("Results of each part")
    if remark:
        yield Paragraph(remark)
    for thread, lines in threads.items():
        if len(threads) > 1:
            yield Heading(capital(thread), 2)
        yield from _tables(lines)


def _lines(part: Part, counts: bool) -> Iterator[_Line]:
    """The part as it stands, and under it what each record holds that does not decide."""
    if standing := part.standing_inspections:
        marks = [mark for seen in standing for mark in seen.inspection.marks]
        marks += ["its FAIL was not measured again, and stands" for seen in standing if seen.kept]
        if not counts:
            marks.append("not counted in this lot")
        records = listed((seen.record.sequence for seen in standing), 6)
        cells = _cells(part.evaluation.results, part.latest.evaluation.thread)
        verdict = verdict_cell(part.standing.verdict)
        yield _Line(records, part.standing.part, cells, verdict, ", ".join(dict.fromkeys(marks)))
    by_fate = groupby(part.set_aside, key=lambda found: (found.seen, found.seen.withdrawal_of(found.result)))
    for (seen, withdrawal), found in by_fate:
        tone = Tone.STRUCK if withdrawal else Tone.PLAIN
        cells = _cells([each.result for each in found], seen.evaluation.thread, tone)
        fate = f"{withdrawal.action.upper()} by {withdrawal.record.sequence}" if withdrawal else "measured again"
        if withdrawal and not seen.gone:
            fate = f"{withdrawal.action.upper()} in part"
        said = ", ".join((fate, *seen.inspection.marks))
        yield _Line(str(seen.record.sequence), part.standing.part, cells, Cell("–"), said)


def _tables(lines: list[_Line]) -> Iterator[Block]:
    """As many tables as the characteristics need."""
    titles = list(dict.fromkeys(title for line in lines for title in line.cells))
    for start in range(0, len(titles), _COLUMNS):
        some = titles[start : start + _COLUMNS]
        rows = [
            (line.records, line.part, *(line.cells.get(title, "") for title in some), line.verdict, line.marks)
            for line in lines
            if line.cells.keys() & some
        ]
        yield table(("Record", "Part", *some, "Verdict", "Marks"), rows, range(2, 2 + len(some)))
    if any(cell.text.startswith(tuple(_SIGNS.values())) for line in lines for cell in line.cells.values()):
        yield Paragraph("* failed     ? inconclusive", small=True)


def _cells(results: Iterable[Result], thread: Thread, tone: Tone | None = None) -> dict[str, Cell]:
    """By their column's title. Results of one place share a cell, which has the tone of the worst."""
    grouped: dict[str, list[Result]] = {}
    for result in results:
        grouped.setdefault(_title(result, thread), []).append(result)
    cells = {}
    for title, own in grouped.items():
        verdict = worst(result.verdict for result in own)
        text = "; ".join(_SIGNS.get(result.verdict, "") + shown(result) for result in own)
        cells[title] = Cell(text, tone or (Tone.PLAIN if verdict is Verdict.PASS else tone_of(verdict)))
    return cells


def _title(result: Result, thread: Thread) -> str:
    label = result.characteristic.label if result.characteristic is Name.CUMULATIVE_PITCH else result.label
    unit = result.unit
    if result.verdict is Verdict.INCOMPLETE and (known := characteristics_of(thread).get(result.characteristic)):
        unit = known.unit
    return f"{capital(label)}, {unit}" if unit else capital(label)
