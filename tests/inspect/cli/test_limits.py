"""The commands `limits` and `gauges`."""

import subprocess
import sys

import pytest


def test_json_has_the_promised_keys(cli):
    found = cli("limits", "m10 6g", "--json").json
    assert [found[key] for key in ("designation", "standard", "side", "unit")] == [
        "M10x1.5-6g",
        "ISO 965-1",
        "external",
        "mm",
    ]
    assert found["limits"]["pitch_diameter"] == {"min": 8.862, "max": 8.994, "basis": "standard"}
    assert "coarse pitch" in found["notes"][0]
    assert cli("limits", "1/4-20 2A", "--json").json["limits"]["minor_diameter"] == {
        "min": None,
        "max": None,
        "basis": "standard",
    }


def test_a_tap_shows_its_angle_and_pitch_rules(cli):
    limits = cli("limits", "M 14 – ISO 2", "--json").json["limits"]
    assert limits["flank_angle"] == {"half_minutes": 20, "whole_minutes": 20, "basis": "standard"}
    assert limits["cumulative_pitch"] == {"fraction": 0.0005, "least": 0.008, "basis": "standard"}
    text = cli("limits", "M14 ISO2").out
    assert all(words in text for words in ("tap", "12.752  12.786", "14.068", "±20′", "±0.05 %"))


def test_an_open_kind_shows_both_threads_in_one_object(cli):
    found = cli("limits", "M10", "--json").json
    assert (found["side"], found["internal"]["limits"]["pitch_diameter"]["max"]) == ("external", 9.206)
    assert "bolt or a nut" in found["open_question"]
    assert all(words in cli("limits", "M10").out for words in ("8.994", "9.206", "bolt or a nut"))
    assert "internal" not in cli("limits", "M10", "--kind", "nut", "--json").json


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["1-8 UNC-2A", "--edition", "asme-2019"], (0.9101, 0.9168, "standard")),
        (["M12-6az", "--stage", "after"], (10.378, 10.863, "standard")),
        (["M10-6g GO ring", "--worn"], (8.977, 9.007, "standard")),
        (["M10-6H", "--kind", "tap"], (9.068, 9.096, "standard")),
        (["M10-6HX", "--limit", "pitch=9,082..9,11", "--limit", "major=10.1.."], (9.082, 9.11, "custom")),
    ],
)
def test_options(cli, arguments, expected):
    assert tuple(cli("limits", *arguments, "--json").json["limits"]["pitch_diameter"].values()) == expected


def test_what_is_not_standard_is_marked_on_screen(cli):
    assert "(computed)" in cli("limits", "M8x0.5-6g").out
    assert "(unconfirmed)" in cli("limits", "S0.8-5h3").out
    assert "(custom)" in cli("limits", "M10-6g", "--limit", "major=..9.95").out


@pytest.mark.parametrize("command", ["limits", "gauges"])
def test_a_bad_designation_spoils_no_other(cli, command):
    outcome = cli(command, "M1-6H", "M10-6g", "--json")
    bad, good = outcome.lines
    assert (outcome.status, bad["input"], good["designation"]) == (2, "M1-6H", "M10x1.5-6g")
    assert "4H and 5H" in bad["error"]
    assert cli(command).status == 2


def test_gauges(cli):
    found = cli("gauges", "M10", "--json").json
    assert (found["unit"], list(found["gauges"])[:4]) == ("mm", ["go_plug", "no_go_plug", "go_ring", "no_go_ring"])
    assert found["gauges"]["go_ring"]["pitch_diameter"] == {
        "min": 8.977,
        "max": 8.995,
        "worn": 9.007,
        "basis": "standard",
    }
    inch = cli("gauges", "1-8 UNC-2A NO-GO ring", "--edition", "asme-2019", "--json").json["gauges"]
    assert inch["no_go_ring"]["pitch_diameter"] == {"min": 0.9101, "max": 0.9105, "worn": None, "basis": "standard"}
    assert "9.0325  9.0435  9.0205" in cli("gauges", "M10-6H").out
    assert "No gauges" in cli("gauges", "M10-ISO2").err


def test_limits_starts_without_the_heavy_libraries():
    script = (
        "import sys; from threadgauge.cli.main import run; run(['limits', 'M10-6g']);"
        "print('loaded', sorted({'numpy', 'scipy', 'sqlalchemy', 'textual', 'rich.console'} & set(sys.modules)))"
    )
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", script], capture_output=True, encoding="utf-8", check=True
    )
    assert "8.994" in done.stdout
    assert done.stdout.splitlines()[-1] == "loaded []"


def test_the_edition_of_the_settings_applies_unless_another_is_given(cli):
    def least(*options):
        return cli("limits", "1-8 UNC-2A", *options, "--json").json["limits"]["pitch_diameter"]["min"]

    cli("settings", "set", "edition", "asme-2019")
    assert (least(), least("--edition", "asme-1989")) == (0.9101, 0.91)
    assert cli("gauges", "1-8 UNC-2A", "--json").json["gauges"]["no_go_ring"]["pitch_diameter"]["min"] == 0.9101
    assert cli("fit", "1-8 UNC-2B", "1-8 UNC-2A", "--json").json["clearances"]["pitch_diameter"]["max"] == 0.0175
