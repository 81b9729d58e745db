"""The other thread families in an article's text. Each reads its own designation; this only finds where it stands."""

import re
from collections.abc import Callable
from contextlib import suppress

from threadgauge.errors import DesignationError
from threadgauge.standards.articles.facts import Facts, take_amounts
from threadgauge.standards.articles.text import AFTER_WORD, BEFORE_WORD, GAP, HERE, NUMBER, Text, whole
from threadgauge.standards.family import refusal
from threadgauge.standards.model import Thread

_ANGLE = rf"(?<![\w./-]){NUMBER} ?(?:°|deg(?:rees?)?\b)"
SPECIAL = rf"\bspecial\b(?= ?[\d.][^{GAP}]*?{_ANGLE})"
BESIDE_METRIC = rf"{BEFORE_WORD}(?:STI{AFTER_WORD}|EG(?=[ -]?(?:M|UN|#|\d))|MJ(?= ?\d))"
"""Families that are written like a metric thread."""
SIGNS = (
    rf"{BESIDE_METRIC}|{SPECIAL}|{BEFORE_WORD}(?:(?:Tr|Pg|R[cp]?|G)\.? ?\d|S ?[01]\.\d)"
    + "|"
    + whole(r"[MF]?NP[TS][A-Z]?|BS[WF]|BSP[PT]|(?:stub )?ACME|UNM|(?<=\d)BA|(?<=\d )BA|(?-i:SE|MOD|PD|LE)")
)
_WRITTEN_LIMITS = r"PD ?[=:]? ?\d?\.\d+ ?[-/] ?\d?\.\d+"
_LONGEST = 60  # characters of a designation


def require_pipe_form(text: Text) -> None:
    """BSP and "gas" name a size, but not whether the thread is parallel or tapered."""
    size = text.has(r"(?<![\w./])(?<![GR] )((?:\d[ -])?\d/\d\d?|\d(?![\d.]))")
    if size and (word := text.has(whole("BSP|ga[sz]"))) and not text.has(r"\b(?:G|R[cp]?) ?\d|\d-\d\d ?UN|\bM ?\d"):
        name = size[1].replace("-", " ")
        raise refusal(f"{word[0]} may be a parallel or a taper pipe thread.", f"G{name}", f"R{name}")


def _stretches(rest: str, sign: re.Match[str]) -> list[tuple[int, int]]:
    """Every run of whole words that holds the sign, the longest first. It may also end before an x."""
    starts = [m.start() for m in re.finditer(rf"(?<![^\s({GAP}])[^\s{GAP}-]", rest) if m.start() <= sign.start()]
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
        facts.size = _without_own_limits(written, thread, read, facts)
        take_amounts(text, facts, NUMBER)
        if re.search(r"(?i)\d ?[x-] ?\d|BS[WF]|BA", written) and (length := text.take(rf"\bx ?({NUMBER})(?: ?mm)?\b")):
            facts.understood.append(f"length {length[1]}")
        if stray := text.take_words("(?-i:[ABC])(?![0-9])|close|medium|free|normal"):
            facts.doubted += stray
        return
    if refusals:
        raise refusals[max(refusals, key=lambda written: (len(re.findall(r"\d", written)), -len(written)))]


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
