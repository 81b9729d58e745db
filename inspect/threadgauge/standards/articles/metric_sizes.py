"""A metric size in an article's text: which of its numbers is the pitch, and which the length."""

import re
from decimal import Decimal

from threadgauge.errors import DesignationError
from threadgauge.standards.articles import words
from threadgauge.standards.articles.facts import Facts, Finish, only_one, take_amounts
from threadgauge.standards.articles.text import AFTER_WORD, BEFORE_WORD, GAP, HERE, NUMBER, Text
from threadgauge.standards.family import refusal
from threadgauge.standards.model import Kind
from threadgauge.standards.products.catalogue import Product
from threadgauge.standards.products.metric_fasteners import fine_pitches
from threadgauge.standards.tables import plain, select
from threadgauge.standards.threads.metric_size import is_length

SIZE = (
    rf"{BEFORE_WORD}(?:(?<![\w.])[1-4](?=M)|[ABC]\.|H|TH|[CF]HC|(?<=\d)x)?(?<!\d )(?<!\dx\d)(?:M(?P<fine>F)?|metrica )"
    rf"|{BEFORE_WORD}(?-i:M)|{BEFORE_WORD}m(?=\d)"
)
"""What stands before the diameter. GOST puts a style there, and French a head."""
DIAMETER = rf"(?:{SIZE})[ .-]?(?P<diameter>\d{{1,3}}(?:\.\d(?![\d.]))?)(?!\d|/\d\b)"

_ONE_CLASS = r"[1-9](?:a[zx]|[a-h])(?: ?[3-9](?:a[zx]|[a-h]))?"
_CLASS = rf"(?<![\w.])(?:{_ONE_CLASS}(?: ?/ ?{_ONE_CLASS})?(?:-(?-i:[SNL])\b(?! ?=))?)(?=x ?\d|(?![^\W_]))"
_SPACED_CLASS = r"(?<![\w./])(?<!x )([4-9]) ([e-h])(?![\w/-])"
_TAP_CLASS = r"\bISO[ -]?[1-4]X?(?![\w.])|(?<![\w.])\d[HG]X\b"
_MAKERS_CLASS = r"\b(?:P|OH|D|(?-i:G?H))\d\d?(?![\w.])"
_STARTS = rf"x ?(?:Ph ?{NUMBER}[ -]?P ?{NUMBER}|{NUMBER} ?\(P ?{NUMBER}\))"
_MILLIMETRES = (
    rf"(?!\d/(?:2|4|8|16)\b)({NUMBER})(?! ?\")(?: ?(mm|cm|m|mtr?s?|ml|lfm|п\.? ?м|met(?:er|re|ro)s?){AFTER_WORD})?"
)
_PITCH = f"P|{words.PITCH}"
_SCALES = {"": 1, "mm": 1, "cm": 10}
_GOST_TAIL = r"(?:\.(?P<steel>\d\d[^\W\d_]\w*))?(?:\.(?P<coating>0[1-9]|1[0-3])\d{0,2})?(?![\d.]\d)"
_GOST_BOLT = r"(?:(?<=\d\d)|(?<=x[3-9]))\.(?P<strength>36|4[68]|5[68]|6[68]|[89]8|1[02]9|2[1-6](?=\.|\b)|14H|22H)"
_GOST_NUT = r"(?:(?<=\d[HG])|(?<=[§¦]))\.(?P<strength>0[45]|[4-689]|1[02]|2[1-6])"
_NUT_CLASSES = ("04", "05", "4", "5", "6", "8", "9", "10", "12")
_BARE_NUT_CLASS = rf"(?<![\w./])({'|'.join(_NUT_CLASSES)})(?![\w/]|\.\d)"


def _take_gost_tail(text: Text, facts: Facts) -> None:
    """GOST 1759.0 appends the property class without its point, the steel and the coating: x60.109.40X.016."""
    match = text.take(_GOST_BOLT + _GOST_TAIL) or text.take(_GOST_NUT + _GOST_TAIL)
    if match is None:
        return
    strength, coating = match["strength"], match["coating"]
    if strength.startswith("2") and strength.isdigit():
        facts.unused.append(strength)
    elif strength in _NUT_CLASSES:
        facts.property_class = f"class {strength}"
    else:
        facts.property_class = strength.upper() if not strength.isdigit() else f"{strength[:-1]}.{strength[-1]}"
    if match["steel"]:
        facts.unused.append(match["steel"])
    if coating:
        finish = {"05": Finish.NONE, "09": Finish.HOT_DIP}.get(coating, Finish.COATED)
        facts.finishes.setdefault(finish, f"coating {coating}")


def _take_class(text: Text, facts: Facts) -> None:
    of_a_tap = [match[0].upper() for match in text.take_all(_TAP_CLASS)]
    classes = [match[0] for match in text.take_all(rf"(?:\b(?:tol\.?|class|classe) ?)?({_CLASS})")]
    classes = [re.sub(r"^\D+", "", each) for each in classes]
    classes += [match[1] + match[2] for match in text.take_all(_SPACED_CLASS)]
    if facts.insert and classes and text.take(r"\bMOD\b"):
        classes[-1] += " MOD"
    if facts.kind is Kind.TAP or of_a_tap:
        facts.tolerance_class = " ".join(dict.fromkeys([*of_a_tap, *classes]))
    else:
        facts.tolerance_class = only_one("classes", classes)
    if facts.kind in (None, Kind.TAP) and not facts.tolerance_class and (makers := text.take(_MAKERS_CLASS)):
        facts.tolerance_class = makers[0]


def _millimetres(match: re.Match[str]) -> Decimal:
    return Decimal(match[1]) * _SCALES.get((match[2] or "").lower(), 1000)


def _take_numbers(text: Text, facts: Facts, listed: list[Decimal]) -> list[Decimal]:
    """Those without a label, in their order: after an x, with a unit, or straight after the size."""
    numbers = []
    near = rf"(?<={HERE})(?:{GAP}| ?[-/] ?| )(?=[\d.]){_MILLIMETRES}(?=x|{AFTER_WORD})"
    if match := text.has(near):
        number, hyphen = _millimetres(match), "-" in match[0] or "/" in match[0]
        of_a_nut = facts.kind is Kind.NUT and match[1] in _NUT_CLASSES and not match[2]
        could_be_length = (hyphen or match[2] or facts.kind is Kind.BOLT) and not of_a_nut and number <= 1000
        grade = hyphen and re.fullmatch("[3-9]", match[0].strip(" -/")) and number not in listed
        if grade and facts.kind is not Kind.BOLT and not of_a_nut:
            facts.doubted.append(text.cut(*match.span()))  # perhaps a class that has lost its letter
        elif number in listed or number % 1 or could_be_length:
            text.cut(*match.span())
            numbers.append(number)
    pattern = rf"{BEFORE_WORD}x ?{_MILLIMETRES}(?:L\b(?<=\d\dL)|(?=x)|{AFTER_WORD})(?:/\d{{1,3}}\b)?"
    numbers += map(_millimetres, text.take_all(pattern))
    numbers += map(_millimetres, text.take_all(rf"(?<![\w./])(?={NUMBER} ?(?:mm|m){AFTER_WORD}){_MILLIMETRES}"))
    return numbers


def _labelled(text: Text, first: str, last: str) -> list[str]:
    found = text.take_all(rf"(?:x ?|{BEFORE_WORD})(?:{first})\.? ?[=:]? ?{_MILLIMETRES}(?=x|{AFTER_WORD})")
    found += text.take_all(rf"(?:x ?|(?<![\w.])){_MILLIMETRES} ?(?:{last})(?=x ?\d|{AFTER_WORD})")
    return [plain(_millimetres(match)) for match in found]


def _as_pitch(written: str, diameter: Decimal, listed: list[Decimal], facts: Facts) -> str:
    """The French and Spanish trade gives a pitch in hundredths: pas de 125."""
    number = Decimal(written)
    if not is_length(number, diameter):
        return written
    if number / 100 not in listed:
        forms = [f"M{plain(diameter)}x{plain(pitch)}" for pitch in listed] or ["M10x1.25"]
        raise refusal(f"M{plain(diameter)} cannot have a pitch of {written} mm.", *forms)
    facts.assumed.append(f"A pitch of {written} is taken as {plain(number / 100)} mm.")
    return plain(number / 100)


def _pitch_among(numbers: list[Decimal], diameter: Decimal, listed: list[Decimal], facts: Facts) -> Decimal | None:
    """A pitch of ISO 261 wherever it stands. Else the first number if it is small, but not a screw's only number."""
    if found := [number for number in numbers if number in listed]:
        return found[0]
    if numbers and not is_length(numbers[0], diameter):
        short_screw = facts.kind is Kind.BOLT and len(numbers) == 1 and numbers[0] >= 3 and not numbers[0] % 1
        return None if short_screw and facts.length is None else numbers[0]
    return next((number for number in numbers[1:] if number <= min(Decimal(3), diameter / 4)), None)


def _stray_pitch(text: Text, facts: Facts, diameter: Decimal, listed: list[Decimal]) -> list[str]:
    """A lone number that could be the pitch is one beside the word "fine", and otherwise a doubt."""
    for match in re.finditer(rf"(?<![\w./+])(?<!\+ ){NUMBER}(?![\w/])", text.rest):
        if (number := Decimal(match[0])) in listed:
            written = text.cut(*match.span())
            if facts.series or number == max(listed):
                return [plain(number)]
            facts.doubted.append(written)
            break
        if re.fullmatch(r"[01]\.\d\d?", match[0]):
            facts.doubted.append(text.cut(*match.span()))
            break
        if facts.series and number / 100 in listed:
            return [_as_pitch(text.cut(*match.span()), diameter, listed, facts)]
    return []


def _implied_pitch(diameter: Decimal, facts: Facts, product: Product) -> str:
    """The fine pitch, where the text or the product asks for one and there is only one."""
    if "fine" not in (facts.series.removeprefix("extra "), product.pitches):
        return ""
    pitches = [row["pitch"] for row in select("iso261_pitches", diameter=diameter, series="fine")]
    if product.form == "hex":
        pitches = fine_pitches(diameter) or pitches
    if len(pitches) != 1:
        forms = [f"M{plain(diameter)}x{pitch}" for pitch in pitches] or ["M10x1.25"]
        raise refusal("A fine thread needs its pitch, and the text gives none.", *forms)
    facts.assumed.append(f"No pitch is given: the only fine pitch, {pitches[0]} mm, is taken.")
    return pitches[0]


def _diameter_in_mm(text: Text, facts: Facts) -> Decimal | None:
    """As in 10mm x 1.25, where the text begins its sizes with it."""
    match = re.match(r"(?i)[^\d#]*?(?<![\w.])((\d\d?(?:\.\d)?) ?mm)(?= ?x ?\d)", text.rest)
    if not (match and select("iso261_pitches", diameter=Decimal(match[2]))) or text.has(r'"|\d/\d|\b(?:UN|tpi|BS)'):
        return None
    facts.assumed.append(f"{text.cut(*match.span(1), HERE)} is taken as M{match[2]}.")
    return Decimal(match[2])


def take_diameter(text: Text, facts: Facts) -> Decimal | None:
    """M2, M35 and M42 are also steels for taps."""
    if len(re.findall(DIAMETER, text.rest, re.IGNORECASE)) > 1 and facts.kind is Kind.TAP:
        facts.unused += [match[0] for match in text.take_all(r"\bM(?:2|35|42)\b(?![.x]| x)")]
    match = text.take(DIAMETER, HERE)
    if match is None:
        return _diameter_in_mm(text, facts)
    if match["fine"]:
        facts.series = "fine"
    return Decimal(match["diameter"])


def _join_thousands(text: Text, facts: Facts) -> None:
    """A rod's 1.000 or 1 000 is its length, unless another number is."""
    match = text.has(r"(?<![\d.])([1-6])[. ']000(?!\d)(?! ?x ?\d)")
    if match and facts.kind is Kind.BOLT and not text.has(rf"\b(?:L|{words.LENGTH})\.? ?[=:]? ?\d\d"):
        written = text.cut(*match.span(), f"{match[1]}000")
        facts.assumed.append(f"{written} is taken as a length of {match[1]}000 mm, and not as the pitch.")


def take_metric(text: Text, facts: Facts, diameter: Decimal, product: Product) -> None:
    """Fill in the size, the class and the length."""
    rows = select("iso261_pitches", diameter=diameter)
    listed, name = [Decimal(row["pitch"]) for row in rows], f"M{plain(diameter)}"
    starts = text.take(_STARTS)
    _join_thousands(text, facts)
    _take_gost_tail(text, facts)
    _take_class(text, facts)
    if facts.kinds and not facts.tolerance_class and (mark := text.has(rf"(?<={HERE})[ -]+[4-8](?-i:X)(?! ?[\d.])\b")):
        facts.doubted.append(text.cut(*mark.span()).lstrip(" -"))  # a count, or a class that has lost a letter
    take_amounts(text, facts, NUMBER)
    pitches = [_as_pitch(each, diameter, listed, facts) for each in _labelled(text, _PITCH, _PITCH)]
    length = only_one("lengths", _labelled(text, f"L|{words.LENGTH}", words.LENGTH))
    facts.length = Decimal(length) if length else None
    after_stroke = text.has(rf"{HERE} ?/ ?\d")
    numbers = _take_numbers(text, facts, listed)
    if (pitch := _pitch_among(numbers, diameter, listed, facts)) is not None and not starts:
        pitches.append(plain(pitch))
        numbers.remove(pitch)
    if facts.kind is Kind.NUT and not facts.property_class and (match := text.take(_BARE_NUT_CLASS)):
        facts.property_class = f"class {match[1]}"
    if numbers and not pitches and numbers[0] / 100 in listed:  # perhaps a pitch in hundredths
        if facts.kind in (Kind.NUT, Kind.TAP):
            facts.doubted.append(plain(numbers.pop(0)))
        elif after_stroke or numbers[1:] or length:
            first, usual = plain(numbers[0]), plain(max(listed))
            rest = "".join(f"x{plain(number)}" for number in [*numbers[1:], facts.length] if number)
            raise refusal(
                f"{first} may be a pitch in hundredths, or a length.",
                f"{name}x{plain(numbers[0] / 100)}{rest}",
                f"{name}x{usual}x{first}",
            )
    if numbers and facts.length is None:
        facts.length = numbers.pop(0)
    elif numbers and product.form:
        only_one("lengths", [length, plain(numbers[0])])
    facts.unused += [plain(number) for number in numbers if number not in listed]
    facts.doubted += [plain(number) for number in numbers if number in listed and plain(number) not in pitches]
    if not pitches:
        pitches = _stray_pitch(text, facts, diameter, listed)
    if "fine" in facts.series and product.pitches == "coarse" and not facts.departs:
        raise DesignationError(
            f"{product.standard} has only coarse pitches, and the text says fine. "
            "Correct the one or the other, or leave the standard out to judge the thread alone."
        )
    written = only_one("pitches", pitches) or _implied_pitch(diameter, facts, product)
    coarse = next((row["pitch"] for row in rows if row["series"] == "coarse"), "")
    if written and facts.series and (written == coarse) != (facts.series == "coarse"):
        raise DesignationError(
            f"The text says {facts.series}, and a pitch of {written} mm is not that on {name}. Keep the one that holds."
        )
    facts.size = name + (starts[0] if starts else f"x{written}" if written else "")
