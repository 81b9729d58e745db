"""The bench's widgets, and what each shows of the machine's state."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import DataTable, Input, Label, Static

from threadgauge.bench.machine import Sitting, State, expectations
from threadgauge.ledger.records import Logged
from threadgauge.local.settings import Settings
from threadgauge.metrology.explain import limits_text
from threadgauge.standards import Basis, Kind
from threadgauge.tui.banner import Banner
from threadgauge.tui.bars import Bars, limits_shown
from threadgauge.tui.base import fill, plain
from threadgauge.tui.fields import TextField
from threadgauge.tui.sitting_view import Prompt, warning
from threadgauge.units import Unit
from threadgauge.views.facts import standard_of
from threadgauge.views.inspections import headline

WELCOME = (
    "Type a thread above and press Enter: M10-6g, 1/4-20 UNC-2A or M14 ISO2.\n"
    "For a delivery, open a lot on F3. To connect an instrument, press F9."
)


class BenchView(Vertical):
    def compose(self) -> ComposeResult:
        with Horizontal(classes="line"):
            yield Label("Thread")
            yield TextField(placeholder="designation, article or lot", id="thread", compact=True)
            yield Label("Part")
            yield TextField(id="part", compact=True)
        yield Static(id="job")
        with Horizontal(id="columns"):
            with Vertical(id="main"):
                yield Banner()
                yield Bars()
                yield Prompt()
            recent: DataTable[Text] = DataTable(id="recent", cursor_type="none")
            recent.can_focus = False
            yield recent
        yield Static(id="links")

    def show(self, state: State, settings: Settings) -> None:
        """The job, the next question, and either the verdict just logged or the part in progress."""
        unit, verdict = settings.shown_unit, state.verdict
        self.query_one("#job", Static).update(Text("\n").join(_job(state)))
        self.query_one("#links", Static).update(_links(state, settings))
        self.query_one("#part", Input).placeholder = "next number" if state.lot else ""
        self.query_one(Prompt).show(state, _question(state, unit))
        self.query_one(Banner).show(*_banner(state))
        if verdict and verdict.evaluation:
            self.query_one(Bars).show_results(verdict.evaluation, unit)
        else:
            self.query_one(Bars).show_progress(state, unit)

    def show_recent(self, recent: list[Logged], unit: Unit | None) -> None:
        rows = [
            (
                found.record.sequence,
                found.record.part,
                "withdrawn" if found.record.withdrawn_by else found.record.verdict.upper(),
                found.record.designation,
                headline(found.inspection, unit),
            )
            for found in recent
        ]
        fill(self.query_one("#recent", DataTable), ("No.", "Part", "Verdict", "Thread", "Result"), rows)


def _banner(state: State) -> tuple[str, str]:
    """A lot's part has no number before it is logged, since another bench may take the next one first."""
    if state.sitting is None:
        return "", WELCOME
    if warned := warning(state):
        return warned
    if (verdict := state.verdict) and verdict.evaluation and verdict.standing:
        own = verdict.evaluation.verdict
        part = f"part {verdict.part}" if verdict.part else ""
        record = f"record {verdict.record}" if own is verdict.standing else f"record {verdict.record} alone: {own}"
        facts = (verdict.evaluation.judged_as, part, record, *verdict.marks)
        return verdict.standing.upper(), " · ".join(filter(None, facts))
    doing = "Measuring" if state.part.taken else "Ready for"
    part = f"part {state.part.name}" if state.part.name else "a part"
    again = " again" if state.part.again else ""
    return "", plain(f"{doing} {part}{again}").plain


def _job(state: State) -> list[Text]:
    if state.sitting is None:
        return []
    thread = state.sitting.thread
    name = plain(f"{thread.kind.capitalize()} {thread.designation}", "bold")
    lines = [name + plain("".join(f" · {detail}" for detail in _details(state.sitting) if detail))]
    if lot := state.lot:
        lines.append(plain(f"Lot {lot.name}: {lot.progress}. ", "bold") + plain(lot.outlook))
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
    question = plain(f"{state.step.question}. ", "bold")
    if expected := expectations.expected(state.sitting, state.part, state.open_steps[0]):
        limit, label = limits_shown(state.step.characteristic, expected, unit)
        return question + plain(f"Expect {limits_text(limit.min, limit.max)} {label}.")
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
