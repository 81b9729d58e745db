"""From an article's text to its facts. Each step takes its own words out, so that their order does not matter."""

import re
from collections.abc import Callable
from decimal import Decimal

from threadgauge.errors import DesignationError
from threadgauge.standards.articles import facts as steps
from threadgauge.standards.articles import finishes, inch_sizes, metric_sizes, other_sizes, words
from threadgauge.standards.articles.citations import take_standards
from threadgauge.standards.articles.facts import Facts
from threadgauge.standards.articles.text import AFTER_WORD, GAP, HERE, NUMBER, Text, whole
from threadgauge.standards.model import Kind, Thread
from threadgauge.standards.products.catalogue import Product, product_named
from threadgauge.standards.tables import places, plain
from threadgauge.units import Unit, length_in


def products_of(facts: Facts) -> list[Product]:
    """Those with tables first, then those that are at least known."""
    products = [product_named(standard) for standard in facts.standards]
    return sorted(products, key=lambda product: (not product.form, not product.name))


def _settle_kind(text: Text, facts: Facts, asked: Kind | None) -> None:
    """Words, standards and the option must agree. On a drawing, "tap" with a depth is a hole."""
    if facts.kinds.get(Kind.TAP, "").lower() == "tap" and not facts.standards and asked is not Kind.TAP:
        drawn = text.has(rf"↧|{whole('deep|dp|thru')}")
        if drawn and not text.has(whole(rf"{words.OF_A_TAP}|for|hand|machine|holes?|G?H\d|ISO ?\d")):
            facts.kinds[Kind.NUT] = facts.kinds.pop(Kind.TAP)
    facts.understood += [f"{kind} ({word})" if word.lower() != kind else word for kind, word in facts.kinds.items()]
    for product in products_of(facts):
        sold_with = facts.kinds and product.name == "washer"
        if product.name and not product.kind and not sold_with:
            raise DesignationError(f"{product.standard} is a {product.name}, and those are not covered.")
        if product.kind:
            facts.kinds.setdefault(product.kind, product.standard)
    if asked in (Kind.BOLT, Kind.NUT, Kind.TAP) and not facts.gauge:
        facts.kinds.setdefault(asked, f"--kind {asked}")
    if len(facts.kinds) > 1:
        (first, one), (second, other), *_ = facts.kinds.items()
        raise DesignationError(
            f"The text names two kinds of part: {one!r} is a {first}, and {other!r} a {second}. Keep one."
        )


def _metric_sign(facts: Facts, product: Product, pair: re.Match[str]) -> str:
    """What shows that a bare 8x30 is in millimetres, if anything does."""
    if product.kind:
        return "" if product.standard.startswith("ASME") else product.standard
    of_iso_898 = re.fullmatch(r"\d+\.\d", facts.property_class) and not inch_sizes.is_everyday(pair[1], pair[2])
    return f"Property class {facts.property_class}" if of_iso_898 else ""


def _take_size(text: Text, facts: Facts, read: Callable[[str], Thread]) -> None:
    product = next(iter(products_of(facts)), Product(""))
    metric = text.has(metric_sizes.DIAMETER)
    other_sizes.join_stub(text)
    other_sizes.require_pipe_form(text)
    other_sizes.take_length_before_series(text, facts)
    beside = metric or (facts.forming and text.has(inch_sizes.INCH_SIGNS))  # there G7 is a class, and no pipe
    sign = text.has(other_sizes.BESIDE_METRIC if beside else other_sizes.SIGNS)
    if sign := sign or (None if beside else other_sizes.whitworth(text)):
        other_sizes.take_other(text, facts, sign, read)
        return
    diameter = metric_sizes.take_diameter(text, facts)
    if diameter is None and not text.has(inch_sizes.INCH_SIGNS) and (pair := text.has(inch_sizes.PAIR)):
        if sign_of_metric := _metric_sign(facts, product, pair):
            text.cut(*pair.span(1), HERE)
            diameter = Decimal(pair[1])
            facts.assumed.append(f"{sign_of_metric} is metric: {pair[1]} is taken as M{pair[1]}.")
        elif not product.kind:
            inch_sizes.weigh_pair(pair[1], pair[2], facts)
    if diameter is None:
        inch_sizes.take_inch(text, facts)
    else:
        metric_sizes.take_metric(text, facts, diameter, product)


def _take_forming(text: Text, facts: Facts) -> None:
    if facts.kind is not Kind.TAP:
        return
    by_standard = any(product.name == "forming tap" for product in products_of(facts))
    if text.take_words(words.FORMING) or by_standard or facts.forming:
        facts.forming = True
        facts.understood.append("forming")


def _take_amount(text: Text, facts: Facts) -> str:
    """A tap's oversize in the thread's unit, where it is written with a unit or in words: ".005 OS" is +.005."""
    if facts.kind is not Kind.TAP:
        return ""
    unit = Unit.MM if text.has(metric_sizes.DIAMETER) else Unit.INCH
    if match := text.has(rf"\+ ?({NUMBER}) ?(\"|(?:[µμum]m|inch|in){AFTER_WORD})"):
        size = length_in(match[1] + match[2].lower(), unit, "The oversize")
        written, amount = text.cut(*match.span()), f"+{plain(places(size, 3 if unit is Unit.MM else 4))}"
        facts.understood.append(f"{written} is {amount} {unit}")
        return amount
    if unit is Unit.INCH:
        amount = r"(?<![\w./+-])(?<![x+] )(0?\.0\d{1,3})(?!\d)\"?"
        for sign, word in (("+", "over-?sized?|o/?s"), ("-", "under-?sized?|u/s")):
            if match := text.take(rf"{amount} ?(?:{word})\b|\b(?:{word}) {amount}"):
                return sign + (match[1] or match[2])
    return ""


def _take_tap_marks(text: Text, facts: Facts, amount: str) -> None:
    """What follows a tap's class, or stands for it: a D limit, a forming tap's G number, an oversize."""
    if facts.kind is not Kind.TAP:
        return
    patterns = [r"\+ ?0?\.\d{1,4}"]
    if facts.size.startswith("M"):
        patterns.insert(0, r"\b(?-i:G?D)\d\d?\b(?! ?[=:]|\.\d)")
    if facts.forming:
        patterns.append(r"\bG\d\d?\b")
    marks = [match[0] for pattern in patterns for match in text.take_all(pattern)]
    facts.tolerance_class = " ".join([facts.tolerance_class, *marks, amount]).strip()
    if re.search(r"(?i)\+|[HD] ?(?:[5-9]|[1-9]\d)\b", facts.tolerance_class):  # that says by how much
        text.take_words("over-?sized?|o/?s|(?:u|ue)berma(?:ss|ß)|surcotee?|sobremedida")


def _settle_bare_marks(facts: Facts) -> None:
    """Class 2 is the usual one everywhere. Any other must not be dropped."""
    if facts.undersize and facts.tolerance_class.lower() != "6az":
        facts.doubted.append("U")
    if facts.bare_class is None:
        return
    written, number = facts.bare_class
    if facts.kind is Kind.TAP and facts.size.startswith("M") and not (facts.tolerance_class or facts.insert):
        facts.tolerance_class = f"ISO{number}"
        facts.assumed.append(f"{written} is taken as the tap class ISO{number}.")
    elif number == "2" or re.match(rf"(?:ISO ?)?{number}", facts.tolerance_class):
        facts.unused.append(written)
    else:
        facts.doubted.append(written)


def _sort_the_rest(text: Text, facts: Facts) -> None:
    harmless = r"taper|conic[ao]|cónic[ao]|l\d+|d\d+" if facts.kind is Kind.TAP else r"[1-9]ea"
    letter = "[e-h]" if facts.size.startswith("M") else "[AB]"
    mistyped = rf"{HERE}(?: ?{GAP})*-(\d\d?{letter}?|{letter}\d?)(?![\w./])"  # where the class would stand
    if not facts.tolerance_class and (match := text.has(mistyped)):
        facts.doubted.append(text.cut(*match.span(1)))
    if facts.kind is Kind.TAP:  # an amount over or under size that could not be read
        while amount := text.has(rf"\+ ?{NUMBER}\w*|(?<![\w.])0?\.0\d+\w*"):
            facts.doubted.append(text.cut(*amount.span()))
    if not facts.kinds and not facts.gauge:
        facts.doubted += text.take_words(words.PERHAPS_A_GAUGE)
    if facts.kind is Kind.TAP and not facts.insert:
        facts.doubted += text.take_words(r"inserto?s?|\w*einsae?tz(?:en?)?")
    for word in text.left_over():
        doubtful = re.fullmatch(words.MIGHT_CHANGE_THE_LIMITS, word, re.IGNORECASE)
        if not facts.tolerance_class:
            doubtful = doubtful or re.fullmatch(words.TOLERANCE, word, re.IGNORECASE)
        if doubtful and not re.fullmatch(harmless, word, re.IGNORECASE):
            facts.doubted.append(word)
        elif word.lower() != "x":
            facts.unused.append(word)


def parse(text: Text, asked: Kind | None, read: Callable[[str, Facts], Thread]) -> Facts:
    """`read` tries a stretch of the text as a designation. The size stays empty if the text has none."""
    facts = Facts()
    steps.take_forms(text, facts)
    take_standards(text, facts)
    other_sizes.respell(text, facts)
    steps.take_asides(text, facts, angles=not text.has(other_sizes.SPECIAL))
    steps.take_property_class(
        text, facts, inch=not text.has(metric_sizes.DIAMETER) and not text.has(rf"\d ?x ?{NUMBER}$")
    )
    finishes.take_finish(text, facts)
    steps.take_manner(text, facts)
    if facts.standards:
        bolt = "|(?<!cap )bolts?" if "ASME B18.2.1" in facts.standards and not text.has(r"\bcap\b") else ""
        forms = {product.form for product in products_of(facts)}
        heads = "".join(f"|{head}" for form, head in words.HEADS.items() if form not in forms and any(forms))
        if departs := text.has(rf"{whole(words.NOT_QUITE + bolt + heads)}|[~≈](?= ?{GAP})"):
            facts.departs = departs[0].lower()
    steps.take_insert(text, facts)
    if not text.has(whole(words.KINDS[Kind.TAP])):
        steps.take_gauge(text, facts)
    leads = text.take_words(words.A_LEAD)
    steps.take_kind(text, facts)
    _settle_kind(text, facts, asked)
    if facts.insert and facts.standards:
        facts.departs = facts.insert
    _take_forming(text, facts)
    (facts.unused if facts.kind is Kind.TAP else facts.doubted).extend(leads)  # a tap's lead is its chamfer
    amount = _take_amount(text, facts)
    _take_size(text, facts, lambda size: read(size, facts))
    _take_tap_marks(text, facts, amount)
    _settle_bare_marks(facts)
    steps.take_hint(text, facts)
    finishes.weigh_finish(text, facts)
    _sort_the_rest(text, facts)
    return facts
