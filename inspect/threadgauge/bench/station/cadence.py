"""Telling the presses of a button from a stream, by when unasked frames arrive. It has no clock and does no I/O.

One frame looks the same either way. So frames wait until the line has shown that it can fall silent, and again whenever
they fall into a beat or crowd each other. Once a button is proven, a press goes on at once.
"""

from collections import deque
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")

_LONGEST_RUN = 3.0  # seconds for which frames wait for a silence, however uneven they are
_SHORTEST_RUN = 0.5  # anything shorter is a burst: a bouncing contact, or a memory being read out
_JITTER = 0.03  # seconds by which a port and a busy computer blur a beat
_REPEAT = 0.2  # the same digits again after more than this are no bounce
_BEATS = 3  # equal gaps in a row that make a stream
_SLOW_BEATS = 4  # the same, where gaps are long enough for a hand and the digits change
_CROWD = 8  # gaps that make a stream however uneven they are, if they are shorter than `quiet` on average
_REMEMBERED = 1000  # frames of one channel


class Beat(NamedTuple):
    """One channel's latest frame."""

    at: float
    raw: bytes
    gap: float = 0.0  # since the frame before
    even: int = 0  # how many gaps in a row have been this long
    repeats: int = 0  # how many frames in a row have had these bytes before
    since: float = 0.0  # when the even run began
    quick: int = 0  # how many gaps in a row have been too short to prove a press


class Cadence(Generic[T]):
    """Give it everything that comes unasked, and ask it often what is `due`. Times are in seconds.

    `quiet` is the silence that proves a press. With 0 nothing ever waits, and nothing is a stream.
    """

    def __init__(self, quiet: float) -> None:
        self.streaming = False
        self.period = 0.0
        self.began = 0.0  # when the stream's first frame may have come. What went on since then was no press
        self._quiet = quiet
        self._proven = False
        self._beats: dict[int | None, Beat] = {}
        self._times: dict[int | None, deque[float]] = {}  # of each channel's frames, less the bounces
        self._waiting: deque[T] = deque()
        self._waiting_since = self._until = 0.0

    @property
    def undecided(self) -> bool:
        return bool(self._waiting)

    def other(self, item: T) -> None:
        """Something that is no reading, but must keep its place among them."""
        self._waiting.append(item)

    def reading(self, item: T, channel: int | None, raw: bytes, at: float) -> None:
        """If this one shows a stream, it is dropped with all that waited, and `streaming` is set."""
        beat = self._beats[channel] = _next(self._beats.get(channel), raw, at, self._quiet)
        times = self._times.setdefault(channel, deque(maxlen=_REMEMBERED))
        if not times or at - times[-1] > _REPEAT:
            times.append(at)
        if self.streaming:
            self.period = max(self.period, min(beat.gap, self._quiet))
            self.busy(at)
            return
        if at >= self._until:
            self._waiting_since = at
        self._until = max(self._until, at + self._wait(beat))
        self._waiting.append(item)
        steady, endless = self._is_steady(beat), at - self._waiting_since > max(_LONGEST_RUN, 2 * self._quiet)
        if self._quiet and (steady or endless or self._is_crowded(times)):
            period = beat.gap if steady else max(beat.gap, self._quiet)
            self.began = min(self._waiting_since, _start(times, max(self._quiet, period * (1.25 if steady else 2))))
            self.streaming, self.period, self._proven = True, period, False
            self.busy(at)
            self._waiting.clear()

    def busy(self, until: float) -> None:
        """A stream went on until then, if only because a poll used up its frames."""
        if self.streaming:
            self._until = until + max(self._quiet, 2.5 * self.period)

    def due(self, now: float) -> list[T]:
        """What may go on, in the order in which it came. A stream that has fallen silent ends here."""
        if now < self._until and not self.streaming:
            return []
        if self.streaming and now >= self._until:
            self.streaming = False
            self._beats.clear()
            self._times.clear()
        items = list(self._waiting)
        self._waiting.clear()
        if items and self._beats and not self.streaming:
            self._proven = True
        return items

    def _wait(self, beat: Beat) -> float:
        if not self._proven or beat.quick > 1:
            return self._quiet
        suspect = beat.even > 1 or (beat.repeats and beat.gap > _REPEAT)
        return 1.25 * beat.gap + 2 * _JITTER if suspect and beat.gap < self._quiet else 0.0

    def _is_steady(self, beat: Beat) -> bool:
        by_hand = beat.gap >= self._quiet and beat.repeats < _BEATS
        return beat.even >= (_SLOW_BEATS if by_hand else _BEATS) and beat.at - beat.since >= _SHORTEST_RUN

    def _is_crowded(self, times: deque[float]) -> bool:
        if len(times) <= _CROWD:
            return False
        first = times[-1 - _CROWD]
        return times[-1] - first < _CROWD * self._quiet and _start(times, 2 * self._quiet) <= first


def _start(times: deque[float], longest: float) -> float:
    """Of the last run of frames with no longer gap than this."""
    return next((later for later, earlier in pairwise(reversed(times)) if later - earlier > longest), times[0])


def _next(last: Beat | None, raw: bytes, at: float, quiet: float) -> Beat:
    if last is None:
        return Beat(at, raw, since=at)
    gap, repeats = at - last.at, last.repeats + 1 if raw == last.raw else 0
    quick = last.quick + 1 if gap < quiet else 0
    if last.even and abs(gap - last.gap) <= _JITTER:
        return Beat(at, raw, gap, last.even + 1, repeats, last.since, quick)
    return Beat(at, raw, gap, 1, repeats, last.at, quick)
