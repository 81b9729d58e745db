"""The columns of `import`: one for each option that has headings, and one for each characteristic of a part's own."""

from collections.abc import Iterable

from threadgauge.options import Options, declared
from threadgauge.standards import Characteristic, Name
from threadgauge.tables import Column, ColumnType

OPTION_OF = {option.column or option.name: option for option in declared(Options) if option.headings is not None}
"""By the name of its column."""

_MEASURED_AT = (
    "date, date time, timestamp, measured on, measurement date, inspection date, date de mesure, date de contrôle, "
    "mesuré le, horodatage, Datum, Messdatum, Prüfdatum, Zeitstempel, gemessen am"
)


def _names(headings: str | None) -> tuple[str, ...]:
    return tuple(headings.split(", ")) if headings else ()


IMPORT_COLUMNS = (
    *(Column(name, ColumnType(one.shape.cell), _names(one.headings), one.units) for name, one in OPTION_OF.items()),
    Column(Name.MARKING, synonyms=("marquage", "Kennzeichnung")),
    Column("measured_at", ColumnType.TIME, _names(_MEASURED_AT)),
)


def columns_of(characteristics: Iterable[Characteristic]) -> list[Column]:
    columns = {}
    for own in characteristics:
        if own.answers:
            columns[own.name] = Column(own.name)
        elif own.is_length:
            columns[own.name] = Column(own.name, ColumnType.LENGTH)
        else:
            columns[own.name] = Column(own.name, ColumnType.NUMBER, units=(own.unit,))
    return list(columns.values())
