"""The simulators have geometry of their own, so they are an independent witness."""

import random
from collections import Counter

import pytest

import threadgauge
from threadgauge_simulators import Part, Rig, centres


def test_conversion_agrees_with_a_seated_ball_to_a_nanometre():
    chance = random.Random(2)
    for _ in range(400):
        pitch, starts, half = chance.uniform(0.25, 12), chance.randint(1, 4), chance.choice([14.5, 15, 27.5, 30, 40])
        diameter, internal = pitch * chance.uniform(3 + starts, 40), chance.random() < 0.5
        wire = pitch * chance.uniform(0.5, 0.65)
        reading = centres(diameter, pitch, wire, half, starts, "internal" if internal else "external")
        found = threadgauge.pitch_diameter(
            reading + wire * (not internal),
            wire=wire,
            pitch=pitch,
            starts=starts,
            flanks=(half, half),
            internal=internal,
        )
        assert found == pytest.approx(diameter, abs=1e-6)


@pytest.mark.parametrize("flutes", [3, 4, 5])
def test_a_tap_in_the_simulated_v_anvil(flutes):
    rig = Rig(0.62, resolution=0.0001, noise=0)
    rig.place(Part(5.397, 6.07, 4.8, 1, flutes=flutes))
    found = threadgauge.evaluate("M6 ISO2", over_wires=rig.display(), wire=0.62, major="6.070", flutes=flutes)
    assert float(found.results[1].value) == pytest.approx(5.397, abs=0.0002)


def test_the_guard_band_keeps_false_accepts_within_its_promise():
    """Parts just over the maximum are the worst case: simple acceptance passes half, a guard band at most 2.28 %."""
    rig, passed, parts = Rig(0.895, resolution=0.0001, noise=0.002, seed=3), Counter(), 2000
    chance = random.Random(3)
    for _ in range(parts):
        rig.place(Part(8.994 + chance.uniform(0.0001, 0.0008), 9.9, 8.1, 1.5))
        for rule in ("simple", "guard-band", "iso14253"):
            found = threadgauge.evaluate("M10-6g", over_wires=rig.display(), wire=0.895, uncertainty=0.004, rule=rule)
            passed[rule] += found.verdict == "pass"
    assert passed["simple"] / parts > 0.35
    assert 0 < passed["guard-band"] / parts <= 0.0228
    assert passed["guard-band"] / parts < passed["iso14253"] / parts <= 0.05
