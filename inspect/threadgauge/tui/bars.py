"""Each value on its tolerance bar."""

from decimal import Decimal

from rich.table import Table
from textual.widget import Widget

from threadgauge.bench.guide import Guide
from threadgauge.metrology.readings import Reading
from threadgauge.metrology.results import Evaluation
from threadgauge.standards import Limit
from threadgauge.standards.model import DIAMETERS
from threadgauge.tui.base import plain
from threadgauge.units import Unit, show_length
from threadgauge.views import rows as views

Row = tuple[str, str, str, Decimal | None, Limit, str, str]  # name, value, lower limit, the bar, upper limit, state


def bar(value: Decimal | None, limit: Limit, width: int) -> str:
    """The tolerance between ├ and ┤. The mark is inside them only if the value is.

    >>> limit = Limit(Decimal(0), Decimal(10))
    >>> bar(Decimal(5), limit, 15), bar(Decimal("10.01"), limit, 15), bar(Decimal(-99), limit, 15)
    ('··├────●────┤··', '··├─────────┤●·', '◀·├─────────┤··')
    """
    if not limit:
        return ""
    margin = max(2, width // 7)
    inner = width - 2 * margin - 2
    cells = [*"·" * margin, "├", *"─" * inner, "┤", *"·" * margin]
    only = limit.min if limit.min is not None else limit.max or Decimal(0)
    span = limit.max - limit.min if limit.min is not None and limit.max is not None else abs(only) / 100
    low = only if limit.min is not None else only - span
    if limit.min is None:
        cells[: margin + 1] = "─" * (margin + 1)
    if limit.max is None:
        cells[-margin - 1 :] = "─" * (margin + 1)
    if value is not None:
        share = float((value - low) / (span or 1))
        if limit.holds(value):
            at = margin + 1 + min(inner - 1, max(0, int(share * inner)))
        elif limit.max is not None and value > limit.max:
            at = margin + inner + 2 + int(max(0, share - 1) * inner)
        else:
            at = margin - 1 - int(-share * inner)
        cells[min(width - 1, max(0, at))] = "◀" if at < 0 else "▶" if at >= width else "●"
    return "".join(cells)


class Bars(Widget):
    """The readings of the part in progress, or the results of the part just logged."""

    rows: tuple[Row, ...] = ()

    def show_results(self, evaluation: Evaluation, unit: Unit | None) -> None:
        rows: list[Row] = []
        for result in sorted(evaluation.results, key=lambda result: result.verdict == "pass"):
            name, value, low, high, _, verdict = views.result_row(result, unit)
            rows.append((name, value, low, result.value, Limit(result.min, result.max), high, verdict))
        self._show(rows)

    def show_progress(self, guide: Guide | None, unit: Unit | None) -> None:
        rows: list[Row] = []
        for index, prompt in enumerate(guide.prompts) if guide else ():
            assert guide
            own, taken, value = guide.thread.unit, guide.taken.get(index), guide.diameter(index)
            limit = guide.limit(index) if prompt.characteristic in DIAMETERS else Limit()
            if isinstance(taken, Reading):
                size, source = (taken.value, taken.unit) if value is None else (value, own)
                text = f"{show_length(size, source, unit)} {unit or source}"
            else:
                text = " ".join(f"{angle:.6g}°" for angle in taken) if isinstance(taken, tuple) else str(taken or "")
            name = prompt.characteristic.label + (f" ({prompt.position})" if prompt.position else "")
            low, high = (show_length(size, own, unit) for size in (limit.min, limit.max))
            rows.append((name, text, low, value, limit, high, "◀ now" if index == guide.next else ""))
        room = 5 if self.app.size.height < 36 else 10
        first = max(0, min((guide.next or 0) - 2, len(rows) - room)) if guide else 0
        self._show(rows[first : first + room])

    def _show(self, rows: list[Row]) -> None:
        self.rows = tuple(rows)
        self.refresh(layout=True)

    def render(self) -> Table:
        table = Table.grid(padding=(0, 1))
        for justify in ("left", "right", "right", "left", "left", "left"):
            table.add_column(justify=justify, no_wrap=True)
        taken = sum(max((len(str(row[cell])) for row in self.rows), default=0) for cell in (0, 1, 2, 5, 6))
        width = max(9, min(self.size.width - taken - 5, 61))
        for name, text, low, value, limit, high, state in self.rows:
            ends = (low, bar(value, limit, width), high) if limit else ("", "", "")
            table.add_row(plain(name), plain(text, "bold"), *map(plain, ends), plain(state, "bold"))
        return table
