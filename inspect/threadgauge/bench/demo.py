"""The demo: simulated instruments on loopback ports, with a log and settings of their own."""

import operator
import random
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Self

from msgspec.structs import replace

from threadgauge.bench.demo_history import write_history
from threadgauge.bench.machine import Sitting, State, Step
from threadgauge.bench.machine.state import Receipt
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Change, Runner
from threadgauge.bench.virtual import millimetres, virtual_part, virtual_size
from threadgauge.errors import InputError
from threadgauge.inspection.lots import close_lot, open_lot
from threadgauge.inspection.register import save_equipment
from threadgauge.ledger.equipment import Register
from threadgauge.ledger.lots import Lot
from threadgauge.ledger.records import Logged, RecordKind, entry
from threadgauge.ledger.selection import inspection_at
from threadgauge.local import clock
from threadgauge.local.settings import Settings, open_log
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.metrology.cones import section_at
from threadgauge.metrology.readings import SOURCES
from threadgauge.options import EquipmentOptions, Options
from threadgauge.quality.sampling import Scheme
from threadgauge.standards import Name, Spec
from threadgauge.units import Unit
from threadgauge_db import Filter
from threadgauge_drivers import InstrumentError
from threadgauge_simulators import Caliper, Part, Rig, Simulator, ThreadMicrometer

if TYPE_CHECKING:
    from threadgauge_db.log import Log

_BOLT = Options(designation="M10-6g", limit=((Name("collar"), Spec(Decimal("22.9"), Decimal("23.1"))),))
_TAP = Options(designation="M14 ISO2", flutes=4)
# Where each part's pitch diameter lies, from 0 at its minimum to 1 at its maximum.
TOUR = ((_BOLT, 0.55), (_BOLT, -0.2), (_TAP, 0.45), (_TAP, 1.5))
_BOLTS = (0.52, 0.61, 0.44, 0.58, 0.37, 0.66, -0.15, 0.49, 0.55, 0.41, 0.63, 0.47, 0.57)
_TAPS = (0.48, 0.62, 0.71, 1.45, 0.55, 0.80, 1.30, 0.66)
_LOTS = (
    (replace(_BOLT, aql=Decimal("4.0"), supplier="Demo Fasteners", quantity=90, order="PO-1041", batch="B-77"), _BOLTS),
    (replace(_TAP, scheme=Scheme.ALL, supplier="Demo Tools", quantity=8, order="PO-1042"), _TAPS),
)
_EQUIPMENT = {"MIC-1": "micrometer over wires", "TM-1": "thread micrometer", "CAL-1": "caliper"}


class Demo:
    """Its log is marked as a demo's, and it opens no other, so simulated parts cannot get among real ones."""

    pace = 0.9  # seconds between the simulated inspector's moves

    def __init__(self, folder: Path | None = None, *, history: bool = False) -> None:
        """With `history`, a log that has no lot or plan yet gets half a year of simulated work."""
        self.folder = (folder or Path(tempfile.mkdtemp(prefix="threadgauge-demo-"))).absolute()
        self.log_path, self.settings_path = self.folder / "demo.db", self.folder / "demo-settings.toml"
        self.settings = Settings(operator="demo", station="demo bench", company="threadgauge demo")
        self._prepare_log(history)
        self._chance = random.Random(7)
        self._rig = Rig(wire=0.895, seed=1)
        self._jaws = Caliper(seed=3)
        self._part: Part | None = None
        self._lengths: dict[str, float] = {}  # the part's own, by source
        self._followed: tuple[int, Step | None] = (0, None)
        with ExitStack() as stack:
            self.mux = stack.enter_context(Simulator("mitutoyo-mux", {1: self._rig, 2: ThreadMicrometer(seed=2)}))
            self.caliper = stack.enter_context(Simulator("opto-rs", self._jaws))
            self._open = stack.pop_all()
        channels = (Channel(Tool.RIG, 1, Unit.MM, "MIC-1"), Channel(Tool.THREAD_MICROMETER, 2, Unit.MM, "TM-1"))
        tireless: dict[str, str | int | float | bool] = {"quiet": 0}  # the demo presses faster than any hand
        sources = (
            Source("micrometers", self.mux.port, "mitutoyo-mux", channels, simulated=True, options=tireless),
            Source(
                "caliper",
                self.caliper.port,
                "opto-rs",
                (Channel(Tool.CALIPER, None, Unit.MM, "CAL-1"),),
                True,
                options=tireless,
            ),
        )
        self.settings = replace(self.settings, instruments=sources)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def _prepare_log(self, history: bool) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        existed = self.log_path.exists()
        with open_log(str(self.log_path), create=not existed) as log:
            if not existed:
                log.append(entry(RecordKind.DEMO, {}))
            elif not log.latest(RecordKind.DEMO, ""):
                raise InputError(f"{self.log_path} is a real log, and demo data never enters one. Use another folder.")
            calibrated, due = clock.today() - timedelta(days=200), clock.today() + timedelta(days=165)
            for id, what in _EQUIPMENT.items():
                if not Register(log).find(id):
                    options = EquipmentOptions(description=f"Simulated {what}", calibrated=calibrated, due=due)
                    save_equipment(log, id, options, "demo", new=True)
            if history and not log.count(Filter(kinds=(RecordKind.LOT, RecordKind.PLAN))):
                write_history(log, self.settings)

    def follow(self, change: Change) -> None:
        """As a runner's watcher, keep in the instruments what the bench asks for."""
        state = change.state
        if state.step is None or (state.serial, state.step) == self._followed:
            return
        if state.serial == self._followed[0]:
            self._close_on(state.step)
        else:
            self.place(state)
        self._followed = state.serial, state.step

    def place(self, state: State, within: float | None = None) -> None:
        """Put the next part into the instruments. A study meets the same part again."""
        sitting = state.sitting
        assert sitting
        assert state.step
        thread, own = section_at(sitting.thread, sitting.setup.at), None
        chance = self._chance if within is None else random.Random(within)
        if state.turn:
            chance = random.Random(state.turn.part)
            within = own = _share(sitting, chance)
        self._part = virtual_part(thread, chance, sitting.setup.flutes or 0, within)
        self._lengths = {
            step.source: virtual_size(thread, step.characteristic.limit, own or chance.gauss(0.5, 0.1))
            for step in sitting.steps
            if step.source not in SOURCES and step.tools
        }
        self._rig.wire = millimetres(sitting.setup.effective_wire or thread.profile.pitch * 56 / 100, thread)
        self.mux.place(self._part)
        self._close_on(state.step)

    def _close_on(self, step: Step) -> None:
        """Close the instruments anew, as a step asks: a V-anvil takes the major diameter too."""
        if self._part is None:
            return
        if step.source == "major":
            self._rig.measure(self._part.major)
        else:
            self._rig.place(self._part)
        if step.source in self._lengths:
            self._jaws.measure(self._lengths[step.source])
        else:
            self._jaws.place(self._part)

    def press(self, state: State) -> None:
        """Press the data button of the instrument that the bench asks for."""
        step = state.step
        if step is None or not step.tools:
            return
        self._close_on(step)
        if step.tools[0] is Tool.CALIPER:
            self.caliper.press()
        else:
            self.mux.press(1 if step.tools[0] is Tool.RIG else 2)

    def unattended(self, log: "Log") -> Iterator[Logged | Lot]:
        """Take a delivery of bolts and one of taps through the bench. Yields each part, and each lot once closed."""
        with Runner(bounce=0) as runner:
            runner.watchers.append(self.follow)
            runner.connect(self.settings.instruments)
            runner.until(lambda state: len(state.links) == len(self.settings.instruments))
            if down := next((link for link in runner.state.links if not link.up), None):
                raise InstrumentError(down.message)
            for options, parts in _LOTS:
                lot = open_lot(log, options, self.settings, simulated=True)
                runner.begin(PartRecorder(log, Options(lot=lot.name), self.settings))
                for within in parts:
                    found = inspection_at(log, self._measure(runner, within).record)
                    assert found
                    yield found
                yield close_lot(log, lot.name, None, "demo")

    def _measure(self, runner: Runner, within: float) -> Receipt:
        self.place(runner.state, within)
        while True:
            self.press(runner.state)
            state = runner.until(partial(operator.is_not, runner.state))
            if state.verdict:
                return state.verdict
            if state.notice.alert:
                raise InstrumentError(" ".join(state.notice.lines))


def _share(sitting: Sitting, chance: random.Random) -> float:
    """Where a study's part lies, from 0 at the minimum of what is studied to 1 at its maximum."""
    limit = sitting.steps[-1].characteristic.limit
    if sitting.master is None or limit.min is None or limit.max is None:
        return chance.uniform(0.1, 0.9)
    return float((sitting.master - limit.min) / (limit.max - limit.min))
