"""The runner between the machine and a real log."""

from contextlib import contextmanager

import pytest

from threadgauge.bench.machine import Phase
from threadgauge.bench.machine.events import End, Named, TakeBack, Tick, Typed
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.errors import InputError
from threadgauge.local.settings import Settings, open_log
from threadgauge.options import Options
from threadgauge_db import LogUnavailable
from threadgauge_db.database import Database


@pytest.fixture
def lot(cli):
    cli("lot", "open", "L", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", 1000)
    with open_log() as log:
        yield lambda: PartRecorder(log, Options(lot="L"), Settings(operator="QC1"))


def measure(runner, over_wires="10.300"):
    runner.send(Typed("9.85"))
    runner.send(Typed(over_wires))


def test_a_sitting_keeps_its_recorder_whatever_comes_between(lot):
    first, second = lot(), lot()
    with Runner() as runner:
        runner.away = lambda: "a form is open."
        runner.begin(first)
        runner.away = str
        runner.send(Typed("9.85"))
        runner.begin(second)
        assert runner.recorder is first
        runner.send(End())
        runner.begin(second)
        measure(runner)
        assert (runner.recorder, runner.state.verdict.part) == (second, "1")


def test_the_count_follows_the_log_when_the_answer_to_a_commit_is_lost(lot, monkeypatch):
    writing = Database.writing

    @contextmanager
    def unanswered(self):
        outermost = not self.is_writing
        with writing(self):
            yield
        if outermost:
            raise LogUnavailable("The server went away.")

    with Runner() as runner:
        runner.begin(lot())
        with monkeypatch.context() as patch:
            patch.setattr(Database, "writing", unanswered)
            measure(runner)
        runner.send(TakeBack())
        assert runner.state.phase is Phase.NOT_SAVED
        runner.send(Tick())
        measure(runner)
        assert (runner.state.verdict.part, runner.state.lot.progress) == ("2", "2 of 80, 0 nonconforming")


def test_a_void_at_another_bench_takes_the_verdict_and_the_count_with_it(lot, cli):
    with Runner(wake=lambda: None) as runner:
        runner.begin(lot())
        measure(runner)
        cli("log", "void", runner.until(lambda state: state.verdict).verdict.record, "--reason", "wrong box")
        runner.send(Tick())
        state = runner.until(lambda state: state.last is None)
        assert (state.verdict, state.lot.progress) == (None, "0 of 80, 0 nonconforming")


@pytest.fixture
def failed(lot):
    """A bench that shows part 1's FAIL, which is record 3."""
    with Runner() as runner:
        runner.begin(lot())
        measure(runner, "10.240")
        yield runner


def fail_elsewhere(cli, *more):
    assert "FAIL" in cli("check", "--lot", "L", "--part", 1, "--over-wires", "10.235", "--operator", "QC2", *more).out


def test_measuring_again_names_a_fail_that_was_not_shown_before_it_supersedes_that(failed, cli):
    fail_elsewhere(cli)
    with pytest.raises(InputError, match=r"record 4 by QC2.*pitch diameter FAIL"):
        failed.recorder.remeasure("", "dirt", failed.state.last)
    failed.send(failed.recorder.remeasure("", "dirt", failed.state.last))
    assert "records 3 and 4" in failed.state.notice.lines[0]
    measure(failed)
    assert failed.state.verdict.standing == "pass"


@pytest.mark.parametrize("elsewhere", [(), ("--major", "9.85", "--supersede", "a second look")])
def test_a_fail_that_is_logged_while_the_part_is_measured_again_stands(failed, cli, elsewhere):
    failed.send(failed.recorder.remeasure("", "dirt", failed.state.last))
    fail_elsewhere(cli, *elsewhere)
    measure(failed)
    assert (failed.state.verdict.standing, "record 4" in " ".join(failed.state.notice.lines)) == ("fail", True)
    assert [bool(record["withdrawn_by"]) for record in cli("log", "list", "--json").lines].count(True) == 1
    assert cli("log", "verify", "--recompute").status == 0


@pytest.mark.parametrize("in_lot", [True, False])
def test_a_pass_leaves_the_screen_when_its_part_fails_elsewhere(lot, cli, in_lot):
    with Runner() as runner, open_log() as log:
        runner.begin(lot() if in_lot else PartRecorder(log, Options(designation="M10-6g"), Settings()))
        runner.send(Named("7"))
        measure(runner)
        where = ("--lot", "L") if in_lot else ("M10-6g", "--wire", "0.895")
        assert "FAIL" in cli("check", *where, "--part", 8, "--over-wires", "10.235").out
        runner.send(Tick())
        assert runner.state.verdict.standing == "pass"
        assert "FAIL" in cli("check", *where, "--part", 7, "--over-wires", "10.235").out
        runner.send(Tick())
        runner.send(Tick())
        (line,) = runner.state.notice.lines
        assert (runner.state.verdict, "Part 7" in line, "FAIL" in line) == (None, True, True)
