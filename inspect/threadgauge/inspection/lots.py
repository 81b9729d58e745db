"""Opening, closing and reopening a lot. Each is a record."""

from itertools import count
from typing import TYPE_CHECKING

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.inspection.job import job_for_plan, without_proposal
from threadgauge.inspection.planning import equipment_beside, make_plan, product_in, save_plan, unused_in
from threadgauge.inspection.recall import doubts_on
from threadgauge.inspection.wire_sets import with_set_of
from threadgauge.ledger.equipment import Register
from threadgauge.ledger.lot_state import LotState, history
from threadgauge.ledger.lots import Closing, Delivery, Disposition, Lot, OwnSample, Pieces, all_lots
from threadgauge.ledger.names import Speller, key, spellings
from threadgauge.ledger.plans import Plan, Saved, find_plan
from threadgauge.ledger.records import RecordKind, entry, required
from threadgauge.local import clock
from threadgauge.local.settings import Settings
from threadgauge.metrology.judge import RULES
from threadgauge.options import PLANNING, Group, Options, given, only
from threadgauge.options.effects import thread_of
from threadgauge.options.pieces import PiecesOptions
from threadgauge.quality import switching
from threadgauge.quality.sampling import Decision, Sampling, Scheme, Severity, sample_plan
from threadgauge.standards import Name
from threadgauge_db import Record, timestamp

if TYPE_CHECKING:
    from threadgauge_db.log import Log

_STRICTNESS = {Severity.REDUCED: 0, Severity.NORMAL: 1, Severity.TIGHTENED: 2}
_OF_A_SITTING = (Group.CONDITIONS, Group.EQUIPMENT)


def open_lot(log: "Log", options: Options, settings: Settings, *, simulated: bool = False) -> Lot:
    """Open the lot `options.lot` under its article's saved plan, or under one made from the options."""
    operator = settings.who(options.operator)
    if options.quantity is None:
        raise InputError("The quantity is missing. Give the number of parts delivered.")
    with log.writing():
        supplier = Speller(log).spelled("supplier", required(options.supplier, "The supplier"))
        papers = options.order, options.delivery_note, options.batch, options.certificate
        delivery = Delivery(supplier, options.quantity, *papers, options.resubmitted)
        today = (f"{clock.today():%y%m%d}-{number}" for number in count(1))
        name = options.lot or next(name for name in today if not spellings(log, "lot", name))
        if taken := spellings(log, "lot", name):
            raise InputError(f"The log already has records of a lot {taken[0]!r}. Choose another name, or continue it.")
        plan, version, notes = _plan_for(log, name, options, settings)
        plan = with_set_of(Register(log), plan, options)
        if question := rejected_before(log, options):
            notes += (f"{question} It was opened as a first submission.",)
        notes += _unused(log, plan, options)
        past = history(log, supplier, plan.article, simulated)
        severity, why = _severity(past, plan, options.severity, options.reason, operator)
        sample = sample_plan(plan.sampling, delivery.quantity, severity)
        opening = why, operator, timestamp(clock.now()), options.reason
        lot = Lot(name, delivery, plan, version, sample, *opening, simulated=simulated, notes=notes)
        lot = sampled(lot, severity)
        append_lot(log, lot, operator)
    return lot


def sampled(lot: Lot, severity: Severity) -> Lot:
    """With the samples that its plan draws from its quantity. Characteristics that are sampled alike share one."""
    quantity, groups = lot.delivery.quantity, dict[Sampling, list[Name]]()
    for check in lot.plan.checks:
        if check.sampling:
            groups.setdefault(check.sampling, []).append(check.characteristic)
    own = tuple(OwnSample(tuple(names), sample_plan(each, quantity, severity)) for each, names in groups.items())
    return replace(lot, sample=sample_plan(lot.plan.sampling, quantity, severity), samples=own)


def rejected_before(log: "Log", options: Options) -> str:
    """The question to ask if the supplier's batch was turned down before, and this lot is to be a first submission."""
    if not options.batch or options.resubmitted:
        return ""
    for lot in all_lots(log):
        same = key(lot.delivery.batch) == key(options.batch) and key(lot.delivery.supplier) == key(options.supplier)
        if same and lot.closing and lot.closing.disposition in (Disposition.REJECT, Disposition.SORT):
            return f"{lot.delivery.batch} was rejected as {lot.name}. Is it resubmitted?"
    return ""


def _plan_for(log: "Log", name: str, options: Options, settings: Settings) -> tuple[Plan, int, tuple[str, ...]]:
    """The lot's plan, its version, and what to say of it. Its options are its own: no later lot inherits them."""
    saved = find_plan(log, options.article) if options.article else None
    stated = given(only(options, *PLANNING)).keys() - given(only(options, *_OF_A_SITTING)).keys()
    if not options.designation and saved is None and product_in(options.article):
        return _plan_for(log, name, replace(options, designation=options.article, article=""), settings)
    if not options.designation:
        if saved is None:
            cause = f"There is no plan for the article {options.article!r}"
            if not options.article:
                cause = "Neither article nor thread is named"
            raise InputError(f"{cause}. Give a designation, such as M10-6g, and a plan is made from it.")
        if stated:
            raise InputError(
                f"{options.article} has its plan, so {min(stated)} cannot be set here. Change the plan instead."
            )
        return _under(saved, options, settings)
    plan = make_plan(options, settings)
    plan = replace(plan, article=plan.name)
    saved = saved or find_plan(log, plan.article)
    lasting = replace(plan, setup=plan.setup.without_conditions())
    if saved:
        same_part = (saved.plan.designation, saved.plan.text, saved.plan.stage) == (
            plan.designation,
            plan.text,
            plan.stage,
        )
        if options.article and not plan.text:  # the thread alone does not contradict the article's product
            same_part = (saved.plan.designation, saved.plan.stage) == (plan.designation, plan.stage)
        asked_for = options.article or not saved.of_lot
        if same_part and asked_for and not stated - {"stage", "kind"}:
            return _under(saved, options, settings)
        of_a_lot = saved.of_lot and (same_part or not options.article)
        if not of_a_lot and replace(lasting, article=saved.plan.article) != saved.plan:
            raise InputError(
                f"The article {saved.plan.article!r} already has another plan. Give that article alone to use its "
                "plan, change the plan first, or choose another article name."
            )
    saved = save_plan(log, lasting, settings.who(options.operator), of_lot=name)
    return replace(plan, article=saved.plan.article), saved.version, _assumed(options, settings)


def _under(saved: Saved, options: Options, settings: Settings) -> tuple[Plan, int, tuple[str, ...]]:
    """A saved plan, with this lot's conditions and equipment."""
    plan = without_proposal(saved.plan, options)
    job = job_for_plan(plan, only(options, *_OF_A_SITTING), settings)
    checks = tuple(replace(check, instrument=job.instruments.get(check.source, "")) for check in plan.checks)
    plan = replace(
        plan, checks=checks, setup=job.setup, equipment=(*plan.equipment, *equipment_beside(checks, options))
    )
    note = f"The saved plan of {plan.article}, version {saved.version}, applies."
    if saved.of_lot:
        note += f" It was made from the options of lot {saved.of_lot}: check that they hold for this one."
    return plan, saved.version, (note, *_assumed(options, settings))


def _unused(log: "Log", plan: Plan, options: Options) -> tuple[str, ...]:
    if (saved := find_plan(log, plan.article)) and saved.plan.setup.conditions:
        options = replace(options, drop_conditions=False)
    return unused_in(plan, options)


def _assumed(options: Options, settings: Settings) -> tuple[str, ...]:
    """What was filled in for the designation as it was typed, which its usual spelling no longer shows."""
    return thread_of(options, settings.edition).notes if options.designation else ()


def _severity(
    past: list[switching.Outcome], plan: Plan, asked: Severity | None, reason: str, operator: str
) -> tuple[Severity, str]:
    due = switching.next_severity(past)
    if due.stopped and plan.sampling.scheme is not Scheme.ALL and not reason:
        raise InputError(f"{due.reason} To resume, give a reason (--reason).")
    if asked is None or asked is due.severity:
        return due.severity, due.reason
    if asked is Severity.REDUCED and not (eligible := switching.may_reduce(past)).allowed:
        raise InputError(f"Reduced inspection cannot be approved yet. {eligible.reason}")
    if _STRICTNESS[asked] < _STRICTNESS[due.severity] and not reason:
        raise InputError(f"{due.reason} Going to {asked} inspection needs an approval: give a reason (--reason).")
    chosen = f"{asked.capitalize()} inspection, chosen by {operator}"
    return asked, f"{chosen}: {reason}." if reason else f"{chosen}."


def close_lot(
    log: "Log",
    name: str,
    disposition: Disposition | None,
    operator: str,
    reason: str = "",
    pieces: PiecesOptions | None = None,
) -> Lot:
    """Record what happens to a lot. Without a disposition it is the sample's decision."""
    with log.writing():
        lot_state = LotState.read(log, name)
        lot, decision, reason = lot_state.lot, lot_state.decision, reason.strip()
        if lot.closing:
            raise InputError(f"Lot {name} is already closed ({lot.closing.disposition}). Reopen it to change that.")
        state = f"Lot {name} stands at {lot_state.progress}. {lot_state.outlook}"
        if disposition is None and decision is Decision.OPEN:
            raise InputError(f"{state} To close it early, choose reject or sort, with a reason.")
        disposition = disposition or Disposition(decision.value)
        if disposition is Disposition.ACCEPT and decision is not Decision.ACCEPT:
            fix = " To take it all the same, record a concession with a reason." if decision is Decision.REJECT else ""
            raise InputError(f"It cannot be accepted. {state}{fix}")
        if disposition is Disposition.CONCESSION and decision is Decision.OPEN:
            raise InputError(f"A concession needs a decided sample. {state}")
        doubts = doubts_on(log, lot) if disposition is Disposition.ACCEPT and not reason else []
        if grave := " ".join(doubt.text for doubt in doubts if not doubt.harmless):
            raise InputError(
                f"{grave} Measure them again and supersede those results. Accepting the lot as it is needs a reason "
                "(--reason)."
            )
        if disposition is Disposition.ACCEPT and not reason and lot_state.unreplaced:
            raise InputError(f"{lot_state.unreplaced} Accepting the lot as it is needs a reason (--reason).")
        expected = (Disposition.REJECT, Disposition.SORT) if decision is Decision.REJECT else (Disposition.ACCEPT,)
        if disposition not in expected and not reason:
            raise InputError(f"{state} Closing it as {disposition} needs a reason (--reason).")
        closing = Closing(
            disposition,
            decision,
            lot_state.counts,
            operator,
            timestamp(clock.now()),
            reason,
            lot_state.simulated,
            RULES,
            _pieces(lot.delivery.quantity, disposition, pieces or PiecesOptions()),
        )
        lot = replace(lot, closing=closing, amended=False)
        append_lot(log, lot, operator)
    return lot


def _pieces(quantity: int, disposition: Disposition, stated: PiecesOptions) -> Pieces | None:
    """What is not stated goes where the disposition sends it. Of a lot to be sorted that is not known yet."""
    counts: dict[str, int] = given(stated)
    if disposition is Disposition.SORT and not counts:
        return None
    rest = "returned" if disposition is Disposition.REJECT else "kept"
    counts.setdefault(rest, max(0, quantity - sum(counts.values())))
    pieces = Pieces(*(counts.get(name, 0) for name in Pieces.__struct_fields__))
    if sum(counts.values()) != quantity:
        raise InputError(
            f"{pieces.kept} kept, {pieces.returned} returned and {pieces.scrapped} scrapped are not the {quantity} "
            "that were delivered. Correct the numbers, or the quantity with `threadgauge lot amend`."
        )
    if disposition is Disposition.REJECT and pieces.kept:
        raise InputError("No piece of a rejected lot is kept. Close it as sort or concession, or leave out --kept.")
    return pieces


def reopen_lot(log: "Log", name: str, operator: str, reason: str) -> Lot:
    with log.writing():
        lot = LotState.read(log, name).lot
        if not lot.closing:
            raise InputError(f"Lot {name} is open already.")
        lot = replace(lot, closing=None, amended=False, reopened=required(reason, "The reason for reopening"))
        append_lot(log, lot, operator)
    return lot


def append_lot(log: "Log", lot: Lot, operator: str) -> Record:
    named = {"supplier": lot.delivery.supplier, "designation": lot.plan.designation, "operator": operator}
    verdict = lot.closing.disposition.value if lot.closing else ""
    return log.append(entry(RecordKind.LOT, lot, subject=lot.name, lot=lot.name, verdict=verdict, **named))
