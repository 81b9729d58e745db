"""What every report has: its record, its verification, its paper and logo, and text that stays text."""

import hashlib
import json
import random
import struct
import zlib
from contextlib import contextmanager

import pytest
import typst
from msgspec.structs import replace

from db.support import tamper
from threadgauge.errors import InputError
from threadgauge.ledger import audit
from threadgauge.reports import typesetting
from threadgauge_db import Filter, LogUnavailable

KINDS = ({"lot": "L"}, {"lot": "L", "part": "2"}, {})
BROKEN = "THE LOG FAILED VERIFICATION"


def reports(works):
    return list(works.log.select(Filter(kinds=("report",))))


def png():
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header, pixel = struct.pack(">IIBBBBB", 1, 1, 8, 2, 0, 0, 0), zlib.compress(b"\0\xff\0\0")
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", pixel) + chunk(b"IEND", b"")


def test_issuing_is_logged_with_what_was_printed(works):
    works.lot("L", ["8.93"])
    assert "Never verified on this computer" in works.html(lot="L").text
    first, head = works.issued.number, works.log.head()
    audit.verify(works.log)
    text = works.pdf(lot="L").text
    for words in (head.hash, f"intact, {head.records} records", f"Earlier issues {first}", "only to the items"):
        assert words in text
    record = reports(works)[-1]
    logged = json.loads(record.payload)
    assert record.subject == logged["number"] == works.issued.number != first
    assert (record.operator, logged["kind"], logged["filter"], logged["problems"]) == ("QC1", "lot", {"lot": "L"}, [])
    assert (logged["head"], logged["last_verification"]["ok"]) == ({"records": head.records, "hash": head.hash}, True)
    assert logged["sha256"] == hashlib.sha256(works.issued.path.read_bytes()).hexdigest()
    assert (works.issued.sound, works.issued.warnings, works.log.verify().ok) == (True, (), True)


@pytest.mark.parametrize(
    ("name", "kind", "filters", "words"),
    [
        ("r.pdf", None, {"lot": "other"}, "No inspection matches"),
        ("r.pdf", None, {"part": "9"}, "No inspection matches"),
        ("r.pdf", None, {"lot": "L", "supplier": "other"}, "No inspection matches"),
        ("r.pdf", None, {"until": "2020-01"}, "No inspection matches"),
        ("r.pdf", "lot", {}, "Name it with --lot"),
        ("r.pdf", "part", {"lot": "L"}, "Name it with --part"),
        ("r.docx", None, {}, ".pdf or .html"),
        ("../log.db/r.pdf", None, {}, "Cannot write"),
    ],
)
def test_a_refusal_leaves_neither_file_nor_record(works, name, kind, filters, words):
    works.lot("L", ["8.93"])
    with pytest.raises(InputError, match=words):
        works.issue(name, kind, **filters)
    assert (list(works.folder.iterdir()), reports(works)) == ([], [])


def test_a_failed_commit_takes_the_file_back(works, monkeypatch):
    works.lot("L", ["8.93"])
    before, writing = works.issue("old.html"), works.log.writing

    @contextmanager
    def failing():
        with writing():
            yield
            raise LogUnavailable("The disk is full.")

    monkeypatch.setattr(works.log, "writing", failing)
    for name in ("old.html", "new.html"):
        with pytest.raises(LogUnavailable):
            works.issue(name)
    assert {path.name: path.read_bytes() for path in works.folder.iterdir()} == {"old.html": before}
    assert len(reports(works)) == 1


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE records SET verdict = 'pass'",
        "UPDATE records SET payload = replace(payload, '8.801', '8.931')",
        "UPDATE records SET payload = x'7bff'",
        "UPDATE records SET payload = 7, supplier = x'00'",
        "UPDATE records SET operator = CAST(x'ff' AS TEXT)",
    ],
)
def test_an_altered_record_is_announced_and_never_printed(works, change):
    records = works.lot("L", ["8.93", "8.801", "8.94"])
    tamper(works.log.location, f"{change} WHERE sequence = {records[1]}")
    for filters in KINDS:
        page = works.html(**filters)
        assert (page.banners[0], works.issued.sound) == (BROKEN, False)
        assert not {"PASS", "ACCEPTED"} & set(page.banners)
        assert "8.931" not in page.text
        assert json.loads(reports(works)[-1].payload)["problems"]
    assert BROKEN in works.pdf(lot="L").pages[0]


@pytest.mark.parametrize(
    "change",
    [
        "DELETE FROM records WHERE part = '2'",
        "UPDATE records SET lot = 'other' WHERE part = '2'",
        "UPDATE records SET withdraws = sequence - 1 WHERE part = '3'",
        "UPDATE records SET payload = CAST(replace(payload, ':\"reject\"', ':\"accept\"') AS BLOB) WHERE kind = 'lot'",
    ],
    ids=["removed", "moved", "withdrawn", "accepted"],
)
def test_hiding_a_failure_is_announced(works, change):
    works.lot("L", ["8.93", "8.80", "8.94"])
    tamper(works.log.location, change)
    assert works.html(lot="L").banners == [BROKEN, "No decision can be stated"]


def test_a_failed_verification_of_the_whole_log_is_on_the_first_page(works):
    elsewhere = works.lot("other", ["8.93", "8.93"])
    works.lot("L", ["8.93"])
    tamper(works.log.location, f"UPDATE records SET operator = 'x' WHERE sequence = {elsewhere[0]}")
    assert works.html(lot="L").banners == ["ACCEPTED"]
    audit.verify(works.log)
    first = works.pdf(lot="L").pages[0]
    assert first.index(BROKEN) < first.index(f"Record {elsewhere[0]} does not follow") < first.index("ACCEPTED")
    assert not works.issued.sound


@pytest.mark.parametrize(("paper", "size"), [("A4", (595, 842)), ("Letter", (612, 792))])
def test_paper_letterhead_and_archive_format(works, home, paper, size):
    (home / "logo.png").write_bytes(png())
    works.settings = replace(works.settings, paper=paper, logo=str(home / "logo.png"), address="1 Quay\\nLeeds")
    works.lot("L", ["8.93"])
    pdf = works.pdf(lot="L")
    box = pdf.reader.pages[0].mediabox
    assert (round(box.width), round(box.height)) == size
    assert pdf.pages[0].startswith("Example Works 1 Quay Leeds")
    assert "/XObject" in pdf.reader.pages[0]["/Resources"]
    assert b"<pdfaid:part>2<" in pdf.reader.root_object["/Metadata"].get_data()
    page = works.html(lot="L")
    assert f"size: {paper};" in page.source
    assert page.source.count("src=") == page.source.count('src="data:image/png;base64,') == 1
    assert not {"link", "script"} & set(page.tags)


@pytest.mark.parametrize("content", [None, b"", b"GIF89a", png()[:30], b"<svg"])
def test_a_bad_logo_is_a_warning(works, home, content):
    if content is not None:
        (home / "logo.png").write_bytes(content)
    works.settings = replace(works.settings, logo=str(home / "logo.png"))
    works.lot("L", ["8.93"])
    assert "ACCEPTED" in works.pdf(lot="L").pages[0]
    (warning,) = works.issued.warnings
    assert "correct `logo`" in warning


@pytest.mark.parametrize(
    "text",
    ["<script>x</script>", '=cmd() #import "a" $x$', "[red] *b* @a // c", "two\nlines", "Écrou Жук ⌀ µ", "{{ 7 }}"],
)
def test_users_text_stays_text(works, text):
    works.settings = replace(works.settings, company=text)
    works.open("L", 2, supplier=text, by="direct")
    works.void(works.check("", lot="L", part=text, note=text, pitch_diameter="8.80", operator=text), text)
    works.check("", lot="L", part="2", note=text, pitch_diameter="8.80")
    shown = text.replace("\n", "\\n")
    for filters in KINDS:
        page = works.html(**filters)
        assert page.text.count(shown) >= 3
        assert "script" not in page.tags
    assert page.table("Voided")[0]["Reason"] == shown
    assert works.pdf(lot="L").text.count(shown) >= 5
    assert works.issued.warnings == ()


def test_a_character_without_a_font_is_named_and_warned_of(works, monkeypatch):
    bare = typst.Fonts(include_system_fonts=False)
    monkeypatch.setattr(typesetting, "_fonts", lambda: bare)
    works.check("M14 ISO2", part="T", supplier="Жé 漢", over_wires="15.089", wire="1.35")
    assert "Жé [U+6F22]" in works.pdf(part="T").text
    (warning,) = works.issued.warnings
    assert "has 漢 [U+6F22]." in warning
    assert "Жé 漢" in works.html(part="T").text
    assert "has 漢 [U+6F22]. A browser" in works.issued.warnings[-1]


def test_any_characters_typeset(works):
    chance = random.Random(3)
    blocks = [(1, 0x700), (0x300, 0x370), (0x900, 0xF00), (0x2000, 0x2070), (0xFE00, 0x10000), (0x1F3F0, 0x1F650)]
    for _ in range(3):
        note = "".join(chance.choice(("", "a", " ")) + chr(chance.randrange(*chance.choice(blocks))) for _ in range(40))
        works.check(lot="L", pitch_diameter="8.93", note=note)
    assert "End of report" in works.pdf(lot="L").pages[-1]


def test_very_long_text_stays_on_the_paper(works):
    works.check(lot="L", part="W" * 300, supplier="M" * 300, pitch_diameter="8.80", note="word " * 2000)
    works.void(works.check(lot="L", part="2", pitch_diameter="8.80"), "because " * 170)
    pdf, places = works.pdf(lot="L"), []
    for page in pdf.reader.pages:
        page.extract_text(visitor_text=lambda text, matrix, *_: places.append(matrix[4:]) if text.strip() else None)
    assert all(40 < x < 550 and 20 < y < 810 for x, y in places)
    assert "W" * 100 not in "".join(page.extract_text() for page in pdf.reader.pages)  # so it was broken into lines
    assert "NO LOT DECISION" in pdf.pages[0]
    assert pdf.text.count("because") == 170
    assert "7999 more characters are in the log" in pdf.text
