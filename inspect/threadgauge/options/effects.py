"""What the options come to: a thread, a set-up, a part's measurements and a sampling."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from threadgauge.errors import InputError, MeasurementError
from threadgauge.metrology.readings import SOURCES, Measurements, Reading, characteristic_of, source_of
from threadgauge.metrology.setup import Rule, Setup
from threadgauge.options import shapes
from threadgauge.options.declaring import declared, given
from threadgauge.options.shapes import Typed
from threadgauge.options.table import JUDGING, Options
from threadgauge.quality.sampling import Sampling, Scheme
from threadgauge.standards import (
    TAP_EDITIONS,
    Characteristic,
    Kind,
    Name,
    Thread,
    answer_to,
    find_characteristic,
    resolve,
)
from threadgauge.units import LENGTH_UNITS, Quantity, Unit, convert

_OF_THE_SETUP = [option.name for option in declared(Options, *JUDGING) if option.name in Setup.__struct_fields__]
_READINGS = [option.name for option in declared(Options) if option.shape in (shapes.READINGS, shapes.FLANKS)]
_ANSWERS = ("go", "no_go", "visual")
_COMPUTED = {
    Name.VIRTUAL_PITCH_DIAMETER: "the pitch diameter with --flank-positions or --half-angles",
    Name.CUMULATIVE_PITCH: "--flank-positions, or --pitch-error",
    Name.FLANK_ANGLE: "--half-angles",
}
_RESERVED = {*SOURCES, "measured_at", "unit"} | {
    option.column or option.name for option in declared(Options) if option.headings is not None
}


def thread_of(options: Options, edition: str = "") -> Thread:
    """`edition` is the usual one, for options that name none."""
    for name, _ in options.limit:
        if name in _RESERVED and name not in SOURCES.values():
            raise InputError(f"{name} is an option, so no characteristic can have that name. Choose another.")
    thread = resolve(
        options.designation,
        edition=options.edition or edition or None,
        stage=options.stage,
        coating=options.coating,
        worn=options.worn,
        kind=options.kind,
        custom={name: spec for name, spec in options.limit},  # noqa: C416 - the keys widen to text
    )
    if options.edition in TAP_EDITIONS and thread.kind is not Kind.TAP:
        return thread_of(replace(options, edition=None), edition)
    return thread


def kind_stated(options: Options) -> bool:
    return bool(options.kind) or "nut" in options.designation.lower()


def is_off_nominal(wire: Decimal, sizes: Iterable[Decimal], unit: Unit) -> bool:
    """Whether calibrated sizes are all more than 5 µm from the size that the wires are called by."""
    return all(convert(abs(wire - size), unit, Unit.MM) > Decimal("0.005") for size in sizes)


def _flutes_named(options: Options) -> int:
    """Those in a tap's text, which --flutes must not contradict."""
    try:
        flutes = thread_of(options).flutes if options.designation else 0
    except InputError:  # whoever needs the thread says why there is none
        return 0
    if flutes and options.flutes not in (None, flutes):
        raise InputError(f"The text gives {flutes} flutes, and --flutes gives {options.flutes}. Leave one out.")
    return flutes


def setup_of(options: Options, unit: Unit, base: Setup | None = None) -> Setup:
    """The set-up that the options describe, on top of `base` where there is one."""
    base, stated = base or Setup(), given(options)
    changes: dict[str, Any] = {}
    for name in stated.keys() & _OF_THE_SETUP:
        value = stated[name]
        changes[name] = value.length(unit) if isinstance(value, Quantity) else value
    if flutes := _flutes_named(options):
        changes["flutes"] = flutes
    if options.wire_sizes:
        changes["wire_sizes"] = tuple(size.length(unit) for size in options.wire_sizes)
        if (wire := changes.get("wire", base.wire)) and is_off_nominal(wire, changes["wire_sizes"], unit):
            if options.wire:
                sizes = " ".join(map(str, options.wire_sizes))
                raise MeasurementError(
                    f"The wire {options.wire} and the calibrated sizes {sizes} are not of one set. Leave one out."
                )
            changes["wire"] = None
    elif changes.get("wire", base.wire) != base.wire:
        changes["wire_sizes"] = ()  # those belong to the other set
    if options.budget:
        changes["budget"] = replace(base.budget, **{name: size.length(unit) for name, size in options.budget})
        changes["budget"].__post_init__()
    if options.master:
        if options.zero is not None:
            raise MeasurementError("Give either the zero, or the master's true size followed by what it read.")
        true, read = options.master
        changes["zero"] = read.length(unit) - true.length(unit)
    if "zero" in changes:
        changes |= {"zero_of": "", "zero_planned": False}
    return Setup(**{name: getattr(base, name) for name in Setup.__struct_fields__} | changes)


def require_uncertainty(options: Options, unit: Unit, planned: Setup, *, new: bool = False) -> None:
    """Under a plan whose rule allows for the uncertainty, nobody may state it as zero or below the plan's.

    `new` says that the plan is being made from these options.
    """
    if planned.rule is Rule.SIMPLE:
        return
    fix = f"The rule {planned.rule} decides by it. Give the true value, or leave it out."
    if options.uncertainty is not None:
        stated, budget = options.uncertainty.length(unit), planned.budget
        least = 2 * math.hypot(*(float(size or 0) for size in (budget.instrument, budget.wires, budget.force)))
        if not stated:
            raise InputError(f"The uncertainty cannot be zero. {fix}")
        if planned.uncertainty is None and round(float(stated) - least, 9) < 0:
            raise InputError(f"The uncertainty {stated:f} is below the {least:.3g} of the plan's own budget. {fix}")
    for name, size in options.budget:
        stated, own = size.length(unit), getattr(planned.budget, name)
        if own is not None and stated < own:
            raise InputError(f"The budget's {name} of {stated:f} is below the plan's {own:f}. {fix}")
        # A plan's own budget may lump its inputs together, but no instrument is perfect.
        if own is None and not stated and (name == "instrument" or not new):
            raise InputError(f"The budget's {name} cannot be zero. {fix}")


def measurements_of(options: Options, thread: Thread) -> Measurements:
    """The released options, such as --major and --go, are spellings of --value and --finding."""
    typed = [(source, reading) for source in _READINGS for reading in getattr(options, source)]
    readings: dict[str, tuple[Reading, ...]] = {}
    for key, reading in (*typed, *options.values):
        characteristic = find_characteristic(thread, characteristic_of(key))
        source = key if key in SOURCES else source_of(characteristic.name)
        if characteristic.answers:
            raise InputError(f"The {characteristic.name.label} is no number. Give --finding {key}=ANSWER.")
        if characteristic.name in _COMPUTED and key != "flank_positions":
            raise InputError(f"The {characteristic.name.label} is worked out. Give {_COMPUTED[characteristic.name]}.")
        readings[source] = (*readings.get(source, ()), reading_of(reading, characteristic))
    error = None if options.pitch_error is None else options.pitch_error.length(thread.unit)
    return Measurements.of(
        readings,
        _answers(options, thread),
        pitch_error=error,
        half_angles=options.half_angles,
        no_go_turns=options.no_go_turns,
    )


def reading_of(typed: Typed, characteristic: Characteristic) -> Reading:
    """A bare number is in the characteristic's unit."""
    value, unit = typed.quantity
    if characteristic.is_length and unit in (None, *LENGTH_UNITS):
        return Reading(value, Unit(unit or characteristic.unit), position=typed.position)
    if unit is None or unit.casefold() == characteristic.unit.casefold():
        return Reading(value, Unit.OTHER, position=typed.position)
    raise InputError(
        f"The {characteristic.name.label} value {typed.quantity} is not in {characteristic.unit}. Give it in that unit."
    )


def _answers(options: Options, thread: Thread) -> Mapping[str, str]:
    texts = [(SOURCES[source], text) for source in _ANSWERS if (text := getattr(options, source))]
    answers: dict[str, str] = {}
    for name, text in (*texts, *options.findings):
        characteristic = find_characteristic(thread, name)
        if not characteristic.answers:
            raise InputError(f"The {name.label} is a number. Give --value {name}=NUMBER.")
        answer = answer_to(characteristic, text)
        if (first := answers.setdefault(source_of(name), answer)) != answer:
            raise InputError(f"The {name.label} is answered twice, with {first} and with {answer}. Leave one out.")
    return answers


def sampling_of(options: Options, usual: Scheme = Scheme.AQL) -> Sampling:
    """A sample size or an AQL implies its scheme."""
    if options.n is not None:
        usual = Scheme.CUSTOM
    elif options.aql is not None:
        usual = Scheme.AQL
    aql = Decimal("1.0") if options.aql is None else options.aql
    return Sampling(options.scheme or usual, aql, options.level or "II", options.n, options.accept)
