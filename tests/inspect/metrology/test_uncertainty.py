import math
from decimal import Decimal as D

import numpy as np
import pytest

import threadgauge
from threadgauge import evaluate
from threadgauge.metrology.decision import acceptance
from threadgauge.metrology.setup import Rule
from threadgauge.metrology.uncertainty import expanded
from threadgauge.standards import Limit

CG10 = {"resolution": 0, "instrument": "0.4um", "wires": "0.2um", "pitch": "1um", "angle": "1.3", "force": "0.1um"}
CG10 |= {"repeatability": "0.2um", "temperature": 0}


def terms(evaluation):
    return {term.name: term for term in evaluation.results[-1].budget}


def test_the_worked_example_of_an_m64_plug():
    found = evaluate("M64-6g", over_wires="65.1", wire="3.464", budget=CG10)
    assert found.results[0].uncertainty == D("0.0023")
    assert 1000 * expanded(terms(found).values()) / 2 == pytest.approx(1.149, abs=0.003)
    assert terms(found)["wires"].sensitivity == pytest.approx(-3, abs=0.002)
    assert terms(found)["pitch"].sensitivity == pytest.approx(0.866, abs=0.002)
    per_minute = terms(evaluate("M64-6g", over_wires="64.3", wire="3.2", budget=CG10))["angle"].sensitivity
    assert per_minute / math.radians(1 / 60) == pytest.approx(-0.91, abs=0.01)


@pytest.mark.parametrize(
    ("designation", "reading", "wire", "pitch", "starts", "half"),
    [("M14 ISO2", 15.09, 1.35, 2, 1, 30), ("Tr40x14(P7)-7e", 42.7, 4, 7, 2, 15)],
)
def test_the_budget_agrees_with_monte_carlo(designation, reading, wire, pitch, starts, half):
    stated = {"resolution": 0.001, "repeatability": 0.0007, "instrument": 0.001, "wires": 0.0004, "pitch": 0.0015}
    stated |= {"angle": 6, "temperature": 2, "force": 0.0005}
    budget = terms(evaluate(designation, over_wires=reading, wire=wire, budget=stated)).values()
    chance, trials = np.random.default_rng(4), []
    for _ in range(4000):
        error = {name: chance.normal(0, u) for name, u in stated.items()}
        seen = reading * (1 + 11.5e-6 * error["temperature"]) + error["repeatability"] + error["instrument"]
        flank = f"{half + error['angle'] / 60:.9f}"
        geometry = {"wire": wire + error["wires"], "pitch": pitch + error["pitch"], "starts": starts}
        diameter = threadgauge.pitch_diameter(seen + chance.uniform(-0.0005, 0.0005), flanks=(flank, flank), **geometry)
        trials.append(diameter + error["force"])
    assert expanded(budget) / 2 == pytest.approx(np.std(trials), rel=0.035)


def test_three_flutes_triple_the_reading_and_double_the_major():
    found = terms(evaluate("M6 ISO2", over_wires="6.170", wire="0.62", major="6.060", flutes=3))
    assert (found["instrument"].sensitivity, found["major diameter"].sensitivity) == (3, -2)


@pytest.mark.parametrize(
    ("value", "probability", "simple", "guard_band", "iso14253"),
    [
        ("8.988", 0.998650, "pass", "pass", "pass"),
        ("8.990", 0.977250, "pass", "pass", "pass"),
        ("8.9905", 0.959941, "pass", "inconclusive", "pass"),
        ("8.992", 0.841345, "pass", "inconclusive", "inconclusive"),
        ("8.994", 0.5, "pass", "inconclusive", "inconclusive"),
        ("8.996", 0.158655, "fail", "inconclusive", "inconclusive"),
        ("8.998", 0.022750, "fail", "inconclusive", "fail"),
        ("8.9981", 0.020182, "fail", "fail", "fail"),
        ("8.864", 0.841345, "pass", "inconclusive", "inconclusive"),
    ],
)
def test_decision_rules(value, probability, simple, guard_band, iso14253):
    for rule, verdict in zip(Rule, (simple, guard_band, iso14253), strict=True):
        (found,) = evaluate("M10-6g", pitch_diameter=value, uncertainty="0.004", rule=rule).results
        assert (found.verdict, found.probability) == (verdict, probability)


def test_a_one_sided_limit():
    (found,) = evaluate("M14 ISO2", major="14.070", uncertainty="0.004", rule="guard-band").results
    assert (found.verdict, found.acceptance, found.probability) == ("inconclusive", (D("14.072"), None), 0.841345)


@pytest.mark.parametrize(("width", "band"), [("100", 1.645), ("5", 1.649), ("4.5", 1.668), ("4", 1.796), ("3.9", None)])
def test_the_guard_band_of_iso_14253_widens_on_a_narrow_tolerance(width, band):
    accepted = acceptance(Limit(D(0), D(width)), D(2), Rule.ISO_14253, D("0.0001"))
    assert (accepted and float(accepted.min)) == (band and pytest.approx(band, abs=0.0006))


@pytest.mark.parametrize("rule", ["guard-band", "iso14253"])
def test_an_uncertainty_too_large_passes_nothing_and_fails_nothing_inside(rule):
    (found,) = evaluate("M10-6g", pitch_diameter="8.928", uncertainty="5", rule=rule).results
    assert found.verdict == "inconclusive"
    assert "no value can pass" in found.message


def test_a_fail_outranks_an_inconclusive():
    options = {"pitch_diameter": "8.993", "uncertainty": "0.004", "rule": "guard-band"}
    assert evaluate("M10-6g", go="stops", **options).verdict == "fail"
    assert evaluate("M10-6g", go="enters", **options).verdict == "inconclusive"
