"""How a sheet was understood, before anything is logged. A column's meaning can be changed here."""

from collections.abc import Callable
from typing import ClassVar, NamedTuple

from rich.console import Group
from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Button, DataTable, Static

from threadgauge.inspection.importing import NOTHING_NEW, BadRows, Import
from threadgauge.tables.telling import UNUSED, Understood
from threadgauge.tables.words import Role
from threadgauge.tui.base import grid, in_background, plain
from threadgauge.tui.dialogs import Field, Form
from threadgauge.tui.fields import Key
from threadgauge.tui.tables import fill
from threadgauge.views.preview import PARTS_HEADER, UNDERSTOOD_HEADER, Preview

_ROLES = (Role.NOMINAL, Role.UPPER, Role.LOWER, Role.FEATURE, Role.ACTUAL)
_FIRST = ("part", "lot", "supplier", "designation", "measured_at")
_MOST_PROBLEMS = 100


class Trial(NamedTuple):
    """A file that is judged and not logged, with the form's texts that it was read by. Close its `table`."""

    typed: dict[str, str]
    table: Import
    outcome: Preview | BadRows


class ImportPreview(ModalScreen[list[str] | dict[str, str]]):
    """Ends with what to say of the import, or with the texts to go back to the form with."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "back"),
        Binding("ctrl+s", "commit"),
        Binding("ctrl+l", "define"),
        Binding("pagedown", "page(1)", priority=True),
        Binding("pageup", "page(-1)", priority=True),
    ]
    AUTO_FOCUS = ""

    def __init__(self, trial: Trial, attempt: Callable[[dict[str, str]], Trial]) -> None:
        super().__init__()
        self._trial, self._attempt, self._busy = trial, attempt, False
        self._understood: list[Understood] = []

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog pane", id="preview"):
            yield Static(id="summary", classes="title")
            with VerticalScroll(can_focus=False):
                yield Static(id="facts", classes="block")
                yield DataTable(id="meanings", cursor_type="row", classes="block")
                yield Static(id="notes", classes="block")
                yield Static(id="parts")
            yield Static("Enter changes a meaning. Page Down shows the notes and the parts.", id="hint")
            yield Static(id="problem", markup=False)
            with Horizontal(classes="buttons"):
                yield Key("Use its limits (Ctrl+L)", id="define", compact=True)
                yield Key("Import (Ctrl+S)", "primary", id="commit", compact=True)
                yield Key("Back (Esc)", id="back", compact=True)

    def on_mount(self) -> None:
        self._show(self._trial)
        self.query_one("#meanings").focus(scroll_visible=False)

    def on_unmount(self) -> None:
        self._trial.table.close()

    def _show(self, trial: Trial) -> None:
        if trial is not self._trial:
            self._trial.table.close()
        self._trial, self._understood = trial, trial.table.table.understanding
        table, outcome = trial.table, trial.outcome
        warnings = [note for note in table.notes if note.startswith("Warning")]
        notes = [note for note in table.notes if note not in warnings]
        top = self.query_one("#facts", Static)
        if isinstance(outcome, BadRows):
            summary = outcome.headline
            top.update(Group(*map(plain, outcome.problems[:3])))
            notes = [*map(str, outcome.problems[3:_MOST_PROBLEMS]), *notes]
        else:
            summary = f"NOT LOGGED: a preview of {table.outcome.summary}."
            top.update(grid([*outcome.facts, *(("", plain(warning, "bold")) for warning in warnings)]))
        self.query_one("#summary", Static).update(plain(summary))
        fill(self.query_one("#meanings", DataTable), UNDERSTOOD_HEADER, (one[:3] for one in self._understood))
        self.query_one("#notes", Static).update(Group(*map(plain, notes)))
        self.query_one("#parts", Static).update(
            grid(outcome.parts, PARTS_HEADER) if isinstance(outcome, Preview) else ""
        )
        self.query_one("#define").display = table.could_define
        self.query_one("#commit").display = isinstance(outcome, Preview)
        self._say("")

    def _say(self, text: object, busy: bool = False) -> None:
        self._busy = busy
        self.query_one("#problem", Static).update(Text(str(text)))

    def action_page(self, direction: int) -> None:
        page = self.query_one(VerticalScroll)
        page.scroll_relative(y=direction * (page.size.height - 1), animate=False)

    def on_data_table_row_highlighted(self, event: DataTable.RowHighlighted) -> None:
        """The table is as high as its rows, so the page follows its cursor."""
        page = self.query_one(VerticalScroll)
        line = event.data_table.virtual_region.y + 1 + event.cursor_row
        if event.cursor_row and not page.scroll_y <= line < page.scroll_y + page.size.height:
            page.scroll_to(y=line - page.size.height // 2, animate=False)

    def on_data_table_row_selected(self, event: DataTable.RowSelected) -> None:
        one, table = self._understood[event.cursor_row], self._trial.table.table
        if self._busy:
            return
        if one.name is None:
            self._say("If these are parts, go back and enter them under Keep.")
            return
        measured = [name for name, column in table.columns.items() if column.measured and not one.cell]
        others = [name for name, column in table.columns.items() if not column.measured]
        choices = tuple(dict.fromkeys((UNUSED, *_FIRST, *measured, *others, *map(str, _ROLES), one.name or UNUSED)))

        def changed(typed: dict[str, str]) -> Trial:
            name = typed["meaning"].replace(UNUSED, "")
            if name in measured and name != one.name and name in table.matched:
                name += f"@{sum(own.partition('@')[0] == name for own in table.matched) + 1}"
            heading = one.cell or one.says.replace(";", " ")
            entries = [entry.strip() for entry in self._trial.typed["map"].split(";")]
            kept = [entry for entry in entries if entry and entry.rpartition("=")[0].strip() != heading]
            return self._attempt(self._trial.typed | {"map": "; ".join([*kept, f"{heading}={name}"])})

        field = Field("meaning", "Taken for", "A column's is remembered for the supplier's next sheets.", choices)
        form = Form(f"{one.place}: {one.says}", [field], changed, {"meaning": one.name or UNUSED})
        self.app.push_screen(form, lambda trial: self._show(trial) if trial else None)

    @on(Button.Pressed, "#define")
    def action_define(self) -> None:
        if self._trial.table.could_define and not self._busy:
            self._say("Working...", busy=True)
            typed = self._trial.typed | {"sheet_limits": "yes"}
            in_background(self, lambda: self._attempt(typed), self._show, self._say)

    @on(Button.Pressed, "#commit")
    def action_commit(self) -> None:
        if isinstance(self._trial.outcome, Preview) and not self._busy:
            self._say("Logging...", busy=True)
            in_background(self, self._commit, self.dismiss, self._say)

    def _commit(self) -> list[str]:
        table = self._trial.table
        if table.commit(lambda done, total: None):
            return [f"Imported {table.outcome.summary}.", *table.notes]
        return [str(table.already() or NOTHING_NEW), *table.notes]

    @on(Button.Pressed, "#back")
    def action_back(self) -> None:
        if not self._busy:
            self.dismiss(self._trial.typed)
