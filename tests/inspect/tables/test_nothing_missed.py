"""Sheets that could hide a bad reading. M10-6g: pitch diameter 8.862 to 8.994, major 9.732 to 9.968 (ISO 965-2)."""

import pytest

from threadgauge.errors import InputError
from threadgauge.inspection.importing import Import
from threadgauge.local.settings import Settings
from threadgauge.options import Options
from threadgauge.tables import TableOptions


@pytest.fixture
def load(tmp_path):
    def call(text, designation="M10-6g", **layout):
        (path := tmp_path / "sheet.csv").write_text(text.replace("/", "\n") + "\n", encoding="utf-8")
        with Import(None, path, TableOptions(**layout), Options(designation=designation), Settings()) as table:
            table.judge(lambda done, total: None)
            found = [":".join(filter(None, (one.lot, one.part, one.verdict))) for one in table.entries()]
            return " ".join(found), " ".join(table.notes)

    return call


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Part,Feature,Actual,,/1,PD,8.93,8.92,8.93/2,PD,8.93,8.80,8.93", "1:pass 2:fail"),
        ("Merkmal;Soll;Istwert;;;/Flanken-Ø;9,026;8,93;8,80;8,94;8,92", "fail"),
        ("Cote;Nominal;Mesure;Contre-mesure/Ø sur flancs;9,026;8,93;8,80", "fail"),
        ("Feature,1,2/PD,8.93,8.92/,8.93,8.80/Major,9.85,9.86/,9.85,9.86", "1:pass 2:fail"),
        ("Feature,1,2/PD,8.93,8.92/2nd reading,8.93,8.80", "1:pass 2:fail"),
        ("Feature,Position,1,2/PD,A,8.93,8.92/,B,8.93,8.80/Major,,9.85,9.86", "1:pass 2:fail"),
        ("Feature,1,2,Result/PD,8.93,8.92,OK/Major,9.85,9.86,OK", "1:pass 2:pass"),
        ("Feature,Nominal,1,2,Result/PD,9.026,8.96,8.80,8.88", "1:pass 2:fail"),
        ("Merkmal;Teil 1;Teil 2;Ergebnis/Flanken-Ø;8,93;8,80;n.i.O.", "Teil 1:pass Teil 2:fail"),
        ("Merkmal;Istwerte;;Ergebnis/;1;2;/Flanken-Ø;8,93;8,80;n.i.O.", "1:pass 2:fail"),
        ("Part,Feature,Result/1,PD,8.93/2,PD,8.80", "1:pass 2:fail"),
        ("Lot: L-1,/Part,PD/1,8.92/Lot L-2,/1,8.80", "L-1:1:pass L-2:1:fail"),
        ("Charge 11;/Teil;PD/1;8,92/-- Charge 12 --;/1;8,80", "11:1:pass 12:1:fail"),
        ("Lot,PD/Lot 1,8.92/Lot 2,8.80", "Lot 1:pass Lot 2:fail"),
        ("Part,Feature,Actual/Lot A,,/1,PD,8.93/Lot B,,/1,PD,8.80", "A:1:pass B:1:fail"),
        ("Feature,Actual/Part No: 1,/PD,8.93/Major,9.85/Part No: 2,/PD,8.80/Major,9.85", "1:pass 2:fail"),
        ("Serial:,7/Feature,Actual/PD,8.93//Serial:,8/Feature,Actual/PD,8.80", "7:pass 8:fail"),
        ("Merkmal;Ist/Teil 1;/PD;8,93/Teil 2;/PD;8,80", "1:pass 2:fail"),
        ("Feature,Actual/Part No: X9,/Sample: 1,/PD,8.93/Part No: X9,/Sample: 2,/PD,8.80", "1:pass 2:fail"),
        ("Part,Feature,Actual,,/,,1,2,3/1,PD,8.93,8.92,8.93/2,PD,8.93,8.80,8.93", "1:pass 2:fail"),
        ("Part,Feature,Actual,/1,PD,8.93,8.92/1,Visual,OK,NG", "1:fail"),
        ("Part,Visual 1,Visual 2/1,OK,OK/2,NG,OK/3,OK,NG", "1:pass 2:fail 3:fail"),
        ("Feature,A,B,Result/PD,8.93,8.80,8.865", "A:pass B:fail"),
        ("Lot L-1,,by day/Part,PD,OD/1,8.93,9.85/Lot L-2,,by night/1,8.80,9.85", "L-1:1:pass L-2:1:fail"),
        ("Lot:,Lot 1/Part,PD/1,8.93", "Lot 1:1:pass"),
        ("Part,PD/1,8.87/M10-6h,/2,8.87", "1:pass 2:fail"),  # 6h begins at 8.894
        ("Part No,1/Feature,Actual/PD,8.93/Part No,2/Feature,Actual/PD,8.80", "1:pass 2:fail"),
        ("Feature,Actual/Serial,7/PD,8.93/Serial,8/PD,8.80", "7:pass 8:fail"),
        ("Part No: 1,/PD,OD/8.93,9.85/8.92,9.85/Part No: 2,/PD,OD/8.93,9.85/8.80,9.85", "1:pass 2:fail"),
        ("Serial: 1,/PD,OD/8.93,9.85/8.92,9.85/Serial: 2,/8.93,9.85/8.80,9.85", "1:pass 2:fail"),
        ("Part,Visual/1,Go/2,↓/3,No go/4,↓/5,passe", "1:pass 2:pass 3:fail 4:fail 5:pass"),
        ("Part,Lot,PD/1,A,8.92/2,↓,8.80", "A:1:pass A:2:fail"),
        ("Part,Aspect/1,RAS/2,Refusée", "1:pass 2:fail"),
        ("Part,GO/1,Go/2,No go", "1:pass 2:fail"),
        ("Part,Bague entre,Bague n'entre pas/1,passe,ne passe pas/2,passe,passe", "1:pass 2:fail"),
    ],
)
def test_it_is_read(load, text, expected):
    assert load(text)[0] == expected


def test_a_marking_is_compared_with_the_class(load):
    assert load("Part,Marking/1,8.8/2,4.8/3,ABC 8.8", "ISO 4017 M10x40-8.8")[0] == "1:pass 2:fail 3:pass"
    with pytest.raises(InputError, match="is unknown"):
        load("Part,Marking/1,NOT 8.8", "ISO 4017 M10x40-8.8")
    with pytest.raises(InputError, match="is unknown"):
        load("Part,Marking/1,8.8", "ISO 4017 M10x40")


@pytest.mark.parametrize(
    ("text", "words", "answer", "expected"),
    [
        ("Part,PD,Kontrolle/1,8.93,8.93/2,8.92,8.80", "cell C3", {"map": ("Kontrolle=",)}, "1:pass 2:pass"),
        ("Part,PD,Kontrolle/1,8.93,8.80", "=pitch_diameter@2", {"map": ("Kontrolle=pitch_diameter@2",)}, "1:fail"),
        ("Part,PD/1,8.92/2,8.93/Min,8.80/Max,8.93", "--leave-out 4", {"leave_out": ("4",)}, "1:pass 2:pass"),
        ("Part,PD/1,8.92/2,8.93/Retest of 2:,8.80", "--leave-out 4", {"leave_out": ("4",)}, "1:pass 2:pass"),
        ("Part,Feature,Actual,Zweit/1,PD,8.93,8.80", "--leave-out D", {"leave_out": ("D",)}, "1:pass"),
        ("Feature,1,2/PD,8.93,8.92/Zweit,8.93,8.80", "cell C3", {"map": ("Zweit=pitch_diameter@2",)}, "1:pass 2:fail"),
        ("Feature,1,2,Result/PD,8.93,8.92,8.80", "cell D2", {"map": ("Result=",)}, "1:pass 2:pass"),
        ("Part,Wire,Over wires,Zweit/1,0.895,10.31,10.15", "limits of over_wires", {"map": ("Zweit=",)}, "1:pass"),
        ("Part,PD [in],Zweit/1,0.3516,0.3465", "cell C2", {"map": ("Zweit=",)}, "1:pass"),
        ("No.,PD,,No.,PD/1,8.93,,3,8.93/2,8.92,,4,8.80", "--leave-out A-C", {"leave_out": ("A-C",)}, "3:pass 4:fail"),
        ("Part,Feature,Actual/1,PD,8.92/New lot/2,PD,8.93", "as 'lot: NAME'", {"leave_out": ("3",)}, "1:pass 2:pass"),
        ("No.,PD,,No.,PD/1,8.93,,1,8.80", "side by side", {"leave_out": ("D-E",)}, "1:pass"),
        ("Part,PD,/1,8.93,/2,8.93,5.2", "cell C3", {"leave_out": ("C",)}, "1:pass 2:pass"),
        ("Part,PD,Ring gauge/1,8.92,No go", "--map 'Ring gauge=go'", {"map": ("Ring gauge=go",)}, "1:fail"),
        ("Part,Visual,/1,OK,NG", "'Visual 2'", {"leave_out": ("C",)}, "1:pass"),
        ("Feature,1,2/PD,8.93,8.92/Visual,OK,OK/,OK,NG", "cell C4", {"leave_out": ("4",)}, "1:pass 2:pass"),
        ("Part,PD/1,8.92/2,8.93/Min,7.80", "cell B4", {"leave_out": ("4",)}, "1:pass 2:pass"),
        ("Part,PD/1,8.92/Bolts M10-6h,/2,8.93", "as 'Thread: NAME'", {"leave_out": ("3",)}, "1:pass 2:pass"),
        ("Part,Feature,Actual/1,PD,8.92/M10-6h/2,PD,8.93", "'Thread: NAME'", {"leave_out": ("3",)}, "1:pass 2:pass"),
        ("Part,PD/1,8.92/L-2,/2,8.93", "as 'Lot: NAME'", {"leave_out": ("3",)}, "1:pass 2:pass"),
        ("Part,PD,After coating/1,8.93,9.01", "cell C2", {"map": ("After coating=",)}, "1:pass"),
        ("Part,PD,Part,PD/1,8.93,2,8.80", "--leave-out C-D", {"leave_out": ("C-D",)}, "1:pass"),
        ("Part,PD/1,8.92/Lot 2 (night shift),/2,8.93", "as 'Lot: NAME'", {"leave_out": ("3",)}, "1:pass 2:pass"),
    ],
)
def test_it_is_asked_about(load, text, words, answer, expected):
    with pytest.raises(InputError) as asked:
        load(text)
    assert words in str(asked.value)
    assert load(text, **answer)[0] == expected


@pytest.mark.parametrize(
    "text",
    [
        "Part,PD,Grade,Weight,Bin/1,8.93,8.8,9.05,9/2,8.80,8.8,9.10,9",
        "Part,PD,Copy/1,8.93,8.93/2,8.801,8.80",
        "Part,PD/1,8.93/2,8.80/Min,8.80/Mean,8.865",
        "Part,PD,Collar/Max,8.994,9.2/Min,8.862,9.0/1,8.93,9.1/2,8.80,9.1",
    ],
)
def test_what_is_no_further_reading_asks_nothing(load, text):
    assert load(text)[0] == "1:pass 2:fail"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Part,PD/1,8.92//Visual inspection:,NG", "cell B4 says 'NG' of 'Visual inspection'"),
        ("Overall result: REJECTED/Part,PD/1,8.92", "cell A1 says 'REJECTED'"),
        ("Part,PD,Décision/1,8.92,Refusée", "says 'Refusée' under"),
        ("Part,PD,Décision/1,8.92,HT", "says 'HT' under"),
        ("Part,PD,Visual defects/1,8.92,no/2,8.93,yes", "row 3: The sheet says 'yes'"),
        ("Part,Feature,Actual,Status/1,PD,8.93,OK/1,Runout,0.4,OUT", "says 'OUT' under 'Status'"),
        ("Feature,1,2,Result/PD,8.93,8.92,OK/Visual,,,NG", "cell D3 says 'NG' of 'Visual'"),
        ("Part,PD/1,8.92//LOT REJECTED,", "cell A4 says 'LOT REJECTED'"),
        ("Teil;PD/1;8,92/Prüfentscheid: Los gesperrt;", "cell A3 says 'Los gesperrt'"),
        ("Part,PD,Status/1,8.92,NG (burr)", "says 'NG (burr)' under 'Status'"),
        ("Part,PD,Remark/1,8.92,rejected", "row 2: The sheet remarks 'rejected'"),
        ("Part,PD,Remark/1,8.92,recheck gave 8.85", "row 2: The sheet remarks 'recheck gave 8.85'"),
        ("Teil;PD;Sonstiges/1;8,92;hinten 8,85mm", "cell C2 says 'hinten 8,85mm'"),
        ("Part,PD/Y1,8.92//Note: Y1 has 9.01 at the tip,", "cell A4 says 'Y1 has 9.01 at the tip'"),
        ("Part,PD/1,8.92/2,8.93/Mean,8.80", "the summary 8.80 in cell B4"),
        ("Part,Feature,Actual,,/1,PD,8.93,,dent", "under no heading: 'dent' (E2)"),
    ],
)
def test_it_is_warned_of(load, text, warning):
    assert warning in load(text)[1]


@pytest.mark.parametrize(
    "text",
    [
        "Part,PD,Burr free/1,8.92,yes//Rejected:,,0",
        "Part,PD,Remark/1,8.92,not rejected//Legend:,OK,NG/Qty rejected,,",
        "Part,PD,Order,Line,Cycle time,Torque [Nm],Length/1,8.92,9.1,9,9.2,9.2,9.05",
        "Teil;PD;Raumtemperatur;Schichtdicke [µm];Bestellnummer/1;8,92;9,1;9,1;9.100",
        "Part,PD,Remark/1,8.92,class 8.8 of 8.12.2026/2,8.93,recheck gave 8.94//Ordered as M10x1.5 10.9,,",
        "Part,PD/1,8.93/2,8.92/UCL,9.01/LCL,8.84/Cpk,8.7",
    ],
)
def test_a_good_sheet_is_left_in_peace(load, text):
    verdicts, told = load(text)
    assert verdicts.startswith("1:pass")
    assert "Warning" not in told


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Part No: 1,/PD,8.93/OD,9.85/Part No: 2,/PD,8.80/OD,9.85", "'Characteristic' over the names"),
        ("Part,NO-GO gauge/1,No go", "what the gauge did, or whether the part is good"),
        ("Feature,1,2/PD,8.93,8.92/Visual,OK,↓", "is unknown"),
    ],
)
def test_it_is_refused(load, text, words):
    with pytest.raises(InputError, match=words):
        load(text)


def test_a_title_does_not_overrule_the_product(load):
    assert load("M10-6g/Part,PD/1,8.93", "ISO 4017 M10x40-8.8")[0] == "1:pass"


def test_a_column_is_asked_about_once(load):
    with pytest.raises(InputError, match=r"^1 row of"):
        load("Part,PD,Zweit/1,8.93,8.80/2,8.93,8.81")


def test_messages_name_what_the_sheet_has(load):
    told = load("Part,Feature,Nominal,Actual,Status/1,PD,9.026,8.93,OK/1,PD_2,9.026,8.92,OK")[1]
    assert "Ignored columns: Status." in told
    assert "Ignored columns: No. Ignored rows: Colour." in load("No.,Feature,1,2/1,PD,8.93,8.92/2,Colour,red,red")[1]
    with pytest.raises(InputError, match="row 1 are 'Feature', 'Actual'"):
        load("Feature,Actual/PD,8.93", map=("D=pitch_diameter",))
    with pytest.raises(InputError, match="one part a column, and its rows are 'Feature', 'PD'"):
        load("Feature,1,2,3/PD,8.93,8.92,8.91", map=("3=pitch_diameter@2",))


@pytest.mark.parametrize(
    ("corner", "label"), [("Subgroup", "X"), ("Stichprobe", "Messwert "), ("Subgroup", "Part "), ("Lot", "x")]
)
def test_a_card_may_have_its_subgroups_in_columns(cli, home, corner, label):
    rows = [[corner, *range(1, 21)]]
    rows += [[f"{label}{n}", *(f"{8.91 + n / 1000 + 0.04 * (k > 14):.3f}" for k in range(1, 21))] for n in range(1, 6)]
    (home / "card.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    study = cli("study", "chart", home / "card.csv", "--json").json
    assert (study["sizes"], study["spread"]["points"]) == ([5] * 20, pytest.approx([0.004] * 20))


def test_a_card_that_may_run_either_way_is_asked_about(cli, home):
    rows = [["Sample", *range(1, 9)], *([n, *(f"8.9{n}{k}" for k in range(8))] for n in range(1, 6))]
    (home / "card.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    assert "--subgroup 8" in cli("study", "chart", home / "card.csv").err
    study = cli("study", "chart", home / "card.csv", "--subgroup", "8", "--json").json
    assert (study["sizes"], study["spread"]["points"]) == ([8] * 5, pytest.approx([0.007] * 5))
