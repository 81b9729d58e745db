import csv
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import comb
from pathlib import Path

import msgspec
import pytest

from threadgauge.errors import InputError
from threadgauge.quality.sampling import (
    AQLS,
    LEVELS,
    Decision,
    SamplePlan,
    Sampling,
    Scheme,
    Severity,
    acceptance_probability,
    decide,
    lot_acceptance_probability,
    risks,
    sample_plan,
    single_plan,
)


def table(name):
    with (Path(__file__).parents[2] / "data" / f"sampling_{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def band_ends(band):
    return int(band["lot_min"]), int(band["lot_max"] or 10**9)


def own(n, accept, lot_size=10**6):
    return sample_plan(Sampling(Scheme.CUSTOM, n=n, accept=accept), lot_size)


PLANS = {
    (row["severity"], row["code_letter"], row["aql"]): (int(row["n"]), int(row["ac"]), int(row["re"]))
    for row in table("single_plans")
}


def test_every_cell_of_the_three_master_tables():
    assert len(PLANS) == 3 * 16 * 16
    assert {key: single_plan(key[1], Decimal(key[2]), Severity(key[0])) for key in PLANS} == PLANS


def test_both_ends_of_every_lot_band_at_every_level_aql_and_severity():
    bands = table("code_letters")
    assert len(bands) * len(LEVELS) == 105
    for band, level, aql, severity in product(bands, LEVELS, AQLS, Severity):
        letter = band[level.replace("-", "")]
        n, accept, reject = PLANS[severity, letter, aql]
        for lot_size in band_ends(band):
            plan = sample_plan(Sampling(aql=Decimal(aql), level=level), lot_size, severity)
            assert (plan.n, plan.accept, plan.reject) == (min(n, lot_size), accept, reject)
            assert plan.description.endswith(f"code letter {letter}")


def test_every_cell_of_the_zero_acceptance_table():
    bands = table("c0")
    assert len(bands) == 15
    for band, aql in product(bands, AQLS):
        for lot_size in band_ends(band):
            cell = band[f"aql_{aql}"]
            plan = sample_plan(Sampling(Scheme.ZERO, Decimal(aql)), lot_size)
            assert (plan.n, plan.accept, plan.reject) == (min(int(cell.replace("all", "9999")), lot_size), 0, 1)
            assert "unconfirmed" in plan.notes[0]


@pytest.mark.parametrize(
    ("sampling", "lot_size", "expected"),
    [
        (Sampling(), 1000, (80, 2, 3)),
        (Sampling(), 1, (1, 0, 1)),
        (Sampling(aql=Decimal(10)), 1, (1, 0, 1)),
        (Sampling(Scheme.ALL), 37, (37, 0, 1)),
        (Sampling(Scheme.ALL, accept=2), 37, (37, 2, 3)),
        (Sampling(Scheme.CUSTOM, n=20), 500, (20, 0, 1)),
        (Sampling(Scheme.CUSTOM, n=50, accept=3), 3, (3, 2, 3)),
    ],
)
def test_a_sample_fits_its_lot_and_can_reject_it(sampling, lot_size, expected):
    plan = sample_plan(sampling, lot_size)
    assert (plan.n, plan.accept, plan.reject) == expected
    assert decide(plan, conforming=0, nonconforming=plan.n, undecided=0) is Decision.REJECT


def test_a_scheme_without_tightened_plans_says_so():
    plan = sample_plan(Sampling(Scheme.CUSTOM, n=20), 500, Severity.TIGHTENED)
    assert plan.n == 20
    assert "Only the scheme aql has tightened plans" in plan.notes[0]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"aql": Decimal("1.2")}, "AQL 1.2 is not in"),
        ({"aql": Decimal("sNaN")}, "is not in"),
        ({"level": "IV"}, "no inspection level 'IV'"),
        ({"n": 5}, "Leave out n"),
        ({"scheme": Scheme.ZERO, "accept": 1}, "Leave out accept"),
        ({"scheme": Scheme.CUSTOM}, "needs the sample size"),
        ({"scheme": Scheme.CUSTOM, "n": 0}, "needs the sample size"),
        ({"scheme": Scheme.CUSTOM, "n": 5, "accept": 5}, "would accept every lot"),
        ({"scheme": Scheme.ALL, "accept": -1}, "must lie between"),
    ],
)
def test_impossible_sampling_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        Sampling(**fields)


@pytest.mark.parametrize("lot_size", [0, -5, 10**12])
def test_an_impossible_lot_is_refused(lot_size):
    with pytest.raises(InputError, match="quantity delivered"):
        sample_plan(Sampling(), lot_size)


def test_sampling_travels_as_toml_and_a_plan_as_json():
    typed = msgspec.toml.decode('aql = 0.65\nlevel = "s3"', type=Sampling)
    assert typed == Sampling(aql=Decimal("0.65"), level="S-3")
    for sampling in (typed, Sampling(), Sampling(Scheme.CUSTOM, n=8, accept=1)):
        assert msgspec.toml.decode(msgspec.toml.encode(sampling), type=Sampling) == sampling
    with pytest.raises(msgspec.ValidationError, match="agl"):
        msgspec.toml.decode("agl = 0.65", type=Sampling)
    plan = sample_plan(typed, 5000, Severity.REDUCED)
    assert msgspec.json.decode(msgspec.json.encode(plan), type=SamplePlan) == plan


@pytest.mark.parametrize(
    ("severity", "counts", "expected"),
    [
        (Severity.NORMAL, (0, 3, 0), "reject"),
        (Severity.NORMAL, (79, 0, 0), "open"),
        (Severity.NORMAL, (78, 2, 0), "accept"),
        (Severity.NORMAL, (78, 1, 1), "accept"),
        (Severity.NORMAL, (77, 2, 1), "open"),
        (Severity.NORMAL, (77, 0, 3), "open"),
        (Severity.NORMAL, (500, 3, 0), "reject"),
        (Severity.NORMAL, (500, 2, 1), "open"),
        (Severity.NORMAL, (500, 2, 0), "accept"),
        (Severity.REDUCED, (30, 2, 0), "accept"),  # n 32, Ac 1, Re 3
        (Severity.REDUCED, (29, 2, 0), "open"),
        (Severity.REDUCED, (29, 2, 1), "open"),
        (Severity.REDUCED, (0, 3, 0), "reject"),
    ],
)
def test_decisions(severity, counts, expected):
    good, bad, undecided = counts
    plan = sample_plan(Sampling(), 1000, severity)
    assert decide(plan, conforming=good, nonconforming=bad, undecided=undecided) == expected


def test_a_decision_stands_however_the_undecided_parts_turn_out():
    plan = own(6, 1)
    for good, bad, undecided in product(range(8), repeat=3):
        decision = decide(plan, conforming=good, nonconforming=bad, undecided=undecided)
        endings = {
            decide(plan, conforming=good + undecided - failed, nonconforming=bad + failed, undecided=0)
            for failed in range(undecided + 1)
        }
        assert decision == (endings.pop() if len(endings) == 1 else Decision.OPEN)


def test_acceptance_probabilities():
    plan = own(125, 3)
    assert acceptance_probability(plan, 1) == pytest.approx(0.962551, abs=1e-6)
    assert acceptance_probability(plan, 5) == pytest.approx(0.123785, abs=1e-6)
    assert (acceptance_probability(plan, 0), acceptance_probability(plan, 100)) == (1, 0)
    assert lot_acceptance_probability(own(34, 0, 1000), 50) == pytest.approx(0.169620, abs=1e-6)
    assert risks(plan).percent_accepted_10 == pytest.approx(5.2663, abs=1e-4)
    assert risks(own(29, 0)).percent_accepted_95 == pytest.approx(100 * (1 - 0.95 ** (1 / 29)))
    with pytest.raises(InputError, match="percentage"):
        acceptance_probability(plan, float("nan"))


def test_the_gap_of_a_reduced_plan_counts_as_acceptance():
    expected = sum(comb(32, d) * 0.05**d * 0.95 ** (32 - d) for d in range(3))
    assert acceptance_probability(sample_plan(Sampling(), 1000, Severity.REDUCED), 5) == pytest.approx(expected)


@pytest.mark.parametrize(("n", "accept", "lot_size"), [(1, 0, 20), (9, 0, 10), (13, 1, 40), (80, 2, 600), (7, 2, 7)])
def test_the_risks_of_one_lot_against_exact_counting(n, accept, lot_size):
    chances = [
        Fraction(sum(comb(bad, d) * comb(lot_size - bad, n - d) for d in range(accept + 1)), comb(lot_size, n))
        for bad in range(lot_size + 1)
    ]
    risk = risks(own(n, accept, lot_size))
    assert risk.parts_accepted_95 == max(bad for bad, chance in enumerate(chances) if chance >= Fraction(95, 100))
    assert risk.parts_accepted_10 == min(bad for bad, chance in enumerate(chances) if chance <= Fraction(1, 10))


def test_sampling_and_switching_load_no_numerical_library():
    code = "import sys, threadgauge.quality.switching; print({'numpy', 'scipy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"
