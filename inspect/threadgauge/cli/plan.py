"""`plan`: what is required of each article."""

from pathlib import Path
from typing import Annotated

import msgspec
from cyclopts import App, Parameter

from threadgauge.cli.generated import Given, taking
from threadgauge.cli.logs import log_at
from threadgauge.cli.options import WHOLE, Db, Json, Operator
from threadgauge.cli.output import say, say_json, say_table, warn
from threadgauge.errors import InputError
from threadgauge.inspection.planning import make_plan, save_plan, unused_in, validate
from threadgauge.inspection.wire_sets import with_set_of
from threadgauge.ledger.equipment import Register
from threadgauge.ledger.plans import Plan, Saved, all_plans, plan_versions
from threadgauge.local import clock
from threadgauge.local.files import read_toml, to_toml, write_toml
from threadgauge.local.settings import load_settings
from threadgauge.options import PLANNING, Options
from threadgauge.views.plans import PLAN_HEADER, plan_facts, plan_row

app = App(name="plan", help="Inspection plans, one for each article.\n\nExample: `threadgauge plan list`")
Article = Annotated[str, Parameter(help="The article's name or number.")]
Version = Annotated[int | None, WHOLE, Parameter(name="--revision", help="An earlier version. Default: the latest.")]


@app.command
@taking("typed", Options, *PLANNING)
def save(
    article: Article,
    designation: Annotated[str, Parameter(help="Such as M12-6g. By itself it gives the usual plan.")],
    *,
    typed: Given[Options],
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Make an article's plan, or its next version, from these options alone.

    Example: `threadgauge plan save B-1207 M12-6az --stage after --aql 1.5`
    """
    settings = load_settings()
    options = typed.parsed(article=article, designation=designation)
    plan = make_plan(options, settings)
    for sentence in unused_in(plan, options):
        warn(sentence)
    with log_at(db, create=True) as log:
        _show(save_plan(log, with_set_of(Register(log), plan, options), settings.who(operator)), json)


@app.command(name="list")
def list_plans(*, db: Db = None, json: Json = False) -> None:
    """The latest plan of every article.

    Example: `threadgauge plan list`
    """
    with log_at(db) as log:
        plans = all_plans(log)
    if json:
        for saved in plans:
            _show(saved, json)
    elif plans:
        say_table(map(plan_row, plans), PLAN_HEADER)
    else:
        say("There are no plans yet. Opening a lot makes one, and so does `threadgauge plan save`.")


@app.command
def show(article: Article, /, *, version: Version = None, db: Db = None, json: Json = False) -> None:
    """One article's plan, and who saved each version.

    Example: `threadgauge plan show B-1207`
    """
    _show(_version(article, version, db), json)
    if not json:
        with log_at(db) as log:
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
    with log_at(db, create=True) as log:
        _show(save_plan(log, plan, load_settings().who(operator)), json)


def _version(article: str, version: int | None, db: str | None) -> Saved:
    with log_at(db) as log:
        versions = [saved for _, saved in plan_versions(log, article)]
    if version is not None and not 1 <= version <= len(versions):
        raise InputError(f"The plan of {article} has versions 1 to {len(versions)}.")
    return versions[(version or 0) - 1]


def _show(saved: Saved, json: bool) -> None:
    if json:
        say_json(msgspec.structs.asdict(saved.plan) | {"version": saved.version, "unit": saved.plan.thread.unit})
    else:
        say_table(plan_facts(saved.plan, saved.version))
        if saved.plan.setup.conditions:
            say("Its conditions are only a proposal: each lot or sitting has to restate or drop them.")
