"""Plans from a designation and typed options, so that nobody has to write one."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from msgspec.structs import asdict, replace

from threadgauge.errors import InputError
from threadgauge.ledger.plans import Check, Plan, Saved, Way, equipment_named, find_plan, validate
from threadgauge.local.settings import Settings
from threadgauge.local.sources import Tool
from threadgauge.metrology import wires
from threadgauge.metrology.options import choice, parse_setup, parse_thread, several
from threadgauge.metrology.results import Characteristic
from threadgauge.metrology.setup import Setup
from threadgauge.quality.sampling import Sampling, Scheme
from threadgauge.standards import Kind, Limit, Side, Thread
from threadgauge.standards.model import DIAMETERS
from threadgauge.units import parse_number

if TYPE_CHECKING:
    from threadgauge_db.log import Log


def usual_checks(thread: Thread) -> list[Characteristic]:
    if thread.kind is Kind.NUT:
        wanted = [Characteristic.MINOR_DIAMETER, Characteristic.GO_GAUGE, Characteristic.NO_GO_GAUGE]
    else:
        crest = Characteristic.MAJOR_DIAMETER if thread.side is Side.EXTERNAL else Characteristic.MINOR_DIAMETER
        wanted = [crest, Characteristic.PITCH_DIAMETER]
    return [name for name in wanted if name not in DIAMETERS or getattr(thread, name)]


def make_plan(designation: str, options: Mapping[str, Any], settings: Settings) -> Plan:
    """A plan from a designation and typed options; a designation alone gives the usual one for its kind.

    Besides the options of an evaluation it takes `article`, `require` (characteristics), `by` (wires, balls, direct),
    `positions`, `repeats`, `flanks`, `instrument`, `caliper`, `equipment`, `scheme`, `aql`, `level`, `n` and `accept`.
    """
    given = _given({"edition": settings.edition}) | _given(options)
    thread = parse_thread(designation, given)
    setup = parse_setup(given, thread.unit)
    way = choice(Way, given.get("by", Way.WIRES if thread.side is Side.EXTERNAL else Way.BALLS), "by")
    names = [_characteristic(name) for name in _words(given.get("require"))] or usual_checks(thread)
    if way is Way.WIRES and (setup.v_anvil or setup.one_wire) and Characteristic.PITCH_DIAMETER in names:
        names.append(Characteristic.MAJOR_DIAMETER)
    checks = []
    for name in dict.fromkeys(names):
        if name is Characteristic.PITCH_DIAMETER:
            positions, repeats = tuple(_words(given.get("positions"))), _count(given, "repeats") or 1
            checks.append(Check(name, way, positions, repeats, given.get("instrument", "")))
            if way is not Way.DIRECT and setup.effective_wire is None:
                setup = replace(setup, wire=wires.recommend(thread, settings.wires).size)
        elif name is Characteristic.CUMULATIVE_PITCH:
            checks.append(Check(name, readings=_count(given, "flanks") or 4))
        else:
            instrument = given.get("caliper") or given.get("instrument", "")
            checks.append(Check(name, instrument=instrument if name in DIAMETERS else ""))
    return validate(
        Plan(
            given.get("article", "").strip(),
            thread.designation if not thread.open_question else designation,
            tuple(checks),
            thread.stage,
            thread.worn,
            given.get("edition", "") if given.get("edition") == thread.edition else "",
            {name: Limit(limit.min, limit.max) for name, limit in thread.custom},
            equipment_named(given),
            setup,
            parse_sampling(given, Scheme.ALL if thread.kind is Kind.GAUGE else Scheme.AQL),
        )
    )


def quick_plan(designation: str, settings: Settings, stage: str = "") -> Plan:
    """For a designation typed at the bench: as much as the connected instruments can measure, or one typed reading."""
    tools = {channel.tool for source in settings.instruments for channel in source.channels}
    options: dict[str, Any] = {"stage": stage}
    if Tool.THREAD_MICROMETER in tools and Tool.RIG not in tools:
        options["by"] = Way.DIRECT
    if parse_thread(designation, {}).side is Side.EXTERNAL and Tool.CALIPER not in tools:
        options["require"] = Characteristic.PITCH_DIAMETER
    return make_plan(designation, options, settings)


def options_of(plan: Plan) -> dict[str, str]:
    """A plan as the text options that make it, for editing."""
    pitch, flanks = plan.check(Characteristic.PITCH_DIAMETER), plan.check(Characteristic.CUMULATIVE_PITCH)
    crest = plan.check(Characteristic.MAJOR_DIAMETER) or plan.check(Characteristic.MINOR_DIAMETER)
    values = {name: value for name, value in asdict(plan.setup).items() if value != getattr(Setup(), name)}
    values |= asdict(plan.sampling) | {
        "article": plan.article,
        "designation": plan.designation,
        "stage": plan.stage,
        "worn": plan.worn,
        "edition": plan.edition,
        "limit": plan.limit_texts,
        "require": [name.removesuffix("_diameter").removesuffix("_gauge") for name in plan.required],
        "equipment": ", ".join(plan.equipment),
        "budget": [f"{name}={value:f}" for name, value in asdict(plan.setup.budget).items() if value is not None],
        "flanks": flanks and flanks.readings,
        "caliper": crest and crest.instrument,
    }
    if pitch:
        values |= {"by": pitch.method, "positions": pitch.positions, "instrument": pitch.instrument}
        values["repeats"] = pitch.readings if pitch.readings > 1 else None
    texts = {name: " ".join(map(str, several(value))) for name, value in values.items() if value is not False}
    return {name: "yes" if values[name] is True else text for name, text in texts.items() if text}


def edited_plan(old: Plan | None, options: Mapping[str, Any], settings: Settings) -> Plan:
    """The plan that a form describes. What only TOML can say, such as the major diameter's positions, is kept."""
    plan = make_plan(options["designation"], options, settings)
    checks = [
        replace(before, instrument=check.instrument)
        if old and check.field in ("major", "minor") and (before := old.check(check.characteristic))
        else check
        for check in plan.checks
    ]
    return validate(replace(plan, checks=tuple(checks)))


def plan_for(log: "Log", designation: str, options: Mapping[str, Any], settings: Settings) -> Plan | Saved:
    """The plan of a new lot: its article's saved one, or else one made from the designation and the options."""
    given = _given(options)
    article = given.pop("article", "").strip()
    saved = find_plan(log, article) if article else None
    if designation.strip():
        plan = make_plan(designation, options, settings)
        saved = saved or find_plan(log, plan.name)
        same_part = saved and (saved.plan.thread.designation, saved.plan.stage) == (plan.designation, plan.stage)
        return saved if saved and same_part and not given.keys() - {"stage", "kind"} else plan
    if saved is None:
        cause = f"There is no plan for the article {article!r}" if article else "Neither article nor thread is named"
        raise InputError(f"{cause}. Give a designation, such as M10-6g, and a plan is made from it.")
    if given:
        raise InputError(f"{article} has its plan, so {min(given)} cannot be set here. Change the plan instead.")
    return saved


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not False and value not in (None, "", [], ())}


def parse_sampling(given: Mapping[str, Any], usual: Scheme = Scheme.AQL) -> Sampling:
    scheme = given.get("scheme") or (Scheme.CUSTOM if given.get("n") else Scheme.AQL if given.get("aql") else usual)
    return Sampling(
        choice(Scheme, scheme, "scheme"),
        parse_number(given.get("aql") or "1.0", "The AQL"),
        given.get("level") or "II",
        _count(given, "n"),
        _count(given, "accept"),
    )


def whole_number(value: str | int, what: str) -> int:
    text = str(value).strip()
    if not (text.isascii() and text.isdigit() and len(text) < 11):
        raise InputError(f"{what} {text[:40]!r} is not a whole number. Write digits only: 5000.")
    return int(text)


def _count(given: Mapping[str, Any], name: str) -> int | None:
    return None if given.get(name) is None else whole_number(given[name], f"The value of {name}")


def _words(value: str | Sequence[str] | None) -> list[str]:
    return [word for text in several(value) for word in text.replace(",", " ").split()]


def _characteristic(name: str) -> Characteristic:
    name = name.lower().replace("-", "_")
    spellings = (name, f"{name}_diameter", f"{name}_gauge")
    return choice(Characteristic, next((s for s in spellings if s in list(Characteristic)), name), "characteristic")
