"""Each value on its tolerance bar."""

from collections import Counter
from decimal import Decimal
from typing import NamedTuple

from rich.text import Text

from threadgauge.bench.machine import Part, Sitting, State, expectations
from threadgauge.bench.machine.state import Taken
from threadgauge.metrology.results import Evaluation, Verdict
from threadgauge.standards import Characteristic, Limit
from threadgauge.tui.base import plain
from threadgauge.tui.lines import Lines, tone_of
from threadgauge.units import Unit, convert, rounded, show_length
from threadgauge.views.inspections import result_row

_NOW = "◀ now"
_LONGEST_NAME = 24  # a longer one has a line of its own


class Row(NamedTuple):
    name: str
    text: str  # the value or the answer
    low: str
    high: str
    value: Decimal | None
    limit: Limit
    state: str  # a verdict, or that it is asked for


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


class Bars(Lines):
    """The readings of the part in progress, or the results of the part just logged.

    Where there is no `room` for a bar each, those that matter least are named in a running line.
    """

    room = 6
    rows: tuple[Row, ...] = ()
    _ranked: tuple[Row, ...] = ()  # first what matters most

    def show_results(self, evaluation: Evaluation, unit: Unit | None) -> None:
        rows = []
        for result in evaluation.results:
            if result.verdict is not Verdict.INCOMPLETE:
                name, value, low, high, _, verdict = result_row(result, unit)
                rows.append(Row(name, value, low, high, result.value, Limit(result.min, result.max), verdict))
        self.rows = self._ranked = tuple(sorted(rows, key=lambda row: (row.state != "FAIL", row.state == "PASS")))
        self.redraw()

    def show_progress(self, state: State, unit: Unit | None) -> None:
        sitting, part = state.sitting, state.sealed.part if state.sealed else state.part
        steps = sitting.steps_for(part) if sitting else []
        now = state.open_steps[0] if state.step else None
        self.rows = tuple(_row(sitting, part, index, index == now, unit) for index in steps if sitting)
        at = len(steps) if now is None else steps.index(now)
        self._ranked = tuple(row for _, row in sorted(enumerate(self.rows), key=lambda pair: abs(pair[0] - at)))
        self.redraw()

    def lay_out(self, width: int) -> list[Text]:
        for count in range(min(self.room, len(self.rows)), self.room // 2 - 1, -1) if self.rows[self.room :] else ():
            rest = " · ".join(" ".join(filter(None, (r.name, r.text, r.state))) for r in self._ranked[count:])
            if len(lines := self._table(count, width) + self.wrapped([plain(rest)], width)) <= self.room:
                return lines
        count = min(self.room, len(self.rows))
        while True:
            lines = self._table(count, width) + self.wrapped(_counted(self._ranked[count:]), width)
            if len(lines) <= self.room or count <= 1:
                return lines
            count -= 1

    def _table(self, count: int, width: int) -> list[Text]:
        rows = [row for row in self.rows if any(row is ranked for ranked in self._ranked[:count])]
        barred = [row for row in rows if row.limit]
        name = max((size for row in rows if (size := plain(row.name).cell_len) <= _LONGEST_NAME), default=0)
        text, low, high = (max((len(str(row[cell])) for row in barred), default=0) for cell in (1, 2, 3))
        text = max(text, 10)
        state = max([len(_NOW), *(len(row.state) for row in rows)])
        length = max(9, min(width - name - text - low - high - state - 5, 61))
        lines = []
        for row in rows:
            line = plain(row.name)
            if line.cell_len > name:
                lines.append(line)
                line = Text()
            line.pad_right(name + 1 - line.cell_len)
            line.append_text(plain(row.text.rjust(text), "bold"))
            if row.limit:
                line.append(f" {row.low:>{low}} ").append_text(self._bar(row, length)).append(f" {row.high:<{high}}")
            line.pad_right(max(1, name + text + low + length + high + 5 - line.cell_len))
            tone = tone_of(row.state.lower()) if row.state.isupper() else "text-accent"
            lines.append(line.append(row.state, self.ink(tone, bold=True)))
        return self.wrapped(lines, width)

    def _bar(self, row: Row, length: int) -> Text:
        """The tolerance is green, what lies beyond it red, and the mark has its verdict's colour."""
        drawn = Text(bar(row.value, row.limit, length), self.ink("text-error"))
        drawn.highlight_regex("[├─┤]+", self.ink("text-success"))
        within = Verdict.PASS if row.value is not None and row.limit.holds(row.value) else Verdict.FAIL
        drawn.highlight_regex("[●◀▶]", self.ink(tone_of(row.state.lower() if row.state.isupper() else within), True))
        return drawn


def _counted(rows: tuple[Row, ...]) -> list[Text]:
    states = Counter(row.state or ("taken" if row.text else "to come") for row in rows)
    counts = ", ".join(f"{count} {state}" for state, count in states.items())
    return [Text(f"And {len(rows)} more: {counts}.")] if rows else []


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
    return Row(step.label, text, low, high, value, characteristic.limit, _NOW if now else "")


def _text(characteristic: Characteristic, taken: Taken, value: Decimal | None, unit: Unit | None) -> str:
    if taken.angles:
        return " ".join(f"{angle:.6g}°" for angle in taken.angles)
    if taken.reading is None:
        return taken.answer
    if not characteristic.is_length:
        return f"{taken.reading.value:f} {characteristic.unit}"
    size, own = (taken.reading.value, taken.reading.unit) if value is None else (value, Unit(characteristic.unit))
    return f"{show_length(size, own, unit)} {unit or own}"
