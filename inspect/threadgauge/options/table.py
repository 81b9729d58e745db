"""Every option of an inspection, a plan and a lot. To add one, declare it here and give it its effect.

The command line, the forms, `import` and `evaluate` are made from these declarations. A heading that can mean
something else is left to --map: "part number" is usually an article, and "diameter" could be any.
"""

from decimal import Decimal
from typing import Annotated

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.metrology.conversion import Method
from threadgauge.metrology.readings import Gauging, Visual, Way
from threadgauge.metrology.setup import Material, Rule
from threadgauge.options import shapes
from threadgauge.options.declaring import Group, Option
from threadgauge.options.shapes import Typed
from threadgauge.quality.sampling import AQLS, LEVELS, Sampling, Scheme, Severity
from threadgauge.standards import EDITIONS, TAP_EDITIONS, Kind, Name, Spec, Stage
from threadgauge.units import Quantity

JUDGING = (Group.PART, Group.METHOD, Group.CONDITIONS, Group.DECISION)
"""What a part is, and how its readings become a verdict."""
PLANNING = (Group.REQUIRED, *JUDGING, Group.EQUIPMENT, Group.SAMPLING)
"""All that a plan is made from, beside its designation."""

Readings = tuple[Typed, ...]
_GAUGING = shapes.text_of(tuple(Gauging))
_MATERIAL = shapes.one_of(Material, exact=False)
_CELSIUS = ("°C", "C", "degC", "celsius")


class Options(Struct, frozen=True, kw_only=True):
    """What someone asked for. A bare length is in the thread's unit."""

    # What is inspected
    designation: Annotated[
        str,
        Option(
            shapes.TEXT,
            Group.SUBJECT,
            "Thread or text",
            "Such as M10-6g, 1/4-20 UNC-2A, M6 ISO2, or a delivery note's DIN 933 M10x40 8.8.",
            headings="thread, thread designation, filetage, désignation du filetage, Gewinde, Gewindebezeichnung, "
            "Bezeichnung",
        ),
    ] = ""
    article: Annotated[str, Option(shapes.TEXT, Group.SUBJECT, "Article", "An article whose saved plan applies.")] = ""
    kind: Annotated[
        Kind | None,
        Option(
            shapes.one_of(Kind),
            Group.PART,
            "Kind of part",
            "What the part is, where the designation leaves that open.",
            headings="",
        ),
    ] = None
    stage: Annotated[
        Stage | None,
        Option(
            shapes.one_of(Stage),
            Group.PART,
            "Coating stage",
            "Before or after coating. A 6az thread needs it.",
            headings="",
        ),
    ] = None
    coating: Annotated[
        Spec | None,
        Option(
            shapes.THICKNESS,
            Group.PART,
            "Coating to come",
            "Its thickness, such as 8..12um. The limits are then those before coating.",
            headings="",
            column="coating_to_come",
        ),
    ] = None
    flutes: Annotated[
        int | None,
        Option(
            shapes.WHOLE,
            Group.PART,
            "Flutes",
            "Of a tap. With 3 or 5 it is measured in a V-anvil, over one wire, and the major diameter is needed.",
            headings="number of flutes, goujures, nombre de goujures, Nuten, Spannuten",
        ),
    ] = None
    limit: Annotated[
        tuple[tuple[Name, Spec], ...],
        Option(
            shapes.LIMITS,
            Group.PART,
            "Drawing's limits",
            "Such as pitch=8.87..8.99. A new name defines a characteristic: collar=23±0.1, burr=ok. Give as many as "
            "needed.",
            headings="",
        ),
    ] = ()
    worn: Annotated[
        bool, Option(shapes.FLAG, Group.PART, "Worn gauge", "Hold a gauge to its wear limit.", headings="")
    ] = False
    edition: Annotated[
        str | None,
        Option(
            shapes.text_of((*EDITIONS, *TAP_EDITIONS)),
            Group.PART,
            "Edition",
            "Rounding of Unified limits: asme-1989 (default), asme-2019 or iso-5864. Pitch rule of a metric tap: "
            "iso-2857-1973 (default) or iso-2857-1986.",
            headings="",
        ),
    ] = None

    # What was measured
    over_wires: Annotated[
        Readings,
        Option(
            shapes.READINGS,
            Group.READINGS,
            "Over wires",
            "The reading over the wires. Repeat it for more positions. 10.312@A names one; equal names are averaged.",
            headings="measurement over wires, reading over wires, size over wires, cote sur piges, mesure sur piges,"
            " sur piges, Maß über Drähte, Maß über Drähten, Maß über Messdrähte, Prüfmaß über Drähte",
        ),
    ] = ()
    pitch_diameter: Annotated[
        Readings,
        Option(
            shapes.READINGS,
            Group.READINGS,
            "Pitch diameter",
            "As a thread micrometer shows it.",
            headings="PD, d2, effective diameter, diamètre sur flancs, diamètre à flancs, diamètre à flanc de filet,"
            " Flankendurchmesser",
        ),
    ] = ()
    centres: Annotated[
        Readings,
        Option(
            shapes.READINGS,
            Group.READINGS,
            "Centres",
            "The distance between the ball centres in an internal thread.",
            headings="centers",
        ),
    ] = ()
    major: Annotated[
        Readings,
        Option(
            shapes.READINGS,
            Group.READINGS,
            "Major diameter",
            "The major diameter.",
            headings="major, diamètre extérieur, Außendurchmesser",
            column="major_diameter",
        ),
    ] = ()
    minor: Annotated[
        Readings,
        Option(
            shapes.READINGS,
            Group.READINGS,
            "Minor diameter",
            "The minor diameter.",
            headings="minor, diamètre intérieur, diamètre du noyau, Kerndurchmesser",
            column="minor_diameter",
        ),
    ] = ()
    flank_positions: Annotated[
        Readings,
        Option(
            shapes.FLANKS,
            Group.READINGS,
            "Flank positions",
            "The axial position of the same flank on several threads, for the cumulative pitch.",
            headings="positions des flancs, Flankenpositionen",
        ),
    ] = ()
    pitch_error: Annotated[
        Quantity | None,
        Option(
            shapes.LENGTH,
            Group.READINGS,
            "Pitch error",
            "A bolt's or nut's cumulative pitch error over the engagement, if it is known.",
            headings="erreur de pas, Steigungsfehler, Steigungsabweichung",
        ),
    ] = None
    half_angles: Annotated[
        tuple[Decimal, Decimal] | None,
        Option(
            shapes.ANGLES,
            Group.READINGS,
            "Half angles",
            "Both half angles in degrees, such as 30.1 29:55.",
            headings="demi-angles, Teilflankenwinkel",
            units=("°", "deg", "degrees", "degrés"),
        ),
    ] = None
    go: Annotated[
        str | None,
        Option(
            _GAUGING,
            Group.READINGS,
            "GO gauge",
            "What the GO gauge did: enters or stops.",
            headings="go gauge, go gage, calibre entre, Gutlehre",
        ),
    ] = None
    no_go: Annotated[
        str | None,
        Option(
            _GAUGING,
            Group.READINGS,
            "NO-GO gauge",
            "What the NO-GO gauge did: enters or stops.",
            headings="not go, no-go gauge, no-go gage, not go gauge, calibre n'entre pas, Ausschusslehre",
        ),
    ] = None
    visual: Annotated[
        str | None,
        Option(
            shapes.text_of(tuple(Visual)),
            Group.READINGS,
            "Visual",
            "What the eye found: good or defect. Describe a defect in the note.",
            headings="visual inspection, visual check, visuel, contrôle visuel, Sichtprüfung",
        ),
    ] = None
    no_go_turns: Annotated[
        Decimal | None,
        Option(
            shapes.NUMBER,
            Group.READINGS,
            "NO-GO turns",
            "How far the NO-GO gauge went on, in turns.",
            headings="turns, Umdrehungen, tours",
        ),
    ] = None
    values: Annotated[
        tuple[tuple[str, Typed], ...],
        Option(
            shapes.VALUES,
            Group.READINGS,
            "Values",
            "A reading of any characteristic, such as collar=23.01. Repeat it for others.",
            flag="value",
        ),
    ] = ()
    findings: Annotated[
        tuple[tuple[Name, str], ...],
        Option(
            shapes.FINDINGS,
            Group.READINGS,
            "Findings",
            "The answer to any attribute, such as marking=ok. Repeat it for others.",
            flag="finding",
        ),
    ] = ()

    # What a plan requires
    require: Annotated[
        tuple[Name, ...],
        Option(
            shapes.NAMES,
            Group.REQUIRED,
            "Required",
            "Any of major, pitch, minor, cumulative_pitch, flank_angle, go, no_go, visual, marking. Default: by the "
            "kind of part.",
        ),
    ] = ()
    also: Annotated[
        tuple[Name, ...],
        Option(shapes.NAMES, Group.REQUIRED, "Also required", "Beside the usual ones, such as across_corners or go."),
    ] = ()
    sampling: Annotated[
        tuple[tuple[Name, Sampling | None], ...],
        Option(
            shapes.SAMPLINGS,
            Group.REQUIRED,
            "Own sampling",
            "Of one characteristic: length=S-4/0.65 (level and AQL), length=5/0 (n and Ac), length=all, or length=lot "
            "for the thread's. Default: level S-3.",
        ),
    ] = ()
    by: Annotated[
        Way | None,
        Option(
            shapes.one_of(Way),
            Group.REQUIRED,
            "Pitch diameter by",
            "The only way that counts; direct is a thread micrometer. Default: wires, or balls if internal.",
        ),
    ] = None
    positions: Annotated[
        tuple[str, ...],
        Option(
            shapes.POSITIONS,
            Group.REQUIRED,
            "Positions",
            "Where the pitch diameter is taken, such as A A/90 B. A/90 is A turned by 90°.",
        ),
    ] = ()
    repeats: Annotated[
        int | None, Option(shapes.WHOLE, Group.REQUIRED, "Repeats", "How many readings are averaged at each position.")
    ] = None
    flanks: Annotated[
        int | None,
        Option(shapes.WHOLE, Group.REQUIRED, "Flanks", "How many flanks give the cumulative pitch. Default: 4."),
    ] = None

    # How it is measured and decided
    wire: Annotated[
        Quantity | None,
        Option(
            shapes.LENGTH,
            Group.METHOD,
            "Wire size",
            "The size of the wires or balls, such as 0.895 or 0.035in.",
            headings="wire size, wire diameter, pige, diamètre de pige, diamètre des piges, Ø pige, Draht, "
            "Messdraht, Drahtdurchmesser, Messdrahtdurchmesser",
        ),
    ] = None
    wire_sizes: Annotated[
        tuple[Quantity, ...],
        Option(
            shapes.LENGTHS,
            Group.METHOD,
            "Calibrated wires",
            "One size, or three: the single wire, then the pair. A registered set has its own.",
            headings="",
        ),
    ] = ()
    method: Annotated[
        Method | None,
        Option(
            shapes.one_of(Method),
            Group.METHOD,
            "Conversion",
            "With the lead angle (berndt, the default) or without.",
            headings="",
        ),
    ] = None
    one_wire: Annotated[
        bool,
        Option(
            shapes.FLAG,
            Group.METHOD,
            "One wire",
            "The reading is over one wire, between flat anvils. It needs the major diameter.",
            headings="",
        ),
    ] = False
    part_material: Annotated[
        Material | None,
        Option(
            _MATERIAL,
            Group.METHOD,
            "Material",
            "Of the part: steel (default), stainless, brass, aluminium, titanium or carbide.",
            headings="",
        ),
    ] = None
    probe_material: Annotated[
        Material | None,
        Option(
            _MATERIAL,
            Group.METHOD,
            "Wire material",
            "Of the wires or balls: steel (default), carbide or ruby.",
            headings="",
        ),
    ] = None
    force: Annotated[
        Decimal | None,
        Option(
            shapes.NUMBER,
            Group.METHOD,
            "Force, N",
            "Correct for this measuring force, in newtons. Not for wires calibrated under load.",
            headings="measuring force, force de mesure, Messkraft",
            units=("N", "newton", "newtons"),
        ),
    ] = None
    force_correction: Annotated[
        Quantity | None,
        Option(
            shapes.LENGTH,
            Group.METHOD,
            "Force correction",
            "The correction for the measuring force, if you know it.",
            headings="correction de force, Messkraftkorrektur",
        ),
    ] = None
    at: Annotated[
        Quantity | None,
        Option(
            shapes.LENGTH,
            Group.METHOD,
            "At, from the face",
            "On a taper: how far from the end face the single wire, the balls or the anvils were.",
            headings="distance from face",
        ),
    ] = None
    zero: Annotated[
        Quantity | None,
        Option(
            shapes.LENGTH,
            Group.CONDITIONS,
            "Zero error",
            "What the instrument reads too much: that for the pitch diameter, or the only one.",
            headings="",
        ),
    ] = None
    master: Annotated[
        tuple[Quantity, ...],
        Option(
            shapes.MASTER,
            Group.CONDITIONS,
            "Setting master",
            "Instead of the zero error: a master's true size, then what the instrument read on it.",
            headings="",
        ),
    ] = ()
    part_temperature: Annotated[
        Decimal | None,
        Option(
            shapes.NUMBER,
            Group.CONDITIONS,
            "Part, °C",
            "In °C. Default: 20.",
            headings="température pièce, température de la pièce, Werkstücktemperatur, Teiletemperatur",
            units=_CELSIUS,
        ),
    ] = None
    instrument_temperature: Annotated[
        Decimal | None,
        Option(
            shapes.NUMBER,
            Group.CONDITIONS,
            "Instrument, °C",
            "In °C. Default: 20.",
            headings="température instrument, température de l'instrument, Messmitteltemperatur, Gerätetemperatur",
            units=_CELSIUS,
        ),
    ] = None
    drop_conditions: Annotated[
        bool,
        Option(
            shapes.FLAG,
            Group.SUBJECT,
            "Drop conditions",
            "Do without the zero and temperatures that the article's plan proposes.",
        ),
    ] = False
    rule: Annotated[
        Rule | None,
        Option(
            shapes.one_of(Rule),
            Group.DECISION,
            "Decision rule",
            "Default: simple. guard-band and iso14253 allow for the uncertainty.",
            headings="decision rule, règle de décision, Entscheidungsregel",
        ),
    ] = None
    most_turns: Annotated[
        Decimal | None,
        Option(
            shapes.NUMBER,
            Group.DECISION,
            "Most NO-GO turns",
            "How far the NO-GO gauge may go on. Default: 2 turns (ISO), or 3 on a Unified thread (ASME).",
            headings="",
        ),
    ] = None
    uncertainty: Annotated[
        Quantity | None,
        Option(
            shapes.LENGTH,
            Group.DECISION,
            "Uncertainty U",
            "The expanded uncertainty (k = 2) of every length, in place of the budget.",
            headings="expanded uncertainty, incertitude, Messunsicherheit, Unsicherheit",
        ),
    ] = None
    budget: Annotated[
        tuple[tuple[str, Quantity], ...],
        Option(
            shapes.BUDGET,
            Group.DECISION,
            "Budget inputs",
            "Standard uncertainties, such as instrument=0.4um. Give as many as needed.",
            headings="",
        ),
    ] = ()
    instrument: Annotated[
        str,
        Option(
            shapes.TEXT,
            Group.EQUIPMENT,
            "Instrument ID",
            "The ID of the instrument. A connected one names itself.",
            headings="instrument de mesure, Messmittel, Prüfmittel, Messgerät",
        ),
    ] = ""
    caliper: Annotated[
        str,
        Option(
            shapes.TEXT,
            Group.EQUIPMENT,
            "Caliper ID",
            "The ID of the instrument for all lengths but the pitch diameter, if it is another.",
            headings="",
        ),
    ] = ""
    equipment: Annotated[
        tuple[str, ...],
        Option(
            shapes.IDS,
            Group.EQUIPMENT,
            "Other equipment",
            "The IDs of wire set, master and hard gauges, with commas between.",
            headings="equipment, jeu de piges, Drahtsatz, Messdrahtsatz",
            column="wire_set",
        ),
    ] = ()

    # How lots are sampled
    scheme: Annotated[
        Scheme | None,
        Option(
            shapes.one_of(Scheme),
            Group.SAMPLING,
            "Sampling",
            "MIL-STD-105E (aql, the default), zero acceptance, every piece, or your own n and Ac.",
        ),
    ] = None
    aql: Annotated[
        Decimal | None,
        Option(
            replace(shapes.NUMBER, choices=AQLS),
            Group.SAMPLING,
            "AQL",
            "Percent nonconforming, from 0.010 to 10. Default: 1.0.",
        ),
    ] = None
    level: Annotated[
        str | None, Option(shapes.text_of(LEVELS), Group.SAMPLING, "Level", "S-1 to S-4, I, II (default) or III.")
    ] = None
    n: Annotated[int | None, Option(shapes.WHOLE, Group.SAMPLING, "Own n", "The sample size of your own plan.")] = None
    accept: Annotated[
        int | None,
        Option(
            shapes.WHOLE,
            Group.SAMPLING,
            "Own Ac",
            "The most nonconforming parts to accept, in your own plan or of every piece.",
        ),
    ] = None

    # The delivery
    supplier: Annotated[
        str,
        Option(
            shapes.TEXT,
            Group.DELIVERY,
            "Supplier",
            "Who delivered it.",
            headings="vendor, supplier name, fournisseur, Lieferant",
        ),
    ] = ""
    quantity: Annotated[
        int | None, Option(shapes.WHOLE, Group.DELIVERY, "Quantity", "How many parts were delivered.")
    ] = None
    order: Annotated[str, Option(shapes.TEXT, Group.DELIVERY, "Order", "Your order number.")] = ""
    delivery_note: Annotated[
        str, Option(shapes.TEXT, Group.DELIVERY, "Delivery note", "The delivery note's number.")
    ] = ""
    batch: Annotated[str, Option(shapes.TEXT, Group.DELIVERY, "Batch", "The supplier's batch.")] = ""
    certificate: Annotated[
        str, Option(shapes.TEXT, Group.DELIVERY, "Certificate no.", "The number of the supplier's certificate.")
    ] = ""
    severity: Annotated[
        Severity | None,
        Option(
            shapes.one_of(Severity),
            Group.DELIVERY,
            "Severity",
            "Default: normal, or for a lot as this supplier's earlier lots of the article have it.",
        ),
    ] = None
    reason: Annotated[str, Option(shapes.TEXT, Group.DELIVERY, "Approval", "The reason for a lighter severity.")] = ""
    resubmitted: Annotated[
        bool,
        Option(
            shapes.FLAG,
            Group.DELIVERY,
            "Resubmitted",
            "It came back after a rejection, so it does not count for the switching rules.",
        ),
    ] = False

    # The record
    part: Annotated[
        str,
        Option(
            shapes.TEXT,
            Group.RECORD,
            "Part",
            "The part's ID. In an opened lot the default is the next number.",
            headings="part id, serial, serial number, serial no, s/n, pièce, numéro de série, n° de série, Teil, "
            "Teile-ID, Prüfling, Seriennummer, Serien-Nr, partnb",
        ),
    ] = ""
    lot: Annotated[
        str,
        Option(
            shapes.TEXT,
            Group.RECORD,
            "Lot",
            "An opened lot, which brings its plan, or any label.",
            headings="lot number, lot no, lot id, batch, batch number, batch no, numéro de lot, n° de lot, n° lot, "
            "Los, Losnummer, Los-Nr, Charge, Chargennummer, Chargen-Nr",
        ),
    ] = ""
    operator: Annotated[
        str,
        Option(
            shapes.TEXT,
            Group.RECORD,
            "Operator",
            "Who does this. Default: the operator in the settings.",
            headings="inspector, measured by, opérateur, contrôleur, Prüfer, Bediener",
        ),
    ] = ""
    note: Annotated[
        str,
        Option(
            shapes.TEXT,
            Group.RECORD,
            "Note",
            "Any remark to keep with the record.",
            headings="notes, comment, comments, remark, remarks, remarque, remarques, commentaire, commentaires, "
            "Bemerkung, Bemerkungen, Kommentar, Notiz, Anmerkung",
        ),
    ] = ""
    supersede: Annotated[
        str | None,
        Option(
            shapes.TEXT,
            Group.RECORD,
            "Reason",
            "Why this takes the place of what was measured of the same characteristics before.",
        ),
    ] = None
    override: Annotated[
        str,
        Option(shapes.TEXT, Group.RECORD, "Override", "Why equipment that is out of calibration is used all the same."),
    ] = ""
