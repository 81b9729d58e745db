"""Exports, read back by other software than wrote them."""

import csv
import json
import tracemalloc
import zipfile
from datetime import datetime
from decimal import Decimal

import pytest
from msgspec.structs import replace
from python_calamine import CalamineWorkbook

from db.support import tamper
from threadgauge.errors import InputError
from threadgauge.ledger.selection import inspections
from threadgauge.reports import spreadsheet as sheets
from threadgauge.reports.export import Format, export
from threadgauge_db import Entry, Filter, LogRefused

NOON = datetime(2025, 3, 4, 12, 0, 5).astimezone()
HOSTILE = ["=cmd()", "+1", "-2+3", "@SUM(A1)", '<script>"a";b,c', "<r>rich</r>", "two\nlines", "Écrou Жук", "007"]


def write(works, name, where=None, **options):
    works.count = export(works.log, where or Filter(), works.folder / name, None, **options)
    return works.folder / name


def read_csv(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def read_xlsx(path):
    with CalamineWorkbook.from_path(path) as book:
        tables = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
    return [[dict(zip(header, row, strict=True)) for row in rows] for header, *rows in tables]


def read_dfq(path):
    """The part of each characteristic, its keys, and its values with their keys."""
    data = path.read_bytes()
    first, *lines, end = data.decode("utf-8-sig" if data.startswith(b"\xef\xbb\xbf") else "cp1252").split("\r\n")
    features, part = {}, {}
    for line in lines:
        name, _, text = line.partition(" ")
        key, index = name.split("/")
        if key.startswith("K1"):
            part = (part if key != "K1001" else {}) | {key: text}
        elif key.startswith("K2"):
            features.setdefault(int(index), {"values": [], **part})[key] = text
        elif key == "K0001":
            features[int(index)]["values"].append({key: text})
        else:
            features[int(index)]["values"][-1][key] = text
    assert (first, end, list(features)) == (f"K0100 {len(features)}", "", list(range(1, len(features) + 1)))
    return list(features.values())


@pytest.fixture
def mixed(works):
    works.check(part="1", lot="L", over_wires="10.312", wire="0.895", at=NOON)
    form = {"flank_positions": ["0", "1.998", "3.997"], "half_angles": ("30.1", "29.95")}
    works.check("M14 ISO2", part="T", pitch_diameter=["12.770@A", "12.790@B"], major="14.10", **form)
    works.check("1/4-20 UNC-2A", part="U", pitch_diameter="0.2150", go="stops", simulated=True)
    works.void(works.check(part="2", lot="L", pitch_diameter="8.801"), "misread")
    works.check(part="3", lot="L", pitch_diameter="8.802")
    works.check(part="3", lot="L", pitch_diameter="8.903", major="9.85", supersede="cleaned")
    return works


def logged_numbers(works, where=None):
    return sorted(
        (found.record.sequence, result.value, result.min, result.max, result.uncertainty, result.verdict)
        for found in inspections(works.log, where or Filter())
        for result in found.evaluation.results
        if result.value is not None
    )


def sheet_numbers(rows):
    def number(cell):
        return None if cell == "" else Decimal(str(cell).replace(",", "."))

    names = [name.removesuffix("_min") for name in rows[0] if name.endswith("_min")]
    return sorted(
        (int(row["record"]), *(number(row[name + end]) for end in ("", "_min", "_max", "_uncertainty")), verdict)
        for row in rows
        for name in names
        if (verdict := row[f"{name}_verdict"])
    )


def test_csv_holds_every_logged_number(mixed):
    path = write(mixed, "a.csv")
    rows = read_csv(path)
    assert path.read_bytes().startswith(b"\xef\xbb\xbfrecord,")
    assert (mixed.count, sheet_numbers(rows)) == (6, logged_numbers(mixed))
    assert [(row["part"], row["position"], row["status"]) for row in rows] == [
        ("1", "", "standing"),
        *(("T", position, "standing") for position in ("", "A", "B")),
        ("U", "", "standing"),
        ("2", "", "voided"),
        ("3", "", "superseded"),
        ("3", "", "standing"),
    ]
    assert [rows[0][name] for name in ("reading", "wire", "local_time")] == [
        "10.312000",
        "0.895",
        "2025-03-04 12:00:05",
    ]
    assert (rows[1]["cumulative_pitch"], rows[1]["first_half_angle"]) == ("-0.0030", "30.1000")
    assert [rows[4][name] for name in ("unit", "go_gauge", "verdict", "marks")] == ["in", "stops", "fail", "simulated"]
    assert rows[5]["withdrawal"].startswith("voided by QM")

    rows = read_csv(write(mixed, "b.csv", decimal_comma=True), ";")
    assert sheet_numbers(rows) == logged_numbers(mixed)
    assert (rows[-1]["pitch_diameter"], rows[-1]["designation"]) == ("8,903", "M10x1.5-6g")


def test_xlsx_holds_numbers_as_numbers_and_goes_on_in_further_sheets(mixed, monkeypatch):
    (rows,) = read_xlsx(write(mixed, "a.xlsx"))
    assert sheet_numbers(rows) == logged_numbers(mixed)
    assert (rows[-1]["pitch_diameter"], rows[-1]["part"]) == (8.903, "3")
    assert rows[0]["local_time"] == NOON.replace(tzinfo=None)
    monkeypatch.setattr(sheets, "SHEET_ROWS", 4)
    parts = read_xlsx(write(mixed, "b.xlsx"))
    assert [len(part) for part in parts] == [1, 3, 3, 1]  # an inspection is never split
    assert [row for part in parts for row in part] == rows


def test_json_lines_are_whole_records_and_say_how_they_were_withdrawn(mixed, cli):
    lines = [json.loads(line) for line in write(mixed, "a.jsonl").read_text("utf-8").splitlines()]
    withdrawals = [line.pop("withdrawal") for line in lines]
    assert {line.pop("supplier_batch") for line in lines} == {""}
    assert [(line.pop("standing"), line.pop("still_standing")) for line in lines] == [
        (verdict, []) for verdict in ("pass", "fail", "fail", None, "pass", "pass")
    ]
    assert lines == cli("log", "list", "--json", "--db", mixed.log.location).lines
    assert [how and (how["action"], how["by"], how["reason"]) for how in withdrawals] == [
        *(None, None, None, ("voided", "QM", "misread"), ("superseded", "QC1", "cleaned"), None)
    ]


def test_dfq_holds_what_stands_and_nothing_withdrawn(mixed):
    features = read_dfq(write(mixed, "a.dfq"))
    found = sorted(
        (
            int(value["K0009"].split(";")[0].removeprefix("record ")),
            *(text and Decimal(text) for text in (value["K0001"], feature.get("K2110"), feature.get("K2111"))),
        )
        for feature in features
        for value in feature["values"]
        if "K2142" in feature
    )
    assert (mixed.count, found) == (4, [row[:4] for row in logged_numbers(mixed, Filter(standing=True))])
    assert [(feature["K1001"], feature["K2002"]) for feature in features[:2]] == [
        ("M10x1.5-6g", "pitch diameter"),
        ("M10x1.5-6g", "major diameter"),
    ]
    first, gauged = features[0]["values"][0], features[-1]
    assert [first[key] for key in ("K0002", "K0004", "K0006", "K0014")] == ["0", "04.03.2025/12:00:05", "L", "1"]
    assert (gauged["K2111"], gauged["values"][0]["K0001"]) == ("0", "1")
    assert gauged["values"][0]["K0009"] == "record 3; part FAIL; simulated"
    with pytest.raises(InputError, match="voided or superseded"):
        write(mixed, "b.dfq", Filter(part="2"))


def test_dfq_keeps_to_its_lengths_and_code_page(works):
    works.check(lot="Lieferung März 2026", note="a\x0fb\x14" + "x" * 300, pitch_diameter="8.93")
    path = write(works, "a.dfq")
    (value,) = read_dfq(path)[0]["values"]
    assert b"M\xe4rz" in path.read_bytes()
    assert (value["K0006"], len(value["K0009"])) == ("Lieferung Mär…", 255)
    assert "lot Lieferung März 2026; a\\x0fb\\x14" in value["K0009"]


def test_users_text_stays_text(works):
    for text in HOSTILE:
        works.check(part=text, supplier=text, note=f"{text}\u2028", pitch_diameter="8.93")
    guarded = [f"'{text}" for text in HOSTILE[:4]] + HOSTILE[4:]
    for name, options, delimiter in (("a.csv", {}, ","), ("b.csv", {"decimal_comma": True}, ";")):
        rows = read_csv(write(works, name, **options), delimiter)
        assert [row["part"] for row in rows] == [row["supplier"] for row in rows] == guarded
    path = write(works, "a.xlsx")
    assert [row["part"] for row in read_xlsx(path)[0]] == HOSTILE
    with zipfile.ZipFile(path) as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")
    assert [json.loads(line)["part"] for line in write(works, "a.jsonl").read_text("utf-8").splitlines()] == HOSTILE
    values = read_dfq(write(works, "a.dfq"))[0]["values"]
    assert [value["K0014"] for value in values] == [text.replace("\n", "\\n") for text in HOSTILE]


def test_a_text_too_long_for_a_cell_is_marked_as_cut(works):
    works.check(note="\x1b" * 10_000, pitch_diameter="8.93")  # each is written out in four characters
    note = read_xlsx(write(works, "a.xlsx"))[0][0]["note"]
    assert (len(note), note[:5], note[-1]) == (32_767, "\\x1b\\", "…")


@pytest.mark.parametrize("format", Format)
def test_a_failure_half_way_or_no_match_leaves_the_old_file(mixed, format):
    old = mixed.folder / f"old.{format}"
    old.write_text("before")
    with pytest.raises(InputError, match="No inspection matches"):
        write(mixed, old.name, Filter(lot="other"))
    tamper(mixed.log.location, "UPDATE records SET payload = x'7b' WHERE part = 'U'")
    with pytest.raises(LogRefused, match="Record 3 cannot be read"):
        write(mixed, old.name)
    assert {path.name: path.read_text() for path in mixed.folder.iterdir()} == {old.name: "before"}


def test_no_log_is_ever_written_over(mixed, home):
    mixed.log.backup(home / "backup.db")
    (home / "link.csv").hardlink_to(home / "log.db")
    for name in ("log.db", "out/../log.db-wal", "log.db-shm", "link.csv", "backup.db"):
        with pytest.raises(InputError, match="never written over"):
            export(mixed.log, Filter(), home / name, "csv")
    with pytest.raises(InputError, match="folder"):
        export(mixed.log, Filter(), mixed.folder, "csv")
    assert mixed.log.verify().ok


@pytest.mark.parametrize("format", ["csv", "jsonl", "dfq"])
def test_memory_does_not_grow_with_the_log(works, format, monkeypatch):
    monkeypatch.setattr("threadgauge_db.log.PAGE", 20)
    monkeypatch.setattr("threadgauge.reports.export.PAGE", 20)
    record = works.log.get(works.check(pitch_diameter="8.93"))
    one = Entry(*(getattr(record, name) for name in Entry.__struct_fields__))
    works.log.extend(replace(one, id=str(number), part=str(number)) for number in range(800))
    peaks, steps = [], []
    for before in (200, 200, None):
        tracemalloc.start()
        write(works, f"a.{format}", Filter(before=before), progress=lambda *step: steps.append(step))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 300_000  # 600 more records, if kept, would take over 1.5 MB
    assert steps[-1] == (801, 801)
