"""One value or one answer against what its characteristic allows."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal

from msgspec.structs import replace

from threadgauge.metrology import decision, meaning, uncertainty
from threadgauge.metrology.readings import Reading
from threadgauge.metrology.results import Result, Step, Term, Verdict
from threadgauge.metrology.setup import Rule, Setup
from threadgauge.standards import Characteristic, Name, Thread
from threadgauge.units import STEP, rounded

OTHER_STEP = Decimal("0.0001")
"""What a computed angle, or any other value that is no length, is rounded to."""


def judge_value(
    thread: Thread,
    setup: Setup,
    characteristic: Characteristic,
    position: str,
    value: Decimal,
    steps: tuple[Step, ...] = (),
    budget: tuple[Term, ...] = (),
    repeatability: Decimal | None = None,
) -> Result:
    """A stated uncertainty holds for every length. Any other value without a budget has none, and no guard band."""
    name, limit, unit, rule = characteristic.name, characteristic.limit, str(characteristic.unit), setup.rule
    last = STEP[thread.unit] if characteristic.is_length else OTHER_STEP
    expanded = setup.uncertainty if characteristic.is_length else None
    if expanded is not None:
        budget = ()
        if -int(expanded.as_tuple().exponent) > 8:  # converted from the other unit
            expanded = rounded(expanded, thread.unit)
    elif budget:
        expanded = Decimal(uncertainty.expanded(budget)).quantize(last, ROUND_HALF_UP)
    else:
        rule = Rule.SIMPLE
    band = expanded or Decimal(0)
    verdict = decision.decide(value, limit, band, rule)
    side, message = "", ""
    if verdict is not Verdict.PASS:
        side, message = meaning.describe(thread, name, value, limit, unit, verdict)
    accepted = None if rule is Rule.SIMPLE else decision.acceptance(limit, band, rule, last)
    if rule is not Rule.SIMPLE and accepted is None:
        message += " With this uncertainty no value can pass."
    return Result(
        name,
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
        probability=None if expanded is None else round(decision.conformance(value, limit, expanded), 6),
        acceptance=None if accepted is None else (accepted.min, accepted.max),
        repeatability=repeatability,
        steps=steps,
        budget=budget,
    )


def in_doubt(results: Sequence[Result], doubt: str) -> list[Result]:
    """Results that did not fail, beside a value that cannot be true.

    The pitch diameter bears the doubt, or else all do. Measuring that again then settles it, even where the value
    in doubt has no limit and so no result of its own.
    """
    bearers = [result for result in results if result.characteristic is Name.PITCH_DIAMETER] or results
    changes = {"verdict": Verdict.INCONCLUSIVE, "message": doubt, "side": ""}
    return [replace(result, **changes) if result in bearers else result for result in results]


def mean_of(readings: Sequence[Reading]) -> Decimal:
    """The value of repeats that are no lengths, and so take no correction."""
    if len(readings) == 1:
        return readings[0].value
    return (sum(reading.value for reading in readings) / Decimal(len(readings))).quantize(OTHER_STEP, ROUND_HALF_UP)


def judge_answer(characteristic: Characteristic, answer: str) -> Result:
    if answer == characteristic.answers[0]:
        return Result(characteristic.name, Verdict.PASS, finding=answer)
    message = meaning.describe_finding(characteristic, answer)
    return Result(characteristic.name, Verdict.FAIL, finding=answer, message=message)
