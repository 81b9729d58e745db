"""What outlasts a bench, and what changes under it."""

import subprocess
import sys
from contextlib import closing
from decimal import Decimal

import msgspec
import pytest
from msgspec.structs import replace

from threadgauge.bench import resuming
from threadgauge.bench.journal import Journal, journals
from threadgauge.bench.machine.events import End, TakeBack, Tick, Typed
from threadgauge.bench.machine.frames import Cancelled, Measured
from threadgauge.bench.machine.state import Part, Sealed
from threadgauge.bench.recording import PartRecipe, PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.errors import InputError
from threadgauge.local import clock
from threadgauge.local.settings import Settings, load_settings, open_log, save_edits, save_settings
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.metrology.readings import Reading
from threadgauge.options import Options, parsed
from threadgauge.units import Unit

BOLT = parsed(Options, {"designation": "M10-6g", "require": "major pitch"})


@pytest.fixture
def log():
    with open_log(create=True) as opened:
        yield opened


def bench(log, journal=None, options=BOLT):
    runner = Runner(bounce=0)
    runner.journal = journal
    runner.begin(PartRecorder(log, options, Settings(operator="QC1")))
    return runner


def take(runner, *lines):
    for line in lines:
        runner.send(Typed(line, clock.now()))
    return runner.state


def test_a_reading_is_on_the_disk_before_it_is_shown_and_the_last_waits_only_for_the_log(log, home, monkeypatch):
    with closing(Journal(home / "j")) as journal:
        runner, happened = bench(log, journal), []
        monkeypatch.setattr(journal, "write", lambda left, durable: happened.append((bool(left), durable)))
        runner.watchers.append(lambda change: happened.append(change.state.phase))
        take(runner, "9.85", "10.3")
    assert happened == [(True, True), "measuring", (True, False), "saving", (False, False), "ready"]


def test_a_power_cut_after_the_commit_is_settled_by_the_id_of_the_first_reading(log, home):
    with closing(Journal(home / "j")) as journal:
        runner = bench(log, journal)
        take(runner, "9.85")
        on_disk = journal.read()
        assert not resuming.settled(log, on_disk)
        take(runner, "10.3", "9.86")
        assert "record 1, as pass" in resuming.settled(log, on_disk)
        assert not resuming.settled(log, journal.read())


def test_a_save_that_went_through_names_what_came_meanwhile(log, home):
    with closing(Journal(home / "j")) as journal:
        runner = bench(log, journal)
        take(runner, "9.85")
        left = journal.read()
        take(runner, "10.3")
    waiting = replace(left.state, sealed=Sealed(left.state.part, "QC1", missed=("9.700",)), part=Part(name="K2"))
    told = resuming.settled(log, replace(left, state=waiting))
    assert ("9.700" in told, "K2" in told) == (True, True)


@pytest.mark.parametrize("dropping", [TakeBack(), End()])
def test_what_was_dropped_does_not_come_back(log, home, dropping):
    with closing(Journal(home / "j")) as journal:
        runner = bench(log, journal)
        take(runner, "9.85")
        runner.send(dropping)
    with closing(Journal(home / "j")) as journal:
        assert journal.empty


def test_a_journal_that_cannot_be_written_is_named_and_the_bench_goes_on(log, home):
    journal = Journal(home / "j")
    runner = bench(log, journal)
    journal.close()
    assert "would not outlast a crash" in take(runner, "9.85").notice.lines[0]
    assert take(runner, "10.3").verdict


def test_a_bench_is_offered_only_the_journals_of_its_own_that_nobody_holds(log, home):
    settings = home / "settings.toml"
    with journals(settings, "log") as (first, _):
        take(bench(log, first), "9.85")
        with journals(settings, "log") as (second, left):
            assert (second.path != first.path, left) == (True, [])
        probe = f"import sqlite3; sqlite3.connect({str(first.path)!r}, timeout=0).execute('select * from journal')"
        assert b"locked" in subprocess.run([sys.executable, "-c", probe], capture_output=True).stderr
    for other in ((home / "other.toml", "log"), (settings, "another log")):
        with journals(*other) as (_, left):
            assert left == []
    with journals(settings, "log") as (own, (left,)):
        assert (own.empty, "1 reading: 9.85" in resuming.described(left.read())) == (True, True)


def press(runner, value):
    runner.send(Measured("radio", 1, Tool.RIG, Reading(Decimal(value), Unit.MM, at=clock.now())))


def test_the_newest_journal_comes_first_and_keeps_a_cancel_that_came_before_anyone_went_on(log, home):
    settings = home / "settings.toml"
    for value in ("10.301", "10.302"):
        with journals(settings, "log") as (own, _):
            press(bench(log, own), value)
    with journals(settings, "log") as (_, left):
        runner = Runner()
        runner.left = left
        runner.send(Cancelled("radio", 2))
        assert "1 reading: 10.302" in resuming.described(left[0].read())
        runner.send(Cancelled("radio", 1))
        runner.begin(PartRecorder(log, BOLT, Settings(operator="QC1")))
        press(runner, "10.303")
        runner.send(Cancelled("radio", 1))  # of this run's own reading
        assert not runner.state.unsaved
    with journals(settings, "log") as (_, left):
        assert [len(journal.read().state.part.taken) for journal in left] == [0, 1]


def test_a_sitting_is_made_again_from_its_journal_unless_it_asks_for_other_things(log, home):
    texts = {
        "designation": "M10-6g",
        "wire": "0.035in",
        "zero": "0.002",
        "positions": "A B",
        "require": "major marking",
    }
    options = parsed(Options, texts | {"limit": "collar=23+-0.1 hardness=32..39HRC burr=none/present"})
    with closing(Journal(home / "j")) as journal:
        runner = bench(log, journal, options)
        take(runner, "9.85")
        left = journal.read()
    again = bench(log, options=msgspec.json.decode(left.recipe, type=PartRecipe).options)
    assert again.state.sitting == runner.state.sitting
    with pytest.raises(InputError, match="changed since"):
        resuming.require_same(left, bench(log).state.sitting)


def plan(cli, *more):
    assert cli("plan", "save", "B-1", "--designation", "M10-6g", *more).status == 0


@pytest.mark.parametrize("noticed", [False, True])
def test_a_plan_tightened_elsewhere_holds_for_the_next_part(cli, log, noticed):
    plan(cli)
    runner = bench(log, options=Options(article="B-1"))
    take(runner, "9.95")
    plan(cli, "--limit", "major=9.8..9.9")
    if noticed:
        runner.send(Tick())
        assert "Version 2" in runner.state.notice.lines[0]
    state = take(runner, "10.3")
    assert (state.verdict.standing, "Version 2" in state.notice.lines[0]) == ("pass", True)
    assert take(runner, "9.95", "10.3").verdict.standing == "fail"
    plan(cli, "--limit", "major=9.8..9.96")
    if noticed:
        runner.send(Tick())
    assert take(runner, "9.95", "10.3").verdict.standing == "pass"
    assert [record["plan_version"] for record in cli("log", "list", "--json").lines] == [1, 2, 3]
    assert cli("log", "verify", "--recompute").status == 0


def test_a_new_plan_brings_its_steps_or_stops_the_bench_if_it_needs_an_answer(cli, log):
    plan(cli)
    runner = bench(log, options=Options(article="B-1"))
    plan(cli, "--require", "go")
    runner.send(Tick())
    assert "GO gauge" in runner.state.sitting.steps[-1].question
    plan(cli, "--zero", "0.002")
    runner.send(Tick())
    assert (runner.state.sitting, "zero of 0.002" in runner.state.notice.lines[0]) == (None, True)


def test_saving_settings_keeps_what_was_changed_elsewhere():
    rig, caliper, third = (Source(name, f"COM{n}", "mux-mw", (Channel(Tool.RIG),)) for n, name in enumerate("abc", 1))
    save_settings(Settings(log="shared.db", instruments=(rig, caliper)))
    save_edits(Settings(instruments=(rig,)), Settings(company="Acme", instruments=(third,)))
    assert load_settings() == Settings(log="shared.db", company="Acme", instruments=(caliper, third))
