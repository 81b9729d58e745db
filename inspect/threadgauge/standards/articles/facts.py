"""What an article's text says, and the facts that read the same beside every thread."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum

from threadgauge.errors import DesignationError
from threadgauge.standards.articles import words
from threadgauge.standards.articles.text import AFTER_WORD, BEFORE_WORD, GAP, HERE, NUMBER, Text, whole
from threadgauge.standards.designation import CHECK_PLUGS
from threadgauge.standards.family import refusal
from threadgauge.standards.model import Kind


class Finish(Enum):
    NONE = "no coating"
    TO_COME = "before coating"
    COATED = "coated"
    HOT_DIP = "perhaps hot-dip galvanized"


@dataclass
class Facts:
    """Filled in as the text is taken apart."""

    standards: list[str] = field(default_factory=list)  # of products
    departs: str = ""  # the word by which the part is not quite its standard's
    property_class: str = ""
    finishes: dict[Finish, str] = field(default_factory=dict)  # with the word for each
    unsure_finish: str = ""  # why the part may be uncoated, though a finish is named
    forms: dict[str, str] = field(default_factory=dict)  # words for another form, with the designations that have it
    kinds: dict[Kind, str] = field(default_factory=dict)  # with what names each
    sides: dict[Kind, str] = field(default_factory=dict)  # a word such as "internal", where nothing names the kind
    hint: Kind | None = None  # what words such as "deep" or "head" suggest
    gauge: str = ""  # as in a designation: "GO plug"
    left_hand: bool = False
    series: str = ""  # fine or coarse
    knurled: bool = False
    undersize: bool = False  # marked so, as in 8.8U
    flutes: int = 0
    forming: bool = False  # of a tap
    insert: str = ""  # STI or EG: the hole or the tap for a wire insert
    across_flats: Decimal | None = None
    size: str = ""  # as in a designation, without a class
    tolerance_class: str = ""
    bare_class: tuple[str, str] | None = None  # "class 3" and its number
    length: Decimal | None = None  # in the thread's unit
    understood: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)  # known to be harmless
    doubted: list[str] = field(default_factory=list)  # unused, and might change the limits

    @property
    def kind(self) -> Kind | None:
        return next(iter(self.kinds), None)


def only_one(what: str, found: list[str]) -> str:
    """Two facts that disagree are refused with both named."""
    different = list(dict.fromkeys(found))
    if len(different) > 1:
        raise DesignationError(
            f"The text gives two {what}, {different[0]} and {different[1]}. Keep the one that holds."
        )
    return different[0] if different else ""


_GRADE = (
    r"(?:(?:property |strength )?(?:class|grade)|grd?|classe|clase|cl|(?:festigkeits)?klasse|kl|fkl?|g(?:u|ue)te"
    r"|qualite|calidad|grado|кл(?:асс)?(?:\.? ?пр(?:очности)?)?|к\.? ?п|[CGQ](?=\.?\d\d?\.[689]))"
    r"\.? ?[:-]? ?"
)
_STEEL = r"0?(?:3\.6|4\.[68]|5\.[68]|6\.8|8\.8|9\.8|1[024]\.9)(?!\d|\.\d| ?(?:mm|x ?\d|deep|drill|tief))"
_STAINLESS = r"A[1-5](?:[-/]?(?:50|70|80|100|035|040)| [578]0(?! ?(?:pc|st[kcu]|mm|x)))?"
_PROPERTY_CLASSES = (
    rf"{BEFORE_WORD}{_GRADE}({_STEEL}|(?:[468][-/][68]|1[02][-/]9)(?![\d/]))",
    rf"(?:(?<![\w.])(?<!\dx )(?<!\d x )(?<![⌀↧] )(?<![⌀↧=])|(?<=\d\dx)|(?<=[a-ln-wyz]{{2}}))({_STEEL})",
    rf"(?:{BEFORE_WORD}{_GRADE})?{BEFORE_WORD}({_STAINLESS})(?!\w)",
    r"(?<![\w.])((?:14|22|33|45)H)\b",
    rf"{BEFORE_WORD}{_GRADE}(0[45]|[245689]|1[02]|2H|B7M?|B8M?)(?![\w/]|\.\d)",
    r"\|(0[45]|[45689]|1[02])\|",
    r"\b(?:G(?=[58])|(?=B[78]))([58]|B[78]M?)(?![\w/.-])",
)
_FRENCH_CLASS = r"(?<![\w./-])(4-[68]|[568]-8|1[02]-9)(?![\w./-])"


def take_property_class(text: Text, facts: Facts, inch: bool) -> None:
    if bare := text.has(words.BARE_CLASS):
        facts.bare_class = re.sub("^-", "class ", text.cut(*bare.span())), bare[1]
    if undersize := text.has(r"(?<=[80]\.[89]) ?(?-i:U)\b"):  # the mark of ISO 10684 for a 6az bolt
        facts.undersize = bool(text.cut(*undersize.span()))
    found = []
    for pattern in _PROPERTY_CLASSES if inch else (*_PROPERTY_CLASSES, _FRENCH_CLASS):
        for match in text.take_all(pattern):
            name = re.sub(r"^(A\d)[ /]?(?=\d)", r"\1-", match[1].upper())
            if name.isdigit() or name[0] == "B" or name == "2H":
                name = f"grade {name}" if inch else f"class {name}"
            found.append(name if name[0] == "A" else re.sub("[-/]", ".", name))
    facts.property_class = only_one("property classes", [a for a in found if not any(f"{a}-" in b for b in found)])


def take_asides(text: Text, facts: Facts, angles: bool) -> None:
    """What only looks like a size, a class or a kind: a drill's diameter, a certificate, the nut sold with a bolt."""
    sign = "°|" if angles else ""
    asides = rf"⌀ ?{NUMBER}|(?<![\w.+])(?<!\+ ){NUMBER} ?(?:{sign}x ?D\b|[µμu]m\b)"
    asides += rf"|(?<![\w./-])18[-/](?:8|10)\b|(?<![\w.])3\.1\b|\b(?:{words.A_TAP_S_STEEL})\b"
    while match := text.has(rf"{asides}|{whole(words.SOLD_WITH)}|\b(?:form|forme|forma|typ|type) [A-E]\b"):
        facts.unused.append(text.cut(*match.span()))
    thousands = r"(?<![\w./])(?<!x )[1-9]\d{0,2}(?:[.']\d{3})+(?!\d)|^[1-9]\d? \d{3}\b"
    counts = rf"({thousands}) ?(?:{words.COUNT}){AFTER_WORD}|\b(?:{words.COUNT_FIRST})\.? ?[=:]? ?({thousands})"
    facts.understood += [f"count {re.sub('[^0-9]', '', match[1] or match[2])}" for match in text.take_all(counts)]
    label = rf"(?:{words.ACROSS_FLATS}){AFTER_WORD}"
    match = text.take(rf"{BEFORE_WORD}(?:{label}|(?<=\()S)\.? ?[=:]? ?({NUMBER})(?![/\"])(?: ?mm)?")
    if match := match or text.take(rf"(?<![\w./-])(?<![xM] )({NUMBER})(?: ?mm)? ?{label}"):
        facts.across_flats = Decimal(match[1])
        facts.understood.append(f"{match[1]} across flats")


def take_manner(text: Text, facts: Facts) -> None:
    """The hand, fine or coarse, and knurling."""
    left, right = text.take_words(words.LEFT), text.take_words(words.RIGHT)
    only_one("hands", left[:1] + right[:1])
    fine, coarse = text.take_words(words.FINE), text.take_words(words.COARSE)
    only_one("pitches", fine[:1] + coarse[:1])
    knurled = text.take_words(words.KNURLED)
    facts.left_hand, facts.knurled = bool(left), bool(knurled)
    if fine or coarse:
        facts.series = "fine" if fine else "coarse"
    if fine and fine[0].lower().startswith("extra"):
        facts.series = "extra fine"
    said = {"left-hand": left, "right-hand": right, f"{facts.series} pitch": fine + coarse, "knurled": knurled}
    facts.understood += [meaning for meaning, found in said.items() if found]


def take_forms(text: Text, facts: Facts) -> None:
    for designations, pattern in words.OF_ANOTHER_FORM.items():
        facts.forms |= dict.fromkeys(text.take_words(pattern), designations)


def take_insert(text: Text, facts: Facts) -> None:
    din = text.take(rf"{BEFORE_WORD}EG(?=[ -]?(?:M|UN|#|\d))-?")
    found = text.take_words(words.FOR_AN_INSERT)
    if din or found:
        facts.insert = "EG" if din else "STI"
        facts.unused += [match[0] for match in text.take_all(r"(?<![\w.])[1-3](?:\.5)? ?D\b")]  # its length
        facts.understood.append(f"for a wire insert ({' '.join(found) or 'EG'})")


def _take_check_plug(text: Text, facts: Facts) -> None:
    """Six plugs check a pair of rings, and only their full names tell them apart."""
    member = r"(?:NOT?[ -]?)?GO"
    ring, purpose = text.take(rf"\b{member} ring\b"), text.take(rf"\b(?:{member}|wear) check(?: plug)?\b")
    code = text.take(r"\b(?-i:[TZ][TZS])\b")
    if not (code or (ring and purpose)):
        raise refusal("A check plug is named by its ring and its purpose.", *(f"M10-6g {name}" for name in CHECK_PLUGS))
    text.take_words(f"{words.CHECK_PLUG}|{words.GAUGE}|{words.PLUG}|thread")
    facts.gauge = " ".join(found[0] for found in (ring, purpose, code) if found) + (" plug" if code else "")
    facts.understood.append(facts.gauge)


def take_gauge(text: Text, facts: Facts) -> None:
    """Both members give "GO/NO-GO". Without a word for a gauge, a plug or a ring is some other thing."""
    if text.has(whole(words.CHECK_PLUG)):
        _take_check_plug(text, facts)
        return
    both, go, no_go = (bool(text.has(f"{start}[a-z]*(?:lehr|dorn|ring)")) for start in ("grenz", "gut", "ausschu"))
    setting = text.take_words(words.SETTING_PLUG)
    named = text.has(whole(f"{words.GAUGE}|{words.PLUG_GAUGE}|{words.RING_GAUGE}|(?:not?[ -]?)?go"))
    a_member = text.has(whole(f"{words.PLUG}|{words.RING}")) and text.has(whole(f"{words.NO_GO}|{words.GO}"))
    if not (setting or named or (a_member and not text.has(whole("|".join(words.KINDS.values()))))):
        return
    no_go, go = bool(text.take_words(words.NO_GO)) or no_go, bool(text.take_words(words.GO)) or go
    plug, ring = (
        text.take_words(f"{a}|{b}") for a, b in ((words.PLUG_GAUGE, words.PLUG), (words.RING_GAUGE, words.RING))
    )
    only_one("gauges", plug[:1] + ring[:1])
    text.take_words(f"{words.GAUGE}|thread")
    member = "GO/NO-GO" if both or go == no_go else "GO" if go else "NO-GO"
    facts.gauge = " ".join([member, *(form for form, found in (("plug", plug), ("ring", ring)) if found)])
    if setting:
        grade = text.take(r"\b(?:class|cl\.?|tol\.?) ?([WX])\b|(?<![\d/] )\b(?-i:([WX]))\b(?! ?[\d.])")
        facts.gauge = f"{member} setting plug" + (f" class {(grade[1] or grade[2]).upper()}" if grade else "")
    facts.understood.append(f"{facts.gauge} gauge")


def take_kind(text: Text, facts: Facts) -> None:
    if other := text.take_words(words.OTHER_SCREWS):
        raise DesignationError(f"{other[0]!r} names a screw that cuts its own thread, and those are not covered.")
    if hole := text.take_words(words.A_TAPPED_HOLE):
        facts.kinds[Kind.NUT] = hole[0]
    if male := text.has(words.A_MALE_END):
        facts.kinds[Kind.BOLT] = text.cut(*male.span(1))
    if text.has(whole(words.KINDS[Kind.TAP])) and text.has(whole(words.FORMING)):
        facts.forming = True  # one word may say both
    tool = text.has(whole(words.OF_A_TAP))
    for kind, pattern in words.KINDS.items():
        if found := text.take_words(pattern):
            facts.kinds.setdefault(kind, " ".join(found))
    if not facts.kinds and (other := text.take_words(words.OTHER_TOOLS)):
        raise DesignationError(f"{other[0]!r} is no bolt, nut, tap or gauge, and only those are covered.")
    if tool and not facts.kinds and not facts.standards:
        facts.kinds[Kind.TAP] = text.cut(*tool.span())
    if not facts.kinds and not facts.standards and (other := text.take_words(words.NO_THREAD)):
        raise DesignationError(f"{other[0]!r} is no bolt, nut, tap or gauge, and only those are covered.")


def take_amounts(text: Text, facts: Facts, number: str) -> None:
    """Flutes, depth and count, once the size is out of the text. `number` is a length in the thread's unit."""
    alone = r"(?<![\w./])(?<!x )"
    flutes = text.take_all(rf"{alone}(\d\d?) ?-? ?(?:{words.FLUTES}){AFTER_WORD}|\b(?-i:Z) ?= ?(\d\d?)\b")
    facts.flutes = int(only_one("numbers of flutes", [match[1] or match[2] for match in flutes]) or 0)
    if facts.flutes:
        facts.understood.append(f"{facts.flutes} flutes")
    label = rf"(?:{words.DEPTH}){AFTER_WORD}"
    for match in text.take_all(
        rf"(?:[↧▼⊽]|{BEFORE_WORD}{label})\.? ?[=:]? ?({number})(?! ?(?:x|{words.COUNT}|[a-h])\b)(?: ?mm)?"
        rf"|(?:x ?|(?<![\w./]))({number})(?: ?mm)? ?(?:min\.? )?{label}(?!\.? ?[=:]? ?[\d.]+(?:$|mm|[ {GAP}](?!p|x|h)))"
    ):
        facts.hint = Kind.NUT
        facts.understood.append(f"depth {match[1] or match[2]}")
    for match in text.take_all(
        rf"{alone}(\d{{1,7}}) ?(?:x|-|{words.COUNT}|x ?{GAP}) ?(?={HERE})"
        rf"|{alone}(\d{{1,7}}) ?(?:{words.COUNT}){AFTER_WORD}"
        rf"|{BEFORE_WORD}(?:{words.COUNT_FIRST})\.? ?[=:]? ?(\d{{1,7}})\b"
        rf"|{alone}(?<!-)(\d{{1,4}}) ?x(?! ?[\d.]){AFTER_WORD}|{alone}(\d{{1,3}})(?= (?:holes|trous|agujeros|отв))"
    ):
        facts.understood.append(f"count {match[match.lastindex or 0]}")


def take_hint(text: Text, facts: Facts) -> None:
    """Words that suggest a side. They count only where nothing names the kind."""
    if facts.kinds or facts.gauge:
        return
    sides = {kind: found for kind, pattern in words.SIDES.items() if (found := text.has(whole(pattern)))}
    if len(sides) == 1:
        facts.sides = {kind: found[0] for kind, found in sides.items()}
    inner, outer = text.take_words(words.OF_AN_INTERNAL_THREAD), text.has(whole(words.OF_AN_EXTERNAL_THREAD))
    if inner and outer:
        facts.unused += inner
    elif inner:
        facts.hint = Kind.NUT
        facts.understood.append(f"internal thread ({' '.join(inner)})")
    elif outer and not facts.hint:
        facts.hint = Kind.BOLT
        facts.understood.append(f"external thread ({text.cut(*outer.span())})")
    elif not facts.hint and re.fullmatch(r"[\d.]+|\d\dH", facts.property_class):
        facts.hint = Kind.BOLT
