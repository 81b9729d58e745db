"""The other thread families in an article's text. Each reads its own designation; this only finds where it stands."""

import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal

from threadgauge.errors import DesignationError
from threadgauge.standards.articles import words
from threadgauge.standards.articles.facts import Facts, take_amounts
from threadgauge.standards.articles.text import AFTER_WORD, BEFORE_WORD, GAP, HERE, NUMBER, Text, whole
from threadgauge.standards.family import refusal
from threadgauge.standards.model import Thread

_ANGLE = rf"(?<![\w./-]){NUMBER} ?(?:°|deg(?:rees?)?\b)"
SPECIAL = rf"\bspecial\b(?= ?[\d.][^{GAP}]*?{_ANGLE})"
BESIDE_METRIC = rf"{BEFORE_WORD}MJ(?= ?\d)"
"""Families that are written like a metric thread."""
SIGNS = (
    rf"{BESIDE_METRIC}|{SPECIAL}|{BEFORE_WORD}(?:(?:Tr|R[cp]?|G)\.? ?\d|Pg[ .-]?\d|S ?[01]\.\d)|^[ {GAP}]*PT ?\d"
    + "|"
    + whole(r"[MF]?NP[TS][A-Z]?|BS[WF]|BSP[PT]|(?:stub )?ACME|UNM|(?<=\d)BA|(?<=\d )BA|(?-i:SE|MOD|PD|LE)")
)
_WRITTEN_LIMITS = r"PD ?[=:]? ?\d?\.\d+ ?[-/] ?\d?\.\d+"
_FRACTION = r"(?:\d[ -])?\d\d?/\d\d?"
_LENGTH = rf"(?:{_FRACTION}|{NUMBER})(?: ?(?:\"|'|(?:mm|m|in|ft){AFTER_WORD}))?"
_CLASS = r"(?<![\w./])\d[a-h]\d?(?:/?\d[a-h]\d?)?(?![\w/])|\b(?:close|medium|free|normal)\b"
_LONGEST = 60  # characters of a designation


def require_pipe_form(text: Text) -> None:
    """BSP and "gas" name a size, but not whether the thread is parallel or tapered."""
    size = text.has(r"(?<![\w./])(?<![GR] )((?:\d[ -])?\d/\d\d?|\d(?![\d.]))")
    if size and (word := text.has(whole("BSP|ga[sz]"))) and not text.has(r"\b(?:G|R[cp]?) ?\d|\d-\d\d ?UN|\bM ?\d"):
        name = size[1].replace("-", " ")
        raise refusal(f"{word[0]} may be a parallel or a taper pipe thread.", f"G{name}", f"R{name}")


def respell(text: Text, facts: Facts) -> None:
    """The trade's other ways to name a family, which would otherwise be taken for M or UNC."""
    if (word := text.has(r"\S*(?:trapez|трапец)\S*")) and not text.has(r"(?<![^\W\d_])Tr\.? ?\d|acme"):
        if pair := text.has(rf"(?<![\w./-])(?<!M )\d{{1,3}} ?x ?{NUMBER}"):
            text.put(pair.start(), "Tr")
        else:
            facts.doubted.append(word[0])
    if pipe := text.has(whole("(?-i:([MF])(?:PT|IP))")):
        text.cut(*pipe.span(), f"{pipe[1]}NPT")
    if numbered := text.has(r"(?<![\w./#-])(?<!x )(?<!\d )(4/40|[68]/32|10/(?:24|32))(?![\d/\"])"):
        size = f"#{numbered[1].replace('/', '-')}"
        facts.assumed.append(f"{text.cut(*numbered.span(), size)} is taken as {size}.")
    size_and_length = r"(?<![\w./-])[\d/ -]*\d\"? ?- ?\d\d?(?= ?x ?\d)"
    if text.has(size_and_length) and (acme := text.take_words("(?:stub )?acme")):
        found = text.has(size_and_length)
        assert found is not None
        text.put(found.end(), f" {acme[0]} ")


def join_stub(text: Text) -> None:
    """The word changes an Acme thread's form, wherever it stands."""
    if text.has(whole("acme")) and not text.has("stub acme") and text.take_words("stub"):
        acme = text.has(whole("acme"))
        assert acme is not None
        text.put(acme.start(), "STUB ")


def take_length_before_series(text: Text, facts: Facts) -> None:
    """The British trade writes 1/2 x 2" BSW. A bare whole number there is the threads per inch."""
    marked = rf"{_FRACTION}(?: ?\")?|{NUMBER} ?(?:\"|mm)"
    if length := text.take(rf"{BEFORE_WORD}x ?({marked})(?= ?(?:BS[WF]|whitworth|NPT (?:pipe )?nipple)\b)"):
        facts.understood.append(f"length {length[1]}")


def whitworth(text: Text) -> re.Match[str] | None:
    """The name alone means BSW, but pipe threads have that form too."""
    return None if text.has(r"rohr|pipe|tub[eo]|\bga[sz]\b|труб") else text.has(whole("whitworth"))


def _stretches(rest: str, sign: re.Match[str]) -> list[tuple[int, int]]:
    """Every run of whole words that holds the sign, the longest first. It may also end before an x."""
    starts = [m.start() for m in re.finditer(rf"(?<![^\s({GAP}])[^\s{GAP}-]", rest) if m.start() <= sign.start()]
    starts = [start for start in starts if not re.match(r"\D\d \d\d?/", f"   {rest}"[start:])]  # 3/8 in 1 3/8
    ends = [
        m.end() for m in re.finditer(rf"(?i)[^\s{GAP}x-](?=-?(?:[\s{GAP}]|$)|x ?\d)", rest) if m.end() >= sign.end()
    ]
    spans = [(a, b) for a in [*starts[-5:], sign.start()] for b in ends[:10] if b - a <= _LONGEST]
    return sorted(set(spans), key=lambda span: (span[0] - span[1], span))


def take_other(text: Text, facts: Facts, sign: re.Match[str], read: Callable[[str], Thread]) -> None:
    """The longest stretch that reads as a designation is the size. If none does, the likeliest says why not."""
    refusals = {}
    for start, end in _stretches(text.rest, sign):
        written = " ".join(text.rest[start:end].replace(GAP, " ").split())
        written = re.sub(r"(\.\d{3}) (\d)(?![\d/])", r"\1\2", written)  # ISO prints 0.448 5
        if not re.search(r"\d", written) or not re.match(rf"[\d#.]|{SIGNS}|M ?\d|No|special", written, re.IGNORECASE):
            continue
        try:
            thread = read(written)
        except DesignationError as error:
            refusals[written] = error
            continue
        text.cut(start, end, HERE)
        facts.size = _with_distant_class(text, _without_own_limits(written, thread, read, facts), read)
        _take_the_rest(text, facts, thread)
        return
    if refusals:
        raise refusals[max(refusals, key=lambda written: (len(re.findall(r"\d", written)), -len(written)))]


def _with_distant_class(text: Text, written: str, read: Callable[[str], Thread]) -> str:
    """Other words may stand between a size and its class."""
    if match := text.has(_CLASS):
        with suppress(DesignationError):
            read(f"{written} {match[0]}")
            return f"{written} {text.cut(*match.span())}"
    return written


def _take_the_rest(text: Text, facts: Facts, thread: Thread) -> None:
    """After a pipe size, an x or a fraction may bring the fitting's other end."""
    take_amounts(text, facts, NUMBER)
    pitched = re.search(r"(?i)\d ?[x-] ?\d|BS[WF]|BA|UNM|^S", facts.size)
    if not re.match(r"[GR]|.*NPT", thread.designation):
        if pitched and (length := text.take(rf"{BEFORE_WORD}x ?({_LENGTH})(?: ?(?:{words.LENGTH})\b)?")):
            if re.fullmatch(NUMBER, length[1]) and Decimal(length[1]) < thread.profile.major / 3:
                facts.doubted.append(length[0])  # perhaps another pitch
            else:
                facts.understood.append(f"length {length[1]}")
    elif length := text.take(rf"{BEFORE_WORD}x ?({_LENGTH}(?<=mm)|{_LENGTH}(?= ?(?:{words.LENGTH})\b)|\d\d+\b(?!/))"):
        facts.understood.append(f"length {length[1]}")
    facts.doubted += [match[0] for match in text.take_all(rf"(?<![\d./]){_FRACTION}(?![\d/])")]
    facts.doubted += text.take_words("(?-i:[ABC])(?![0-9])|close|medium|free|normal")
    for family, repeated in words.OF_A_FAMILY.items():
        if re.search(family, thread.designation):
            facts.unused += text.take_words(repeated)


def _without_own_limits(written: str, thread: Thread, read: Callable[[str], Thread], facts: Facts) -> str:
    """Limits that only repeat the standard's are no custom ones."""
    if limits := re.search(_WRITTEN_LIMITS, written):
        with suppress(DesignationError):
            bare = written.replace(limits[0], "")
            own, usual = thread.pitch_diameter, read(bare).pitch_diameter
            if (own.min, own.max) == (usual.min, usual.max):
                facts.understood.append(f"{limits[0]}, as the standard gives")
                return " ".join(bare.split())
    return written
