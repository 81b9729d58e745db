"""Carries out the state machine's effects against the log and the station, and feeds it what comes of them."""

import queue
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple, Protocol, Self

import msgspec
from msgspec import Raw, Struct
from msgspec.structs import replace

from threadgauge.bench import resuming
from threadgauge.bench.journal import Journal, Unfinished
from threadgauge.bench.machine import Phase, State, advance, effects, events
from threadgauge.bench.machine.frames import Press
from threadgauge.bench.machine.state import BOUNCE
from threadgauge.bench.retaking import Retake
from threadgauge.bench.station import Cancelled, Measured, Station, Streamed, Trouble
from threadgauge.errors import InputError, own_fault
from threadgauge.inspection.equipping import OutOfCalibration
from threadgauge.ledger.records import new_id
from threadgauge.local import clock
from threadgauge.local.sources import Source
from threadgauge_db import LogError, LogUnavailable
from threadgauge_drivers import InstrumentError

_WITHDREW = "It withdrew its last reading, which was taken before the bench stopped."


class Recorder(Protocol):
    """The log's side of one sitting. Its methods may wait for the log, and are called one at a time."""

    @property
    def opening(self) -> events.Begin: ...

    @property
    def recipe(self) -> Struct:
        """What it was made from, for the journal."""

    @property
    def in_doubt(self) -> bool:
        """The last `save` raised, and may have gone through all the same."""

    def save(self, save: effects.Save) -> events.Saved: ...

    def follow(self, record: int | None) -> events.LogChanged: ...


class Change(NamedTuple):
    event: events.Event
    state: State  # after it
    effects: tuple[effects.Effect, ...]


class Runner:
    """The machine runs on the thread that calls `send`, `pump` and `until`, and so do the `watchers`.

    Without `wake`, that thread also does the saving. With it, nothing waits for the log or a port: `wake` is called
    from other threads whenever there is something to `pump`.
    """

    def __init__(self, wake: Callable[[], object] | None = None, *, bounce: float = BOUNCE) -> None:
        self.state = State(bounce=bounce)
        self.journal: Journal | None = None
        self.left: Sequence[Journal] = ()  # by earlier runs, the newest first
        self._entry, self._resumed = new_id(), False  # of the record that the readings in hand will become
        self._journalled: object = None  # what the journal holds of the state
        self._on_disk = True
        self._journal_failed = False
        self.recorder: Recorder | None = None
        self.station = Station((), lambda frame: None)
        self.watchers: list[Callable[[Change], object]] = []
        self.away: Callable[[], str] = lambda: ""  # asked before each event: why no reading can be taken
        self._wake = wake
        self._offered: Recorder | None = None
        self._inbox: queue.SimpleQueue[tuple[object, events.Event]] = queue.SimpleQueue()  # each with its sender
        self._due: deque[events.Event] = deque()
        self._busy = False
        self._log_thread = ThreadPoolExecutor(1, "log")
        self._port_thread = ThreadPoolExecutor(1, "ports")
        self._following: Future[None] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """A save that has begun is waited for, and so are the ports."""
        self.connect(())
        self._log_thread.shutdown()
        self._port_thread.shutdown()

    def begin(self, recorder: Recorder) -> None:
        """The machine refuses this while there are readings that are not in the log, and the old sitting goes on."""
        self._offered = recorder
        self.send(recorder.opening)

    def resume(self, recorder: Recorder, left: Unfinished) -> bool:
        """Go on where an earlier run stopped. True once this run's journal has it, and the old one may go."""
        if self.state.unsaved:
            return False
        old = left.state
        alerts = (line for state in (old, self.state) if state.notice.alert for line in state.notice.lines)
        news = tuple(line for line in alerts if not line.endswith(_WITHDREW))  # which the journal says itself
        self.begin(recorder)
        if not (old.sealed and old.sealed.recalled):  # or else the part is measured anew, and is another record
            self._entry, self._resumed = left.id, True
        self.send(events.Resume(old.part, old.kept, old.sealed, old.order, news, old.presses))
        return self.journal is not None and not self._journal_failed

    def inherit(self) -> None:
        """Make the offers to void that earlier runs left unanswered. A journal that held no more is then empty."""
        for journal in self.left:
            with suppress(InputError):  # the offer to go on names a journal that cannot be read
                left = journal.read()
                for offer in left.state.voidable:
                    self.send(events.Inherited(offer))
                if left.state.voidable:
                    journal.write(replace(left, state=replace(left.state, voidable=())) if left.state.sitting else None)

    def connect(self, sources: Sequence[Source]) -> "Future[None]":
        """Listen to these instruments in place of the others. The result is there once their ports are free."""
        old = self.station
        new: Station = Station(sources, lambda frame: self.post(frame, new))
        self.station = new
        old.stop()
        self.send(events.Rewired())
        freed = self._port_thread.submit(old.join)
        self._port_thread.submit(new.start)
        return freed

    def send(self, event: events.Event) -> None:
        """An event that a watcher or an effect sends waits until the present one is dealt with."""
        self._due.append(event)
        if self._busy:
            return
        self._busy = True
        try:
            while self._due:
                if (away := self.away()) != self.state.away:
                    self._due.appendleft(events.Attention(away))
                self._advance(self._due.popleft())
        finally:
            self._busy = False

    def post(self, event: events.Event, sender: object = None) -> None:
        """Like `send`, from any thread."""
        self._inbox.put((sender, event))
        if self._wake:
            self._wake()

    def pump(self) -> None:
        """Send what other threads have posted."""
        while not self._inbox.empty():
            self._deliver(*self._inbox.get())

    def until(self, condition: Callable[[State], object], patience: float = 30) -> State:
        """Pump until the condition holds. Raises if nothing happens for so many seconds."""
        while not condition(self.state):
            try:
                self._deliver(*self._inbox.get(timeout=patience))
            except queue.Empty:
                raise InstrumentError(" ".join(("The instruments are silent.", *self.state.notice.lines))) from None
        return self.state

    def _deliver(self, sender: object, event: events.Event) -> None:
        if sender not in (None, self.station, self.recorder) and not isinstance(event, Cancelled | Streamed):
            return  # of instruments that were set up anew, or of a sitting that is over
        if isinstance(event, Measured) and not self.station.is_current(event):
            late = f"{event.reading.value:f} was not used: it was sent before this step began. Measure again."
            event = Trouble(event.source, late, event.reading.raw, Press(event.channel, event.reading.at))
        self.send(event)

    def _advance(self, event: events.Event) -> None:
        before = self.state
        if isinstance(event, Cancelled) and self._cancels_what_was_left(event):
            event = Trouble(event.source, _WITHDREW)
        self.state, wanted = advance(before, event)
        if self.state.sitting is None:
            self.recorder = None
        elif self._offered and self.state.sitting is self._offered.opening.sitting:
            self.recorder = self._offered
        self._keep(before, event)
        if before.unsaved and ((before.sealed and isinstance(event, events.Saved)) or not self.state.unsaved):
            self._entry, self._resumed = new_id(), False
        for effect in wanted:
            self._carry_out(effect)
        for watcher in tuple(self.watchers):
            watcher(Change(event, self.state, wanted))

    def _cancels_what_was_left(self, cancel: Cancelled) -> bool:
        own = any(press.sender == (cancel.source, cancel.channel) for press in self.state.presses)
        return not own and resuming.cancel_in(self.left, cancel)

    def _keep(self, before: State, event: events.Event) -> None:
        """Write the journal, before anything is shown or saved.

        A part's last reading does not wait for the disk here, since the log is about to; nor does forgetting a logged
        part, which its id would settle. Any later event, such as a failed save or a tick, makes up for that.
        """
        state, recorder = self.state, self.recorder
        in_hand = (state.part, state.kept, state.sealed, state.presses) if state.unsaved else None
        open_ends = (in_hand, state.voidable) if in_hand or state.voidable else None
        if self.journal is None or (open_ends == self._journalled and (self._on_disk or open_ends is None)):
            return
        just_sealed = state.phase is Phase.SAVING and not before.sealed and not self._resumed
        durable = bool(state.voidable) or not (just_sealed or isinstance(event, events.Saved))
        unfinished = None
        if open_ends:
            essential, recipe = State(), None
            if in_hand and recorder:
                essential = State(state.sitting, state.part, kept=state.kept, sealed=state.sealed, order=state.order)
                recipe = recorder.recipe
            essential = replace(essential, voidable=state.voidable, presses=state.presses if in_hand else ())
            unfinished = Unfinished(self._entry, clock.now(), Raw(msgspec.json.encode(recipe)), essential)
        try:
            self.journal.write(unfinished, durable=durable)
        except InputError as error:
            if not self._journal_failed:
                self.send(Trouble("Journal", f"{error} Readings that are not in the log would not outlast a crash."))
            self._journal_failed = True
        else:
            self._journalled, self._on_disk, self._journal_failed = open_ends, durable, False

    def _carry_out(self, effect: effects.Effect) -> None:
        """The bell and the questions are for the watchers."""
        recorder = self.recorder
        match effect:
            case effects.Save() if recorder:
                save = replace(effect, id=self._entry, resumed=self._resumed)
                self._ask_log(recorder, lambda: _save(recorder, save))
            case effects.Follow() if recorder and (self._following is None or self._following.done()):
                self._following = self._ask_log(recorder, lambda: _follow(recorder, effect))
            case effects.Poll() if not self.station.request(effect.tool):
                self.send(events.NoInstrument())
            case effects.Discard():
                self.station.discard()
            case effects.Vouch():
                self.station.confirm(effect.frame)

    def _ask_log(self, recorder: Recorder, work: Callable[[], events.Event | None]) -> "Future[None] | None":
        def answer() -> None:
            if event := work():
                self.post(event, recorder)

        if self._wake:
            return self._log_thread.submit(answer)
        if event := work():
            self.send(event)
        return None


def _save(recorder: Recorder, save: effects.Save) -> events.Saved | events.NotSaved:
    try:
        return recorder.save(save)
    except Exception as error:  # whatever it is, it must not take the readings down with the bench
        why = str(error) if isinstance(error, InputError | LogError) else own_fault(error)
        unreachable, barred = isinstance(error, LogUnavailable), isinstance(error, OutOfCalibration)
        retake = error.taken if isinstance(error, Retake) else ()
        return events.NotSaved(why.replace(" (--override)", ""), unreachable, recorder.in_doubt, barred, retake)


def _follow(recorder: Recorder, follow: effects.Follow) -> events.LogChanged | None:
    try:
        return recorder.follow(follow.record)
    except LogError:
        return None  # the next save says what is wrong with the log
