"""Errors of pitch and flank angle, and what they add to the diameter that a mating thread feels."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate, combinations, pairwise

from msgspec import Struct

from threadgauge.errors import MeasurementError
from threadgauge.metrology import uncertainty
from threadgauge.metrology.corrections import thermal_strain
from threadgauge.metrology.diameters import Diameter, step
from threadgauge.metrology.readings import Reading
from threadgauge.metrology.results import Term
from threadgauge.metrology.setup import Setup
from threadgauge.standards.model import PitchRule, Side, Thread
from threadgauge.units import STEP, convert, rounded

MOST_FLANKS = 400


class Span(Struct, frozen=True):
    """Two measured flanks, by the number of their thread counted from 1."""

    first: int
    last: int
    measured: Decimal
    nominal: Decimal

    @property
    def error(self) -> Decimal:
        return self.measured - self.nominal


def spans(thread: Thread, setup: Setup, flanks: Sequence[Reading]) -> list[Span]:
    """Every pair of the measured flanks. Threads may be left out between them."""
    if not 2 <= len(flanks) <= MOST_FLANKS:
        raise MeasurementError(f"Cumulative pitch needs 2 to {MOST_FLANKS} flank positions, such as 0 2.001 4.003.")
    pitch, scale = thread.profile.pitch, 1 + Decimal(f"{thermal_strain(setup):.12f}")
    places = [convert(flank.value, flank.unit, thread.unit) * scale for flank in flanks]
    if places[-1] < places[0]:
        places = [-place for place in places]
    steps = [round((after - before) / pitch) for before, after in pairwise(places)]
    if min(steps) < 1:
        at = steps.index(min(steps))
        raise MeasurementError(
            f"Flank positions {flanks[at].value:f} and {flanks[at + 1].value:f} are out of order or on one thread. "
            f"Give the same flank of each thread in order, about {pitch:.5g} {thread.unit} apart."
        )
    numbered = zip(accumulate(steps, initial=1), places, strict=True)
    return [Span(i, j, end - start, (j - i) * pitch) for (i, start), (j, end) in combinations(numbered, 2)]


def allowed_error(thread: Thread, rule: PitchRule, span: Span) -> Decimal:
    share = (rule.fraction * span.nominal).quantize(STEP[thread.unit].scaleb(-2)).normalize()
    return max(rule.least, share)


def covers(rule: PitchRule, pairs: Sequence[Span]) -> bool:
    """Whether the length that a rule is measured over was measured."""
    return not rule.pitches or any(span.last - span.first == rule.pitches for span in pairs)


def worst_span(thread: Thread, rule: PitchRule, pairs: Sequence[Span]) -> Span:
    """The pair that is furthest beyond, or nearest to, its own limit."""
    if not covers(rule, pairs):
        raise MeasurementError(
            f"Under {thread.edition} the pitch is measured over {rule.pitches} pitches. Give flank positions of which "
            f"two are that far apart: {rule.pitches + 1} threads in a row, or the first and the last of them."
        )
    if rule.pitches:
        pairs = [span for span in pairs if span.last - span.first <= rule.pitches]
    return max(pairs, key=lambda span: abs(rounded(span.error, thread.unit)) - allowed_error(thread, rule, span))


def span_term(thread: Thread, setup: Setup, sensitivity: float = 1) -> Term:
    """A span rests on two positions."""
    default = uncertainty.PITCH_UM * uncertainty.MICROMETRE[thread.unit]
    return uncertainty.term("flank positions", setup.budget.pitch, default, sensitivity * math.sqrt(2))


def angle_term(setup: Setup, sensitivity: float) -> Term:
    return uncertainty.term("measured angle", setup.budget.angle, uncertainty.PROTRACTOR_MINUTES, sensitivity)


def virtual_diameter(
    thread: Thread, setup: Setup, simple: Diameter, pitch_error: Decimal | None, half_angles: Sequence[Decimal] | None
) -> Diameter:
    """The pitch diameter of the perfect thread that just mates with this one (EURAMET cg-10, category 3)."""
    profile, unit = thread.profile, thread.unit
    half, sign = math.radians(profile.half_angle), 1 if thread.side is Side.EXTERNAL else -1
    amounts, budget = {"pitch diameter": simple.exact}, list(simple.budget)
    if pitch_error is not None:
        amounts["pitch error"] = sign * abs(float(pitch_error)) / math.tan(half)
        budget.append(span_term(thread, setup, sign / math.tan(half)))
    if half_angles:
        per_degree = (
            sign * float(profile.flank_to_crest + profile.flank_to_root) / 2 / math.sin(2 * half) * math.pi / 180
        )
        amounts["angle error"] = per_degree * float(sum(abs(angle - profile.half_angle) for angle in half_angles))
        budget.append(angle_term(setup, per_degree / 60 * math.sqrt(2)))
    exact = math.fsum(amounts.values())
    steps = tuple(step(name, amount, unit) for name, amount in amounts.items())
    return Diameter(simple.position, rounded(exact, unit), exact, steps, tuple(budget), simple.resolution)
