"""The one evaluation that the bench, `check`, `import` and Python all reach: measurements in, verdict out."""

from collections.abc import Collection, Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from threadgauge.errors import MeasurementError, OpenQuestion
from threadgauge.metrology import advice, cones, corrections, coverage, first_rules, gauging, plausibility, wires
from threadgauge.metrology.diameters import Calculator, Diameter, by_position, form_errors
from threadgauge.metrology.form_results import judge_form
from threadgauge.metrology.readings import PITCH_SOURCES, Measurements, Reading, characteristic_of
from threadgauge.metrology.results import Evaluation, Need, Result, Verdict, worst
from threadgauge.metrology.setup import Budget, Rule, Setup
from threadgauge.metrology.values import in_doubt, judge_answer, judge_value, mean_of
from threadgauge.standards import Alternatives, Characteristic, Kind, Limit, Name, Thread, alternatives
from threadgauge.standards.characteristics import characteristics_of
from threadgauge.standards.model import DIAMETERS
from threadgauge.units import Unit, rounded

RULES = 2
"""The format whose rules these are. A record is judged again by those of its own."""

_Digits = tuple[tuple[str, Unit, str], ...]  # value, unit and equipment: all that the result depends on


class _Judged(NamedTuple):
    length: Diameter | None  # None for a value that is no length
    result: Result | None  # None where the standard sets no limit
    warnings: list[str]
    doubt: str = ""  # why a value without a result cannot be true


class Judge:
    """Judges parts of one kind, measured one way.

    `needs` says what a complete inspection has. `kind_stated` says that someone named the kind of part, so that a
    nut's class need not be questioned.
    """

    def __init__(
        self,
        thread: Thread,
        setup: Setup,
        needs: Mapping[Name, Need] | None = None,
        kind_stated: bool = False,
        rules: int = RULES,
    ) -> None:
        if thread.open_question:
            raise OpenQuestion(thread.open_question)
        if setup.at is not None and not thread.taper:
            raise MeasurementError(f"--at is for a taper thread, and {thread.designation} is parallel. Leave it out.")
        if setup.flutes and thread.kind is not Kind.TAP:
            raise MeasurementError(
                f"Only a tap has flutes, and {thread.designation} is a {thread.kind}. Is the part a tap? "
                "Then write its class as marked, such as M10-ISO2 or M10-6H tap."
            )
        self.thread, self.setup, self.rules = replace(thread, details=()), setup, rules
        self.characteristics = characteristics_of(thread)
        self.needs = dict(needs or {})
        for own in thread.characteristics:
            if own.required:
                self.needs.setdefault(own.name, Need())
        self.calculator = Calculator(thread, setup)
        self._required = {name: need.places for name, need in self.needs.items()}
        self._details = {name: need for name, need in self.needs.items() if need != Need(need.places)}
        self._kind_stated = kind_stated
        # A delivery repeats the same few hundred readings, so a large import computes each of them once.
        self._judge_number = lru_cache(maxsize=4096)(self._number)
        self._in_order = lru_cache(maxsize=None)(self._ordered)
        self.method = lru_cache(maxsize=None)(self._method)

    @cached_property
    def _alternatives(self) -> Alternatives:
        return alternatives(self.thread)

    def evaluate(self, measured: Measurements) -> Evaluation:
        taken = measured.by_source()
        sources = self._in_order(tuple(taken))
        method, cautions = self.method(sources)
        results: list[Result] = []
        warnings: list[str] = []
        pitch_diameters: list[Diameter] = []
        majors: dict[str, Diameter] = {}
        minors: list[Diameter] = []
        doubt = ""
        zeroed = self.zeroed(measured) if self.setup.zero else ()
        for source in sources:
            for position, repeats in by_position(taken[source]).items():
                major = self._major_at(position, majors) if source == "over_wires" else None
                digits = tuple([(str(r.value), r.unit, r.equipment) for r in repeats])
                corrected = tuple([(source, r.equipment) in zeroed for r in repeats]) if zeroed else ()
                length, result, own_warnings, own_doubt = self._judge_number(source, position, digits, major, corrected)
                doubt = doubt or own_doubt
                warnings += own_warnings
                if result:
                    results.append(result)
                if length and source == "major":
                    majors[position] = length
                elif length and source in PITCH_SOURCES:
                    pitch_diameters.append(length)
                elif length and source == "minor":
                    minors.append(length)
                    warnings += advice.on_root(self.thread, length.value)
        has_form = measured.flank_positions or measured.half_angles or measured.pitch_error is not None
        if has_form:
            results += self._form(measured, pitch_diameters, warnings)
        if measured.answers() or measured.no_go_turns is not None:
            results += self._findings(measured)
        unfinished = self.needs or (has_form and coverage.by_size(self.thread, measured))
        if not results and not (unfinished and measured != Measurements()):
            raise MeasurementError(
                " ".join(warnings)
                or "Nothing was measured. Give a reading, such as the pitch diameter, or one over wires."
            )
        verdict = worst([result.verdict for result in results] or [Verdict.INCOMPLETE])
        if measured.over_wires and verdict is not Verdict.FAIL:
            self._require_proud(pitch_diameters, majors)
        if len(sources) > 1 and not doubt:
            groups = majors.values(), pitch_diameters, minors
            doubt = plausibility.on_order([[size.value for size in group] for group in groups])
        if doubt and self.rules > 1:
            if verdict is Verdict.FAIL or not results:
                warnings.append(doubt)
            else:
                results, verdict = in_doubt(results, doubt), Verdict.INCONCLUSIVE
        if verdict is Verdict.FAIL and self.thread.kind is Kind.TAP:
            warnings += self._on_flutes(measured, results)
            warnings += advice.other_classes(self._alternatives.classes, results)
        if self.setup.zero and not zeroed:
            warnings += advice.on_unused_zero(self.setup, sources)
        taper, roundness = form_errors(pitch_diameters, self.thread.unit) if pitch_diameters[1:] else (None, None)
        evaluation = Evaluation(
            verdict,
            tuple(results),
            self.thread,
            measured,
            self.setup,
            method,
            self.setup.rule,
            self._required,
            taper,
            roundness,
            tuple(dict.fromkeys(cautions + warnings)),
            self._details,
        )
        if not unfinished:
            return evaluation
        return first_rules.completed(evaluation) if self.rules == 1 else coverage.completed(evaluation)

    def zeroed(self, measured: Measurements) -> Collection[tuple[str, str]]:
        """The readings that the zero applies to, each as its source and equipment."""
        lengths = [
            (source, reading.equipment)
            for source, reading in measured.readings()
            if source != "flank_positions" and self._of(source).is_size
        ]
        return first_rules.zeroed(self.setup, lengths) if self.rules == 1 else corrections.zeroed(self.setup, lengths)

    def _of(self, source: str) -> Characteristic:
        return self.characteristics[characteristic_of(source)]

    def _ordered(self, sources: tuple[str, ...]) -> tuple[str, ...]:
        """In the order of the characteristics, which has the major diameter before the one-wire readings."""
        names = list(self.characteristics)
        single = [source for source in sources if source != "flank_positions"]
        return tuple(sorted(single, key=lambda source: names.index(characteristic_of(source))))

    def _method(self, sources: tuple[str, ...]) -> tuple[str, list[str]]:
        """The method in words, with its cautions. Raises if these kinds of reading do not suit the thread."""
        if set(sources) & set(PITCH_SOURCES):
            cones.to_gauge_plane(self.thread, self.setup.at)
        advice.require_fitting(self.thread, self.setup, sources, self._kind_stated)
        probe = self.calculator.probe if {"over_wires", "centres"} & set(sources) else None
        cautions = advice.on_setup(self.setup, probe)
        if advice.flutes_unknown(self.thread, self.setup, sources):
            cautions.append(advice.EVEN_FLUTES)
        return advice.method(self.thread, self.setup, sources), cautions

    def _on_flutes(self, measured: Measurements, results: Iterable[Result]) -> list[str]:
        fails = any(r.characteristic is Name.PITCH_DIAMETER and r.verdict is Verdict.FAIL for r in results)
        if fails and advice.flutes_unknown(self.thread, self.setup, measured.by_source()):
            return advice.on_flutes(self.thread, self.setup, measured)
        return []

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

    def _number(
        self, source: str, position: str, digits: _Digits, major: Diameter | None, zeroed: tuple[bool, ...]
    ) -> _Judged:
        thread, setup, characteristic = self.thread, self.setup, self._of(source)
        readings = [Reading(Decimal(value), unit, equipment=equipment) for value, unit, equipment in digits]
        if any((reading.unit is Unit.OTHER) == characteristic.is_length for reading in readings):
            raise MeasurementError(
                f"The {characteristic.name.label} is in {characteristic.unit}. Give it in that unit."
            )
        name = characteristic.name
        if not characteristic.is_length:
            result = judge_value(thread, setup, characteristic, position, mean_of(readings))
            warnings = advice.on_result(result) + advice.on_rule(result, setup.rule)
            doubt = plausibility.on_repeats(thread, name, [reading.value for reading in readings])
            return self._unless(doubt, _Judged(None, result, warnings))
        size = self.calculator.diameter(source, position, readings, major, zeroed)
        each = [size.value]
        if len(readings) > 1:
            alone = zip(readings, zeroed or [False] * len(readings), strict=True)
            each = [self.calculator.diameter(source, position, [one], major, [zero]).value for one, zero in alone]
        doubt = plausibility.on_repeats(thread, name, each, size.resolution)
        if not characteristic.limit:
            return _Judged(size, None, [advice.no_limit(thread, name)], doubt)
        value = size.value if self.rules == 1 else _as_fine_as(characteristic.limit, size)
        result = judge_value(
            thread, setup, characteristic, position, value, size.steps, size.budget, size.repeatability
        )
        warnings = advice.on_result(result, size.resolution)
        if name in DIAMETERS:
            warnings += advice.other_editions(self._alternatives.editions, result, setup.rule)
        if self.rules > 1 and (setup.uncertainty is not None or not result.uncertainty):
            warnings += advice.on_uncertainty(result, size.resolution)
            if setup.rule is not Rule.SIMPLE and result.verdict is Verdict.PASS:
                usual = self._usual_budget
                budget = usual.diameter(source, position, readings, major, zeroed).budget
                otherwise = judge_value(thread, usual.setup, characteristic, position, value, (), budget)
                warnings += advice.on_stated(result, otherwise)
        return self._unless(doubt, _Judged(size, result, warnings))

    @cached_property
    def _usual_budget(self) -> Calculator:
        return Calculator(self.thread, replace(self.setup, uncertainty=None, budget=Budget()))

    def _unless(self, doubt: str, judged: _Judged) -> _Judged:
        """What cannot be true does not pass. A FAIL stays one: it may be the wrong part."""
        if not (doubt and judged.result):
            return judged
        if self.rules == 1 or judged.result.verdict is Verdict.FAIL:
            return judged._replace(warnings=[*judged.warnings, doubt])
        return judged._replace(result=in_doubt([judged.result], doubt)[0])

    def _form(self, measured: Measurements, pitch_diameters: list[Diameter], warnings: list[str]) -> list[Result]:
        results, own_warnings = judge_form(self.thread, self.setup, measured, pitch_diameters, self.rules)
        warnings += own_warnings
        for result in results:
            warnings += advice.on_result(result)
            warnings += advice.other_editions(self._alternatives.editions, result, self.setup.rule)
        return results

    def _findings(self, measured: Measurements) -> list[Result]:
        answers, turns = dict(measured.answers()), ""
        if measured.no_go_turns is not None or answers.keys() & {"go", "no_go"}:
            cones.require_parallel(self.thread)
        if measured.no_go_turns is not None:
            answers["no_go"], turns = gauging.no_go_by_turns(self.thread, self.setup, measured)
        results = []
        for source in self._in_order(tuple(answers)):
            result = judge_answer(self._of(source), str(answers[source]))
            if source == "no_go" and turns:
                result = replace(result, message=f"{turns} {result.message}".strip())
            results.append(result)
        return results

    def _require_proud(self, pitch_diameters: Iterable[Diameter], majors: Mapping[str, Diameter]) -> None:
        """Anvils that rest on the crests make an undersize part look good, so such a reading may fail but not pass."""
        thread = self.thread
        crests = max([major.exact for major in majors.values()]) if majors else float(wires.largest_major(thread))
        for diameter in pitch_diameters:
            if diameter.span is not None and diameter.span <= crests:
                size = rounded(
                    wires.clear_of_crests(thread, max(crests, float(wires.largest_major(thread)))), thread.unit
                )
                verb, fix = ("is", "and check both readings") if majors else ("may be", "or give --major too")
                raise MeasurementError(
                    f"The reading over wires is no larger than the major diameter {verb} "
                    f"({crests:.5g} {thread.unit}), so the anvils may rest on the crests. Use wires larger than "
                    f"{size} {thread.unit}, {fix}."
                )


def _as_fine_as(limit: Limit, size: Diameter) -> Decimal:
    """A reading that was only converted from the other unit, to the digits of a limit that has more than usual."""
    if len(size.steps) > 1 or size.repeatability is not None or size.exact == float(size.value):
        return size.value
    finer = [end for end in (limit.min, limit.max) if end is not None and end != end.quantize(size.value)]
    if not finer:
        return size.value
    return Decimal(f"{size.exact:.12f}").quantize(min(finer, key=lambda end: end.as_tuple().exponent), ROUND_HALF_UP)


def shared_judge(
    thread: Thread, setup: Setup, needs: Mapping[Name, Need], kind_stated: bool, rules: int = RULES
) -> Judge:
    """The same Judge for the same question, so that many lots or many records reuse what it has worked out."""
    return _judge_from(msgspec.json.encode((thread, setup, needs, kind_stated, rules)))


@lru_cache(maxsize=32)
def _judge_from(question: bytes) -> Judge:
    return Judge(*msgspec.json.decode(question, type=tuple[Thread, Setup, dict[Name, Need], bool, int]))
