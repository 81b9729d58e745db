"""Equipment: the register, calibrations and recalls."""

from collections.abc import Sequence
from typing import ClassVar

from rich.console import RenderableType
from textual.binding import Binding, BindingType

from threadgauge.inspection import recall
from threadgauge.inspection.register import options_of_equipment, record_calibration, save_equipment
from threadgauge.ledger.equipment import Equipment, Register
from threadgauge.ledger.selection import filter_of
from threadgauge.local import clock
from threadgauge.options import EquipmentOptions, Group, Selection
from threadgauge.tui.base import grid
from threadgauge.tui.dialogs import Field, Form, Pane
from threadgauge.tui.listing import Listing
from threadgauge.tui.option_fields import OptionFields
from threadgauge.units import Unit
from threadgauge.views.equipment import EQUIPMENT_HEADER, equipment_row

_ID = Field("id", "ID", "Such as MIC-1.")
_RESULT = Field("result", "Result", choices=("passed", "failed"))
_SHOWN_PARTS = 500


class EquipmentPage(Listing[Equipment]):
    HELP = (
        "Each record names the equipment used and its state that day. Equipment that is overdue, failed or retired "
        "stops an inspection. Give an instrument's ID in its set-up (F9), and that of wires and gauges in the method."
    )
    HEADER = EQUIPMENT_HEADER
    EMPTY = "Nothing is registered. Unregistered equipment works, and is reported as such. Press N to register a piece."
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("n", "new", "New"),
        Binding("e", "edit", "Edit", tooltip="Correct or retire it (also Enter)"),
        Binding("c", "calibrate", "Calibration", tooltip="Record a calibration, passed or failed"),
        Binding("r", "recall", "Recall", tooltip="What it passed, and what its error would overturn"),
    ]

    def load(self) -> Sequence[Equipment]:
        return Register(self.context.log).all()

    def row(self, item: Equipment) -> Sequence[object]:
        return equipment_row(item, clock.today())

    def details(self, item: Equipment) -> RenderableType:
        history = reversed(Register(self.context.log).history(item.id))
        rows = [
            (clock.local(r.at), r.operator, e.status, e.due or "", e.certificate, e.error or "") for r, e in history
        ]
        return grid(rows, ("Logged", "By", "Status", "Due", "Certificate", "Error, mm"))

    def action_new(self) -> None:
        log, who = self.context.log, self.context.settings.who()
        fields = OptionFields(EquipmentOptions(), Group.IDENTITY, Group.CALIBRATION, without=("status",))

        def add(typed: dict[str, str]) -> Equipment:
            return save_equipment(log, typed["id"], fields.read(typed), who, new=True)

        self.app.push_screen(Form("Register equipment", (_ID, *fields.fields), add, verb="Register"))

    def action_edit(self) -> None:
        self.on_data_table_row_selected()

    def open(self, item: Equipment) -> None:
        def save(options: EquipmentOptions) -> Equipment:
            return save_equipment(self.context.log, item.id, options, self.context.settings.who(), new=False)

        fields = OptionFields(options_of_equipment(item), Group.IDENTITY, Group.CALIBRATION)
        self.app.push_screen(fields.form(item.id, save, verb="Save"))

    def action_calibrate(self) -> None:
        log, who = self.context.log, self.context.settings.who()
        fields = OptionFields(EquipmentOptions(calibrated=clock.today()), Group.CALIBRATION, Group.FAILURE)
        if item := self.chosen:

            def record(typed: dict[str, str]) -> Equipment:
                return record_calibration(log, item.id, fields.read(typed), who, failed=typed["result"] == "failed")

            title = f"Calibration of {item.id}"
            self.app.push_screen(Form(title, (_RESULT, *fields.fields), record, fields.values, verb="Record"))

    def action_recall(self) -> None:
        if item := self.chosen:
            failure, period = OptionFields(options_of_equipment(item), "error"), OptionFields(Selection(), "since")

            def find(typed: dict[str, str]) -> recall.Recall:
                found, selection = failure.read(typed).error, period.read(typed)
                error = found.length(Unit.MM) if found else None
                where = filter_of(selection) if selection.since else None
                return recall.recall(self.context.log, item.id, error=error, period=where)

            intro = "Without a date, it starts at the last good calibration."
            form = Form(f"Recall of {item.id}", (*failure.fields, *period.fields), find, failure.values, intro=intro)
            self.app.push_screen(form, self._recalled)

    def _recalled(self, found: recall.Recall | None) -> None:
        if found:
            parts = sorted(found.parts, key=lambda part: not part.overturned)
            more = ["`threadgauge equipment recall` lists the rest."] if parts[_SHOWN_PARTS:] else []
            lots = grid([lot.row() for lot in found.lots], recall.LOT_HEADER)
            listed = grid([part.row() for part in parts[:_SHOWN_PARTS]], recall.PART_HEADER)
            self.app.push_screen(Pane(f"Recall of {found.equipment}", found.summary, lots, listed, *more))
