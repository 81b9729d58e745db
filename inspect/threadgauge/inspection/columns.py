"""The columns of `import`: one for each option that has headings, and one for each characteristic of a part's own."""

from collections.abc import Iterable

from threadgauge.options import Group, Options, declared
from threadgauge.standards import Characteristic, Name
from threadgauge.tables import Column, ColumnType
from threadgauge.tables.cells import require_no_date, require_whole_name

OPTION_OF = {option.column or option.name: option for option in declared(Options) if option.headings is not None}
"""By the name of its column."""

_MEASURED_AT = (
    "date, date time, timestamp, measured on, measurement date, inspection date, date de mesure, date de contrôle, "
    "mesuré le, horodatage, Datum, Messdatum, Prüfdatum, Zeitstempel, gemessen am, inspected on, "
    "date of inspection, date inspected, test date, geprüft am, Prüftag, contrôlé le"
)
_SHARED = {
    *("designation", "lot", "supplier", "operator", "wire", "flutes", "uncertainty"),
    *("instrument", "caliper", "wire_set", "part_temperature", "instrument_temperature"),
}
_CHECKS = {"designation": require_no_date, "lot": require_whole_name, "part": require_whole_name}
_OF_PRODUCTS = {
    "length": "bolt length, screw length, length under head, Länge, Nennlänge, Schraubenlänge, "
    "longueur, longueur sous tête",
    "overall_length": "Gesamtlänge, longueur totale",
    "thread_length": "Gewindelänge, longueur filetée",
    "across_flats": "width across flats, A/F, hex size, hex width, wrench size, spanner size, Schlüsselweite, SW, "
    "surplat, surplats, cote sur plats",
    "across_corners": "width across corners, Eckenmaß, Eckmaß, cote sur angles",
    "head_height": "Kopfhöhe, hauteur de tête",
    "head_diameter": "Kopfdurchmesser, diamètre de tête",
    "shank_diameter": "Schaftdurchmesser, diamètre de queue, diamètre de tige",
    "height": "Höhe, Mutternhöhe, hauteur",
    "hardness": "Härte, dureté",
}
_GAUGES = (
    "gauge, gage, ring, plug, ring gauge, plug gauge, ring gage, plug gage, Lehre, Lehrring, Lehrdorn, Ring, Dorn, "
    "Seite, Gewindelehre, Gewindelehrring, Gewindelehrdorn, calibre, bague, tampon"
)
_ON_SHEETS = {
    "designation": "thread size, thread spec, thread type, thread callout, Gewindegröße, Gewindeart, "
    "Gewindeabmessung, dimension du filetage, type de filetage",
    "major_diameter": "OD, outside diameter, outer diameter, external diameter, Außenmaß, Ø ext, diamètre externe, "
    "Ø außen",
    "minor_diameter": "core diameter, root diameter, Innendurchmesser, Ø Kern, Ø int, diamètre à fond de filet",
    "pitch_diameter": "Flankenmaß, Ø Flanke, Ø Flanken, Ø flancs, Ø sur flanc",
    "visual": "appearance, visual appearance, visual exam, Optik, Aussehen, Sichtkontrolle, Sicht, visuell, "
    "visuelle Prüfung, aspect, aspect visuel, examen visuel",
    "supplier": "Lieferantenname, Zulieferer, nom du fournisseur, vendor name",
    "operator": "inspected by, checked by, geprüft von, gemessen von, contrôlé par, mesuré par",
}
_SIDES = {"go": "go, Gut, entre, passe", "no_go": "no go, not go, Ausschuss, n'entre pas, ne passe pas, NEP"}


def _on_sheets(name: str) -> tuple[str, ...]:
    """Further headings. A gauge goes by its side and its shape, in either order."""
    gauges = [(side, gauge) for side in _names(_SIDES.get(name)) for gauge in _names(_GAUGES)]
    return (*_names(_ON_SHEETS.get(name)), *(" ".join(words) for pair in gauges for words in (pair, pair[::-1])))


def _names(headings: str | None) -> tuple[str, ...]:
    return tuple(headings.split(", ")) if headings else ()


IMPORT_COLUMNS = (
    *(
        Column(
            name,
            ColumnType(option.shape.cell),
            (*_names(option.headings), *_on_sheets(name)),
            option.units,
            measured=option.group is Group.READINGS,
            shared=name in _SHARED,
            check=_CHECKS.get(name),
        )
        for name, option in OPTION_OF.items()
    ),
    Column(Name.MARKING, synonyms=("marquage", "Kennzeichnung"), measured=True),
    Column("measured_at", ColumnType.TIME, _names(_MEASURED_AT), shared=True),
)


def columns_of(characteristics: Iterable[Characteristic]) -> list[Column]:
    columns = {}
    for own in characteristics:
        kind, units = ColumnType.NUMBER, (own.unit,)
        if own.answers or own.is_length:
            kind = ColumnType.TEXT if own.answers else ColumnType.LENGTH
        usual = next((column.synonyms for column in IMPORT_COLUMNS if column.name == own.name), ())
        synonyms = _names(_OF_PRODUCTS.get(own.name)) or usual
        columns[own.name] = Column(own.name, kind, synonyms, units if kind is ColumnType.NUMBER else (), measured=True)
    return list(columns.values())
