"""Whether a chart signals more than chance explains. It is compared with seeded normal noise of the same layout.

Run rules flag 2 or 3 points in 100 of any stable process, so a long chart nearly always has a signal.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from threadgauge.quality.run_rules import Layout, Track, hits
from threadgauge.quality.values import Array, rounding_sigma, step_of

FALSE_ALARMS = 0.05
_MOST_SERIES, _FEWEST_SERIES = 4000, 200
_VALUES, _VALUES_AT_ONCE = 1_500_000, 100_000
_SYMPTOMS = ("that is more", "a point lies further out", "a range is wider", "the level shifts more")


class Weighed(NamedTuple):
    """`chance` is the share of stable processes whose chart looks as bad. `expected` of their points signal."""

    chance: float
    expected: float
    symptom: str


def weigh(data: Array, location: Track, spread: Track, sizes: tuple[int, ...], baseline: int) -> Weighed:
    """The rarest of four symptoms decides, and is set against the rarest symptom of each simulated series."""
    noise, rarest_of_noise = _noise(sizes, baseline, *_rounding(data))
    rarities = _rarities(noise, _symptoms(location, spread, np.array(sizes))[:, None])[:, 0]
    as_bad = int((rarest_of_noise <= rarities.min()).sum())
    return Weighed((as_bad + 1) / (rarest_of_noise.size + 1), float(noise[0].mean()), _SYMPTOMS[rarities.argmin()])


def _rounding(data: Array) -> tuple[float, float]:
    """The readings' step in sigmas, or 0 if it is too fine to matter, and how many steps their mean is off the grid.

    Coarse readings are often equal, and so make long runs by themselves. Both figures are rough, for the cache.
    """
    step = step_of(data)
    if step is None:
        return 0, 0
    variance = float(np.mean(np.diff(data) ** 2)) / 2 - rounding_sigma(step) ** 2
    coarseness = round(step / max(variance, (step / 4) ** 2) ** 0.5, 1)
    if coarseness < 0.2:
        return 0, 0
    offset = float(data.mean() - data[0]) / step
    return coarseness, round(abs(offset - round(offset)), 1)


def _symptoms(location: Track, spread: Track, sizes: Array) -> Array:
    """The points that signal, the furthest point, the widest range, and the largest z between before and after."""
    means, ranges = location.sigmas(), spread.sigmas()
    flagged = np.zeros(means.shape, bool)
    for *_, marks in (*hits(means, of_ranges=False), *hits(ranges, of_ranges=True)):
        flagged |= marks
    sums, counts = np.cumsum(means * np.sqrt(sizes), axis=-1), np.cumsum(sizes)
    shares = counts[:-1] / counts[-1]
    shifts = np.abs(sums[..., :-1] - shares * sums[..., -1:]) / np.sqrt(counts[:-1] * (1 - shares))
    return np.array([flagged.sum(axis=-1), np.abs(means).max(axis=-1), ranges.max(axis=-1), shifts.max(axis=-1)])


def _rarities(noise: Array, symptoms: Array) -> Array:
    """For each symptom, how many simulated series show it at least as strongly."""
    return np.array([row.size - np.searchsorted(row, own) for row, own in zip(noise, symptoms, strict=True)])


@lru_cache(maxsize=32)
def _noise(sizes: tuple[int, ...], baseline: int, step: float, offset: float) -> tuple[Array, Array]:
    """Each symptom of the simulated series, sorted, and how rare the rarest of each series is among the others."""
    layout, length, random = Layout(sizes, baseline), sum(sizes), np.random.default_rng(0)
    count = min(_MOST_SERIES, max(_FEWEST_SERIES, _VALUES // length))
    at_once = max(1, _VALUES_AT_ONCE // length)
    batches = []
    for done in range(0, count, at_once):
        series = random.standard_normal((min(at_once, count - done), length))
        location, spread, _ = layout.tracks(np.round(series / step + offset) if step else series)
        batches.append(_symptoms(location, spread, layout.sizes))
    symptoms = np.concatenate(batches, axis=1)
    noise = np.sort(symptoms)
    return noise, np.where(symptoms[0] > 0, _rarities(noise, symptoms).min(axis=0) - 1, np.inf)
