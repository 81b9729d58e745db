"""Each value on its tolerance bar."""

from decimal import Decimal

from rich.table import Table
from textual.widget import Widget

from threadgauge.bench.machine import Part, Sitting, State, expectations
from threadgauge.bench.machine.state import Taken
from threadgauge.metrology.results import Evaluation
from threadgauge.standards import Characteristic, Limit
from threadgauge.tui.base import plain
from threadgauge.units import Unit, convert, rounded, show_length
from threadgauge.views.inspections import result_row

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
        if at < 0:
            cells[0] = "◀"
        elif at >= width:
            cells[-1] = "▶"
        else:
            cells[at] = "●"
    return "".join(cells)


class Bars(Widget):
    """The readings of the part in progress, or the results of the part just logged."""

    rows: tuple[Row, ...] = ()

    def show_results(self, evaluation: Evaluation, unit: Unit | None) -> None:
        rows: list[Row] = []
        for result in sorted(evaluation.results, key=lambda result: result.verdict == "pass"):
            name, value, low, high, _, verdict = result_row(result, unit)
            rows.append((name, value, low, result.value, Limit(result.min, result.max), high, verdict))
        self._show(rows)

    def show_progress(self, state: State, unit: Unit | None) -> None:
        """As many steps as there is room for, around the one that is asked for."""
        sitting = state.sitting
        part = state.sealed.part if state.sealed else state.part
        now = state.open_steps[0] if state.step else None
        steps = range(len(sitting.steps) if sitting else 0)
        room = 5 if self.app.size.height < 36 else 10
        first = max(0, min((now or 0) - 2, len(steps) - room))
        self._show([_row(sitting, part, index, index == now, unit) for index in steps[first : first + room] if sitting])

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


def limits_shown(characteristic: Characteristic, limit: Limit, unit: Unit | None) -> tuple[Limit, str]:
    """Limits in the unit that lengths are shown in, and that unit."""
    if not characteristic.is_length or unit in (None, characteristic.unit):
        return limit, characteristic.unit
    own, unit = Unit(characteristic.unit), Unit(str(unit))
    low, high = (None if size is None else rounded(convert(size, own, unit), unit) for size in (limit.min, limit.max))
    return Limit(low, high), unit


def _row(sitting: Sitting, part: Part, index: int, now: bool, unit: Unit | None) -> Row:
    step, taken = sitting.steps[index], part.at(index)
    characteristic = step.characteristic
    value = expectations.value(sitting, part, taken) if taken else None
    shown, _ = limits_shown(characteristic, characteristic.limit, unit)
    low, high = ("" if size is None else f"{size:f}" for size in (shown.min, shown.max))
    text = _text(characteristic, taken, value, unit) if taken else ""
    return step.label, text, low, value, characteristic.limit, high, "◀ now" if now else ""


def _text(characteristic: Characteristic, taken: Taken, value: Decimal | None, unit: Unit | None) -> str:
    if taken.angles:
        return " ".join(f"{angle:.6g}°" for angle in taken.angles)
    if taken.reading is None:
        return taken.answer
    if not characteristic.is_length:
        return f"{taken.reading.value:f} {characteristic.unit}"
    size, own = (taken.reading.value, taken.reading.unit) if value is None else (value, Unit(characteristic.unit))
    return f"{show_length(size, own, unit)} {unit or own}"
