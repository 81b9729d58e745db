"""What inspection sheets call their own parts, in English, German and French: limits, summaries and positions."""

import re
import unicodedata
from enum import StrEnum
from functools import lru_cache


class Role(StrEnum):
    """What a heading or a row's label says of the cells that it stands for."""

    PLAIN = ""
    ACTUAL = "actual"
    NOMINAL = "nominal"
    UPPER = "upper_limit"  # a size, or a deviation from the nominal
    LOWER = "lower_limit"
    MINUS = "minus_tolerance"  # a deviation downwards, with or without its sign
    MAX = "max"  # a limit, or the largest reading
    MIN = "min"
    TOLERANCE = "tolerance"
    SUMMARY = "summary"
    ABOUT = "about"  # how a characteristic is measured, or what the sheet made of it
    FEATURE = "characteristic"
    POSITION = "position"
    CLOCK = "time"
    END = "end"


class Answer(StrEnum):
    """The finding that a heading states, for its cells to affirm or deny."""

    NONE = ""
    OK = "OK"
    NG = "NG"
    ENTERS = "enters"
    STOPS = "stops"


LIMITS = frozenset({Role.NOMINAL, Role.UPPER, Role.LOWER, Role.MINUS, Role.MAX, Role.MIN, Role.TOLERANCE})
VALUES = frozenset({Role.PLAIN, Role.ACTUAL})

_WORDS = {
    Role.ACTUAL: "actual, act, actual value, actual size, measured, meas, measured value, measurement, reading, "
    "value, observed, observation, found, Ist, Istwert, Istmaß, Messwert, Messung, gemessen, Wert, Messergebnis, "
    "actuals, actual values, measured values, Istwerte, Istmaße, Messwerte, valeurs mesurées, "
    "mesure, mesuré, mesurée, valeur, valeur mesurée, cote mesurée, relevé, valeur relevée, réel, réelle",
    Role.NOMINAL: "nominal, nom, nominal value, nominal size, target, target value, basic, Soll, Sollwert, Sollmaß, "
    "Nennmaß, Nennwert, Zielwert, nominale, valeur nominale, cote nominale, cible, théorique, consigne, "
    "drawing value, drawing size, Zeichnungsmaß, Zeichnungswert, cote plan",
    Role.UPPER: "USL, UTL, upper, upper limit, upper spec, upper spec limit, upper specification limit, upper tol, "
    "upper tolerance, upper tolerance limit, upper deviation, high limit, max limit, spec max, max spec, tol max, "
    "+tol, tol+, +tolerance, tolerance+, plus tol, OGW, OTG, OSG, obere Grenze, Obergrenze, obere Toleranz, ob Tol, "
    "o Tol, obere Toleranzgrenze, oberer Grenzwert, oberes Abmaß, oberes Grenzmaß, Höchstmaß, Größtmaß, Toleranz+, "
    "+Toleranz, LSS, LTS, limite supérieure, limite sup, tolérance supérieure, tol sup, écart supérieur, cote maxi, "
    "OT, OG, TS",
    Role.LOWER: "LSL, LTL, lower, lower limit, lower spec, lower spec limit, lower specification limit, lower tol, "
    "lower tolerance, lower tolerance limit, lower deviation, low limit, min limit, spec min, min spec, tol min, "
    "UGW, UTG, USG, untere Grenze, Untergrenze, untere Toleranz, unt Tol, u Tol, untere Toleranzgrenze, "
    "unterer Grenzwert, unteres Abmaß, unteres Grenzmaß, Mindestmaß, Kleinstmaß, LSI, LIS, LTI, limite inférieure, "
    "limite inf, tolérance inférieure, tol inf, écart inférieur, cote mini, UT, UG, TI",
    Role.MINUS: "-tol, tol-, -tolerance, tolerance-, minus tol, Toleranz-, -Toleranz",
    Role.MAX: "max, maxi, maximum, max value, Maximalwert, highest, largest, Größtwert, Höchstwert, maximal, maximale",
    Role.MIN: "min, mini, minimum, min value, Minimalwert, lowest, smallest, Kleinstwert, minimal, minimale",
    Role.TOLERANCE: "tolerance, tolerances, tol, ±, ±tol, tol±, spec, specs, specification, spec limits, limits, "
    "requirement, Toleranz, Toleranzen, Vorgabe, Spezifikation, Grenzwerte, Grenzmaße, limites, exigence",
    Role.SUMMARY: "total, totals, grand total, subtotal, sum, count, average, averages, avg, ave, mean, mean value, "
    "xbar, X barre, median, range, spread, std, stdev, stddev, standard deviation, standard dev, std deviation, sigma, "
    "variance, deviation, dev, Cp, Cpk, Cpu, Cpl, Cpm, Pp, Ppk, Cm, Cmk, Cg, Cgk, UCL, LCL, out of tol, outtol, "
    "part average, Rbar, Summe, Gesamt, Anzahl, Mittel, Mittelwert, Durchschnitt, xquer, Spannweite, Streuung, "
    "Standardabweichung, Stabw, Stdabw, Standardabw, Varianz, Abweichung, Abw, OEG, UEG, somme, nombre, moyenne, moy, "
    "médiane, étendue, écart, écart type, dispersion, LCS, LCI, MW, sample size, no of samples, capability, "
    "capabilité, Stichprobenumfang, Prozessfähigkeit, Fähigkeit, effectif, rejects, % defective, Ausschussquote",
    Role.ABOUT: "result, results, status, judgement, judgment, verdict, decision, OK/NG, OK/NOK, pass/fail, gauge, "
    "gage, tool, method, instrument, equipment, measuring tool, inspection method, frequency, class, remark, remarks, "
    "comment, comments, signature, Ergebnis, Bewertung, Beurteilung, Entscheid, i.O./n.i.O., Prüfmittel, Messmittel, "
    "Prüfmethode, Bemerkung, Bemerkungen, Unterschrift, résultat, conformité, C/NC, statut, moyen, moyen de contrôle, "
    "moyen de mesure, méthode, remarque, remarques, commentaire, visa",
    Role.FEATURE: "characteristic, characteristics, characteristic name, feature, features, feature name, dimension, "
    "dimensions, parameter, inspection item, check item, checkpoint, Merkmal, Merkmale, Prüfmerkmal, Merkmalsname, "
    "Prüfpunkt, Messgröße, caractéristique, caractéristiques, cote, paramètre, point de contrôle",
    Role.POSITION: "position, pos, location, place, measuring point, Messstelle, Messposition, Messpunkt, Stelle, "
    "emplacement, point de mesure",
    Role.CLOCK: "time, time of day, Zeit, Uhrzeit, heure",
    Role.END: "end, end of report, end of file, EOF, Ende, fin",
}
_ANSWER_WORDS = {
    Answer.OK: "OK, okay, pass, passed, accept, accepted, good, conforming, conforms, i.O., in Ordnung, gut, "
    "bestanden, conforme, bon, bonne, accepté, acceptée",
    Answer.NG: "NG, NOK, KO, not OK, no good, fail, failed, reject, rejected, bad, nonconforming, defective, scrap, "
    "rework, n.i.O., nicht i.O., nicht in Ordnung, nicht bestanden, schlecht, fehlerhaft, Ausschuss, Nacharbeit, NC, "
    "non conforme, mauvais, mauvaise, refusé, refusée, rejeté, rejetée, rebut",
    Answer.ENTERS: "enters, enter, entered, goes, goes on, goes in, fits, fit, screws on, screws in, geht, gängig, "
    "passt, einschraubbar, aufschraubbar, passe, entre",
    Answer.STOPS: "stops, stop, stopped, does not go, does not enter, does not fit, geht nicht, nicht gängig, "
    "passt nicht, ne passe pas, n'entre pas",
}
_SHORT = "n r s sd x σ dia it es ei"
_FILLERS = (
    "of the de du des la le les l d der die value values valeur valeurs Wert Werte sample samples overall "
    "arithmetic arithmetisch arithmetischer arithmétique général générale process lot batch"
)
_HIGH = "upper high max maximum maxi ob obere oberer oberes sup supérieur supérieure haut haute"
_LOW = "lower low min minimum mini unt untere unterer unteres inf inférieur inférieure bas basse"
_BOUNDS = (
    "limit limits spec specification tol tolerance size Grenze Grenzwert Toleranz Toleranzgrenze Spezifikation "
    "Spezifikationsgrenze Abmaß Grenzmaß limite tolérance spécification écart cote borne"
)
_NO_PRODUCTS = (
    "high low overall drawing Zeichnung master setting reference Meister Einstellmeister Referenz étalon référence"
)
_ORDINALS = "first erste première premier, second zweite deuxième seconde, third dritte troisième, fourth vierte"
_CHECKED = "re-?measure(?:d|ment)?|kontrollmessung|gegenmessung|contre[- ]?mesure|re-?mesure"
_AGAIN = re.compile(
    rf"(?i)repeat(?:ed)?|retest|re-?check|again|wdh\.?|wiederholung|nachmessung|répétition|bis|{_CHECKED}"
)
_COUNTING = (
    "reading|measurement|meas|value|actual|trial|try|run|repeat|rep|position|pos|point|no|nr|n°|#|messung|messwert|"
    "wert|istwert|ist|versuch|wiederholung|messstelle|stelle|mesure|valeur|relevé|essai"
)
_PLACES = (
    "top|bottom|middle|mid|centre|center|start|end|tip|front|rear|back|left|right|oben|unten|mitte|vorne?|hinten|"
    "anfang|ende|links|rechts|haut|bas|milieu|début|fin|avant|arrière|gauche|droite"
)
_POSITION = re.compile(
    rf"(?:(?:{_COUNTING})[\s._]*)*(?:(\d{{1,3}})(?:st|nd|rd|th|\.|er|re|ère|e|ème)?(?:\s*(?:{_COUNTING}))?"
    rf"|[mx](\d\d?)|([a-hxyz](?:/\d{{1,3}}°?)?|\d{{1,3}} ?°|{_PLACES})(?:[\s._-]*(?:{_COUNTING})?[\s._]*\d\d?)?)",
    re.IGNORECASE,
)
_LETTERED = re.compile(rf"(?:{_COUNTING})[\s._]+([a-z])", re.IGNORECASE)
_ASIDE = re.compile(r"\([^()]*\w[^()]*\)|\[[^\[\]]*\]")
_SIGMAS = re.compile(r"(?:x|mean)?\s*[-+±]?\s*[1-6]\s*[*x]?\s*(?:σ|sigma|sd)|(?:x|mean)?\s*[-+±]\s*[1-6]\s*s", re.I)


@lru_cache(4096)
def key(name: str) -> str:
    """A name without what varies between spellings.

    >>> key("Außen-Ø") == key("AUSSENDURCHMESSER"), key("Prüfer") == key("pruefer"), key("Lot #") == key("lot no")
    (True, True, True)
    """
    text = unicodedata.normalize("NFKD", re.sub("[Øø⌀∅]", "dia", name).casefold().replace("°", "o").replace("#", "no"))
    text = "".join(filter(str.isalnum, text))
    text = re.sub("diameter|diametre|durchmesser|diam", "dia", text)
    return re.sub("(?<=[aou])e", "", text) or name


def _signed(label: str) -> str:
    """A key in which +Tol is not -Tol, nor x̄ an x."""
    text = re.sub(r"\+/?-", "±", label.strip(" :=()").replace("−", "-")).replace("\u0304", "bar")
    return key(re.sub("^-|-$", "minus", text).replace("+", "plus").replace("±", "both"))


def keys(words: str, separator: str = ", ") -> frozenset[str]:
    return frozenset(map(key, words.split(separator)))


def words_of(label: str) -> list[str]:
    return [key(word) for word in re.findall(r"[^\W\d_]+|[⌀∅]", label)]


_FILLER, _UP, _DOWN, _BOUND, _NO_PRODUCT = (keys(one, " ") for one in (_FILLERS, _HIGH, _LOW, _BOUNDS, _NO_PRODUCTS))
_ORDINAL = {word: str(n) for n, words in enumerate(_ORDINALS.split(", "), 1) for word in keys(words, " ")}
_ANSWERS = {word: answer for answer, words in _ANSWER_WORDS.items() for word in keys(words)}
_ROLES = {_signed(word): role for role, words in _WORDS.items() for word in words.split(", ")}


@lru_cache(4096)
def role_of(label: str) -> Role:
    """
    >>> [str(role_of(label)) for label in ("Std. dev. (n-1)", "Tol (-)", "Höchstmaß [mm]", "Mean / Mittelwert", "P7")]
    ['summary', 'minus_tolerance', 'upper_limit', 'summary', '']
    """
    if len(label) > 60:
        return Role.PLAIN
    if _SIGMAS.fullmatch(label):
        return Role.SUMMARY
    spellings = (label, _ASIDE.sub("", label), label.partition("/")[0])
    return next((_ROLES[word] for word in map(_signed, spellings) if word in _ROLES), None) or _composed(spellings[1])


def _composed(label: str) -> Role:
    """A limit or a summary in words that are known one by one.

    >>> [str(_composed(label)) for label in ("Limite haute", "Sample mean", "Valeur mini", "Upper flank")]
    ['upper_limit', 'summary', 'min', '']
    """
    words = [word for word in words_of(label) if word not in _FILLER]
    if not words or re.search(r"[-+\d]", label):
        return Role.PLAIN
    if (role := _ROLES.get("".join(words), Role.PLAIN)) in (*LIMITS, Role.SUMMARY):
        return role
    own = set(words) - _BOUND
    if len(own) == 1 < len(words):
        if own <= _UP:
            return Role.UPPER
        if own <= _DOWN:
            return Role.LOWER
    return Role.PLAIN


@lru_cache(4096)
def hint_in(label: str) -> str:
    """A word of a name that a limit, a summary or a master would have.

    >>> hint_in("Mittelwert L1"), hint_in("Master 2"), hint_in("TS-17"), hint_in("Sample 3")
    ('Mittelwert', 'Master', '', '')
    """
    for word in re.findall(r"[^\W\d_]{3,}", label[:60]):
        if key(word) in _NO_PRODUCT or _ROLES.get(key(word)) in (*LIMITS, Role.SUMMARY):
            return str(word)
    return ""


def answer_in(label: str) -> Answer:
    return _ANSWERS.get(key(label), Answer.NONE)


def is_short_for_a_summary(label: str) -> bool:
    """Such as R or s, which may as well name a part."""
    return key(label) in _SHORT.split()


def may_be_initials(label: str) -> bool:
    return key(label) in ("ot", "ut", "og", "ug", "ts", "ti", "mw")


def position_of(label: str) -> str:
    """The place or the number of one of several readings, or empty. A1 and A2 are repeats at A.

    >>> [position_of(label) for label in ("Messung 2", "1st reading", "A/90", "B2", "oben", "X3", "Colour")]
    ['2', '1', 'A/90', 'B', 'oben', '3', '']
    >>> position_of("Second reading"), position_of("Wdh."), position_of("Pos. N")
    ('2', '2', 'N')
    """
    first, space, rest = label.strip(" ()[]@").partition(" ")
    if not rest and _AGAIN.fullmatch(first):
        return "2"
    if lettered := _LETTERED.fullmatch(first + space + rest):
        return lettered[1]
    match = _POSITION.fullmatch(_ORDINAL.get(key(first), first) + space + rest)
    return (match[1] or match[2] or match[3]) if match else ""
