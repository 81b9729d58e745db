"""From an article's text to its thread and product, with what was understood, assumed and left unused."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress

from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.articles.facts import Facts, Finish
from threadgauge.standards.articles.naming import article_text, length_text, with_product
from threadgauge.standards.articles.parsing import parse, products_of
from threadgauge.standards.articles.text import Text
from threadgauge.standards.articles.words import AFTER_COATING
from threadgauge.standards.designation import LONGEST, UNDERSTOOD, may_mislead
from threadgauge.standards.family import either, noted, refusal
from threadgauge.standards.model import Basis, Clue, Kind, Stage, Thread
from threadgauge.standards.products.catalogue import Product
from threadgauge.units import Unit

Reader = Callable[[str, Kind | None, Stage | None], Thread]
"""Reads a plain designation."""

_OF_A_DESIGNATION = (
    r"(?i)\b(?:bolt|nut|tap|plug|ring|left|right|hand|starts?|two|free|close|medium"
    r"|UN[A-Z]*|BS[WF]|ISO(?![ -]?\d\d)|MOD)\b"
)
_OF_A_CLASS = r"(?i)\d|\d\d?[a-z]|[a-h]\d?|un\w|iso\d?"
_OF_AN_ARTICLE = r"[^\W\d_]{3}|[^ -~]|\b(?:A[1-5]|GR?|GB|NO|OS|ZN|ZP)\b|GO ?/|\d\.[689]\b(?<!\b[012]\..)"
_OF_SOCKET_SCREWS = {"ASME B18.3", "ASTM A574", "ASTM F835", "ASTM F837", "ASTM F879", "ASTM F880", "ASTM F912"}
_SOCKET_CLASS = "Inch socket screws are usually 3A, and the largest 2A (unconfirmed)."


def _designation(size: str, tolerance_class: str, facts: Facts) -> str:
    if facts.insert:
        size = f"EG {size}" if facts.insert == "EG" else f"{size} STI"
    hand, forming = "LH" if facts.left_hand else "", "forming" if facts.forming else ""
    return " ".join(filter(None, (size, tolerance_class, hand, forming, facts.gauge)))


def _side_of(tolerance_class: str) -> Kind | None:
    """None for a fit, and for a class that only a tap has."""
    if re.fullmatch(r"[1-3]A|(?:\d[a-hz]{1,2} ?)+(?:-[SNL])?", tolerance_class):
        return Kind.BOLT
    return Kind.NUT if re.fullmatch(r"[1-3]B|(?:\d(?:A[XZ]|[A-H]) ?)+(?:-[SNL])?", tolerance_class) else None


def _mind_case(facts: Facts, worded: bool) -> None:
    """A text in one letter case cannot tell 6g from 6G. Its other words may, but only towards the usual class."""
    written, side = facts.tolerance_class, _side_of(facts.tolerance_class)
    rare = re.fullmatch(r"(?:\d[EFG] ?)+|\d[h]|6AZ", written)
    if not (rare and facts.size.startswith("M")) or facts.gauge or facts.kind is Kind.TAP:
        return
    meant = facts.kind or facts.hint
    if meant is None or (meant is not side and not worded):
        raise refusal(
            f"The text is all in one letter case, and the case of {written} tells a bolt from a nut.",
            f"{facts.size}-{written.lower()} bolt",
            f"{facts.size}-{written.upper()} nut",
        )
    if meant is not side:
        facts.tolerance_class = written.swapcase()
        facts.assumed.append(
            f"The text is all in one letter case: {written} is taken as a {meant}'s {written.swapcase()}."
        )


def _kind(facts: Facts) -> tuple[Kind | None, Clue]:
    """A word or a standard names the kind. Failing that the class does, then a hint, then a length."""
    side = _side_of(facts.tolerance_class)
    if facts.gauge:
        return None, Clue.CLASS
    for named, word in (facts.kinds or facts.sides).items():
        if named in (Kind.BOLT, Kind.NUT) and side not in (None, named):
            raise DesignationError(
                f"{word!r} names a {named}, but {facts.tolerance_class} is a {side}'s class. "
                "Correct the one or the other: 6g and 2A are bolts, 6H and 2B nuts."
            )
    if facts.kind:
        return facts.kind, Clue.WORDS
    if facts.flutes:
        return Kind.TAP, Clue.WORDS
    if facts.tolerance_class and "/" not in facts.tolerance_class:
        return side, Clue.CLASS
    if facts.insert:
        return None, Clue.CLASS
    if facts.hint:
        return facts.hint, Clue.WORDS
    return (None, Clue.CLASS) if facts.length is None else (Kind.BOLT, Clue.LENGTH)


def _stage(facts: Facts, kind: Kind | None, asked: Stage | None) -> Stage | None:
    """A delivery comes as it is named, so a finish means after coating, unless a stage is given."""
    finishes = facts.finishes
    if kind is Kind.TAP or facts.gauge:
        for finish, word in finishes.items():  # a tool's own finish changes nothing, but that of its work does
            of_the_work = finish in (Finish.TO_COME, Finish.HOT_DIP) or re.search(f"(?i){AFTER_COATING}|^after ", word)
            sized_for_it = kind is Kind.TAP and re.search(r"\+|[HD] ?\d|6G|7G|ISO ?3", facts.tolerance_class)
            (facts.doubted if of_the_work and not sized_for_it else facts.unused).append(word)
        finishes.clear()
        facts.unsure_finish = ""
    facts.understood += [f"{finish.value} ({word})" for finish, word in finishes.items()]
    if Finish.TO_COME in finishes:
        if asked is Stage.AFTER:
            raise DesignationError(f"The text says {finishes[Finish.TO_COME]!r}, and the stage is after. Keep one.")
        return Stage.BEFORE
    if asked is None and finishes.keys() & {Finish.COATED, Finish.HOT_DIP} and not facts.unsure_finish:
        if kind is not Kind.NUT:
            facts.assumed.append("A finish is named, so the part is taken as coated. If not yet, its stage is before.")
        return Stage.AFTER
    return asked


def _hot_dip_question(thread: Thread, facts: Facts, asked: Stage | None) -> str:
    """So thick a coat needs room in the bolt or in the nut, and only the order says in which."""
    word, written = facts.finishes.get(Finish.HOT_DIP), facts.tolerance_class
    before = asked or Finish.TO_COME in facts.finishes
    if not word or written.lower() in ("6az", "6ax") or (written and (before or thread.kind is Kind.NUT)):
        return ""
    if thread.unit is Unit.INCH or not facts.size.startswith("M"):
        fix = f"To judge it as {thread.tolerance_class or 'it is'}, write that class and give --stage before or after."
    elif thread.kind is Kind.NUT:
        fix = "Add its class: 6AZ or 6AX if it is tapped oversize, otherwise 6H."
    else:
        fix = "Write the class 6az if it is cut undersize, or else its class, such as 6g, with --stage before."
    return (
        f"Which limits hold for a part that is {word!r}? Hot-dip galvanizing needs more room than the usual class "
        f"leaves. {fix} If it is electroplated, write zinc plated instead."
    )


def _lacks_socket_class(thread: Thread, facts: Facts) -> bool:
    return thread.tolerance_class == "2A" and thread.kind is Kind.BOLT and not facts.tolerance_class


def _question(thread: Thread, facts: Facts, asked: Stage | None) -> str:
    questions = [thread.open_question, _hot_dip_question(thread, facts, asked)]
    if facts.unsure_finish and not asked:
        questions.append(f"Is the part coated already? {facts.unsure_finish} Give --stage before or --stage after.")
    if _lacks_socket_class(thread, facts) and (cited := _OF_SOCKET_SCREWS & {*facts.standards, *facts.unused}):
        questions.append(f"Which class has this screw to {min(cited)}? {_SOCKET_CLASS} Add 3A or 2A to the text.")
    if facts.doubted:
        questions.append(
            f"What is meant by {either(map(repr, facts.doubted), 'and')}? It was not used, and might change the "
            f"limits. Write a class, pitch or hand as in M10x1.25-6g-LH. If {thread.designation} holds, drop it."
        )
    return " ".join(filter(None, questions))


def _usual_class(product: Product, facts: Facts) -> str:
    return product.class_12_9 if facts.property_class.removeprefix("0") == "12.9" else product.usual_class


def _class_note(product: Product, facts: Facts, thread: Thread) -> list[str]:
    usual = _usual_class(product, facts)
    if not usual or (facts.tolerance_class and thread.tolerance_class == usual):
        return []
    has = f"{product.standard} has {usual}"
    if usual != product.usual_class:
        has += " in property class 12.9"
    if product.class_basis is Basis.UNCONFIRMED:
        has += " (unconfirmed)"
    if facts.tolerance_class:
        return [f"Check the class: {has}, and the text's {thread.tolerance_class} is taken."]
    return [f"No class is given: {has}."]


def _told(thread: Thread, facts: Facts, clue: Clue) -> Thread:
    understood = [*facts.standards, f"thread {facts.size} {facts.tolerance_class}".strip()]
    if facts.length is not None:
        what = "height or depth" if thread.kind is Kind.NUT else "length"
        understood.append(f"{what} {length_text(facts, thread)} {thread.unit}")
    if facts.property_class:
        understood.append(f"property class {facts.property_class.removeprefix('class ')}")
    notes = [f"{UNDERSTOOD}{'; '.join([*understood, *facts.understood])}.", *facts.assumed]
    if clue is Clue.LENGTH:
        notes.append("Nothing names the kind of part: with a length, it is taken as a bolt.")
    if facts.length is not None and not thread.product:
        notes.append("Without a product's tables, no length is judged.")
    unused = [*facts.unused, *facts.doubted]
    return replace(thread, notes=(*notes, *thread.notes, *([f"Not used: {', '.join(unused)}."] if unused else [])))


def _require_one_member(facts: Facts) -> None:
    if facts.gauge.startswith("GO/"):
        written = _designation(facts.size, facts.tolerance_class, facts)
        forms = (written.replace("GO/NO-GO", member) for member in ("GO", "NO-GO"))
        raise refusal("A gauge is judged one member at a time, GO or NO-GO.", *forms)


def _require_not_overtapped(facts: Facts) -> None:
    """A nut to ASTM A563 has the usual class only if it is not galvanized."""
    if "ASTM A563" in facts.unused and set(facts.finishes) != {Finish.NONE}:
        raise DesignationError(
            "A coated nut to ASTM A563 may be tapped oversize, and those are not covered. If it is uncoated, add the "
            "word plain. Otherwise leave the standard out, and give --limit pitch_diameter=MIN..MAX."
        )


def _thread(facts: Facts, one_case: bool, worded: bool, read: Reader, asked_stage: Stage | None) -> Thread:
    _require_one_member(facts)
    _require_not_overtapped(facts)
    if one_case:
        _mind_case(facts, worded)
    kind, clue = _kind(facts)
    products = [product for product in products_of(facts) if product.form and not (facts.departs or facts.gauge)]
    product = next(iter(products), Product(""))
    usual = _usual_class(product, facts) if facts.size.startswith("M") == (product.form != "hex_cap") else ""
    stage = _stage(facts, kind, asked_stage)
    thread = read(_designation(facts.size, facts.tolerance_class or usual, facts), kind, stage)
    thread = with_product(noted(thread, *_class_note(product, facts, thread)), facts, products)
    for word, designations in facts.forms.items():
        (facts.unused if re.search(designations, thread.designation) else facts.doubted).append(word)
    named = " ".join([*facts.kinds.values(), *facts.unused])
    if _lacks_socket_class(thread, facts) and re.search(r"(?i)\b(?:socket|[bfs]hcs|[bf]hscs)\b", named):
        thread = noted(thread, f"Check the class. {_SOCKET_CLASS}")
    is_usual = False
    if thread.product:
        with suppress(DesignationError):
            size = re.sub(r" UN\w*$", "", facts.size)
            is_usual = read(f"{size} {usual}", kind, stage).designation == thread.designation
    question = _question(thread, facts, asked_stage)
    return replace(
        _told(thread, facts, clue),
        open_question=question,
        text=article_text(thread, facts, is_usual) if question == thread.open_question else "",
        flutes=facts.flutes,
        kind_by=clue,
    )


def facts_in(written: str, read: Reader, kind: Kind | None) -> Facts:
    """What a text states, with no default filled in. Of a text that cannot be taken apart, nothing."""
    try:
        return _parsed(Text(written), read, kind)
    except DesignationError:
        return Facts()


def _parsed(text: Text, read: Reader, kind: Kind | None) -> Facts:
    return parse(text, kind, lambda size, known: read(_designation(size, "", known), known.kind, None))


def read_article(written: str, read: Reader, kind: Kind | None, stage: Stage | None) -> Thread:
    """The part that a text names. A plain designation with a fault is refused as the plain reader refuses it."""
    signs = re.sub(r"[\s¼½¾⅛⅜⅝⅞]|(?<=mm)²", "", written)
    if len(written) > LONGEST or any(unicodedata.category(sign) in ("Cc", "No") for sign in signs):
        return read(written, kind, stage)
    text = Text(written)
    worded = may_mislead(written) or re.search(_OF_AN_ARTICLE, re.sub(_OF_A_DESIGNATION, " ", text.rest))
    try:
        facts = _parsed(text, read, kind)
        half_a_gauge = not facts.kinds and {"plug", "ring"} & {word.lower() for word in facts.unused}
        mistyped = any(re.fullmatch(_OF_A_CLASS, word) for word in facts.unused)
        if facts.size and (worded or not (facts.doubted or half_a_gauge or mistyped)):
            return _thread(facts, text.one_case, bool(worded), read, stage)
    except DesignationError:
        if worded:
            raise
        return read(written, kind, stage)
    if not facts.size and facts.standards:
        raise refusal(f"The text names {facts.standards[0]}, but no thread.", "a size after it, as in ISO 4017 M10x40")
    return read(written, kind, stage)
