"""The bench's widgets, and what each shows of the machine's state."""

from typing import NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Input, Label

from threadgauge.bench.machine import Sitting, State, expectations
from threadgauge.bench.machine.rounds import label_of, still_in
from threadgauge.bench.machine.state import Receipt
from threadgauge.local.settings import Settings
from threadgauge.metrology.explain import limits_text
from threadgauge.standards import Basis, Kind
from threadgauge.tui.banner import Banner
from threadgauge.tui.bars import Bars, limits_shown
from threadgauge.tui.base import plain
from threadgauge.tui.bench_history import Recent, RunChart, Samples
from threadgauge.tui.fields import TextField
from threadgauge.tui.lines import Lines
from threadgauge.tui.sitting_view import Prompt, warning
from threadgauge.tui.sketches import Sketch
from threadgauge.units import Unit
from threadgauge.views.facts import standard_of

WELCOME = (
    "Type a thread above and press Enter: M10-6g, 1/4-20 UNC-2A or M14 ISO2.\n"
    "For a delivery, open a lot on F3. To connect an instrument, press F9."
)
WIDE = 130  # columns, from which the history lies beside the rest
_ALWAYS = 12  # lines: the pages, the thread, the job, the prompt with a short message, the instruments and the keys


class Heights(NamedTuple):
    banner: int
    bars: int
    sketch: int
    history: int  # where it lies below the rest


def heights(lines: int, steps: int) -> Heights:
    """Shares out a window's lines. The results come first, then large letters, the sketch and the history.

    >>> heights(23, 6)
    Heights(banner=5, bars=6, sketch=0, history=0)
    """
    left = lines - _ALWAYS
    bars = min(steps, 14, max(6, left - 7))
    left -= bars
    banner = next((size for size in (13, 7) if left >= size), 5)
    sketch = 8 if left - banner >= 8 else 0
    history = left - banner - sketch
    return Heights(banner, bars, sketch, history if history >= 3 else 0)


class BenchView(Vertical):
    _settled: object = None  # what its heights were last fitted to

    def compose(self) -> ComposeResult:
        with Horizontal(classes="line"):
            yield Label("Thread")
            yield TextField(placeholder="designation, article or lot", id="thread", compact=True)
            yield Label("Part")
            yield TextField(id="part", compact=True)
        yield Lines("job")
        with Horizontal(id="columns"):
            with Vertical(id="main"):
                yield Banner()
                yield Bars()
                yield Sketch()
                yield Prompt()
            with Vertical(id="side"):
                yield Samples()
                yield RunChart()
                yield Recent("recent")
        yield Lines("links")

    def show(self, state: State, settings: Settings) -> None:
        """The job, the next question, and either the verdict just logged or the part in progress."""
        unit, verdict = settings.shown_unit, state.verdict
        self._fit(state)
        self.query_one("#job", Lines).show(_job(state))
        self.query_one("#links", Lines).show([_links(state, settings)])
        self.query_one("#part", Input).placeholder = "next number" if state.lot else ""
        self.query_one(Prompt).show(state, _question(state, unit))
        self.query_one(Banner).announce(*_banner(state))
        self.query_one(Samples).show_samples(state.lot.samples if state.lot else ())
        if not state.sealed:
            self.query_one(Sketch).show_step(state.sitting, state.step)
        if verdict and verdict.evaluation:
            self.query_one(Bars).show_results(verdict.evaluation, unit)
        else:
            self.query_one(Bars).show_progress(state, unit)

    def _fit(self, state: State) -> None:
        """Within one sitting and one window, nothing shrinks."""
        size, steps = self.app.size, state.sitting.steps if state.sitting else ()
        if self._settled == (size, steps, bool(state.lot)):
            return
        self._settled = size, steps, bool(state.lot)
        share = heights(size.height - 1 if state.lot else size.height, sum(step.required for step in steps))
        self.query_one(Banner).styles.height = share.banner
        self.query_one(Bars).room = max(4, share.bars + 1 if share.history else share.bars)
        self.query_one(Sketch).display = share.sketch > 0
        side, beside = self.query_one("#side"), size.width >= WIDE
        side.styles.height = "1fr" if beside else max(3, share.history - 2)
        side.display = beside or share.history > 0
        for lines in self.screen.query(Lines):
            lines.settle()


def _banner(state: State) -> tuple[str, str]:
    """A lot's part has no number before it is logged, since another bench may take the next one first."""
    if state.sitting is None:
        return "", WELCOME
    if warned := warning(state):
        return warned
    if state.verdict and state.verdict.standing:
        return _verdict(state.verdict)
    doing = "Measuring" if state.part.taken else "Ready for"
    part = f"part {state.part.name}" if state.part.name else "a part"
    again = " again" if state.part.again else ""
    return "", plain(f"{doing} {part}{again}").plain


def _verdict(receipt: Receipt) -> tuple[str, str]:
    assert receipt.evaluation
    assert receipt.standing
    own, record = receipt.evaluation.verdict, f"record {receipt.record}"
    part = f"part {receipt.part}" if receipt.part else ""
    if receipt.so_far:
        facts = (receipt.evaluation.judged_as, f"{part} is incomplete", record, *receipt.marks)
        return "OK SO FAR", " · ".join(facts)
    if own is not receipt.standing:
        record += f" alone: {own}"
    facts = (receipt.evaluation.judged_as, part, record, *receipt.marks)
    return receipt.standing.upper(), " · ".join(filter(None, facts))


def _job(state: State) -> list[Text]:
    if state.sitting is None:
        return []
    thread = state.sitting.thread
    product = f" of {thread.product}" if thread.product else ""
    name = plain(f"{thread.kind.capitalize()} {thread.designation}{product}", "bold")
    details = plain("".join(f" · {detail}" for detail in _details(state.sitting) if detail))
    lines = [Text.assemble(name, details)]
    if lot := state.lot:
        outlook = lot.outlook
        if names := state.order.round:
            order = f"{label_of(names).upper()} ONLY, {len(still_in(lot, names))} to go."
            outlook = f"{outlook} {order}" if any(sample.nonconforming for sample in lot.samples) else order
        elif outlook.endswith("be accepted."):
            outlook += " Ctrl+L closes it."
        lines.append(Text.assemble(plain(f"Lot {lot.name}: {lot.progress}. ", "bold"), plain(outlook)))
    return lines


def _details(sitting: Sitting) -> list[str]:
    thread, setup = sitting.thread, sitting.setup
    bases = {limit.basis for limit in thread.diameters.values()} - {Basis.STANDARD}
    by_wires = any(step.source == "over_wires" for step in sitting.steps)
    return [
        *(f"{basis.upper()} limits" for basis in sorted(bases)),
        thread.stage_in_words,
        f"{setup.flutes or 'even'} flutes" if thread.kind is Kind.TAP and by_wires else "",
        standard_of(thread),
        f"rule {setup.rule}",
        *(f"{name.replace('_', ' ')} {value:.6g}" for name, value in setup.conditions.items()),
        "OVERRIDE" if sitting.override else "",
    ]


def _question(state: State, unit: Unit | None) -> Text:
    if state.sitting is None or state.step is None:
        return Text()
    whose = ""
    if state.lot and state.part.name:
        whose = f"Part {state.part.name}: "
    elif state.order.round:
        whose = "A new part: "
    question = plain(f"{whose}{state.step.question}. ", "bold")
    if expected := expectations.expected(state.sitting, state.part, state.open_steps[0]):
        limit, label = limits_shown(state.step.characteristic, expected, unit)
        return Text.assemble(question, plain(f"Expect {limits_text(limit.min, limit.max)} {label}."))
    return question


def _links(state: State, settings: Settings) -> Text:
    shown = []
    for source in settings.instruments:
        link = state.link(source.name)
        name = f"{source.name} (simulated)" if source.simulated else source.name
        if link is None:
            shown.append(plain(f"✕ {name} ...", "reverse"))
        else:
            shown.append(plain(f"● {name}") if link.up else plain(f"✕ {name} OFFLINE", "reverse"))
    line = shown or [plain("No instrument: type the readings, or set one up on F9")]
    return Text("  ").join([*line, plain(f"· {settings.who()} (F12)")])
