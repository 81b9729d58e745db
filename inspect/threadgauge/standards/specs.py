"""A drawing's demands as people write them: `collar=22.9..23.1`, `length=12±0.1`, `hardness=32..39 HRC`."""

import re
from collections.abc import Iterable
from decimal import Decimal

from threadgauge.errors import InputError
from threadgauge.standards.characteristics import USUAL_ANSWERS
from threadgauge.standards.model import Spec
from threadgauge.standards.names import Name, name_of
from threadgauge.standards.products.tolerances import field_limit, general_limit
from threadgauge.standards.tables import plain
from threadgauge.units import LENGTH_UNITS, Quantity, Unit, parse_number, parse_quantity

# These are compiled on first use, since every command loads this module.
_NUMBER = r"(?:[0-9]+(?:[.,][0-9]+)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,2})?"
_UNIT = r"""(?:[^\W\d_]|["″”°%])[\w"″”°%/·²³]{0,15}"""
_BOUND = rf"([+-]?{_NUMBER})\s*({_UNIT})?\.?"
_EITHER_WAY = rf"([+-]?{_NUMBER})\s*({_UNIT})?\s*(?:±|\+/?-)\s*({_NUMBER})\s*({_UNIT})?"
_DEVIATIONS = rf"({_NUMBER})\s*([+-]{_NUMBER}|(?<=\s)0)\s*(?:/\s*|(?=[+-]))([+-]{_NUMBER}|0)\s*({_UNIT})?"
_ONE_DEVIATION = rf"({_NUMBER})\s*(\+{_NUMBER})\s*({_UNIT})?"
_DASHED = rf"({_NUMBER})(\s*[-–]\s*)({_NUMBER})\s*({_UNIT})?"
_STRICT = rf"([<>])\s*([+-]?{_NUMBER}.*)"
_IN_PERCENT = rf"({_NUMBER})\s*(?:[^\W\d_]+\s*)?(?:±|\+|0\s*/\s*[+-]|-(?={_NUMBER}\s*%?\s*[/+])).*%"
_MINUTES = r"(?:([0-9]+)°\s*)?(?<![0-9.,])([0-5]?[0-9])\s*['′’]"
_ONE_SIDED = [
    rf"(?i)(?:{signs}|{word}\.?)\s*([+-]?{_NUMBER}.*)|([+-]?{_NUMBER}.*?)\s*{word}\.?"
    for signs, word in ((">=|≥", "min"), ("<=|≤", "max"))
]
_SIZE = r"[⌀Øø∅]?\s*([0-9]{1,4}(?:[.,][0-9]{1,4})?)\s*(?:mm)?\s*"
_FIELD = rf"{_SIZE}([A-Za-z]{{1,2}}[1-9][0-9]?)(?:\s*mm)?"
_HARDNESS_FIRST = r"(?i)(HR[ABC]|HBW?|HV)\s+([0-9].*[0-9])"
_GENERAL = rf"(?i){_SIZE}(?:DIN\s*|EN\s*)*ISO\s*2768(?:-1)?[\s-]*([fmcv])[HKL]?"
_PERHAPS_THOUSANDS = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_ANSWER = r"[^\W\d_]{1,20}(?:[ -][^\W\d_]{1,20})?"


def parse_limits(texts: Iterable[str]) -> dict[Name, Spec]:
    """Read texts of the form NAME=SPEC.

    >>> parse_limits(["major=..9,95"])["major_diameter"].max
    Decimal('9.95')
    """
    limits: dict[Name, Spec] = {}
    for text in texts:
        given, equals, written = text.partition("=")
        spec = _spec(written.strip().replace("−", "-")) if equals and len(written) < 200 else None
        if spec is None:
            raise InputError(
                f"The limit {text[:60]!r} is not NAME=MIN..MAX. Write pitch_diameter=8.87..8.99, major=..9.95, "
                "collar=23±0.1, pin=8h9, or for a finding burr=ok."
            )
        if (name := name_of(given)) in limits:
            raise InputError(f"The limit of {name} is given twice. Give it once, as {name}=MIN..MAX.")
        limits[name] = spec
    return limits


def parse_thickness(text: str) -> Spec:
    """A coating's least and greatest thickness.

    >>> parse_thickness("8..12um").max
    Decimal('0.012')
    """
    written = re.sub(r"(?<=\d) ?[-–] ?(?=[\d.])", "..", text.strip()[:200])
    if (match := re.fullmatch(_EITHER_WAY, written)) and match[4] and not match[2]:  # both are thicknesses
        written = f"{match[1]}{match[4]}±{match[3]}"
    spec = _spec(written)
    if spec is None or spec.max is None or spec.unit not in ("", *LENGTH_UNITS):
        raise InputError(
            f"The coating {text[:40]!r} is not MIN..MAX. Give its least and greatest thickness, as in 8..12um or "
            "0.0002..0.0003in."
        )
    return spec


def spec_text(spec: Spec) -> str:
    """As `parse_limits` reads it."""
    if spec.answers:
        return "/".join(spec.answers)
    return "..".join("" if bound is None else f"{bound:f}" for bound in (spec.min, spec.max)) + spec.unit


def _spec(text: str) -> Spec | None:
    if match := re.fullmatch(_HARDNESS_FIRST, text):
        text = f"{match[2]} {match[1]}"
    if "°" in text:
        text = re.sub(_MINUTES, lambda angle: f"{plain(round(int(angle[1] or 0) + Decimal(angle[2]) / 60, 6))}°", text)
    if ".." in text:
        return _range(text)
    if re.fullmatch(_IN_PERCENT, text):
        raise _share_or_unit(text)
    if match := re.fullmatch(_STRICT, text):
        form = f"..{match[2]}" if match[1] == "<" else f"{match[2]}.."
        raise InputError(
            f"A value on a limit conforms, and {text} leaves it out. If {match[2]} itself is allowed, write {form}. "
            "Otherwise write the last value that is."
        )
    if match := re.fullmatch(_DASHED, text):
        return _dashed(match)
    if match := re.fullmatch(_EITHER_WAY, text):
        # In 12±20um the unit is the tolerance's alone.
        tolerance = _quantity(match[3], match[4] or match[2])
        nominal = _quantity(match[1], match[2] or tolerance.unit)
        unit = _one_unit(nominal, tolerance)
        width = _in(tolerance, unit)
        return Spec(_in(nominal, unit) - width, _in(nominal, unit) + width, unit=unit)
    if match := re.fullmatch(_DEVIATIONS, text):
        deviations = [_quantity(match[group], match[4]) for group in (2, 3)]
        low, high = sorted(parse_number(match[1]) + deviation.value for deviation in deviations)
        return Spec(low, high, unit=deviations[0].unit or "")
    if match := re.fullmatch(_ONE_DEVIATION, text):
        return _spec(f"{match[1]} 0/{match[2]}{match[3] or ''}")
    for side, pattern in enumerate(_ONE_SIDED):
        if match := re.fullmatch(pattern, text):
            bound = match[1] or match[2]
            return _range(f"..{bound}" if side else f"{bound}..")
    return _general(text) or _answers(text)


def _share_or_unit(text: str) -> InputError:
    return InputError(
        f"In the limit {text}, is % a share of the size or its unit? Write the two ends: 12±1% is 11.88..12.12 as a "
        "share, and 11..13% as a unit."
    )


def _dashed(match: re.Match[str]) -> Spec | None:
    """32-39 is a range, and 12-0.2 a size with its lower deviation."""
    first, second, unit = parse_number(match[1], "The limit"), parse_number(match[3], "The limit"), match[4] or ""
    signed = match[2][0].isspace() and not match[2][-1].isspace()
    if first < second and not signed:
        return _range(f"{match[1]}..{match[3]}{unit}")
    if unit == "%":
        raise _share_or_unit(match[0])
    if 0 < second * 10 <= first:
        return _spec(f"{match[1]} 0/-{match[3]}{unit}")
    low, high = sorted((first, second))
    raise InputError(
        f"The limit {match[0]} can be read in two ways. Write {low}..{high}{unit} for a range, or "
        f"{first - second}..{first}{unit} for a size with its deviation."
    )


def _general(text: str) -> Spec | None:
    """A size in mm with a field of ISO 286 or a class of ISO 2768-1."""
    if match := re.fullmatch(_FIELD, text):
        limit = field_limit(parse_number(match[1], "The limit"), match[2])
    elif match := re.fullmatch(_GENERAL, text):
        limit = general_limit(parse_number(match[1], "The limit"), match[2].lower())
    else:
        return None
    return Spec(limit.min, limit.max, unit=Unit.MM.value)


def _range(text: str) -> Spec | None:
    ends = [end.strip() for end in text.split("..")]
    matches = [re.fullmatch(_BOUND, end) for end in ends]
    if len(ends) != 2 or "..." in text or not any(ends) or sum(map(bool, matches)) < sum(map(bool, ends)):
        return None
    shared = next((match[2] for match in reversed(matches) if match and match[2]), None)  # 0.35..0.36in
    bounds = [match and _quantity(match[1], match[2] or shared) for match in matches]
    unit = _one_unit(*filter(None, bounds))
    low, high = (_in(bound, unit) if bound else None for bound in bounds)
    return Spec(low, high, unit=unit)


def _answers(text: str) -> Spec | None:
    answers = tuple(answer.strip().lower() for answer in text.split("/"))
    if answers in (("ok",), ("good",)):
        return Spec(answers=USUAL_ANSWERS)
    if len(set(answers)) == len(answers) > 1 and all(re.fullmatch(_ANSWER, answer) for answer in answers):
        return Spec(answers=answers)
    return None


def _quantity(digits: str, word: str | None) -> Quantity:
    """A unit that is no length is kept as it was written."""
    if word and not any(map(str.isdigit, word)):
        quantity = parse_quantity(f"{digits} {word}", "The limit")
        if quantity.unit in LENGTH_UNITS:
            return quantity
    if word and re.fullmatch(_PERHAPS_THOUSANDS, digits):
        whole, fraction = re.sub("[.,]", "", digits), digits.replace(",", ".") + "0"
        raise InputError(f"The limit {digits} {word} can be read in two ways. Write {whole} or {fraction}.")
    return Quantity(parse_number(digits, "The limit"), word)


def _one_unit(*quantities: Quantity) -> str:
    units = {quantity.unit or "" for quantity in quantities}
    if units == set(LENGTH_UNITS):
        return LENGTH_UNITS[0]
    if len(units) > 1:
        raise InputError(f"One limit is in {' and in '.join(sorted(units))}. Give both of its ends in one unit.")
    return units.pop()


def _in(quantity: Quantity, unit: str) -> Decimal:
    return quantity.value if unit in ("", quantity.unit) else quantity.length(LENGTH_UNITS[0])
