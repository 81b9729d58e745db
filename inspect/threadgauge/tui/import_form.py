"""Importing a table from the History page."""

from textual.dom import DOMNode

from threadgauge.inspection.importing import NOTHING_NEW, BadRows, Import
from threadgauge.inspection.joining import Twice
from threadgauge.inspection.known_rows import Repeated
from threadgauge.options import Group, Options
from threadgauge.tables import TableOptions
from threadgauge.tui import forms
from threadgauge.tui.base import plain
from threadgauge.tui.context import Context
from threadgauge.tui.dialogs import Field, Form, Pane, Question
from threadgauge.tui.option_fields import OptionFields

_FILE = Field("file", "File", "CSV, TSV or XLSX, with one part a row. The other fields are for rows that name none.")
_PREVIEW = Field("dry_run", "Preview only", "Judge the rows and log nothing.", forms.YES)
_USUAL = ("designation", "wire", "lot", "article", "supplier", "stage")


def ask_import(node: DOMNode, context: Context, values: dict[str, str] | None = None) -> None:
    """After a preview or a refusal, the form comes back as it was filled in."""
    defaults = OptionFields(
        Options(), *_USUAL, "limit", Group.CONDITIONS, "drop_conditions", Group.EQUIPMENT, "override"
    )
    layout, twice = OptionFields(TableOptions()), OptionFields(Twice())
    usual = len(_USUAL)
    fields = (_FILE, *defaults.fields[:usual], _PREVIEW, *twice.fields, *layout.fields, *defaults.fields[usual:])
    again: dict[str, str] = {}

    def run(typed: dict[str, str]) -> list[str] | Repeated:
        what = forms.path_of(typed["file"]), layout.read(typed), defaults.read(typed), context.settings
        with Import(context.log, *what, twice=twice.read(typed)) as table:
            try:
                if already := table.already():
                    raise already
                table.judge(form.progress)
            except Repeated as repeated:
                again.update(typed)
                return repeated
            except BadRows as bad:
                again.update(typed)
                return [bad.headline, *table.notes, *map(str, bad.problems[:100])]
            if typed["dry_run"] and table.outcome.rows:
                again.update(typed, dry_run="")
                return [f"NOT LOGGED: a preview of {table.outcome.summary}.", *table.notes]
            if table.commit(form.progress):
                return [f"Imported {table.outcome.summary}.", *table.notes]
            return [str(table.already() or NOTHING_NEW), *table.notes]

    def come_back(_: object) -> None:
        if again:
            ask_import(node, context, again)

    def offer_void(repeated: Repeated) -> None:
        def answered(yes: bool | None) -> None:
            come_back(None)
            if yes:
                forms.ask_void(node, context, repeated.record, "This voids every row of that import.")

        node.app.push_screen(Question(str(repeated), "Void that import"), answered)

    def done(outcome: list[str] | Repeated | None) -> None:
        if isinstance(outcome, Repeated):
            offer_void(outcome)
        elif outcome:
            node.app.push_screen(Pane("Import", *map(plain, outcome)), come_back)

    form: Form[list[str] | Repeated] = Form("Import a table", fields, run, values, verb="Import")
    node.app.push_screen(form, done)
