"""How an option is declared, and what the doors do with a struct of them."""

from collections.abc import Mapping
from enum import Enum
from functools import cache
from typing import Any, TypeVar

from msgspec import UNSET, Struct
from msgspec.structs import fields, replace

from threadgauge.options.shapes import TEXT, Arity, Shape
from threadgauge.sizes import MOST_VALUES, require_count, require_size

T = TypeVar("T", bound=Struct)


class Group(Enum):
    """The heading under which help and forms show an option, in their order."""

    DELIVERY = "The delivery"
    WHICH_VALUES = "Which values"
    WHICH_RECORDS = "Which records"
    FILE = "Reading the file"
    READINGS = "Readings"
    SUBJECT = "What is inspected"
    REQUIRED = "What is required"
    PART = "The part"
    METHOD = "Wires and corrections"
    CONDITIONS = "Conditions of this sitting"
    DECISION = "Decision"
    EQUIPMENT = "Equipment"
    SAMPLING = "Sampling"
    RECORD = "The record"
    IDENTITY = "What it is"
    CALIBRATION = "Calibration"
    FAILURE = "A failed calibration"


class Option(Struct, frozen=True):
    """The annotation of a field that makes it an option. `name` is filled in from the field."""

    shape: Shape
    group: Group
    label: str  # in a form
    help: str
    headings: str | None = None  # other names of its column in a table, with commas between; None: it has no column
    column: str = ""  # that column's own name, where it is not the option's
    units: tuple[str, ...] = ()  # the spellings of the one unit that a plain number is in
    flag: str = ""  # on the command line, where it is not the name
    name: str = ""

    @property
    def switch(self) -> str:
        """Such as --over-wires."""
        return "--" + (self.flag or self.name).replace("_", "-")

    def parse(self, value: Any) -> Any:
        """From text, or from what a Python caller or a table's cell holds. Empty text is no value."""
        if self.shape.arity is Arity.ONE and self.shape is not TEXT and isinstance(value, str) and not value:
            return None
        what = f"The {self.name.replace('_', ' ')} value"
        require_size(value, what)
        found = self.shape.parse(value, what)
        if isinstance(found, tuple):  # one text may have held many
            require_count(len(found), MOST_VALUES, what, "entries")
        return found


@cache
def _table(kind: type[Struct]) -> dict[str, Option]:
    return {name: replace(hint.__metadata__[0], name=name) for name, hint in kind.__annotations__.items()}


@cache
def _defaults(kind: type[Struct]) -> dict[str, Any]:
    return {field.name: field.default for field in fields(kind)}


def declared(kind: type[Struct], *wanted: Group | str) -> tuple[Option, ...]:
    """The options of these groups and names, in that order and each once. Without any, all of them."""
    table = _table(kind)
    names = []
    for one in wanted:
        names += [one] if isinstance(one, str) else [name for name, option in table.items() if option.group is one]
    return tuple(table[name] for name in dict.fromkeys(names if wanted else table))


def parsed(kind: type[T], values: Mapping[str, Any]) -> T:
    """The options that were typed or passed, by name. None is the same as leaving one out."""
    table = _table(kind)
    return kind(**{name: table[name].parse(value) for name, value in values.items() if value is not None})


def given(options: Struct) -> dict[str, Any]:
    """The options that have a value, by name."""
    defaults = _defaults(type(options))
    return {name: value for name in defaults if (value := getattr(options, name)) != defaults[name]}


def only(options: T, *wanted: Group | str) -> T:
    """The options of these groups and names, and no others."""
    return type(options)(**{option.name: getattr(options, option.name) for option in declared(type(options), *wanted)})


def overlaid(base: T, over: T) -> T:
    """`base`, with whatever `over` gives in its place."""
    return replace(base, **given(over))


def shown(options: Struct) -> dict[str, str]:
    """What a form shows of the options that have a value."""
    table = _table(type(options))
    return {name: table[name].shape.show(value) for name, value in given(options).items() if value is not None}


def edited(options: T, before: Mapping[str, str], after: Mapping[str, str]) -> T:
    """The options that a form ends with. Only a field whose text was changed is parsed; an emptied one has no value."""
    table, defaults = _table(type(options)), _defaults(type(options))
    changes = {}
    for name, text in after.items():
        if name in table and text != before.get(name, ""):
            option = table[name]
            changes[name] = option.parse(text) if text or defaults[name] is UNSET else defaults[name]
    return replace(options, **changes)
