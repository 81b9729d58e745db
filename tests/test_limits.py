"""The manual's limits are the code's, and input beyond them gets its cause."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import threadgauge
from db.support import entry, fill_version_1
from threadgauge import sizes
from threadgauge.errors import InputError
from threadgauge.inspection.attaching import LARGEST_ATTACHMENT
from threadgauge.ledger.plans import Check
from threadgauge.local.files import from_toml, replacing
from threadgauge.local.settings import Settings
from threadgauge.metrology.form import MOST_FLANKS
from threadgauge.quality import charts, sampling
from threadgauge.reports import logo
from threadgauge.standards import Name, designation
from threadgauge.tables import cells, model
from threadgauge_db import LogRefused, chain
from threadgauge_db.log import Log
from threadgauge_drivers import decoder

PLAN = 'article = "A"\ndesignation = "M10-6g"\n'
CHECK = '[[checks]]\ncharacteristic = "pitch_diameter"\n'
PART = ("check", "M10-6g", "--pitch-diameter", "8.9")


def most_repeats():
    for count in range(1, 1000):
        try:
            Check(Name.PITCH_DIAMETER, readings=count + 1)
        except InputError:
            return count
    return None


def test_the_table_is_the_codes():
    page = (Path(__file__).parents[1] / "docs" / "limits.md").read_text(encoding="utf-8")
    rows = re.findall(r"\| ([\d,]+) (\w+) \|$", page, re.MULTILINE)
    assert [int(number.replace(",", "")) * (10**6 if unit == "MB" else 1) for number, unit in rows] == [
        designation.LONGEST,
        chain.LONGEST_KEY,
        sizes.LONGEST_TEXT,
        sizes.MOST_VALUES,
        sizes.MOST_ARGUMENTS,
        sizes.MOST_POSITIONS,
        most_repeats(),
        MOST_FLANKS,
        sizes.LARGEST_TOML,
        sizes.DEEPEST,
        sizes.MOST_DIGITS,
        sampling.LARGEST_LOT,
        sampling.LARGEST_ACCEPT,
        charts.LARGEST_SUBGROUP,
        model.MAX_BYTES,
        model.MAX_ROWS,
        cells._MAX_AREA,
        LARGEST_ATTACHMENT,
        logo.LARGEST,
        decoder.LONGEST,
    ]


def positions(count):
    return [f"P{number}" for number in range(count)]


PLANS = {
    "dotted": ("a." * 30_000 + "a = 1", "20 is the most"),
    "dotted in quotes": ('"a" . ' * 30_000 + "a = 1", "20 is the most"),
    "dotted heading": ("[" + "a." * 30_000 + "a]", "20 is the most"),
    "lists": ("a = " + "[" * 5000 + "]" * 5000, "20 is the most"),
    "tables": ("a = " + "{a = " * 5000 + "1" + "}" * 5000, "20 is the most"),
    "large": ("#" * 15_000_000, "over 250 kB"),
    "integer": (PLAN + CHECK + "readings = " + "1" * 5000, "40 digits"),
    "hexadecimal": (PLAN + CHECK + "readings = 0x" + "f" * 5000, "40 digits"),
    "exponent": (PLAN + CHECK + "[setup]\nwire = 1e9999999999999999999999", "40 digits"),
    "limit": (PLAN + CHECK + "[limits.collar]\nmax = 1e999999", "40 digits"),
    "limit in quotes": (PLAN + CHECK + '[limits.collar]\nmax = "1e999999"', "40 digits"),
    "open string": ('a = "' + '\\"' * 100_000, "not valid TOML"),
    "positions": (PLAN + CHECK + f"positions = {positions(101)}", "100 is the most"),
    "more positions": (PLAN + CHECK + f"positions = {positions(10_000)}", "500 is the most"),
}


@pytest.mark.parametrize("case", PLANS)
def test_a_plan_beyond_a_limit_gets_its_cause(cli, home, case):
    text, cause = PLANS[case]
    (home / "plan.toml").write_text(text)
    outcome = cli("plan", "import", home / "plan.toml")
    assert (outcome.status, cause in outcome.err) == (2, True), outcome.err[:300]


def test_brackets_dots_and_digits_count_for_nothing_in_text_and_comments():
    odd = "[{." * 30 + "1" * 50
    for quotes in ('"', "'", '"""', "'''"):
        assert from_toml(f"company = {quotes}{odd}{quotes} # {odd}", Settings, "").company == odd


COMMANDS = {
    "flanks": (("check", "M10-6g", "--flank-positions", *range(10_000)), "1,500 is the most"),
    "positions": (("plan", "save", "A", "--designation", "M10-6g", "--positions", *positions(101)), "100 is the most"),
    "supplier": ((*PART, "--supplier", "x" * 100_000), "--supplier has 100,000 characters"),
    "name": ((*PART, "--supplier", "x" * 301), "Shorten it to 300"),
    "operator": ((*PART, "--operator", "x" * 301), "Shorten it to 300"),
    "bytes": (("settings", "set", "company", "a\udcffb"), "not UTF-8"),
    "logo": (("settings", "set", "logo", "~nouser/x"), "not known here"),
    "export": (("export", "--output", "~nouser/x.csv"), "not known here"),
    "dry run": ((*PART, "--dry-run", "--part", "1", "--db", "~nouser/x"), "not known here"),
}


@pytest.mark.parametrize("case", COMMANDS)
def test_a_command_beyond_a_limit_gets_its_cause(cli, case):
    arguments, cause = COMMANDS[case]
    if sys.platform == "win32" and cause == "not known here":
        pytest.skip("Windows makes up a home folder for any name")
    outcome = cli(*arguments)
    assert (outcome.status, cause in outcome.err) == (2, True), outcome.err[:300]


@pytest.mark.parametrize("given", [["8.9"] * 501, "8" * 10_001, 10**5000], ids=["list", "text", "number"])
def test_the_library_has_the_same_limits(given):
    with pytest.raises(InputError, match=r"is the most|40 digits"):
        threadgauge.evaluate("M10-6g", pitch_diameter=given)


def test_a_long_name_that_an_old_log_holds_stays_usable(home):
    supplier = "x" * 100_000
    fill_version_1(home / "old.db", [entry("old", supplier=supplier)])
    with Log.open(home / "old.db") as log:
        log.append(entry("new", supplier=supplier))
        with pytest.raises(LogRefused, match="Shorten"):
            log.append(entry("other", supplier=supplier + "y"))
        assert [record.supplier for record in log.select()] == [supplier] * 2


def test_a_killed_writers_scratch_file_is_cleared_and_a_working_one_is_not(tmp_path):
    killed = """
import os, pathlib, sys
from threadgauge.local.files import replacing
with replacing(pathlib.Path(sys.argv[1])):
    os._exit(1)
"""
    subprocess.run([sys.executable, "-c", killed, tmp_path / "killed.csv"])
    assert len(list(tmp_path.iterdir())) == 1
    with replacing(tmp_path / "slow.csv") as slow:
        slow.write_text("slow")
        with replacing(tmp_path / "quick.csv") as quick:
            quick.write_text("quick")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"slow.csv": "slow", "quick.csv": "quick"}
