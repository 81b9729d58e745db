"""CSV and TSV as people save them."""

import codecs
import csv
import hashlib
import tracemalloc
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from threadgauge.errors import InputError
from threadgauge.inspection.columns import IMPORT_COLUMNS
from threadgauge.tables import Column, ColumnType, Table, TableOptions, model
from threadgauge.units import Unit

CLEAN = """\
part,designation,over_wires,supplier,measured_at
0012,M10x1.5-6g,10.320,Müller & Söhne,2026-03-04T14:30Z
A 2,M10-6G,10.31,Écrou 5 µm,2026-03-24T08:05Z
"""
EXPECTED = [
    {"part": "0012", "designation": "M10x1.5-6g", "over_wires": (Decimal("10.320"), None)}
    | {"supplier": "Müller & Söhne", "measured_at": datetime(2026, 3, 4, 14, 30, tzinfo=UTC)},
    {"part": "A 2", "designation": "M10-6G", "over_wires": (Decimal("10.31"), None)}
    | {"supplier": "Écrou 5 µm", "measured_at": datetime(2026, 3, 24, 8, 5, tzinfo=UTC)},
]
HEAD, *BODY = CLEAN.splitlines(keepends=True)
SEMICOLONS = CLEAN.replace(",", ";").replace("10.3", "10,3")


@pytest.fixture
def table(tmp_path):
    def make(content, columns=IMPORT_COLUMNS, **options):
        path = tmp_path / "Maße (2).CSV"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Table(path, columns, TableOptions(**options))

    return make


def values(table):
    rows = list(table.rows())
    assert [problem for row in rows for problem in row.problems] == []
    return [row.values for row in rows]


def problems(table):
    return [str(problem) for row in table.rows() for problem in row.problems]


SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "two marks": codecs.BOM_UTF8 * 2 + CLEAN.encode(),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old mac": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "dos end mark": CLEAN + "\x1a",
    "semicolons": SEMICOLONS,
    "bars": CLEAN.replace(",", "|"),
    "sep line": "sep=~\r\n" + CLEAN.replace(",", "~"),
    "quoted decimal commas": CLEAN.replace("10.320", '"10,320"').replace("10.31", '"10,31"'),
    "quoted and padded": "".join(' "' + line.replace(",", '" , "') + '" \n' for line in CLEAN.splitlines()),
    "padded": CLEAN.replace(",", "\xa0, \t"),
    "title": "Goods in, March\n\nOrder;12;Date;today;Note;x;Supplier;y;Part;z\n;;\n" + SEMICOLONS,
    "empty rows": HEAD + ",,,,\n" + BODY[0] + "   \n\n" + BODY[1] + ",,,,\n\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators below": HEAD + "".join(BODY).replace("\n", ",\n"),
    "empty first column": "".join("," + line for line in (HEAD, *BODY)),
    "pages joined": HEAD + BODY[0] + HEAD + BODY[1],
    "english": "Serial No.,THREAD,Measurement Over Wires, Vendor ,Date/Time\n" + "".join(BODY),
    "french": "Pièce,Désignation,Cote sur piges,Fournisseur,Date de mesure\n" + "".join(BODY),
    "german": "Teil,Gewinde,MASS UEBER DRAEHTE,Lieferant,Prüfdatum\n" + "".join(BODY),
}


@pytest.mark.parametrize("kind", SAVED)
def test_a_file_as_saved_reads_like_a_clean_one(table, kind):
    read = values(table(SAVED[kind]))
    assert read == EXPECTED
    assert str(read[0]["over_wires"][0]) == "10.320"


def test_what_was_matched_ignored_and_assumed_is_told(table):
    content = "Bericht\nTeil;Farbe;Flanken-Ø;;\n1;grün;8,9;x;\n".encode("cp1252")
    read = table(content)
    assert read.sha256 == hashlib.sha256(content).hexdigest()
    assert read.matched == {"part": "Teil", "pitch_diameter": "Flanken-Ø"}
    assert read.ignored == ("Farbe", "column 4 (no heading)")
    assert "cp1252" in read.notes[0]
    assert "row 2" in read.notes[1]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Метиз", "cp1251"), ("Michał Wąsik", "cp1250"), ("Müller", "cp850"), ("Bär", "cp437"), ("Müller", "mac-roman")],
)
def test_another_code_page_is_asked_for(table, name, encoding):
    content = f"part,supplier\n1,{name}\n".encode(encoding)
    with pytest.raises(InputError, match=r"line 2 .* --encoding"):
        table(content)
    assert values(table(content, encoding=encoding)) == [{"part": "1", "supplier": name}]


def test_rows_are_numbered_as_a_spreadsheet_shows_them(table):
    rows = list(table('sep=;\nTitle\n\npart;note;major\n1;"two\nlines; here";9,9\n\n2;;x\n3;broken\n').rows())
    assert [row.number for row in rows] == [4, 6, 7]
    assert rows[0].values["note"] == "two\nlines; here"
    assert [(problem.row, problem.column) for problem in rows[1].problems] == [(6, "major")]


@pytest.mark.parametrize("heading", ["pitch_diameter", "Pitch diameter, mm"])
def test_a_lone_column_of_decimal_commas(table, heading):
    assert [row["pitch_diameter"][0] for row in values(table(f"{heading}\n8,95\n9\n"))] == [Decimal("8.95"), 9]


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ("part,major\nA,9,95\n", "Row 2: 9,95 was split"),
        ("part,major,note\nA,9,95,\n", "Row 2: 9,95 was split"),
        ("part,major,\nA,9,95\n", "Row 2: 9,95 was split"),
        ("part,major,note,lot\nA,9,95\n", "Row 2: 9,95 was split"),
        ("```\npart,major\nA,9.9\n```\n", "Row 4: The line has no ','"),
        ("part;note\nA;burr; rust\n", "Row 2: The row has 3 cells"),
        ('part,major,note\nA,9.9,"burr\nB,9.8,ok\n', "Row 2: A cell runs on"),
        ('part,major,note\nA,9.9,"burr\nB,9.8,"ok"\nC,9.7,\n', "Row 2: A cell runs on"),
        ('part,lot,go\nA,L1,enters\nB,",stops\nC,",enters\n', "Row 3: A cell runs on"),
        ("part,major\n1,9.9\n2,9.8\nSchnitt,9.85\n", "Row 4: Is this row a part?"),
        ("part,lot\nA,#N/A\n", "Row 2, column 'lot': The cell holds the spreadsheet error #N/A"),
        ("part,major\nA,#WERT!\n", "Row 2, column 'major': The cell holds the spreadsheet error"),
    ],
)
def test_a_row_that_would_be_misread_is_a_problem(table, content, problem):
    (only,) = problems(table(content))
    assert only.startswith(problem)


def test_text_that_only_looks_like_trouble(table):
    read = values(table('operator,designation,flutes,lot,\nMax,#10-32 UNF-2A,3,1001,\nMin,1/4"-20,,=A1,\n'))
    assert read == [
        {"operator": "Max", "designation": "#10-32 UNF-2A", "flutes": 3, "lot": "1001"},
        {"operator": "Min", "designation": '1/4"-20', "lot": "=A1"},
    ]


def test_a_value_that_is_also_a_name_makes_no_heading(table):
    assert values(table("part,go,note\nA,stops,minor\n")) == [{"part": "A", "go": "stops", "note": "minor"}]


def test_every_name_of_the_import_columns_finds_its_own_column(table):
    for column in IMPORT_COLUMNS:
        for name in (column.name, *column.synonyms):
            assert table(f"{name.upper()}\n").matched == {column.name: name.upper()}


def test_names_that_may_mean_something_else_are_ignored(table):
    headings = ("Part number", "Diameter", "Pitch", "Major (max)", "Major min", "Temperature", "Go (mm)")
    assert table(",".join(("part", *headings)) + "\n").ignored == headings


def test_map_names_and_ignores_columns(table):
    content = "Nr,Wert [µm],Note,Remarks,d,D\n7,8950,a,b,9.9,x\n"
    read = table(content, map=("nr=part", "Wert = pitch_diameter", "Note=", "d=major"))
    assert values(read) == [
        {"part": "7", "pitch_diameter": (Decimal("8.95"), Unit.MM), "note": "b"}
        | {"major_diameter": (Decimal("9.9"), None)}
    ]
    assert read.ignored == ("Note", "D")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "is empty"),
        ("part,major\n,\n", {}, "no rows below"),
        ("a;b\n1;2\n", {}, "begins with 'a', 'b'.*--map"),
        ("major,Major diameter\n1,2\n", {}, "both give major_diameter. Ignore one: --map 'Major diameter='"),
        ("lot,lot\nA,B\n", {}, "Rename one"),
        ("major,x\n1,2\n", {"map": ("x=major",)}, "both give"),
        (CLEAN, {"map": ("colour=note",)}, "does not have"),
        (CLEAN, {"map": ("part=piece_id",)}, "no known column"),
        (CLEAN, {"map": ("part",)}, "needs a heading and a name"),
        (CLEAN, {"sheet": "A"}, "has no sheets"),
        (CLEAN, {"encoding": "klingon"}, "not a known text encoding"),
        (CLEAN, {"encoding": "base64"}, "not a known text encoding"),
        (CLEAN, {"encoding": "ascii"}, "not valid ascii"),
        (CLEAN.encode() + b"3,M8-6g,8.2,\xe9,\n", {}, "--encoding"),
        (CLEAN.encode("utf-16")[:-1], {}, "not valid utf-16"),
        (CLEAN + "\0", {}, "line 4 is not text"),
        (b"\xd0\xcf\x11\xe0 old", {}, "is no workbook"),
    ],
)
def test_a_file_that_cannot_be_used_names_the_fix(table, content, options, message):
    with pytest.raises(InputError, match=message):
        values(table(content, **options))


def test_a_required_column(table):
    columns = [Column("part"), Column("value", ColumnType.LENGTH, required=True)]
    with pytest.raises(InputError, match="--map 'Their heading=value'"):
        table("part,size\n1,2\n", columns)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        Table(tmp_path / "none.csv", IMPORT_COLUMNS)
    with pytest.raises(InputError, match="is not a file"):
        Table(tmp_path, IMPORT_COLUMNS)


def test_a_file_that_changes_after_it_was_hashed(table):
    first = table(CLEAN)
    table(CLEAN + BODY[0])
    with pytest.raises(InputError, match="changed while"):
        values(first)


def test_size_limits_refuse_a_file_on_opening(table, monkeypatch):
    assert (model.MAX_BYTES, model.MAX_ROWS) == (500_000_000, 2_000_000)
    monkeypatch.setattr(model, "MAX_ROWS", 3)
    assert len(values(table("part\n" + "1\n\n" * 3))) == 3
    with pytest.raises(InputError, match="over 3 rows"):
        table("part\n" + "1\n" * 4)
    monkeypatch.setattr(model, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="Split it"):
        table("part\n123456\n")


def test_rows_stream_with_progress(table):
    read = table("part,note\n" + "".join(f"{number},{'x' * 400}\n" for number in range(10_000)))
    steps = []
    tracemalloc.start()
    try:
        assert sum(1 for _ in read.rows(lambda done, total: steps.append(done / total))) == 10_000
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1_500_000  # the file has 4 MB
    assert steps == sorted(steps)
    assert 0 < steps[0] < steps[-1] == 1


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.text('ab ,;\t"\n=<é|Ж', min_size=1).map(lambda text: f"x{text}y"), st.sampled_from(",;\t"))
def test_users_text_survives(tmp_path_factory, note, separator):
    path = tmp_path_factory.getbasetemp() / "notes.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=separator).writerows([("part", "note", "major"), ("1", note, "9.9")])
    assert [row["note"] for row in values(Table(path, IMPORT_COLUMNS))] == [note]


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from([*',;"\n\r0123456789.-/: e°#', "mm", "µm", "in", "pm", "mar", "2026", "03/04/", "٣"])))
def test_any_rows_give_values_problems_or_an_input_error(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    for heading in ("major (µm)", "date", "flank_positions", "half_angles", "force", "unit;wire"):
        path.write_bytes(f"{heading}\n{''.join(pieces)}".encode())
        try:
            rows = list(Table(path, IMPORT_COLUMNS).rows())
        except InputError:
            continue
        assert all(row.values or row.problems for row in rows)
