"""The bench's widgets, and what each shows of the work in hand."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import DataTable, Input, Label, Static

from threadgauge.bench.workbench import Workbench
from threadgauge.ledger.records import Logged
from threadgauge.metrology.explain import limits_text
from threadgauge.standards import Basis, Kind
from threadgauge.tui.banner import Banner
from threadgauge.tui.bars import Bars
from threadgauge.tui.base import ReadingField, bench_app, fill, plain
from threadgauge.units import Unit, convert, rounded
from threadgauge.views import rows as views

WELCOME = (
    "Type a thread above and press Enter: M10-6g, 1/4-20 UNC-2A or M14 ISO2.\n"
    "For a delivery, open a lot on F3. To connect an instrument, press F9."
)


class BenchView(Vertical):
    def compose(self) -> ComposeResult:
        with Horizontal(classes="line"):
            yield Label("Thread")
            yield Input(placeholder="designation, article or lot", id="thread", compact=True)
            yield Label("Part")
            yield Input(id="part", compact=True)
        yield Static(id="job")
        with Horizontal(id="columns"):
            with Vertical(id="main"):
                yield Banner()
                yield Bars()
                yield Static(id="question")
                with Horizontal(classes="line"):
                    yield Label("Reading")
                    yield ReadingField(id="reading", compact=True)
                with VerticalScroll(id="messages", can_focus=False):
                    yield Static(id="message")
            recent: DataTable[Text] = DataTable(id="recent", cursor_type="none")
            recent.can_focus = False
            yield recent
        yield Static(id="links")

    @property
    def unit(self) -> Unit | None:
        return bench_app(self).settings.shown_unit

    def say(self, *lines: str, alert: bool = False) -> None:
        message = self.query_one("#message", Static)
        message.update(Text("\n").join(map(plain, lines)))
        message.set_class(alert, "alert")

    def show_work(self, work: Workbench | None, verdict: Logged | None) -> None:
        """The job, the next question, and either the verdict just logged or the part in progress."""
        self.query_one("#job", Static).update(Text("\n").join(self._job(work)) if work else "")
        self.query_one("#question", Static).update(self._question(work) if work else "")
        self.query_one("#part", Input).placeholder = self._next_part(work)
        banner, bars = self.query_one(Banner), self.query_one(Bars)
        if verdict:
            record, marks = verdict.record, "".join(f" · {mark}" for mark in verdict.inspection.marks)
            part = f" · part {record.part}" if record.part else ""
            banner.show(
                record.verdict.upper(), f"{verdict.evaluation.judged_as}{part} · record {record.sequence}{marks}"
            )
            bars.show_results(verdict.evaluation, self.unit)
            return
        bars.show_progress(work.guide if work else None, self.unit)
        if work and work.guide.held:
            banner.show("HELD", "Measure again, or confirm with Ctrl+Y")
        elif work:
            part = work.part or self._next_part(work)
            state = "Measuring" if work.guide.in_progress else "Ready for"
            banner.show(
                "", plain(f"{state} {f'part {part}' if part else 'a part'}{' again' * bool(work.reason)}").plain
            )
        else:
            banner.show("", WELCOME)

    def show_recent(self, recent: list[Logged]) -> None:
        rows = [
            (
                found.record.sequence,
                found.record.part,
                "withdrawn" if found.record.withdrawn_by else found.record.verdict.upper(),
                found.record.designation,
                views.headline(found.inspection, self.unit),
            )
            for found in recent
        ]
        fill(self.query_one("#recent", DataTable), ("No.", "Part", "Verdict", "Thread", "Result"), rows)

    def show_links(self) -> None:
        app, parts = bench_app(self), []
        for source in app.settings.instruments:
            link = app.links.get(source.name)
            name = source.name + " (simulated)" * source.simulated
            up = link and link.up
            parts.append(plain(f"● {name}") if up else plain(f"✕ {name} {'OFFLINE' if link else '...'}", "reverse"))
        line = parts or [plain("No instrument: type the readings, or set one up on F9")]
        self.query_one("#links", Static).update(Text("  ").join([*line, plain(f"· {app.settings.who()} (F12)")]))

    def _next_part(self, work: Workbench | None) -> str:
        return work.inspector.tally.next_part if work and work.inspector.tally else ""

    def _job(self, work: Workbench) -> list[Text]:
        thread, setup = work.guide.thread, work.plan.setup
        bases = {limit.basis for limit in thread.diameters.values()} - {Basis.STANDARD}
        by_wires = any(prompt.field == "over_wires" for prompt in work.guide.prompts)
        details = [
            *(f"{basis.upper()} limits" for basis in sorted(bases)),
            f"{thread.stage} coating" if thread.stage else "",
            f"{setup.flutes or 'even'} flutes" if thread.kind is Kind.TAP and by_wires else "",
            views.standard_of(thread),
            f"rule {setup.rule}",
            "OVERRIDE" if work.job.override else "",
        ]
        name = plain(f"{thread.kind.capitalize()} {thread.designation}", "bold")
        lines = [name + plain("".join(f" · {detail}" for detail in details if detail))]
        if tally := work.inspector.tally:
            lines.append(plain(f"Lot {tally.name}: {tally.progress}. ", "bold") + plain(tally.outlook))
        return lines

    def _question(self, work: Workbench) -> Text:
        guide = work.guide
        if guide.next is None:
            return plain("All readings are taken.")
        expected, own = guide.expected(guide.next), guide.thread.unit
        unit = self.unit or own
        low, high = (
            size if size is None or unit is own else rounded(convert(size, own, unit), unit)
            for size in (expected.min, expected.max)
        )
        bare = "data button, or Enter to ask the instrument, " if bench_app(self).settings.instruments else ""
        typed = f"{bare}{'or ' * bool(bare)}type it in {own}" if guide.prompts[guide.next].tools else "type the answer"
        self.query_one("#reading", Input).placeholder = typed
        question = plain(f"{guide.prompts[guide.next].question}. ", "bold")
        return question + plain(f"Expect {limits_text(low, high)} {unit}." if expected else "")
