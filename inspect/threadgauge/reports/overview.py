"""The audit report's first page: lots and nonconforming parts by month and by supplier, causes, and equipment."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import timedelta
from functools import lru_cache

from threadgauge.ledger.equipment import Equipment, day_of
from threadgauge.ledger.lots import Disposition
from threadgauge.ledger.names import key
from threadgauge.ledger.records import Calibration
from threadgauge.local import clock
from threadgauge.reports.document import Bar, Block, Chart, Charts, Paragraph, Tone

_MONTHS, _ROWS = 12, 6  # of a chart, so that all fit on the page
_DUE_SOON = timedelta(days=30)
_LOT_KEY = ((Tone.BAD, "not accepted"), (Tone.CAUTION, "open"), (Tone.GOOD, "accepted"))

_Tally = Counter[Tone]  # of lots or parts: the good, the bad, and those that are undecided
_Rows = Sequence[tuple[str, _Tally]]


@lru_cache(maxsize=64)
def _month(minute: str) -> str:
    return f"{day_of(f'{minute}Z'):%Y-%m}"


class _Counts:
    def __init__(self) -> None:
        self.by_month: defaultdict[str, _Tally] = defaultdict(Counter)
        self.by_supplier: defaultdict[str, _Tally] = defaultdict(Counter)

    def add(self, at: str, supplier: str, tone: Tone) -> None:
        self.by_month[_month(at[:16])][tone] += 1
        self.by_supplier[supplier][tone] += 1

    def months(self, every: Sequence[str]) -> _Rows:
        rows = [(month, self.by_month[month]) for month in every]
        if len(rows) <= _MONTHS:
            return rows
        return [(f"Before {every[1 - _MONTHS]}", _sum(rows[: 1 - _MONTHS])), *rows[1 - _MONTHS :]]

    def suppliers(self) -> _Rows:
        """Each under its first spelling, those with the most that is bad first."""
        merged: dict[str, tuple[str, _Tally]] = {}
        for name, tally in self.by_supplier.items():
            merged.setdefault(key(name), (name or "(not named)", Counter()))[1].update(tally)
        rows = sorted(merged.values(), key=lambda row: (-row[1][Tone.BAD], -row[1].total()))
        if len(rows) <= _ROWS:
            return rows
        return [*rows[: _ROWS - 1], (f"{len(rows) - _ROWS + 1} others", _sum(rows[_ROWS - 1 :]))]


class Overview:
    """Of real work, or of simulated work: the two are never drawn together."""

    def __init__(self) -> None:
        self._lots, self._parts = _Counts(), _Counts()
        self._causes: Counter[str] = Counter()

    def __bool__(self) -> bool:
        return bool(self._lots.by_month or self._parts.by_month)

    def add_lot(self, opened_at: str, supplier: str, disposition: Disposition | None) -> None:
        tones = {None: Tone.CAUTION, Disposition.ACCEPT: Tone.GOOD}
        self._lots.add(opened_at, supplier, tones.get(disposition, Tone.BAD))

    def add_part(self, at: str, supplier: str, causes: Iterable[str]) -> None:
        failed = list(causes)
        self._parts.add(at, supplier, Tone.BAD if failed else Tone.GOOD)
        if failed:
            self._causes.update(failed)

    def blocks(self, equipment: Iterable[Equipment], with_simulated: bool) -> list[Block]:
        months = sorted({*self._lots.by_month, *self._parts.by_month})
        charts = [
            _lot_chart("Lots by month", self._lots.months(months) if self._lots.by_supplier else []),
            _part_chart("Nonconforming parts by month", self._parts.months(months)),
            _lot_chart("Lots by supplier", self._lots.suppliers()),
            _part_chart("Nonconforming parts by supplier", self._parts.suppliers()),
            _pareto(self._causes),
            _attention(equipment),
        ]
        left_out = Paragraph("Simulated lots and parts are left out of these charts.", small=True)
        return [Charts(charts), left_out] if with_simulated else [Charts(charts)]


def _sum(rows: _Rows) -> _Tally:
    return sum((tally for _, tally in rows), Counter[Tone]())


def _lot_chart(title: str, rows: _Rows) -> Chart:
    most = max((tally.total() for _, tally in rows), default=0) or 1
    bars = [
        Bar(name, f"{tally[Tone.BAD]} of {tally.total()}", [(tone, 100 * tally[tone] / most) for tone, _ in _LOT_KEY])
        for name, tally in rows
    ]
    return Chart(title, "Not accepted, of all", bars, _LOT_KEY)


def _part_chart(title: str, rows: _Rows) -> Chart:
    shares = [tally[Tone.BAD] / (tally.total() or 1) for _, tally in rows]
    most = max(shares, default=0) or 1
    bars = [
        Bar(name, f"{tally[Tone.BAD]} of {tally.total()} · {100 * share:.1f} %", [(Tone.BAD, 100 * share / most)])
        for (name, tally), share in zip(rows, shares, strict=True)
    ]
    return Chart(title, "Of those inspected", bars)


def _pareto(causes: Counter[str]) -> Chart:
    rows = causes.most_common()
    if len(rows) > _ROWS:
        rows[_ROWS - 1 :] = [(f"{len(rows) - _ROWS + 1} others", sum(count for _, count in rows[_ROWS - 1 :]))]
    bars, before, total = [], 0, causes.total()
    for name, count in rows:
        pieces = [(Tone.BAD, 100 * count / total), (Tone.PLAIN, 100 * before / total)]
        before += count
        bars.append(Bar(name, f"{count} · {100 * before / total:.0f} %", pieces))
    return Chart(
        "Pareto of causes", "Parts · cumulative share", bars, ((Tone.BAD, "this cause"), (Tone.PLAIN, "those above"))
    )


def _attention(equipment: Iterable[Equipment]) -> Chart:
    """Every registered piece that is failed, overdue or soon due, whether or not the report's inspections used it."""
    today, rows = clock.today(), []
    for item in equipment:
        state = item.state(today)
        if state is Calibration.FAILED:
            rows.append((0, "FAILED its calibration", item.id))
        elif state is Calibration.OVERDUE:
            rows.append((1, f"OVERDUE, was due on {item.due}", item.id))
        elif state is Calibration.VALID and item.state(today + _DUE_SOON) is Calibration.OVERDUE:
            rows.append((2, f"Due on {item.due}", item.id))
    bars = [Bar(id, words) for _, words, id in sorted(rows)]
    if len(bars) > _ROWS:
        bars[_ROWS - 1 :] = [Bar(f"{len(bars) - _ROWS + 1} others", "See `threadgauge equipment list`")]
    return Chart("Equipment due or failed", f"Today, and the next {_DUE_SOON.days} days", bars)
