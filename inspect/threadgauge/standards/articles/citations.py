"""The standards that a text cites: those of products, of finishes, and of things that change no size."""

import re

from threadgauge.standards.articles.facts import Facts, Finish
from threadgauge.standards.articles.text import BEFORE_WORD, Text
from threadgauge.standards.tables import find

_YEAR = r"(?: ?: ?(?P<year>(?:19|20)\d\d)(?:-\d\d\b)?|-(?P<or_year>(?:19|20)\d\d)\b| ?\((?P<in_year>20\d\d)\))?"
_REVISED = {"ISO 10642": "2019"}  # from this edition on, the sizes are not those of the tables here
_PART = r"(?:-(?P<part>[1-4])(?![\w./]|-\d+ ?(?:x|UN)))?"
_NATIONAL = r"(?:(?:DIN|NF|BS|UNE|UNI|SN|PN|NEN|SS|EN|GOST(?: R)?|ГОСТ(?: Р)?)[ -]?){0,2}"
_CITATIONS = (
    rf"{_NATIONAL}(?P<body>ISO|ИСО)[ .-]?(?P<number>\d{{3,5}}|68|7(?=-1))(?!\d){_PART}",
    rf"{_NATIONAL}(?P<body>EN)[ -]?(?P<number>\d{{4,5}})(?!\d)(?:-\d\d?(?![\d.]))?",
    rf"(?P<body>DIN|ДИН)(?: EN(?= 9\d\d\b))?[ .-]?(?P<number>\d{{2,5}})(?!\d){_PART}(?:/(?P<second>\d{{3,4}})\b)?",
    r"(?P<body>GOST|ГОСТ|OST|ОСТ)(?: [RР])? ?(?P<number>\d{3,5}(?:\.\d)?)(?:-\d{2,4}\b)?",
    r"(?P<body>GB)(?: ?/? ?T)? ?(?P<number>\d{2,5}(?:\.\d(?!\d))?)(?:-\d\d\b(?!\.))?",
    r"(?:(?:(?:ASME|ANSI)[ /-]?){1,2}|(?=B18\.))(?P<body>B) ?(?P<number>\d{1,2}(?:\.\d{1,2}){1,3}M?)",
    r"(?:ASTM[ -]?|(?=[AF]\d{3}\b))(?P<body>[ABF])[ -]?(?P<number>\d{3,4}M?)",
    r"(?P<body>NF ?E) ?(?P<number>\d\d[ -]?\d{3})",
    r"(?P<body>JIS ?B|SAE ?J|UNI|BS|IFI|CSN|UNE)[ -]?(?P<number>\d{3,6}|8[34]|93)(?!\d)",
)
_BODIES = {
    "ИСО": "ISO", "ДИН": "DIN", "ГОСТ": "GOST", "ОСТ": "OST", "GB": "GB/T", "NFE": "NF E", "JISB": "JIS B",
    "SAEJ": "SAE J",
}  # fmt: skip


def _name(match: re.Match[str]) -> str:
    written, number = match["body"].upper().replace(" ", ""), match["number"].upper()
    body = _BODIES.get(written, written)
    if len(body) == 1:
        return f"ASME B{number}" if "." in number else f"ASTM {body}{number}"
    if body == "EN" and re.fullmatch(r"2[4-8]\d{3}", number):  # EN 24017 is ISO 4017
        return f"ISO {number[1:]}"
    name, part = f"{body} {number}", match.groupdict().get("part")
    if find("products", standard=f"{name}-{part or 1}"):
        return f"{name}-{part or 1}"
    return name


def take_standards(text: Text, facts: Facts) -> None:
    for pattern in _CITATIONS:
        for match in text.take_all(BEFORE_WORD + pattern + _YEAR):
            second = match.groupdict().get("second")
            for name in (_name(match), *([f"DIN {second}"] if second else [])):
                row = find("cited_standards", standard=name)
                if row is None:
                    facts.standards.append(name)
                    year = match["year"] or match["or_year"] or match["in_year"] or ""
                    if name in _REVISED and year >= _REVISED[name]:
                        facts.departs = f"{name}:{year}"
                elif row["finish"]:
                    facts.finishes[Finish[row["finish"].upper()]] = name
                else:
                    facts.unused.append(name)
    facts.standards = list(dict.fromkeys(facts.standards))
