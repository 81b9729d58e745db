"""A form's fields made from declared options, and its texts read back into them."""

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, Generic, TypeVar

from msgspec import Struct

from threadgauge.options import Group, declared, edited, shown
from threadgauge.tui.completing import KNOWN, Completion
from threadgauge.tui.dialogs import Field, Form
from threadgauge.tui.part_form import PartForm

if TYPE_CHECKING:
    from threadgauge_db.log import Log

S = TypeVar("S", bound=Struct)
T = TypeVar("T")

_FOLDED_WITH = {
    "lot": Group.DELIVERY,
    "drop_conditions": Group.CONDITIONS,
    "override": Group.EQUIPMENT,
    "limit": Group.REQUIRED,
}


class OptionFields(Generic[S]):
    """The options of these groups and names, or all, filled in from `start`. What has no field stays as it is there.

    Those that are `folded` follow under their groups' headings. With a `log`, the names that it knows are completed.
    """

    def __init__(
        self,
        start: S,
        *wanted: Group | str,
        folded: Collection[Group | str] = (),
        without: Collection[str] = (),
        log: "Log | None" = None,
    ) -> None:
        unfolded = declared(type(start), *wanted)
        options = [option for option in declared(type(start), *wanted, *folded) if option.name not in without]
        texts = shown(start)
        self._start = start
        self.values = {option.name: texts.get(option.name, "") for option in options}
        self.fields = []
        for option in options:
            choices: tuple[str, ...] = ()
            if option.shape.choices:  # a stored value that the list lacks must not change by being shown
                choices = tuple(dict.fromkeys(("", *option.shape.choices, self.values[option.name])))
            fold = "" if option in unfolded else _FOLDED_WITH.get(option.name, option.group).value
            completion = Completion(log, option.name) if log and option.name in KNOWN else None
            self.fields.append(Field(option.name, option.label, option.help, choices, fold, completion))

    def read(self, typed: Mapping[str, str]) -> S:
        """Raises InputError for text that an option cannot have."""
        return edited(self._start, self.values, {name: typed[name] for name in self.values})

    def form(self, title: str, submit: Callable[[S], T], *, intro: str = "", verb: str = "OK") -> Form[T]:
        """A form of just these fields."""
        kind = PartForm[T] if "require" in self.values else Form[T]
        return kind(title, self.fields, lambda typed: submit(self.read(typed)), self.values, intro=intro, verb=verb)
