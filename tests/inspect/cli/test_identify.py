"""The commands `fit` and `identify`."""

import pytest


@pytest.mark.parametrize(
    ("pair", "least", "greatest"),
    [
        (["M10-6H", "M10-6g"], 0.032, 0.344),  # 9.026 - 8.994 and 9.206 - 8.862
        (["M10-6H/6g"], 0.032, 0.344),
        (["M12-6H", "M12-6az"], 0.335, 0.685),
        (["1/4-20 UNC-3B", "1/4-20 UNC-2A"], 0.0011, 0.0084),
        (["1/4-28 UNJF-3B", "1/4-28 UNF-3A"], 0, 0.0057),
    ],
)
def test_clearance(cli, pair, least, greatest):
    outcome = cli("fit", *pair, "--json")
    assert (outcome.status, outcome.json["allowed"], outcome.json["reasons"]) == (0, True, [])
    assert outcome.json["clearances"]["pitch_diameter"] == {"min": least, "max": greatest}


@pytest.mark.parametrize(
    ("internal", "external", "reason"),
    [
        ("M12-6AZ", "M12-6az", "strips"),
        ("M12-6AX", "M12-6az", "strips"),
        ("1/4-28 UNF-3B", "1/4-28 UNJF-3A", "UNJ nut"),
        ("M10-6H", "M10x1.25-6g", "pitches differ"),
        ("M5-6H", "#10-32 UNF-2A", "pitches differ"),
        ("M10-6H", "M10-6g-LH", "left-hand"),
        ("M14-6H", "M16-6g", "diameters differ"),
        ("Tr40x7-7H", "Tr40x14(P7)-7e", "leads differ"),
        ("1/4-20 UNC-2B", "1/4 BSW", "angles differ"),
        ("1/4-20 UNC-2B", "1/4-20 UNC-2A PD 0.2180-0.2150", "interfere by 0.0005"),
    ],
)
def test_a_pair_that_must_not_mate(cli, internal, external, reason):
    outcome = cli("fit", internal, external, "--json")
    assert (outcome.status, outcome.json["allowed"]) == (1, False)
    assert reason in " ".join(outcome.json["reasons"])
    assert "MUST NOT MATE" in cli("fit", internal, external).out


@pytest.mark.parametrize("pair", [["M10-6g", "M10-6H"], ["M10-6H", "M10-ISO2"], ["M10-6H"]])
def test_fit_takes_a_nut_and_then_a_bolt(cli, pair):
    outcome = cli("fit", *pair)
    assert outcome.status == 2
    assert "nut first" in outcome.err


@pytest.mark.parametrize(
    ("readings", "ranked", "sign"),
    [
        ("--major 12.6 --tpi 13", ["1/2-13 UNC", "1/2-12 BSW"], "13 threads per inch against 12"),
        ("--major 12,6 --pitch 2,12", ["1/2-12 BSW", "1/2-13 UNC"], "55° flanks against 60°"),
        ("--major 4.92 --pitch 0.8", ["M5x0.8", "#10-32 UNF"], "5 mm against 4.826 mm"),
        ("--major 4.75 --pitch 0.8", ["#10-32 UNF"], "Unlike"),
        ("--major 0.247in --tpi 20", ["1/4-20 UNC", "1/4-20 BSW"], "60° flanks against 55°"),
        ("--major 0.247 --tpi 20 --angle 55°", ["1/4-20 BSW", "1/4-20 UNC"], "rounded crests"),
        ("--major 20.8 --tpi 14", ["G1/2"], ""),
        ("--major 19.9 --pitch 4", ["Tr20x4"], ""),
        ("--major 0.79 --pitch 0.2", ["S0.8"], ""),
    ],
)
def test_look_alikes_are_ranked_and_told_apart(cli, readings, ranked, sign):
    candidates = cli("identify", *readings.split(), "--json").json["candidates"]
    assert [candidate["designation"] for candidate in candidates[: len(ranked)]] == ranked
    assert sign in candidates[0]["tell_apart"]
    assert f"1. {ranked[0]}" in cli("identify", *readings.split()).out


def test_identify_says_what_it_assumed_or_could_not_find(cli):
    assert "taken as inches" in cli("identify", "--major", "0.247", "--pitch", "0.05").out
    nothing = cli("identify", "--major", "12.6", "--pitch", "13", "--json").json
    assert nothing["candidates"] == []
    assert "No standard size is near" in nothing["notes"][0]


@pytest.mark.parametrize(
    "readings",
    [
        "--major 10",
        "--major 10 --pitch 1.5 --tpi 20",
        "--major nan --pitch 1",
        "--major=-10 --pitch 1",
        "--major 999999999in --pitch 1",
        "--major 10 --tpi 0",
        "--major 10 --pitch 1.5 --angle 5",
    ],
)
def test_impossible_readings(cli, readings):
    outcome = cli("identify", *readings.split())
    assert (outcome.status, outcome.out) == (2, "")
