"""Limits from a drawing or a maker, in place of the standard's."""

import re
from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from threadgauge.errors import DesignationError, InputError
from threadgauge.standards.family import either, noted
from threadgauge.standards.model import DIAMETERS, Basis, Limit, Thread
from threadgauge.units import STEP, Unit, length_in, rounded

_NAMES = {name: name for name in DIAMETERS} | {name.removesuffix("_diameter"): name for name in DIAMETERS}
_NAMES["pd"] = "pitch_diameter"


def parse_limits(specs: Iterable[str], unit: Unit) -> dict[str, Limit]:
    """Read texts like `pitch_diameter=8.87..8.99` or `major=..9,95mm`. A bare number is in `unit`.

    >>> parse_limits(["major=..9,95"], Unit.MM)["major_diameter"].max
    Decimal('9.95')
    """
    limits: dict[str, Limit] = {}
    for spec in specs:
        given, _, span = spec.partition("=")
        bounds = [bound.strip() for bound in span.split("..")]
        if len(bounds) != 2 or not any(bounds) or "..." in span:
            raise InputError(
                f"The limit {spec[:60]!r} is not NAME=MIN..MAX. Write pitch_diameter=8.87..8.99, or major=..9.95."
            )
        name = _NAMES.get(re.sub("[ -]", "_", given.strip().lower()))
        if name is None:
            raise InputError(f"No limit is called {given[:40]!r}. Use {either(DIAMETERS)}.")
        if name in limits:
            raise InputError(f"The limit of {name} is given twice. Give it once, as {name}=MIN..MAX.")
        if re.fullmatch(r"[\d.,]+", bounds[0]):  # in 0.35..0.36in the unit serves both
            bounds[0] += re.sub(r"^[\d.,]*", "", bounds[1])
        lengths = [length_in(bound, unit, f"The limit of {name}") if bound else None for bound in bounds]
        low, high = (rounded(value, unit) if value and value % STEP[unit] else value for value in lengths)
        limits[name] = Limit(low, high, Basis.CUSTOM)
    return limits


def overridden(thread: Thread, limits: Mapping[str, Limit], origin: str) -> Thread:
    """The thread with these limits. A bound that is not given stays the standard's."""
    for name, given in limits.items():
        if name not in DIAMETERS:
            raise InputError(f"No limit is called {name!r}. Use {either(DIAMETERS)}.")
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
