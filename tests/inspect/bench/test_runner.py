"""The runner between the machine and a real log."""

from contextlib import contextmanager

import pytest

from threadgauge.bench.machine import Phase
from threadgauge.bench.machine.events import End, TakeBack, Tick, Typed
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.local.settings import Settings, open_log
from threadgauge.options import Options
from threadgauge_db import LogUnavailable
from threadgauge_db.database import Database


@pytest.fixture
def lot(cli):
    cli("lot", "open", "L", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", 1000)
    with open_log() as log:
        yield lambda: PartRecorder(log, Options(lot="L"), Settings(operator="QC1"))


def measure(runner):
    runner.send(Typed("9.85"))
    runner.send(Typed("10.300"))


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
