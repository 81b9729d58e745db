"""A job is what stays the same from part to part: the thread, the plan, the lot, the operator and the equipment."""

from decimal import Decimal
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError, OpenQuestion
from threadgauge.inspection.planning import options_of
from threadgauge.ledger.lots import Lot, find_lot
from threadgauge.ledger.names import Speller, key
from threadgauge.ledger.plans import Plan, find_plan
from threadgauge.local.settings import Settings
from threadgauge.metrology.readings import PITCH_SOURCES, source_of
from threadgauge.metrology.results import Need
from threadgauge.metrology.setup import Setup
from threadgauge.options import Group, Options, only, overlaid, unused
from threadgauge.options.effects import kind_stated, require_uncertainty, setup_of, thread_of
from threadgauge.standards import Characteristic, Name, Thread, characteristics_of
from threadgauge.standards.model import DIAMETERS
from threadgauge.standards.names import BUILT_IN
from threadgauge.standards.resolver import contradictions

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Proposal(InputError):
    """A saved plan holds conditions of another sitting, and nobody has restated or dropped them."""

    def __init__(self, proposed: str, fix: str) -> None:
        super().__init__(f"{proposed} {fix}")
        self.proposed = proposed


class Job(Struct, frozen=True):
    thread: Thread
    setup: Setup
    operator: str
    station: str
    kind_stated: bool = True
    plan: Plan | None = None  # with the job's own set-up
    article: str = ""  # of the plan, if it is a saved one
    plan_version: int = 0
    lot: str = ""
    lot_opened: bool = False  # otherwise `lot` is a plain label
    lot_like: str = ""  # the opened lot that such a label may be a slip for
    supplier: str = ""
    instruments: dict[str, str] = {}  # by source, for readings that name no instrument
    equipment: tuple[str, ...] = ()  # that every inspection names, whether or not a reading does
    override: str = ""
    own_equipment: tuple[str, ...] = ()  # what of `equipment` was named for this sitting, and not by a plan
    wire_stated: bool = False  # for this sitting, and not by a plan
    master: Decimal | None = None  # the true size that the zero was taken from
    asked: frozenset[str] = frozenset()  # the options that someone gave, and that a part may have no use for

    @property
    def needs(self) -> dict[Name, Need]:
        return self.plan.needs if self.plan else {}


def job_for(log: "Log | None", options: Options, settings: Settings, speller: Speller | None = None) -> Job:
    """The job that options describe. An opened lot or an article brings its plan, which they may not contradict."""
    speller = speller or Speller(log)
    asked = unused.stated(options)
    if log and (lot := find_lot(log, options.lot)):
        return replace(job_for_lot(lot, options, settings), asked=asked)
    if options.article:
        if not (saved := find_plan(log, options.article) if log else None):
            raise InputError(
                f"There is no plan for the article {options.article!r}. `threadgauge plan list` shows the articles."
            )
        job = job_for_plan(without_proposal(saved.plan, options), options, settings, saved.version)
        _require_same(f"The plan of {saved.plan.article}", saved.plan, options, job)
        if saved.plan.setup.conditions:
            asked -= {"drop_conditions"}
    elif options.designation:
        thread = thread_of(options, settings.edition)
        job = Job(thread, setup_of(options, thread.unit), "", settings.station_name, kind_stated(options))
        job = _staffed(job, options, settings)
    else:
        raise InputError("The designation is missing. Give one, such as M10-6g, an article, or an opened lot.")
    job = replace(job, asked=asked, lot_like=speller.lot_like(options.lot))
    return replace(job, lot=speller.spelled("lot", options.lot), supplier=speller.spelled("supplier", options.supplier))


def job_for_plan(plan: Plan, options: Options, settings: Settings, version: int = 0) -> Job:
    """`options` are what may differ from sitting to sitting under one plan: wires, conditions, equipment, operator."""
    thread, setup = plan.thread, plan.setup
    if setup.zero and (check := plan.check(Name.PITCH_DIAMETER)):
        setup = replace(setup, zero_of=check.instrument, zero_planned=True)
    setup = setup_of(options, thread.unit, setup)
    job = Job(
        thread,
        setup,
        "",
        settings.station_name,
        plan=replace(plan, setup=setup),
        article=plan.article if version else "",
        plan_version=version,
        instruments=planned_instruments(plan),
        equipment=plan.equipment,
    )
    return _staffed(job, options, settings)


def planned_instruments(plan: Plan) -> dict[str, str]:
    """By source. A plan's instruments also take what is read by another method, or beyond what it requires."""
    named = {check.source: check.instrument for check in plan.checks if check.instrument}
    if not named:
        return {}
    pitch, lengths = plan.check(Name.PITCH_DIAMETER), _caliper_sources(plan.thread)
    instruments = dict.fromkeys(PITCH_SOURCES, pitch.instrument) if pitch and pitch.instrument else {}
    if caliper := next((named[source] for source in lengths if source in named), ""):
        planned = {check.source for check in plan.checks}
        instruments |= {source: caliper for source in lengths if source not in planned}
    return instruments | named


def _caliper_sources(thread: Thread) -> list[str]:
    return [
        source_of(name)
        for name, characteristic in characteristics_of(thread).items()
        if characteristic.is_length and name is not Name.PITCH_DIAMETER and (name in DIAMETERS or name not in BUILT_IN)
    ]


def job_for_lot(lot: Lot, options: Options, settings: Settings) -> Job:
    """A lot keeps the conditions that it was opened with."""
    job = job_for_plan(lot.plan, options, settings, lot.plan_version)
    _require_same(f"Lot {lot.name}", lot.plan, options, job)
    for what, stated, own in (
        ("supplier", options.supplier, lot.delivery.supplier),
        ("article", options.article, lot.plan.article),
    ):
        if stated and key(stated) != key(own):
            raise InputError(
                f"Lot {lot.name} has settled the {what} otherwise: {own}, not {stated}. "
                "Leave that out, and the lot's holds."
            )
    return replace(job, lot=lot.name, lot_opened=True, supplier=lot.delivery.supplier)


def without_proposal(plan: Plan, options: Options) -> Plan:
    """A saved plan less its conditions, which only propose: the options must restate or drop each of them."""
    restated = setup_of(only(options, Group.CONDITIONS), plan.thread.unit).conditions
    proposed = {name: value for name, value in plan.setup.conditions.items() if name not in restated and value}
    if proposed and not options.drop_conditions:
        words = " and ".join(f"a {name.replace('_', ' ')} of {value:f}" for name, value in proposed.items())
        switches = " ".join(f"--{name.replace('_', '-')} {value:f}" for name, value in proposed.items())
        raise Proposal(
            f"The plan of {plan.article} holds {words} from another sitting.",
            f"If that holds today, restate it: {switches}. Otherwise give today's, or --drop-conditions.",
        )
    return replace(plan, setup=plan.setup.without_conditions())


def _staffed(job: Job, options: Options, settings: Settings) -> Job:
    """With the operator and equipment of the options. A caliper that the plan names stays unless --caliper is given."""
    instruments = dict(job.instruments)
    main = next((instruments[source] for source in PITCH_SOURCES if source in instruments), None)
    for source in _caliper_sources(job.thread):
        if options.caliper:
            instruments[source] = options.caliper
        elif options.instrument and instruments.get(source, main) == main:
            instruments[source] = options.instrument
    if options.instrument:
        instruments |= dict.fromkeys(PITCH_SOURCES, options.instrument)
    named = filter(None, (options.instrument, options.caliper))
    return replace(
        job,
        operator=settings.who(options.operator),
        instruments=instruments,
        equipment=tuple(dict.fromkeys((*named, *job.equipment, *options.equipment))),
        override=options.override,
        own_equipment=tuple(filter(None, (options.instrument, *options.equipment))),
        wire_stated=options.wire is not None,
        master=options.master[0].length(job.thread.unit) if options.master else None,
    )


def _limits_of(thread: Thread) -> list[Characteristic]:
    """Less what a marking should show, since a text may leave out the property class."""
    return sorted((replace(own, expected="") for own in characteristics_of(thread).values()), key=lambda own: own.name)


def _require_same(whose: str, plan: Plan, options: Options, job: Job) -> None:
    planned, usual = job.thread, only(options_of(plan), Group.PART, "designation")
    stated = replace(overlaid(usual, options), limit=tuple((dict(usual.limit) | dict(options.limit)).items()))
    thread = thread_of(stated)
    if thread.open_question and not options.kind:  # the plan settles what `M10` leaves open
        thread = thread_of(replace(stated, kind=planned.kind))
    if (thread.kind, thread.designation) != (planned.kind, planned.designation):
        raise InputError(
            f"{whose} is of the {planned.kind} {planned.designation}, and this is the {thread.kind} "
            f"{thread.designation}. Is the part from another lot, or the designation mistyped?"
        )
    if thread.product not in ("", planned.product):
        raise InputError(f"{whose} is of {plan.text or planned.designation}, and this is {thread.product}. Check both.")
    own = plan.text or plan.designation
    if options.designation not in ("", own) and (found := contradictions(own, planned, options.designation)):
        raise InputError(
            f"{whose} is of {own}, and this is {options.designation}: {'; '.join(found)}. "
            "Is the part from another lot, or the text mistyped?"
        )
    if thread.open_question and options.designation not in ("", own):
        raise OpenQuestion(f"{whose} is of {own}, and this is {options.designation}. {thread.open_question}")
    if plan.text and not thread.product:  # the thread alone names the same part
        thread = thread_of(replace(stated, designation=plan.text))
    setup, same_limits = plan.setup, _limits_of(thread) == _limits_of(planned)
    conflicts = {
        "coating": thread.coating != planned.coating and thread.stage == planned.stage,
        "stage, edition or limits": not same_limits or thread.stage != planned.stage,
        "decision rule": job.setup.rule is not setup.rule,
        "uncertainty": setup.uncertainty is not None and job.setup.uncertainty != setup.uncertainty,
        "most NO-GO turns": job.setup.most_turns != setup.most_turns,
        "number of flutes": setup.flutes is not None and job.setup.flutes != setup.flutes,
    }
    if differing := [name for name, differs in conflicts.items() if differs]:
        raise InputError(f"{whose} has settled the {differing[0]} otherwise. Leave that out, and the plan holds.")
    require_uncertainty(options, planned.unit, setup)
