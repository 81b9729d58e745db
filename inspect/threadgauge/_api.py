"""The public functions. `threadgauge` exports them."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, overload

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.metrology.conversion import Array, Groove, Method, Probe
from threadgauge.metrology.judge import Judge
from threadgauge.metrology.results import Evaluation
from threadgauge.options import JUDGING, Group, Options, declared, parsed, unused
from threadgauge.options.effects import kind_stated, measurements_of, setup_of, thread_of
from threadgauge.options.shapes import choice
from threadgauge.standards import Thread
from threadgauge.units import Number, Unit, length_in, parse_angle


def limits(
    designation: str,
    *,
    edition: str | None = None,
    stage: str | None = None,
    kind: str | None = None,
    worn: bool = False,
    limit: str | Sequence[str] | None = None,
    coating: str | None = None,
) -> Thread:
    """The limits of size of a designation, as exact decimals in its own unit."""
    named = {"edition": edition, "stage": stage, "kind": kind, "worn": worn, "limit": limit, "coating": coating}
    return thread_of(parsed(Options, {"designation": designation, **named}))


def evaluate(designation: str, **options: Any) -> Evaluation:
    """Judge one part, with the measuring options of `threadgauge check` by name. Nothing is logged."""
    known = [option.name for option in declared(Options, Group.READINGS, *JUDGING)]
    if unknown := options.keys() - known:
        raise TypeError(f"evaluate() has no option {min(unknown)!r}. It takes {', '.join(known)}.")
    asked = parsed(Options, {"designation": designation, **options})
    thread = thread_of(asked)
    judge = Judge(thread, setup_of(asked, thread.unit), kind_stated=kind_stated(asked))
    evaluation = judge.evaluate(measurements_of(asked, thread))
    idle = unused.in_judging(unused.stated(asked), thread, judge.setup, unused.sources_of(evaluation.measurements))
    return replace(evaluation, warnings=(*evaluation.warnings, *idle))


@overload
def pitch_diameter(
    reading: Number,
    *,
    wire: Number,
    pitch: Number,
    starts: int = 1,
    flanks: Sequence[Number] = (30, 30),
    internal: bool = False,
    method: str = "berndt",
) -> float: ...
@overload
def pitch_diameter(
    reading: "Array | list[float]",
    *,
    wire: Number,
    pitch: Number,
    starts: int = 1,
    flanks: Sequence[Number] = (30, 30),
    internal: bool = False,
    method: str = "berndt",
) -> Array: ...
def pitch_diameter(
    reading: Any,
    *,
    wire: Number,
    pitch: Number,
    starts: int = 1,
    flanks: Sequence[Number] = (30, 30),
    internal: bool = False,
    method: str = "berndt",
) -> Any:
    """The pitch diameter, not rounded, from a reading over three wires or, if `internal`, between ball centres.

    Bare numbers may be in any one unit; text that names a unit is converted to mm. An impossible reading raises
    InputError; in an array it comes back as NaN.
    """
    probe = probe_for(wire, pitch, starts, flanks, internal, method)
    over = 0.0 if internal else probe.wire
    return _each(reading, lambda one: probe.pitch_diameter(one - over), lambda many: probe.pitch_diameters(many - over))


def over_wires(
    pitch_diameter: Any,
    *,
    wire: Number,
    pitch: Number,
    starts: int = 1,
    flanks: Sequence[Number] = (30, 30),
    internal: bool = False,
    method: str = "berndt",
) -> Any:
    """The inverse of `pitch_diameter`: the reading to expect, for a number or an array."""
    probe = probe_for(wire, pitch, starts, flanks, internal, method)
    over = 0.0 if internal else probe.wire
    return _each(pitch_diameter, lambda one: probe.centres(one) + over, lambda many: probe.many_centres(many) + over)


def probe_for(wire: Number, pitch: Number, starts: int, flanks: Sequence[Number], internal: bool, method: str) -> Probe:
    if len(flanks) != 2:
        raise InputError("Give two flank angles, such as 30 30 for a 60° thread.")
    angles = float(parse_angle(flanks[0])), float(parse_angle(flanks[1]))
    groove = Groove(float(length_in(pitch, Unit.MM, "The pitch")), starts, angles, internal)
    return Probe(groove, float(length_in(wire, Unit.MM, "The wire")), choice(Method, method, "The method value"))


def _each(given: Any, one: Callable[[float], float], many: Callable[[Array], Array]) -> Any:
    if isinstance(given, str | Real | Decimal):
        return one(float(length_in(str(given), Unit.MM, "The reading")))
    import numpy as np

    try:
        values = np.ma.filled(np.ma.asarray(given, dtype=np.float64), np.nan)
    except (TypeError, ValueError):
        raise InputError("The readings are not all numbers. Give a number, or an array of numbers.") from None
    return many(values)
