"""Sizes in inches as people write them, and the Unified series (ISO 263, ASME B1.1)."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec import Struct

from threadgauge.standards.designation import NUMBER, take, tidy
from threadgauge.standards.family import Size, refusal
from threadgauge.standards.tables import Row, find, places, plain, table

START = r"(?i)(?:#|N[O°R]\.?)? ?\.?\d"
_MARK = r'(?: ?(?:"|inch\b|in\b))'
_FRACTION = r"\d{1,2} ?/ ?(?:64|32|16|8|4|2)(?!\d)"
INCHES = rf"(?:(?:\d{{1,2}}(?:{_MARK}[ -]?|[ -]))?{_FRACTION}|{NUMBER}){_MARK}?"
_SIZE = (
    rf"(?:(?:#|N[O°R]\.?) ?(?P<number>\d{{1,2}})(?![\d./])|(?P<inches>{INCHES}))"
    rf"(?:(?: ?[-x] ?| )(?P<tpi>\d[ -][1-7]/[248](?!\d)|{NUMBER})(?![AB]\b|/)(?: ?(?:f|tpi)\b)?)?"
)
_RARITY = {"UNC": 0, "UNF": 0, "UNEF": 2}


class InchSize(Struct, frozen=True):
    label: str  # "#10", "1 1/8", "0.55"
    diameter: Decimal
    tpi: Decimal | None
    length: str  # a bolt's length, as written


class UnifiedSize(Struct, frozen=True):
    name: str  # "1/4-20"
    diameter: Decimal
    tpi: Decimal
    series: str  # "UNC", "12UN", "UNS"

    @property
    def pitch(self) -> Decimal:
        return 1 / self.tpi

    @property
    def symbol(self) -> str:
        return self.series.lstrip("0123456789")

    def basic(self, depth: str) -> Decimal:
        """The diameter that lies `depth` pitches under the nominal size."""
        return self.diameter - places(Decimal(depth) * self.pitch, 4)


def inches(text: str) -> Decimal:
    """
    >>> inches('1" 1/8'), inches(".250")
    (Decimal('1.125'), Decimal('0.250'))
    """
    terms = re.findall(r"([\d.]+)(?: ?/ ?(\d+))?", text)
    for number, denominator in terms:
        if denominator and int(number) >= int(denominator):  # 11/2 is a mistyped 1 1/2, never five and a half
            raise refusal(
                f"{number}/{denominator} is no proper fraction.", "a space after the whole inches, as in 1 1/2"
            )
    return sum((Decimal(number) / int(denominator or 1) for number, denominator in terms), Decimal(0))


def fraction(value: Decimal) -> str:
    """
    >>> fraction(Decimal("1.125")), fraction(Decimal("0.55"))
    ('1 1/8', '0.55')
    """
    numerator, denominator = (value % 1).as_integer_ratio()
    if not numerator or 64 % denominator:
        return plain(value)
    return f"{int(value) or ''} {numerator}/{denominator}".strip()


def _numbered(number: int) -> Decimal:
    return Decimal("0.0600") + Decimal("0.013") * number


def read_size(text: str) -> tuple[InchSize, str]:
    """The size at the start of a designation, and the rest of the text."""
    match = re.match(_SIZE, text, re.IGNORECASE)
    if match is None:
        raise refusal(f"{text!r} has no readable size.", "1/4-20 UNC-2A", "#10-32 UNF-2B", "1 1/8-7 UNC-2A")
    tpi = inches(match["tpi"]) if match["tpi"] else None
    written, rest = take(rf"(?<![a-z])x ?({INCHES})(?: (?:long|lg)\b)?", text[match.end() :])
    length, rest = written[1] if written else "", tidy(rest).lstrip(" -")
    number = match["number"]
    if number is None and match["inches"].isdigit() and int(match["inches"]) <= 12:
        whole = int(match["inches"])
        # 1-64 is #1 and 1-8 is one inch: no pitch is more than a quarter of its diameter.
        if whole == 0 or whole > 6 or (tpi and tpi * _numbered(whole) >= 4):
            number = str(whole)
        elif tpi is None and "UN" in rest.upper():
            raise refusal(f"{whole} may be the size #{whole} or {whole} in.", f"#{whole} {rest}", f'{whole}" {rest}')
    if number is not None:
        if int(number) > 12:
            raise refusal(f"There is no size #{number}: numbered sizes end at #12.", "#12-24 UNC", "1/4-20 UNC")
        return InchSize(f"#{int(number)}", _numbered(int(number)), tpi, length), rest
    diameter = inches(match["inches"])
    if "." in match["inches"]:  # a decimal of three places stands for the standard size that rounds to it
        diameter = places(diameter, 4)
        reach = 0 if diameter % Decimal("0.001") else Decimal("0.0005")
        for name in ("asme_b1_1_series", "bs84_series"):
            for row in table(name):
                if abs(Decimal(row["diameter"]) - diameter) <= reach:
                    exact = Decimal(row["diameter"]) if "#" in row["size"] else inches(row["size"])
                    return InchSize(row["size"], exact, tpi, length), rest
    return InchSize(fraction(diameter), diameter, tpi, length), rest


def nearest(name: str, size: InchSize) -> list[Row]:
    """The three threads of a series table that are most like this size."""

    def distance(row: Row) -> tuple[Decimal, Decimal]:
        return abs(Decimal(row["diameter"]) - size.diameter), abs(Decimal(row["tpi"]) - (size.tpi or 0))

    return sorted(table(name), key=distance)[:3]


def _listed(row: Row) -> UnifiedSize:
    return UnifiedSize(f"{row['size']}-{row['tpi']}", Decimal(row["diameter"]), Decimal(row["tpi"]), row["series"])


def unified_sizes() -> Iterator[Size]:
    for size in map(_listed, table("asme_b1_1_series")):
        yield Size(f"{size.name} {size.symbol}", size.diameter, size.pitch, _RARITY.get(size.series, 3))


def unified_size(size: InchSize, series: str) -> tuple[UnifiedSize, list[str]]:
    """The Unified thread of this size, with notes. `series` is UNC, UNF, UNEF, UN, UNS, or empty if none is written."""

    def refuse(cause: str, *forms: str) -> Exception:
        near = map(_listed, nearest("asme_b1_1_series", size))
        return refusal(cause, *forms, *(f"{other.name} {other.symbol}" for other in near))

    if size.tpi is None:
        row = find("asme_b1_1_series", size=size.label, series=series)
        if row is None:
            raise refuse(f"{size.label} {series}".strip() + " needs its threads per inch.")
        return _listed(row), [f"No threads per inch are given: {series} has {row['tpi']} at this size."]
    name = f"{size.label}-{plain(size.tpi)}"
    if row := find("asme_b1_1_series", size=size.label, tpi=size.tpi):
        listed = _listed(row)
        if series not in ("", "UN", listed.symbol):
            meant = find("asme_b1_1_series", size=size.label, series=series)
            forms = [f"{name} {listed.symbol}", *([f"{_listed(meant).name} {series}"] if meant else [])]
            raise refusal(f"{name} is {listed.symbol}, not {series}.", *forms)
        return listed, [] if series == listed.symbol else [f"{name} is taken as {listed.symbol}."]
    if not (Decimal("0.06") <= size.diameter <= 6 and 4 <= size.tpi <= 80 and size.tpi * size.diameter >= 4):
        raise refuse(
            f"{name} is no Unified thread. They are 0.06 to 6 in across, with 80 to 4 threads per inch, "
            "and a pitch of a quarter of the diameter at most.",
            *_whitworth(size),
        )
    if series not in ("UN", "UNS") and not (name == "1-14" and series in ("", "UNF")):  # 1-14 was once the fine thread
        raise refuse(
            f"{name} is in no standard series{series and f', so it is not {series}'}.", *_whitworth(size), f"{name} UNS"
        )
    notes = [] if series == "UNS" else [f"{name} is in no standard series: it is taken as UNS."]
    return UnifiedSize(name, places(size.diameter, 4), size.tpi, "UNS"), notes


def _whitworth(size: InchSize) -> list[str]:
    row = find("bs84_series", size=size.label, tpi=size.tpi or 0)
    return [f"{row['size']}-{row['tpi']} {row['series']}"] if row else []
