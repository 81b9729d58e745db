"""The columns of `import`, with their English, French and German names.

A name that can mean something else is left to --map: "part number" is usually an article, "diameter" could be any.
"""

from threadgauge.tables.model import Column, ColumnType

_CELSIUS = ("°C", "C", "degC", "celsius")


def _column(name: str, type: ColumnType, synonyms: str = "", units: tuple[str, ...] = ()) -> Column:
    return Column(name, type, tuple(synonyms.split(", ")) if synonyms else (), units)


IMPORT_COLUMNS = (
    _column(
        "part",
        ColumnType.TEXT,
        "part id, serial, serial number, serial no, s/n, pièce, numéro de série, n° de série, Teil, Teile-ID, "
        "Prüfling, Seriennummer, Serien-Nr",
    ),
    _column(
        "designation",
        ColumnType.TEXT,
        "thread, thread designation, filetage, désignation du filetage, Gewinde, Gewindebezeichnung, Bezeichnung",
    ),
    _column(
        "over_wires",
        ColumnType.LENGTH,
        "measurement over wires, reading over wires, size over wires, cote sur piges, mesure sur piges, sur piges, "
        "Maß über Drähte, Maß über Drähten, Maß über Messdrähte, Prüfmaß über Drähte",
    ),
    _column(
        "wire",
        ColumnType.LENGTH,
        "wire size, wire diameter, pige, diamètre de pige, diamètre des piges, Ø pige, Draht, Messdraht, "
        "Drahtdurchmesser, Messdrahtdurchmesser",
    ),
    _column(
        "pitch_diameter",
        ColumnType.LENGTH,
        "PD, d2, effective diameter, diamètre sur flancs, diamètre à flancs, diamètre à flanc de filet, "
        "Flankendurchmesser",
    ),
    _column("major_diameter", ColumnType.LENGTH, "major, diamètre extérieur, Außendurchmesser"),
    _column("minor_diameter", ColumnType.LENGTH, "minor, diamètre intérieur, diamètre du noyau, Kerndurchmesser"),
    _column("centres", ColumnType.LENGTH, "centers"),
    _column("flank_positions", ColumnType.LENGTHS, "positions des flancs, Flankenpositionen"),
    _column("half_angles", ColumnType.ANGLES, "demi-angles, Teilflankenwinkel", ("°", "deg", "degrees", "degrés")),
    _column("go", ColumnType.TEXT, "go gauge, go gage, calibre entre, Gutlehre"),
    _column(
        "no_go",
        ColumnType.TEXT,
        "not go, no-go gauge, no-go gage, not go gauge, calibre n'entre pas, Ausschusslehre",
    ),
    _column("visual", ColumnType.TEXT, "visual inspection, visual check, visuel, contrôle visuel, Sichtprüfung"),
    _column("flutes", ColumnType.NUMBER, "number of flutes, goujures, nombre de goujures, Nuten, Spannuten"),
    _column("stage", ColumnType.TEXT),
    _column("worn", ColumnType.TEXT),
    _column("kind", ColumnType.TEXT),
    _column("edition", ColumnType.TEXT),
    _column("method", ColumnType.TEXT),
    _column("uncertainty", ColumnType.LENGTH, "expanded uncertainty, incertitude, Messunsicherheit, Unsicherheit"),
    _column("rule", ColumnType.TEXT, "decision rule, règle de décision, Entscheidungsregel"),
    _column("limit", ColumnType.TEXT),
    _column("pitch_error", ColumnType.LENGTH, "erreur de pas, Steigungsfehler, Steigungsabweichung"),
    _column("force", ColumnType.NUMBER, "measuring force, force de mesure, Messkraft", ("N", "newton", "newtons")),
    _column("force_correction", ColumnType.LENGTH, "correction de force, Messkraftkorrektur"),
    _column(
        "part_temperature",
        ColumnType.NUMBER,
        "température pièce, température de la pièce, Werkstücktemperatur, Teiletemperatur",
        _CELSIUS,
    ),
    _column(
        "instrument_temperature",
        ColumnType.NUMBER,
        "température instrument, température de l'instrument, Messmitteltemperatur, Gerätetemperatur",
        _CELSIUS,
    ),
    _column("zero", ColumnType.LENGTH),
    _column("master", ColumnType.LENGTHS),
    _column("wire_sizes", ColumnType.LENGTHS),
    _column("one_wire", ColumnType.TEXT),
    _column("part_material", ColumnType.TEXT),
    _column("probe_material", ColumnType.TEXT),
    _column("budget", ColumnType.TEXT),
    _column("caliper", ColumnType.TEXT),
    _column("instrument", ColumnType.TEXT, "instrument de mesure, Messmittel, Prüfmittel, Messgerät"),
    _column("wire_set", ColumnType.TEXT, "jeu de piges, Drahtsatz, Messdrahtsatz"),
    _column(
        "lot",
        ColumnType.TEXT,
        "lot number, lot no, lot id, batch, batch number, batch no, numéro de lot, n° de lot, n° lot, Los, "
        "Losnummer, Los-Nr, Charge, Chargennummer, Chargen-Nr",
    ),
    _column("supplier", ColumnType.TEXT, "vendor, supplier name, fournisseur, Lieferant"),
    _column("operator", ColumnType.TEXT, "inspector, measured by, opérateur, contrôleur, Prüfer, Bediener"),
    _column(
        "measured_at",
        ColumnType.TIME,
        "date, date time, timestamp, measured on, measurement date, inspection date, date de mesure, "
        "date de contrôle, mesuré le, horodatage, Datum, Messdatum, Prüfdatum, Zeitstempel, gemessen am",
    ),
    _column(
        "note",
        ColumnType.TEXT,
        "notes, comment, comments, remark, remarks, remarque, remarques, commentaire, commentaires, Bemerkung, "
        "Bemerkungen, Kommentar, Notiz, Anmerkung",
    ),
)
