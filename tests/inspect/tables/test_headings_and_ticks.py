"""Headings that say more than a name. M10-6g: pitch diameter 8.862 to 8.994, major 9.732 to 9.968 (ISO 965-2)."""

import pytest

from threadgauge.errors import InputError
from threadgauge.inspection.columns import IMPORT_COLUMNS
from threadgauge.inspection.importing import BadRows, Import
from threadgauge.local.settings import Settings
from threadgauge.options import Options
from threadgauge.tables import Table, TableOptions


@pytest.fixture
def load(tmp_path):
    def call(text, designation="M10-6g", **layout):
        (path := tmp_path / "sheet.csv").write_text(text.replace("/", "\n") + "\n", encoding="utf-8")
        with Import(None, path, TableOptions(**layout), Options(designation=designation), Settings()) as table:
            table.judge(lambda done, total: None)
            return " ".join(entry.verdict for entry in table.entries()), " ".join(table.notes)

    return call


@pytest.mark.parametrize("letter", "CFGcKN")
@pytest.mark.parametrize(
    "heading", ["Flanken-Ø Pos. {}", "Pitch diameter position {}", "Ø sur flancs point {}", "PD {}", "PD {} [mm]"]
)
def test_a_letter_is_a_position(load, heading, letter):
    headings = ",".join(heading.format(own) for own in ("A", "B", letter))
    assert load(f"Part,Major,{headings}/1,9.85,8.93,8.92,8.93/2,9.85,8.93,8.92,8.80")[0] == "pass fail"


@pytest.mark.parametrize(
    "text",
    [
        "Part,PD (A),PD (B),PD (C)/1,8.93,8.92,8.93/2,8.93,8.92,8.80",
        "Part,PD,,/,A,B,C/1,8.93,8.92,8.93/2,8.93,8.92,8.80",
        "Part,PD,Reading B,Reading C/1,8.93,8.92,8.93/2,8.93,8.92,8.80",
        "Feature,1,2/PD A,8.93,8.92/PD C,8.93,8.80",
        "Part,Feature,Actual/1,PD C,8.93/2,PD C,8.80",
        "Part,Visual A,Visual C/1,OK,OK/2,OK,NG",
        "Part,PD,Gewinde-Ø außen/1,8.93,9.85/2,8.93,9.70",
        "Teil;Gutlehre;/;i.O.;n.i.O./1;x;/2;;x",
        "Part,Go gauge,,No-go gauge,/,OK,NG,OK,NG/1,✓,,✓,/2,✓,,,✓",
        "Part,Go gauge,,No-go gauge,/,enters,stops,enters,stops/1,x,,,x/2,x,,x,",
        "Part,Visual OK,Visual not OK/1,TRUE,FALSE/2,FALSE,TRUE",
        "Part,Visual OK,Visual NG/1,x,/2,x,x",
        "Part,Visual NG/1,no/2,x",
        "Part,Visual not accepted/1,no/2,yes",
        "Part,Go gauge enters,No-go gauge enters/1,yes,no/2,yes,yes",
        "Part,Go ring enters?,No-go ring stops/1,yes,yes/2,no,yes",
        "Teil;Gutlehre geht;Ausschusslehre geht nicht/1;ja;ja/2;ja;nein",
        "Feature,1,2/PD,8.93,8.92/No-go gauge enters,no,yes",
        "Part,Feature,Actual/1,Go gauge enters,yes/2,Go gauge enters,no",
        "Pièce;Tampon ENTRE/1;oui/2;non",
        "Pièce;Bague entre/1;✓/2;✗",
        "Teil;Gutlehre/1;gängig/2;klemmt",
        "Thread:,M10/Class:,6g/Part,PD/1,8.87/2,8.86",
    ],
)
def test_the_second_part_fails(load, text):
    assert load(text)[0] == "pass fail"


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("Part,PD,Recheck at 20 °C/1,8.93,8.93/2,8.93,8.80", "Recheck at 20 °C=pitch_diameter@2"),
        ("Part,PD,Kontrolle (20 °C)/1,8.93,8.93/2,8.93,8.80", "Kontrolle (20 °C)=pitch_diameter@2"),
        ("Part,PD,Kontrolle C/1,8.93,8.93/2,8.93,8.80", "Kontrolle C=pitch_diameter@2"),
        ("Part,PD,Kontrolle N/1,8.93,8.93/2,8.93,8.80", "Kontrolle N=pitch_diameter@2"),
        ("Part,PD (N)/1,8.93/2,8.80", "PD (N)=pitch_diameter@N"),
        ("Teil;PD;i.O.;n.i.O./1;8,93;x;/2;8,93;;x", "n.i.O.=visual"),
        ("Part,PD,Visual,OK,NG/1,8.93,OK,✓,/2,8.93,OK,,✓", "NG=visual"),
        ("Part,PD,Pass,Fail/1,8.93,1,0/2,8.93,0,1", "Fail=visual"),
        ("Pièce;PD;Conforme;Non conforme/1;8,93;X;/2;8,93;;X", "Non conforme=visual"),
        ("Part,PD,Result,/,,OK,NG/1,8.93,x,/2,8.93,,x", "Result NG=visual"),
        ("Feature,1,2/PD,8.93,8.92/OK,x,/NG,,x", "NG=visual"),
        ("Teil;PD;Gewinde gängig/1;8,93;ja/2;8,93;nein", "Gewinde gängig=go"),
        ("Part,PD,Does the no-go enter?/1,8.93,no/2,8.93,yes", "Does the no-go enter?=no_go"),
        ("Supplier:,Acme/Lot:,L-1/Date:,2026-03-24//Part,Dim A/1,8.93/2,8.80", "Dim A=pitch_diameter"),
        ("Supplier,Acme/Part,Pitch diameter M10-6g/1,8.93/2,8.80", "Pitch diameter M10-6g=pitch_diameter"),
    ],
)
def test_it_is_asked_about_and_the_answer_works(load, text, answer):
    with pytest.raises(InputError) as asked:
        load(text)
    assert f"--map '{answer}'" in str(asked.value)
    assert load(text, map=(answer,))[0] == "pass fail"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Part,Visual OK/1,x", "Write yes or no"),
        ("Part,No-go gauge enters/1,✓", "Write yes or no"),
        ("Part,Visual NG/1,OK", "Write yes or no"),
        ("Part,Visual OK,Visual NG/1,✗,", "Write yes or no"),
        ("Part,No-go gauge/1,yes", "is unknown"),
        ("Part,Feature,Actual,OK,NG/1,PD,8.93,x,/1,Go gauge,,,x", "cell E3"),
        ("Part,Feature,Actual,OK,NG/1,PD,8.93,,x", "cell E2"),
        ("Part,PD,Go gauge,/1,8.93,✓,/2,8.93,,✓", "cell D3"),
        ("Thread:,M10-6g/Class:,4h/Part,PD/1,8.93", "its class as 4h in cell B2"),
        ("Supplier:,Acme//Nr,Dim A/1,8.93", "Row 3 has 'Nr', 'Dim A'"),
        ("Feature,Spec,Results/Major,9.732-9.968,9.85/PD,8.862-8.994,8.931/,,8.801", "comes again in row 4"),
        ("Part,PD cm/1,0.893", "must be in mm"),
    ],
)
def test_it_is_refused(load, text, words):
    with pytest.raises(InputError, match=words):
        load(text)


@pytest.mark.parametrize(
    "text",
    [
        "Teil;PD;i.O.;n.i.O./1;8,93;x;/2;8,80;;x",
        "Part,PD,Pass,Fail/1,8.93,1,0/2,8.80,0,1/Total,,1,1",
        "Part,PD,Temp C,Load N,Weight g,Room [°C]/1,8.93,9.1,9.1,9.1,9.1/2,8.80,9.1,9.1,9.1,9.1",
        "Part,PD,Checked,Line/1,8.93,x,1/2,8.80,x,0",
        "Part,PD,Grade,Collar/1,8.93,9.7,9.85/2,8.80,9.7,20.1",
    ],
)
def test_a_sound_sheet_gets_no_question_and_no_warning(load, text):
    verdicts, told = load(text)
    assert (verdicts, "Warning" in told) == ("pass fail", False)


@pytest.mark.parametrize("heading", ["Accept or reject", "Gut-Schlecht", "OK or not OK"])
def test_a_choice_in_a_heading_states_no_finding(load, heading):
    assert load(f"Part,{heading}/1,✓/2,✗", map=(f"{heading}=visual",))[0] == "pass fail"


def test_a_class_completes_the_thread(load):
    assert load("Thread: M10/Class: 4h/Part,PD/1,8.95/2,8.93", "")[0] == "pass fail"  # 4h begins at 8.941


def test_a_letter_is_the_unit_of_what_has_it(tmp_path):
    (path := tmp_path / "sheet.csv").write_text("PD,Measuring force N,Part temperature F\n8.93,1,68\n")
    with pytest.raises(InputError, match="'Part temperature F' is in 'F'"):
        Table(path, IMPORT_COLUMNS)
    assert "force" in Table(path, IMPORT_COLUMNS, TableOptions(leave_out=("C",))).matched


def test_a_bad_size_of_a_characteristic_that_is_not_judged_is_warned_of(load):
    text = "Part,PD,Crest dia/1,8.93,9.85/2,8.93,9.70"
    assert "is outside the limits of major_diameter, 9.732..9.968" in load(text)[1]
    assert load(text, map=("Crest dia=major_diameter",))[0] == "pass fail"


def test_common_names_of_a_bolts_sizes_are_known(load):
    text = "Part,Bolt length,Hex size/1,40,15.9/2,45,15.9/3,40,16.9"  # ISO 4017: 39.5 to 40.5, and 15.73 to 16
    assert load(text, "ISO 4017 M10x40")[0] == "pass fail fail"


def test_the_preview_has_the_unknown_headings_below_the_facts(tmp_path):
    (path := tmp_path / "sheet.csv").write_text("Messdraht-Ø:;0,895\nTeil;Prüfmaß\n1;10,312\n", encoding="utf-8")
    with Import(None, path, TableOptions(), Options(designation="M10-6g"), Settings()) as table:
        with pytest.raises(BadRows, match="'Prüfmaß=over_wires'"):
            table.judge(lambda done, total: None)
        understood = [(one.place, one.name) for one in table.table.understanding]
    assert understood == [("cell B1", "wire"), ("column A", "part"), ("column B", "")]


@pytest.mark.parametrize(
    ("deviations", "expected"),
    [
        ("+0.2,+0.1", "pass fail"),
        ("0.2,+0.1", "pass fail"),
        ("+0.2,0.1", "pass pass"),
        ("+0.2,-0.1", "pass pass"),
        ("-0.02,0.1", "fail pass"),
    ],
)
def test_a_written_sign_holds(load, deviations, expected):
    text = f"Feature,Nominal,Tol +,Tol -,1,2/PD,,,,8.93,8.93/Collar C,20,{deviations},20.15,19.95"
    assert load(text, sheet_limits=True)[0] == expected


@pytest.mark.parametrize("deviations", ["+0.1,+0.1", "+0.1,+0.2", "-0.2,-0.1"])
def test_deviations_that_leave_no_room_are_refused(load, deviations):
    with pytest.raises(InputError, match="cannot be read"):
        load(f"Feature,Nominal,Tol +,Tol -,1,2/PD,,,,8.93,8.93/Collar,20,{deviations},20.1,20", sheet_limits=True)


@pytest.mark.parametrize("heading", ["Härte HRC", "Härte (HRC)"])
def test_a_hardness_keeps_its_scale(load, heading):
    verdicts, told = load(f"Teil;PD;{heading}/Soll;;32-39/1;8,93;35/2;8,93;41", sheet_limits=True)
    assert (verdicts, "=32..39HRC" in told) == ("pass fail", True)
