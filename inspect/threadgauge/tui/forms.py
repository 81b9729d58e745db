"""The forms that several pages open."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from textual.dom import DOMNode

from threadgauge.inspection import inspector
from threadgauge.ledger import lots
from threadgauge.ledger.lots import Disposition, Lot, Tally
from threadgauge.ledger.records import required
from threadgauge.metrology.setup import Material, Rule
from threadgauge.quality.sampling import AQLS, LEVELS, Decision, Scheme
from threadgauge.standards import EDITIONS
from threadgauge.tui.base import bench_app, in_background
from threadgauge.tui.dialogs import Field, Form, Pane
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge.reports.issue import Issued

YES = ("", "yes")
STAGE = Field("stage", "Coating stage", "Before or after coating. A 6az thread needs it.", ("", "before", "after"))
FLUTES = Field("flutes", "Flutes", "Of a tap. With 3 or 5 it is measured in a V-anvil, over one wire.")
NAME = Field("operator", "Your name", "It is logged with the reason.")
REASON = Field("reason", "Reason", "Reports show it.")
AT_THE_BENCH = (
    Field("wire", "Wire size", "Such as 0.895 or 0.035in. Empty: the best usable set."),
    Field("instrument", "Instrument ID", "For typed readings. A connected instrument names itself."),
    Field("caliper", "Caliper ID", "For typed major and minor diameters, if it is another instrument."),
    Field("equipment", "Other equipment", "IDs of wire set, master and hard gauges, with commas between."),
    Field("wire_sizes", "Calibrated wires", "One size or three, the single wire first. A registered set has its own."),
    Field("zero", "Zero error", "What the pitch-diameter instrument reads too much."),
    Field("master", "Setting master", "Instead of the zero error: its true size, then what it read."),
    Field("part_temperature", "Part, °C", "Empty: 20."),
    Field("instrument_temperature", "Instrument, °C", "Empty: 20."),
)
METHOD = (
    Field("designation", "Thread", "Such as M10-6g, 1/4-20 UNC-2A or M6 ISO2."),
    Field("kind", "Kind of part", "Only where the thread leaves it open.", ("", "bolt", "nut", "tap", "gauge")),
    STAGE,
    FLUTES,
    Field("require", "Required", "Any of: major pitch minor cumulative_pitch flank_angle go no_go visual."),
    Field("by", "Pitch diameter by", "direct is a thread micrometer.", ("", "wires", "balls", "direct")),
    Field("positions", "Positions", "Of the pitch diameter, such as A A/90 B. A/90 is A turned by 90°."),
    Field("repeats", "Repeats", "Readings averaged at each position."),
    Field("flanks", "Flanks", "How many flanks give the cumulative pitch. Empty: 4."),
    Field("rule", "Decision rule", "guard-band and iso14253 allow for the uncertainty.", tuple(Rule)),
    Field("uncertainty", "Uncertainty U", "Expanded, k = 2. Empty: from the budget."),
    Field("limit", "Custom limits", "From a drawing, such as pitch_diameter=8.87..8.99 major=..9.95"),
    *AT_THE_BENCH,
    Field("part_material", "Material", "For the temperature and force corrections.", tuple(Material)),
    Field("probe_material", "Wire material", "For the force correction.", tuple(Material)),
    Field("force", "Force, N", "Empty: no correction, as for wires calibrated under load."),
    Field("force_correction", "Force correction", "Instead of the force, if you know it."),
    Field("method", "Conversion", "berndt allows for the lead angle.", ("berndt", "simple")),
    Field("one_wire", "One wire", "Flat anvils and one wire.", YES),
    Field("worn", "Worn gauge", "Hold a gauge to its wear limit.", YES),
    Field("edition", "Edition", "Rounding of Unified limits.", ("", *EDITIONS)),
    Field("budget", "Budget inputs", "Standard uncertainties, such as instrument=0.4um wires=0.2um"),
)
SAMPLING = (
    Field("scheme", "Sampling", "MIL-STD-105E, zero acceptance, every piece, or your own.", ("", *Scheme)),
    Field("aql", "AQL", "Percent nonconforming. Default: 1.0.", ("", *AQLS)),
    Field("level", "Level", "Default: II.", ("", *LEVELS)),
    Field("n", "Own n", "The sample size of your own plan."),
    Field("accept", "Own Ac", "The most nonconforming parts to accept."),
)


def named(typed: dict[str, str]) -> str:
    return required(typed["operator"], "Your name")


def ask_void(node: DOMNode, sequence: int, intro: str = "") -> None:
    app = bench_app(node)
    form = Form(
        f"Void record {sequence}",
        (REASON, NAME),
        lambda typed: inspector.void(app.records, sequence, named(typed), required(typed["reason"], "The reason")),
        {"operator": app.settings.who()},
        intro=f"{intro} It stays in the log and in reports, with your name and the reason.".strip(),
        verb="Void",
    )
    app.push_screen(form)


def ask_close(node: DOMNode, name: str, then: Callable[[Lot], object] | None = None) -> None:
    """Close a lot, and offer its report."""
    app = bench_app(node)
    fields = (
        Field("disposition", "Disposition", "A concession takes a rejected lot all the same.", tuple(Disposition)),
        REASON._replace(hint="Needed for a concession, and wherever this departs from the sample."),
        NAME,
    )

    def close(typed: dict[str, str]) -> Lot:
        return lots.close_lot(app.records, name, Disposition(typed["disposition"]), named(typed), typed["reason"])

    def closed(lot: Lot | None) -> None:
        if lot:
            if then:
                then(lot)
            ask_report(node, Filter(lot=name), f"lot-{name}")

    def ask(tally: Tally) -> None:
        usual = Disposition.ACCEPT if tally.decision is Decision.ACCEPT else Disposition.REJECT
        values = {"disposition": usual.value, "operator": app.settings.who()}
        intro = f"{tally.progress}. {tally.outlook}"
        app.push_screen(Form(f"Close lot {name}", fields, close, values, intro=intro, verb="Close lot"), closed)

    in_background(node, lambda: Tally(app.records, name), ask)


def path_of(text: str) -> Path:
    """A typed or pasted path. Windows copies one with quotes around it."""
    return Path(required(text.strip("\"'"), "The file")).expanduser()


def free_path(node: DOMNode, stem: str, suffix: str) -> str:
    """A file name that is not taken, in the working folder or in the demo's own."""
    demo = bench_app(node).demo
    folder = demo.folder if demo else Path.cwd()
    stem = "".join(char if char.isalnum() or char in "-_" else "-" for char in stem)[:60]
    names = (f"{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in range(1, 10_000))
    return str(next(folder / name for name in names if not (folder / name).exists()))


def ask_report(node: DOMNode, where: Filter, stem: str) -> None:
    app = bench_app(node)

    def write(typed: dict[str, str]) -> "Issued":
        from threadgauge.reports.issue import issue_report

        path = path_of(typed["output"])
        return issue_report(app.records, where, path, app.settings, app.settings.who())

    def written(issued: "Issued | None") -> None:
        if issued:
            app.push_screen(Pane(f"Report {issued.number}", f"Written to {issued.path}", *issued.warnings))

    field = Field("output", "File", "Ending in .pdf or .html.")
    app.push_screen(Form("Report", (field,), write, {"output": free_path(node, stem, ".pdf")}, verb="Write"), written)


def ask_part_report(node: DOMNode, record: Record) -> None:
    """A certificate of the part that a record is of."""
    alone = Filter(part="", after=record.sequence - 1, before=record.sequence + 1)
    where = Filter(lot=record.lot, part=record.part) if record.part else alone
    ask_report(node, where, f"part-{record.part or record.sequence}")
