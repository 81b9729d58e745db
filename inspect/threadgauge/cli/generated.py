"""A command's options, made from the table in which they are declared."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Annotated, Any, Generic, Literal, TypeVar

import cyclopts
from msgspec import Struct

from threadgauge.options import Group, Option, declared, parsed
from threadgauge.options.shapes import Arity

T = TypeVar("T", bound=Struct)
R = TypeVar("R")

_HEADINGS = {group: cyclopts.Group(group.value, sort_key=number) for number, group in enumerate(Group)}
_TYPES: dict[Arity, Any] = {
    Arity.FLAG: bool,
    Arity.ONE: str | None,
    Arity.PAIR: tuple[str, str] | None,
    Arity.REPEATED: list[str] | None,
    Arity.WORDS: list[str] | None,
}


class Given(Generic[T]):
    """What was typed. The command parses it where it can report an error in that input's place."""

    def __init__(self, kind: type[T], texts: Mapping[str, Any]) -> None:
        self._kind, self._texts = kind, texts

    def parsed(self, **more: Any) -> T:
        """`more` are the command's own arguments that are options too."""
        return parsed(self._kind, {**self._texts, **more})


def taking(
    name: str, kind: type[Struct], *wanted: Group | str, required: tuple[str, ...] = (), heading: Group | None = None
) -> Callable[[Callable[..., R]], Callable[..., R]]:
    """Give a command these options of a table. Its keyword argument `name` gets them, as a `Given`."""
    options = declared(kind, *wanted)

    def decorate(command: Callable[..., R]) -> Callable[..., R]:
        @wraps(command)
        def run(*arguments: Any, **named: Any) -> R:
            texts = {option.name: named.pop(option.name, None) for option in options}
            return command(*arguments, **named, **{name: Given(kind, texts)})

        signature = inspect.signature(command)
        parameters = [parameter for parameter in signature.parameters.values() if _is_own(parameter, name)]
        parameters += [_parameter(option, option.name in required, heading) for option in options]
        run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        del run.__wrapped__
        return run

    return decorate


def _is_own(parameter: inspect.Parameter, name: str) -> bool:
    return parameter.name != name and parameter.kind is not inspect.Parameter.VAR_KEYWORD


def _parameter(option: Option, required: bool, heading: Group | None) -> inspect.Parameter:
    shape = option.shape
    hint = _TYPES[shape.arity]
    if shape.exact:
        hint = Literal[shape.choices] | None
    about = cyclopts.Parameter(
        name=option.switch,
        help=option.help,
        group=_HEADINGS[heading or option.group],
        consume_multiple=shape.arity is Arity.WORDS,
    )
    default: object = False if shape.arity is Arity.FLAG else None
    if required:
        hint, default = str, inspect.Parameter.empty
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[hint, about]
    )
