"""Importing a table from the History page."""

from textual.dom import DOMNode

from threadgauge.inspection.importing import BadRows, Import
from threadgauge.tables import DateOrder, DecimalMark, TableOptions
from threadgauge.tui import forms
from threadgauge.tui.base import bench_app, plain
from threadgauge.tui.dialogs import Field, Form, Pane

_DEFAULTS = (
    Field("designation", "Thread", "For rows that name none."),
    Field("wire", "Wire size", "For rows that name none."),
    Field("lot", "Lot", "An opened lot, which brings its plan, or any label."),
    Field("supplier", "Supplier"),
    forms.STAGE,
)
_FIELDS = (
    Field("file", "File", "CSV, TSV or XLSX, with one part a row."),
    *_DEFAULTS,
    Field("dry_run", "Preview only", "Judge the rows and log nothing.", forms.YES),
    Field("map", "Columns (--map)", "Their heading=our_name, with semicolons between several."),
    Field("sheet", "Sheet", "Where a workbook has several tables."),
    Field("date_order", "Date order", "Day or month first, where the file leaves it open.", ("", *DateOrder)),
    Field("decimal", "Decimal mark", "Where the file leaves it open.", ("", *DecimalMark)),
    Field("encoding", "Encoding", "The code page of a text file, such as cp1251."),
)


def ask_import(node: DOMNode, values: dict[str, str] | None = None) -> None:
    """After a preview or bad rows, the form comes back as it was filled in."""
    app, again = bench_app(node), {}

    def run(typed: dict[str, str]) -> list[str]:
        options = TableOptions(
            tuple(filter(None, map(str.strip, typed["map"].split(";")))),
            typed["sheet"] or None,
            typed["encoding"] or None,
            DecimalMark(typed["decimal"]) if typed["decimal"] else None,
            DateOrder(typed["date_order"]) if typed["date_order"] else None,
        )
        defaults = {field.name: typed[field.name] for field in _DEFAULTS if typed[field.name]}
        with Import(app.records, forms.path_of(typed["file"]), options, defaults, app.settings) as table:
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
            return [
                f"Imported {table.outcome.summary}." if table.commit(form.progress) else table.already(),
                *table.notes,
            ]

    def done(lines: list[str] | None) -> None:
        if lines:
            app.push_screen(Pane("Import", *map(plain, lines)), lambda _: ask_import(node, again) if again else None)

    form: Form[list[str]] = Form("Import a table", _FIELDS, run, values, verb="Import")
    app.push_screen(form, done)
