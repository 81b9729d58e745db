import math
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import msgspec
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from threadgauge.errors import InputError
from threadgauge.quality.capability import capability
from threadgauge.quality.charts import RunRule, control_charts
from threadgauge.quality.gauge_rr import StudyMethod, Trial, gauge_rr
from threadgauge.quality.histogram import histogram
from threadgauge.quality.type1 import type1_study
from threadgauge.quality.values import range_constants
from threadgauge.quality.wear import Trend, wear

START = datetime(2026, 1, 1, tzinfo=UTC)


def shaped(n, mean, deviation):
    """Values with exactly this mean and sample standard deviation."""
    values = np.random.default_rng(1).normal(size=n)
    return list(mean + deviation * (values - values.mean()) / values.std(ddof=1))


def every_100_days(values):
    return [(START + timedelta(days=100 * index), value) for index, value in enumerate(values)]


def crossed(cells):
    """From a list by part, appraiser and repeat."""
    return [
        Trial(f"P{p}", "ABC"[a], value)
        for p, part in enumerate(cells)
        for a, repeats in enumerate(part)
        for value in repeats
    ]


def test_range_constants_against_closed_forms_and_printed_tables():
    assert range_constants(2) == pytest.approx((2 / math.sqrt(math.pi), math.sqrt(2 - 4 / math.pi)), abs=1e-9)
    d2 = {3: 1.693, 4: 2.059, 6: 2.534, 10: 3.078, 15: 3.472, 25: 3.931}
    assert {size: round(range_constants(size)[0], 3) for size in d2} == d2
    k3 = [0.7071, 0.5231, 0.4467, 0.4030, 0.3742, 0.3534, 0.3375, 0.3249, 0.3146]
    assert [round(1 / math.hypot(*range_constants(size)), 4) for size in range(2, 11)] == k3


def test_rounded_readings_make_no_comb():
    shown = histogram([Decimal(8900 + step) / 1000 for step in range(60)] * 2, Decimal("8.902"), Decimal("8.958"))
    assert [bar.count for bar in shown.bars] == [12] * 10
    assert (shown.bars[0].low, shown.bars[-1].high) == pytest.approx((8.8995, 8.9595))
    assert (shown.below, shown.above) == (4, 2)


def test_the_normal_curve_over_a_histogram():
    middle = histogram([-1, 0, 1]).bars[1]  # mean 0, s 1: Φ(0.5) − Φ(−0.5) = 0.38292
    assert middle.expected == pytest.approx(3 * 0.38292, abs=1e-4)


def test_individuals_by_hand():
    charts = control_charts([10, 12, 11, 14, 30], baseline=4)  # moving ranges 2, 1, 3
    assert (charts.location.lower, charts.location.upper) == pytest.approx((11.75 - 6 / 1.128, 11.75 + 6 / 1.128))
    assert (charts.spread.lower, charts.spread.upper) == pytest.approx((0, 2 * 3.267))
    assert [(signal.number, signal.value) for signal in charts.spread.signals] == [(5, 16)]
    assert "only 4 points" in charts.cautions[0]


def test_large_subgroups_have_a_lower_range_limit_and_a_lone_last_value_is_charted():
    charts = control_charts([*range(10), *range(10), 99], 10)  # D3 0.223, D4 1.777
    assert (charts.spread.lower, charts.spread.upper) == pytest.approx((9 * 0.223, 9 * 1.777))
    assert charts.location.points == (4.5, 4.5, 99)
    assert charts.spread.points == (9, 9)
    assert "has 1 of the usual 10 values" in charts.cautions[1]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("sigmas", "rule"),
    [
        ([3, 0, 0, 3.1], RunRule.BEYOND_LIMITS),
        ([0.5] * 8 + [0] + [0.5] * 9, RunRule.ONE_SIDE),
        ([-0.5, -0.3, -0.3, -0.1, 0.1, 0.3, 0.5, 0.7], RunRule.TREND),
        ([2.5, -2.5, 0, 2.5, 0, 2.5], RunRule.TWO_OF_THREE),
        ([1.5, 1.5, 0, 1.5, 1.5], RunRule.FOUR_OF_FIVE),
    ],
)
def test_each_run_rule_signals_at_its_last_point_only(sigmas, rule, sign):
    values = [0.564, -0.564] * 5 + [0] + [sign * sigma for sigma in sigmas]  # the baseline has centre 0 and sigma 1
    signals = control_charts(values, baseline=10).location.signals
    assert [(signal.number, signal.rule) for signal in signals] == [(len(values), rule)]
    assert any(word in signals[0].message for word in (("above", "rising") if sign > 0 else ("below", "falling")))


def test_intervals_against_montgomerys_examples():
    """Introduction to Statistical Quality Control: n 20, s 1.75, limits 38 and 62; and n 20, Cpk 1.33."""
    pp = capability(shaped(20, 50, 1.75), 38, 62).pp
    assert (pp.value, pp.low, pp.high) == pytest.approx((2.29, 1.57, 3.01), abs=0.01)
    ppk = capability(shaped(20, 0, 1), None, 3.99).ppk
    assert (ppk.value, ppk.low, ppk.high) == pytest.approx((1.33, 0.88, 1.78), abs=0.005)


@pytest.mark.parametrize("size", [1, 5])
def test_the_intervals_cover_the_true_indices_95_times_in_100(size):
    studies = [capability(list(row), -6, 3, size) for row in np.random.default_rng(7).normal(size=(1000, 50))]
    for name, true in {"cp": 1.5, "pp": 1.5, "cpk": 1, "ppk": 1}.items():
        covered = sum(getattr(study, name).low <= true <= getattr(study, name).high for study in studies)
        assert 930 <= covered <= 970, name


def test_one_sided_capability():
    study = capability(shaped(200, 10, 1), 7, None)
    assert (study.cp, study.pp, study.cpu, study.cpm) == (None, None, None, None)
    assert (study.ppk.value, study.expected_ppm) == pytest.approx((1, 1349.9), rel=1e-4)
    assert "misses" in study.summary
    assert capability(shaped(200, 10, 1), None, 7).ppk.value == pytest.approx(-1)
    assert "meets" in capability(shaped(200, 10, 1), 4, None).summary
    assert "neither" in capability(shaped(10, 10, 1), 4, None).summary
    assert capability([1, 2, 3, 4], 1, 3).outside == 1


@pytest.mark.parametrize(
    ("values", "caution"),
    [
        (shaped(12, 0, 1), "sample is small"),
        ([*shaped(120, 0, 1), 9], "not stable"),
        ([1, 2] * 60, "too coarse"),
        (list(np.random.default_rng(2).exponential(size=120)), "not normally distributed"),
    ],
)
def test_capability_says_when_not_to_trust_it(values, caution):
    assert caution in " ".join(capability(values, -20, 20).cautions)


def test_a_real_interaction_is_kept():
    """Cell means 0, 4, 14, 10, repeats ±1: the mean squares are 2 (error), 32 (interaction), 200 (part) and 0."""
    trials = crossed([[[-1, 1], [3, 5]], [[13, 15], [9, 11]]])
    study = gauge_rr(trials)
    assert [component.standard_deviation**2 for component in study.components] == pytest.approx([2, 0, 15, 17, 42, 59])
    assert (study.anova[2].f, study.anova[2].p) == pytest.approx((16, 0.01613), abs=1e-5)
    pooled = gauge_rr(trials, pool_above=0.01)
    assert (pooled.interaction, pooled.repeatability.standard_deviation**2) == (None, pytest.approx(40 / 5))


@pytest.mark.parametrize(
    ("tolerance", "verdict"), [(100, "good"), (84.9, "conditional"), (28.3, "conditional"), (28, "poor")]
)
def test_the_verdict_goes_by_the_tolerance_if_there_is_one(tolerance, verdict):
    study = gauge_rr(crossed([[[-1, 1]], [[9, 11]]]), tolerance=tolerance)
    assert (study.percent, study.verdict) == (pytest.approx(600 * math.sqrt(2) / tolerance), verdict)
    assert "one appraiser" in study.cautions[-1]


def test_type1_against_minitabs_shaft_example():
    study = type1_study(shaped(50, 12.305 - 0.00231, 0.00231 * math.sqrt(50) / 4.506892), 12.305, 0.05)
    assert (study.cg, study.cgk) == pytest.approx((0.46, 0.25), abs=0.005)
    assert (study.capable, study.t) == (False, pytest.approx(-4.506892))
    assert "reads low" in study.cautions[0]


@pytest.mark.parametrize(
    ("mean", "resolution", "words"), [(0, 5, "Capable"), (0, 5.1, "resolution"), (7, None, "bias is too large")]
)
def test_type1_names_what_is_wrong(mean, resolution, words):
    study = type1_study(shaped(30, mean, 1), 0, 100, resolution)
    assert words in study.summary
    assert study.capable is (words == "Capable")


def test_wear_by_hand():
    """Slope −1.9 in 100 days, residual sum of squares 0.7, t(2) = 4.3027; the mean 7.25 lies at day 150."""
    trend = wear(every_100_days([10, 8, 7, 4])[::-1], 0, 20)
    reach = 4.3027 * math.sqrt(0.7 / 2 / 5)
    assert (trend.trend, trend.limit, trend.outside_limits) == (Trend.SHRINKING, 0, False)
    assert (trend.change_per_year, trend.change_per_year_high) == pytest.approx(
        (-1.9 * 3.6525, (reach - 1.9) * 3.6525), rel=1e-4
    )
    days = [(at - START) / timedelta(days=1) for at in (trend.reaches_limit, trend.earliest)]
    assert days == pytest.approx([150 + 725 / 1.9, 150 + 725 / (1.9 + reach)], abs=0.01)
    assert [point.fitted for point in trend.points] == pytest.approx([10.1, 8.2, 6.3, 4.4])
    assert "about 2027-06-16" in trend.summary


@pytest.mark.parametrize(
    ("values", "limits", "words"),
    [
        ([9.026] * 3, (9, 10), "No wear"),
        ([5, 7, 4, 6], (0, 10), "No wear"),
        ([1, 2, 3], (0, 5), "growing and reaches its limit about 2027-02-05"),
        ([1, 2, 3], (0, None), "no limit lies that way"),
        ([1, 2, 3], (0, 1e9), "no limit lies that way"),
        ([5, 4, 3], (3.5, None), "Outside its limits"),
        ([10, 8, 6, 4, 3], (2.9, None), "already reached"),
    ],
)
def test_the_outlook_for_a_tool(values, limits, words):
    assert words in wear(every_100_days(values), *limits).summary


STUDIES = {
    "histogram": lambda values: histogram(values, 0, 9),
    "individuals": control_charts,
    "x-bar": lambda values: control_charts(values, 2),
    "capability": lambda values: capability(values, 0, 9),
    "type 1": lambda values: type1_study(values, 1, 1),
    "anova": lambda values: gauge_rr(
        [Trial(str(i % 2), str(i // 2 % 2), x) for i, x in enumerate(values)], pool_above=1
    ),
    "ranges": lambda values: gauge_rr([Trial(str(i % 2), "A", x) for i, x in enumerate(values)], StudyMethod.RANGES),
    "wear": lambda values: wear(every_100_days(values), 0, 9),
}


@pytest.mark.parametrize("name", STUDIES)
def test_degenerate_data_is_refused(name):
    for values in ([], [1]):
        with pytest.raises(InputError, match="at least"):
            STUDIES[name](values)
    for bad in (math.nan, math.inf, Decimal("sNaN"), 1e300):
        with pytest.raises(InputError, match="Value 3 is"):
            STUDIES[name]([1, 2, bad, 4, 5, 6, 7, 8])
    if name != "wear":
        with pytest.raises(InputError, match="do not vary"):
            STUDIES[name]([0.1] * 24)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: capability([1, 2, 3], None, None), "needs a limit"),
        (lambda: capability([1, 2, 3], 5, 4), "not below"),
        (lambda: control_charts([1, 1, 2, 2], 2), "within the subgroups"),
        (lambda: control_charts([1, 2, 3], 0), "subgroup cannot"),
        (lambda: control_charts([1, 2, 3], baseline=4), "Give 2 to 3"),
        (lambda: type1_study([1, 2, 3], 2, 0), "greater than zero"),
        (lambda: gauge_rr(crossed([[[1, 2], [1, 2]], [[3, 4], [3]]])), "'B' has 1 readings of part 'P1'"),
        (lambda: gauge_rr(crossed([[[1, 2], [1, 2]], [[3, 4]]])), "'B' has 0 readings"),
        (lambda: gauge_rr(crossed([[[1], [2]], [[3], [4]]])), "at least twice"),
        (lambda: gauge_rr(crossed([[[1, 2], [3, 4]]])), "at least 2 parts"),
        (lambda: wear([(START, 1), (START, 2), (START, 3)], 0, 9), "same time"),
    ],
)
def test_impossible_studies_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def numbers_in(value):
    if isinstance(value, dict | list | tuple):
        return [x for item in (value.values() if isinstance(value, dict) else value) for x in numbers_in(item)]
    return [value] if isinstance(value, float) else []


@pytest.mark.filterwarnings("error")
@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(st.floats(-1e11, 1e11) | st.sampled_from([0.3, 0.1 + 0.2, 1.0, 2.0]), min_size=8, max_size=8))
def test_a_result_is_plain_finite_data_or_an_input_error(values):
    for name, study in STUDIES.items():
        try:
            result = study(values)
        except InputError:
            continue
        assert all(map(math.isfinite, numbers_in(msgspec.to_builtins(result))))
        if name == "histogram":
            assert sum(bar.count for bar in result.bars) == 8
