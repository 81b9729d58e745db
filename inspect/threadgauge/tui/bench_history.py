"""What the log holds so far, beside the bench: the last records, the samples' progress and a run chart."""

import importlib
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from rich.text import Text
from textual.containers import Vertical

from threadgauge.bench.machine import State, expectations
from threadgauge.bench.machine.state import SampleProgress
from threadgauge.ledger.records import Logged
from threadgauge.ledger.samples import filled
from threadgauge.metrology.results import Verdict, worst
from threadgauge.standards import Characteristic, Name
from threadgauge.text import capital
from threadgauge.tui.bars import limits_shown
from threadgauge.tui.base import in_background, plain
from threadgauge.tui.lines import Lines, tone_of
from threadgauge.units import Unit, convert
from threadgauge.views.inspections import headline

if TYPE_CHECKING:
    from threadgauge.tui.plot import Drawing, Plot

_LONGEST_NAME = 12  # in a column of its own
_MOST_POINTS = 60


class Recent(Lines):
    """As many whole records as there is room for, newest first."""

    _rows: Sequence[tuple[str, str, str, str]] = ()

    def show_records(self, recent: Sequence[Logged], failed: Collection[int], unit: Unit | None) -> None:
        self._rows = [_recent_row(found, found.record.sequence in failed, unit) for found in recent]
        self.redraw()

    def lay_out(self, width: int) -> list[Text]:
        if not self._rows:
            return []
        rows = [("No.", "Part", "Verdict", "Result"), *self._rows]
        widths = [max(plain(row[cell]).cell_len for row in rows) + 2 for cell in range(3)]
        lines: list[Text] = []
        for row in rows:
            cells = [plain(cell) for cell in row]
            if not lines:
                cells = [plain(cell, "bold underline") for cell in row]
            elif row[2].isupper():
                cells[2].stylize(self.ink(tone_of(row[2].lower()), bold=True))
            start = Text.assemble(
                *(cell + " " * (size - cell.cell_len) for cell, size in zip(cells, widths, strict=False))
            )
            first, *more = self.wrapped(cells[3:], width - sum(widths))
            if len(lines) + len(more) >= self.size.height:
                break
            lines += [Text.assemble(start, first), *(Text.assemble(" " * sum(widths), line) for line in more)]
        return lines if len(lines) > 1 else []


def _recent_row(found: Logged, part_fails: bool, unit: Unit | None) -> tuple[str, str, str, str]:
    """A record that holds only some characteristics is told by those."""
    record, inspection = found.record, found.inspection
    word = record.verdict.upper()
    if measured := tuple(r for r in found.evaluation.results if r.verdict is not Verdict.INCOMPLETE):
        own = worst(result.verdict for result in measured)
        if record.verdict == Verdict.INCOMPLETE:
            word = "ok so far" if own is Verdict.PASS else own.upper()
    part, result = record.part, f"{record.designation}, {headline(inspection, unit)}"
    if part_fails:
        word, result = "FAIL", f"by an earlier record. {result}"
    elif record.withdrawn_by:
        word = "withdrawn"
    if len(part) > _LONGEST_NAME:
        part, result = "→", f"{part}: {result}"
    return str(record.sequence), part, word, result


class Samples(Lines):
    """Each sample as a row of marks: █ conforming, X nonconforming, ? inconclusive, ▒ begun, · still to come."""

    _samples: Sequence[SampleProgress] = ()

    def show_samples(self, samples: Sequence[SampleProgress]) -> None:
        if samples != self._samples:
            self._samples = samples
            self.redraw()

    def lay_out(self, width: int) -> list[Text]:
        lines = []
        for sample in self._samples:
            names = plain(capital(", ".join(name.label for name in sample.characteristics)), "bold")
            done = filled(sample.inspected, sample.incomplete, sample.size).removesuffix(
                " complete"
            )  # the marks say so
            count = f" {done}, X {sample.nonconforming} (at most {sample.accept})"
            widest = len(f" {sample.size} of {sample.size}, X {sample.size} (at most {sample.accept})")
            lines += [names, Text.assemble(*self._marks(sample, width - widest), count)]
        return self.wrapped(lines, width)

    def _marks(self, sample: SampleProgress, width: int) -> list[Text]:
        """A single part of each kind has a mark, however large the sample."""
        whole = max(sample.size, sample.inspected)
        kinds = (
            ("█", "text-success", sample.conforming),
            ("X", "text-error", sample.nonconforming),
            ("?", "text-warning", sample.undecided - sample.incomplete),
            ("▒", "text-primary", sample.incomplete),
            ("·", "foreground", whole - sample.inspected),
        )
        lengths = [-(-count * width // whole) for *_, count in kinds]
        lengths[lengths.index(max(lengths))] -= sum(lengths) - width
        return [Text(mark * length, self.ink(tone)) for (mark, tone, _), length in zip(kinds, lengths, strict=True)]


class RunChart(Vertical):
    """The plotting library is loaded when there is first something to draw, and room for it."""

    _plot: "Plot | None" = None

    def show(self, state: State, logged: Sequence[Logged], unit: Unit | None) -> None:
        def draw(_: object = None) -> None:
            from threadgauge.tui.plot import Plot

            if self._plot is None:
                self.mount(plot := Plot())
                self._plot = plot
            if (drawing := run_chart(state, logged, unit)) != self._plot.drawing or drawing is None:
                self._plot.show(drawing)

        if self._plot:
            draw()
        elif logged or state.part.taken:
            in_background(self, lambda: importlib.import_module("threadgauge.tui.plot"), draw, group="plot")


def charted(state: State) -> Characteristic | None:
    """What the verdict on the screen turns on, or else what is being measured."""
    if state.sitting is None:
        return None
    steps = state.sitting.steps
    numbers = {step.characteristic.name: step.characteristic for step in steps if step.characteristic.limit}
    names = [steps[taken.step].characteristic.name for taken in reversed(state.part.taken)]
    if (verdict := state.verdict) and verdict.evaluation:
        names = [r.characteristic for r in verdict.evaluation.results if r.verdict is Verdict.FAIL]
        names += sorted(verdict.characteristics, key=lambda name: name is not Name.PITCH_DIAMETER)
    return next((numbers[name] for name in (*names, *state.asked, *numbers) if name in numbers), None)


def run_chart(state: State, logged: Sequence[Logged], unit: Unit | None) -> "Drawing | None":
    """`logged` is newest first. Only what stands, and was judged by the same limits, is drawn."""
    from threadgauge.tui.plot import Drawing, Level

    if state.sitting is None or (own := charted(state)) is None:
        return None
    values = [
        (result.value, result.verdict is Verdict.FAIL)
        for found in reversed(logged)
        for result in found.evaluation.results
        if (result.characteristic, result.min, result.max) == (own.name, own.limit.min, own.limit.max)
        and result.value is not None
        and found.stands(result)
        and found.inspection.simulated == logged[0].inspection.simulated
    ]
    for taken in state.part.taken:
        mine = state.sitting.steps[taken.step].characteristic.name is own.name
        if mine and (value := expectations.value(state.sitting, state.part, taken)) is not None:
            values.append((value, not own.limit.holds(value)))
    if not (values := values[-_MOST_POINTS:]):
        return None
    limit, label = limits_shown(own, own.limit, unit)

    def shown(value: Decimal) -> float:
        return float(convert(value, Unit(own.unit), Unit(label)) if own.is_length else value)

    points = [(float(number), shown(value)) for number, (value, _) in enumerate(values, 1)]
    levels = [Level(name, float(size)) for name, size in (("min", limit.min), ("max", limit.max)) if size is not None]
    flagged = [point for point, (_, failed) in zip(points, values, strict=True) if failed]
    title = f"{capital(own.name.label)}, {label}: the last {len(points)}"
    return Drawing(title, 4 if label == Unit.INCH else 3, levels, line=points, dots=points, flagged=flagged)
