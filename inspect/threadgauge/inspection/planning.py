"""Making, checking and saving plans. A designation and options are enough, so nobody has to write one."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from msgspec.structs import asdict, replace

from threadgauge.errors import InputError, OpenQuestion
from threadgauge.ledger.plans import Check, Plan, Saved, find_plan
from threadgauge.ledger.records import RecordKind, entry, required
from threadgauge.local.settings import Settings
from threadgauge.local.sources import Tool
from threadgauge.metrology import advice, cones, wires
from threadgauge.metrology.judge import Judge
from threadgauge.metrology.readings import Way
from threadgauge.metrology.setup import Setup
from threadgauge.options import Options, declared, given, shapes, unused
from threadgauge.options.effects import require_uncertainty, sampling_of, setup_of, thread_of
from threadgauge.quality.sampling import LEVELS, Sampling, Scheme
from threadgauge.sizes import MOST_POSITIONS, require_count
from threadgauge.standards import (
    Kind,
    Name,
    Side,
    Spec,
    Thread,
    characteristics_of,
    find_characteristic,
    name_of,
    resolve,
)
from threadgauge.standards.model import DIAMETERS, Basis
from threadgauge.standards.names import OF_THE_THREAD
from threadgauge.units import Quantity

if TYPE_CHECKING:
    from threadgauge_db.log import Log

USUAL_FLANKS = 4
USUAL_LEVEL = "S-3"


def usual_checks(thread: Thread, setup: Setup) -> list[Name]:
    if thread.taper:  # beside its gauge's stand-off
        wanted = [] if setup.at is None and cones.has_stand_off(thread) else [Name.PITCH_DIAMETER]
    elif thread.kind is Kind.NUT and thread.coating and thread.pitch_diameter.basis is not Basis.STANDARD:
        wanted = [Name.MINOR_DIAMETER, Name.PITCH_DIAMETER]  # the GO gauge of its class enters with no room left
    elif thread.kind is Kind.NUT:
        wanted = [Name.MINOR_DIAMETER, Name.GO_GAUGE, Name.NO_GO_GAUGE]
    else:
        crest = Name.MAJOR_DIAMETER if thread.side is Side.EXTERNAL else Name.MINOR_DIAMETER
        wanted = [crest, Name.PITCH_DIAMETER]
    of_the_product = [own.name for own in thread.characteristics if own.usual]
    return [name for name in wanted if name not in DIAMETERS or getattr(thread, name)] + of_the_product


def optional_checks(thread: Thread) -> list[Name]:
    """All that a plan could require of this part."""
    checks = []
    for name in characteristics_of(thread):
        with suppress(InputError):
            _require_judgeable(thread, Check(name), with_pitch_diameter=True)
            checks.append(name)
    return [name for name in checks if name is not Name.VIRTUAL_PITCH_DIAMETER]


def make_plan(options: Options, settings: Settings) -> Plan:
    """The plan that the options describe. A designation alone gives the usual one for its kind."""
    thread = thread_of(options, settings.edition)
    setup = setup_of(options, thread.unit)
    require_uncertainty(options, thread.unit, Setup(rule=setup.rule), new=True)
    way = options.by or (Way.WIRES if thread.side is Side.EXTERNAL else Way.BALLS)
    names = [
        *(options.require or usual_checks(thread, setup)),
        *options.also,
        *(own.name for own in thread.characteristics if own.required),
    ]
    if way is Way.WIRES and (setup.v_anvil or setup.one_wire) and Name.PITCH_DIAMETER in names:
        names.append(Name.MAJOR_DIAMETER)
    checks = []
    for name in dict.fromkeys(names):
        if name is Name.PITCH_DIAMETER:
            only = options.by in (Way.WIRES, Way.BALLS)
            checks.append(Check(name, way, options.positions, options.repeats or 1, options.instrument, only))
            if way is not Way.DIRECT and setup.effective_wire is None:
                setup = replace(setup, wire=wires.recommend(thread, settings.wires).size)
        elif name is Name.CUMULATIVE_PITCH:
            spanned = thread.cumulative_pitch.pitches if thread.cumulative_pitch else 0
            checks.append(Check(name, readings=options.flanks or max(USUAL_FLANKS, spanned + 1)))
        elif find_characteristic(thread, name).is_length:
            checks.append(Check(name, instrument=options.caliper or options.instrument))
        else:
            checks.append(Check(name))
    sampling = sampling_of(options, Scheme.ALL if thread.kind is Kind.GAUGE else Scheme.AQL)
    return validate(
        Plan(
            options.article,
            options.designation if thread.open_question else thread.designation,
            _sampled(checks, sampling, dict(options.sampling)),
            thread.stage,
            thread.worn,
            thread.edition if thread.edition in (options.edition, settings.edition) else "",
            _limits(thread, options),
            equipment_beside(checks, options),
            setup,
            sampling,
            thread.text,
            thread.coating,
        )
    )


def equipment_beside(checks: Collection[Check], options: Options) -> tuple[str, ...]:
    """An instrument that the caliper leaves nothing to measure is still named in each record, for a recall to find."""
    credited = {check.instrument for check in checks}
    spare = options.instrument and options.caliper in credited - {""} and options.instrument not in credited
    return (*options.equipment, options.instrument) if spare else options.equipment


def _sampled(checks: list[Check], sampling: Sampling, own: Mapping[Name, Sampling | None]) -> tuple[Check, ...]:
    names = [check.characteristic for check in checks]
    if unknown := own.keys() - names:
        raise InputError(
            f"The plan does not require the {min(unknown).label}, so it has no sampling. "
            "Add --also, or tick it under Required."
        )
    samplings = {name: _usual_sampling(name, names, sampling) for name in names} | dict(own)
    return tuple(replace(check, sampling=samplings[check.characteristic]) for check in checks)


def _usual_sampling(name: Name, names: Collection[Name], sampling: Sampling) -> Sampling | None:
    """The thread keeps the lot's sampling. Beside it, the rest of the part takes level S-3 where that is less."""
    lighter = sampling.scheme is Scheme.AQL and LEVELS.index(sampling.level) > LEVELS.index(USUAL_LEVEL)
    if lighter and name not in OF_THE_THREAD and not OF_THE_THREAD.isdisjoint(names):
        return replace(sampling, level=USUAL_LEVEL)
    return None


def unused_in(plan: Plan, options: Options) -> tuple[str, ...]:
    """Sentences on the options that a plan was made from, and has no use for, or may have mistaken."""
    sources = [check.source for check in plan.checks]
    idle = unused.in_planning(unused.stated(options), plan.thread, plan.setup, sources, plan.sampling)
    return (*filter(None, [misplaced_product(plan)]), *idle)


def product_in(text: str) -> str:
    with suppress(InputError):
        return resolve(text).product
    return ""


def misplaced_product(plan: Plan) -> str:
    """Says so if the article's name is the text of a product, and the plan is not that product's."""
    if not plan.article or product_in(plan.article) in ("", plan.thread.product):
        return ""
    return (
        f"The article {plan.article!r} is only a name, and its plan is of {plan.text or plan.designation}. "
        "To inspect the whole product, give that text in place of the thread."
    )


def require_flutes(plan: Plan) -> None:
    """For the doors that can ask: a tap is not measured over wires until someone has counted its flutes."""
    if advice.flutes_unknown(plan.thread, plan.setup, [check.source for check in plan.checks]):
        raise OpenQuestion("How many flutes has the tap? Fill in Flutes: with 3 or 5 it is measured in a V-anvil.")


def _limits(thread: Thread, options: Options) -> dict[str, Spec]:
    """The drawing's limits, with lengths in the thread's unit."""
    limits = {name: Spec(limit.min, limit.max) for name, limit in thread.custom}
    drawn = dict(options.limit)
    for own in thread.characteristics:
        if own.name in drawn:
            unit = "" if own.is_length else own.unit
            low = None if drawn[own.name].min is None else own.limit.min  # the other bound stays the standard's
            high = None if drawn[own.name].max is None else own.limit.max
            limits[own.name.value] = Spec(low, high, unit=unit, answers=own.answers)
    return limits


def quick_plan(options: Options, settings: Settings) -> Plan:
    """For a designation typed at the bench: as much as the connected instruments can measure, or one typed reading."""
    tools = {channel.tool for source in settings.instruments for channel in source.channels}
    if Tool.THREAD_MICROMETER in tools and Tool.RIG not in tools:
        options = replace(options, by=Way.DIRECT)
    thread = thread_of(Options(designation=options.designation))
    if thread.side is Side.EXTERNAL and Tool.CALIPER not in tools and not (thread.product or thread.taper):
        options = replace(options, require=(Name.PITCH_DIAMETER,))
    return make_plan(options, settings)


def options_of(plan: Plan) -> Options:
    """The options that make a plan, for editing it or comparing others with it."""
    pitch, flanks = plan.check(Name.PITCH_DIAMETER), plan.check(Name.CUMULATIVE_PITCH)
    stated, usual = asdict(plan.setup), Setup()
    values: dict[str, Any] = asdict(plan.sampling)
    for option in declared(Options):
        if option.name in stated and (value := stated[option.name]) != getattr(usual, option.name):
            values[option.name] = Quantity(value) if option.shape is shapes.LENGTH else value
    values["wire_sizes"] = tuple(map(Quantity, plan.setup.wire_sizes))
    values["budget"] = tuple((name, Quantity(size)) for name, size in given(plan.setup.budget).items())
    if pitch:
        values |= {"positions": pitch.positions, "instrument": pitch.instrument}
        values["by"] = pitch.method if pitch.need.source else None
        values["repeats"] = pitch.readings if pitch.readings > 1 else None
    return Options(
        article=plan.article,
        designation=plan.text or plan.designation,
        sampling=tuple(
            (check.characteristic, check.sampling)
            for check in plan.checks
            if check.sampling != _usual_sampling(check.characteristic, plan.needs, plan.sampling)
        ),
        stage=plan.stage,
        coating=Spec(plan.coating.min, plan.coating.max) if plan.coating else None,
        worn=plan.worn,
        edition=plan.edition or None,
        limit=tuple((name_of(name), spec) for name, spec in plan.limits.items()),
        require=tuple(name for name in plan.needs if name not in plan.limits or name in DIAMETERS),
        flanks=flanks.readings if flanks else None,
        caliper=next((check.instrument for check in plan.checks if check is not pitch and check.instrument), ""),
        equipment=plan.equipment,
        **values,
    )


def edited_plan(old: Plan | None, options: Options, settings: Settings) -> Plan:
    """The plan that a form describes. What only TOML can say, such as the major diameter's positions, is kept."""
    plan = make_plan(options, settings)
    checks = []
    for check in plan.checks:
        before = old.check(check.characteristic) if old else None
        if old and before and check.characteristic not in (Name.PITCH_DIAMETER, Name.CUMULATIVE_PITCH):
            same_caliper = options.caliper == options_of(old).caliper
            instrument = before.instrument if same_caliper else check.instrument
            check = replace(before, instrument=instrument, sampling=check.sampling)
        checks.append(check)
    return validate(replace(plan, checks=tuple(checks)))


def validate(plan: Plan) -> Plan:
    """Refuse a plan under which no part could ever be judged, before anyone measures to it."""
    for check in plan.checks:
        require_count(len(check.positions), MOST_POSITIONS, f"The {check.characteristic.label}", "positions")
    thread = plan.thread
    if plan.text and replace(plan, text="").thread.designation != thread.designation:
        raise InputError(f"The plan's text is of {thread.designation}, and its designation is {plan.designation}.")
    judge = Judge(thread, plan.setup, plan.needs, kind_stated=True)
    if not judge.needs or len(plan.needs) < len(plan.checks):
        raise InputError("A plan needs at least one characteristic, and each of them once.")
    checks = [plan.check(name) or Check(name) for name in judge.needs]
    for check in checks:
        _require_judgeable(thread, check, Name.PITCH_DIAMETER in judge.needs)
    checks = [replace(check, sampling=None) if check.sampling == plan.sampling else check for check in checks]
    if all(check.sampling for check in checks):
        raise InputError("Every characteristic has a sampling of its own. Give one of them as the plan's instead.")
    checks.sort(key=lambda check: list(characteristics_of(thread)).index(check.characteristic))
    judge.method(tuple(check.source for check in checks))
    major, pitch = plan.check(Name.MAJOR_DIAMETER), plan.check(Name.PITCH_DIAMETER)
    if major and pitch and major.positions[1:] and (plan.setup.v_anvil or plan.setup.one_wire):
        places = set(major.positions)
        if not all({position, position.partition("/")[0]} & places for position in pitch.positions or ("",)):
            raise InputError("A one-wire method needs the major diameter at each pitch-diameter position, or at one.")
    limits = {name_of(name).value: spec for name, spec in plan.limits.items()}
    if len(limits) < len(plan.limits):
        raise InputError("The plan gives one limit twice, in two spellings. Leave one out.")
    return replace(
        plan,
        designation=thread.designation,
        text=thread.text,
        stage=thread.stage if plan.coating else plan.stage,
        coating=thread.coating,
        checks=tuple(checks),
        limits=limits,
    )


def _require_judgeable(thread: Thread, check: Check, with_pitch_diameter: bool) -> None:
    name = check.characteristic
    characteristic = find_characteristic(thread, name)
    if name in DIAMETERS and not characteristic.limit:
        raise InputError(f"{thread.designation} has no limit for the {name.label}. Add one, or drop it.")
    if name in (Name.GO_GAUGE, Name.NO_GO_GAUGE):
        cones.require_parallel(thread)
    if characteristic.answers and check.positions:
        raise InputError(f"The {name.label} is a finding, and has no positions. Leave them out.")
    own_rules = {Name.CUMULATIVE_PITCH: thread.cumulative_pitch, Name.FLANK_ANGLE: thread.flank_angle}
    if name in own_rules and not own_rules[name] and (thread.kind is Kind.TAP or not with_pitch_diameter):
        raise InputError(
            f"The {name.label} of {thread.designation} has no limit of its own, and counts only "
            "through the pitch diameter of a bolt, nut or gauge. Require that too, or drop it."
        )


def save_plan(log: "Log", plan: Plan, operator: str, of_lot: str = "") -> Saved:
    """Log a plan as the next version of its article. An unchanged plan adds nothing."""
    plan = validate(replace(plan, article=required(plan.article, "The plan's article")))
    with log.writing():
        if latest := find_plan(log, plan.article):
            plan = replace(plan, article=latest.plan.article)
            if latest.plan == plan and (of_lot or not latest.of_lot):
                return latest
        saved = Saved(plan, latest.version + 1 if latest else 1, of_lot)
        log.append(entry(RecordKind.PLAN, saved, subject=plan.article, designation=plan.designation, operator=operator))
    return saved
