"""A small works with a log, and readers that take a report apart as its recipient's software would."""

import io
from html.parser import HTMLParser

import pypdf
import pytest
from msgspec.structs import replace

from threadgauge.inspection import lots, voiding
from threadgauge.inspection.inspector import Inspector
from threadgauge.inspection.job import job_for
from threadgauge.inspection.register import record_calibration, save_equipment
from threadgauge.ledger.lots import Disposition
from threadgauge.ledger.selection import filter_of
from threadgauge.local.settings import Settings
from threadgauge.options import EquipmentOptions, Options, Selection
from threadgauge.options.declaring import parsed
from threadgauge.options.effects import measurements_of
from threadgauge.reports.issue import issue_report
from threadgauge_db.log import Log


class Page(HTMLParser):
    """The text of an HTML report, its tables as dictionaries by heading, its totals, and its banners' titles."""

    def __init__(self, source):
        super().__init__()
        self.source, self.tags, self.tables, self.banners, self.pieces = source, [], {}, [], []
        self._title, self._open, self._header = "", "", []
        self.feed(source)
        self.text = " ".join(self.pieces)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self._open = tag
        if tag == "table":
            self._header = []
        elif tag == "tr":
            self._row = []
        elif tag == "td":
            self._row.append("")

    def handle_endtag(self, tag):
        self._open = ""
        if tag == "tr" and self._row:
            self.tables.setdefault(self._title, []).append(dict(zip(self._header, self._row, strict=True)))

    def handle_data(self, data):
        if data.strip() and self._open != "style":
            self.pieces.append(data)
        if self._open == "h2":
            self._title = data
        elif self._open == "th":
            self._header.append(data)
        elif self._open == "td":
            self._row[-1] += data
        elif self._open == "strong":
            self.banners.append(data)

    def total(self, name):
        return self.pieces[self.pieces.index(name) - 1]

    def table(self, start):
        return next(rows for title, rows in self.tables.items() if title.startswith(start))


class Pdf:
    def __init__(self, data):
        self.reader = pypdf.PdfReader(io.BytesIO(data))
        self.pages = [" ".join(page.extract_text().split()) for page in self.reader.pages]
        self.text = " ".join(self.pages)


class Works:
    def __init__(self, log, folder):
        self.log, self.folder = log, folder
        self.settings = Settings(operator="QC1", station="Bench 1", company="Example Works")

    def open(self, name, quantity=100, designation="M10-6g", supplier="Acme", **options):
        options |= {"lot": name, "quantity": quantity, "designation": designation, "supplier": supplier}
        return lots.open_lot(self.log, parsed(Options, options), self.settings)

    def lot(self, name, values, *, close=True, accept=0, **options):
        """A lot whose sample is these pitch diameters."""
        plan = {"article": f"Article {name}", "require": "pitch_diameter", "by": "direct", "n": len(values)}
        self.open(name, 5000, **plan, accept=accept, **options)
        with self.log.writing():
            records = [self.check("", lot=name, pitch_diameter=value) for value in values]
        if close:
            self.close(name)
        return records

    def check(self, designation="M10-6g", *, at=None, imported=None, simulated=False, **options):
        options = parsed(Options, options | {"designation": designation})
        bench = Inspector(self.log, job_for(self.log, options, self.settings))
        texts = {"note": options.note, "reason": options.supersede or ""}
        judged = bench.judge(
            measurements_of(options, bench.job.thread), options.part, at=at, imported=imported, **texts
        )
        judged.inspection = replace(judged.inspection, simulated=simulated)
        return bench.commit(judged).record.sequence

    def close(self, name, disposition=None, reason=""):
        lots.close_lot(self.log, name, disposition and Disposition(disposition), "QM", reason)

    def void(self, record, reason="a wire had slipped"):
        return voiding.void(self.log, record, "QM", reason)

    def register(self, id, new=True, **fields):
        save_equipment(self.log, id, parsed(EquipmentOptions, fields), "QM", new=new)

    def calibrate(self, id, **fields):
        record_calibration(self.log, id, parsed(EquipmentOptions, fields), "QM", failed=False)

    def issue(self, name, kind=None, **filters):
        where = filter_of(parsed(Selection, filters))
        self.issued = issue_report(self.log, where, self.folder / name, self.settings, "QC1", kind)
        return self.issued.path.read_bytes()

    def html(self, kind=None, **filters):
        return Page(self.issue("report.html", kind, **filters).decode())

    def pdf(self, kind=None, **filters):
        return Pdf(self.issue("report.pdf", kind, **filters))


@pytest.fixture
def works(tmp_path):
    (tmp_path / "out").mkdir()
    with Log.open(tmp_path / "log.db", create=True) as log:
        yield Works(log, tmp_path / "out")
