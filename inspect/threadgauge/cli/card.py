"""`card`: the codes that answer the bench from a scanner."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from threadgauge.cli.options import Db, Json
from threadgauge.cli.output import say, say_json


def card(
    *,
    output: Annotated[Path, Parameter(help="The PDF to write.")],
    article: Annotated[str | None, Parameter(help="Add the defects that this article's plan names.")] = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Write a card of barcodes, with which a scanner answers gauges and findings at the bench.

    Example: `threadgauge card --output codes.pdf`
    """
    from threadgauge.bench.machine import Step
    from threadgauge.bench.machine.codes import on_card
    from threadgauge.bench.steps import steps_of
    from threadgauge.cli.logs import log_at
    from threadgauge.ledger.plans import plan_versions
    from threadgauge.local.settings import load_settings
    from threadgauge.reports.card import write_card

    steps: tuple[Step, ...] = ()
    if article:
        with log_at(db) as log:
            _, latest = plan_versions(log, article)[-1]
        steps = steps_of(latest.plan)
    captions = on_card(steps)
    write_card(output.expanduser(), captions, load_settings().paper)
    if json:
        say_json({"output": str(output), "codes": captions})
    else:
        say(f"The card is written to {output}. Print it at full size.")
