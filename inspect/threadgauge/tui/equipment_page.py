"""Equipment: the register, calibrations and recalls."""

from collections.abc import Sequence
from typing import ClassVar

from msgspec.structs import asdict
from rich.console import RenderableType
from textual.binding import Binding, BindingType

from threadgauge.inspection import recall
from threadgauge.ledger import audit
from threadgauge.ledger.equipment import HEADER, Equipment, EquipmentKind, Register, record_calibration, save_equipment
from threadgauge.local import clock
from threadgauge.metrology.options import several
from threadgauge.tui.base import grid
from threadgauge.tui.dialogs import Field, Form, Pane
from threadgauge.tui.listing import Listing
from threadgauge.units import Unit, length_in

_CERTIFICATE = (
    Field("certificate", "Certificate no."),
    Field("calibrated", "Calibrated on", "Such as 2026-03-31."),
    Field("due", "Due on", "The last day on which it may be used, such as 2027-03-31."),
    Field("uncertainty", "Uncertainty U", "Expanded (k = 2), in mm, of an instrument's readings or the wires' size."),
    Field("sizes", "Sizes", "Of a master or of wires, in mm. For three wires, the single one first."),
)
_IDENTITY = (
    Field("kind", "Kind", choices=tuple(EquipmentKind)),
    Field("description", "Description"),
    Field("serial", "Serial no."),
)
_ERROR = Field("error", "Error found", "In mm: how much too much it reads, or how much larger it is than stated.")
_SHOWN_PARTS = 500


class EquipmentPage(Listing[Equipment]):
    HELP = (
        "Each record names the equipment used and its state that day. Equipment that is overdue, failed or retired "
        "stops an inspection. Give an instrument's ID in its set-up (F9), and that of wires and gauges in the method."
    )
    HEADER = HEADER
    EMPTY = "Nothing is registered. Unregistered equipment works, and is reported as such. Press N to register a piece."
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("n", "new", "New"),
        Binding("e", "edit", "Edit", tooltip="Correct or retire it (also Enter)"),
        Binding("c", "calibrate", "Calibration", tooltip="Record a calibration, passed or failed"),
        Binding("r", "recall", "Recall", tooltip="What it passed, and what its error would overturn"),
    ]

    def load(self) -> Sequence[Equipment]:
        return Register(self.bench.records).all()

    def row(self, item: Equipment) -> Sequence[object]:
        return item.row(clock.today())

    def details(self, item: Equipment) -> RenderableType:
        history = reversed(Register(self.bench.records).history(item.id))
        rows = [
            (clock.local(r.at), r.operator, e.status, e.due or "", e.certificate, e.error or "") for r, e in history
        ]
        return grid(rows, ("Logged", "By", "Status", "Due", "Certificate", "Error, mm"))

    def action_new(self) -> None:
        app = self.bench

        def add(typed: dict[str, str]) -> Equipment:
            return save_equipment(app.records, typed.pop("id"), typed, app.settings.who(), new=True)

        fields = (Field("id", "ID", "Such as MIC-1."), *_IDENTITY, *_CERTIFICATE)
        app.push_screen(Form("Register equipment", fields, add, verb="Register"))

    def action_edit(self) -> None:
        self.on_data_table_row_selected()

    def open(self, item: Equipment) -> None:
        app, values = self.bench, {name: " ".join(map(str, several(value))) for name, value in asdict(item).items()}
        status = Field("status", "Status", choices=tuple(dict.fromkeys((item.status, "in-service", "retired"))))

        def save(typed: dict[str, str]) -> Equipment:
            return save_equipment(app.records, item.id, typed, app.settings.who(), new=False)

        app.push_screen(Form(item.id, (*_IDENTITY, *_CERTIFICATE, status), save, values, verb="Save"))

    def action_calibrate(self) -> None:
        app = self.bench
        if item := self.chosen:

            def record(typed: dict[str, str]) -> Equipment:
                failed = typed.pop("result") == "failed"
                given = {name: text for name, text in typed.items() if text}
                return record_calibration(app.records, item.id, given, app.settings.who(), failed=failed)

            fields = (Field("result", "Result", choices=("passed", "failed")), *_CERTIFICATE, _ERROR)
            values = {"calibrated": clock.today().isoformat()}
            app.push_screen(Form(f"Calibration of {item.id}", fields, record, values, verb="Record"))

    def action_recall(self) -> None:
        app = self.bench
        if item := self.chosen:

            def find(typed: dict[str, str]) -> recall.Recall:
                error = length_in(typed["error"], Unit.MM, "The error") if typed["error"] else None
                period = audit.where(since=typed["since"]) if typed["since"] else None
                return recall.recall(app.records, item.id, error=error, period=period)

            fields = (_ERROR, Field("since", "Since", "Such as 2026-03-31. Empty: its last good calibration."))
            app.push_screen(
                Form(f"Recall of {item.id}", fields, find, {"error": str(item.error or "")}), self._recalled
            )

    def _recalled(self, found: recall.Recall | None) -> None:
        if found:
            parts = sorted(found.parts, key=lambda part: not part.overturned)
            more = ["`threadgauge equipment recall` lists the rest."] if parts[_SHOWN_PARTS:] else []
            lots = grid([lot.row() for lot in found.lots], recall.LOT_HEADER)
            listed = grid([part.row() for part in parts[:_SHOWN_PARTS]], recall.PART_HEADER)
            self.app.push_screen(Pane(f"Recall of {found.equipment}", found.summary, lots, listed, *more))
