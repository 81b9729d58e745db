"""What the cells that an import does not use hold against its verdicts: a rejection, or a reading out of limits."""

import re
from bisect import bisect_right
from collections.abc import Callable, Container, Iterator
from functools import cached_property, lru_cache
from itertools import chain
from math import inf
from typing import NamedTuple

from threadgauge.metrology.readings import SOURCES
from threadgauge.metrology.results import Evaluation, Verdict
from threadgauge.standards import Thread, characteristics_of
from threadgauge.tables import Problem, Row, SheetLimit, Table
from threadgauge.tables.accounting import Spare
from threadgauge.tables.cells import label, number_in
from threadgauge.tables.header import may_number_parts
from threadgauge.tables.headings import Field
from threadgauge.tables.layout import Arrangement
from threadgauge.tables.model import Cell
from threadgauge.tables.telling import some
from threadgauge.tables.ticks import affirms, denies, is_a_mark, is_of_the_no_go, may_be_ticked_off
from threadgauge.tables.verdicts import is_another_quantity, lies_among_the_readings, may_reject, rejects, sizes_in
from threadgauge.tables.words import LIMITS, VALUES, Answer, Role, role_of
from threadgauge.units import LENGTH_UNITS, MM_PER_INCH, Quantity

_TOLERANCES, _OF_THE_SIZE, _OF_A_LONE_LIMIT = 2, 0.05, 0.1  # how far from its limits a number may still be a reading
_MOST = 1000
_OF_A_GAUGE = re.compile(r"(?i)\bgo\b|gau?ge|lehr|calibre|bague|tampon")
_OF_EQUIPMENT = re.compile(r"(?i)instrument|equipment|caliper|micrometer|gau?ge|mittel|ger[aä]e?t|moyen|appareil")


class _Band(NamedTuple):
    """The limits of a characteristic as the sheet writes its readings. A result times `scale`, plus `shift`, is one."""

    name: str  # of its column
    low: float
    high: float
    scale: float
    shift: float
    is_length: bool

    def __str__(self) -> str:
        return "..".join("" if abs(end) == inf else f"{round(end, 6):g}" for end in (self.low, self.high))

    def holds(self, size: float) -> bool:
        return self.low - 1e-9 <= size <= self.high + 1e-9

    @property
    def near(self) -> tuple[float, float]:
        ends = [end for end in (self.low, self.high) if abs(end) != inf]
        size = max(map(abs, ends))
        margin = max(_TOLERANCES * (ends[-1] - ends[0]), size * (_OF_THE_SIZE if ends[1:] else _OF_A_LONE_LIMIT))
        return ends[0] - margin, ends[-1] + margin

    @property
    def wide(self) -> tuple[float, float]:
        """For a number that no heading sets apart from the readings."""
        low, high = self.near
        return min(low, low / 2), max(high, high * 1.5)


class Unused:
    """Give it each row as it is judged, then `review` the rest of the sheet.

    It knows no layout, so it holds for a sheet that was misunderstood too.
    """

    def __init__(self, table: Table) -> None:
        self._table, self._across = table, table.arrangement is Arrangement.COLUMNS
        self._bands: dict[int, set[_Band]] = {}  # by the identity of a thread
        self._seen: dict[tuple[int, tuple[str, ...]], Thread] = {}  # which keeps their identities
        self._limits: set[tuple[SheetLimit, ...]] = set()
        self._firsts: list[int] = []  # the rows at which the thread changes
        self._threads: list[int] = []
        self._failed: dict[int, tuple[float, ...]] = {}  # the values out of limits, by row
        self._failing: set[str] = set()  # the characteristics that some part failed in
        self._remarks: list[tuple[int, str]] = []  # that reject a part or give a size, by row
        self._asked: set[str] = set()
        self._outside: dict[tuple[str, str], str] = {}  # a warning for each column and characteristic
        self.problems: list[Problem] = []
        self.notes: list[str] = []

    def add(self, row: Row, judged_as: Thread, evaluation: Evaluation) -> None:
        thread = id(judged_as)
        if row.limits:
            self._limits.add(row.limits)
        if (which := (thread, tuple(row.values))) not in self._seen:
            self._seen[which] = judged_as
            self._bands.setdefault(thread, set()).update(_bands_of(row, evaluation))
        if not self._threads or self._threads[-1] != thread:
            self._firsts.append(row.number)
            self._threads.append(thread)
        if evaluation.verdict is Verdict.FAIL:
            failed = [result for result in evaluation.results if result.verdict is Verdict.FAIL]
            values = [float(result.value) for result in failed if result.value is not None]
            self._failed[row.number] = (*self._failed.get(row.number, ()), *values)
            self._failing.update([result.characteristic for result in failed])
        elif (note := row.values.get("note")) and (rejects("", note) or self._names_a_bad_size(note, row.number)):
            self._remarks.append((row.number, note))
            del self._remarks[_MOST:]

    def review(self, logged: Container[int], is_uncredited: Callable[[str], bool]) -> Iterator[tuple[int, str]]:
        """Fills `problems` and `notes`, and gives the warnings about single parts. Those `logged` were not judged.

        `is_uncredited` tells the IDs of registered equipment that no row was logged with.
        """
        near = {band.wide for bands in self._bands.values() for band in bands}
        may_have_ticks = any((f.answer and not f.is_read) or not f.heading for f in self._table.fields)
        lacking = {band.near for band in self._unmeasured}

        @lru_cache(8192)
        def matters(cell: Cell) -> bool:
            text = label(cell)
            if (may_have_ticks and (affirms(text) or denies(text))) or is_uncredited(text):
                return True
            if (size := number_in(text)) is None:
                return may_reject(text) or any(low <= size <= high for size in sizes_in(text) for low, high in near)
            return any(low <= size <= high for low, high in chain(near, lacking))

        for number, note in self._remarks:
            yield number, f"The sheet remarks {note[:80]!r}, which is NOT JUDGED."
        names = {band.name for bands in self._bands.values() for band in bands}

        @lru_cache(256)
        def is_never_a_reading(field: Field) -> bool:
            return not field.is_measured and all(is_another_quantity(field, name) for name in names)

        unnamed, missed, with_decimals = [], [], set()
        for spare in self._table.spare_cells(matters) if self._threads else ():
            if not spare.is_named:
                unnamed.append(f"{spare.text[:40]!r} ({spare.cell})")
            if spare.part is not None and spare.part in logged:
                continue
            if self._asks_about_a_tick(spare) or (is_uncredited(spare.text) and self._asks_about_equipment(spare)):
                continue
            self._note_a_size(spare)
            if is_never_a_reading(spare.field) and number_in(spare.text) is not None:
                continue
            if (number_in(spare.text) or 0) % 1:
                with_decimals.add(spare.leave)
            if band := self._missed(spare):
                missed.append((spare, band))
            elif rejects(spare.field.heading, spare.text):
                if spare.part is None:
                    self._of_the_sheet(spare)
                elif spare.part not in self._failed and _OF_A_GAUGE.search(heading := spare.field.heading):
                    self._ask(
                        spare,
                        f"{spare.text[:40]!r} under {heading!r} is not judged, and its part does not fail. Did a gauge "
                        f"reject the part? If so, give --map '{heading}=go'.",
                    )
                elif spare.part not in self._failed and spare.field.heading:
                    yield spare.part, _rejection(spare)
                elif spare.part not in self._failed:
                    self._ask(
                        spare,
                        f"{spare.text[:40]!r} stands under no heading, beside a part that does not fail. Is it a "
                        "finding? If so, give it a heading, such as 'Visual 2'.",
                    )
            elif self._mentions_a_bad_reading(spare) and len(self.notes) < 20:
                self.notes.append(f"Warning: cell {spare.cell} says {spare.text[:80]!r}, which is NOT JUDGED.")
        for spare, band in missed:  # whole numbers among their like are counts, not lengths
            if spare.leave in with_decimals or spare.field.is_measured or not band.is_length:
                self._doubt(spare, band)
        self.notes += [note for which, note in self._outside.items() if which[0] not in self._asked][:5]
        for name, texts in () if self._failed else self._table.other_sheets.items():
            if said := next((text for text in texts if rejects("", text)), ""):
                self.notes.append(f"Warning: the sheet {name!r} says {said[:80]!r}, which is NOT JUDGED.")
        if unnamed:
            self.notes.append(f"Unused, under no heading: {some(unnamed)}.")

    def _asks_about_a_tick(self, spare: Spare) -> bool:
        """One that rejects a part which does not fail, or that may do so, under no heading beside its findings."""
        field = spare.field
        if spare.line or spare.part in self._failed:
            return False
        if may_be_ticked_off(field, spare.text):
            name = "visual"
            if field.answer is not Answer.NG or _OF_A_GAUGE.search(field.heading):
                name = "no_go" if is_of_the_no_go(field) else "go"
            fix = "write NG as the result of that characteristic"
            if spare.leave.startswith("--map"):
                fix = f"name the finding that it is, as in --map '{field.heading}={name}'"
            said = f"{spare.text!r} under {field.heading!r} is not judged, and its part does not fail."
            self._ask(spare, f"{said} Was the part rejected? If so, {fix}.")
            return True
        if spare.part and not field.heading and is_a_mark(spare.text) and self._has_findings:
            said = f"{spare.text!r} stands under no heading, beside a part that does not fail."
            self._ask(
                spare, f"{said} Is it a finding? If so, give it a heading that says which, such as 'Go gauge NG'."
            )
            return True
        return False

    def _asks_about_equipment(self, spare: Spare) -> bool:
        """Unless the parts are logged with it, no calibration stops them and no recall finds them."""
        if not _OF_EQUIPMENT.search(f"{spare.line} {spare.field.heading}"):
            return False
        said = f"{spare.text} is registered equipment, and no part is logged with it."
        self._ask(spare, f"{said} Were the parts measured with it? If so, give it as --instrument or --caliper.")
        return True

    @cached_property
    def _has_findings(self) -> bool:
        return any(field.is_measured and not field.column.is_numeric for field in self._table.fields)

    @cached_property
    def _unmeasured(self) -> list[_Band]:
        """The lengths that the parts have limits for, and the table no readings of. None if their threads differ."""
        if len(self._bands) != 1:
            return []
        judged = {band.name for bands in self._bands.values() for band in bands}
        return [
            _Band(str(name), float(own.limit.min), float(own.limit.max), 1, 0, True)
            for name, own in characteristics_of(next(iter(self._seen.values()))).items()
            if own.is_length and name not in judged and name in self._table.columns
            if own.limit.min is not None and own.limit.max is not None
        ]

    def _note_a_size(self, spare: Spare) -> None:
        """One under an unknown heading may be of a characteristic that is not judged at all."""
        size, field = number_in(spare.text), spare.field
        if size is None or not (spare.part and field.heading) or field.role not in VALUES or self._is_no_reading(spare):
            return
        near = [band for band in self._unmeasured if band.near[0] <= size <= band.near[1]]
        near = [band for band in near if not is_another_quantity(field, band.name)]
        if near and size % 1 and not any(band.holds(size) for band in (*near, *self._bands_at(spare.part))):
            band = min(near, key=lambda one: max(one.low - size, size - one.high))
            self._outside.setdefault(
                (spare.leave, band.name),
                f"Warning: {spare.text} under {field.heading!r} (cell {spare.cell}) is NOT JUDGED, and is outside the "
                f"limits of {band.name}, {band}. If it is that, give --map '{field.heading}={band.name}'.",
            )

    def _missed(self, spare: Spare) -> _Band | None:
        """The limits that a cell's number is near and outside of, unless it is that of a result which failed."""
        size, field = number_in(spare.text), spare.field
        if size is None or spare.row < self._table.first_row or self._is_no_reading(spare):
            return None
        bands = self._bands_at(self._place(spare))
        bands = {band for band in bands if field.is_measured or not is_another_quantity(field, band.name)}
        near = [band for band in sorted(bands) if band.near[0] <= size <= band.near[1]]
        if not near and (field.is_measured or (spare.part and not field.heading)):
            own = [band for band in sorted(bands) if field.column.name in ("", band.name)]
            near = [band for band in own if band.wide[0] <= size <= band.wide[1]]
        near = [band for band in near if band.name == field.column.name] or near
        if not near or any(band.holds(size) for band in near):
            return None
        band = min(near, key=lambda one: max(one.low - size, size - one.high))
        failed = self._failed.get(spare.part, ()) if spare.part else self._all_failed
        results = [value * band.scale + band.shift for value in failed]
        if _sums_up(spare):
            return (
                None
                if any(band.wide[0] <= one <= band.wide[1] and _as_far(one, size, band) for one in results)
                else band
            )
        step = 10.0 ** -len(spare.text.replace(",", ".").partition(".")[2])
        return None if any(abs(one - size) <= step / 2 + 1e-9 for one in results) else band

    def _mentions_a_bad_reading(self, spare: Spare) -> bool:
        is_a_phrase = number_in(spare.text) is None and spare.row >= self._table.first_row
        if not is_a_phrase or spare.part in self._failed or {spare.field.role, role_of(spare.line)} & LIMITS:
            return False
        return self._names_a_bad_size(spare.text, self._place(spare), self._all_failed)

    def _names_a_bad_size(self, phrase: str, place: int, known: Container[float] = ()) -> bool:
        for size in sizes_in(phrase):
            near = [band for band in self._bands_at(place) if band.near[0] <= size <= band.near[1]]
            if near and size not in known and not any(band.holds(size) for band in near):
                return True
        return False

    def _place(self, spare: Spare) -> int:
        return spare.part or (spare.column + 1 if self._across else spare.row)

    def _bands_at(self, place: int) -> set[_Band]:
        return self._bands[self._threads[max(bisect_right(self._firsts, place) - 1, 0)]]

    @cached_property
    def _all_failed(self) -> set[float]:
        return {value for values in self._failed.values() for value in values}

    @cached_property
    def _others(self) -> set[str]:
        """The characteristics that we do not have, and for which the sheet has limits of their own."""
        return {limit.heading for limit in chain(self._table.limits, *self._limits) if not limit.name and limit.spec}

    def _is_no_reading(self, spare: Spare) -> bool:
        field = spare.field
        if field.role in LIMITS or role_of(spare.line) in LIMITS - {Role.MIN, Role.MAX}:
            return True
        if _sums_up(spare) and not any(map(lies_among_the_readings, (spare.line, field.heading))):
            return True
        if field.is_measured:
            return False
        is_a_name = field.is_read or (may_number_parts(field.heading) and spare.text.isdigit())
        return is_a_name or (field.stem or field.heading) in self._others

    def _doubt(self, spare: Spare, band: _Band) -> None:
        outside = f"is outside the limits of {band.name}, {band}"
        if Role.SUMMARY in (role_of(spare.line), spare.field.role):
            if len(self.notes) < 5:
                self.notes.append(
                    f"Warning: the summary {spare.text} in cell {spare.cell} {outside}, and no reading is that far "
                    "out. Check that the sheet has all of the readings."
                )
        else:
            fix = "put it with its part, under that characteristic's heading"
            if spare.part and spare.leave.startswith("--map"):
                fix = f"give --map '{spare.field.heading}={band.name}@2'"
            self._ask(spare, f"{spare.text} is not judged, and {outside}. Is it a reading? If so, {fix}.")

    def _ask(self, spare: Spare, question: str) -> None:
        """Once for all the cells that one answer settles."""
        if spare.leave not in self._asked and len(self.problems) < _MOST:
            self._asked.add(spare.leave)
            message = f"{question} If not, {spare.leave}."
            self.problems.append(Problem(spare.row, spare.field.heading, message, spare.cell))

    def _of_the_sheet(self, spare: Spare) -> None:
        """A verdict on a characteristic, or on the whole sheet, tells nothing new once a part has failed in it."""
        field = spare.field
        name = SOURCES.get(field.column.name, field.column.name)
        is_explained = name in self._failing or (self._failed and not name and field.role is Role.ABOUT)
        if not is_explained and len(self.notes) < 20:
            of = f" of {field.heading[:40]!r}" if field.heading else ""
            self.notes.append(f"Warning: cell {spare.cell} says {spare.text!r}{of}, which is NOT JUDGED.")


def _sums_up(spare: Spare) -> bool:
    return role_of(spare.line) in (Role.SUMMARY, Role.MIN, Role.MAX) or spare.field.role is Role.SUMMARY


def _as_far(result: float, size: float, band: _Band) -> bool:
    slack = (band.near[1] - band.near[0]) / 200  # a summary may be rounded
    return result <= size + slack if size < band.low else result >= size - slack


def _rejection(spare: Spare) -> str:
    heading = spare.field.heading
    name = "go" if _OF_A_GAUGE.search(spare.text) else "visual"
    is_a_finding = rejects("", spare.text) and spare.leave.startswith("--map")
    fix = f" If it is a finding, name it: --map '{heading}={name}'." if is_a_finding else ""
    return f"The sheet says {spare.text!r} under {heading!r}, which is NOT JUDGED.{fix}"


def _bands_of(row: Row, evaluation: Evaluation) -> Iterator[_Band]:
    """In each unit that the row has, and for a pitch diameter over wires also as a reading over them."""
    units = {cell.unit for cell in row.values.values() if isinstance(cell, Quantity) and cell.unit in LENGTH_UNITS}
    for result in {result.characteristic: result for result in reversed(evaluation.results)}.values():
        if result.value is None or result.only_shown:
            continue
        low, high = -inf if result.min is None else float(result.min), inf if result.max is None else float(result.max)
        name, is_length = str(result.characteristic), result.unit in LENGTH_UNITS
        scales = {1.0} | {_scale(result.unit, str(unit)) for unit in units if is_length}
        for scale in scales:
            yield _Band(name, low * scale, high * scale, scale, 0, is_length)
        if name == "pitch_diameter" and isinstance(over := row.values.get("over_wires"), Quantity):
            scale = _scale(result.unit, str(over.unit or result.unit))
            shift = round(float(over.value) - float(result.value) * scale, 5)
            yield _Band("over_wires", low * scale + shift, high * scale + shift, scale, shift, True)


def _scale(unit: str, other: str) -> float:
    if unit == other:
        return 1.0
    return float(MM_PER_INCH if other == "mm" else 1 / MM_PER_INCH)
