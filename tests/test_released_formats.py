"""What a release stored opens whole. `fixtures/` has a folder for each released format, which is never edited."""

import json
import shutil
import tomllib
from pathlib import Path

import msgspec
import pytest

from threadgauge.ledger.attachments import Attachment, Content
from threadgauge.ledger.equipment import Equipment
from threadgauge.ledger.imports import Imported
from threadgauge.ledger.lots import Lot
from threadgauge.ledger.plans import Saved
from threadgauge.ledger.records import Inspection, Void, VoidInPart, payload_of
from threadgauge.local.settings import load_settings, open_log
from threadgauge.reports.issue import Report
from threadgauge.studies.guided import Conducted

FIXTURES = Path(__file__).with_name("fixtures")
HEADS = {
    "0001": "61add29e3fd906d0e1d7166e9953a9e40cfd07548199ee7610bea7b0cbfe76b6",
    "0002": "80f725a679c30f8cbb2373275a63a1e66499fd7eb013ee5430d7502edaf6082b",
}
PAYLOADS = {
    "equipment": Equipment,
    "import": Imported,
    "inspection": Inspection,
    "lot": Lot,
    "plan": Saved,
    "report": Report,
    "study": Conducted,
    "void": Void,
}
SINCE_0002 = {"attachment": Attachment, "content": Content, "void in part": VoidInPart}


@pytest.fixture(params=sorted(folder.name for folder in FIXTURES.iterdir()))
def release(request, home):
    """A copy of a release's files, as this test's own log and settings."""
    folder = FIXTURES / request.param
    shutil.copy(folder / "log.db", home / "default.db")
    shutil.copy(folder / "settings.toml", home)
    open_log(create=True).close()  # as the bench would, which upgrades it
    return folder


def keeps(new, old):
    """Whether nothing of the old is lost or changed. Keys may have been added."""
    if isinstance(old, dict):
        return all(key in new and keeps(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(keeps, new, old))
    return new == old


def test_the_log_verifies_and_its_verdicts_follow_from_its_readings(release, cli):
    outcome = cli("log", "verify", "--head", HEADS[release.name], "--recompute")
    assert (outcome.status, ": 0 differences" in outcome.out) == (0, True)


def test_every_field_of_every_kind_of_record_is_read(release):
    with open_log() as log:
        records = list(log.select())
    kinds = PAYLOADS if release.name == "0001" else PAYLOADS | SINCE_0002
    assert {record.kind for record in records} == set(kinds)
    for record in records:
        again = msgspec.json.encode(payload_of(record, kinds[record.kind]))
        assert keeps(json.loads(again), json.loads(record.payload)), record.sequence


def test_scripts_get_the_json_that_the_release_printed(release, cli):
    printed = (release / "inspections.jsonl").read_text(encoding="utf-8").splitlines()
    assert keeps(cli("log", "list", "--json").lines, [json.loads(line) for line in printed])


def test_work_goes_on_in_the_log(release, cli, home):
    assert cli("lot", "close", "L-2").status == 0
    assert cli("report", "--verify", "--output", home / "audit.html").status == 0
    assert "needed today" in (home / "audit.html").read_text(encoding="utf-8")


def test_the_plan_and_the_settings_are_read_whole(release, cli, home):
    def toml(path):
        return tomllib.loads(path.read_text(encoding="utf-8"))

    other = ("--db", home / "other.db")
    assert cli("plan", "import", release / "plan.toml", *other).status == 0
    cli("plan", "export", "B-1207", "--output", home / "plan.toml", *other)
    assert keeps(toml(home / "plan.toml"), toml(release / "plan.toml"))
    assert keeps(json.loads(msgspec.json.encode(load_settings())), toml(release / "settings.toml"))
