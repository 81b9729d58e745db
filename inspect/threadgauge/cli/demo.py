"""`demo`: the bench on simulated instruments and a scratch log."""

import sys
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from threadgauge.bench.demo import Demo
from threadgauge.bench.demo_history import FAILED
from threadgauge.cli.output import say, warn
from threadgauge.inspection.recall import recall
from threadgauge.ledger import audit
from threadgauge.ledger.equipment import Register
from threadgauge.ledger.lot_state import LotState
from threadgauge.ledger.lots import Lot
from threadgauge.local.settings import open_log
from threadgauge.views.inspections import headline
from threadgauge.views.recall import summary
from threadgauge_db import Filter


def demo(
    *,
    auto: Annotated[bool, Parameter(help="Run unattended, as it does without a terminal.")] = False,
    output: Annotated[Path | None, Parameter(help="The folder for its log and reports. Default: a new one.")] = None,
    db: Annotated[str | None, Parameter(show=False)] = None,
) -> None:
    """Try the bench on simulated parts, with half a year of history. Nothing enters your own log.

    Example: `threadgauge demo --auto --output demo`
    """
    if db:
        warn("The demo keeps a log of its own, so --db is not used.")
    with Demo(output, history=True) as simulated:
        if auto or not (sys.stdin.isatty() and sys.stdout.isatty()):
            _unattended(simulated)
        else:
            from threadgauge.tui.app import run_bench

            run_bench(str(simulated.log_path), simulated)
    say(f"Log: {simulated.log_path}")
    say(f'To list it: threadgauge log list --db "{simulated.log_path}"')


def _unattended(simulated: Demo) -> None:
    from threadgauge.reports.issue import issue_report

    with open_log(str(simulated.log_path)) as log:
        for done in simulated.unattended(log):
            if isinstance(done, Lot):
                state, path = LotState.read(log, done.name), simulated.folder / f"lot-{done.name}.pdf"
                audit.verify(log)
                issue_report(log, Filter(lot=done.name), path, simulated.settings, "demo")
                say(f"Lot {done.name}: {state.progress}. {state.outlook}\nReport: {path}\n")
            else:
                verdict, part = done.record.verdict.upper(), done.record.part
                say(f"{verdict}  simulated {done.evaluation.judged_as}, part {part}: {headline(done.inspection)}")
        if Register(log).find(FAILED):
            say(f"Simulated recall: {summary(recall(log, FAILED))}")
        path = simulated.folder / "audit.pdf"
        audit.verify(log)
        issue_report(log, Filter(), path, simulated.settings, "demo")
        say(f"Audit report, with the simulated history: {path}\n")
