"""From a designation to limits of size, gauge sizes and fits. Pure: the only files read are the standards' tables."""

from threadgauge.standards.characteristics import answer_to, characteristics_of, find_characteristic
from threadgauge.standards.fits import Clearance, Fit, fit
from threadgauge.standards.gauges.sets import Gauge, GaugeSet, GaugeSize, gauges_for
from threadgauge.standards.identification import Candidate, Identification, identify
from threadgauge.standards.model import (
    AngleRule,
    Basis,
    Characteristic,
    Kind,
    Limit,
    PitchRule,
    Profile,
    Side,
    Spec,
    Stage,
    Thread,
)
from threadgauge.standards.names import Name, name_of
from threadgauge.standards.resolver import Alternatives, alternatives, resolve, unit_of
from threadgauge.standards.specs import parse_limits
from threadgauge.standards.taps.metric_taps import TAP_EDITIONS
from threadgauge.standards.threads.unified_limits import EDITIONS

__all__ = [
    "EDITIONS",
    "TAP_EDITIONS",
    "Alternatives",
    "AngleRule",
    "Basis",
    "Candidate",
    "Characteristic",
    "Clearance",
    "Fit",
    "Gauge",
    "GaugeSet",
    "GaugeSize",
    "Identification",
    "Kind",
    "Limit",
    "Name",
    "PitchRule",
    "Profile",
    "Side",
    "Spec",
    "Stage",
    "Thread",
    "alternatives",
    "answer_to",
    "characteristics_of",
    "find_characteristic",
    "fit",
    "gauges_for",
    "identify",
    "name_of",
    "parse_limits",
    "resolve",
    "unit_of",
]
