"""Importing a table from the History page."""

from textual.dom import DOMNode

from threadgauge.inspection.importing import BadRows, Import
from threadgauge.options import Group, Options
from threadgauge.tables import TableOptions
from threadgauge.tui import forms
from threadgauge.tui.base import plain
from threadgauge.tui.context import Context
from threadgauge.tui.dialogs import Field, Form, Pane
from threadgauge.tui.option_fields import OptionFields

_FILE = Field("file", "File", "CSV, TSV or XLSX, with one part a row. The other fields are for rows that name none.")
_PREVIEW = Field("dry_run", "Preview only", "Judge the rows and log nothing.", forms.YES)
_USUAL = ("designation", "wire", "lot", "article", "supplier", "stage")


def ask_import(node: DOMNode, context: Context, values: dict[str, str] | None = None) -> None:
    """After a preview or bad rows, the form comes back as it was filled in."""
    defaults = OptionFields(
        Options(), *_USUAL, "limit", Group.CONDITIONS, "drop_conditions", Group.EQUIPMENT, "override"
    )
    layout = OptionFields(TableOptions())
    usual = len(_USUAL)
    fields = (_FILE, *defaults.fields[:usual], _PREVIEW, *layout.fields, *defaults.fields[usual:])
    again: dict[str, str] = {}

    def run(typed: dict[str, str]) -> list[str]:
        path = forms.path_of(typed["file"])
        with Import(context.log, path, layout.read(typed), defaults.read(typed), context.settings) as table:
            if already := table.already():
                return [already]
            try:
                table.judge(form.progress)
            except BadRows as bad:
                again.update(typed)
                return [bad.headline, *table.notes, *map(str, bad.problems[:100])]
            if typed["dry_run"]:
                again.update(typed, dry_run="")
                return [f"NOT LOGGED: a preview of {table.outcome.summary}.", *table.notes]
            if table.commit(form.progress):
                return [f"Imported {table.outcome.summary}.", *table.notes]
            return [table.already(), *table.notes]

    def come_back(_: None) -> None:
        if again:
            ask_import(node, context, again)

    def done(lines: list[str] | None) -> None:
        if lines:
            node.app.push_screen(Pane("Import", *map(plain, lines)), come_back)

    form: Form[list[str]] = Form("Import a table", fields, run, values, verb="Import")
    node.app.push_screen(form, done)
