"""A Unified size in an article's text, and the bare pairs of numbers that may be inches or millimetres."""

import re
from contextlib import suppress
from decimal import Decimal

from threadgauge.errors import DesignationError
from threadgauge.standards.articles import words
from threadgauge.standards.articles.facts import Facts, only_one, take_amounts
from threadgauge.standards.articles.text import AFTER_WORD, BEFORE_WORD, HERE, NUMBER, Text
from threadgauge.standards.family import refusal
from threadgauge.standards.model import Kind
from threadgauge.standards.tables import Row, find, places, select
from threadgauge.standards.threads.inch_size import inches, read_size

_MARK = rf"(?: ?(?:\"|(?:inch(?:es)?|in|zoll){AFTER_WORD}))?"
_FRACTION = r"\d{1,2} ?/ ?(?:64|32|16|8|4|2)(?!\d)"
_INCHES = rf"(?:(?:\d{{1,2}}\"?[ -])?{_FRACTION}|{NUMBER}(?!/\d)){_MARK}"
_START = rf"(?<![\d./#])(?:{BEFORE_WORD}|(?<=UN[CF])|(?<=\dx))"
_SIZE = rf"(?:(?:#|N[O°R]\.?) ?\d{{1,2}}(?![\d/])|\d{{1,2}}#|{_INCHES})"
_TPI = r"(?:4[ -]1/2|4\.5|\d{1,2}(?![\d/]|\.\d|[AB]\b|-\d+/| ?\"))"
_SERIES = rf"{BEFORE_WORD}(UN[RJ]?(?:C|F|EF|S)?|N(?:C|F|EF|S))(?=x ?\d|{AFTER_WORD})"
_CLASS = (
    r"(?:\b(?:class|cl)\.? ?)?(?<![\d.])((?:[1-3]|(?<![/x])(?<!x )[1-3] )[AB](?: ?/ ?[1-3][AB])?)(?=x ?\d|(?![^\W_]))"
)
_TAP_LIMIT = r"\b(G?[HL][ -]?\d\d?|[123]BX)\b(?![./])"
_BY_WORD = {"coarse": "UNC", "fine": "UNF", "extra fine": "UNEF"}
_EVERYDAY = ("UNC", "UNF")

PAIR = rf"(?<![\w./#-])(?<!# )(\d{{1,2}}(?:\.\d)?) ?x ?({NUMBER})(?![/\"]|-\d+/)"
INCH_SIGNS = rf"#|\"|\d/\d|\d-\d\d\b(?!\.)|{_SERIES}|(?<![\d.])[123][AB]\b|\b(?:inch|in|tpi|no\.|G?H\d)\b"
_PIPES = {
    "5x10": "1/8", "8x13": "1/4", "12x17": "3/8", "15x21": "1/2", "20x27": "3/4", "26x34": "1", "33x42": "1 1/4",
    "40x49": "1 1/2", "50x60": "2",
}  # fmt: skip
_TAPPING_SCREWS = ("2.2", "2.9", "3.9", "4.2", "4.8", "5.5", "6.3")


def _listed(size: str, tpi: str) -> Row | None:
    with suppress(DesignationError):
        read = read_size(f"{size}-{tpi}")[0]
        return find("asme_b1_1_series", size=read.label, tpi=read.tpi or 0)
    return None


def is_everyday(size: str, tpi: str) -> bool:
    row = _listed(size, tpi)
    return row is not None and row["series"] in _EVERYDAY


def weigh_pair(first: str, second: str, facts: Facts) -> None:
    """Two numbers with an x and no sign of their unit. Only an everyday Unified size is taken, and never silently."""
    pair, row = f"{first}x{second}", _listed(first, second)
    metric = [f"M{pair}"] if select("iso261_pitches", diameter=Decimal(first)) else []
    if row and row["series"] in _EVERYDAY:
        offer = f" For millimetres write {metric[0]}." if metric else ""
        facts.assumed.append(f"{pair} is taken as the inch thread {row['size']}-{row['tpi']}.{offer}")
        return
    if pair in _PIPES:
        raise refusal(
            f"{pair} may be a plumber's size for a pipe thread.", f"G{_PIPES[pair]}", *metric[: pair == "5x10"]
        )
    if first in _TAPPING_SCREWS and Decimal(second) > 4:
        raise refusal(f"{pair} is the size of a tapping screw, and those are not covered.", *(metric or ["M5x25"]))
    inch = [f"{row['size']}-{row['tpi']} {row['series'].lstrip('0123456789')}"] if row else []
    raise refusal(f"{pair} does not say whether it is metric or in inches.", *(metric + inch or ["M10x40", "1/4-20"]))


def _candidates(text: Text, separator: str) -> list[re.Match[str]]:
    pattern = re.compile(rf"{_START}(?P<size>{_SIZE}){separator}(?P<tpi>{_TPI})(?: ?tpi)?", re.IGNORECASE)
    return list(filter(None, (pattern.match(text.rest, start) for start in range(len(text.rest)))))


def _size(written: str) -> str:
    return re.sub(r"(?i)^(\d+)#$", r"#\1", written).lower().replace("zoll", '"').replace("inches", '"')


def _take_size(text: Text, series: str, exact: bool) -> str:
    """A size with its threads per inch if the two make a listed thread, a hyphen being the surest sign."""
    for separator in (" ?- ?", " ?x ?", " "):
        for match in _candidates(text, separator):
            row = _listed(_size(match["size"]), match["tpi"])
            hyphen = "-" in separator
            if row and (hyphen or row["series"] in _EVERYDAY or series in ("UN", "UNEF")):
                text.cut(*match.span(), HERE)
                return f"{_size(match['size'])}-{match['tpi']}"
            if hyphen and (series or re.search('[/#"]', match["size"]) or match[0] == "1-14"):
                text.cut(*match.span(), HERE)
                return f"{_size(match['size'])}-{match['tpi']}"
    marked = rf"{_START}(?<!x)(?<!x )(?=#|\d+#|N[O°R]|[\d -]*\d ?[/\"]|\d ?x ?\d|0?\.\d{{3}}){_SIZE}"
    if not (found := text.take(marked, HERE) or (exact and text.take(_START + _SIZE, HERE))):
        return ""
    tpi = text.take(rf"(?<![\d./])({_TPI}) ?tpi\b")
    return _size(found[0]) + (f"-{tpi[1]}" if tpi else "")


def take_inch(text: Text, facts: Facts) -> None:
    """Fill in the size, the class and the length, if the text has a size in inches."""
    written = only_one("series", [match[1].upper() for match in re.finditer(_SERIES, text.rest, re.IGNORECASE)][:1])
    size = _take_size(text, written, exact=bool(written))
    if not size:
        return
    named = [re.sub("^N", "UN", match[1].upper()) for match in text.take_all(_SERIES)]
    series = only_one("series", named) or _BY_WORD.get(facts.series, "")
    facts.size = f"{size} {series}".strip()
    facts.tolerance_class = only_one(
        "classes", [re.sub(r"(?<=\d) ", "", match[1].upper()) for match in text.take_all(_CLASS)]
    )
    if facts.kind in (Kind.TAP, None) and (limit := text.take(_TAP_LIMIT)):
        facts.unused += filter(None, [facts.tolerance_class])
        facts.tolerance_class = limit[1]
    if facts.kind is Kind.NUT and not facts.property_class and text.take(r"\b2H\b"):
        facts.property_class = "grade 2H"
    take_amounts(text, facts, _INCHES)
    length = rf"({_INCHES})( ?mm| ?(?:ft|feet|foot|')(?![a-z]))?"
    match = (
        text.take(rf"{BEFORE_WORD}(?:x ?|(?:L|{words.LENGTH})\.? ?[=:]? ?){length}(?: ?(?:L|{words.LENGTH})\b)?")
        or text.take(rf"(?<![\w./]){length} ?(?:{words.LENGTH})\b")
        or text.take(rf"(?<![\w./])(?=[\d./ -]+\"){length}")
    )
    if match:
        facts.length, unit = inches(match[1]), (match[2] or "").strip().lower()
        if unit:
            facts.length = places(facts.length / Decimal("25.4"), 4) if unit == "mm" else facts.length * 12
