"""From what people type, in a command, a table's row or a Python call, to the types that the evaluation takes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import Any, TypedDict, TypeVar

from msgspec.structs import replace

from threadgauge.errors import InputError, MeasurementError
from threadgauge.metrology.conversion import Method
from threadgauge.metrology.readings import LENGTHS, Gauging, Measurements, Reading, Visual
from threadgauge.metrology.setup import Budget, Material, Rule, Setup
from threadgauge.standards import Kind, Stage, Thread, parse_limits, resolve, unit_of
from threadgauge.units import Number, Unit, length_in, parse_length, parse_number

Choice = TypeVar("Choice", bound=StrEnum)
Numbers = Number | Sequence[Number]


class Options(TypedDict, total=False):
    """The options of `threadgauge check`, by name. None is the same as leaving one out."""

    # What the part is
    kind: str | None
    stage: str | None
    worn: bool | None
    edition: str | None
    limit: str | Sequence[str] | None
    # What was measured. Several values are positions; "10.312@A" names one, and equal names are repeats.
    over_wires: Numbers | None
    centres: Numbers | None
    pitch_diameter: Numbers | None
    major: Numbers | None
    minor: Numbers | None
    flank_positions: Sequence[Number] | None
    pitch_error: Number | None
    half_angles: Sequence[Number] | None
    go: str | None
    no_go: str | None
    visual: str | None
    # How it was measured and is decided
    wire: Number | None
    wire_sizes: Numbers | None
    method: str | None
    flutes: Number | None
    one_wire: bool | None
    zero: Number | None
    master: Sequence[Number] | None
    part_temperature: Number | None
    instrument_temperature: Number | None
    part_material: str | None
    probe_material: str | None
    force: Number | None
    force_correction: Number | None
    rule: str | None
    uncertainty: Number | None
    budget: Mapping[str, Number] | Sequence[str] | None


_LENGTHS = ("wire", "zero", "force_correction", "uncertainty")
_NUMBERS = ("part_temperature", "instrument_temperature", "force")
_CHOICES: dict[str, type[StrEnum]] = {
    "method": Method,
    "part_material": Material,
    "probe_material": Material,
    "rule": Rule,
}
_FINDINGS: dict[str, type[StrEnum]] = {"go": Gauging, "no_go": Gauging, "visual": Visual}
_BETWEEN = re.compile(r"\s*;\s*|(?<![=.°\s])\s+(?!\s|=|\.\.|(?:mm|um|µm|μm|in|inch)\b)")
_DEGREES_MINUTES = re.compile(r"([0-9]{1,2})\s*[°d:]\s*([0-5]?[0-9](?:[.,][0-9]+)?)\s*['′’m]?")


def _named(option: str) -> str:
    return f"The {option.replace('_', ' ')} value"


def several(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def words(value: Any) -> list[Any]:
    """Several values, where one text may hold them with spaces or semicolons between.

    >>> words("0,895 mm; 0,896 mm 0.897"), words(["major=..9.9 pitch=8.9..9"])
    (['0,895 mm', '0,896 mm', '0.897'], ['major=..9.9', 'pitch=8.9..9'])
    """
    split = [_BETWEEN.split(item.strip()) if isinstance(item, str) else [item] for item in several(value)]
    return [word for items in split for word in items if word != ""]


def choice(kind: type[Choice], value: str, option: str) -> Choice:
    try:
        return kind(str(value).strip().lower())
    except ValueError:
        raise InputError(f"{_named(option)} {value!r} is unknown. Use {' or '.join(kind)}.") from None


def parse_angle(value: Number) -> Decimal:
    """Degrees, from 30.25, 30°15′ or 30:15.

    >>> parse_angle("29°45'")
    Decimal('29.75')
    """
    if match := _DEGREES_MINUTES.fullmatch(str(value).strip()):
        return int(match[1]) + (parse_number(match[2]) / 60).quantize(Decimal("1e-10")).normalize()
    return parse_number(str(value).strip().removesuffix("°"), "The half angle")


def parse_reading(value: Number, unit: Unit, option: str) -> Reading:
    """A typed length, which may name its position after an @."""
    digits, _, position = value.partition("@") if isinstance(value, str) else (value, "", "")
    return Reading(*parse_length(digits, unit, _named(option)), position=position.strip())


def parse_thread(designation: str, options: Mapping[str, Any]) -> Thread:
    kind, stage, limits = options.get("kind"), options.get("stage"), words(options.get("limit"))
    return resolve(
        designation,
        edition=options.get("edition"),
        stage=choice(Stage, stage, "stage") if stage else None,
        worn=bool(options.get("worn")),
        kind=choice(Kind, kind, "kind") if kind else None,
        custom=parse_limits(limits, unit_of(designation)) if limits else None,
    )


def kind_stated(designation: str, options: Mapping[str, Any]) -> bool:
    return bool(options.get("kind")) or "nut" in designation.lower()


def parse_measurements(options: Mapping[str, Any], unit: Unit) -> Measurements:
    fields: dict[str, Any] = {}
    for name, value in options.items():
        if value is None:
            continue
        if name in LENGTHS:
            fields[name] = tuple(
                item if isinstance(item, Reading) else parse_reading(item, unit, name) for item in several(value)
            )
        elif name in _FINDINGS:
            fields[name] = choice(_FINDINGS[name], value, name)
        elif name == "pitch_error":
            fields[name] = length_in(value, unit, _named(name))
        elif name == "half_angles":
            fields[name] = tuple(map(parse_angle, several(value)))
            if len(fields[name]) != 2:
                raise MeasurementError("Give two half angles, one for each flank, such as 30.1 29°55′.")
    return Measurements(**fields)


def parse_setup(options: Mapping[str, Any], unit: Unit, base: Setup | None = None) -> Setup:
    """The set-up that the options describe, on top of `base` where there is one."""
    changes: dict[str, Any] = {}
    for name, value in options.items():
        if value is None:
            continue
        if name in _LENGTHS:
            changes[name] = length_in(value, unit, _named(name))
        elif name in _NUMBERS:
            changes[name] = parse_number(value, _named(name))
        elif name in _CHOICES:
            changes[name] = choice(_CHOICES[name], value, name)
        elif name == "flutes":
            count = parse_number(value, _named(name))
            changes[name] = count if count % 1 else int(count)
        elif name == "one_wire" and value:
            changes[name] = True
        elif name == "wire_sizes":
            changes[name] = tuple(length_in(size, unit, "The wire size") for size in words(value))
        elif name == "budget":
            changes[name] = _parse_budget(value, unit, base.budget if base else Budget())
    if options.get("master"):
        master = [length_in(size, unit, "The master") for size in words(options["master"])]
        if len(master) != 2 or "zero" in changes:
            raise MeasurementError("Give either the zero, or the master's true size followed by what it read.")
        changes["zero"] = master[1] - master[0]
    kept = {name: getattr(base, name) for name in Setup.__struct_fields__} if base else {}
    if "wire" in changes and changes["wire"] != kept.get("wire"):
        kept.pop("wire_sizes", None)  # those belong to the other set
    return Setup(**kept | changes)


def _parse_budget(given: Any, unit: Unit, base: Budget) -> Budget:
    pairs = given.items() if isinstance(given, Mapping) else [item.partition("=")[::2] for item in words(given)]
    for name, value in pairs:
        if name not in Budget.__struct_fields__:
            raise InputError(
                f"The budget has no input {name!r}. Write NAME=VALUE with {', '.join(Budget.__struct_fields__)}."
            )
        what = f"The budget's {name}"
        plain = name in ("angle", "temperature")
        base = replace(base, **{name: parse_number(value, what) if plain else length_in(value, unit, what)})
    return Budget(*(getattr(base, name) for name in Budget.__struct_fields__))
