"""Which values a study takes: of any characteristic, in the right subgroups, and none that was withdrawn."""

import random
import shlex
import statistics

import pytest

from pilots import bench_app, fill_in, shows

OWN = "--limit length=39.5..40.5 --limit 'hardness=32..39 HRC'"
HARDNESS = [35.1, 34.2, 36.0, 35.4, 33.9, 35.5]
LENGTHS = [40.02, 39.95, 40.1, 39.99, 40.05, 39.9]
HALVES = [30.1, 29.95, 30.2, 30.05, 29.9, 30.15]
ERRORS = [0.002, -0.001, 0.004, 0.001, -0.003, 0.003]


@pytest.fixture
def do(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command, *lines):
        if lines:
            (tmp_path / shlex.split(command)[-1]).write_text("\n".join(map(str, lines)), encoding="utf-8")
        return cli(*shlex.split(command))

    return run


@pytest.fixture
def parts(do):
    taps = [f"12.77,1 {3 + error:.3f},{half} 30" for error, half in zip(ERRORS, HALVES, strict=True)]
    bolts = [f"8.93,{length},{hardness}" for length, hardness in zip(LENGTHS, HARDNESS, strict=True)]
    assert do("import --designation 'M14 ISO2' taps.csv", "PD,Flank positions,Half angles", *taps).status == 0
    assert do(f"import --designation M10-6g {OWN} bolts.csv", "PD,Length,Hardness (HRC)", *bolts).status == 0


@pytest.mark.parametrize(
    ("asked", "table", "values", "unit"),
    [
        ("length --designation M10-6g", f"{OWN} bolts.csv", LENGTHS, "mm"),
        ("hardness --designation M10-6g", f"{OWN} bolts.csv", HARDNESS, "HRC"),
        ("hardness --designation M10-6g", "bolts.csv", HARDNESS, "HRC"),
        ("cumulative_pitch --designation 'M14 ISO2'", "taps.csv", ERRORS, "mm"),
        ("flank_angle --position first --designation 'M14 ISO2'", "taps.csv", HALVES, "deg"),
        ("flank_angle --position whole --designation 'M14 ISO2'", "taps.csv", [30 + half for half in HALVES], "deg"),
    ],
)
def test_any_characteristic_from_the_log_and_from_its_table(do, parts, asked, table, values, unit):
    for source in ("", table):
        found = do(f"study chart --json --characteristic {asked} {source}").json
        assert (found["location"]["points"], found["unit"]) == (pytest.approx(values), unit)


@pytest.mark.parametrize(
    ("options", "heading", "values", "unit", "limits"),
    [
        ("--characteristic hardness --lower 32 --upper 39", "Hardness (HRC)", HARDNESS, "HRC", (32, 39)),
        ("--characteristic torque --lower 32 --upper 39", "Torque [Nm]", HARDNESS, "Nm", (32, 39)),
        ("--limit 'hardness=32..39 HRC'", "Hardness", HARDNESS, "HRC", (32, 39)),
        ("--limit 'hardness=32..39 HRC'", "value", HARDNESS, "HRC", (32, 39)),
        ("--lower 32HRC --upper 39", "value", HARDNESS, "HRC", (32, 39)),
        ("--limit length=39.5..40.5", "Length [mm]", LENGTHS, "mm", (39.5, 40.5)),
        ("--characteristic flank_angle --lower 29.5° --upper 30.5deg", "Flank angle [°]", HALVES, "deg", (29.5, 30.5)),
        ("--characteristic flank_angle --designation 'M14 ISO2'", "Flank angle", HALVES, "deg", (29.6667, 30.3333)),
        (
            "--characteristic cumulative_pitch --designation 'M14 ISO2'",
            "Cumulative pitch",
            ERRORS,
            "mm",
            (-0.008, 0.008),
        ),
    ],
)
def test_a_column_of_ready_values(do, options, heading, values, unit, limits):
    found = do(f"study capability --json {options} a.csv", heading, *values).json
    mean = statistics.mean(values)
    assert (found["unit"], found["min"], found["max"]) == (unit, *limits)
    assert found["ppk"]["value"] == pytest.approx(
        min(mean - limits[0], limits[1] - mean) / 3 / statistics.stdev(values)
    )


async def test_trends_shows_any_characteristic(parts):
    async with bench_app(size=(160, 48)) as pilot:
        await pilot.press("f5")
        await shows(pilot, "Pitch diameter of bolt")
        for name, *texts in (
            ("hardness", "limits 32 to 39 HRC", "Histogram, HRC"),
            ("flank angle", "Histogram, deg", "mean of two half angles"),
            ("cumulative pitch", "limits -0.008 to 0.008 mm"),
        ):
            await pilot.press("f")
            await fill_in(pilot, characteristic=name)
            await shows(pilot, *texts)


def test_a_superseded_or_voided_result_is_in_no_study(do):
    for part, (length, hardness) in enumerate(zip(LENGTHS, HARDNESS, strict=True)):
        do(f"check M10-6g {OWN} --part {part} --value length={length} --value hardness={hardness}")
    assert do(f"check M10-6g {OWN} --part 1 --value hardness=37 --supersede again").status != 2
    assert do("log void 3 --reason slipped").status == 0
    hardness, length = (do(f"study chart --json --characteristic {name}").json for name in ("hardness", "length"))
    assert hardness["location"]["points"] == [35.1, 35.4, 33.9, 35.5, 37]
    assert length["location"]["points"] == [40.02, 39.95, 39.99, 40.05, 39.9]


@pytest.mark.parametrize("blank", range(11))
@pytest.mark.parametrize(("heading", "options"), [("value", ""), ("PD", "--designation M10-6g")])
def test_a_blank_cell_shifts_no_subgroup(do, blank, heading, options):
    cells = ["" if n == blank else f"{8.9 + 0.01 * (n // 2 % 3) + 0.001 * (n % 2):.3f}" for n in range(12)]
    done = do(f"study chart --subgroup 2 {options} a.csv", heading, *cells)
    assert (done.status, f"Row {blank + 2} has no value" in done.err) == (2, True)


def test_blank_rows_between_subgroups_are_only_named(do):
    found = do("study chart --subgroup 2 --json a.csv", "value", 1, 2, "", 4, 2, "", 3).json
    assert (found["location"]["points"], found["notes"][0][:23]) == ([1.5, 3, 3], "Rows 4, 7 have no value")


def test_named_subgroups_may_differ_in_size(do):
    rows = "subgroup,value", "a,1", ",2", ",3", "b,4", "c,1", "c,3", "d,2", "d,3", "d,4"
    found = do("study chart --json a.csv", *rows).json
    assert (found["sizes"], found["location"]["points"]) == ([3, 1, 2, 3], [2, 4, 2, 3])
    text = do("study chart a.csv").out
    assert all(words in text for words in ("X-bar of 2", "row 5", "rows 6 to 7", "rows 8 to 10"))


def test_sorted_values_are_shown_without_cpk(do):
    chance = random.Random(1)
    values = sorted(round(chance.gauss(8.93, 0.015), 3) for _ in range(50))
    text = do("study capability --designation M10-6g a.csv", "value", *values).out
    assert "sorted, so there is no Cpk" in text
    assert [line.split()[0] for line in text.split("Index")[1].split("\n\n")[0].splitlines()[1:]] == ["Pp", "Ppk"]


@pytest.mark.parametrize(
    "headings",
    [
        "Operator A,Operator B,Operator C",
        "Appraiser A,Appraiser B,Appraiser C",
        "Prüfer A,Prüfer B,Prüfer C",
        "Operator 1,Operator 2,Operator 3",
        "Operator A,Operator B,Operator D",
        "Operator K,Operator L,Operator N",
        "Operator Ann,Operator Bob,Operator Cy",
        "Operator A [mm],Operator B [mm],Operator C [mm]",
        "A,B,C",
    ],
)
def test_each_column_is_an_appraiser(cli, home, headings):
    """The study is that of the same readings with one a row."""
    sizes = {
        (p, t, a): f"{8.88 + p / 100 + a * a / 250 + (p * t + a) % 3 / 1000:.3f}"
        for p in (1, 2, 3)
        for t in (1, 2)
        for a in range(3)
    }
    wide = [f"{p},{','.join(sizes[p, t, a] for a in range(3))}" for t in (1, 2) for p in (1, 2, 3)]
    long = [f"{p},{a},{size}" for (p, _, a), size in sizes.items()]
    studies = []
    for lines in ([f"Part,{headings}", *wide], ["Part,Appraiser,Value", *long]):
        (home / "grr.csv").write_text("\n".join(lines), encoding="utf-8")
        outcome = cli("study", "grr", home / "grr.csv")
        assert outcome.status != 2, outcome.err
        studies.append([line.split()[-1] for line in outcome.out.splitlines() if "(EV)" in line or "(AV)" in line])
    assert studies[0] == studies[1] != []
