"""Asking each command, report and export about a lot, and holding the answer against the model's."""

import csv
import html
import json
import re
from collections import Counter
from decimal import Decimal
from pathlib import Path

from lot_model import SAMPLE, plain

REPORTED = {"accept": "ACCEPTED", "reject": "REJECTED", "concession": "CONCESSION"}


def progress_of(lot):
    good, bad, undecided = lot.counts
    complete = sum(verdict != "incomplete" for verdict in lot.verdicts().values())
    if complete < SAMPLE <= good + bad + undecided:
        return f"{complete} of {SAMPLE} complete, {bad} nonconforming"
    return f"{good + bad + undecided} of {SAMPLE}, {bad} nonconforming"


def require_state(words, lot):
    assert words.startswith(REPORTED[lot.closed[0]] if lot.closed else "OPEN")
    assert ("IN DOUBT" in words) == lot.in_doubt


def report(run, *options):
    """Its first banner with a decision, its totals, and all of its page."""
    run("report", "--output", "report.html", *options)
    page = html.unescape(Path("report.html").read_text(encoding="utf-8"))
    banner = re.search(r'large">\s*<strong>(.*?)</strong>', page)
    return (
        banner and banner[1],
        {name: n for n, name in re.findall(r"<b>([^<]*)</b>\s*<span>([^<]*)</span>", page)},
        page,
    )


def lot_show(run, lot, name, lots):
    (shown,) = run("lot", "show", name)
    assert {plain(part): verdict for part, verdict in shown["parts"].items()} == lot.verdicts()
    assert (tuple(shown["counts"].values()), shown["decision"]) == (lot.counts, lot.decision())


def lot_list(run, lot, name, lots):
    listed = run("lot", "list")
    states = {one["name"]: (one["closing"] and one["closing"]["disposition"], one["in_doubt"]) for one in listed}
    assert states == {one.name: (one.closed and one.closed[0], one.in_doubt) for one in lots}


def lot_report(run, lot, name, lots):
    banner, totals, _ = report(run, "--lot", name)
    require_state(banner, lot)
    assert tuple(int(totals[word]) for word in ("Conforming", "Nonconforming", "Undecided")) == lot.counts


def certificate(run, lot, name, lots):
    if verdicts := lot.verdicts():
        part = next(result.part for result in reversed(lot.results) if result.part in verdicts)
        banner, _, page = report(run, "--lot", name, "--part", part)
        assert banner == verdicts[part].upper()
        require_state(re.search(r"State of the lot</dt>\s*<dd>(.*?)<", page)[1], lot)


def audit_report(run, lot, name, lots):
    _, totals, page = report(run, "--supplier", "ACME")
    parts = Counter(verdict for one in lots for verdict in one.verdicts().values())
    assert (
        +Counter({word.lower(): int(totals[word]) for word in ("Pass", "Fail", "Incomplete", "Inconclusive")}) == parts
    )
    assert (int(totals["Lots"]), int(totals["Open"])) == (len(lots), sum(not one.closed for one in lots))
    assert int(totals.get("Closed, now in doubt", 0)) == sum(one.in_doubt for one in lots)
    for who, why in {result.withdrawn for one in lots for result in one.results} - {None}:
        assert re.search(rf">{who}</td>\s*<td[^>]*>{why}<", page)


def spreadsheet(run, lot, name, lots):
    if lot.results:
        run("export", "--lot", name, "--output", "export.csv")
        with Path("export.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = [row for row in csv.DictReader(file) if row["status"] == "standing" and row["standing"]]
        assert {(plain(row["part"]), row["standing"]) for row in rows} == set(lot.verdicts().items())
        values = [(int(row["record"]), Decimal(row["pitch_diameter"])) for row in rows if row["pitch_diameter"]]
        assert values == [(one.record, one.value) for one in lot.results if one.what == "pitch" and not one.withdrawn]


def json_lines(run, lot, name, lots):
    if lot.results:
        run("export", "--lot", name, "--output", "export.jsonl")
        lines = map(json.loads, Path("export.jsonl").read_text(encoding="utf-8").splitlines())
        verdicts = lot.verdicts()
        expected = {result.record: verdicts.get(result.part) for result in lot.results}
        assert {line["record"]: line["standing"] for line in lines} == expected


ANSWERS = (lot_show, lot_report, spreadsheet, lot_list, certificate, json_lines, audit_report)
