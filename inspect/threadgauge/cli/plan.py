"""`plan`: what is required of each article."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import msgspec
from cyclopts import App, Parameter

from threadgauge.cli.measuring import Corrections, Deciding, Part, Used, Words, flat, merged
from threadgauge.cli.options import Db, Json, Operator
from threadgauge.cli.output import say, say_json, say_table, say_waiting
from threadgauge.errors import InputError
from threadgauge.inspection.planning import make_plan
from threadgauge.ledger.plans import Plan, Saved, all_plans, plan_versions, save_plan, validate
from threadgauge.local import clock
from threadgauge.local.files import read_toml, to_toml, write_toml
from threadgauge.local.settings import load_settings, open_log
from threadgauge.views import rows as views

app = App(name="plan", help="Inspection plans, one for each article.\n\nExample: `threadgauge plan list`")
Article = Annotated[str, Parameter(help="The article's name or number.")]
Version = Annotated[int | None, Parameter(name="--revision", help="An earlier version. Default: the latest.")]


@flat("What is required", 1)
@dataclass(kw_only=True)
class Required:
    require: Words = None
    """Any of major, pitch, minor, cumulative_pitch, flank_angle, go, no_go, visual. Default: by the kind of part."""
    by: Literal["wires", "balls", "direct"] | None = None
    """How the pitch diameter is taken; direct is a thread micrometer. Default: wires, or balls if internal."""
    positions: Words = None
    """Where the pitch diameter is taken, such as A A/90 B."""
    repeats: str | None = None
    """How many readings are averaged at each position."""
    flanks: str | None = None
    """How many flanks give the cumulative pitch. Default: 4."""


@flat("Sampling", 6)
@dataclass(kw_only=True)
class Sampled:
    scheme: Literal["aql", "zero", "all", "custom"] | None = None
    """MIL-STD-105E (default), zero acceptance, every piece, or your own n and Ac."""
    aql: str | None = None
    """Default: 1.0."""
    level: str | None = None
    """S-1 to S-4, I, II (default) or III."""
    n: str | None = None
    """Your own sample size."""
    accept: str | None = None
    """Your own acceptance number."""


@app.command
def save(
    article: Article,
    designation: Annotated[str, Parameter(help="Such as M12-6g. By itself it gives the usual plan.")],
    *,
    required: Required | None = None,
    part: Part | None = None,
    corrections: Corrections | None = None,
    deciding: Deciding | None = None,
    used: Used | None = None,
    sampled: Sampled | None = None,
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Make an article's plan, or its next version, from these options alone.

    Example: `threadgauge plan save B-1207 M12-6az --stage after --aql 1.5`
    """
    settings = load_settings()
    plan = make_plan(
        designation, merged(required, part, corrections, deciding, used, sampled, article=article), settings
    )
    with open_log(db, create=True, on_wait=say_waiting) as log:
        _show(save_plan(log, plan, settings.who(operator)), json)


@app.command(name="list")
def list_plans(*, db: Db = None, json: Json = False) -> None:
    """The latest plan of every article.

    Example: `threadgauge plan list`
    """
    with open_log(db) as log:
        plans = all_plans(log)
    if json:
        for saved in plans:
            _show(saved, json)
    elif plans:
        say_table(map(views.plan_row, plans), views.PLAN_HEADER)
    else:
        say("There are no plans yet. Opening a lot makes one, and so does `threadgauge plan save`.")


@app.command
def show(article: Article, /, *, version: Version = None, db: Db = None, json: Json = False) -> None:
    """One article's plan, and who saved each version.

    Example: `threadgauge plan show B-1207`
    """
    _show(_version(article, version, db), json)
    if not json:
        with open_log(db) as log:
            rows = [(saved.version, clock.local(r.at), r.operator) for r, saved in plan_versions(log, article)]
        say()
        say_table(rows, ("Version", "Saved", "By"))


@app.command
def export(
    article: Article,
    /,
    *,
    output: Annotated[Path | None, Parameter(help="The TOML file. Default: print it.")] = None,
    version: Version = None,
    db: Db = None,
) -> None:
    """Write a plan as TOML, to edit it or pass it on.

    Example: `threadgauge plan export B-1207 --output b-1207.toml`
    """
    plan = _version(article, version, db).plan
    if output:
        write_toml(output, plan)
    say(f"Wrote {output}." if output else to_toml(plan))


@app.command(name="import")
def import_plan(
    file: Annotated[Path, Parameter(help="A plan as TOML.")],
    /,
    *,
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Save a TOML plan as the next version of its article.

    Example: `threadgauge plan import b-1207.toml`
    """
    plan = validate(read_toml(file, Plan))
    with open_log(db, create=True, on_wait=say_waiting) as log:
        _show(save_plan(log, plan, load_settings().who(operator)), json)


def _version(article: str, version: int | None, db: str | None) -> Saved:
    with open_log(db) as log:
        versions = [saved for _, saved in plan_versions(log, article)]
    if version is not None and not 1 <= version <= len(versions):
        raise InputError(f"The plan of {article} has versions 1 to {len(versions)}.")
    return versions[(version or 0) - 1]


def _show(saved: Saved, json: bool) -> None:
    if json:
        say_json(msgspec.structs.asdict(saved.plan) | {"version": saved.version, "unit": saved.plan.thread.unit})
    else:
        say_table(views.plan_facts(saved.plan, saved.version))
