"""The types that an option can have: how each is read from what people type, and shown to them again."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from enum import Enum, StrEnum, auto
from typing import Any, NamedTuple, TypeVar

from msgspec import Struct

from threadgauge.errors import InputError, MeasurementError
from threadgauge.metrology.readings import SOURCES
from threadgauge.metrology.setup import Budget
from threadgauge.quality.sampling import Sampling, Scheme
from threadgauge.standards import Name, Spec, name_of, parse_limits
from threadgauge.standards.specs import parse_thickness, spec_text
from threadgauge.units import LENGTH_UNITS, Quantity, parse_angle, parse_number, parse_quantity, parse_whole

Choice = TypeVar("Choice", bound=StrEnum)

_BETWEEN = re.compile(r"\s*;\s*|(?<![=.°\s])\s+(?!\s|=|\.\.|(?:mm|um|µm|μm|in|inch)\b)")
_NEXT_NAME = re.compile(r"(?:,\s*|\s+)(?=[^\W\d][\w-]*\s*=)")
_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "oui", "vrai", "ja", "wahr"), True),
    **dict.fromkeys(("no", "n", "false", "0", "non", "faux", "nein", "falsch", ""), False),
}


class Arity(Enum):
    """How the command line takes an option's values."""

    FLAG = auto()
    ONE = auto()
    PAIR = auto()
    REPEATED = auto()  # one value each time that the option is given
    WORDS = auto()  # any number of values after the option


class Shape(Struct, frozen=True):
    """`parse` gets what was given, and the words that begin a message about it."""

    parse: Callable[[Any, str], Any]
    show: Callable[[Any], str] = str
    arity: Arity = Arity.ONE
    cell: str = "text"  # the type of its column in a table
    choices: tuple[str, ...] = ()
    exact: bool = False  # the command line takes the choices and no other spelling


class Typed(NamedTuple):
    """A reading as it was given. Its unit is settled once the part is known."""

    quantity: Quantity
    position: str = ""

    def __str__(self) -> str:
        return f"{self.quantity}@{self.position}" if self.position else str(self.quantity)


def several(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | Quantity) else [value]


def words(value: Any) -> list[Any]:
    """Several values, where one text may hold them with spaces or semicolons between.

    >>> words("0,895 mm; 0,896 mm 0.897")
    ['0,895 mm', '0,896 mm', '0.897']
    """
    split = [_BETWEEN.split(item.strip()) if isinstance(item, str) else [item] for item in several(value)]
    return [word for items in split for word in items if word != ""]


def _assignments(value: Any) -> list[str]:
    """Texts of the form NAME=..., where one text may hold several.

    >>> _assignments(["head height=6 ± 0.2 hardness=32..39 HRC; major=..9.9, burr=ok"])
    ['head height=6 ± 0.2', 'hardness=32..39 HRC', 'major=..9.9', 'burr=ok']
    """
    found = []
    for text in (piece.strip() for item in several(value) for piece in str(item).split(";") if piece.strip()):
        name, equals, rest = text.partition("=")
        first, *others = _NEXT_NAME.split(rest)
        found += [name + equals + first, *others]
    return found


def _pairs(value: Any, what: str, example: str) -> list[tuple[str, Any]]:
    if isinstance(value, Mapping):
        return [(str(name), item) for name, item in value.items() if item is not None]
    pairs = [text.partition("=") for text in _assignments(value)]
    if bad := next((name for name, equals, _ in pairs if not equals), None):
        raise InputError(f"{what} {bad[:40]!r} lacks its name. Write NAME=VALUE, as in {example}.")
    return [(name.strip(), item.strip()) for name, _, item in pairs]


def choice(kind: type[Choice], value: str, what: str) -> Choice:
    try:
        return kind(str(value).strip().lower())
    except ValueError:
        raise InputError(f"{what} {value!r} is unknown. Use {' or '.join(kind)}.") from None


def one_of(kind: type[StrEnum], choices: Iterable[str] = (), *, exact: bool = True) -> Shape:
    return Shape(lambda value, what: choice(kind, value, what), choices=tuple(map(str, choices or kind)), exact=exact)


def _text(value: Any, what: str) -> str:
    return str(value).strip()


def text_of(choices: Sequence[str], *, exact: bool = False) -> Shape:
    """Text that a form offers choices for, and that is checked where it is used."""
    return Shape(_text, choices=tuple(choices), exact=exact)


def _flag(value: Any, what: str) -> bool:
    if isinstance(value, str) and value.lower() not in _YES_NO:
        raise InputError(f"{what} {value!r} is unknown. Write yes or no.")
    return _YES_NO[value.lower()] if isinstance(value, str) else bool(value)


def _length(value: Any, what: str) -> Quantity:
    quantity = value if isinstance(value, Quantity) else parse_quantity(value, what)
    if quantity.unit not in (None, *LENGTH_UNITS):
        raise InputError(f"{what} {str(value)[:40]!r} has the unknown unit {quantity.unit!r}. Use mm, µm or in.")
    return quantity


def _lengths(value: Any, what: str) -> tuple[Quantity, ...]:
    return tuple(_length(word, what) for word in words(value))


def _master(value: Any, what: str) -> tuple[Quantity, ...]:
    if len(sizes := _lengths(value, what)) not in (0, 2):
        raise MeasurementError("Give either the zero, or the master's true size followed by what it read.")
    return sizes


def _readings(value: Any, what: str, read: Callable[[Any, str], Quantity] = _length) -> tuple[Typed, ...]:
    """Each may name its position after an @."""
    split = [item.partition("@") if isinstance(item, str) else (item, "", "") for item in several(value)]
    return tuple(
        Typed(digits if isinstance(digits, Quantity) else read(digits, what), position.strip())
        for digits, _, position in split
    )


def _angles(value: Any, what: str) -> tuple[Decimal, ...]:
    if len(angles := tuple(map(parse_angle, several(value)))) != 2:
        raise MeasurementError("Give two half angles, one for each flank, such as 30.1 29°55′.")
    return angles


def _values(value: Any, what: str) -> tuple[tuple[str, Typed], ...]:
    """By the name of a characteristic, or by that of a way to take it, such as over_wires."""
    found = []
    for name, items in _pairs(value, "The value", "collar=23.01"):
        source = name.lower().replace("-", "_")
        key = source if source in SOURCES else name_of(name)
        found += [(key, typed) for typed in _readings(items, f"The {name} value", parse_quantity)]
    return tuple(found)


def _findings(value: Any, what: str) -> tuple[tuple[Name, str], ...]:
    return tuple((name_of(name), str(answer)) for name, answer in _pairs(value, "The finding", "marking=ok"))


def _limits(value: Any, what: str) -> tuple[tuple[Name, Spec], ...]:
    if isinstance(value, Mapping):
        value = [f"{name}={spec}" for name, spec in value.items()]
    return tuple(parse_limits(_assignments(value)).items())


def _budget(value: Any, what: str) -> tuple[tuple[str, Quantity], ...]:
    pairs = value.items() if isinstance(value, Mapping) else [item.partition("=")[::2] for item in words(value)]
    found = []
    for name, size in pairs:
        if name not in Budget.__struct_fields__:
            raise InputError(
                f"The budget has no input {name!r}. Write NAME=VALUE with {', '.join(Budget.__struct_fields__)}."
            )
        what = f"The budget's {name}"
        found.append((name, Quantity(parse_number(size, what)) if name in NO_LENGTHS else _length(size, what)))
    return tuple(found)


def _texts(value: Any, what: str) -> tuple[str, ...]:
    """One text, as from a form, may hold several with semicolons between."""
    return tuple(filter(None, map(str.strip, value.split(";")))) if isinstance(value, str) else tuple(value)


def _samplings(value: Any, what: str) -> tuple[tuple[Name, Sampling | None], ...]:
    return tuple((name_of(name), _sampling(str(text))) for name, text in _pairs(value, "The sampling", "length=S-4"))


def _sampling(text: str) -> Sampling | None:
    """None is the lot's own."""
    first, _, second = (word.strip() for word in text.lower().partition("/"))
    if first in ("lot", "all") and not second:
        return Sampling(Scheme.ALL) if first == "all" else None
    if first.isdecimal():
        return Sampling(Scheme.CUSTOM, n=parse_whole(first), accept=parse_whole(second or 0, "The acceptance number"))
    aql = parse_number(second or "1.0", "The AQL")
    return Sampling(Scheme.ZERO, aql) if first == "zero" else Sampling(Scheme.AQL, aql, first)


def _sampling_text(sampling: Sampling | None) -> str:
    if sampling is None:
        return "lot"
    return {
        Scheme.AQL: f"{sampling.level}/{sampling.aql}",
        Scheme.ZERO: f"zero/{sampling.aql}",
        Scheme.ALL: "all",
        Scheme.CUSTOM: f"{sampling.n}/{sampling.accept or 0}",
    }[sampling.scheme]


def _plain_words(value: Any, what: str) -> tuple[str, ...]:
    return tuple(word for text in several(value) for word in text.replace(",", " ").split())


def _ids(value: Any, what: str) -> tuple[str, ...]:
    return tuple(id for text in several(value) for part in text.split(",") if (id := part.strip()))


def parse_day(text: str, what: str = "The date") -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        day = date.min
    if not 1971 <= day.year <= 2999:
        raise InputError(f"{what} {text[:40]!r} is not a date. Write it year first: 2026-03-31.")
    return day


def _spaced(items: Iterable[object]) -> str:
    return " ".join(map(str, items))


def _assigned(pairs: Iterable[tuple[str, object]]) -> str:
    return " ".join(f"{name}={value}" for name, value in pairs)


NO_LENGTHS = ("angle", "temperature")
"""The inputs of a budget that are plain numbers."""

TEXT = Shape(_text)
TEXTS = Shape(_texts, "; ".join, Arity.REPEATED)
FLAG = Shape(_flag, lambda value: "yes", Arity.FLAG, choices=("yes",))
NUMBER = Shape(parse_number, cell="number")
WHOLE = Shape(parse_whole, cell="number")
QUANTITY = Shape(parse_quantity)
NAME = Shape(lambda value, what: name_of(value), lambda name: name.short)
DAY = Shape(parse_day)
LENGTH = Shape(_length, cell="length")
LENGTHS = Shape(_lengths, _spaced, Arity.WORDS, "lengths")
MASTER = Shape(_master, _spaced, Arity.PAIR, "lengths")
READINGS = Shape(_readings, _spaced, Arity.REPEATED, "length")
FLANKS = Shape(_readings, _spaced, Arity.WORDS, "lengths")
ANGLES = Shape(_angles, _spaced, Arity.PAIR, "angles")
VALUES = Shape(_values, _assigned, Arity.REPEATED)
FINDINGS = Shape(_findings, _assigned, Arity.REPEATED)
LIMITS = Shape(_limits, lambda limits: _assigned((name, spec_text(spec)) for name, spec in limits), Arity.REPEATED)
THICKNESS = Shape(lambda value, what: parse_thickness(str(value)), spec_text)
BUDGET = Shape(_budget, _assigned, Arity.REPEATED)
SAMPLINGS = Shape(
    _samplings, lambda pairs: _assigned((name, _sampling_text(own)) for name, own in pairs), Arity.REPEATED
)
POSITIONS = Shape(_plain_words, _spaced, Arity.WORDS)
IDS = Shape(_ids, ", ".join, Arity.REPEATED)
NAMES = Shape(
    lambda value, what: tuple(map(name_of, _plain_words(value, what))),
    lambda names: _spaced(name.short for name in names),
    Arity.WORDS,
)
