"""The `sample` command."""

from typing import Annotated

import msgspec
from cyclopts import Parameter

from threadgauge.cli.generated import Given, taking
from threadgauge.cli.options import Json
from threadgauge.cli.output import say, say_json, say_table
from threadgauge.options import Group, Options
from threadgauge.options.effects import sampling_of
from threadgauge.quality.sampling import Severity, risks, sample_plan
from threadgauge.units import parse_whole


@taking("typed", Options, Group.SAMPLING, "severity", heading=Group.SAMPLING)
def sample(
    *,
    lot_size: Annotated[str, Parameter(help="How many parts were delivered.")],
    typed: Given[Options],
    json: Json = False,
) -> None:
    """Say how many parts to draw from a lot, when to accept it, and what that risks.

    Example: `threadgauge sample --lot-size 1000 --aql 1.0`
    """
    options = typed.parsed()
    plan = sample_plan(sampling_of(options), parse_whole(lot_size, "The lot size"), options.severity or Severity.NORMAL)
    risk = risks(plan)
    if json:
        say_json({**msgspec.structs.asdict(plan), "risks": risk})
        return
    say(f"Draw {plan.n:,} of {plan.lot_size:,}: n {plan.n}, Ac {plan.accept}, Re {plan.reject}", "bold")
    say(f"Accept with up to {plan.accept} nonconforming, reject with {plan.reject} or more.")
    say(plan.description)
    say()
    say_table(
        [
            ("95 % or more", f"up to {risk.percent_accepted_95:.3g} %", f"up to {risk.parts_accepted_95:,}"),
            ("10 % or less", f"{risk.percent_accepted_10:.3g} % or more", f"{risk.parts_accepted_10:,} or more"),
        ],
        header=("Chance of acceptance", "Nonconforming in steady supply", "Nonconforming parts in this lot"),
    )
    for note in plan.notes:
        say(f"Note: {note}")
