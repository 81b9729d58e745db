"""A form about one part, which follows the part's text as it is typed."""

from collections.abc import Mapping
from typing import Generic, TypeVar

from textual.widget import Widget

from threadgauge.errors import InputError
from threadgauge.inspection.planning import optional_checks, usual_checks
from threadgauge.options import Options, edited
from threadgauge.options.effects import setup_of, thread_of
from threadgauge.standards import Kind, Thread
from threadgauge.tui.dialogs import Field, Form
from threadgauge.tui.ticks import Ticks

T = TypeVar("T")

FOR_SOME_PARTS = ("flutes", "at", "worn")
"""The fields that stand in the open for a tap, a taper and a gauge, and are otherwise not shown."""

_OF_THE_PART = ("designation", "kind", "stage", "coating", "limit", "at")


class PartForm(Form[T], Generic[T]):
    """What is required is ticked from what this part has. Flutes are asked only of a tap, and so on."""

    _thread: Thread | None = None
    _read: Mapping[str, str] | None = None

    def widget_for(self, field: Field, value: str) -> Widget:
        return Ticks(value, field.name) if field.name == "require" else super().widget_for(field, value)

    def follow(self, typed: Mapping[str, str]) -> None:
        about = {name: typed[name] for name in _OF_THE_PART if name in typed}
        if about == self._read:
            return
        self._read = about
        try:
            options = edited(Options(), {}, about)
            self._thread = thread = thread_of(options)
            usual = usual_checks(thread, setup_of(options, thread.unit))
        except InputError:  # half typed; submitting the form says what is wrong
            self._thread = None
            return
        for ticks in self.query(Ticks):
            ticks.offer(optional_checks(thread), usual, [own.name for own in thread.characteristics if own.required])

    def matters(self, field: Field) -> bool:
        thread = self._thread
        if field.name == "require":
            return thread is not None
        if field.name == "flutes":
            return bool(thread and thread.kind is Kind.TAP)
        if field.name == "at":
            return bool(thread and thread.taper)
        if field.name == "worn":
            return bool(thread and thread.kind is Kind.GAUGE)
        return True
