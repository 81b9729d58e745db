"""The entry point: finds the command, loads only its module, and turns every error into a message and a status."""

import codecs
import errno
import gc
import io
import os
import re
import sys
from collections.abc import Sequence
from itertools import dropwhile, pairwise
from typing import Any

from cyclopts import App, CycloptsError, Group, Parameter, UnusedCliTokensError

from threadgauge import __version__, sizes
from threadgauge.cli.endings import orderly
from threadgauge.cli.jobs import JOBS
from threadgauge.cli.options import Db
from threadgauge.cli.output import Exit, plain_signs, say_error
from threadgauge.errors import InputError, own_fault


def bench(*, db: Db = None) -> None:
    """Screw-thread inspection, from the micrometer's data button to the audit report.

    Without a command it opens the bench. Example: `threadgauge demo`
    """
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError("The bench needs a terminal. Start it in one, or see `threadgauge --help` for the commands.")
    from threadgauge.cli.logs import Upgrading
    from threadgauge.tui.app import run_bench

    upgrading = Upgrading()
    with upgrading.bar:
        run_bench(db, on_upgrade=upgrading)


def _worth_showing(default: object) -> Any:
    return str(default) if default else None


def build(listing: bool = False) -> App:
    """`listing` is for the list of commands: a command's line there would replace its own help."""
    app = App(
        name="threadgauge",
        version=f"threadgauge {__version__}",
        default_command=bench,
        group_commands=Group("Commands", sort_key=len(JOBS)),
        group_parameters=Group("Parameters", sort_key=len(JOBS) + 1),
        default_parameter=Parameter(negative=(), show_default=_worth_showing),
        result_action="return_value",
    )
    for place, (job, commands) in enumerate(JOBS.items()):
        group = Group(job, sort_key=place)
        for rank, (name, (target, line)) in enumerate(commands.items()):
            entry: dict[str, Any] = {"help": line, "group": group, "sort_key": rank} if listing else {}
            app.command(f"threadgauge.cli.{target}", name=name, **entry)
    if listing:
        app.register_install_completion_command(help="Install Tab completion for bash, zsh or fish.")
    return app


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    try:
        _require_size(arguments)
        words = _command_first(arguments)
        named = _names_a_command(words)
        return int(build(listing=not named)(words, exit_on_error=False, print_error=False) or 0)
    except BrokenPipeError:
        raise
    except Exception as error:
        if _is_closed_pipe(error):
            raise BrokenPipeError from None
        return _report(error, arguments)


def _is_closed_pipe(error: Exception) -> bool:
    """Windows calls it an invalid argument, as it does a bad file name. Writing once more tells which it was."""
    if isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename:
        try:
            print(flush=True)
        except OSError:
            return True
    return False


def _names_a_command(words: Sequence[str]) -> bool:
    """Whether they begin with a command. A word that is none is refused with the nearest."""
    if not words or words[0].startswith(("-", "__")):  # Tab completion may call __complete
        return False
    names = [name for commands in JOBS.values() for name in commands]
    if words[0] in names:
        return True
    from difflib import get_close_matches

    advice = "".join(f"Did you mean {name}? " for name in get_close_matches(words[0].lower(), names, n=1))
    raise InputError(f"{words[0][:40]!r} is not a command. {advice}`threadgauge --help` lists them.")


def _require_size(arguments: Sequence[str]) -> None:
    """Before the parser, whose time grows with the square of the number of values."""
    options = list(dropwhile(lambda argument: not argument.startswith("--"), arguments))
    sizes.require_count(len(options), sizes.MOST_ARGUMENTS, "The command", "options and values")
    for before, argument in pairwise(("", *arguments)):
        named = re.fullmatch("--[a-z-]{1,40}", before)
        sizes.require_size(argument, f"The value of {before}" if named else "One of the arguments")


def _command_first(arguments: Sequence[str]) -> list[str]:
    """Let --db stand before the command too."""
    count = 2 if arguments[:1] == ["--db"] else 1 if arguments and arguments[0].startswith("--db=") else 0
    return [*arguments[count:], *arguments[:count]]


def _report(error: Exception, arguments: Sequence[str]) -> Exit:
    from threadgauge_db import LogRefused, LogUnavailable, without_password
    from threadgauge_drivers import InstrumentError, SetupError

    message, status = str(error), Exit.BAD_INPUT
    if isinstance(error, LogUnavailable | InstrumentError):
        status = Exit.UNREACHABLE
    elif isinstance(error, UnusedCliTokensError):
        message = (
            f"{' '.join(error.unused_tokens or ())!r} belongs to no option. Put quotes around text with spaces, as in "
            '"M14 ISO2", and repeat an option for each of its values.'
        )
    elif isinstance(error, CycloptsError):
        message += " Add --help for the options and an example."
    elif not isinstance(error, InputError | LogRefused | SetupError | OSError):
        message = own_fault(error)
    given = " ".join(arguments)
    for value in (
        argument.removeprefix("--db=") for argument in arguments if "@" in argument or "pass" in argument.lower()
    ):
        given, message = (text.replace(value, without_password(value)) for text in (given, message))
    say_error(given[: sizes.LONGEST_TEXT], message, "--json" in arguments)
    return status


def main() -> None:
    gc.set_threshold(50_000)  # loading scipy or judging a table makes many objects and hardly any garbage
    codecs.register_error("plain", plain_signs)
    # Windows would write to a pipe or a file in its code page, which lacks most of the world's letters.
    encoding = "utf-8" if os.name == "nt" and not os.environ.get("PYTHONIOENCODING") else None
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="plain")
    try:
        with orderly():
            status = run(sys.argv[1:])
        gc.freeze()  # or Python spends 0.2 s on searching scipy and SQLAlchemy for garbage as it exits
        sys.exit(status)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
