"""Parts for the simulators to measure, made to a thread's limits."""

import random
from collections.abc import Iterator
from decimal import Decimal
from itertools import count

from threadgauge.bench.machine import Step
from threadgauge.bench.steps import rounds_of, steps_of
from threadgauge.ledger.plans import Plan
from threadgauge.quality.sampling import Severity, sample_plan
from threadgauge.standards import Limit, Thread
from threadgauge.units import Unit, convert
from threadgauge_simulators import Part

SIMULATOR_PORT = 7150
"""Where `threadgauge simulate` serves, if it is free."""


def millimetres(length: Decimal, thread: Thread) -> float:
    return float(convert(length, thread.unit, Unit.MM))


def virtual_size(thread: Thread, limit: Limit, share: float, basic: Decimal = Decimal(0)) -> float:
    """In mm: from 0 at the minimum to 1 at the maximum. A missing limit is put a little way from the other."""
    margin = thread.profile.pitch / 20
    low = limit.min if limit.min is not None else (limit.max or basic) - margin
    high = limit.max if limit.max is not None else low + margin
    return millimetres(low + (high - low) * Decimal(share), thread)


def virtual_part(thread: Thread, chance: random.Random, flutes: int = 0, within: float | None = None) -> Part:
    """`within` puts the pitch diameter from 0 (its minimum) to 1 (its maximum). By chance one in ten lies outside."""
    profile = thread.profile
    share = chance.gauss(0.5, 0.3) if within is None else within
    return Part(
        virtual_size(thread, thread.pitch_diameter, share, profile.pitch_diameter),
        virtual_size(thread, thread.major_diameter, chance.gauss(0.5, 0.1), profile.major),
        virtual_size(thread, thread.minor_diameter, chance.gauss(0.5, 0.1), profile.minor),
        millimetres(profile.pitch, thread),
        float(profile.half_angle),
        profile.starts,
        flutes,
        thread.side.value,
        float(abs(thread.taper.slope)) if thread.taper else 0,
    )


def walk(plan: Plan, quantity: int | None, by_characteristic: bool) -> Iterator[tuple[int, Step]]:
    """Each part's number and step, as the bench asks for them in a lot under normal inspection. It never ends."""
    steps = steps_of(plan)
    if quantity is None:
        yield from ((number, step) for number in count(1) for step in steps)
        return
    sizes = {
        check.characteristic: sample_plan(check.sampling or plan.sampling, quantity, Severity.NORMAL).n
        for check in plan.checks
    }
    for names in rounds_of(plan) if by_characteristic else (tuple(sizes),):
        for number in range(1, max(sizes[name] for name in names) + 1):
            wanted = [name for name in names if number <= sizes[name]]
            yield from ((number, step) for step in steps if step.characteristic.name in wanted)
    of_the_thread = [check.characteristic for check in plan.checks if not check.sampling]
    for number in count(max(sizes.values()) + 1):
        yield from ((number, step) for step in steps if step.characteristic.name in of_the_thread)
