"""In the demo, a simulated inspector measures the first few parts, until someone takes over."""

from collections.abc import Callable

from threadgauge.bench.demo import TOUR, Demo
from threadgauge.bench.machine import Phase, State
from threadgauge.options import Options

HANDOVER = "Your turn. Enter takes a reading from the simulated instruments; Ctrl+N changes the thread, F3 opens a lot."


class Tour:
    """`begin` starts a sitting, and need not wait for it."""

    def __init__(self, demo: Demo, begin: Callable[[Options], object]) -> None:
        self._demo, self._begin = demo, begin
        self._parts = list(TOUR)
        self._job: Options | None = None
        self._rest = 0

    def move(self, state: State) -> bool:
        """Make the inspector's next move. False if the tour is over."""
        connected = sum(link.up for link in state.links) == len(self._demo.settings.instruments)
        if state.away or state.sealed or not connected:
            return True
        if state.unsaved:
            self._demo.press(state)
        elif self._rest:  # time to read the verdict
            self._rest -= 1
        elif not self._parts:
            return False
        elif self._parts[0][0] != self._job:
            self._job = self._parts[0][0]
            self._begin(self._job)
        elif state.phase is Phase.READY:
            self._demo.place(state, self._parts.pop(0)[1])
            self._demo.press(state)
            self._rest = 2
        return True
