"""XLSX workbooks."""

import zipfile
from datetime import UTC, datetime
from decimal import Decimal

import pytest
import xlsxwriter

from threadgauge.errors import InputError
from threadgauge.inspection.columns import IMPORT_COLUMNS
from threadgauge.inspection.importing import Import
from threadgauge.local.settings import Settings
from threadgauge.options import Options
from threadgauge.tables import DecimalMark, Table, TableOptions, workbook
from threadgauge.tables.model import Blanks

SIMPLE = [["part", "major"], ["A", 9.9]]


@pytest.fixture
def book(tmp_path):
    def write(*sheets, at=(0, 0), then=lambda sheet: None, **options):
        path = tmp_path / "book.xlsx"
        with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy hh:mm", **options}) as file:
            for rows in sheets:
                sheet = file.add_worksheet()
                for index, row in enumerate(rows):
                    sheet.write_row(at[0] + index, at[1], row)
            then(sheet)
        return path

    return write


def rows(path, **options):
    return list(Table(path, IMPORT_COLUMNS, TableOptions(**options)).rows())


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))
    return path


@pytest.mark.parametrize("options", [{}, {"at": (3, 2)}, {"date_1904": True}, {"constant_memory": True}])
def test_cells_read_as_they_show(book, options):
    headings = ["Part", "Major", "Wire (in)", "Date (UTC)", "worn", "flutes"]
    moment = datetime(2026, 3, 4, 14, 30, tzinfo=UTC)
    cells = [1001, 9.1 + 0.8 + 2e-15, " 0,035 ", moment.replace(tzinfo=None), True, 3]
    (row,) = rows(book([headings, [], cells], **options))
    assert row.number == 3 + options.get("at", (0, 0))[0]
    assert row.values == {
        "part": "1001",
        "major_diameter": (Decimal("9.9"), None),
        "wire": (Decimal("0.035"), "in"),
        "measured_at": moment,
        "worn": "TRUE",
        "flutes": 3,
    }


def test_a_stored_number_has_no_doubtful_decimal_mark(book):
    (row,) = rows(book([["Uncertainty (µm)"], [1.125]]), decimal=DecimalMark.COMMA)
    assert row.values == {"uncertainty": (Decimal("0.001125"), "mm")}


@pytest.mark.parametrize("at", [(0, 0), (2, 27)])
def test_error_cells_are_problems_even_where_nothing_else_is_in_the_row(book, at):
    def errors(sheet):
        sheet.write_formula(at[0] + 1, at[1] + 1, "=1/0", None, "#DIV/0!")
        sheet.write_formula(at[0] + 3, at[1], "=NA()", None, "#N/A")

    first, last = rows(book(SIMPLE, at=at, then=errors))
    assert (first.values, first.problems[0].column) == ({"part": "A"}, "major")
    assert "#DIV/0!" in first.problems[0].message
    assert (last.number, last.problems[0].column) == (at[0] + 4, "part")


def test_formulae_give_their_saved_result_or_a_problem(book):
    path = book(SIMPLE, then=lambda sheet: sheet.write_formula("B2", "=9+0.5", None, 9.5))
    assert rows(path)[0].values["major_diameter"] == (Decimal("9.5"), None)
    assert "no saved result" in rows(rewrite(path, b"<v>9.5</v>", b"<v></v>"))[0].problems[0].message
    with pytest.raises(InputError, match="want of a reading: row 2"):
        rows(rewrite(path, b'<c r="B2"', b'<c r="B2" t="str"'))


def test_what_a_spreadsheet_has_mangled_is_a_problem(book):
    (row,) = rows(book([["part", "major"], [12345678901234567, datetime(2026, 12, 8).date()]]))  # noqa: DTZ001
    assert [problem.column for problem in row.problems] == ["part", "major"]


def test_a_cell_merged_down_belongs_to_each_row(book):
    path = book([["part", "lot"], ["A"], ["B"], ["C"]], then=lambda sheet: sheet.merge_range("B2:B3", "L1"))
    assert [row.values.get("lot") for row in rows(path, blanks=Blanks.OPTION)] == ["L1", "L1", None]


def test_hidden_rows_are_read_and_mentioned(book):
    table = Table(book(SIMPLE, then=lambda sheet: sheet.set_row(1, options={"hidden": True})), IMPORT_COLUMNS)
    assert len(list(table.rows())) == 1
    assert "hidden" in table.notes[0]


def test_choosing_the_sheet(book):
    table = Table(book([["Notes"], ["Measured by Ann"]], [], SIMPLE), IMPORT_COLUMNS)
    assert (table.sheet, table.notes) == ("Sheet3", ["The sheet 'Sheet1' was not read."])
    two = [SIMPLE, [["part", "major"], ["B", 9.8]]]
    with pytest.raises(InputError, match=r"'Sheet1', 'Sheet2'. Choose one with --sheet"):
        rows(book(*two))
    assert rows(book(*two), sheet="sheet2")[0].values["part"] == "B"
    assert rows(book(*two, then=lambda sheet: sheet.hide()))[0].values["part"] == "A"
    with pytest.raises(InputError, match="no sheet 'March'"):
        rows(book(*two), sheet="March")
    with pytest.raises(InputError, match="has nothing"):
        rows(book([]))


def test_a_stray_cell_far_away_does_not_fill_the_memory(book):
    with pytest.raises(InputError, match="1,048,576 rows and 16,384 columns"):
        rows(book(SIMPLE, then=lambda sheet: sheet.write("XFD1048576", "x")))


def test_the_size_limit_is_on_the_unpacked_workbook(book, monkeypatch):
    path = book(SIMPLE)
    monkeypatch.setattr(workbook, "MAX_BYTES", path.stat().st_size)
    with pytest.raises(InputError, match="unpacks to over"):
        rows(path)


def test_a_damaged_workbook_is_refused_or_still_right(book):
    path = book(SIMPLE)
    whole, expected, refused = path.read_bytes(), rows(path), 0
    for place in range(4, len(whole), 23):
        for damaged in (whole[:place], whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :]):
            path.write_bytes(damaged)
            try:
                assert rows(path) == expected
            except InputError:
                refused += 1
    assert refused > len(whole) / 23
    with pytest.raises(InputError, match="is damaged"):
        rows(rewrite(book(SIMPLE), b"</sheetData>", b"</sheet"))


def judged(path, **layout):
    """M10-6g has a pitch diameter of 8.862 to 8.994 (ISO 965-2)."""
    with Import(None, path, TableOptions(**layout), Options(designation="M10-6g"), Settings()) as table:
        table.judge(lambda done, total: None)
        return [entry.verdict for entry in table.entries()], " ".join(table.notes)


@pytest.mark.parametrize(
    ("table", "cells"),
    [
        ([["Part", "PD"], [1], [2], [3]], "B2:B4"),
        ([["PD", "Major"], ["", 9.85], ["", 9.86]], "A2:A3"),
        ([["Part", "Feature", "Actual"], [1, "PD"], [2, "PD"]], "C2:C3"),
    ],
)
def test_one_merged_reading_is_not_several_parts(book, table, cells):
    with pytest.raises(InputError, match=f"cell {cells[:2]} is merged over several parts"):
        judged(book(table, then=lambda sheet: sheet.merge_range(cells, 8.93)))


def test_a_reading_merged_over_one_parts_rows_counts_once(book):
    table = [["Part", "Position", "PD", "Major"], [1, "A", 8.93], [1, "B", 8.92]]
    (row,) = rows(book(table, then=lambda sheet: sheet.merge_range("D2:D3", 9.85)))
    assert sorted(name[:5] for name in row.values) == ["major", "part", "pitch", "pitch"]


def test_rows_of_double_height_are_one_part_each(book):
    def merge(sheet):
        for cells, value in (("A2:A3", 1), ("B2:B3", 8.93), ("A4:A5", 2), ("B4:B5", 8.80)):
            sheet.merge_range(cells, value)

    assert judged(book([["Part", "PD"]], then=merge))[0] == ["pass", "fail"]


GOOD = [["Part", "PD"], [1, 8.93], [2, 8.92]]


def test_a_table_that_goes_on_without_headings_is_asked_about(book):
    path = book(GOOD, [["Page 2"], [3, 8.801]])
    with pytest.raises(InputError, match=r"'Sheet2' .* seems to continue .* --sheet 'Sheet1'"):
        judged(path)
    assert judged(path, sheet="Sheet1")[0] == ["pass", "pass"]
    assert judged(book(GOOD, [["Nominal", 9.026], ["Weight", 9.1], ["M10", 9.026]]))[0] == ["pass", "pass"]


def test_what_a_workbook_holds_out_of_sight_is_named(book):
    assert "The hidden sheet 'Sheet2' was not read" in judged(book(GOOD, GOOD, then=lambda sheet: sheet.hide()))[1]
    told = judged(book(GOOD, then=lambda sheet: sheet.write_comment("B3", "NG - go ring stops")))[1]
    assert "Warning: cell B3 says 'Comment: NG - go ring stops'" in told
    told = judged(book(GOOD, then=lambda sheet: sheet.write_comment("B3", "second shift")))[1]
    assert told == "Unused comments: 'second shift' (B3)."


@pytest.mark.parametrize("thread", ["M10-6h", "M10x1.5-6g"])
def test_another_thread_on_a_tab_or_a_cover_is_warned_of(book, thread):
    tab = judged(book(GOOD, then=lambda sheet: setattr(sheet, "name", thread)))[1]
    cover = judged(book([["Thread:", thread]], GOOD))[1]
    assert ["names the thread" in told for told in (tab, cover)] == [thread == "M10-6h"] * 2
