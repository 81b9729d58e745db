"""The demo: simulated instruments on loopback ports, with a log and settings of their own."""

import queue
import random
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Self

from threadgauge.bench.prompts import Prompt, prompts
from threadgauge.bench.station import Event, Link, Measured, Station
from threadgauge.bench.virtual import millimetres, virtual_part
from threadgauge.bench.workbench import Workbench
from threadgauge.errors import InputError
from threadgauge.inspection.planning import plan_for
from threadgauge.ledger.equipment import Register, save_equipment
from threadgauge.ledger.lots import Delivery, Lot, close_lot, open_lot
from threadgauge.ledger.plans import Plan
from threadgauge.ledger.records import Logged, RecordKind, entry
from threadgauge.local import clock
from threadgauge.local.settings import Settings, open_log
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.units import Unit
from threadgauge_drivers import InstrumentError
from threadgauge_simulators import Caliper, Part, Rig, Simulator, ThreadMicrometer

if TYPE_CHECKING:
    from threadgauge_db.log import Log

# Where each part's pitch diameter lies, from 0 at its minimum to 1 at its maximum.
TOUR = (("M10-6g", 0.55), ("M10-6g", -0.2), ("M14 ISO2", 0.45), ("M14 ISO2", 1.5))
_BOLTS = (0.52, 0.61, 0.44, 0.58, 0.37, 0.66, -0.15, 0.49, 0.55, 0.41, 0.63, 0.47, 0.57)
_TAPS = (0.48, 0.62, 0.71, 1.45, 0.55, 0.80, 1.30, 0.66)
_LOTS = (
    ("M10-6g", {"aql": "4.0"}, Delivery("Demo Fasteners", 90, order="PO-1041", batch="B-77"), _BOLTS),
    ("M14 ISO2", {"scheme": "all", "flutes": "4"}, Delivery("Demo Tools", 8, order="PO-1042"), _TAPS),
)
_EQUIPMENT = {"MIC-1": "micrometer over wires", "TM-1": "thread micrometer", "CAL-1": "caliper"}
_PATIENCE = 30  # seconds


class Demo:
    """Its log is marked as a demo's, and it opens no other, so simulated parts cannot get among real ones."""

    pace = 0.9  # seconds between the simulated inspector's moves

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = (folder or Path(tempfile.mkdtemp(prefix="threadgauge-demo-"))).absolute()
        self.log_path, self.settings_path = self.folder / "demo.db", self.folder / "demo-settings.toml"
        self._prepare_log()
        self._chance = random.Random(7)
        self._rig = Rig(wire=0.895, seed=1)
        self._part: Part | None = None
        with ExitStack() as stack:
            self.mux = stack.enter_context(Simulator("mitutoyo-mux", {1: self._rig, 2: ThreadMicrometer(seed=2)}))
            self.caliper = stack.enter_context(Simulator("opto-rs", Caliper(seed=3)))
            self._open = stack.pop_all()
        channels = (Channel(Tool.RIG, 1, Unit.MM, "MIC-1"), Channel(Tool.THREAD_MICROMETER, 2, Unit.MM, "TM-1"))
        sources = (
            Source("micrometers", self.mux.port, "mitutoyo-mux", channels, simulated=True),
            Source("caliper", self.caliper.port, "opto-rs", (Channel(Tool.CALIPER, None, Unit.MM, "CAL-1"),), True),
        )
        self.settings = Settings(operator="demo", station="demo bench", company="threadgauge demo", instruments=sources)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def _prepare_log(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        existed = self.log_path.exists()
        with open_log(str(self.log_path), create=not existed) as log:
            if not existed:
                log.append(entry(RecordKind.DEMO, {}))
            elif not log.latest(RecordKind.DEMO, ""):
                raise InputError(f"{self.log_path} is a real log, and demo data never enters one. Use another folder.")
            today = clock.today()
            dates = {"calibrated": str(today - timedelta(days=90)), "due": str(today + timedelta(days=275))}
            for id, what in _EQUIPMENT.items():
                if not Register(log).find(id):
                    save_equipment(log, id, dates | {"description": f"Simulated {what}"}, "demo", new=True)

    def place(self, plan: Plan, within: float | None = None) -> None:
        """Put the next part of a plan into the instruments."""
        thread = plan.thread
        chance = self._chance if within is None else random.Random(within)  # so that a study meets the same part again
        self._part = virtual_part(thread, chance, plan.setup.flutes or 0, within)
        self._rig.wire = millimetres(plan.setup.effective_wire or thread.profile.pitch * 56 / 100, thread)
        self.mux.place(self._part)
        self.caliper.place(self._part)
        self.prepare(prompts(plan)[0])

    def prepare(self, prompt: Prompt) -> None:
        """Close the micrometer anew, as the prompt asks: a V-anvil takes the major diameter too."""
        if self._part and prompt.field == "major":
            self._rig.measure(self._part.major)
        elif self._part:
            self._rig.place(self._part)

    def press(self, prompt: Prompt) -> None:
        """Press the data button of the instrument that a prompt asks for."""
        self.prepare(prompt)
        if prompt.tools[0] is Tool.CALIPER:
            self.caliper.press()
        else:
            self.mux.press(1 if prompt.tools[0] is Tool.RIG else 2)

    def unattended(self, log: "Log") -> Iterator[Logged | Lot]:
        """Take a delivery of bolts and one of taps through the bench. Yields each part, and each lot once closed."""
        events: queue.SimpleQueue[Event] = queue.SimpleQueue()
        with Station(self.settings.instruments, events.put):
            for _ in self.settings.instruments:
                _next(events)
            for designation, options, delivery, parts in _LOTS:
                lot = open_lot(log, plan_for(log, designation, options, self.settings), delivery, "demo")
                work = Workbench.for_lot(log, lot, self.settings)
                for within in parts:
                    self.place(work.plan, within)
                    while work.guide.next is not None:
                        self.press(work.guide.prompts[work.guide.next])
                        if isinstance(event := _next(events), Measured):
                            work.take(event)
                    yield work.finish()
                yield close_lot(log, lot.name, None, "demo")


def _next(events: "queue.SimpleQueue[Event]") -> Event:
    try:
        event = events.get(timeout=_PATIENCE)
    except queue.Empty:
        raise InstrumentError("The simulated instruments are silent. Is 127.0.0.1 blocked on this computer?") from None
    if isinstance(event, Link) and not event.up:
        raise InstrumentError(event.message)
    return event
