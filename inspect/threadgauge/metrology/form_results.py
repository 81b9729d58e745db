"""Errors of pitch and flank angle as results: against their own limits on taps and gauges, as size on the others."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal

from msgspec.structs import replace

from threadgauge.errors import MeasurementError
from threadgauge.metrology import advice, form, uncertainty
from threadgauge.metrology.coverage import by_size
from threadgauge.metrology.diameters import Diameter, step
from threadgauge.metrology.readings import Measurements
from threadgauge.metrology.results import Result, Verdict
from threadgauge.metrology.setup import Setup
from threadgauge.metrology.values import OTHER_STEP, judge_value
from threadgauge.standards import Basis, Characteristic, Kind, Limit, Name, Side, Thread
from threadgauge.standards.taps import metric_taps
from threadgauge.units import rounded

_BY_ELEMENTS = (
    "The virtual pitch diameter does not keep to the GO limit. It is not judged, because a gauge's pitch diameter, "
    "pitch and angle each have a tolerance of their own. That the standard takes them independently is unconfirmed."
)


def judge_form(
    thread: Thread, setup: Setup, measured: Measurements, pitch_diameters: Sequence[Diameter], rules: int
) -> tuple[list[Result], list[str]]:
    """The results, and the warnings about them."""
    pitch_error = measured.pitch_error
    results: list[Result] = []
    warnings = []
    if pitch_error is not None and (measured.flank_positions or thread.cumulative_pitch):
        raise MeasurementError(
            f"Give the flank positions alone (--flank-positions): the pitch error of this {thread.kind} is "
            "worked out from them, between every two threads."
        )
    if measured.flank_positions:
        spans = form.spans(thread, setup, measured.flank_positions)
        pitch_error = max(abs(span.error) for span in spans)
        if spans[-1].last > len(measured.flank_positions):
            warnings.append(advice.SKIPPED_THREADS)
        if thread.kind in (Kind.BOLT, Kind.NUT) and not thread.cumulative_pitch:
            warnings += advice.on_span(thread, max(span.nominal for span in spans))
        results += _cumulative_pitch(thread, setup, spans)
        if thread.standard == metric_taps.STANDARD and results and rules > 1:
            warnings.append(_on_editions(thread, setup, spans, results[0]))
    if measured.half_angles:
        results += _angles(thread, setup, measured.half_angles)
    if thread.kind is not Kind.TAP:
        virtual = list(_virtual(thread, setup, pitch_diameters, pitch_error, measured.half_angles))
        if rules > 1 and thread.kind is Kind.GAUGE and not by_size(thread, measured):
            if any(result.verdict is not Verdict.PASS for result in virtual):
                warnings.append(_BY_ELEMENTS)
            virtual = list(map(_unjudged, virtual))
        return results + virtual, warnings
    if pitch_error is not None and not thread.cumulative_pitch:
        warnings.append(advice.no_limit(thread, Name.CUMULATIVE_PITCH))
    if measured.half_angles and not thread.flank_angle:
        warnings.append(advice.no_limit(thread, Name.FLANK_ANGLE))
    return results, warnings


def _on_editions(tap: Thread, setup: Setup, spans: Sequence[form.Span], result: Result) -> str:
    """Which of the two pitch rules of ISO 2857 was used, and whether the other gives another verdict."""
    amended = tap.edition == metric_taps.AMENDED
    name = metric_taps.TAP_EDITIONS[0 if amended else 1]
    note = f"The pitch rule is that of 1973. For that of Amendment 2 (1986), which replaced it, give --edition {name}."
    if amended:
        note = "The pitch rule is that of Amendment 2 (1986). It sets no limit beyond its measuring length."
    rule = metric_taps.pitch_rule(tap.profile.pitch, not amended)
    if rule and form.covers(rule, spans):
        (other,) = _cumulative_pitch(replace(tap, cumulative_pitch=rule), setup, spans)
        if other.verdict is not result.verdict:
            note += f" The edition decides: under {name} the cumulative pitch would be {other.verdict.upper()}."
    return note


def _unjudged(result: Result) -> Result:
    """Without limits, so that it is shown and decides nothing."""
    cleared = dict.fromkeys(("min", "max", "probability", "acceptance"))
    return replace(result, verdict=Verdict.PASS, basis=Basis.STANDARD, side="", message="", **cleared)


def _virtual(
    thread: Thread,
    setup: Setup,
    pitch_diameters: Sequence[Diameter],
    pitch_error: Decimal | None,
    half_angles: Sequence[Decimal] | None,
) -> Iterator[Result]:
    limit = thread.pitch_diameter
    go = replace(limit, min=None) if thread.side is Side.EXTERNAL else replace(limit, max=None)
    characteristic = Characteristic(Name.VIRTUAL_PITCH_DIAMETER, go, thread.unit)
    for simple in pitch_diameters if go else ():
        size = form.virtual_diameter(thread, setup, simple, pitch_error, half_angles)
        yield judge_value(thread, setup, characteristic, size.position, size.value, size.steps, size.budget)


def _cumulative_pitch(thread: Thread, setup: Setup, spans: Sequence[form.Span]) -> Iterator[Result]:
    unit = thread.unit
    if rule := thread.cumulative_pitch:
        span = form.worst_span(thread, rule, spans)
        allowed = form.allowed_error(thread, rule, span)
        yield judge_value(
            thread,
            setup,
            Characteristic(Name.CUMULATIVE_PITCH, Limit(-allowed, allowed, rule.basis), unit),
            f"threads {span.first} to {span.last}",
            rounded(span.error, unit),
            (step("measured span", float(span.measured), unit), step("nominal span", -float(span.nominal), unit)),
            (form.span_term(thread, setup), uncertainty.temperature_term(setup, float(span.nominal))),
        )


def _angles(thread: Thread, setup: Setup, half_angles: tuple[Decimal, Decimal]) -> Iterator[Result]:
    if not all(0 < angle < 90 for angle in half_angles):
        raise MeasurementError("A half angle lies between 0° and 90°. Give both in degrees, such as 30.1 29°55′.")
    if not (rule := thread.flank_angle):
        return
    first, second = half_angles
    checks = (("first half", first, 1, rule.half), ("second half", second, 1, rule.half))
    for position, angle, halves, minutes in (*checks, ("whole", first + second, 2, rule.whole)):
        if minutes is not None:
            nominal = halves * thread.profile.half_angle
            value, low, high = (
                size.quantize(OTHER_STEP, ROUND_HALF_UP)
                for size in (angle, nominal - minutes / 60, nominal + minutes / 60)
            )
            characteristic = Characteristic(Name.FLANK_ANGLE, Limit(low, high, rule.basis), "deg")
            budget = (form.angle_term(setup, halves**0.5 / 60),)
            yield judge_value(thread, setup, characteristic, position, value, (), budget)
