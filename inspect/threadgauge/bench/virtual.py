"""Parts for the simulators to measure, made to a thread's limits."""

import random
from decimal import Decimal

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
