"""How every command prints: results to stdout, diagnostics to stderr, users' text never read as markup."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum

import msgspec

from threadgauge.errors import InputError
from threadgauge.text import printable

_encoder = msgspec.json.Encoder(decimal_format="number")


class Exit(IntEnum):
    DONE = 0
    FAIL = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    UNREACHABLE = 4


def say(text: str = "", style: str = "") -> None:
    """Print a line of the result. `style` is a rich style, used on a terminal only."""
    text = "\n".join(printable(line) for line in text.split("\n"))
    if style and sys.stdout.isatty():
        from rich.console import Console

        Console(markup=False, highlight=False, emoji=False).print(text, style=style, soft_wrap=True)
    else:
        print(text, flush=True)


def warn(text: str) -> None:
    """Print a diagnostic."""
    print("\n".join(printable(line) for line in text.split("\n")), file=sys.stderr, flush=True)


def say_json(value: object) -> None:
    """Print one JSON object on one line, decimals as numbers, in ASCII so that any console carries it."""
    text = _encoder.encode(value).decode()
    if not text.isascii():
        import json

        text = "".join(char if char.isascii() else json.dumps(char)[1:-1] for char in text)
    print(text, flush=True)


def say_table(rows: Iterable[Sequence[object]], header: Sequence[str] = (), indent: str = "") -> None:
    """Print aligned columns. Nothing is ever cut short or wrapped."""
    cells = [[printable(str(cell)) for cell in row] for row in ([header, *rows] if header else rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for number, row in enumerate(cells):
        line = indent + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        say(line.rstrip(), "bold" if header and number == 0 else "")


def say_error(given: str, error: Exception | str, as_json: bool) -> None:
    """Report an input that failed. With --json it takes the place of that input's result."""
    if as_json:
        say_json({"input": given, "error": str(error)})
    warn(f"Error: {error}")


def for_each(inputs: Iterable[str], show: Callable[[str], None], as_json: bool) -> Exit:
    """Show each input. One that fails is reported in its place and spoils no other."""
    status = Exit.DONE
    for given in inputs:
        try:
            show(given)
        except InputError as error:
            say_error(given, error, as_json)
            status = Exit.BAD_INPUT
    return status


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """A progress bar on stderr, if that is a terminal. Yields a function that takes (done, total)."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total or None)


_PLAIN = dict(zip("–—−×′″µ≤≥±°…ψβ²", [*"---x'\"u", "<=", ">=", "+/-", " deg", "...", "psi", "beta", "^2"], strict=True))


def plain_signs(error: UnicodeError) -> tuple[str, int]:
    """For a console that lacks a character: a sign's plain spelling, or else its code, so that nothing is lost."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    missing = error.object[error.start : error.end]
    return "".join(_PLAIN.get(char) or char.encode("ascii", "backslashreplace").decode() for char in missing), error.end
