"""Importing a table from the History page."""

from contextlib import ExitStack

from textual.dom import DOMNode

from threadgauge.errors import InputError
from threadgauge.inspection.importing import NOTHING_NEW, BadRows, Import, Progress
from threadgauge.inspection.joining import Twice
from threadgauge.inspection.known_rows import Repeated
from threadgauge.options import Group, Options
from threadgauge.tables import TableOptions
from threadgauge.tui import forms
from threadgauge.tui.base import plain
from threadgauge.tui.context import Context
from threadgauge.tui.dialogs import Field, Form, Pane, Question
from threadgauge.tui.import_preview import ImportPreview, Trial
from threadgauge.tui.option_fields import OptionFields
from threadgauge.views.preview import preview_of

_FILE = Field("file", "File", "CSV, TSV, XLSX, XLS or ODS. The other fields are for what the sheet does not say.")
_USUAL = ("designation", "wire", "lot", "article", "supplier")
_FOLDED = ("stage", "limit", Group.CONDITIONS, "drop_conditions", Group.EQUIPMENT, "override")


def ask_import(node: DOMNode, context: Context, values: dict[str, str] | None = None) -> None:
    """The form leads to the preview, and only that logs. On the way back, the form is as it was filled in."""
    defaults = OptionFields(Options(), *_USUAL, folded=_FOLDED, log=context.log)
    layout, twice = OptionFields(TableOptions()), OptionFields(Twice())
    fields = (
        _FILE,
        *(field._replace(fold=Group.FILE.value) for field in layout.fields),
        *(field._replace(fold="Parts that the log has") for field in twice.fields),
        *defaults.fields,
    )
    again: dict[str, str] = {}

    def attempt(typed: dict[str, str], progress: Progress = lambda done, total: None) -> Trial:
        what = forms.path_of(typed["file"]), layout.read(typed), defaults.read(typed), context.settings
        with ExitStack() as on_error:
            table = on_error.enter_context(Import(context.log, *what, twice=twice.read(typed)))
            if already := table.already():
                raise already
            try:
                table.judge(progress)
            except BadRows as bad:
                trial = Trial(typed, table, bad)
            else:
                if not table.outcome.rows:
                    raise InputError(" ".join([NOTHING_NEW, *table.notes]))
                trial = Trial(typed, table, preview_of(table.table, table.entries()))
            on_error.pop_all()
        return trial

    def run(typed: dict[str, str]) -> Trial | Repeated:
        again.update(typed)
        try:
            return attempt(typed, form.progress)
        except Repeated as repeated:
            return repeated

    def offer_void(repeated: Repeated) -> None:
        def answered(yes: bool | None) -> None:
            ask_import(node, context, again)
            if yes:
                forms.ask_void(node, context, repeated.record, "This voids every row of that import.")

        node.app.push_screen(Question(str(repeated), "Void that import"), answered)

    def previewed(outcome: list[str] | dict[str, str] | None) -> None:
        if isinstance(outcome, dict):
            ask_import(node, context, outcome)
        elif outcome:
            node.app.push_screen(Pane("Import", *map(plain, outcome)))

    def done(outcome: Trial | Repeated | None) -> None:
        if isinstance(outcome, Repeated):
            offer_void(outcome)
        elif outcome:
            node.app.push_screen(ImportPreview(outcome, attempt), previewed)

    form: Form[Trial | Repeated] = Form("Import a table", fields, run, values, verb="Preview")
    node.app.push_screen(form, done)
