"""What a table's column of ready values holds: its characteristic, its unit and its limits."""

import re
from contextlib import suppress
from decimal import ROUND_HALF_UP
from pathlib import Path

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.inspection.columns import IMPORT_COLUMNS
from threadgauge.metrology.values import OTHER_STEP
from threadgauge.options import Options
from threadgauge.standards import Basis, Limit, Name, Thread, characteristics_of
from threadgauge.studies.series import DEGREES, USUAL, Subject, Wanted, subject_of
from threadgauge.tables import Column, ColumnType, Table, TableOptions
from threadgauge.tables.headings import is_unit
from threadgauge.tables.numbers import is_length_unit
from threadgauge.units import LENGTH_UNITS, Unit

_VALUES = (
    "diameter, measurement, measurements, values, reading, readings, actual, valeur, mesure, Wert, Messwert, Istwert"
)
_VALUE = Column("value", ColumnType.LENGTH, tuple(_VALUES.split(", ")), measured=True)
_LABELS = ("HRC", "HRB", "HRA", "HV", "HB", "HBW", "Nm", "N", "kN", "MPa", "g", "%", *DEGREES)
"""The units other than lengths that a heading may give, where no option states one."""


def label_of(path: Path, layout: TableOptions, wanted: Wanted, options: Options) -> str:
    """The unit of the wanted values as the options or their heading give it. It is empty for a length."""
    name = wanted.name
    if name is Name.FLANK_ANGLE:
        return DEGREES[0]
    if name in USUAL:
        return ""
    stated = [spec.unit for own, spec in options.limit if own is name]
    stated += [limit.unit or "" for limit in (wanted.lower, wanted.upper) if limit]
    unit = next(filter(None, stated), "")
    if not unit:
        columns = [Column(name or "value", ColumnType.NUMBER, units=_LABELS, measured=True)]
        with suppress(InputError):  # reading the table in earnest says what is wrong with it
            heading = Table(path, columns, replace(layout, map=())).matched.get(columns[0].name, "")
            words = re.findall(r"[^\s_()\[\]]+", heading)[len(columns[0].name.split("_")) :]
            unit = next((word for word in words[::-1] if word.lower() in map(str.lower, _LABELS) or is_unit(word)), "")
    if is_length_unit(unit):
        return ""
    return next((label for label in _LABELS if label.lower() == unit.lower()), unit)


def value_columns(name: Name | None, label: str) -> tuple[Column, ...]:
    """The column `value`, and one for a characteristic that `import` reads none of."""
    columns = [_VALUE]
    if name and all(column.name != name for column in (_VALUE, *IMPORT_COLUMNS)):
        columns.append(Column(name, ColumnType.LENGTH, measured=True))
    if label:
        units = DEGREES if label in DEGREES else (label,)
        return tuple(replace(column, type=ColumnType.NUMBER, units=units) for column in columns)
    return tuple(columns)


def without_thread(name: Name | None, unit: Unit | None, label: str, options: Options) -> Subject:
    """`unit` is that of a cell. Only --limit can give such values their limits."""
    spec = next((spec for own, spec in options.limit if own is name), None)
    if spec is None:
        return Subject(unit, name, label=label)
    unit = Unit(spec.unit) if spec.unit in LENGTH_UNITS else unit
    return Subject(unit, name, Limit(spec.min, spec.max, Basis.CUSTOM), label=label)


def with_thread(thread: Thread, name: Name, label: str) -> Subject:
    """A flank angle is a half angle. A cumulative pitch gets the limits of the shortest span, which are narrowest."""
    own = characteristics_of(thread).get(name)
    if own is None:
        size = subject_of(thread, Name.PITCH_DIAMETER, Limit())
        return replace(size, characteristic=name, unit=None if label else thread.unit, label=label)
    limit = own.limit
    if name is Name.FLANK_ANGLE and (angle := thread.flank_angle):
        sizes = (thread.profile.half_angle + sign * angle.half / 60 for sign in (-1, 1))
        low, high = (size.quantize(OTHER_STEP, ROUND_HALF_UP) for size in sizes)
        limit = Limit(low, high, angle.basis)
    if name is Name.CUMULATIVE_PITCH and (pitch := thread.cumulative_pitch):
        limit = Limit(-pitch.least, pitch.least, pitch.basis)
    return subject_of(thread, name, limit)
