"""A zero belongs to one instrument and one sitting. M10-6g: major 9.732 to 9.968, pitch diameter 8.862 to 8.994."""

import shlex

import pytest

OPEN = "lot open L --designation M10-6g --supplier Acme --quantity 100"


@pytest.fixture
def values(cli):
    def run(*lines):
        *_, last = (cli(*shlex.split(line), "--json") for line in lines)
        return [result["value"] for result in last.json["results"] if result["value"] is not None]

    return run


@pytest.mark.parametrize(
    ("opening", "checking", "expected"),
    [
        ("", "--major 9.85 --pitch-diameter 8.87", [9.85, 8.85]),
        ("", "--major 9.85", [9.85]),
        ("--instrument MIC-1", "--major 9.85 --pitch-diameter 8.87", [9.83, 8.85]),
        ("--instrument MIC-1 --caliper CAL", "--major 9.85 --pitch-diameter 8.87", [9.85, 8.85]),
        ("--instrument MIC-1", "--major 9.85 --pitch-diameter 8.87 --instrument MIC-3", [9.85, 8.87]),
        ("--instrument MIC-1", "--pitch-diameter 8.87 --instrument mic-1", [8.85]),
    ],
)
def test_a_lot_s_zero_follows_its_instrument(values, opening, checking, expected):
    assert values(f"{OPEN} --zero 0.02 {opening}", f"check --lot L {checking}") == expected


def test_the_only_instrument_has_the_zero_and_a_runout_has_none(values):
    assert values("check M10-6g --major 9.74 --master 10 10.02 --limit runout=..0.05 --value runout=0.07") == [
        9.72,
        0.07,
    ]


def test_a_saved_zero_must_be_restated_or_dropped(cli, values):
    cli("plan", "save", "A", "M10-6g", "--zero", "0.02")
    refused = cli("check", "--article", "A", "--pitch-diameter", "8.87")
    assert (refused.status, "--zero 0.02" in refused.err) == (2, True)
    assert values("check --article A --pitch-diameter 8.87 --zero 0.01") == [8.86]
    assert values("check --article A --pitch-diameter 8.87 --drop-conditions") == [8.87]
