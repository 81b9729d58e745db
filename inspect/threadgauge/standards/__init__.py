"""From a designation to limits of size, gauge sizes and fits. Pure: the only files read are the standards' tables."""

from threadgauge.standards.custom import parse_limits
from threadgauge.standards.fits import Clearance, Fit, fit
from threadgauge.standards.gauges.sets import Gauge, GaugeSet, GaugeSize, gauges_for
from threadgauge.standards.identification import Candidate, Identification, identify
from threadgauge.standards.model import AngleRule, Basis, Kind, Limit, PitchRule, Profile, Side, Stage, Thread
from threadgauge.standards.resolver import Alternatives, alternatives, resolve, unit_of
from threadgauge.standards.threads.unified_limits import EDITIONS

__all__ = [
    "EDITIONS",
    "Alternatives",
    "AngleRule",
    "Basis",
    "Candidate",
    "Clearance",
    "Fit",
    "Gauge",
    "GaugeSet",
    "GaugeSize",
    "Identification",
    "Kind",
    "Limit",
    "PitchRule",
    "Profile",
    "Side",
    "Stage",
    "Thread",
    "alternatives",
    "fit",
    "gauges_for",
    "identify",
    "parse_limits",
    "resolve",
    "unit_of",
]
