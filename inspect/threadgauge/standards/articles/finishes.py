"""Is the part coated? A finish widens a bolt's maxima, so it counts only if nothing speaks against it."""

import re

from threadgauge.standards.articles import words
from threadgauge.standards.articles.facts import Facts, Finish
from threadgauge.standards.articles.text import GAP, Text, whole
from threadgauge.standards.family import either

_ANY = r"[^\W\d_]*"
_COATS = (
    (Finish.HOT_DIP, words.HOT_DIP),
    (Finish.COATED, words.ELECTROPLATED),
    (Finish.HOT_DIP, words.GALVANIZED),
    (Finish.COATED, words.COATED),
)
"""The order matters: "galv. verzinkt" is electroplated, and "zinc" alone is so too, but not "hot zinc"."""

_ALLOYING = r"(?:chrom(?:e|ium|o)?|nickel|copper|kupfer|cupro|cuivre|cr|ni|cu)"
_MATERIAL = (
    rf"(?:{_ALLOYING}[ -]?){{1,3}}(?:steel|stahl|moly{_ANY}|vanadium|silver|bronze|brass|base[d]?)"
    rf"|(?:{_ALLOYING}|zin[ck]|zn)[ -]?(?:alloy(?: \d{{3}}\b)?|legierung|die[ -]?cast{_ANY}|{_ANY}guss)|silver steel"
    r"|(?:cu|copper|kupfer|cupro|cuivre)[ -]?(?:zn|zin[ck]|nickel)(?: ?\d\d?(?![\d./]))?(?:[ -]?pb ?\d?)?"
    rf"|nickel[ -]copper|(?:alliage|aleacion) (?:de )?(?:{_ALLOYING}|zinc)|acier (?:au )?chrome[ -]nickel"
    rf"|zinkal|cad(?= (?:model|file|data))|цинков{_ANY} сплав{_ANY}"
)
_HAZARD = (
    r"(?:(?:hex(?:avalent)?[ -])?(?:chrom(?:e|ium|ate?|o)?|cr)(?:[ -]?\(?(?:6\+?|VI)\)?)?(?: hexavalente?)?"
    r"|cadmium|nickel|lead|blei|plomb|plomo|хрома)"
)
_NO_COAT_MEANT = (
    rf"{_HAZARD}[ -]?(?:free|frei{_ANY})|(?:no|non|without|free (?:of|from)|ohne|frei von|sans|sin|libre de|без)"
    rf"[ -](?:{_HAZARD}(?![ -]?(?:plat|coat))|washers?|heads?|shank|slot|schaft|kopf|scheiben?|bund|tete|rondelles?"
    r"|cabeza|arandelas?|головки|шайбы)|free[ -](?:cutting|machining)|non[ -]?magnetic|nicht ?rostend(?:er)?|под ключ"
    r"|(?:oil|wax|grease|lube)[ -]?coated|(?:gleit|wachs)beschichtet"
    rf"|(?:with|w/|mit|avec|con) (?:{words.COATED})(?:e[mnr]?)? (?:washers?|scheiben?)"
    r"|nach (?:zeichnung|norm)|(?:part|item|art|order)\.? no"
)
"""What looks like a finish or a denial of one, and is neither."""

_NOT = r"not|non?|un|without|w/o|free (?:of|from)|nicht|kein(?:e[nrs]?)?|ohne|ent|sans|pas(?: de)?|sin|не|без"
_LATER = (
    r"before|prior to|(?:to|will|shall) be|not yet|(?:ready )?for|awaiting|vor(?: de[mr])?|wird(?: noch| spater)?"
    r"|werden|noch nicht|zu[mr]|f(?:u|ue)r|avant|pas encore|sera|pour|antes del?|para|до|перед|под|для|будет"
)
_SINCE = r"after|post|nach(?: de[mr])?|apres|despues del?|после"
_FREE_OF = r"(?:zin[ck]|zn|plating|coating|phosphate?)[ -]?(?:free(?! fit)|frei(?:e[mnrs]?)?|los|less)"
_TO_DO = r"(?:a )?(?:zinguer|galvaniser|phosphater|bichromater)|(?:zu )?(?:galvanisieren|phosphatieren)"
_UNSETTLING = (
    r"not?|non|none|never|without|w/o|free|except|excl\w*|before|prior|pre|after|then|be|will|shall|later|yet|until"
    r"|pending|awaiting|follows?|subsequent\w*|optional\w*|or|if|customer|others|stripped|removed|allowance|suitable"
    r"|needs?|needed|require[sd]?|erforderlich|requis|nicht|nein|kein\w*|ohne|o|\w*frei|vor|vorher|nach|danach|anschlie\w+|wird|werden|soll|noch|sp(?:ä|ae)ter|oder"
    r"|folgt|nachtr\w+|bauseit\w+|kunde\w*|wahlweise|geeignet"
    r"|sans|pas|aucune?|exempte?|avant|apr[eè]s|sera|seront|ult[eé]rieur\w*|ensuite|pr[eé]v\w+|ou|client"
    r"|sin|libre|exent[ao]|antes|despu[eé]s|ser[aá]n?|luego|pendiente|posterior\w*|cliente|senza|niet"
    r"|не|нет|без|до|перед|под|после|будет|или|подлеж\w+|последующ\w+|заказчик\w*"
)
"""Unused words that may deny a finish or put it off."""
_PERHAPS_THE_METAL = r"(?:(?:nickel|chrome|silver)[ -]?)+"
_PERHAPS_COATED_ALONE = rf"head(?= (?:powder )?{GAP})|washers?|scheiben?|rondelles?|arandelas?|шайб{_ANY}"
_BARE_ZINC = r"zin[ck]|zn\d*"
_OF_AN_ALLOY = r"alloy|cast|cu\d*|copper|al\d*|alumin\w+|pb\d*|\w*legierung"


def take_finish(text: Text, facts: Facts) -> None:
    """A word just before a finish may deny it, or put it off."""
    facts.unused += text.take_words(f"{_MATERIAL}|{_NO_COAT_MEANT}")
    if text.has(whole("|".join(coat for _, coat in _COATS))):
        facts.unused += text.take_words(r"blank(?=[ -]verz)|plain(?= (?:hex|nut|washer|cup|shank))")
    found: dict[Finish, list[str]] = {finish: [] for finish in Finish}
    found[Finish.TO_COME] = text.take_words(f"{words.BEFORE_COATING}|{_TO_DO}")
    found[Finish.NONE] = text.take_words(_FREE_OF)
    for finish, coat in _COATS:
        later = text.take_words(rf"(?:{_LATER})[ -](?:{coat})")
        found[Finish.TO_COME] += later
        if finish is Finish.HOT_DIP:  # its class is still to be asked for
            found[finish] += later
        found[Finish.NONE] += text.take_words(rf"(?:{_NOT})[ -]?(?:{coat})")
    found[Finish.NONE] += text.take_words(words.UNCOATED)
    for finish, coat in _COATS:
        found[finish] += text.take_words(rf"(?:(?:{_SINCE}) )?(?:{coat})")
    for finish, written in found.items():
        if written:
            facts.finishes.setdefault(finish, " ".join(written))


def weigh_finish(text: Text, facts: Facts) -> None:
    """Once every fact is taken: what is left that speaks against a coat."""
    finishes = facts.finishes
    coat = finishes.get(Finish.COATED) or finishes.get(Finish.HOT_DIP)
    if not coat or Finish.TO_COME in finishes:
        return
    text.take_all(rf"\bnach(?= ?{GAP})")  # a standard stood there
    rest = [part for word in text.left_over() for part in word.split("-")]
    unsettling = f"{_UNSETTLING}|{_OF_AN_ALLOY}" if re.fullmatch(_BARE_ZINC, coat, re.IGNORECASE) else _UNSETTLING
    against = [word for word in rest if re.fullmatch(unsettling, word, re.IGNORECASE)]
    if Finish.NONE in finishes:
        against.append(finishes[Finish.NONE])
    if against:
        facts.unsure_finish = f"The text says {coat!r}, but also {either(map(repr, against), 'and')}."
    elif facts.property_class.startswith("A") and (other := text.has(whole(_PERHAPS_COATED_ALONE))):
        facts.unsure_finish = f"The part is stainless, so {coat!r} may be said of {other[0]!r} alone."
    elif re.fullmatch(_PERHAPS_THE_METAL, coat, re.IGNORECASE) or (coat in ("A2L", "A4L") and not facts.property_class):
        facts.unsure_finish = f"{coat!r} may be its finish or its material."
