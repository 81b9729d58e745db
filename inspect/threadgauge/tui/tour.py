"""In the demo, a simulated inspector measures the first few parts, until someone takes over."""

from typing import TYPE_CHECKING

from threadgauge.bench.demo import TOUR, Demo

if TYPE_CHECKING:
    from threadgauge.tui.bench_page import BenchPage

HANDOVER = "Your turn. Enter takes a reading from the simulated instruments; Ctrl+N changes the thread, F3 opens a lot."


class Tour:
    def __init__(self, page: "BenchPage", demo: Demo) -> None:
        self._page, self._demo = page, demo
        self._parts = list(TOUR)
        self._designation, self._rest = "", 0
        self._timer = page.set_interval(demo.pace, self._step)

    def stop(self) -> None:
        self._timer.stop()
        self._page.tour = None

    def _step(self) -> None:
        page, work = self._page, self._page.work
        links = page.bench.links
        if not page.is_active or page.saving or not (links and all(link.up for link in links.values())):
            return
        if work and work.guide.in_progress:
            if work.guide.next is not None:
                self._demo.press(work.guide.prompts[work.guide.next])
        elif self._rest:  # time to read the verdict
            self._rest -= 1
        elif not self._parts:
            self.stop()
            page.notify(HANDOVER, timeout=15)
        elif self._parts[0][0] != self._designation:
            self._designation = self._parts[0][0]
            page.start(self._designation)
        elif work:
            self._demo.place(work.plan, self._parts.pop(0)[1])
            self._demo.press(work.guide.prompts[0])
            self._rest = 2
