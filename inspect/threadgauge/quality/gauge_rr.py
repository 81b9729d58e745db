"""Crossed gauge repeatability and reproducibility, by ANOVA and by average and range (AIAG MSA, 4th edition)."""

import math
from collections import Counter
from collections.abc import Sequence
from enum import StrEnum

import msgspec
import numpy as np
from scipy.special import fdtrc

from threadgauge.errors import InputError
from threadgauge.quality.values import (
    Array,
    Value,
    as_array,
    positive,
    range_constants,
    require_spread,
    rounding_sigma,
    step_of,
)


class StudyMethod(StrEnum):
    ANOVA = "anova"
    RANGES = "ranges"


class Fitness(StrEnum):
    GOOD = "good"
    CONDITIONAL = "conditional"
    POOR = "poor"


class Trial(msgspec.Struct, frozen=True):
    part: str
    appraiser: str
    value: Value


class Component(msgspec.Struct, frozen=True):
    """One source of variation. The percentages compare standard deviations, 6 of them with the tolerance."""

    name: str
    standard_deviation: float
    percent_of_total: float
    percent_of_tolerance: float | None


class AnovaRow(msgspec.Struct, frozen=True):
    source: str
    degrees_of_freedom: int
    sum_of_squares: float
    mean_square: float
    f: float | None = None
    p: float | None = None


class GaugeRR(msgspec.Struct, frozen=True):
    """`percent` is what the verdict rests on: GRR against the tolerance if there is one, else against the total.

    `interaction` is None where it was pooled or cannot be found. `resolution` is the step that the readings show.
    A gauge is `too_coarse` if rounding to it exceeds both the GRR found and 10 %. `percent` is then that of rounding.
    """

    method: StudyMethod
    parts: int
    appraisers: int
    trials: int
    repeatability: Component
    reproducibility: Component
    interaction: Component | None
    grr: Component
    part_variation: Component
    total: Component
    distinct_categories: int
    anova: tuple[AnovaRow, ...]
    percent: float
    verdict: Fitness
    summary: str
    cautions: tuple[str, ...]
    resolution: float | None = None
    too_coarse: bool = False

    @property
    def components(self) -> tuple[Component, ...]:
        """The rows of the usual table."""
        rows = (self.repeatability, self.reproducibility, self.interaction, self.grr, self.part_variation, self.total)
        return tuple(row for row in rows if row)


class _Variances(msgspec.Struct, frozen=True):
    equipment: float
    appraiser: float
    part: float
    interaction: float | None = None
    anova: tuple[AnovaRow, ...] = ()


_MEANING = {
    Fitness.GOOD: "under 10 % is good",
    Fitness.CONDITIONAL: "10 to 30 % may do, depending on what is at stake",
    Fitness.POOR: "over 30 % is not fit for the job",
}


def gauge_rr(
    trials: Sequence[Trial],
    method: StudyMethod = StudyMethod.ANOVA,
    tolerance: Value | None = None,
    pool_above: float = 0.25,
) -> GaugeRR:
    """Analyse a study in which every appraiser measured every part equally often.

    ANOVA pools the interaction with repeatability when its p-value exceeds `pool_above`.
    """
    width = None if tolerance is None else positive(tolerance, "The tolerance")
    if not 0 <= pool_above <= 1:
        raise InputError(f"The p-value above which to pool is {pool_above}. Give one from 0 to 1.")
    data = _crossed(trials)
    require_spread(np.ptp(data, axis=2).mean(), data, "The repeats on each part")
    found = _by_anova(data, pool_above) if method == StudyMethod.ANOVA else _by_ranges(data)
    gauge = found.equipment + found.appraiser + (found.interaction or 0)

    def component(name: str, variance: float) -> Component:
        deviation = math.sqrt(variance)
        of_total = 100 * deviation / math.sqrt(gauge + found.part)
        return Component(name, deviation, of_total, 600 * deviation / width if width else None)

    grr = component("Gauge R&R (GRR)", gauge)
    step = step_of(data)
    rounding = rounding_sigma(step)
    per_sigma = 600 / width if width else 100 / math.sqrt(max(gauge, rounding**2) + found.part)
    too_coarse = rounding > grr.standard_deviation and round(rounding * per_sigma, 1) >= 10
    percent = grr.percent_of_total if grr.percent_of_tolerance is None else grr.percent_of_tolerance
    basis = "tolerance" if width else "total variation"
    finding = f"Gauge R&R is {percent:.1f} % of the {basis}"
    if too_coarse:
        percent = rounding * per_sigma
        finding = f"Too coarse to show its own error. Rounding alone is {percent:.1f} % of the {basis}"
    shown = round(percent, 1)
    verdict = Fitness.GOOD if shown < 10 else Fitness.CONDITIONAL if shown <= 30 else Fitness.POOR
    categories = max(1, math.floor(1.41 * math.sqrt(found.part / (rounding**2 if too_coarse else gauge))))
    parts, appraisers, repeats = data.shape
    summary = f"{finding}: {_MEANING[verdict]} (usual thresholds, unconfirmed)."
    cautions = _cautions(parts, appraisers, categories)
    if too_coarse:
        summary = f"{finding}, and the true R&R is no less. Use an instrument of finer resolution."
    if rounding > math.sqrt(found.equipment):
        cautions = ("The repeats scatter less than rounding to their step does, so EV is understated.", *cautions)
    return GaugeRR(
        method=method,
        parts=parts,
        appraisers=appraisers,
        trials=repeats,
        repeatability=component("Repeatability (EV)", found.equipment),
        reproducibility=component("Reproducibility (AV)", found.appraiser),
        interaction=None if found.interaction is None else component("Interaction (INT)", found.interaction),
        grr=grr,
        part_variation=component("Part variation (PV)", found.part),
        total=component("Total variation (TV)", gauge + found.part),
        distinct_categories=categories,
        anova=found.anova,
        percent=percent,
        verdict=verdict,
        summary=summary,
        cautions=cautions,
        resolution=step,
        too_coarse=too_coarse,
    )


def _crossed(trials: Sequence[Trial]) -> Array:
    """The values by part, appraiser and repeat."""
    values = as_array([trial.value for trial in trials], 4, "A gauge R&R study")
    cells: dict[tuple[str, str], list[float]] = {}
    for trial, value in zip(trials, values.tolist(), strict=True):
        cells.setdefault((trial.part, trial.appraiser), []).append(value)
    parts, appraisers = (list(dict.fromkeys(names)) for names in zip(*cells, strict=True))
    usual = Counter(map(len, cells.values())).most_common(1)[0][0]
    for part in parts:
        for appraiser in appraisers:
            if (count := len(cells.get((part, appraiser), ()))) != usual:
                raise InputError(
                    f"The study is unbalanced: appraiser {appraiser!r} has {count} readings of part {part!r}, where "
                    f"most have {usual}. Every appraiser must measure every part equally often."
                )
    if len(parts) < 2 or usual < 2:
        raise InputError("A gauge R&R study needs at least 2 parts, each measured at least twice by every appraiser.")
    return np.array([[cells[part, appraiser] for appraiser in appraisers] for part in parts])


def _by_ranges(data: Array) -> _Variances:
    """K1, K2 and K3 are rounded to the four decimals of the manual's form."""
    parts, _, repeats = data.shape

    def from_one_range(means: Array) -> float:
        factor = round(1 / math.hypot(*range_constants(means.size)), 4) if means.size > 1 else 0
        return float(np.ptp(means) * factor) ** 2

    equipment = float(np.ptp(data, axis=2).mean() * round(1 / range_constants(repeats)[0], 4)) ** 2
    appraiser = from_one_range(data.mean(axis=(0, 2))) - equipment / (parts * repeats)
    return _Variances(equipment, max(0.0, appraiser), from_one_range(data.mean(axis=(1, 2))))


def _by_anova(data: Array, pool_above: float) -> _Variances:
    """Parts and appraisers are random effects, so each is tested against the interaction, or the pooled error."""
    parts, appraisers, repeats = data.shape
    data = data - data.mean()
    cells = data.mean(axis=2, keepdims=True)
    of_parts, of_appraisers = cells.mean(axis=1, keepdims=True), cells.mean(axis=0, keepdims=True)

    def row(source: str, freedom: int, effects: Array, against: AnovaRow | None = None) -> AnovaRow:
        squares = float(np.mean(effects**2)) * data.size
        mean_square = squares / max(1, freedom)
        if against is None or not freedom or not against.mean_square:
            return AnovaRow(source, freedom, squares, mean_square)
        f = mean_square / against.mean_square
        return AnovaRow(source, freedom, squares, mean_square, f, float(fdtrc(freedom, against.degrees_of_freedom, f)))

    error = row("Equipment", parts * appraisers * (repeats - 1), data - cells)
    crossing = row("Interaction", (parts - 1) * (appraisers - 1), cells - of_parts - of_appraisers, error)
    if crossing.p is None or crossing.p > pool_above:
        freedom = error.degrees_of_freedom + crossing.degrees_of_freedom
        base = row("Pooled", freedom, data - of_parts - of_appraisers)
        equipment, interaction = base.mean_square, None
    else:
        base = crossing
        equipment, interaction = error.mean_square, max(0.0, crossing.mean_square - error.mean_square) / repeats
    part, appraiser = row("Part", parts - 1, of_parts, base), row("Appraiser", appraisers - 1, of_appraisers, base)
    table = (part, appraiser, crossing, error, row("Total", data.size - 1, data))
    return _Variances(
        equipment,
        max(0.0, appraiser.mean_square - base.mean_square) / (parts * repeats),
        max(0.0, part.mean_square - base.mean_square) / (appraisers * repeats),
        interaction,
        tuple(line for line in table if line.degrees_of_freedom),
    )


def _cautions(parts: int, appraisers: int, categories: int) -> tuple[str, ...]:
    cautions = []
    if categories < 5:
        cautions.append(f"The number of distinct categories is {categories}. Charting a process needs 5 or more.")
    if parts < 10:
        cautions.append(f"The study is small: {parts} parts, where 10 are usual.")
    if appraisers == 1:
        cautions.append("With one appraiser, reproducibility was not studied.")
    return tuple(cautions)
