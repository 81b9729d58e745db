"""What a cell that is not read says of a part, and what its heading says of the cell."""

from threadgauge.tables.headings import Field
from threadgauge.tables.numbers import is_length_unit
from threadgauge.tables.words import key, keys, words_of

_REJECTS = keys(
    "NG, NOK, KO, not OK, no good, fail, fails, failed, reject, rejected, bad, defect, defective, scrap, scrapped, "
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
_NO_SIZES = keys(
    "grade class strength material weight mass price cost quantity qty temperature temp humidity hours version "
    "revision rev Festigkeit Festigkeitsklasse Klasse Güte Werkstoff Gewicht Masse Preis Menge Stückzahl Temperatur "
    "Feuchte classe qualité matière poids prix quantité température humidité",
    " ",
)


def may_reject(text: str) -> bool:
    """Under some heading."""
    return not text[-1:].isdigit() and (key(text) in _REJECTS or key(text) in _YES or key(text) in _NO)


def rejects(heading: str, text: str) -> bool:
    """Whether a cell says that a part does not conform.

    >>> rejects("Status", "OUT"), rejects("Burrs", "yes"), rejects("No burrs", "yes"), rejects("Accepted?", "no")
    (True, True, False, True)
    """
    if not may_reject(text):
        return False
    words = set(words_of(heading))
    if key(text) in _REJECTS:
        return True
    if words & _FAULTS:
        return key(text) in (_NO if words & _WITHOUT else _YES)
    return key(text) in _NO and bool(words & _SOUND or key(heading) == "io")


def is_another_quantity(field: Field) -> bool:
    """Such as the property class 8.8, which is no diameter of an M10."""
    is_no_length = bool(field.unit) and not is_length_unit(field.unit) and field.unit.lower() not in ("n", "nm", "kn")
    return is_no_length or not _NO_SIZES.isdisjoint(words_of(field.heading))
