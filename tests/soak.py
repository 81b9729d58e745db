"""Drives simulated instruments through a Station with faults, as an operator who repeats whatever was not taken.

`soak` returns what the displays showed and what was taken. Pass `keep` to carry each reading further, to a log.
"""

import queue
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from threadgauge.bench.station import Link, Measured, Station, Trouble
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.units import Unit
from threadgauge_simulators import Fault, Gauge, Simulator

PATIENCE = 30  # seconds; reached only when a test is about to fail
QUICK = {"settle": 0, "interval": 0, "timeout": 0.3, "quiet": 0}
LANES = [
    "mitutoyo-mux",
    "mitutoyo-uwave",
    "mux-mw",
    "mux-mw/dmx",
    "digimatic-hex/button",
    "opto-rs",
    "mahr-millimar",
    "heidenhain-nd",
    "starrett",
    "text-line/button",
]
COMMON = [Fault.SPLIT, Fault.JUNK, Fault.ERROR, Fault.UNIT_SWITCH]
RARE = [
    Fault.CUT,
    Fault.DELAY,
    Fault.SILENCE,
    Fault.UNPLUG,
    Fault.DRIFT,
    Fault.FLOOD,
    Fault.LOST_DIGIT,
    Fault.WRONG_DIGIT,
]


@dataclass
class Tally:
    shown: list = field(default_factory=list)  # (source, value, unit) on the display, for each step
    taken: list = field(default_factory=list)  # the same of every reading that arrived free of doubt
    faults: Counter = field(default_factory=Counter)


def source_for(simulator, driver, channels=None, **options):
    name, _, variant = driver.partition("/")
    channels = channels or (Channel(Tool.RIG, unit=Unit.MM, equipment="MIC-1"),)
    options = QUICK | ({"variant": variant} if variant else {}) | options
    return Source(driver, simulator.port, name, channels, simulated=True, options=options)


def soak(readings, seed=1, keep=lambda measured: None):
    """Take `readings` in all, on every lane at once. `keep` is called from the lanes' threads."""
    shares = [len(range(lane, readings, len(LANES))) for lane in range(len(LANES))]
    with ThreadPoolExecutor(len(LANES)) as pool:
        lanes = list(pool.map(lambda driver, share: Lane(driver, seed, keep).run(share), LANES, shares))
    return Tally(
        [each for lane in lanes for each in lane.shown],
        [each for lane in lanes for each in lane.taken],
        sum((lane.faults for lane in lanes), Counter()),
    )


class Lane:
    """One instrument. Nothing is discarded after a good reading, so a doubled one would be counted."""

    def __init__(self, driver, seed, keep):
        self.driver, self.keep = driver, keep
        self.chance = random.Random(f"{seed} {driver}")
        self.gauge, self.tally, self.events = Gauge(), Tally(), queue.Queue()

    def run(self, count):
        rare = dict(zip(self.chance.sample(range(1, count), len(RARE)), RARE, strict=True))
        with Simulator(self.driver, self.gauge, seed=self.chance.randrange(10**6)) as self.simulator:
            self.simulator.delay = 1.5 * QUICK["timeout"]
            source = source_for(self.simulator, self.driver, late=10 * PATIENCE)
            with Station([source], self.events.put) as self.station:
                self.wait_for_link(up=True)
                for step in range(count):
                    common = self.chance.choice(COMMON) if step and self.chance.random() < 0.1 else None
                    self.step(rare.get(step, common))
        assert not any(isinstance(event, Measured) for event in self.events.queue)
        return self.tally

    def step(self, fault):
        can_poll = bool(self.simulator.protocol.request)
        # A changed digit, or a lost one in an unpadded number, shows only when the instrument is read twice.
        needs_poll = fault is Fault.WRONG_DIGIT or (fault is Fault.LOST_DIGIT and "text-line" in self.driver)
        polled = can_poll and (needs_poll or fault in (Fault.DELAY, Fault.SILENCE) or self.chance.random() < 0.3)
        if needs_poll and not polled:
            fault = None
        self.gauge.measure(self.chance.uniform(1, 24))
        if fault:
            self.suffer(fault, polled)
        taken = self.attempt(polled, junk_first=fault is Fault.JUNK and not polled)
        if fault is Fault.DELAY and not taken:
            self.station.discard()
            assert not self.outcome(), f"{self.driver} took a late answer for a press"
        for _ in range(10):
            if taken:
                break
            self.station.discard()
            self.gauge.measure(self.chance.uniform(1, 24))  # so that a late frame holds a wrong value
            taken = self.attempt(polled)
        self.tally.shown.append((self.driver, self.gauge.display(), self.gauge.unit))

    def suffer(self, fault, polled):
        self.tally.faults[fault] += 1
        self.simulator.inject(fault)
        if fault is Fault.UNPLUG:
            self.wait_for_link(up=False)
            self.simulator.replug()
            self.wait_for_link(up=True)
        elif fault is Fault.UNIT_SWITCH:
            assert not self.attempt(polled), f"{self.driver} missed a switch of unit"
            self.simulator.inject(fault)
            self.station.discard()
        elif fault is Fault.SILENCE and not polled:
            self.simulator.press()

    def attempt(self, polled, junk_first=False):
        """One press or request, and its outcome. True if it gave a reading free of doubt."""
        if polled:
            self.station.request(Tool.RIG)
        else:
            self.simulator.press()
        if junk_first:
            assert not self.outcome()
        return self.outcome()

    def outcome(self):
        event = self.events.get(timeout=PATIENCE)
        assert isinstance(event, Measured | Trouble), event
        if isinstance(event, Trouble) or event.doubt:
            return False
        self.tally.taken.append((event.source, event.reading.value, event.reading.unit))
        self.keep(event)
        return True

    def wait_for_link(self, up):
        while not (isinstance(event := self.events.get(timeout=PATIENCE), Link) and event.up == up):
            assert not isinstance(event, Measured), event
