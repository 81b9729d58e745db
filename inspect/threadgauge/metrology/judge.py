"""The one evaluation that the bench, `check`, `import` and Python all reach: measurements in, verdict out."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from threadgauge.errors import MeasurementError, OpenQuestion
from threadgauge.metrology import advice, decision, form, meaning, uncertainty, wires
from threadgauge.metrology.diameters import Calculator, Diameter, by_position, form_errors, step
from threadgauge.metrology.readings import Gauging, Measurements, Reading, Visual
from threadgauge.metrology.results import Characteristic, Evaluation, Result, Step, Term, Verdict, worst
from threadgauge.metrology.setup import Rule, Setup
from threadgauge.standards import Alternatives, Kind, Limit, Side, Thread, alternatives
from threadgauge.units import STEP, Unit, rounded

MEASURES = {
    "major": Characteristic.MAJOR_DIAMETER,  # first, since the one-wire methods need it
    "over_wires": Characteristic.PITCH_DIAMETER,
    "centres": Characteristic.PITCH_DIAMETER,
    "pitch_diameter": Characteristic.PITCH_DIAMETER,
    "minor": Characteristic.MINOR_DIAMETER,
}
"""The characteristic that each kind of reading gives."""

_ATTRIBUTES = (
    ("go", Characteristic.GO_GAUGE, Gauging.ENTERS),
    ("no_go", Characteristic.NO_GO_GAUGE, Gauging.STOPS),
    ("visual", Characteristic.VISUAL, Visual.GOOD),
)
_Digits = tuple[tuple[str, Unit, str], ...]  # value, unit and equipment: all that the result depends on


class _Judged(NamedTuple):
    diameter: Diameter
    result: Result | None  # None where the standard sets no limit
    warnings: list[str]


class Judge:
    """Judges parts of one thread, measured one way.

    `required` says how many positions of each characteristic a complete inspection has. `kind_stated` says that someone
    named the kind of part, so that a nut's class need not be questioned.
    """

    def __init__(
        self,
        thread: Thread,
        setup: Setup,
        required: Mapping[Characteristic, int] | None = None,
        kind_stated: bool = False,
    ) -> None:
        if thread.open_question:
            raise OpenQuestion(thread.open_question)
        if setup.flutes and thread.kind is not Kind.TAP:
            raise MeasurementError(
                f"Only a tap has flutes, and {thread.designation} is a {thread.kind}. Is the part a tap? "
                "Then write its class as marked, such as M10-ISO2 or M10-6H tap."
            )
        self.thread, self.setup, self.required = replace(thread, details=()), setup, dict(required or {})
        self.calculator = Calculator(thread, setup)
        self._kind_stated = kind_stated
        # A delivery repeats the same few hundred readings, so a large import computes each of them once.
        self._judge_diameter = lru_cache(maxsize=4096)(self._diameter)
        self.method = lru_cache(maxsize=None)(self._method)

    @cached_property
    def _alternatives(self) -> Alternatives:
        return alternatives(self.thread)

    def evaluate(self, measured: Measurements) -> Evaluation:
        fields = tuple([field for field in MEASURES if getattr(measured, field)])
        method, cautions = self.method(fields)
        results: list[Result] = []
        warnings = list(cautions)
        pitch_diameters: list[Diameter] = []
        majors: dict[str, Diameter] = {}
        for field in fields:
            for position, repeats in by_position(getattr(measured, field)).items():
                major = self._major_at(position, majors) if field == "over_wires" else None
                digits = tuple([(str(r.value), r.unit, r.equipment) for r in repeats])
                judged = self._judge_diameter(field, position, digits, major)
                warnings += judged.warnings
                if judged.result:
                    results.append(judged.result)
                if field == "major":
                    majors[position] = judged.diameter
                elif field != "minor":
                    pitch_diameters.append(judged.diameter)

        required = self.required
        if measured.flank_positions or measured.half_angles or measured.pitch_error is not None:
            results += self._form(measured, pitch_diameters, warnings)
            required = self._after_form(measured)
        for field, characteristic, wanted in _ATTRIBUTES:
            if finding := getattr(measured, field):
                results.append(self._attribute(characteristic, finding, wanted))
        if not results and not (required and measured != Measurements()):
            raise MeasurementError(
                " ".join(warnings[len(cautions) :])
                or "Nothing was measured. Give a reading, such as --over-wires with --wire, or --pitch-diameter."
            )
        results += self._missing(required, results)
        verdict = worst([result.verdict for result in results])
        if measured.over_wires and verdict is not Verdict.FAIL:
            self._require_proud(pitch_diameters, majors)
        if verdict is Verdict.FAIL and self.thread.kind is Kind.TAP:
            warnings += advice.other_classes(self._alternatives.classes, results)
        taper, roundness = form_errors(pitch_diameters, self.thread.unit) if pitch_diameters[1:] else (None, None)
        return Evaluation(
            verdict,
            tuple(results),
            self.thread,
            measured,
            self.setup,
            method,
            self.setup.rule,
            self.required,
            taper,
            roundness,
            tuple(dict.fromkeys(warnings)),
        )

    def _method(self, fields: tuple[str, ...]) -> tuple[str, list[str]]:
        """The method in words, with its cautions. Raises if these kinds of reading do not suit the thread."""
        advice.require_fitting(self.thread, self.setup, fields, self._kind_stated)
        probe = self.calculator.probe if {"over_wires", "centres"} & set(fields) else None
        return advice.method(self.thread, self.setup, fields), advice.on_setup(self.setup, probe)

    def _major_at(self, position: str, majors: Mapping[str, Diameter]) -> Diameter | None:
        """The major diameter that a one-wire reading needs: that of the same place, or the only one."""
        if not (self.setup.v_anvil or self.setup.one_wire):
            return None
        if len(majors) == 1:
            return next(iter(majors.values()))
        if found := majors.get(position) or majors.get(position.partition("/")[0]):
            return found
        raise MeasurementError(
            f"No major diameter was measured at position {position}. Give one for each, or one only."
        )

    def _diameter(self, field: str, position: str, digits: _Digits, major: Diameter | None) -> _Judged:
        readings = [Reading(Decimal(value), unit, equipment=equipment) for value, unit, equipment in digits]
        diameter = self.calculator.diameter(field, position, readings, major)
        characteristic = MEASURES[field]
        limit: Limit = getattr(self.thread, characteristic)
        if not limit:
            return _Judged(diameter, None, [advice.no_limit(self.thread, characteristic)])
        result = self._judge_length(characteristic, diameter, limit)
        warnings = advice.on_result(result, diameter.resolution) + advice.on_size(
            self.thread, characteristic, diameter.value
        )
        warnings += advice.other_editions(self._alternatives.editions, result, self.setup.rule)
        return _Judged(diameter, result, warnings)

    def _judge_length(self, characteristic: Characteristic, diameter: Diameter, limit: Limit) -> Result:
        result = self._judge(characteristic, diameter.position, diameter.value, limit, diameter.steps, diameter.budget)
        return replace(result, repeatability=diameter.repeatability)

    def _judge(
        self,
        characteristic: Characteristic,
        position: str,
        value: Decimal,
        limit: Limit,
        steps: tuple[Step, ...],
        budget: tuple[Term, ...],
    ) -> Result:
        angle, rule = characteristic is Characteristic.FLANK_ANGLE, self.setup.rule
        unit, last = ("deg", form.ANGLE_STEP) if angle else (self.thread.unit.value, STEP[self.thread.unit])
        expanded = None if angle else self.setup.uncertainty
        if expanded is None:
            expanded = Decimal(uncertainty.expanded(budget)).quantize(last, ROUND_HALF_UP)
        else:
            budget = ()
            if -int(expanded.as_tuple().exponent) > 8:  # converted from the other unit
                expanded = rounded(expanded, self.thread.unit)
        verdict = decision.decide(value, limit, expanded, rule)
        side, message = "", ""
        if verdict is not Verdict.PASS:
            side, message = meaning.describe(self.thread, characteristic, value, limit, unit, verdict)
        accepted = None if rule is Rule.SIMPLE else decision.acceptance(limit, expanded, rule, last)
        if rule is not Rule.SIMPLE and accepted is None:
            message += " With this uncertainty no value can pass."
        return Result(
            characteristic,
            verdict,
            value,
            limit.min,
            limit.max,
            unit,
            position,
            basis=limit.basis,
            side=side,
            message=message,
            uncertainty=expanded,
            probability=round(decision.conformance(value, limit, expanded), 6),
            acceptance=None if accepted is None else (accepted.min, accepted.max),
            steps=steps,
            budget=budget,
        )

    def _form(self, measured: Measurements, pitch_diameters: Sequence[Diameter], warnings: list[str]) -> list[Result]:
        """Pitch and angle errors: against their own limits on taps and gauges, and as size on all but taps."""
        thread, pitch_error = self.thread, measured.pitch_error
        results: list[Result] = []
        if pitch_error is not None and (measured.flank_positions or thread.cumulative_pitch):
            raise MeasurementError(
                f"Give the flank positions alone (--flank-positions): the pitch error of this {thread.kind} is "
                "worked out from them, between every two threads."
            )
        if measured.flank_positions:
            spans = form.spans(thread, self.setup, measured.flank_positions)
            pitch_error = max(abs(span.error) for span in spans)
            if spans[-1].last > len(measured.flank_positions):
                warnings.append(advice.SKIPPED_THREADS)
            results += self._cumulative_pitch(spans)
        if measured.half_angles:
            results += self._angles(measured.half_angles)
        limit = thread.pitch_diameter
        go = replace(limit, min=None) if thread.side is Side.EXTERNAL else replace(limit, max=None)
        for simple in pitch_diameters if go and thread.kind is not Kind.TAP else ():
            virtual = form.virtual_diameter(thread, self.setup, simple, pitch_error, measured.half_angles)
            results.append(self._judge_length(Characteristic.VIRTUAL_PITCH_DIAMETER, virtual, go))
        if thread.kind is Kind.TAP:
            unruled = {
                Characteristic.CUMULATIVE_PITCH: pitch_error is not None and not thread.cumulative_pitch,
                Characteristic.FLANK_ANGLE: measured.half_angles and not thread.flank_angle,
            }
            warnings += [
                advice.no_limit(thread, characteristic) for characteristic in unruled if unruled[characteristic]
            ]
        for result in results:
            warnings += advice.on_result(result) + advice.other_editions(
                self._alternatives.editions, result, self.setup.rule
            )
        return results

    def _after_form(self, measured: Measurements) -> dict[Characteristic, int]:
        """What is still required. An error with no limit of its own counts only through the pitch diameter."""
        if self.thread.kind is Kind.TAP:
            return self.required
        pitch = bool(measured.flank_positions) or measured.pitch_error is not None
        by_size = {
            Characteristic.CUMULATIVE_PITCH: pitch and not self.thread.cumulative_pitch,
            Characteristic.FLANK_ANGLE: bool(measured.half_angles) and not self.thread.flank_angle,
        }
        rest = {name: count for name, count in self.required.items() if not by_size.get(name)}
        return {Characteristic.PITCH_DIAMETER: 1} | rest if any(by_size.values()) else rest

    def _cumulative_pitch(self, spans: Sequence[form.Span]) -> Iterator[Result]:
        thread, unit = self.thread, self.thread.unit
        if rule := thread.cumulative_pitch:
            span = form.worst_span(thread, rule, spans)
            allowed = form.allowed_error(thread, rule, span)
            yield self._judge(
                Characteristic.CUMULATIVE_PITCH,
                f"threads {span.first} to {span.last}",
                rounded(span.error, unit),
                Limit(-allowed, allowed, rule.basis),
                (step("measured span", float(span.measured), unit), step("nominal span", -float(span.nominal), unit)),
                (form.span_term(thread, self.setup), uncertainty.temperature_term(self.setup, float(span.nominal))),
            )

    def _angles(self, half_angles: tuple[Decimal, Decimal]) -> Iterator[Result]:
        if not all(0 < angle < 90 for angle in half_angles):
            raise MeasurementError("A half angle lies between 0° and 90°. Give both in degrees, such as 30.1 29°55′.")
        if rule := self.thread.flank_angle:
            first, second = half_angles
            checks = (("first half", first, 1, rule.half), ("second half", second, 1, rule.half))
            for name, angle, halves, minutes in (*checks, ("whole", first + second, 2, rule.whole)):
                if minutes is not None:
                    nominal = halves * self.thread.profile.half_angle
                    value, low, high = (
                        size.quantize(form.ANGLE_STEP, ROUND_HALF_UP)
                        for size in (angle, nominal - minutes / 60, nominal + minutes / 60)
                    )
                    budget = (form.angle_term(self.setup, halves**0.5 / 60),)
                    yield self._judge(Characteristic.FLANK_ANGLE, name, value, Limit(low, high, rule.basis), (), budget)

    def _attribute(self, characteristic: Characteristic, finding: str, wanted: str) -> Result:
        if finding == wanted:
            return Result(characteristic, Verdict.PASS, finding=str(finding))
        return Result(characteristic, Verdict.FAIL, finding=str(finding), message=meaning.FINDINGS[characteristic])

    def _missing(self, required: Mapping[Characteristic, int], results: Iterable[Result]) -> list[Result]:
        missing = []
        for characteristic, wanted in required.items():
            found = len({result.position for result in results if result.characteristic is characteristic})
            if found < wanted:
                message = f"Measured at {found} of {wanted} positions." if found else "Required, and not measured."
                missing.append(Result(characteristic, Verdict.INCOMPLETE, message=message))
        return missing

    def _require_proud(self, pitch_diameters: Iterable[Diameter], majors: Mapping[str, Diameter]) -> None:
        """Anvils that rest on the crests make an undersize part look good, so such a reading may fail but not pass."""
        thread = self.thread
        crests = max([major.exact for major in majors.values()]) if majors else float(wires.largest_major(thread))
        for diameter in pitch_diameters:
            if diameter.span is not None and diameter.span <= crests:
                size = rounded(wires.clear_of_crests(thread), thread.unit)
                raise MeasurementError(
                    f"The reading over wires is no larger than the major diameter {'is' if majors else 'may be'} "
                    f"({crests:.5g} {thread.unit}), so the anvils may rest on the crests. Use wires larger than "
                    f"{size} {thread.unit}" + (", and check both readings." if majors else ", or give --major too.")
                )


def shared_judge(thread: Thread, setup: Setup, required: Mapping[Characteristic, int], kind_stated: bool) -> Judge:
    """The same Judge for the same question, so that many lots or many records reuse what it has worked out."""
    return _judge_from(msgspec.json.encode((thread, setup, required, kind_stated)))


@lru_cache(maxsize=32)
def _judge_from(question: bytes) -> Judge:
    return Judge(*msgspec.json.decode(question, type=tuple[Thread, Setup, dict[Characteristic, int], bool]))
