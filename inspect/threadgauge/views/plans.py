"""Plans as rows of text."""

from threadgauge.ledger.plans import Check, Plan, Saved
from threadgauge.metrology import cones
from threadgauge.metrology.explain import limits_text
from threadgauge.metrology.readings import Way
from threadgauge.quality.sampling import Sampling, Scheme
from threadgauge.standards import Basis, Kind, Name, find_characteristic
from threadgauge.text import capital
from threadgauge.views.facts import Facts, filled, standard_of

PLAN_HEADER = ("Article", "Version", "Thread", "Required", "Sampling")


def sampling_text(sampling: Sampling) -> str:
    return {
        Scheme.AQL: f"level {sampling.level}, AQL {sampling.aql}",
        Scheme.ZERO: f"zero acceptance, AQL {sampling.aql}",
        Scheme.ALL: "every piece",
        Scheme.CUSTOM: f"n {sampling.n}, Ac {sampling.accept or 0}",
    }[sampling.scheme]


def plan_row(saved: Saved) -> tuple[str, ...]:
    plan = saved.plan
    required = ", ".join(characteristic.label for characteristic in plan.needs)
    return plan.article, str(saved.version), plan.text or plan.designation, required, sampling_text(plan.sampling)


def plan_facts(plan: Plan, version: int) -> Facts:
    thread = plan.thread
    stage = ", to its wear limit" if thread.worn else ""
    if thread.stage:
        stage = f", {thread.stage_in_words}"
    size = thread.designation.removesuffix(f" {thread.kind}")
    conditions = [f"{name.replace('_', ' ')} {value:f}" for name, value in plan.setup.conditions.items()]
    return filled(
        ("Article", f"{plan.article}, plan version {version}" if version else ""),
        ("Product", plan.text),
        ("Thread", f"{thread.kind} {size}{stage}, {standard_of(thread)}"),
        *((capital(check.characteristic.label), _check_text(plan, check)) for check in plan.checks),
        ("Not required", ", ".join(own.name.label for own in thread.characteristics if own.name not in plan.needs)),
        ("Equipment", ", ".join(plan.equipment)),
        ("Conditions", ", ".join(conditions)),
        ("Decision rule", plan.setup.rule),
        ("Sampling", sampling_text(plan.sampling)),
    )


def _check_text(plan: Plan, check: Check) -> str:
    thread, setup, parts = plan.thread, plan.setup, []
    characteristic = find_characteristic(thread, check.characteristic)
    if limit := characteristic.limit:
        basis = "" if limit.basis is Basis.STANDARD else f" ({limit.basis})"
        parts.append(f"{limits_text(limit.min, limit.max)} {characteristic.unit}{basis}")
    if check.method is not Way.DIRECT:
        anvil = f" in a V-anvil for {setup.flutes} flutes" if setup.v_anvil else ""
        if thread.kind is Kind.TAP and not (anvil or setup.one_wire):
            anvil = ", for an even number of flutes"
        parts.append(f"{check.method} of {setup.wire or setup.effective_wire:.6g} {thread.unit}{anvil}")
    if check.characteristic is Name.PITCH_DIAMETER and (distance := cones.where(thread, setup.at)):
        parts.append(f"taken {distance}")
    if check.positions:
        parts.append(f"at {' '.join(check.positions)}")
    if check.readings > 1:
        parts.append(f"{check.readings} readings")
    if characteristic.expected:
        parts.append(characteristic.expected)
    if check.sampling:
        parts.append(sampling_text(check.sampling))
    if check.instrument:
        parts.append(f"with {check.instrument}")
    return ", ".join(parts) or "required"
