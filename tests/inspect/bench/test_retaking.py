"""Equipment fails its calibration, and gets a new one, while its readings are in hand."""

from contextlib import closing, contextmanager
from datetime import timedelta
from decimal import Decimal

import pytest

from threadgauge.bench.journal import Journal
from threadgauge.bench.machine import Phase
from threadgauge.bench.machine.events import Confirm, Overridden, Tick, Typed
from threadgauge.bench.machine.frames import Measured
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.local import clock
from threadgauge.local.settings import Settings, open_log
from threadgauge.local.sources import Tool
from threadgauge.metrology.readings import Reading
from threadgauge.options import Options, parsed
from threadgauge.studies.guided import Guided
from threadgauge.studies.guiding import StudyOptions, StudyRecorder
from threadgauge.units import Unit
from threadgauge_db import Filter, LogUnavailable

SETTINGS = Settings(operator="QC1")


class Shop:
    def __init__(self, cli, log):
        self.cli, self.log, self.runner = cli, log, Runner(bounce=0)

    def recorder(self, **more):
        options = parsed(Options, {"designation": "M10-6g", "require": "major pitch"} | more)
        return PartRecorder(self.log, options, SETTINGS)

    def press(self, value):
        reading = Reading(Decimal(value), Unit.MM, at=clock.now(), equipment="MIC-1")
        self.runner.send(Measured("radio", 1, Tool.RIG, reading))

    def type(self, *lines):
        for line in lines:
            self.runner.send(Typed(line, clock.now()))

    def fail(self):
        assert self.cli("equipment", "calibrate", "MIC-1", "--failed", "--error", "0.02").status == 0

    def repair(self):
        assert self.cli("equipment", "calibrate", "MIC-1", "--due", "2099-06-01").status == 0

    def asks_again(self, *kept):
        state = self.runner.state
        assert (state.sealed, state.verdict, [taken.shown for taken in state.part.taken]) == (None, None, [*kept])
        assert "MIC-1 failed a calibration" in state.notice.lines[0]
        assert not list(self.log.select(Filter(("inspection", "study"))))


@pytest.fixture
def shop(cli):
    assert cli("equipment", "add", "MIC-1", "--due", "2099-01-01").status == 0
    with open_log() as log:
        shop = Shop(cli, log)
        shop.runner.begin(shop.recorder())
        yield shop


@pytest.mark.parametrize("ahead", [0, -120, 120])
def test_a_new_calibration_does_not_save_the_refused_part_whatever_the_other_clock_says(shop, ahead):
    shop.press("10.300")
    shop.fail()
    shop.type("9.85")
    assert shop.runner.state.phase is Phase.NOT_SAVED
    elsewhere = clock.now() + timedelta(seconds=ahead)
    with clock.set_back(elsewhere if elsewhere.astimezone().date() == clock.today() else clock.now()):
        shop.repair()
    shop.type("")
    shop.asks_again("9.85")
    assert "pitch diameter 10.300" in shop.runner.state.notice.lines[0]
    shop.press("10.301")
    assert shop.runner.state.verdict.standing == "pass"


def test_an_override_of_the_open_failure_is_logged_as_one(shop):
    shop.press("10.300")
    shop.fail()
    shop.type("9.85")
    shop.runner.send(Overridden("the only one"))
    assert shop.runner.state.verdict.marks


def test_a_held_reading_and_one_from_a_journal_are_taken_again(shop, home):
    with closing(Journal(home / "j")) as journal:
        shop.runner.journal = journal
        shop.type("9.85")
        shop.press("10.600")
        left = journal.read()
    shop.fail()
    shop.repair()
    shop.runner = Runner()
    shop.runner.resume(shop.recorder(), left)
    shop.runner.send(Confirm())
    shop.asks_again("9.85")


@pytest.mark.parametrize("option", ["instrument", "equipment"])
def test_what_is_typed_counts_too_unless_it_came_after_the_calibration(shop, option):
    shop.runner.begin(shop.recorder(require="pitch", positions="A B", **{option: "MIC-1"}))
    shop.fail()
    shop.type("10.300")
    shop.repair()
    shop.type("10.301")
    shop.asks_again("10.301")


def test_a_gauges_answer_is_given_again(shop):
    assert shop.cli("equipment", "add", "RING", "--kind", "gauge", "--due", "2099-01-01").status == 0
    shop.runner.begin(shop.recorder(require="go no_go", equipment="RING"))
    shop.type("y")
    shop.cli("equipment", "calibrate", "RING", "--failed")
    shop.cli("equipment", "calibrate", "RING", "--due", "2099-06-01")
    shop.type("y")
    assert (shop.runner.state.verdict, shop.runner.state.step.source) == (None, "go")


def test_a_save_that_was_in_doubt_is_judged_anew(shop, monkeypatch):
    writing = shop.log.writing

    @contextmanager
    def lost():
        with writing():
            yield
            raise LogUnavailable("The server went away.")

    shop.press("10.300")
    with monkeypatch.context() as patch:
        patch.setattr(shop.log, "writing", lost)
        shop.type("9.85")
    shop.fail()
    shop.repair()
    shop.runner.send(Tick())
    shop.asks_again("9.85")


def test_a_study_goes_back_to_its_first_such_reading(shop):
    study = parsed(StudyOptions, {"reference": "8.93", "readings": "3"})
    shop.runner.begin(StudyRecorder(shop.log, Guided.TYPE1, study, Options(designation="M10-6g"), SETTINGS))
    shop.press("10.300")
    shop.fail()
    shop.repair()
    shop.press("10.301")
    shop.press("10.302")
    shop.asks_again()
    assert shop.runner.state.turn.trial == 1
    for value in ("10.300", "10.301", "10.302"):
        shop.press(value)
    assert shop.runner.state.phase is Phase.DONE
