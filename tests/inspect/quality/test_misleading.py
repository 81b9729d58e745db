"""Data on which the plain formulas mislead. Rates come from seeded simulation."""

import itertools
import math

import numpy as np
import pytest

from threadgauge.quality.capability import capability
from threadgauge.quality.charts import control_charts
from threadgauge.quality.gauge_rr import StudyMethod, Trial, gauge_rr
from threadgauge.quality.type1 import type1_study
from threadgauge.quality.values import is_sorted, step_of


def noise(series, length):
    return np.random.default_rng(length).normal(size=(series, length))


def unstable(rows, *layout):
    return np.mean([not control_charts(row.tolist(), *layout).stable for row in rows])


@pytest.mark.parametrize(
    ("length", "size", "baseline"), [(25, 1, None), (200, 1, None), (1000, 1, None), (127, 5, None), (100, 1, 20)]
)
def test_pure_noise_is_unstable_about_once_in_20(length, size, baseline):
    assert 0.02 <= unstable(noise(400, length), size, baseline) <= 0.085


@pytest.mark.parametrize(("length", "size", "start"), [(200, 1, 100), (200, 1, 180), (60, 1, 30), (100, 5, 80)])
def test_a_shift_of_one_and_a_half_sigma_is_found(length, size, start):
    assert unstable(noise(100, length) + 1.5 * (np.arange(length) >= start), size) >= 0.93


@pytest.mark.parametrize("mean", [0, 0.3])
def test_coarse_readings_of_noise_are_no_more_often_unstable(mean):
    rows = noise(60, 200) + mean
    assert unstable(rows.round()) <= 0.12
    assert unstable((rows[:10] + 1.5 * (np.arange(200) >= 100)).round()) == 1


def test_one_wild_value_is_found_in_a_long_series():
    rows = noise(20, 1000)
    rows[:, 500] = 6
    assert unstable(rows) == 1


def test_a_short_subgroup_has_limits_of_its_own():
    """Ranges of 0.004 in fives; d2 is 2.326 for five and 1.128 for two, and D4 3.267 for two."""
    charts = control_charts([8.928, 8.932, 8.93, 8.929, 8.931] * 20 + [9.05, 9.06], 5)
    sigma, (mean,), (spread,) = 0.004 / 2.326, charts.location.own_limits, charts.spread.own_limits
    assert (mean.number, mean.size, mean.upper) == (21, 2, pytest.approx(8.93 + 3 * sigma / math.sqrt(2)))
    assert spread.upper == pytest.approx(3.267 * 1.128 * sigma)
    assert (charts.stable, [signal.number for signal in charts.location.signals]) == (False, [21])
    # Beyond the limits for five values, and within those for two.
    assert not control_charts([8.928, 8.932, 8.93, 8.929, 8.931] * 20 + [8.932, 8.934], 5).location.signals


def test_subgroups_of_any_sizes_find_the_true_sigma():
    sizes = [5, 2, 1, 8, 5] * 200
    charts = control_charts(noise(1, sum(sizes))[0].tolist(), sizes)
    assert (charts.sigma_within, charts.subgroup_size) == (pytest.approx(1, abs=0.04), 5)
    assert charts.spread.points[2] is None


@pytest.mark.parametrize("places", [0, 1, 6])
@pytest.mark.parametrize("length", [5, 8, 20, 50, 300])
def test_random_values_are_hardly_ever_called_sorted(length, places):
    assert sum(map(is_sorted, noise(2000, length).round(places))) <= 4


def test_the_chance_of_sorted_values_by_counting_every_order():
    for values in ([1, 2, 3, 4, 5, 6, 7], [1, 1, 2, 2, 3, 3, 4]):
        orders = set(itertools.permutations(values))
        assert sum(is_sorted(np.array(order)) for order in orders) / len(orders) < 0.001


@pytest.mark.parametrize("size", [1, 5])
@pytest.mark.parametrize("places", [0, 1, 6])
@pytest.mark.parametrize(
    "arrange",
    [sorted, lambda v: sorted(v)[::-1], lambda v: sorted(v[:25]) + sorted(v[25:]), lambda v: sorted(v[2:]) + v[:2]],
)
def test_sorted_values_have_no_cpk_and_keep_their_ppk(arrange, places, size):
    values = noise(1, 50)[0].round(places).tolist()
    made, found = capability(values, -4, 4, size), capability(arrange(values), -4, 4, size)
    assert (made.sorted, found.sorted, "sorted" in found.summary) == (False, True, True)
    assert {found.cp, found.cpk, found.cpl, found.cpu, found.cpm, found.sigma_within} == {None}
    assert found.ppk.value == pytest.approx(made.ppk.value)
    charts = control_charts(arrange(values))
    assert (charts.stable, "sorted" in charts.summary) == (False, True)


def test_order_within_subgroups_changes_nothing():
    rows = noise(6, 25)
    ordered, made = (capability(each.ravel().tolist(), -4, 4, 25) for each in (np.sort(rows), rows))
    assert ordered.cpk.value == pytest.approx(made.cpk.value)


@pytest.mark.parametrize("step", [0.001, 0.002, 0.005, 0.01, 0.0005 * 25.4, 0.25])
def test_the_step_is_found_through_an_offset_and_a_second_rounding(step):
    for row in noise(30, 40):
        assert step_of((np.round(3 * row) * step * 1.0003 + 8.92417).round(5)) == pytest.approx(step, rel=0.02)


@pytest.mark.parametrize("method", StudyMethod)
@pytest.mark.parametrize(("step", "verdict"), [(0.01, "conditional"), (0.05, "poor"), (0.001, "good")])
def test_a_gauge_that_hides_its_error_is_no_better_than_its_rounding(step, verdict, method):
    cells = itertools.product(range(10), "AB", range(2))
    trials = [Trial(str(p), who, 8.88 + step * (p + ((p, who, n) == (3, "B", 1)))) for p, who, n in cells]
    study = gauge_rr(trials, method, 0.132)
    assert (study.verdict, study.too_coarse, study.resolution) == (verdict, verdict != "good", pytest.approx(step))
    if study.too_coarse:
        assert study.percent == pytest.approx(600 * step / math.sqrt(12) / 0.132)
        assert "Too coarse" in study.summary


def test_type1_takes_the_resolution_from_the_readings():
    for stated in (None, 0.01, 0.001):
        study = type1_study([8.93] * 24 + [8.94], 8.93, 0.132, stated)
        assert (study.capable, study.too_coarse, study.resolution) == (False, True, pytest.approx(0.01))
    assert type1_study([8.93] * 24 + [8.931], 8.93, 0.132).capable
    # (0.0132 − 0.0082) / (3 × 0.005 / √12) = 1.15, where the readings alone give 1.67
    assert not type1_study([8.93] * 24 + [8.935], 8.922, 0.132).capable
