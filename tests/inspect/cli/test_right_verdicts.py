"""Conditions, plans and values that once led to a wrong verdict, through the commands."""

import shlex

import pytest
import xlsxwriter

OPEN = "--supplier Acme --quantity 1000"


@pytest.fixture
def run(cli):
    def call(command):
        done = cli(*shlex.split(command))
        done.said = " ".join((done.out + done.err).split())
        return done

    return call


def value(done, name):
    return next(float(result["value"]) for result in done.json["results"] if result["characteristic"] == name)


@pytest.mark.parametrize(
    "own", ["--zero 0.015", "--limit pitch=10.7..10.85", "--aql 6.5", "--part-temperature 59 --part-material aluminium"]
)
def test_a_later_lot_inherits_nothing(run, own):
    assert run(f"lot open A --designation M12-6g {OPEN} {own}").status == 0
    assert run(f"lot open B --designation M12-6g {OPEN} --json").json["sample"]["accept"] == 2  # 80 parts at AQL 1.0
    done = run("check --lot B --major 11.85 --pitch-diameter 10.832 --json")
    assert (done.json["verdict"], value(done, "pitch_diameter")) == ("fail", 10.832)  # at most 10.829


def test_a_later_lot_of_gauges_is_not_worn(run):
    gauge = "--designation 'M10-6H GO plug' --supplier Acme --quantity 2"
    run(f"lot open A {gauge} --worn")
    run(f"lot open B {gauge}")
    reading = "--major 10.012 --pitch-diameter 9.025"  # new from 9.0325, worn at 9.0205
    assert (run(f"check --lot A {reading}").status, run(f"check --lot B {reading}").status) == (0, 1)


def test_a_plan_saved_on_purpose_applies_and_is_named(run):
    run("plan save M12x1.75-6g M12-6g --limit pitch=10.7..10.85")
    assert "The saved plan of M12x1.75-6g" in run(f"lot open B --designation M12-6g {OPEN}").said
    assert run("check --lot B --major 11.85 --pitch-diameter 10.840").status == 0


def test_readings_that_fall_short_of_the_plan_are_incomplete(run):
    run("plan save P M10-6g --require pitch cumulative_pitch --by wires --positions A A/90 B --repeats 3 --flanks 8")
    done = run(f"check --article P {'--pitch-diameter 8.93 ' * 3} --flank-positions 0 1.5")
    assert done.out.startswith("INCOMPLETE")
    assert all(short in done.said for short in ("over wires", "3 readings", "2 of 8 flanks"))


def test_a_correction_follows_the_instrument(run):
    done = run(
        "check M10-6g --one-wire --wire 0.895 --over-wires 10.140 --major 9.870 --zero 0.02 --instrument MIC-1 --json"
    )
    # 2 × 10.120 − 9.850 − 1.385962, less 0.001780 for the lead angle, is 9.002258.
    assert (done.json["verdict"], value(done, "pitch_diameter")) == ("fail", 9.0023)
    alone = run("check M10-6g --major 9.740 --master 10 10.02 --json")
    assert (alone.json["verdict"], value(alone, "major_diameter")) == ("fail", 9.72)
    beside = run("check M10-6g --major 9.740 --over-wires 10.312 --wire 0.895 --master 10 10.02 --json")
    assert value(beside, "major_diameter") == 9.74


@pytest.mark.parametrize(
    ("planned", "stated"),
    [
        ("", "--uncertainty 0"),
        ("", "--budget instrument=0"),
        ("", "--budget resolution=0"),
        ("--uncertainty 0.004", "--uncertainty 0.001"),
        ("--budget instrument=0.002", "--budget instrument=0.0002"),
        ("--budget instrument=0.002", "--uncertainty 0.001"),
    ],
)
def test_the_plans_uncertainty_cannot_be_undercut(run, tmp_path, planned, stated):
    run(f"lot open L --designation M10-6g {OPEN} --rule guard-band {planned}")
    near = "check --lot L --major 9.850 --pitch-diameter 8.993"
    assert run(near).out.startswith("INCONCLUSIVE")
    assert run(f"{near} {stated}").status == 2
    (tmp_path / "f.csv").write_text("major,pitch_diameter\n9.850,8.993\n")
    assert run(f"import '{tmp_path / 'f.csv'}' --lot L {stated}").status == 2


def test_no_pass_hangs_on_an_uncertainty_of_zero(run):
    zero = "--rule guard-band --uncertainty 0"
    assert run(f"lot open L --designation M10-6g {OPEN} {zero}").status == 2
    assert run(f"check M10-6g --pitch-diameter 8.993 {zero}").status == 2
    for harmless in (f"8.930 {zero}", "8.993 --uncertainty 0", "8.930 --rule guard-band --uncertainty 0.0002"):
        done = run(f"check M10-6g --pitch-diameter {harmless}")
        assert (done.status, "less than a resolution" in done.said) == (0, True)
    assert (
        "uncertainty decides" in run("check M10-6g --pitch-diameter 8.993 --rule guard-band --uncertainty 0.001").said
    )


def test_a_value_in_doubt_is_settled_by_measuring_again(run):
    part = "check M10-6g --part 1 --pitch-diameter 8.93 --minor"
    assert run(f"{part} 0.3213").out.startswith("INCONCLUSIVE")
    assert run(f"{part} 8.16 --supersede inches --json").json["standing"] == "pass"
    assert run("log verify --recompute").status == 0


def test_a_short_span_of_flanks_is_pointed_out(run):
    bolt = "check M10-6g --pitch-diameter 8.98 --flank-positions"
    assert "shorter than a normal engagement" in run(f"{bolt} 0 1.507").said
    assert "engagement" not in run(f"{bolt} 0 1.5 3 4.5 6 7.507").said


def test_a_limit_is_not_rounded_outward(run):
    assert run("check M10-6g --limit pitch=8.87..8.99035 --pitch-diameter 8.9904").status == 1


def test_a_tap_that_fits_three_flutes_is_told_so(run):
    tap = "check M10-ISO2 --over-wires 10.210 --major 10.08 --wire 0.895"
    done = run(tap)
    assert done.status == 1
    assert "even number of flutes was assumed" in done.said
    assert "fits 3 flutes" in done.said
    assert run(f"{tap} --flutes 3").status == 0
    assert "flutes" not in run(f"{tap} --flutes 4").said


def test_a_gauge_is_judged_by_its_elements(run):
    gauge = "check 'M10-6H GO plug' --pitch-diameter 9.040 --major 10.012 --half-angles 30:05 30:05 --flank-positions"
    done = run(f"{gauge} 0 1.501 3.002 4.503 --explain")
    assert done.status == 0
    (virtual,) = [line for line in done.out.splitlines() if line.startswith("  virtual")]
    assert "9.0479" in virtual  # 9.040 + 1.732 × 0.003 + 0.0109 × 1.5 × 10′
    assert "not judged" in virtual
    assert run(f"{gauge} 0 1.502 3.004 4.506").status == 1


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_resolution_is_the_columns(run, tmp_path, kind):
    path = tmp_path / f"f.{kind}"
    path.write_text("pitch_diameter\n8.85\n8.851\n")
    if kind == "xlsx":
        with xlsxwriter.Workbook(path) as book:
            book.add_worksheet().write_column(0, 0, ["pitch_diameter", 8.85, 8.851])
    done = run(f"import '{path}' --designation M10-6g --rule guard-band --json")
    assert [line["verdict"] for line in done.lines] == ["fail", "fail"]


@pytest.mark.parametrize(("shown", "verdict"), [("0.000", "fail"), ("0.00", "inconclusive"), ("0.0", "inconclusive")])
def test_a_lone_cell_has_the_resolution_of_its_format(run, tmp_path, shown, verdict):
    with xlsxwriter.Workbook(tmp_path / "f.xlsx") as book:
        book.add_worksheet().write_column(0, 1, ["pitch_diameter", 8.85], book.add_format({"num_format": shown}))
    done = run(f"import '{tmp_path / 'f.xlsx'}' --designation M10-6g --rule guard-band --json")
    assert (done.json["verdict"], value(done, "pitch_diameter")) == (verdict, 8.85)


def test_another_threads_digits_do_not_make_a_reading_finer(run, tmp_path):
    (tmp_path / "f.csv").write_text("designation,pitch_diameter\nM10-6g,8.85\n1/4-20 UNC-2A,0.2150\n")
    done = run(f"import '{tmp_path / 'f.csv'}' --rule guard-band --json")
    assert [line["verdict"] for line in done.lines] == ["inconclusive", "pass"]


def test_what_was_assumed_is_shown_when_the_lot_opens_and_in_its_report(run, tmp_path):
    opened = run(f"lot open D1 --designation M8x30 {OPEN}")
    run(f"report --lot D1 --output '{tmp_path / 'r.html'}'")
    for text in (opened.said, (tmp_path / "r.html").read_text(encoding="utf-8")):
        assert "coarse pitch" in text
        assert "No class is given" in text
