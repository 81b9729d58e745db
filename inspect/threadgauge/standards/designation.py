"""The first step of reading any designation: plain characters, then hand, kind and gauge taken out of the text."""

import re
import unicodedata

from msgspec import Struct

from threadgauge.errors import DesignationError
from threadgauge.standards.family import Request, refusal
from threadgauge.standards.model import Kind

LONGEST = 200
UNDERSTOOD = "Understood: "  # begins the first note of a text that was more than a designation
EXAMPLES = ("M10x1.5-6g", "M14-ISO2", "1/4-20 UNC-2A", "Tr40x7-7e", "G1/2 A")
NUMBER = r"(?:\d{1,4}(?:\.\d{1,6})?|\.\d{1,6})(?![\d.])"

SIGNS = str.maketrans(
    dict.fromkeys("‐‑‒–—―−_", "-")
    | dict.fromkeys("×✕*х", "x")
    | dict.fromkeys("″”“", '"')
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("\ufeff\u200b\u00ad", "")
    | {"№": "#", "º": "°", "М": "M", "Н": "H", "Х": "X"}  # the last three are Cyrillic
    | {sign: " " + unicodedata.normalize("NFKD", sign).replace("⁄", "/") for sign in "¼½¾⅛⅜⅝⅞"}
)
_WORDS = r"(?:\s|bolt|screw|stud|nut|(?:ex|in)ternal|(?:fe)?male|[LR]H)*"
_MISLEADING = (
    r"(?i)[mм] ?\d.*(?:[ -](?:[3-689][.,][68]|1[02][.,]9)|\d\d\.(?:[3-689][68]|1[02]9))(?!\d)"
    rf"|^{_WORDS}(?!1 ?x ?(?:14|20))\d\d?(?:[.,]\d)? ?[x×*х] ?\d+{_WORDS}$"
)
SETTING = "setting"
_CODES = {
    "TT": "GO ring GO check", "TZ": "GO ring NO-GO check", "TS": "GO ring wear check",
    "ZT": "NO-GO ring GO check", "ZZ": "NO-GO ring NO-GO check", "ZS": "NO-GO ring wear check",
}  # fmt: skip
CHECK_PLUGS = tuple(f"{_CODES[code]} plug" for code in ("TT", "TS", "ZZ"))  # as examples
_KINDS = {Kind.BOLT: "bolt|screw|stud|external|male", Kind.NUT: "nut|internal|female", Kind.TAP: "tap"}


class Wording(Struct, frozen=True):
    """A designation taken apart into what its family reads and what it says of a gauge."""

    request: Request
    go: bool | None  # None: no gauge
    purpose: str = ""  # of a plug for a ring: "setting", "GO check", "NO-GO check" or "wear check"
    grade: str = ""  # of a setting plug: W or X


def _plain(designation: str) -> str:
    if len(designation) > LONGEST:
        raise refusal(f"The designation has {len(designation)} characters; {LONGEST} is the most.", *EXAMPLES)
    text = re.sub(r"(?<=\d),(?=\d)", ".", designation.translate(SIGNS).replace("''", '"'))
    text = " ".join(re.sub("[,;]", " ", text).split())
    if not text:
        raise refusal("The designation is empty.", *EXAMPLES)
    if odd := re.search(r"[^ -~°]", text):
        raise refusal(f"{designation!r} has the character {odd[0]!r}, which is part of no designation.", *EXAMPLES)
    return text


def may_mislead(designation: str) -> bool:
    """Would an article's text pass for a designation? In M24 4.8 no number is a pitch, and 6x16 may be metric."""
    return bool(re.search(_MISLEADING, designation))


def take(pattern: str, text: str) -> tuple[re.Match[str] | None, str]:
    """Find a part of a designation in any letter case, and give the text without it."""
    match = re.search(pattern, text, re.IGNORECASE)
    return match, tidy(f"{text[: match.start()]} {text[match.end() :]}") if match else text


def tidy(text: str) -> str:
    return " ".join(text.split()).rstrip(" -")


def _take_ring_plug(text: str) -> tuple[str, str, str]:
    """The purpose and the class of a plug for a ring, and the text of that ring."""
    text = re.sub(rf"\b({'|'.join(_CODES)})(?: check)? plug\b", lambda code: _CODES[code[1]], text)
    check, rest = take(r"(?:\b(NOT?[ -]?GO|GO|wear) )?\bcheck(?: plug)?\b", text)
    if check:
        ring, size = take(r"\b(?:for (?:the |a )?)?((?:NOT?[ -]?)?GO) ring\b", rest)
        if not (ring and check[1]):
            size = take(r"\b(?:NOT?[ -]?)?GO\b", size)[1]
            raise refusal(
                "A check plug is named by its ring and its purpose.", *(f"{size} {name}" for name in CHECK_PLUGS)
            )
        word = check[1].upper()
        purpose = {"WEAR": "wear", "GO": "GO"}.get(word, "NO-GO")
        return f"{purpose} check", "", f"{size} {ring[1]} ring"
    setting, rest = take(r"\b(?:(?:master|truncated) )*set(?:ting)? plug\b", text)
    if not setting:
        return "", "", text
    grade, rest = take(r"\b(?:class ([WX])\b|(?-i:([WX]))$)", rest)
    if not re.search(r"(?i)\b(?:NOT?[ -]?)?GO\b", rest):
        raise refusal("Which ring does the plug set?", f"{rest} GO setting plug", f"{rest} NO-GO setting plug")
    size = take(r"\bring\b", rest)[1]
    return SETTING, (grade[1] or grade[2]).upper() if grade else "", f"{size} ring"


def read_wording(designation: str) -> Wording:
    """
    >>> wording = read_wording("M12×1,25LH–6H GO plug")
    >>> wording.request.text, wording.request.left_hand, wording.request.kind, wording.go
    ('M12x1.25 -6H', True, <Kind.NUT: 'nut'>, True)
    """
    left, text = take(r"LH\b|\bleft(?:[ -]?hand(?:ed)?)?\b", _plain(designation))
    right, text = take(r"RH\b|\bright(?:[ -]?hand(?:ed)?)?\b", text)
    if left and right:
        raise DesignationError(f"{designation!r} is both left-hand and right-hand. Leave one out.")
    purpose, grade, text = _take_ring_plug(text)
    go, text = take(r"\b(NOT?[ -]?)?GO\b", text)
    form, text = take(r"\b(?:thread )?(?:(plug)|ring)\b", text)
    gauge, text = take(r"\bgau?ge\b", text)
    if (form or gauge) and not go:
        raise refusal(f"{designation!r} does not say whether the gauge is GO or NO-GO.", f"{text} GO", f"{text} NO-GO")
    kinds = {Kind.NUT if form[1] else Kind.BOLT} if form else set()
    for kind, words in _KINDS.items():
        word, text = take(rf"\b(?:{words})\b", text)
        if word:
            kinds.add(kind)
    if len(kinds) > 1 or (go and Kind.TAP in kinds):
        raise DesignationError(f"{designation!r} names two kinds of part. Keep one: bolt, nut, tap, plug or ring.")
    request = Request(text.lstrip(" -") if left or go else text, bool(left), next(iter(kinds), None))
    return Wording(request, not go[1] if go else None, purpose, grade)
