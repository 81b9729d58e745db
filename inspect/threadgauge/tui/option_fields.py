"""A form's fields made from declared options, and its texts read back into them."""

from collections.abc import Callable, Collection, Mapping
from typing import Generic, TypeVar

from msgspec import Struct

from threadgauge.options import Group, declared, edited, shown
from threadgauge.tui.dialogs import Field, Form

S = TypeVar("S", bound=Struct)
T = TypeVar("T")


class OptionFields(Generic[S]):
    """The options of these groups and names, or all, filled in from `start`. What has no field stays as it is there."""

    def __init__(self, start: S, *wanted: Group | str, without: Collection[str] = ()) -> None:
        options = [option for option in declared(type(start), *wanted) if option.name not in without]
        texts = shown(start)
        self._start = start
        self.values = {option.name: texts.get(option.name, "") for option in options}
        self.fields = []
        for option in options:
            choices: tuple[str, ...] = ()
            if option.shape.choices:  # a stored value that the list lacks must not change by being shown
                choices = tuple(dict.fromkeys(("", *option.shape.choices, self.values[option.name])))
            self.fields.append(Field(option.name, option.label, option.help, choices))

    def read(self, typed: Mapping[str, str]) -> S:
        """Raises InputError for text that an option cannot have."""
        return edited(self._start, self.values, {name: typed[name] for name in self.values})

    def form(self, title: str, submit: Callable[[S], T], *, intro: str = "", verb: str = "OK") -> Form[T]:
        """A form of just these fields."""
        return Form(title, self.fields, lambda typed: submit(self.read(typed)), self.values, intro=intro, verb=verb)
