"""The instruments of one bench, read in the background. This module is all that a screen needs of them."""

import threading
from collections.abc import Callable, Sequence
from typing import Self

from threadgauge.bench.machine.frames import Cancelled, Frame, Link, Measured, Streamed, Trouble
from threadgauge.bench.station.setup import Heard, Recognised, check, looks_simulated, watch
from threadgauge.bench.station.worker import Worker
from threadgauge.local.sources import Source, Tool

__all__ = [
    "Cancelled",
    "Frame",
    "Heard",
    "Link",
    "Measured",
    "Recognised",
    "Station",
    "Streamed",
    "Trouble",
    "check",
    "looks_simulated",
    "watch",
]


class Station:
    """Keeps each source connected on a thread of its own, and calls `on_event` from those threads.

    No method but `join` waits for an instrument, and `on_event` may call any of the others.
    """

    def __init__(self, sources: Sequence[Source], on_event: Callable[[Frame], None]) -> None:
        self._workers = [Worker(source, on_event) for source in sources]
        self._turn = 0
        self._turning = threading.Lock()

    def start(self) -> None:
        """Connect, and go on trying wherever that fails. A station starts once: for a new set-up, make a new one."""
        for worker in self._workers:
            worker.start()

    def stop(self) -> None:
        """End the events and have the ports closed."""
        for worker in self._workers:
            worker.stop()

    def join(self) -> None:
        """After `stop`, wait until the ports are free."""
        for worker in self._workers:
            if worker.is_alive():
                worker.join()

    def request(self, tool: Tool) -> bool:
        """Poll the channels set up for `tool`, or else those that serve any step. False if there is none.

        Each answers with a Measured or a Trouble, unless `discard` comes first.
        """
        channels = [(worker, channel) for worker in self._workers for channel in worker.source.channels]
        chosen = [(worker, channel) for worker, channel in channels if channel.tool is tool]
        chosen = chosen or [(worker, channel) for worker, channel in channels if Tool.ANY in (channel.tool, tool)]
        for worker, channel in chosen:
            worker.request(channel.number, self._turn)
        return bool(chosen)

    def discard(self) -> None:
        """A new part or step begins. Nothing that was asked for, or began to arrive, before now will be delivered."""
        with self._turning:
            self._turn += 1
            for worker in self._workers:
                worker.discard()

    def is_current(self, measured: Measured) -> bool:
        """False if `discard` was called while this event waited in the caller's own queue. Ask before using it."""
        return measured.turn == self._turn

    def confirm(self, measured: Measured) -> None:
        """The operator vouches for a reading in doubt, so its width and unit are normal for its channel from now on."""
        for worker in self._workers:
            if worker.source.name == measured.source:
                worker.confirm(measured)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()
        self.join()
