"""What a cell that is not read says of a part, and what its heading says of the cell."""

import re
from functools import lru_cache

from threadgauge.tables.headings import Field, is_a_letter
from threadgauge.tables.numbers import is_length_unit
from threadgauge.tables.words import Role, key, keys, role_of, words_of

_REJECTS = keys(
    "NG, NOK, KO, not OK, no good, no go, ne passe pas, "
    "fail, fails, failed, reject, rejected, bad, defect, defective, scrap, scrapped, "
    "rework, hold, on hold, quarantine, nonconforming, nonconform, not accepted, not acceptable, unacceptable, out, "
    "OOT, OOS, out of tol, out of tolerance, out of spec, oversize, undersize, n.i.O., nicht i.O., nicht in Ordnung, "
    "schlecht, Ausschuss, Nacharbeit, gesperrt, abgelehnt, fehlerhaft, defekt, außer Toleranz, außerhalb, a.T., "
    "nicht bestanden, NC, non conforme, non conformes, refus, refusé, refusée, refusés, refusées, rejeté, rejetée, "
    "rebut, rebuté, rebutée, retouche, mauvais, mauvaise, défectueux, défectueuse, hors tolérance, hors tol, HT, ✗, ✘"
)
_YES, _NO = keys("yes, y, x, true, present, ja, j, vorhanden, oui, o, présent"), keys("no, n, false, nein, non")
_FAULTS = keys(
    "defect defects defective burr burrs crack cracks damage damaged rust corrosion scratch scratches dent dents "
    "reject rejected scrap NG NOK Fehler Mangel Mängel Grat Riss Risse Beschädigung beschädigt Rost Ausschuss "
    "défaut défauts bavure bavures fissure fissures rouille rebut",
    " ",
)
_WITHOUT = keys("no free without kein keine ohne frei sans absence pas", " ")
_SOUND = keys(
    "OK pass passed accept accepted good conforms conforming released gut bestanden freigegeben gratfrei fehlerfrei "
    "conforme conformité accepté bon",
    " ",
)
_IN_A_PHRASE = re.compile(
    r"(?i)\b(?:NG|NOK|not OK|fail(?:ed)?|reject(?:ed)?|scrapped|non[- ]?conform(?:ing|es?)|not accepted|on hold"
    r"|out of (?:tol|tolerance|spec)|n\.? ?i\.? ?O|gesperrt|abgelehnt|nicht bestanden|außer Toleranz"
    r"|(?:refus|rejet|rebut)ée?s?|hors tol(?:érance)?)\b"
)
_NO_STATEMENT = _WITHOUT | keys(
    "not none nothing if when by qty quantity number rate nicht wenn falls von Anzahl Menge aucun aucune non si par "
    "nombre quantité",
    " ",
)
_SIZE = re.compile(r"(?i)(?<![\w.,/-])(?<!nominal )\d{0,4}[.,]\d+(?=(?:mm|in)?(?![\w/-]|[.,]\d))")
_CLASS = re.compile(r"[456][.,][68]|[89][.,]8|1[02][.,]9")
_LEGENDS = keys("legend, key, Legende, légende")
_NO_SIZES = keys(
    "grade class strength material weight mass price cost quantity qty temperature temp humidity hours version time "
    "revision rev order po invoice job program torque force load speed pressure coating plating roughness Güte "
    "Werkstoff Masse classe qualité matière poids prix quantité température humidité commande temps durée couple "
    "revêtement rugosité",
    " ",
)
_ENDINGS = tuple(
    keys("Festigkeit Klasse Gewicht Preis Menge Zahl Temperatur Feuchte Auftrag Nummer Zeit Dauer Moment Kraft", " ")
)
_NO_DIAMETERS = tuple(
    keys("length height width depth thickness Länge Höhe Breite Tiefe Dicke longueur hauteur largeur épaisseur", " ")
)
_OF_READINGS = keys(
    "Ø pd od flank Flanken flancs reading Messung mesure retest recheck repeat second nd after before nach vor après "
    "avant",
    " ",
)
_MEANS = keys("average averages avg ave mean xbar median Mittel Mittelwert MW Durchschnitt xquer moyenne moy", " ")


def may_reject(text: str) -> bool:
    """Under some heading."""
    return _says_no(text) or (not text[-1:].isdigit() and (key(text) in _YES or key(text) in _NO))


def _says_no(text: str) -> bool:
    """A word of rejection, or a short phrase with one that offers no choice and counts nothing.

    >>> [_says_no(text) for text in ("Lot 7 rejected", "NG (burr)", "OK / NG", "Qty rejected", "0 rejected")]
    [True, True, False, False, False]
    """
    if not text[-1:].isdigit() and key(text) in _REJECTS:
        return True
    if not _IN_A_PHRASE.search(text) or re.search(r"(?<!\w)0(?![\w.,])|[=?☐□]", text):
        return False
    rest = words_of(_IN_A_PHRASE.sub("", text))
    return len(rest) < 7 and _NO_STATEMENT.isdisjoint(rest) and _SOUND.isdisjoint(rest) and "i" not in rest


def sizes_in(phrase: str) -> list[float]:
    """The numbers with decimals that stand by themselves among words, and are no property class.

    >>> sizes_in("recheck 40,62mm, then 40.7."), sizes_in("M10x1.5 8.8, of 8.12.2026 at 9.30h, nominal 9.026")
    ([40.62, 40.7], [])
    """
    return [float(found.replace(",", ".")) for found in _SIZE.findall(phrase) if not _CLASS.fullmatch(found)]


def is_a_verdict(text: str) -> bool:
    return key(text) in _REJECTS or key(text) in _SOUND or key(text) == "io"


def rejects(heading: str, text: str) -> bool:
    """Whether a cell says that a part does not conform.

    >>> rejects("Status", "OUT"), rejects("Burrs", "yes"), rejects("No burrs", "yes"), rejects("Accepted?", "no")
    (True, True, False, True)
    """
    if not may_reject(text) or key(heading) in _LEGENDS:
        return False
    words = set(words_of(heading))
    if _says_no(text):
        return True
    if words & _FAULTS:
        return key(text) in (_NO if words & _WITHOUT else _YES)
    return key(text) in _NO and bool(words & _SOUND or key(heading) == "io")


@lru_cache(1024)
def is_another_quantity(field: Field, name: str) -> bool:
    """Than the characteristic of that name. The property class 8.8 is no diameter of an M10, nor is its length."""
    words, is_diameter = words_of(field.heading), name.endswith(("diameter", "wires"))
    unit = "" if is_a_letter(field.unit) and f"[{field.unit}]" not in field.heading else field.unit
    if field.role is Role.CLOCK or (is_diameter and unit.lower() in ("n", "nm", "kn", "µm", "μm", "um")):
        return True
    if unit and not is_length_unit(unit) and unit.lower() not in ("n", "nm", "kn"):
        return True
    if not (_OF_READINGS | set(words_of(name))).isdisjoint(words):
        return False
    endings = _ENDINGS + _NO_DIAMETERS if is_diameter else _ENDINGS
    return any(word in _NO_SIZES or word.endswith(endings) for word in words)


def lies_among_the_readings(summary: str) -> bool:
    """As a mean or an extreme does, and unlike a sum, a Cpk or a control limit."""
    return role_of(summary) in (Role.MIN, Role.MAX) or not _MEANS.isdisjoint(words_of(summary.replace("\u0304", "bar")))
