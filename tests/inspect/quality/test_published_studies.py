"""Published results for three data sets that belong to others and lie outside the project."""

from decimal import Decimal

import pytest

from threadgauge.quality.capability import capability
from threadgauge.quality.charts import RunRule, control_charts
from threadgauge.quality.gauge_rr import Fitness, StudyMethod, Trial, gauge_rr
from threadgauge.quality.type1 import type1_study


@pytest.fixture
def rings(shared_rows):
    return [Decimal(row["diameter_mm"]) for row in shared_rows("checks/studies/spc_pistonrings.csv")]


@pytest.fixture
def trials(shared_rows):
    rows = shared_rows("checks/studies/msa_grr_aiag.csv")
    return [Trial(row["part"], row["appraiser"], Decimal(row["value"])) for row in rows]


def gauge_statistics(study):
    components = zip(("EV", "AV", "GRR", "PV", "TV"), study.components, strict=True)
    statistics = {"ndc": study.distinct_categories}
    for name, component in components:
        statistics |= {name: component.standard_deviation, f"pct_{name}": component.percent_of_total}
    for row in study.anova:
        statistics |= {f"SS_{row.source.lower()}": row.sum_of_squares, f"F_{row.source.lower()}": row.f}
    return statistics


def test_every_published_result(shared_rows, rings, trials):
    one = type1_study([Decimal(row["value"]) for row in shared_rows("checks/studies/msa_type1.csv")], -4, 15)
    chart = control_charts(rings, 5, baseline=25).location
    indices = capability(rings[:125], Decimal("73.95"), Decimal("74.05"), 5)
    obtained = {
        "average_range": gauge_statistics(gauge_rr(trials, StudyMethod.RANGES)),
        "anova_pooled": gauge_statistics(gauge_rr(trials)),
        "type1": {"mean": one.mean, "s": one.standard_deviation, "bias": one.bias, "t": one.t, "p": one.p}
        | {"Cg": one.cg, "Cgk": one.cgk},
        "xbar_R": {"centre": chart.centre, "xbar_LCL": chart.lower, "xbar_UCL": chart.upper}
        | {"sigma_within": indices.sigma_within, "Cp": indices.cp.value, "Cpk": indices.cpk.value}
        | {"Cpl": indices.cpl, "Cpm": indices.cpm},
    }
    expected = shared_rows("checks/studies/msa_expected.csv")
    assert len(expected) == 38
    for row in expected:
        value = obtained[row["method"].split()[0]][row["statistic"]]
        assert value == pytest.approx(float(row["published"]), abs=float(row["tolerance"]), rel=0), row


def test_later_piston_rings_leave_the_limits_of_the_first(rings):
    charts = control_charts(rings, 5, baseline=25)
    assert [signal.number for signal in charts.location.signals if signal.rule is RunRule.BEYOND_LIMITS] == [37, 38, 39]
    assert (charts.spread.lower, charts.spread.centre) == (0, pytest.approx(0.02276))
    assert charts.spread.upper == pytest.approx(0.04811, abs=5e-6)
    assert not charts.stable
    assert control_charts(rings[:125], 5).stable
    indices = capability(rings[:125], 73.95, 74.05, 5)
    assert (indices.pp.value, indices.ppk.value) == pytest.approx((1.6551, 1.6162), abs=5e-5)
    assert indices.cautions == ()


def test_the_manuals_gauge_is_conditional(trials):
    study = gauge_rr(trials)
    assert (study.parts, study.appraisers, study.trials, study.verdict) == (10, 3, 3, Fitness.CONDITIONAL)
    assert "27.9 % of the total variation" in study.summary
    assert "distinct categories is 4" in study.cautions[0]
