"""Plans: what is required of each article."""

from collections.abc import Sequence
from typing import ClassVar

from rich.console import RenderableType
from textual.binding import Binding, BindingType

from threadgauge.errors import InputError
from threadgauge.inspection.planning import edited_plan, options_of, save_plan
from threadgauge.ledger.names import key
from threadgauge.ledger.plans import Plan, Saved, all_plans, find_plan
from threadgauge.local.files import read_toml, write_toml
from threadgauge.options import PLANNING, Group, Options
from threadgauge.tui import forms
from threadgauge.tui.base import grid
from threadgauge.tui.dialogs import Field, Form
from threadgauge.tui.listing import Listing
from threadgauge.tui.option_fields import OptionFields
from threadgauge.tui.part_form import FOR_SOME_PARTS
from threadgauge.views.plans import PLAN_HEADER, plan_facts, plan_row

_FILE = (Field("file", "File", "A plan as TOML."),)


class PlansPage(Listing[Saved]):
    HELP = (
        "A plan says what is required of one article. Every change is a new version; a lot keeps the one it began with."
    )
    HEADER = PLAN_HEADER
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
        return all_plans(self.context.log)

    def row(self, item: Saved) -> Sequence[object]:
        return plan_row(item)

    def details(self, item: Saved) -> RenderableType:
        return grid(plan_facts(item.plan, item.version))

    def open(self, item: Saved | None) -> None:
        context, old = self.context, item.plan if item else None

        def save(options: Options) -> Saved:
            renamed = old is None or key(options.article) != key(old.article)
            if renamed and find_plan(context.log, options.article):
                raise InputError(f"The article {options.article} already has a plan. Edit that one.")
            return save_plan(context.log, edited_plan(old, options, context.settings), context.settings.who())

        start = options_of(old) if old else Options()
        first = ("article", "designation", *FOR_SOME_PARTS, "limit", "require")
        fields = OptionFields(start, *first, folded=(Group.SAMPLING, *PLANNING), without=("also",), log=context.log)
        self.app.push_screen(fields.form("Plan", save, verb="Save"))

    def action_new(self) -> None:
        self.open(None)

    def action_edit(self) -> None:
        self.open(self.chosen)

    def action_import(self) -> None:
        context = self.context

        def read(typed: dict[str, str]) -> Saved:
            return save_plan(context.log, read_toml(forms.path_of(typed["file"]), Plan), context.settings.who())

        self.app.push_screen(Form("Import a plan", _FILE, read, verb="Import"))

    def action_export(self) -> None:
        if saved := self.chosen:
            values = {"file": forms.free_path(self.context, saved.plan.article, ".toml")}
            form = Form("Export", _FILE, lambda typed: write_toml(forms.path_of(typed["file"]), saved.plan), values)
            self.app.push_screen(form)
