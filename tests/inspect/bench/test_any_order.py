"""A bench on a real log and a real journal, met by everything in any order, against a model of the hand."""

import random
import re
from collections import Counter
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from threadgauge.bench import resuming
from threadgauge.bench.journal import Journal
from threadgauge.bench.machine import Phase, effects
from threadgauge.bench.machine.events import Confirm, Named, TakeBack, Tick, Typed
from threadgauge.bench.machine.frames import Cancelled, Link, Measured, Streamed, Trouble
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.inspection.voiding import void
from threadgauge.ledger.selection import inspections
from threadgauge.local.settings import Settings, open_log
from threadgauge.local.sources import Tool
from threadgauge.metrology.readings import Reading
from threadgauge.options import Options
from threadgauge.units import Unit
from threadgauge_db import Filter, LogUnavailable


class SlowRunner(Runner):
    """The log answers only when the test lets it."""

    def __init__(self):
        super().__init__()
        self.jobs = []

    def _ask_log(self, recorder, work):
        self.jobs.append(work)


class Floor:
    """Each reading has digits of its own, so it can be followed from the instrument to the log."""

    def __init__(self, log, path, chance, monkeypatch):
        self.log, self.path, self.chance, self.patch = log, path, chance, monkeypatch
        self.now, self.number, self.away = datetime.now(UTC), 0, ""
        self.hand, self.name = set(), ""  # the readings of the part in hand, and the name that was scanned for it
        self.finished = {}  # the readings of each finished part, with its name
        self.sent, self.refused, self.seen = set(), set(), Counter()
        self.frames = []  # the rig's
        self.pressed = None  # the value of the rig's last press that this run or its journal knows of
        self.other = Runner()
        self.other.begin(self.recorder("other"))
        self.start()

    def recorder(self, operator):
        return PartRecorder(self.log, Options(lot="L"), Settings(operator=operator))

    def start(self):
        self.runner, self.withdrawn = SlowRunner(), set()
        self.ahead = False  # a press was lost to a save, and no reading has been confirmed since
        self.runner.away = lambda: self.away
        journal = Journal(self.path)
        self.runner.left = [journal]
        self.runner.inherit()
        if not journal.empty and self.chance.random() < 0.5:
            self.cancel_behind_the_offer(journal)
        self.runner.left = []
        left = None if journal.empty else journal.read()
        self.runner.journal = journal
        if left and not resuming.settled(self.log, left):
            self.runner.resume(self.recorder("own"), left)
            self.seen["resumed"] += 1
        else:
            self.pressed = None
            journal.write(None)
            self.runner.begin(self.recorder("own"))
        self.runner.watchers.append(self.check)
        self.before, self.name = self.runner.state, self.runner.state.part.name

    def cancel_behind_the_offer(self, journal):
        """The rig's last reading may then be in a record only if the save was already on its way."""
        old = journal.read().state
        part = old.sealed.part if old.sealed else old.part
        taken = [taken for taken in (*part.taken, part.held) if taken]
        self.runner.send(Cancelled("rig", None))
        self.withdrawn = values(taken) & {self.pressed}
        self.seen["cancelled behind the offer"] += len(self.withdrawn)

    def kill(self):
        held, late, offers = in_hand(self.runner.state), self.runner.jobs, self.runner.state.voidable
        self.runner.journal.close()
        if self.chance.random() < 0.5:  # a hung save arrives before the next start, or only after it
            while late:
                late.pop()()
        self.start()
        for job in late if self.runner.state.sealed else ():  # the start waits for a commit that is on its way
            job()
            self.seen["late"] += 1
        assert held - self.logged().keys() - self.refused <= in_hand(self.runner.state) | self.cancelled(held)
        assert self.runner.state.voidable == offers
        assert not self.withdrawn & in_hand(self.runner.state)

    def cancelled(self, held):
        """A part of which the instrument withdrew a reading is measured again, and the screen says so."""
        state = self.runner.state
        gone = held - in_hand(state) if re.search("withdrew|sends by itself", " ".join(state.notice.lines)) else set()
        self.refused |= gone - self.logged().keys()
        return gone

    def reading(self):
        self.number += 1
        size, tool = self.chance.choice([("10.3", Tool.RIG), ("9.8", Tool.CALIPER)] * 4 + [("10.5", Tool.RIG)])
        value = Decimal(f"{size}{self.number:04}")
        self.sent.add(value)
        if self.chance.random() < 0.2:
            return Typed(str(value), self.now)
        reading = Reading(value, Unit.MM, str(value), self.now)
        if tool is Tool.RIG:
            self.frames.append(reading)
            self.pressed = value
        return Measured(tool.value, None, tool, reading)

    def answer(self, fate="through"):
        writing = self.log.writing

        @contextmanager
        def failing():
            if fate == "down":
                raise LogUnavailable("No server.")
            with writing():
                yield
            raise LogUnavailable("No answer.")

        if self.runner.jobs:
            with self.patch.context() as patch:
                if fate != "through":
                    patch.setattr(self.log, "writing", failing)
                event = self.runner.jobs.pop(0)()
            self.runner.send(event)

    def other_bench(self):
        self.other.send(Typed("9.85"))
        self.other.send(Typed("10.3"))
        if self.chance.random() < 0.5:
            void(self.log, self.other.state.last.record, "other", "wrong box")

    def stream(self):
        """The rig's last three frames were no presses: each is taken back, or its record is offered for voiding."""
        frames, traced = self.frames[-3:], {trace.record for trace in self.runner.state.logged}
        self.runner.send(Streamed("rig", tuple(frame.at for frame in frames)))
        state, logged, slipped = self.runner.state, self.logged(), {frame.value for frame in frames}
        offered = {record for offer in state.voidable for record in offer.records}
        assert {logged[value].sequence for value in slipped & logged.keys()} & traced <= offered
        assert not slipped & in_hand(state) or state.sealed.recalled

    def cancel(self):
        """It concerns the rig's last press and nothing else, whatever became of that."""
        before = self.runner.state
        self.runner.send(Cancelled("rig", None))
        state, record = self.runner.state, self.logged().get(self.pressed)
        offers = [offer for offer in state.voidable if offer not in before.voidable]
        assert in_hand(before) - in_hand(state) <= {self.pressed}
        if self.pressed in in_hand(before):
            assert not offers
            assert self.pressed not in in_hand(state) or str(self.pressed) in state.sealed.recalled
        elif record and record.sequence in {trace.record for trace in state.logged}:
            assert any(o.records == (record.sequence,) and str(self.pressed) in o.why for o in state.voidable)
        else:
            assert (offers, state.sealed, state.part) == ([], before.sealed, before.part)
            assert "not in use" in state.notice.lines[0]
            self.seen["cancel of a refused press"] += self.pressed in self.refused

    def step(self):
        self.now += timedelta(seconds=self.chance.choice([0.2, 2, 2, 2]))
        keys = [TakeBack(), *[Confirm()] * 4, Tick(), Tick(), Typed(""), Typed("TGUNDO"), Typed("TGGOOD")]
        faults = [Trouble("rig", "E3"), Link("rig", False, "Lost.")]
        moves = {
            lambda: self.runner.send(self.reading()): 12,
            lambda: self.runner.send(self.chance.choice([*keys, *faults])): 7,
            lambda: self.runner.send(Named(f"SN{self.now.timestamp()}", sure=self.chance.random() < 0.3)): 2,
            lambda: self.answer(self.chance.choice(["through", "through", "down", "unanswered"])): 10,
            lambda: setattr(self, "away", self.chance.choice(["", "", "", "a form is open."])): 1,
            self.other_bench: 0.5,
            self.stream: 0.5,
            self.cancel: 1.5,
            self.kill: 2,
        }
        self.chance.choices(list(moves), list(moves.values()))[0]()

    def check(self, change):
        before, state, event = self.before, change.state, change.event
        self.before = state
        self.seen[state.phase] += 1
        came = {event.reading.value} if isinstance(event, Measured) else set()
        if isinstance(event, Typed) and event.text[:1].isdigit():
            came = {Decimal(event.text)}
        if came - in_hand(state):
            assert (effects.Ring() in change.effects, state.verdict) == (True, None)
        gone = (in_hand(before) | came) - in_hand(state)
        if state.last is before.last:
            was_held = before.part.held and gone == {before.part.held.reading.value}
            assert not gone or state.notice.lines or was_held
            self.refused |= gone
        if isinstance(event, Confirm) and before.part.held and not state.part.held:
            self.ahead = False
        assert not (self.ahead and came & values(state.sealed.part.taken if state.sealed else state.part.taken))
        self.ahead |= bool(came and before.sealed and before.previous and (self.now - before.previous.time).seconds)
        if isinstance(event, Named) and (event.sure or not (self.name and (before.part.taken or before.part.held))):
            self.name = event.name
        if state.sealed and not before.sealed:
            self.finished[frozenset(values(state.sealed.part.taken))], self.name = self.name, ""
        elif before.sealed and not state.sealed and state.last is before.last:
            self.name = self.finished.pop(frozenset(values(before.sealed.part.taken)))
        if held := state.part.held:
            assert str(held.reading.value) in " ".join(state.notice.lines)
        if verdict := state.verdict:
            record = self.log.get(verdict.record)
            assert (record.operator, record.part, record.verdict) == ("own", verdict.part, verdict.standing)
            assert not state.unsaved
            if state.last is not before.last:
                assert {r.value for _, r in verdict.evaluation.measurements.readings()} == gone - came

    def logged(self):
        """Each reading in the log, with its record."""
        found = {}
        for each in inspections(self.log, Filter(operator="own")):
            for _, reading in each.evaluation.measurements.readings():
                assert reading.value not in found
                found[reading.value] = each.record
        return found


def values(taken):
    return {each.reading.value for each in taken if each}


def in_hand(state):
    parts = [state.part, *([state.sealed.part] if state.sealed else [])]
    return {value for part in parts for value in values((*part.taken, part.held))}


@pytest.mark.parametrize("seed", range(6))
def test_every_reading_ends_in_one_record_of_its_part_or_is_refused_aloud(cli, home, monkeypatch, seed):
    cli("lot", "open", "L", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", 1000)
    with open_log() as log:
        floor = Floor(log, home / "journal", random.Random(seed), monkeypatch)
        for _ in range(400):
            floor.step()
        floor.runner.send(Tick())
        while floor.runner.jobs:
            floor.answer()
        floor.runner.journal.close()
        logged, left = floor.logged(), in_hand(floor.runner.state)
        assert floor.sent == logged.keys() | floor.refused | left
        assert not logged.keys() & (floor.refused | left)
        for record in set(logged.values()):
            name = floor.finished[frozenset(value for value in logged if logged[value] == record)]
            assert record.part == name or (not name and record.part.isdigit())
        names = [each.record.part for each in inspections(log, Filter(lot="L"))]
        assert len(names) == len(set(names))
    assert all(floor.seen[each] for each in (Phase.HELD, Phase.NOT_SAVED, "resumed", "cancel of a refused press"))
    assert len(logged) > 10
