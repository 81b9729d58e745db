"""Limits from a drawing or a maker, in place of the standard's."""

import re
from collections.abc import Mapping
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.errors import DesignationError, InputError
from threadgauge.standards.characteristics import further
from threadgauge.standards.family import either, noted
from threadgauge.standards.model import DIAMETERS, Basis, Characteristic, Limit, Spec, Thread
from threadgauge.standards.names import BUILT_IN, ROOT_RADIUS, Name, mistyped, name_of
from threadgauge.standards.threads.taper import without_stand_off
from threadgauge.units import LENGTH_UNITS, Quantity, Unit

_MISSPELT_LENGTH = re.compile(r"[cdk]?m|m{3,}|thou|mils?|[µμu]in|inc?h?e?s?|ft", re.IGNORECASE)


def with_limits(thread: Thread, specs: Mapping[str, Limit]) -> Thread:
    """The part as a drawing has it: other limits for its diameters, and characteristics of its own."""
    own = {characteristic.name: characteristic for characteristic in thread.characteristics}
    standard = {characteristic.name: characteristic for characteristic in further(thread)}
    known = [*Name, *own, ROOT_RADIUS]
    diameters: dict[str, Limit] = {}
    for given, limit in specs.items():
        name = name_of(given)
        spec = limit if isinstance(limit, Spec) else Spec(limit.min, limit.max)
        if name in DIAMETERS:
            if spec.answers or spec.unit not in ("", *LENGTH_UNITS):
                raise InputError(f"The {name.label} is a length. Give its limits in mm, µm or in: {name}=MIN..MAX.")
            diameters[name.value] = _limit(spec, thread.unit)
        elif name in BUILT_IN:
            raise InputError(f"The {name.label} takes no limit of your own. Those that do: {either(DIAMETERS)}.")
        elif name not in known and (meant := mistyped(name, known)):
            raise InputError(
                f"No limit is called {name.value!r}. Is it {meant}? A characteristic of your own needs a name that "
                "is less like it."
            )
        else:
            own[name] = _in_place_of(standard.get(name), name, spec, thread.unit)
            if spec.unit in LENGTH_UNITS and spec.unit != thread.unit:
                thread = noted(thread, f"A {name.label} without a unit is in {thread.unit}, like the thread.")
    if ROOT_RADIUS in own:
        details = tuple(detail for detail in thread.details if detail[0] != "Root radius")
        thread = replace(thread, root_radius=Limit(), details=details)
    custom = tuple(sorted(diameters.items()))
    thread = replace(thread, custom=custom, characteristics=tuple(own.values()))
    if "pitch_diameter" in diameters:
        thread = without_stand_off(thread, "beside a drawing's pitch diameter")
    return overridden(thread, dict(custom), "custom limits")


def _limit(spec: Spec, unit: Unit) -> Limit:
    """A limit keeps every digit, since rounding could widen it. Millimetres become inches to nine places."""

    def bound(value: Decimal | None) -> Decimal | None:
        if value is None or spec.unit not in LENGTH_UNITS or spec.unit == unit:
            return value
        length = Quantity(value, spec.unit).length(unit)
        return round(length, 9) if length != round(length, 9) else length

    return Limit(bound(spec.min), bound(spec.max), Basis.CUSTOM)


def _in_place_of(standard: Characteristic | None, name: Name, spec: Spec, unit: Unit) -> Characteristic:
    """A bound that is not given stays the standard's, as on a diameter."""
    if standard is None:
        return _own(name, spec, unit)
    if not (standard.is_length or spec.unit):
        spec = replace(spec, unit=standard.unit)
    own = replace(_own(name, spec, unit), usual=standard.usual)
    if own.answers:
        return own
    if own.unit != standard.unit:
        raise InputError(f"The {name.label} is in {standard.unit}. Give its limits in that unit: {name}=MIN..MAX.")
    low = standard.limit.min if own.limit.min is None else own.limit.min
    high = standard.limit.max if own.limit.max is None else own.limit.max
    if low is not None and high is not None and low > high:
        raise InputError(
            f"The minimum {name.label}, {low}, would lie above the maximum, {high}. Give both, as {name}=MIN..MAX."
        )
    return replace(own, limit=replace(own.limit, min=low, max=high))


def _own(name: Name, spec: Spec, unit: Unit) -> Characteristic:
    if spec.answers:
        if spec or len(set(spec.answers)) < 2:
            raise InputError(f"The finding {name} needs two or more answers and no limits: {name}=none/present.")
        return Characteristic(name, answers=spec.answers, required=True)
    if not spec or not all(bound is None or bound.is_finite() for bound in (spec.min, spec.max)):
        raise InputError(f"The {name.label} has no limit. Give one, as {name}=MIN..MAX.")
    if spec.min is not None and spec.max is not None and spec.min > spec.max:
        raise InputError(f"The minimum {name.label}, {spec.min}, lies above the maximum, {spec.max}. Swap the two.")
    is_length = spec.unit in ("", *LENGTH_UNITS)
    if not is_length and _MISSPELT_LENGTH.fullmatch(spec.unit):
        raise InputError(f"The limit of {name} has the unknown unit {spec.unit!r}. Give a length in mm, µm or in.")
    return Characteristic(name, _limit(spec, unit), unit.value if is_length else spec.unit, required=True)


def overridden(thread: Thread, limits: Mapping[str, Limit], origin: str) -> Thread:
    """The thread with these limits. A bound that is not given stays the standard's."""
    for name, given in limits.items():
        words, nominal = name.replace("_", " "), thread.profile.major
        for bound in (given.min, given.max):
            if bound is not None and not (bound.is_finite() and nominal / 3 < bound < nominal * 2):
                raise DesignationError(
                    f"{bound} {thread.unit} cannot be a limit of the {words} of {thread.designation}. "
                    "Check the unit and the decimal point."
                )
        standard: Limit = getattr(thread, name)
        low, high = given.min or standard.min, given.max or standard.max
        if low is not None and high is not None and low > high:
            raise InputError(
                f"The minimum {words}, {low}, would lie above the maximum, {high}. Give both, as {name}=MIN..MAX."
            )
        parts = [f"{side} {bound:f}" for side, bound in (("minimum", given.min), ("maximum", given.max)) if bound]
        note = f"The {words} has {origin}: {' and '.join(parts)} {thread.unit}."
        thread = noted(replace(thread, **{name: Limit(low, high, Basis.CUSTOM)}), note)
    return thread
