"""The limits that a sheet states, from its nominal, its tolerances or its ends."""

import re
from collections.abc import Mapping
from decimal import Decimal

from threadgauge.errors import InputError
from threadgauge.standards import Spec, parse_limits
from threadgauge.tables.cells import DASHES
from threadgauge.tables.headings import Field
from threadgauge.tables.model import SheetLimit
from threadgauge.tables.numbers import is_length_unit, unit_named
from threadgauge.tables.words import Role
from threadgauge.units import parse_quantity

_LOWER = (Role.LOWER, Role.MINUS, Role.MIN)
_FROM_TO = re.compile(r"([\d.,]+)\s*(?:-|–|—|~|…|\.\.\.|/|to|bis|à)\s*([\d.,]+)", re.IGNORECASE)
_AT_MOST = re.compile(r"(?:≤|<=?|max\w*\.?)\s*([\d.,]+)|([\d.,]+)\s*max\w*\.?", re.IGNORECASE)
_AT_LEAST = re.compile(r"(?:≥|>=?|min\w*\.?)\s*([\d.,]+)|([\d.,]+)\s*min\w*\.?", re.IGNORECASE)
_OF_FORM = re.compile(
    r"(?i)run-?\s?out|\btir\b|straightness|flatness|roundness|squareness|icity|parallelism|(?:circ|ndic)ularity"
    r"|lauf\b|(?:eben|rund|gerad)heit|battement|planéité|circularité|rectitude"
)
_SCALE = re.compile(r"\b(?:HR[ABC]\b|HBW?\b|HV(?![^\W\d])|MPa\b)")


def limit_of(field: Field, cells: Mapping[Role, str]) -> SheetLimit | None:
    """None if the cells state no limit: a nominal alone is none."""
    stated = {role: text.replace("−", "-").lstrip("Øø⌀ ") for role, text in cells.items() if text not in DASHES}
    if not any(character.isdigit() for text in stated.values() for character in text):
        return None
    try:
        ends = _ends(stated)
    except InputError:
        ends = None
    if ends == (None, None):
        if field.column.name or stated.keys() != {Role.TOLERANCE}:
            return None
        # A tolerance without a nominal is the most that a form may be off. Of a size, it does not say enough.
        ends = (None, parse_quantity(stated[Role.TOLERANCE]).value) if _OF_FORM.search(field.heading) else None
    spec = None
    if ends:
        word = field.unit or _scale_in(field)
        scale, unit = unit_named(word) if is_length_unit(word) else (Decimal(1), word)
        low, high = (None if end is None else end * scale for end in ends)
        spec = Spec(low, high, unit=str(unit))
    return SheetLimit(field.stem or field.heading, field.column.name, ", ".join(stated.values()), spec)


def _scale_in(field: Field) -> str:
    """Such as the HRC of "Hardness HRC". A column that we know has its own unit."""
    found = _SCALE.search(field.heading)
    return found[0] if found and not field.column.name else ""


def _ends(stated: Mapping[Role, str]) -> tuple[Decimal | None, Decimal | None]:
    """A limit far smaller than the nominal is a deviation from it. A sign that is written holds."""
    upper, lower = (
        next((parse_quantity(stated[role]).value for role in roles if role in stated), None)
        for roles in ((Role.UPPER, Role.MAX), _LOWER)
    )
    written = stated.get(Role.NOMINAL, "")
    if upper is None and lower is None:
        return _in_words(written, stated.get(Role.TOLERANCE, ""))
    written = written or stated.get(Role.TOLERANCE, "")
    if _is_number(written) and (Role.NOMINAL in stated or Role.MAX not in stated):
        nominal = parse_quantity(written).value
        if all(abs(end) * 2 < abs(nominal) or not nominal for end in (lower, upper) if end is not None):
            has_plus = any(stated.get(role, "").startswith("+") for role in _LOWER)
            if lower and lower > 0 and (Role.MINUS in stated or (upper is not None and lower >= upper)):
                if has_plus and (upper is None or lower >= upper):
                    raise InputError("The lower deviation may have the wrong sign.")
                lower = lower if has_plus else -lower
            lower, upper = (None if end is None else nominal + end for end in (lower, upper))
    if lower is not None and upper is not None and lower > upper:
        raise InputError("The limits are reversed.")
    return lower, upper


def _in_words(nominal: str, tolerance: str) -> tuple[Decimal | None, Decimal | None]:
    text = re.sub(r"\s*mm$", "", tolerance or nominal)
    if _is_number(text) and not (nominal and tolerance):
        return None, None
    if match := _FROM_TO.fullmatch(text):
        text = "..".join(sorted(match.groups(), key=lambda end: parse_quantity(end).value))
    elif match := _AT_MOST.fullmatch(text):
        text = f"..{match[1] or match[2]}"
    elif match := _AT_LEAST.fullmatch(text):
        text = f"{match[1] or match[2]}.."
    elif nominal and tolerance and ".." not in text:
        text = f"{nominal} ±{text}" if _is_number(text) else f"{nominal} {text}"
    (spec,) = parse_limits([f"size={text}"]).values()
    return spec.min, spec.max


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[\d.,]+(?:\s*[^\W\d]+)?", text)) and not re.search(r"(?i)m(?:ax|in)|\.\.", text)
