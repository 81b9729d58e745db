import csv
import math
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import threadgauge
from threadgauge.metrology.conversion import Groove, Method, Probe

with (Path(__file__).parents[2] / "data" / "three_wire.csv").open(encoding="utf-8") as file:
    CASES = list(csv.DictReader(file))


def as_published(m, w, pitch, starts, flanks, sign):
    """Berndt's equations in θ, by the usual fixed-point iteration."""
    beta, gamma = map(math.radians, flanks)
    h, q, lead, theta = (beta + gamma) / 2, (beta - gamma) / 2, starts * pitch, 0.0
    for _ in range(200):
        r = math.sqrt(1 - (m * math.sin(theta) / (w * math.cos(q))) ** 2)
        k = w * lead / (math.pi * m * m) * math.cos(beta) * math.cos(gamma) * math.cos(q) / math.cos(h)
        theta = math.asin(k * r / (math.cos(theta) - sign * math.sin(h) * math.cos(q) * w / m * r))
    form = math.cos(beta) * math.cos(gamma) / math.sin(beta + gamma)
    return m * math.cos(theta) - sign * (
        w * math.cos(q) / math.sin(h) * r - (pitch - 2 * lead * theta / math.pi) * form
    )


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_case(case, cli):
    arguments = [
        "--pitch",
        case["pitch"],
        "--wire",
        case["wire"],
        "--starts",
        case["starts"],
        "--method",
        case["method"],
    ]
    arguments += ["--flanks", case["flank1"], case["flank2"], *["--internal"] * (case["side"] == "internal"), "--json"]
    for option in ("centres", "over_wires"):
        if case[option]:
            found = cli("convert", f"--{option.replace('_', '-')}", case[option], *arguments).json["pitch_diameter"]
            assert found == pytest.approx(float(case["pitch_diameter"]), abs=float(case["tolerance"]))


def test_one_reading_an_array_and_the_inverse_agree_with_the_published_iteration():
    chance = random.Random(1)
    for _ in range(200):
        flanks = chance.choice([(30, 30), (27.5, 27.5), (15, 15), (3, 30), (7, 45)])
        groove = Groove(chance.uniform(0.2, 8), chance.randint(1, 4), flanks, chance.random() < 0.5)
        probe = Probe(groove, groove.best_wire * chance.uniform(0.9, 1.2))
        centres = groove.pitch * chance.uniform(4.5, 40)
        expected = as_published(centres, probe.wire, groove.pitch, groove.starts, flanks, groove.sign)
        assert probe.pitch_diameter(centres) == pytest.approx(expected, abs=1e-10)
        assert probe.pitch_diameters(np.array([centres]))[0] == pytest.approx(expected, abs=1e-10)
        assert probe.centres(expected) == pytest.approx(centres, abs=1e-9)
        assert probe.many_centres(np.array([expected, -1]))[0] == pytest.approx(centres, abs=1e-9)


@pytest.mark.parametrize(
    ("pitch", "starts", "half", "diameter", "micrometres"),
    [(0.5, 1, 30, 2.675, 0.7), (1.5, 1, 30, 8.994, 1.8), (1.27, 1, 30, 5.497, 2.8), (4, 1, 15, 18, 18)],
)
def test_the_simple_formula_reads_high(pitch, starts, half, diameter, micrometres):
    groove = Groove(pitch, starts, (half, half))
    centres = Probe(groove, groove.best_wire).centres(diameter)
    simple = Probe(groove, groove.best_wire, Method.SIMPLE).pitch_diameter(centres)
    assert 1000 * (simple - diameter) == pytest.approx(micrometres, rel=0.04)


@pytest.mark.parametrize(("flanks", "share"), [((27.5, 27.5), 0.563691), ((3, 30), 0.504502), ((7, 45), 0.511158)])
def test_best_wire(flanks, share):
    assert Groove(1, flanks=flanks).best_wire == pytest.approx(share, abs=1e-6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["berndt", "simple"])
def test_a_bad_element_comes_back_as_nan_and_spoils_no_other(method):
    readings = np.full((2, 20_000), 10.3817)
    bad = [np.nan, np.inf, -np.inf, -10.3, 0, 0.9, 1.5, 1e300]
    readings[1, : len(bad)] = bad
    found = threadgauge.pitch_diameter(readings, wire=0.895, pitch=1.5, method=method)
    assert np.isnan(found[1, : len(bad)]).all()
    assert np.isnan(found).sum() == len(bad)
    assert np.nanmax(abs(found - {"berndt": 8.993955, "simple": 8.995738}[method])) < 1e-6


def test_masked_and_empty_arrays():
    masked = np.ma.array([10.3, 10.3], mask=[False, True])
    assert np.isnan(threadgauge.pitch_diameter(masked, wire=0.895, pitch=1.5)).tolist() == [False, True]
    assert threadgauge.over_wires(np.array([]), wire=0.895, pitch=1.5).size == 0


@pytest.mark.parametrize(
    "change",
    [{"reading": math.nan}, {"reading": -1}, {"reading": 1}, {"wire": 5}, {"wire": 0}, {"pitch": 0}, {"starts": 0}],
)
def test_impossible_input_is_refused(change):
    with pytest.raises(threadgauge.InputError):
        threadgauge.pitch_diameter(**{"reading": 10.3, "wire": 0.895, "pitch": 1.5} | change)


def test_importing_and_looking_up_limits_loads_nothing_heavy():
    code = "import sys, threadgauge; threadgauge.limits('M10-6g'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"scipy", "numpy", "sqlmodel", "textual"} & set(loaded)
