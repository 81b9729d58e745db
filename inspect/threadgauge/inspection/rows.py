"""A table's rows as jobs and measurements."""

from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from threadgauge.errors import DesignationError, InputError
from threadgauge.inspection.columns import IMPORT_COLUMNS, OPTION_OF, columns_of
from threadgauge.inspection.digits import Digits
from threadgauge.inspection.findings import in_our_words, worst_of
from threadgauge.inspection.job import Job, job_for
from threadgauge.inspection.remembering import recalled, remembered
from threadgauge.inspection.sheet_limits import defined_by, require_as_confirmed
from threadgauge.inspection.stated import for_blanks, is_of_lot
from threadgauge.ledger.imports import Remembered
from threadgauge.ledger.lots import find_lot
from threadgauge.ledger.names import Speller, key
from threadgauge.ledger.plans import find_plan
from threadgauge.local.settings import Settings
from threadgauge.metrology.plausibility import evident_slip
from threadgauge.metrology.readings import SOURCES, Measurements, Reading
from threadgauge.options import Group, Options, shapes
from threadgauge.options.effects import measurements_of
from threadgauge.options.shapes import Typed
from threadgauge.standards import Characteristic, Name, Spec, Thread, characteristics_of
from threadgauge.standards.characteristics import further
from threadgauge.standards.specs import spec_text
from threadgauge.tables import Column, Problem, Row, Source, Table, TableOptions
from threadgauge.tables.headings import Vocabulary
from threadgauge.units import Quantity, Unit

if TYPE_CHECKING:
    from threadgauge_db.log import Log

Cells = tuple[tuple[str, Any], ...]

_OF_THE_PART = {"part", "note"} | {name for name, option in OPTION_OF.items() if option.group is Group.READINGS}
_PLAIN = {name: option.name for name, option in OPTION_OF.items() if option.shape is shapes.READINGS}
_NAMING = ("designation", "lot", "limit")


class Rows:
    """A table with a column for every option and every characteristic that its parts have.

    `defaults` are for the rows that leave an option empty. `more` are further columns, which the caller reads itself.
    `notes` tell of a remembered mapping, and of the characteristics that the sheet defines.
    """

    def __init__(
        self,
        log: "Log | None",
        path: Path,
        layout: TableOptions,
        defaults: Options,
        settings: Settings,
        more: tuple[Column, ...] = (),
    ) -> None:
        self._log, self._defaults, self._settings, self._speller = log, defaults, settings, Speller(log)
        self._lot = find_lot(log, defaults.lot) if log else None
        self._source, self._more, self._given = Source(path, layout), more, for_blanks(defaults, self._lot)
        self.job = lru_cache(maxsize=256)(self._job)
        self.notes: list[str] = []
        self._record, self._confirmed = 0, tuple[str, ...]()  # the limits that a sheet defined before
        self._require_planned(defaults.limit)
        self.layout, self.table, own = self._open_as_remembered(layout) or (layout, *self._open(layout))
        if self.layout.sheet_limits:
            self.table, own = self._with_sheet_limits(layout.sheet_limits) or (self.table, own)
        names = dict.fromkeys(name.partition("@")[0] for name in self.table.matched)
        self._of_the_job = _of_the_job(self.table)
        self._plain = [(name, _PLAIN[name]) for name in names if name in _PLAIN]
        self._own = [Name(name) for name in names if name in {Name.MARKING, *(each.name for each in own)}]
        self._others = [name for name in names if name in _OF_THE_PART - {"part", "note", *_PLAIN}]

    @cached_property
    def _digits(self) -> Digits:
        sized = (*dict(self._plain), *self._own)
        return Digits(self.table, [name for name in self.table.matched if name.partition("@")[0] in sized])

    def _open(self, layout: TableOptions) -> tuple[Table, list[Characteristic]]:
        """It knows the characteristics of the defaults and, if a column is left over, of what the rows name."""
        found: list[Characteristic] = []
        with suppress(InputError):  # the rows may bring what the defaults lack
            found += further(self.job(()).thread)
        columns = (*IMPORT_COLUMNS, *self._more, *columns_of(found))
        # What --map names may be a characteristic that only the rows will tell of.
        first = replace(layout, map=tuple(_known_or_unread(layout.map, columns)))
        table = Table(self._source, columns, first, self._given)
        naming = [name for name in _NAMING if name in table.matched]
        if table.ignored and naming:
            seen = set()
            for row in table.rows():
                if (named := tuple(row.values.get(name) for name in naming)) not in seen:
                    seen.add(named)
                    with suppress(InputError):  # the row is refused when it is judged
                        cells = tuple((name, row.values[name]) for name in _of_the_job(table) if name in row.values)
                        found += further(self.job(cells).thread)
        if first != layout or columns != (*IMPORT_COLUMNS, *self._more, *columns_of(found)):
            table = Table(self._source, (*IMPORT_COLUMNS, *self._more, *columns_of(found)), layout, self._given)
        return table, found

    def _open_as_remembered(self, layout: TableOptions) -> tuple[TableOptions, Table, list[Characteristic]] | None:
        """If a mapping was confirmed for this supplier's sheets with these headings."""
        for record, earlier, options in recalled(self._log, self._supplier(None), layout):
            with suppress(InputError):  # it was for other headings
                table, own = self._open(options)
                if table.signature == earlier.signature and key(self._supplier(table)) == key(earlier.supplier):
                    self._record, self._confirmed = record, earlier.limits
                    if options != layout:
                        self.notes.append(remembered(record, earlier))
                    return options, table, own
        return None

    def _supplier(self, table: Table | None) -> str:
        stated = self._lot.delivery.supplier if self._lot else self._defaults.supplier
        if stated or table is None or "supplier" not in table.matched:
            return stated
        return str(next(table.rows()).values.get("supplier", ""))

    def _with_sheet_limits(self, is_asked_for: bool) -> tuple[Table, list[Characteristic]] | None:
        defined = defined_by(self.table)
        if is_asked_for:
            self._confirmed = defined.texts
        else:
            require_as_confirmed(self.table, defined, self._confirmed, self._record, dict(self._defaults.limit))
        self.notes.append(defined.note)
        if not defined.limits:
            return None
        self._require_planned(defined.limits)
        self._defaults = replace(self._defaults, limit=(*defined.limits, *self._defaults.limit))
        self.job.cache_clear()
        return self._open(replace(self.layout, map=(*self.layout.map, *defined.map)))

    def _require_planned(self, limits: tuple[tuple[Name, Spec], ...]) -> None:
        """An import cannot add a characteristic to a lot's plan or to an article's."""
        article = self._defaults.article
        saved = find_plan(self._log, article) if limits and article and self._log else None
        if not limits or not (holder := self._lot or saved):
            return
        known = characteristics_of(holder.plan.thread)
        if lacking := [f"--limit {name}={spec_text(spec)}" for name, spec in limits if name not in known]:
            whose, command = (f"lot {self._lot.name}", "lot open") if self._lot else (article, "plan save")
            raise InputError(
                f"The plan of {whose} lacks a characteristic, and an import cannot add one. To judge it, make a new "
                f"one with `threadgauge {command}` and {' '.join(lacking)}, and import into that."
            )

    @property
    def to_remember(self) -> Remembered | None:
        """Ignoring the lot, thread, supplier or wire answers for one file only, as does naming a cell."""
        layout, vocabulary = self.layout, Vocabulary(IMPORT_COLUMNS, ())
        supplier = self._supplier(self.table) if layout.map or layout.sheet_limits or layout.afresh else ""
        cells = {fact.cell for fact in self.table.facts.values()} | self.table.unused_cells.keys()
        lasting = [
            entry
            for entry in layout.map
            for heading, _, name in [entry.rpartition("=")]
            if heading.strip() not in cells and (name.strip() or not vocabulary.field(heading).column.shared)
        ]
        if not supplier:
            return None
        return Remembered(supplier, self.table.signature, tuple(lasting), layout.sheet_limits, self._confirmed)

    @property
    def names_a_lot(self) -> bool:
        return bool(self._defaults.lot) or "lot" in self.table.matched

    def cells_of_the_job(self, row: Row) -> Cells:
        """What `job` takes. Rows that agree in it share one job."""
        values = row.values
        return tuple([(name, values[name]) for name in self._of_the_job if name in values])

    def _job(self, cells: Cells) -> Job:
        defaults = self._defaults
        changes = {OPTION_OF[name].name: OPTION_OF[name].parse(value) for name, value in cells}
        if self._lot and is_of_lot(changes.get("lot", ""), self._lot):
            changes["lot"] = self._lot.name
        changes["equipment"] = (*defaults.equipment, *changes.get("equipment", ()))
        changes["limit"] = tuple((dict(defaults.limit) | dict(changes.get("limit", ()))).items())
        return job_for(self._log, replace(defaults, **changes), self._settings, self._speller)

    def measurements(self, row: Row, thread: Thread) -> Measurements:
        values = self._digits.restored(row)
        if not row.places and values.keys().isdisjoint(self._others) and values.keys().isdisjoint(self._own):
            # Most rows hold nothing but diameters, whose cells need no second look.
            unit = thread.unit
            readings: dict[str, Any] = {
                source: (Reading(cell[0], cell[1] or unit),)
                for name, source in self._plain
                if (cell := values.get(name))
            }
            return Measurements(**readings)
        given: dict[str, Any] = {}
        numbers, findings = [], []
        for column, cell in values.items():
            name, place = column.partition("@")[0], (row.places or {}).get(column, "")
            if isinstance(cell, str) and (name in self._own or name in self._others):
                finding = SOURCES.get(name) or Name(name)
                findings.append((finding, in_our_words(cell, finding, thread)))
            elif name in self._own or name in _PLAIN:
                position = "" if place.isdigit() else place  # they are numbered as `check` numbers its own
                numbers.append((_PLAIN.get(name) or Name(name), Typed(_quantity(cell), position)))
            elif name in self._others and given.setdefault(name, parsed := OPTION_OF[name].parse(cell)) != parsed:
                raise InputError(f"The part has two different values of {name}. Give one.")
        return measurements_of(Options(values=tuple(numbers), findings=worst_of(findings, thread), **given), thread)

    def slips(self, row: Row, thread: Thread) -> list[Problem]:
        """The readings that would be usual ones but for their decimal mark or their unit."""
        found = []
        for column, cell in row.values.items():
            name = column.partition("@")[0]
            if isinstance(cell, Quantity) and (name in _PLAIN or name in self._own):
                reading = Reading(cell.value, Unit(cell.unit or thread.unit))
                if slip := evident_slip(thread, _PLAIN.get(name, name), reading):
                    found.append(self.table.problem(row.number, column, f"{slip} Correct the cell."))
        return found

    def blame(self, row: Row, error: InputError) -> str:
        """The column that a message is about, as far as its words tell."""
        matched, message = self.table.matched, str(error).lower()
        if isinstance(error, DesignationError) and "designation" in matched:
            return "designation"
        places = {name: message.find(_PLAIN.get(name, name).replace("_", " ")) for name in matched if name != "part"}
        named = sorted((name for name in places if places[name] >= 0), key=places.__getitem__)
        return next((name for name in (*named, *_PLAIN) if name in row.values), "")


def _of_the_job(table: Table) -> list[str]:
    return [name for name in table.matched if name in OPTION_OF and name not in _OF_THE_PART]


def _quantity(cell: Any) -> Quantity:
    return cell if isinstance(cell, Quantity) else Quantity(cell)


def _known_or_unread(mappings: tuple[str, ...], columns: tuple[Column, ...]) -> list[str]:
    found = []
    for mapping in mappings:
        try:
            Vocabulary(columns, [mapping])
            found.append(mapping)
        except InputError:
            found.append(mapping[: mapping.rfind("=") + 1] or mapping)
    return found
