"""Which frame answers which request. A pushed frame, an answer and a late answer look alike, so accounts are kept.

Answers come in the order of their requests. Each frame therefore pays the oldest request owed on its channel, and is an
answer only if that request belongs to the question now being asked. When in doubt, a frame is refused aloud.
"""

import time
from collections import deque
from dataclasses import dataclass, field, replace

from threadgauge_drivers.driver import Settings
from threadgauge_drivers.frames import Frame, Kind, Notice, Value

_LATE = "A frame that may be the late answer to an earlier request was not used. Measure again."
_STALE = "A reading sent before this step began was not used. Measure again."

PROMPT = 0.2
"""Seconds in which an instrument answers the request that releases its display."""

_ECHO = 0.5  # seconds in which the frame just pressed, sent once more, is still taken for that answer


@dataclass(eq=False)
class Question:
    """One poll, which may take several requests."""

    channel: int | None
    turn: int
    answers: deque[Frame] = field(default_factory=lambda: deque(maxlen=1000))


class Exchange:
    """Sorts arriving frames into answers, the inbox, and those that are refused."""

    def __init__(self, settings: Settings) -> None:
        self.turn = 0
        self.inbox: deque[Frame] = deque(maxlen=10_000)  # what came unasked
        self.question: Question | None = None
        self.unit: str | None = None  # the last that the instrument named
        self.stale = False  # the frame now arriving began before this turn
        self.runs_free = settings.runs_free
        self.frozen = False  # a frame came unasked, so the display may be on hold
        self.listens = False  # it has answered a request
        self._settings = settings
        self._unasked = b""  # the last such frame
        self._release: Question | None = None
        self._released_at = 0.0
        self._owed: list[tuple[Question, float]] = []  # each request, and when its answer is given up

    @property
    def debts(self) -> int:
        return len(self._owed)

    def expect(self, question: Question, seconds: float) -> None:
        self._forget_expired()
        self._owed.append((question, time.monotonic() + seconds))

    def expect_release(self) -> None:
        """A request is about to go out whose answer nobody wants. Not every instrument will give one."""
        self._release, self._released_at = Question(None, self.turn), time.monotonic()
        self.frozen = False
        self.expect(self._release, self._settings.timeout + self._settings.late if self.listens else _ECHO)

    @property
    def releasing(self) -> bool:
        self._forget_expired()
        return self._release is not None and self.owes(self._release)

    def reconnected(self, mid_frame: bool) -> None:
        """Forget what waited in the port, and a release whose answer went with the old connection."""
        self.inbox.clear()
        self.stale = mid_frame
        if self._release:
            self.write_off(self._release)

    def owes(self, question: Question) -> bool:
        return any(asked is question for asked, _ in self._owed)

    def write_off(self, question: Question) -> None:
        self._owed = [debt for debt in self._owed if debt[0] is not question]

    def next_turn(self, mid_frame: bool) -> None:
        waiting = list(self.inbox)
        self.inbox.clear()
        for frame in waiting:
            self._refuse_stale(frame)
        self.stale, self.question = mid_frame, None
        self.turn += 1

    def sort(self, frames: list[Frame], mid_frame: bool) -> None:
        """File the frames that have just arrived. `mid_frame` says that another has begun."""
        stale = frames[0].raw if frames and self.stale else None  # the frames of one line share this very object
        self.stale = self.stale and mid_frame and not frames
        for frame in frames:
            if isinstance(frame, Value):
                self._sort_answer(replace(frame, turn=self.turn, at=time.monotonic()), frame.raw is stale)
            elif frame.unit:
                self.unit, self.listens = frame.unit, True
            elif frame.kind is Kind.ERROR:
                self._sort_answer(frame, frame.raw is stale)
            elif frame.kind is Kind.JUNK and self.question:
                self.question.answers.append(frame)
            else:
                self.frozen = self.frozen or (frame.kind is Kind.JUNK and not self.releasing)
                self.inbox.append(frame)

    def _sort_answer(self, frame: Frame, stale: bool) -> None:
        paid, asking = self._pay(frame.channel), self.question
        if paid and paid is self._release:
            waited = time.monotonic() - self._released_at
            if waited < (_ECHO if frame.raw == self._unasked else PROMPT):
                self.listens = True
                return
            if not self.listens:
                paid = None
        if not paid or paid not in (asking, self._release):
            self.frozen, self._unasked = True, frame.raw
        wanted = asking if asking and _same(asking.channel, frame.channel) else None
        if paid and paid is not asking:
            late = Notice("late", _LATE, channel=frame.channel, raw=frame.raw)
            (wanted.answers if wanted else self.inbox).append(late)
        elif paid:
            paid.answers.append(frame)
        elif stale:
            self._refuse_stale(frame)
        elif wanted and self.runs_free:
            wanted.answers.append(frame)
        elif wanted or not asking or "{channel}" in self._settings.request:
            self.inbox.append(frame)  # any other frame came because the request brings every channel

    def _pay(self, channel: int | None) -> Question | None:
        self._forget_expired()
        for index, (question, _) in enumerate(self._owed):
            if _same(question.channel, channel):
                return self._owed.pop(index)[0]
        return None

    def _forget_expired(self) -> None:
        self._owed = [debt for debt in self._owed if debt[1] > time.monotonic()]

    def _refuse_stale(self, frame: Frame) -> None:
        if isinstance(frame, Notice):
            self.inbox.append(frame)
        elif not self.runs_free:
            self.inbox.append(Notice("stale", _STALE, channel=frame.channel, raw=frame.raw))


def _same(one: int | None, other: int | None) -> bool:
    return one is None or other is None or one == other
