"""Plans: what is required of each article."""

from collections.abc import Sequence
from typing import ClassVar

from rich.console import RenderableType
from textual.binding import Binding, BindingType

from threadgauge.errors import InputError
from threadgauge.inspection.planning import edited_plan, options_of
from threadgauge.ledger.plans import Plan, Saved, all_plans, find_plan, save_plan
from threadgauge.local.files import read_toml, write_toml
from threadgauge.tui import forms
from threadgauge.tui.base import grid
from threadgauge.tui.dialogs import Field, Form
from threadgauge.tui.listing import Listing
from threadgauge.views import rows as views

_FIELDS = (
    Field("article", "Article", "Your name or number for it."),
    *forms.METHOD[:12],
    *forms.SAMPLING,
    *forms.METHOD[12:],
)
_FILE = (Field("file", "File", "A plan as TOML."),)


class PlansPage(Listing[Saved]):
    HELP = (
        "A plan says what is required of one article. Every change is a new version; a lot keeps the one it began with."
    )
    HEADER = views.PLAN_HEADER
    EMPTY = (
        "There are no plans yet, and you need none to start: opening a lot (F3) makes one. Press N to write your own."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("n", "new", "New plan"),
        Binding("e", "edit", "Edit", tooltip="Edit this plan (also Enter)"),
        Binding("i", "import", "Import", tooltip="Read a plan from a TOML file"),
        Binding("x", "export", "Export", tooltip="Write this plan to a TOML file"),
    ]

    def load(self) -> Sequence[Saved]:
        return all_plans(self.bench.records)

    def row(self, item: Saved) -> Sequence[object]:
        return views.plan_row(item)

    def details(self, item: Saved) -> RenderableType:
        return grid(views.plan_facts(item.plan, item.version))

    def open(self, item: Saved | None) -> None:
        app, old = self.bench, item.plan if item else None

        def save(typed: dict[str, str]) -> Saved:
            if typed["article"] != (old and old.article) and find_plan(app.records, typed["article"]):
                raise InputError(f"The article {typed['article']} already has a plan. Edit that one.")
            return save_plan(app.records, edited_plan(old, typed, app.settings), app.settings.who())

        app.push_screen(Form("Plan", _FIELDS, save, options_of(old) if old else {}, verb="Save"))

    def action_new(self) -> None:
        self.open(None)

    def action_edit(self) -> None:
        self.open(self.chosen)

    def action_import(self) -> None:
        app = self.bench

        def read(typed: dict[str, str]) -> Saved:
            return save_plan(app.records, read_toml(forms.path_of(typed["file"]), Plan), app.settings.who())

        app.push_screen(Form("Import a plan", _FILE, read, verb="Import"))

    def action_export(self) -> None:
        if saved := self.chosen:
            values = {"file": forms.free_path(self, saved.plan.article, ".toml")}
            form = Form("Export", _FILE, lambda typed: write_toml(forms.path_of(typed["file"]), saved.plan), values)
            self.app.push_screen(form)
