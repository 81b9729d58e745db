"""The entry point: finds the command, loads only its module, and turns every error into a message and a status."""

import io
import os
import sys
from collections.abc import Sequence

from cyclopts import App, CycloptsError, Parameter

from threadgauge.cli.output import Exit, say_error, warn
from threadgauge.errors import InputError

COMMANDS = {
    "limits": "limits:limits",
    "gauges": "limits:gauges",
    "fit": "identify:fit",
    "identify": "identify:identify",
    "ports": "instruments:ports",
    "read": "instruments:read",
    "simulate": "simulate:simulate",
    "sample": "sample:sample",
}


def build() -> App:
    app = App(
        name="threadgauge",
        help="Screw-thread inspection, from the micrometer's data button to the audit report.",
        default_parameter=Parameter(negative=()),
        result_action="return_value",
    )
    for name, target in COMMANDS.items():
        app.command(f"threadgauge.cli.{target}", name=name)
    return app


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    try:
        return int(build()(arguments, exit_on_error=False, print_error=False) or 0)
    except (CycloptsError, InputError) as error:
        say_error(" ".join(arguments), error, "--json" in arguments)
        return Exit.BAD_INPUT


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        sys.exit(run(sys.argv[1:]))
    except KeyboardInterrupt:
        warn("Stopped.")
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
