"""The `sample` command."""

from typing import Annotated

import msgspec
from cyclopts import Parameter

from threadgauge.cli.options import Json
from threadgauge.cli.output import say, say_json, say_table
from threadgauge.quality.sampling import Sampling, Scheme, Severity, risks, sample_plan
from threadgauge.units import parse_number


def sample(
    *,
    lot_size: Annotated[int, Parameter(help="How many parts were delivered.")],
    aql: Annotated[str, Parameter(help="Acceptance quality limit, in percent nonconforming: 0.010 to 10.")] = "1.0",
    level: Annotated[str, Parameter(help="Inspection level: S-1, S-2, S-3, S-4, I, II or III.")] = "II",
    severity: Annotated[Severity, Parameter(help="How severely to sample.")] = Severity.NORMAL,
    scheme: Annotated[
        Scheme | None,
        Parameter(
            help="aql: MIL-STD-105E / ANSI Z1.4 (default). zero: zero acceptance. all: every piece. "
            "custom: your own plan (default with --n)."
        ),
    ] = None,
    n: Annotated[int | None, Parameter(name="--n", help="Sample size of your own plan.")] = None,
    accept: Annotated[
        int | None, Parameter(help="Most nonconforming parts to accept, for the schemes custom and all. Default: 0.")
    ] = None,
    json: Json = False,
) -> None:
    """Say how many parts to draw from a lot, when to accept it, and what that risks.

    Example: `threadgauge sample --lot-size 1000 --aql 1.0`
    """
    scheme = scheme or (Scheme.AQL if n is None else Scheme.CUSTOM)
    plan = sample_plan(Sampling(scheme, parse_number(aql, "The AQL"), level, n, accept), lot_size, severity)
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
