"""The rows of a file that an earlier import has logged already."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.inspection.job import Job
from threadgauge.inspection.repeats import Likeness, Mark, likeness
from threadgauge.inspection.rows import Rows
from threadgauge.ledger.imports import Imported, rows_of, standing_imports
from threadgauge.ledger.names import key, unpadded
from threadgauge.ledger.records import Inspection, RecordKind, payload_of
from threadgauge.ledger.selection import widened
from threadgauge.ledger.unnamed_rows import unnamed_part
from threadgauge.metrology.readings import Measurements
from threadgauge.text import counted
from threadgauge_db import Filter, Record, name_key, timestamp

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Repeated(InputError):
    """The file cannot be imported while the import in `record` stands."""

    def __init__(self, message: str, record: int) -> None:
        super().__init__(message)
        self.record = record


def how_to_void(record: int) -> str:
    return f"void that import (`threadgauge log void {record} --reason ...`)"


_Sizes = dict[str, tuple[str, ...]]  # a row's readings by their source


class _Logged(NamedTuple):
    mark: Mark
    withdrawn: bool
    part: str  # as the log has it
    sizes: _Sizes


class KnownRows:
    """`numbers` are the rows to leave out. With `other_parts`, only agreement beyond chance makes a row known."""

    def __init__(self) -> None:
        self.numbers: set[int] = set()
        self.imports: dict[int, Imported] = {}  # that have brought them, by record
        self.notes: list[str] = []
        self._continued: set[int] = set()  # the imports of files that are known to grow

    def find(self, log: "Log", rows: Rows, name: str, other_parts: bool) -> None:
        imports = [(record, payload_of(record, Imported)) for record in standing_imports(log)]
        namesakes = [(record, about) for record, about in imports if _same_name(about.file, name)]
        if not imports or not (namesakes or rows.names_a_lot):
            return
        # Format 1 logged a grown file whole, so its last import holds all of the earlier ones.
        imports.sort(key=lambda pair: -pair[0].sequence if pair[1].extent is None else pair[0].sequence)
        self._continued = {earlier for _, about in namesakes for earlier in about.continues}
        for job, new, sizes in _marks(rows):
            for record, about in _into_lot(log, job.lot, imports) if job.lot else _last_file(namesakes):
                logged = _logged(log, job.lot, record, about, rows.table.counts_parts, job.lot_opened)
                self._compare(record, about, logged, new, job, name, other_parts)
                if job.lot_opened and not other_parts and record.sequence not in self.imports:
                    _require_other_parts(record, about, logged, [(mark, sizes[n]) for n, mark in new.items()], name)
        if self.numbers:
            sources = ", ".join(f"{about.file} (record {sequence})" for sequence, about in self.imports.items())
            self.notes.append(
                f"Left out, as imported before from {sources}: {counted(len(self.numbers), 'row')}. What the log holds "
                "of them is unchanged."
            )

    def _compare(
        self,
        record: Record,
        about: Imported,
        logged: list[_Logged],
        new: dict[int, Mark],
        job: Job,
        name: str,
        other_parts: bool,
    ) -> None:
        """Move the rows that one earlier import has brought from `new` to the known ones."""
        # A row that was withdrawn must not come back, and may have been deleted from the file.
        spare = Counter(new.values()) - Counter(each.mark for each in logged if not each.withdrawn)
        old = [each for each in logged if not each.withdrawn or _take(spare, each.mark)]
        same_name = _same_name(about.file, name)
        found = likeness([each.mark for each in old], list(new.values()), same_name)
        if self.imports.keys() & about.continues:
            found = Likeness.SAME
        elif same_name and (about.continues or record.sequence in self._continued) and found is Likeness.UNCLEAR:
            found = Likeness.SAME_BY_NAME
        if found is Likeness.SAME_BY_NAME and about.prefix and len(new) > len(old):  # it has grown as other parts
            found = Likeness.SAME
        if found is Likeness.OTHER or (other_parts and found is not Likeness.SAME):
            return
        left = Counter(each.mark for each in old)
        known = [number for number, mark in new.items() if _take(left, mark)]
        if other_parts and +left:
            return
        gone = sum(count for mark, count in left.items() if count > 0 and not mark.part)
        earlier, doubt = f"{about.file}, which was imported as record {record.sequence}", ""
        if gone and any(not new[number].part for number in new.keys() - known):
            doubt = f"{name} looks like {earlier}, but {counted(gone, 'row')} of that changed or went."
        elif found is Likeness.UNCLEAR and not all(new[number].part for number in known):
            doubt = f"{name} holds the same readings as {earlier}, and its rows name no parts."
        if doubt and job.lot_opened:
            raise Repeated(
                f"{doubt} Nothing was imported. If they are the same parts, {how_to_void(record.sequence)} and import "
                "this file again. If they are other parts, give --other-parts.",
                record.sequence,
            )
        if doubt:
            self.notes.append(
                f"{doubt} All rows count as other parts. If they are not, {how_to_void(record.sequence)}."
            )
        elif known and found is not Likeness.UNCLEAR:
            self.imports[record.sequence] = about
            self.numbers.update(known)
            for number in known:
                del new[number]


def _require_other_parts(
    record: Record, about: Imported, logged: list[_Logged], new: list[tuple[Mark, _Sizes]], name: str
) -> None:
    """Refuse an earlier file's readings under other names, or without names beside other columns."""
    old = [each for each in logged if not each.withdrawn]
    shared = sorted({source for each in old for source in each.sizes} & {source for _, row in new for source in row})

    def mark(sizes: _Sizes) -> Mark:
        return Mark("", tuple(sizes.get(source) for source in shared))

    names = {(unpadded(key(each.part)), mark(each.sizes)) for each in old}
    strangers = [(own.part, mark(sizes)) for own, sizes in new if (own.part, mark(sizes)) not in names]
    if not (shared and strangers):
        return
    found = likeness([mark(each.sizes) for each in old], [each for _, each in strangers], _same_name(about.file, name))
    all_named = all(each.mark.part for each in old) and all(part for part, _ in strangers)
    if found is Likeness.SAME or (found is Likeness.SAME_BY_NAME and not all_named):
        raise Repeated(
            f"{name} holds the same readings as {about.file}, which was imported as record {record.sequence}, and not "
            f"under the same names. Nothing was imported. If they are the same parts, {how_to_void(record.sequence)} "
            "and import this file again. If they are other parts, give --other-parts.",
            record.sequence,
        )


def _sizes(measured: Measurements) -> _Sizes:
    taken = measured.by_source().items()
    return {source: tuple(f"{each.value.normalize():f}{each.unit}" for each in own) for source, own in taken}


def _take(stock: Counter[Mark], mark: Mark) -> bool:
    stock[mark] -= 1
    return stock[mark] >= 0


def _same_name(one: str, other: str) -> bool:
    return name_key(PurePath(one).stem) == name_key(PurePath(other).stem)


def _mark(part: str, designation: str, measured: Measurements, at: str) -> Mark:
    """Equal for 9.85 and 9.850, and whatever equipment a reading is credited to."""
    readings = [(source, f"{reading.value.normalize():f}{reading.unit}") for source, reading in measured.readings()]
    others = frozenset(measured.answers().items()), measured.pitch_error, measured.half_angles
    return Mark(unpadded(key(part)), hash((designation, *sorted(readings), *others, at)))


def _marks(rows: Rows) -> list[tuple[Job, dict[int, Mark], dict[int, _Sizes]]]:
    """For each lot, one of its jobs, and its rows by number. Those of an opened lot come with their readings."""
    lots: dict[str, tuple[Job, dict[int, Mark], dict[int, _Sizes]]] = {}
    for row in rows.table.rows():
        with suppress(InputError):  # the row is refused when it is judged
            job, values = rows.job(rows.cells_of_the_job(row)), row.values
            at = timestamp(values["measured_at"]) if "measured_at" in values else ""
            part = "" if rows.table.counts_parts else values.get("part", "")
            measured = rows.measurements(row, job.thread)
            _, marks, sizes = lots.setdefault(job.lot, (job, {}, {}))
            marks[row.number] = _mark(part, job.thread.designation, measured, at)
            if job.lot_opened:
                sizes[row.number] = _sizes(measured)
    return list(lots.values())


def _into_lot(log: "Log", lot: str, imports: list[tuple[Record, Imported]]) -> Iterator[tuple[Record, Imported]]:
    where = widened(log, Filter((RecordKind.INSPECTION,), lot=lot))
    if first := next(log.select(where, limit=1), None):
        last = next(log.select(where, newest_first=True, limit=1))
        for record, about in imports:
            if first.sequence <= record.sequence + about.rows and record.sequence < last.sequence:
                yield record, about


def _last_file(namesakes: list[tuple[Record, Imported]]) -> list[tuple[Record, Imported]]:
    """Rows without a lot are compared with the last file of this name only, in all the imports that it took."""
    if not namesakes:
        return []
    last, about = namesakes[-1]
    return [each for each in namesakes if each[0].sequence in (*about.continues, last.sequence)]


def _logged(log: "Log", lot: str, record: Record, about: Imported, nameless: bool, opened: bool) -> list[_Logged]:
    found = []
    for each in log.select(widened(log, replace(rows_of(record), lot=lot))):
        inspection = payload_of(each, Inspection)
        if origin := inspection.imported:
            part = each.part[len(about.prefix) :]
            if nameless or part == unnamed_part(origin.sha256, origin.row):
                part = ""
            undated = "measured_at" not in about.columns or each.at == record.at
            at = "" if undated else each.at
            measured = inspection.evaluation.measurements
            mark = _mark(part, each.designation, measured, at)
            found.append(_Logged(mark, bool(each.withdrawn_by), each.part, _sizes(measured) if opened else {}))
    return found
