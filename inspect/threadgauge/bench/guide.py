"""One part in progress: which reading comes next, which is held as doubtful, and what has been taken."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.bench.prompts import Prompt, prompts
from threadgauge.errors import InputError, MeasurementError
from threadgauge.ledger.plans import Plan
from threadgauge.local import clock
from threadgauge.local.sources import Tool
from threadgauge.metrology import advice, wires
from threadgauge.metrology.corrections import one_wire_factor
from threadgauge.metrology.diameters import Calculator
from threadgauge.metrology.options import parse_angle, parse_reading
from threadgauge.metrology.readings import LENGTHS, Gauging, Measurements, Reading, Visual
from threadgauge.metrology.results import Characteristic
from threadgauge.standards import Limit
from threadgauge.units import MM_PER_INCH, convert, rounded

BOUNCE = timedelta(seconds=0.7)
"""Nobody changes the part this quickly, so the same frame again is the button pressed twice."""

_ANSWERS = {  # what yes means, and what no
    "go": (Gauging.ENTERS, Gauging.STOPS),
    "no_go": (Gauging.STOPS, Gauging.ENTERS),
    "visual": (Visual.GOOD, Visual.DEFECT),
}


class Held(Struct, frozen=True):
    """A reading that waits to be repeated or confirmed."""

    index: int
    reading: Reading
    why: str
    channel: object


class Guide:
    """`channel` is anything that tells one instrument channel from another."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.thread, self.prompts = plan, plan.thread, prompts(plan)
        self.taken: dict[int, Any] = {}
        self.held: Held | None = None
        self._calculator = Calculator(self.thread, plan.setup)
        self.channels: dict[int, object] = {}
        self._confirmed: dict[int, str] = {}
        self._last: tuple[Reading, object] | None = None
        self._three_wires = Limit()
        if (wire := plan.setup.effective_wire) and any(p.field in ("over_wires", "centres") for p in self.prompts):
            self._three_wires = wires.expected_reading(self.thread, wire, plan.setup.method)

    @property
    def next(self) -> int | None:
        """The first prompt that is still open."""
        return next((index for index in range(len(self.prompts)) if index not in self.taken), None)

    @property
    def in_progress(self) -> bool:
        return bool(self.taken or self.held)

    @property
    def remarks(self) -> tuple[str, ...]:
        return tuple(self._confirmed.values())

    def start_again(self) -> None:
        self.taken, self.held, self.channels, self._confirmed = {}, None, {}, {}

    def offer(self, reading: Reading, tool: Tool = Tool.ANY, doubt: str = "", channel: object = None) -> None:
        """Take a reading for the first open prompt that its tool can fill, or hold it if it is doubtful."""
        index = next((i for i, p in enumerate(self.prompts) if i not in self.taken and tool in p.tools), None)
        if index is None or (tool is Tool.ANY and index != self.next):
            waiting = "" if self.next is None else f" {self.prompts[self.next].question}."
            raise MeasurementError(f"Not used: {reading.value:f} {reading.unit} is not what is needed now.{waiting}")
        why = doubt or self._bounced(reading, channel) or self._far(index, reading)
        self._last = reading, channel
        if why:
            self.held = Held(index, reading, why, channel)
        else:
            self._take(index, reading, channel)

    def type(self, text: str) -> None:
        """Take what was typed, by a person or by a keyboard-type cable, for the next prompt."""
        if (index := self.next) is None:
            raise InputError("This part has all its readings. Save it, or take one back.")
        field = self.prompts[index].field
        if field in LENGTHS:
            reading = parse_reading(text, self.thread.unit, field)
            self.offer(replace(reading, at=clock.now(), position=""))
        elif field == "half_angles":
            angles = tuple(map(parse_angle, text.replace(";", " ").split()))
            if len(angles) != 2:
                raise InputError("Type two half angles with a space between, such as 30.1 29:55.")
            self.taken[index] = angles
        else:
            yes, no = _ANSWERS[field]
            answers = {"y": yes, "yes": yes, "+": yes, "n": no, "no": no, "-": no, yes.value: yes, no.value: no}
            if (answer := answers.get(text.strip().lower())) is None:
                raise InputError(f"{self.prompts[index].question}.")
            self.taken[index] = answer

    def confirm(self) -> None:
        """Accept the held reading. It is then judged like any other, and the record says that it was held."""
        if held := self.held:
            self._take(held.index, held.reading, held.channel)
            self._confirmed[held.index] = f"The operator confirmed a reading that was held. {held.why}"

    def undo(self, channel: object = None) -> bool:
        """Drop the held reading, or else the last one taken; with `channel`, only one that came from there."""
        if self.held and channel in (None, self.held.channel):
            self.held = None
            return True
        for index in reversed(self.taken):
            if channel in (None, self.channels.get(index)):
                del self.taken[index]
                self.channels.pop(index, None)
                self._confirmed.pop(index, None)
                self.held = None
                return True
        return False

    def measurements(self) -> Measurements:
        fields: dict[str, Any] = {}
        for index, value in sorted(self.taken.items()):
            field = self.prompts[index].field
            fields[field] = (*fields.get(field, ()), value) if field in LENGTHS else value
        return Measurements(**fields)

    def expected(self, index: int) -> Limit:
        """The readings that a conforming part gives at a prompt, before corrections, as far as they are known."""
        prompt = self.prompts[index]
        if prompt.field in ("major", "minor", "pitch_diameter"):
            return self.limit(index)
        if prompt.field not in ("over_wires", "centres"):
            return Limit()
        if prompt.field == "centres" or one_wire_factor(self.plan.setup) == 1:
            return self._three_wires
        major = self._major(prompt)
        size = convert(major.value, major.unit, self.thread.unit) if major else wires.largest_major(self.thread)
        return wires.over_one_wire(self._three_wires, size, self.plan.setup, self.thread.unit)

    def limit(self, index: int) -> Limit:
        limit: Limit = getattr(self.thread, self.prompts[index].characteristic)
        return limit

    def diameter(self, index: int) -> Decimal | None:
        """What a reading that was taken comes to by itself, for showing it before the part is judged."""
        prompt = self.prompts[index]
        if index not in self.taken or prompt.field not in LENGTHS or prompt.field == "flank_positions":
            return None
        try:
            return self._diameter(prompt, self.taken[index])
        except MeasurementError:
            return None

    def _take(self, index: int, reading: Reading, channel: object) -> None:
        self.taken[index] = replace(reading, position=self.prompts[index].position)
        self.channels[index], self.held = channel, None

    def _major(self, prompt: Prompt) -> Reading | None:
        majors: list[Reading] = [self.taken[i] for i in self.taken if self.prompts[i].field == "major"]
        return next(
            (m for m in majors if m.position == prompt.position.partition("/")[0]), majors[0] if majors else None
        )

    def _diameter(self, prompt: Prompt, reading: Reading) -> Decimal:
        major = self._major(prompt) if prompt.field == "over_wires" else None
        across = self._calculator.diameter("major", "", [major]) if major else None
        return self._calculator.diameter(prompt.field, "", [reading], across).value

    def _bounced(self, reading: Reading, channel: object) -> str:
        if not self._last or not reading.raw or not reading.at:
            return ""
        last, last_channel = self._last
        same = last.raw == reading.raw and last_channel == channel and last.at and reading.at - last.at < BOUNCE
        return f"{reading.value:f} {reading.unit} came twice at once. Was the button pressed twice?" if same else ""

    def _far(self, index: int, reading: Reading) -> str:
        """Why a reading is likelier a slip than a measurement of this part, if it is."""
        prompt, unit = self.prompts[index], self.thread.unit
        value, shown = convert(reading.value, reading.unit, unit), f"{reading.value:f} {reading.unit}"
        if prompt.characteristic is Characteristic.CUMULATIVE_PITCH:
            before = self.taken.get(index - 1) if index and self.prompts[index - 1].field == prompt.field else None
            pitch = self.thread.profile.pitch
            apart = abs(value - convert(before.value, before.unit, unit)) if before else pitch
            return "" if abs(apart - pitch) <= pitch / 10 else f"{shown} is not one pitch from the flank before."
        try:
            if advice.plausible(self.thread, prompt.characteristic).holds(self._diameter(prompt, reading)):
                return ""
        except MeasurementError:
            pass
        expected = self.expected(index)
        aim = expected.min or expected.max or value
        if abs(value) < aim / 100:
            cause = "Are the anvils closed?"
        elif any(abs(value * factor / aim - 1) < Decimal("0.1") for factor in (MM_PER_INCH, 1 / MM_PER_INCH)):
            cause = "Is the instrument in the wrong unit?"
        elif any(abs(value + lost - aim) < aim / 100 for lost in (10, 100, 200, 300)):
            cause = "Did the cable drop the first digit?"
        elif prompt.field == "over_wires" and value < aim:
            cause = "Did a wire drop, or is it the wrong size?"
        else:
            cause = "Is it the right part?"
        return f"{shown} is far from the expected {rounded(aim, unit)} {unit}. {cause}"
