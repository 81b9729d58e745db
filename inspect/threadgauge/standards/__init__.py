"""From a designation to limits of size, gauge sizes and fits. Pure: the only files read are the standards' tables."""

from threadgauge.standards.custom import parse_limits
from threadgauge.standards.model import AngleRule, Basis, Kind, Limit, PitchRule, Profile, Side, Stage, Thread
from threadgauge.standards.resolver import EDITIONS, Alternatives, alternatives, resolve, unit_of

__all__ = [
    "EDITIONS",
    "Alternatives",
    "AngleRule",
    "Basis",
    "Kind",
    "Limit",
    "PitchRule",
    "Profile",
    "Side",
    "Stage",
    "Thread",
    "alternatives",
    "parse_limits",
    "resolve",
    "unit_of",
]
