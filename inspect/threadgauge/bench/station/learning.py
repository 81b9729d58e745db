"""The two things that set-up finds out with the inspector's help: an unknown line's layout, and whether it streams."""

from decimal import Decimal

from threadgauge.bench.station.setup import Heard, Recognised, length_of
from threadgauge.errors import InputError
from threadgauge.units import parse_number
from threadgauge_drivers import Sample, SetupError, layouts

PRESSES = 3
"""From so many a layout is learnt."""

HANDS_OFF = 3.0
"""Seconds of silence that show a button. A stream with longer gaps is left for the bench to notice."""


class Lesson:
    """A layout is given out only after it has read a line that it was not learnt from: a negative one, if possible."""

    def __init__(self) -> None:
        self.samples: list[Sample] = []
        self.can_be_negative = True
        self.heard: Heard | None = None  # the latest text, unless it has been given its value
        self.remark = ""
        self._options: dict[str, str | int | float | bool] = {}

    @property
    def proving(self) -> bool:
        return bool(self._options)

    def hear(self, heard: Heard) -> None:
        if heard.text:
            self.heard = heard

    def show(self, typed: str) -> Recognised | None:
        """Take the number that the display showed for the latest line. Gives the driver's set-up once it is proven."""
        if self.heard is None:
            raise InputError("Nothing new has arrived. Press the data button first.")
        heard, shown = self.heard, parse_number(typed, "The display's value")
        self._require_telling(shown)
        value = layouts.value_of(self._options, heard.text) if self.proving else None
        if value and value.value == shown:
            size, unit = length_of(value) if value.unit else (value.value, None)
            return Recognised("text-line", heard.wire | self._options, size, unit, None)
        self.remark = "That line was not read right, so it is learnt too." if self.proving else ""
        self._add(Sample(heard.text, shown))
        self.heard = None
        return None

    def _require_telling(self, shown: Decimal) -> None:
        if any(shown == sample.shown for sample in self.samples):
            raise InputError("That value has been given already. Measure something else, and press again.")
        if self.proving and self.can_be_negative and shown >= 0:
            raise InputError("The proof needs a negative value. Zero it while it is open, close it, and press again.")

    def _add(self, sample: Sample) -> None:
        """A sample that does not fit is not kept."""
        samples = [*self.samples, sample]
        try:
            layouts.require_shown(sample)
            if len(samples) >= PRESSES:
                self._options = layouts.learn(samples)
        except layouts.NoLayout as error:
            self.samples, self._options, self.heard = [], {}, None
            raise InputError(f"{error} Start again with the first press.") from error
        except SetupError as error:
            raise InputError(str(error)) from error
        self.samples = samples


class HandsOff:
    """Counts what arrives after the inspector was told to let go. Times are in seconds."""

    _GRACE = 0.5  # in which a press from before may still be reported
    _BURSTS = 3

    def __init__(self, asked_at: float, heard_at: float) -> None:
        self._asked_at, self._heard_at, self._bursts = asked_at, heard_at, 0

    def hear(self, at: float) -> None:
        self._heard_at = at
        if at > self._asked_at + self._GRACE:
            self._bursts += 1

    def streams(self, now: float) -> bool | None:
        """None while it is too early to tell."""
        if self._bursts >= self._BURSTS:
            return True
        return False if now >= self._heard_at + HANDS_OFF else None
