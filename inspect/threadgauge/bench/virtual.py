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


def virtual_part(thread: Thread, chance: random.Random, flutes: int = 0, within: float | None = None) -> Part:
    """`within` puts the pitch diameter from 0 (its minimum) to 1 (its maximum). By chance one in ten lies outside."""
    profile = thread.profile

    def size(limit: Limit, basic: Decimal, share: float) -> float:
        margin = profile.pitch / 20
        low = limit.min if limit.min is not None else (limit.max or basic) - margin
        high = limit.max if limit.max is not None else low + margin
        return millimetres(low + (high - low) * Decimal(share), thread)

    return Part(
        size(thread.pitch_diameter, profile.pitch_diameter, chance.gauss(0.5, 0.3) if within is None else within),
        size(thread.major_diameter, profile.major, chance.gauss(0.5, 0.1)),
        size(thread.minor_diameter, profile.minor, chance.gauss(0.5, 0.1)),
        millimetres(profile.pitch, thread),
        float(profile.half_angle),
        profile.starts,
        flutes,
        thread.side.value,
    )
