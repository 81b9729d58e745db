"""A job is what stays the same from part to part: the thread, the method, the lot, the operator and the equipment."""

from collections.abc import Mapping
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.lots import Lot
from threadgauge.ledger.plans import Plan, equipment_named
from threadgauge.local.settings import Settings
from threadgauge.metrology.options import kind_stated, parse_setup, parse_thread
from threadgauge.metrology.results import Characteristic
from threadgauge.metrology.setup import Setup
from threadgauge.standards import Thread


class Job(Struct, frozen=True):
    thread: Thread
    setup: Setup
    operator: str
    station: str
    kind_stated: bool = True
    required: dict[Characteristic, int] = {}
    article: str = ""
    plan_version: int = 0
    lot: str = ""
    lot_opened: bool = False  # otherwise `lot` is a plain label
    supplier: str = ""
    instruments: dict[str, str] = {}  # by field of Measurements, for readings that name no instrument
    equipment: tuple[str, ...] = ()
    override: str = ""


def job_for_plan(plan: Plan, settings: Settings, version: int = 0) -> Job:
    return Job(
        plan.thread,
        plan.setup,
        settings.who(),
        settings.station_name,
        required=plan.required,
        article=plan.article if version else "",
        plan_version=version,
        instruments={check.field: check.instrument for check in plan.checks if check.instrument},
        equipment=plan.equipment,
    )


def job_for_lot(lot: Lot, settings: Settings) -> Job:
    job = job_for_plan(lot.plan, settings, lot.plan_version)
    return replace(job, lot=lot.name, lot_opened=True, supplier=lot.delivery.supplier)


def job_for_options(designation: str, options: Mapping[str, Any], settings: Settings, lot: Lot | None) -> Job:
    """The job that typed options describe. An opened lot brings its plan, and the options may not contradict it.

    Besides the options of an evaluation it takes `lot`, `supplier`, `operator`, `instrument`, `caliper`, `equipment`
    and `override`.
    """
    given = {name: value for name, value in options.items() if value is not None and value != ""}
    if lot:
        job = job_for_lot(lot, settings)
        job = replace(job, setup=parse_setup(given, job.thread.unit, job.setup))
        _require_same(designation, given, lot, job)
    elif not designation:
        raise InputError("The designation is missing. Give one, such as M10-6g, or the name of an opened lot.")
    else:
        thread = parse_thread(designation, {"edition": settings.edition or None} | given)
        setup = parse_setup(given, thread.unit)
        job = Job(thread, setup, "", settings.station_name, kind_stated(designation, given))
        job = replace(job, lot=given.get("lot", "").strip(), supplier=given.get("supplier", "").strip())
    main, caliper = given.get("instrument"), given.get("caliper") or given.get("instrument")
    named = dict.fromkeys(("over_wires", "centres", "pitch_diameter"), main) | {"major": caliper, "minor": caliper}
    return replace(
        job,
        operator=settings.who(given.get("operator")),
        instruments=job.instruments | {field: id for field, id in named.items() if id},
        equipment=(*job.equipment, *equipment_named(given)),
        override=given.get("override", "").strip(),
    )


def _require_same(designation: str, given: Mapping[str, Any], lot: Lot, job: Job) -> None:
    plan, planned = lot.plan, job.thread
    usual = {"stage": plan.stage, "edition": plan.edition or None, "worn": plan.worn, "limit": plan.limit_texts}
    thread = parse_thread(designation or plan.designation, usual | {k: v for k, v in given.items() if v})
    if thread.open_question and "kind" not in given:  # the plan settles what `M10` leaves open
        thread = parse_thread(designation, usual | dict(given) | {"kind": planned.kind})
    if (thread.kind, thread.designation) != (planned.kind, planned.designation):
        raise InputError(
            f"Lot {lot.name} is of the {planned.kind} {planned.designation}, and this is the {thread.kind} "
            f"{thread.designation}. Is the part from another lot, or the designation mistyped?"
        )
    supplier = given.get("supplier", job.supplier)
    conflicts = {
        "stage, edition or limits": (thread.diameters, thread.stage) != (planned.diameters, planned.stage),
        "decision rule": job.setup.rule is not plan.setup.rule,
        "uncertainty": plan.setup.uncertainty is not None and job.setup.uncertainty != plan.setup.uncertainty,
        "number of flutes": plan.setup.flutes is not None and job.setup.flutes != plan.setup.flutes,
        "supplier": supplier.casefold().split() != job.supplier.casefold().split(),
    }
    if differing := [name for name, differs in conflicts.items() if differs]:
        raise InputError(
            f"Lot {lot.name} has settled the {differing[0]} otherwise. Leave that out, and the lot's holds."
        )
