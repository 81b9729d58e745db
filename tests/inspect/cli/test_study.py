"""`study`, on the published data sets, on tables of readings, and on the log."""

import statistics

import pytest

from conftest import SHARED

STUDIES = SHARED / "checks" / "studies"
# Over 0.895 mm wires, M10-6g reads 10.2498 at its smallest pitch diameter (8.862) and 10.3817 at its largest (8.994).
OVER_WIRES = (10.2498, 10.3817, 10.2498, 10.3817)


@pytest.fixture
def table(tmp_path):
    def write(*lines):
        path = tmp_path / f"table{len(list(tmp_path.glob('*.csv')))}.csv"
        path.write_text("\n".join(map(str, lines)), encoding="utf-8")
        return path

    return write


@pytest.fixture
def log(cli, table):
    def add(*lines, options=()):
        done = cli("import", table(*lines), *options)
        assert done.status == 0, done.err

    return add


def gauge_statistics(study):
    names = {"EV": "repeatability", "AV": "reproducibility", "GRR": "grr", "PV": "part_variation", "TV": "total"}
    found = {"ndc": study["distinct_categories"]}
    for name, key in names.items():
        found |= {name: study[key]["standard_deviation"], f"pct_{name}": study[key]["percent_of_total"]}
    for row in study["anova"]:
        found |= {f"SS_{row['source'].lower()}": row["sum_of_squares"], f"F_{row['source'].lower()}": row["f"]}
    return found


def test_every_published_result_from_the_files_as_they_are(cli, shared_rows):
    expected = shared_rows("checks/studies/msa_expected.csv")
    trials, rings = STUDIES / "msa_grr_aiag.csv", STUDIES / "spc_pistonrings.csv"
    one = cli("study", "type1", STUDIES / "msa_type1.csv", "--reference", "-4", "--tolerance", 15, "--json").json
    chart = cli("study", "chart", rings, "--json").json["location"]
    indices = cli("study", "capability", rings, "--lower", "73.95", "--upper", "74.05", "--json").json
    obtained = {
        "average_range": gauge_statistics(cli("study", "grr", trials, "--analysis", "ranges", "--json").json),
        "anova_pooled": gauge_statistics(cli("study", "grr", trials, "--json").json),
        "type1": one | {"s": one["standard_deviation"], "Cg": one["cg"], "Cgk": one["cgk"]},
        "xbar_R": {"centre": chart["centre"], "xbar_LCL": chart["lower"], "xbar_UCL": chart["upper"]}
        | {"sigma_within": indices["sigma_within"], "Cp": indices["cp"]["value"], "Cpk": indices["cpk"]["value"]}
        | {"Cpl": indices["cpl"], "Cpm": indices["cpm"]},
    }
    assert len(expected) == 38
    for row in expected:
        value = obtained[row["method"].split()[0]][row["statistic"]]
        assert value == pytest.approx(float(row["published"]), abs=float(row["tolerance"]), rel=0), row
    assert (indices["unit"], indices["n"], one["unit"]) == ("mm", 125, None)
    assert "first 125 of 200" in indices["notes"][0]

    text = cli("study", "chart", rings).out
    assert "37–39 (rows 192 to 196)" in next(line for line in text.splitlines() if "above the control limit" in line)
    assert "27.9 % of the total variation" in cli("study", "grr", trials).out
    assert "Cg 1.19" in cli("study", "type1", STUDIES / "msa_type1.csv", "--reference=-4", "--tolerance=15").out


def test_readings_over_wires_are_converted_as_import_does(cli, table, home):
    rows = [f"{n // 2};{value}".replace(".", ",") for n, value in enumerate(OVER_WIRES)]
    file = table("Gruppe;Maß über Drähte", *rows)
    options = ("--designation", "M10-6g", "--wire", "0.895", "--map", "Gruppe=subgroup", "--json")
    found = cli("study", "chart", file, *options).json
    assert (found["subgroup_size"], found["min"], found["max"], found["imported"]) == (2, 8.862, 8.994, 0)
    assert found["location"]["centre"] == pytest.approx(8.928, abs=1e-4)
    assert found["spread"]["centre"] == pytest.approx(0.132, abs=1e-4)
    assert not (home / "default.db").exists()


def test_the_text_histogram_puts_a_value_on_a_limit_inside_it(cli, table):
    text = cli("study", "capability", table("value", 1, 2, 2, 3, 4), "--lower", 1, "--upper", 3).out
    drawn = [line.split(None, 1) for line in text.split("Around")[1].splitlines()[1:]]
    assert [(float(at), " ".join(rest.split())) for at, rest in drawn] == [
        (1, "-- lower limit: 0 below"),
        (1, "1 #"),
        (2, "2 ##"),
        (3, "1 #"),
        (3, "-- upper limit: 1 above"),
        (4, "1 #"),
    ]
    assert "Caution: The sample is small" in text


def test_a_designation_gives_bare_values_their_unit_and_one_sided_limits(cli, table):
    file = table("value", "8.9", "0.35in", "8920 um")
    found = cli("study", "capability", file, "--designation", "M10-6H", "--json").json
    assert (found["mean"], found["min"]) == (pytest.approx((8.9 + 8.89 + 8.92) / 3), 9.026)
    one_sided = cli("study", "capability", table("PD", 1, 2, 3), "--upper", 8, "--json").json
    assert (one_sided["cp"], one_sided["ppk"]["value"]) == (None, pytest.approx(2))


@pytest.mark.parametrize(
    ("lines", "arguments", "message"),
    [
        (("value", "1 mm", "2 in", "3 mm"), ["chart"], "cannot mix units"),
        (("value", 1, "x", 3), ["chart"], "Row 3, column 'value'"),
        (("part,value,note", "a,1,", "b,,lost", "c,3,"), ["chart"], "Row 3, column 'value': It is empty"),
        (("value", 1, 2, 3), ["capability"], "--lower, --upper"),
        (("value", 1, 2, 3), ["capability", "--lower", 3, "--upper", 1], "not below"),
        (("value", 1, 2, 3), ["capability", "--lower", 0, "--baseline", 9], "--baseline 2 to 3"),
        (("value", 1, 2, 3), ["chart", "--subgroup", 0], "cannot have 0"),
        (("value", 1, 2, 3), ["chart", "--last", 2], "--last is for the log"),
        (("value", 1, 2, 3), ["chart", "--designation", "M10"], "M10"),
        (("value", 1, 2, 3), ["type1", "--reference", 2], "--tolerance"),
        (("value", 1, 2, 3), ["wear"], "row 2 has none"),
        (("value", 1, 2, 3, 4), ["grr"], "row 2 has none"),
        (("part,value", "a,1", "b,2", "a,3"), ["type1", "--reference", 2, "--tolerance", 9], "2 parts: a, b"),
        (("value", 1, 2, 5, "", 3, 4, 2, 1), ["chart", "--subgroup", 2], "Row 5 has no value"),
        (("value", 1, 2, '""', 5, 3, 4, 2, 1), ["capability", "--subgroup", 2, "--lower", 0], "Row 4 has no value"),
        (("subgroup,value", "a,1", "b,2", "a,3", "b,1"), ["chart"], "must stand together"),
        (("over wires", *OVER_WIRES), ["chart"], "--designation and --wire"),
        (("over wires", 10.3, -1, 10.31), ["chart", "--designation", "M10-6g", "--wire", 0.895], "Row 3"),
        (("thread,PD", "M10-6g,8.9", "M8-6g,7.1", "M10-6g,8.91"), ["chart"], "cannot mix threads"),
    ],
)
def test_bad_tables_are_refused_with_the_cause(cli, table, lines, arguments, message):
    done = cli("study", arguments[0], table(*lines), *arguments[1:])
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_a_tables_rows_are_selected_and_put_in_order_of_time(cli, table):
    rows = ("M10-6g,8.93,2026-03-03,A", "M10-6g,8.91,2026-03-01,A", "M8-6g,7.1,2026-03-02,A")
    more = ("M10-6g,8.92,2026-03-02,A", "M10-6g,8.95,2026-04-01,A", "M10-6g,8.96,2026-03-04,B")
    file = table("thread,PD,date,lot", *rows, *more)
    found = cli("study", "chart", file, "--designation", "m10 6g", "--until", "2026-03", "--lot", "A", "--json").json
    assert found["location"]["points"] == [8.91, 8.92, 8.93]


def test_the_log_gives_standing_records_in_order_and_says_what_is_imported(cli, log):
    log("PD", 8.91, 8.99, 8.93, 8.92, options=("--designation", "M10-6g"))
    assert cli("log", "void", 3, "--reason", "a wire slipped").status == 0
    cli("check", "M10-6g", "--pitch-diameter", "8.95")
    found = cli("study", "chart", "--json").json
    assert (found["location"]["points"], found["imported"]) == ([8.91, 8.93, 8.92, 8.95], 3)
    assert "IMPORTED: 3 of 4" in cli("study", "capability").out
    newest = cli("study", "chart", "--last", 3, "--json").json
    assert newest["location"]["points"] == [8.93, 8.92, 8.95]
    assert "newest 3" in newest["notes"][0]
    assert "is for a table" in cli("study", "chart", "--wire", 1).err
    assert "major diameter" in cli("study", "chart", "--diameter", "major").err


def test_threads_stages_and_limits_are_never_mixed(cli, log):
    values = ("PD", 8.91, 8.93, 8.92)
    log(*values, options=("--designation", "M10-6g"))
    log(*values, 8.9, options=("--designation", "M10-6g", "--stage", "after"))
    assert "cannot mix coating stages" in cli("study", "chart").err
    assert cli("study", "chart", "--stage", "after", "--json").json["max"] == 9.026
    assert cli("study", "chart", "--stage", "before", "--json").json["max"] == 8.994
    log(*values, 8.94, options=("--designation", "M10-6g", "--stage", "after", "--limit", "pitch_diameter=8.9..9"))
    assert "cannot mix limits" in cli("study", "chart", "--stage", "after").err
    assert cli("study", "chart", "--stage", "after", "--lower", 8.8, "--upper", 9, "--json").json["n"] == 8
    log("PD", 7.1, options=("--designation", "M8-6g"))
    assert "Choose one with --designation" in cli("study", "chart").err


def test_a_mean_of_positions_hides_no_failure(cli):
    for first in ("8.90", "8.92", "9.00"):
        cli("check", "M10-6g", "--pitch-diameter", f"{first}@A", "--pitch-diameter", "8.94@B")
    found = cli("study", "chart", "--json").json
    assert found["location"]["points"] == [8.92, 8.93, 8.97]
    assert any(note.startswith("1 of 3 values lie inside the limits although") for note in found["notes"])
    assert cli("study", "chart", "--position", "A", "--json").json["location"]["points"] == [8.9, 8.92, 9]


def test_gauge_studies_of_logged_inspections(cli, log):
    rows = [
        f"{part},{who},{size + step:.3f}"
        for part, size in (("a", 8.9), ("b", 8.95))
        for who in ("QC1", "QC2")
        for step in (0, 0.002)
    ]
    log("part,operator,PD", *rows, options=("--designation", "M10-6g"))
    found = cli("study", "grr", "--analysis", "ranges", "--json").json
    assert (found["parts"], found["appraisers"], found["trials"], found["tolerance"]) == (2, 2, 2, 0.132)
    assert found["percent"] == pytest.approx(600 * 0.002 * 0.8862 / 0.132)
    one = cli("study", "type1", "--part", "a", "--reference", "8.9", "--json").json
    assert one["cg"] == pytest.approx(0.2 * 0.132 / (6 * statistics.stdev([0, 0.002] * 2)))


def test_wear_of_one_tap(cli, log):
    rows = [f"[red]T1,{12.782 - 0.002 * n:.3f},2020-01-{1 + 10 * n:02}" for n in range(4)]
    log("part,PD,date", *rows, "T2,12.77,2020-01-05", options=("--designation", "M14 ISO2"))
    assert "2 parts" in cli("study", "wear").err
    found = cli("study", "wear", "--part", "[red]T1", "--json").json
    assert found["change_per_year"] == pytest.approx(-0.0002 * 365.25)
    assert found["reaches_limit"][:10] in ("2020-05-29", "2020-05-30")  # 0.030 mm above 12.752 lasts 150 days
    text = cli("study", "wear", "--part", "[red]T1").out
    assert "part [red]T1" in text
    assert "That date has passed" in text


def test_a_missing_log_or_study_is_an_error(cli, log):
    assert cli("study", "capability").status == 2
    log("PD", 8.9, options=("--designation", "M10-6g"))
    assert "not a study" in cli("study", "show", 2).err
    assert "No study is logged" in cli("study", "list").out
