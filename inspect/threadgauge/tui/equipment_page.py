"""Equipment: the register, calibrations and recalls."""

from collections.abc import Sequence
from typing import ClassVar

from rich.console import RenderableType
from textual.binding import Binding, BindingType

from threadgauge.inspection.recall import recall
from threadgauge.inspection.register import notes_on, options_of_equipment, record_calibration, save_equipment
from threadgauge.ledger.equipment import Equipment, Register
from threadgauge.ledger.selection import filter_of
from threadgauge.local import clock
from threadgauge.options import EquipmentOptions, Group, Selection
from threadgauge.tui.base import grid
from threadgauge.tui.dialogs import Field, Form, Pane
from threadgauge.tui.listing import Listing
from threadgauge.tui.option_fields import OptionFields
from threadgauge.units import Unit
from threadgauge.views.equipment import EQUIPMENT_HEADER, HISTORY_HEADER, equipment_row, history_rows
from threadgauge.views.recall import LOT_HEADER, PART_HEADER, Recall, lot_rows, part_rows, summary

_ID = Field("id", "ID", "Such as MIC-1.")
_RESULT = Field("result", "Result", choices=("passed", "failed"))
_HISTORY = ("Logged", "By", "State", "Due", "Certificate", "Remark")
_SHOWN_PARTS = 500


class EquipmentPage(Listing[Equipment]):
    HELP = (
        "Each record names the equipment used and its state that day. Equipment that is overdue, failed or retired "
        "stops an inspection. Give an instrument's ID in its set-up (F9), and that of wires and gauges in the method."
    )
    HEADER = EQUIPMENT_HEADER
    MINOR = ("U, mm", "Sizes, mm", "Serial", "Certificate", "Calibrated")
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
        rows = reversed(history_rows(Register(self.context.log).registered(item.id)))
        shown = [HISTORY_HEADER.index(name) for name in _HISTORY]
        return grid([[row[column] for column in shown] for row in rows], _HISTORY)

    def _noted(self, item: Equipment, options: EquipmentOptions, failed: bool = False) -> Equipment:
        for note in notes_on(self.context.log, item, options, failed=failed):
            self.notify(note, severity="warning", markup=False)
        return item

    def action_new(self) -> None:
        log, who = self.context.log, self.context.settings.who()
        fields = OptionFields(EquipmentOptions(), Group.IDENTITY, Group.CALIBRATION, without=("status",))

        def add(typed: dict[str, str]) -> Equipment:
            options = fields.read(typed)
            return self._noted(save_equipment(log, typed["id"], options, who, new=True), options)

        self.app.push_screen(Form("Register equipment", (_ID, *fields.fields), add, verb="Register"))

    def action_edit(self) -> None:
        self.on_data_table_row_selected()

    def open(self, item: Equipment) -> None:
        def save(options: EquipmentOptions) -> Equipment:
            who = self.context.settings.who()
            return self._noted(save_equipment(self.context.log, item.id, options, who, new=False), options)

        fields = OptionFields(options_of_equipment(item), Group.IDENTITY, Group.CALIBRATION)
        self.app.push_screen(fields.form(item.id, save, verb="Save"))

    def action_calibrate(self) -> None:
        log, who = self.context.log, self.context.settings.who()
        fields = OptionFields(EquipmentOptions(calibrated=clock.today()), Group.CALIBRATION, Group.FAILURE)
        if item := self.chosen:

            def record(typed: dict[str, str]) -> Equipment:
                options, failed = fields.read(typed), typed["result"] == "failed"
                return self._noted(record_calibration(log, item.id, options, who, failed=failed), options, failed)

            title = f"Calibration of {item.id}"
            self.app.push_screen(Form(title, (_RESULT, *fields.fields), record, fields.values, verb="Record"))

    def action_recall(self) -> None:
        if item := self.chosen:
            failure, period = OptionFields(EquipmentOptions(), "error"), OptionFields(Selection(), "since")

            def find(typed: dict[str, str]) -> Recall:
                found, selection = failure.read(typed).error, period.read(typed)
                error = found.length(Unit.MM) if found else None
                where = filter_of(selection) if selection.since else None
                return recall(self.context.log, item.id, error=error, period=where)

            intro = "Left empty, it covers the last failure. With an error, it starts at the last good calibration."
            form = Form(f"Recall of {item.id}", (*failure.fields, *period.fields), find, failure.values, intro=intro)
            self.app.push_screen(form, self._recalled)

    def _recalled(self, found: Recall | None) -> None:
        if found:
            parts = part_rows(found)
            more = ["`threadgauge equipment recall` lists the rest."] if parts[_SHOWN_PARTS:] else []
            lots, listed = grid(lot_rows(found), LOT_HEADER), grid(parts[:_SHOWN_PARTS], PART_HEADER)
            self.app.push_screen(Pane(f"Recall of {found.equipment}", summary(found), lots, listed, *more))
