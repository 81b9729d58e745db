"""`selftest`: the validation evidence."""

import platform

from threadgauge import __version__
from threadgauge.cli.options import Json
from threadgauge.cli.output import Exit, say, say_json, say_table
from threadgauge.metrology.references import run_selftest


def selftest(*, json: Json = False) -> Exit:
    """Recompute published reference values with this installation.

    Example: `threadgauge selftest`
    """
    cases = run_selftest()
    failed = sum(not case.ok for case in cases)
    if json:
        for case in cases:
            say_json(case)
    else:
        say(f"threadgauge {__version__}, Python {platform.python_version()}, {platform.system()}", "bold")
        rows = [(c.name, c.expected, c.obtained, "ok" if c.ok else "DIFFERS", c.source) for c in cases]
        say_table(rows, ("Case", "Expected", "Obtained", "Result", "Source"))
        say(f"{len(cases) - failed} of {len(cases)} values agree. This checks the arithmetic and certifies nothing.")
    return Exit.FAIL if failed else Exit.DONE
