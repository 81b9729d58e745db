"""A table's rows as jobs and measurements."""

from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from threadgauge.errors import DesignationError, InputError
from threadgauge.inspection.columns import IMPORT_COLUMNS, OPTION_OF, columns_of
from threadgauge.inspection.digits import Digits
from threadgauge.inspection.job import Job, job_for
from threadgauge.inspection.stated import is_of_lot
from threadgauge.ledger.lots import find_lot
from threadgauge.ledger.names import Speller
from threadgauge.local.settings import Settings
from threadgauge.metrology.readings import Measurements, Reading
from threadgauge.options import Group, Options, shapes
from threadgauge.options.effects import measurements_of
from threadgauge.options.shapes import Typed
from threadgauge.standards import Characteristic, Name, Thread
from threadgauge.tables import Column, Row, Table, TableOptions
from threadgauge.tables.headings import Vocabulary
from threadgauge.units import Quantity

if TYPE_CHECKING:
    from threadgauge_db.log import Log

Cells = tuple[tuple[str, Any], ...]

_OF_THE_PART = {"part", "note"} | {name for name, option in OPTION_OF.items() if option.group is Group.READINGS}
_PLAIN = {name: option.name for name, option in OPTION_OF.items() if option.shape is shapes.READINGS}
_NAMING = ("designation", "lot", "limit")


class Rows:
    """A table with a column for every option and every characteristic that its parts have.

    `defaults` are for the rows that leave an option empty. `more` are further columns, which the caller reads itself.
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
        self.job = lru_cache(maxsize=256)(self._job)
        self.table, own = self._open(path, layout, more)
        matched = self.table.matched
        self._of_the_job = [name for name in matched if name in OPTION_OF and name not in _OF_THE_PART]
        self._plain = [(name, _PLAIN[name]) for name in matched if name in _PLAIN]
        self._own = [Name(name) for name in matched if name in {Name.MARKING, *(each.name for each in own)}]
        self._others = [name for name in matched if name in _OF_THE_PART - {"part", "note", *_PLAIN}]

    @cached_property
    def _digits(self) -> Digits:
        return Digits(self.table, [*dict(self._plain), *self._own])

    def _open(self, path: Path, layout: TableOptions, more: tuple[Column, ...]) -> tuple[Table, list[Characteristic]]:
        """It knows the characteristics of the defaults and, if a column is left over, of what the rows name."""
        found: list[Characteristic] = []
        with suppress(InputError):  # the rows may bring what the defaults lack
            found += self.job(()).thread.characteristics
        columns = (*IMPORT_COLUMNS, *more, *columns_of(found))
        # What --map names may be a characteristic that only the rows will tell of.
        first = replace(layout, map=tuple(_known_or_unread(layout.map, columns)))
        table = Table(path, columns, first)
        naming = [name for name in _NAMING if name in table.matched]
        if table.ignored and naming:
            of_the_job = [name for name in table.matched if name in OPTION_OF and name not in _OF_THE_PART]
            seen = set()
            for row in table.rows():
                if (named := tuple(row.values.get(name) for name in naming)) not in seen:
                    seen.add(named)
                    with suppress(InputError):  # the row is refused when it is judged
                        cells = tuple((name, row.values[name]) for name in of_the_job if name in row.values)
                        found += self.job(cells).thread.characteristics
        if first != layout or columns != (*IMPORT_COLUMNS, *more, *columns_of(found)):
            table = Table(path, (*IMPORT_COLUMNS, *more, *columns_of(found)), layout)
        return table, found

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
        if values.keys().isdisjoint(self._others) and values.keys().isdisjoint(self._own):
            # Most rows hold nothing but diameters, whose cells need no second look.
            unit = thread.unit
            readings: dict[str, Any] = {
                source: (Reading(cell[0], cell[1] or unit),)
                for name, source in self._plain
                if (cell := values.get(name))
            }
            return Measurements(**readings)
        names = [name for name in (*dict(self._plain), *self._others) if name in values]
        given = {OPTION_OF[name].name: OPTION_OF[name].parse(values[name]) for name in names}
        own = [(name, values[name]) for name in self._own if name in values]
        findings = tuple((name, cell) for name, cell in own if isinstance(cell, str))
        numbers = tuple((name, Typed(_quantity(cell))) for name, cell in own if not isinstance(cell, str))
        return measurements_of(Options(values=numbers, findings=findings, **given), thread)

    def blame(self, row: Row, error: InputError) -> str:
        """The heading of the column that a message is about, as far as its words tell."""
        matched, message = self.table.matched, str(error).lower()
        if isinstance(error, DesignationError) and "designation" in matched:
            return matched["designation"]
        places = {name: message.find(_PLAIN.get(name, name).replace("_", " ")) for name in matched if name != "part"}
        named = sorted((name for name in places if places[name] >= 0), key=places.__getitem__)
        return next((matched[name] for name in (*named, *_PLAIN) if name in row.values), "")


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
