"""The type-1 gauge study: one person measures one master many times."""

import math
from collections.abc import Sequence

import msgspec
from scipy.special import stdtr

from threadgauge.quality.values import (
    CONFIDENCE,
    Value,
    as_array,
    finite,
    positive,
    require_spread,
    rounding_sigma,
    step_of,
)

CAPABLE = 1.33
ENOUGH_VALUES = 25


class Type1Study(msgspec.Struct, frozen=True):
    """`lower` and `upper` lie a tenth of the tolerance either side of the reference. `t` and `p` test the bias."""

    values: tuple[float, ...]
    reference: float
    lower: float
    upper: float
    mean: float
    standard_deviation: float
    bias: float
    t: float
    p: float
    cg: float
    cgk: float
    capable: bool
    summary: str
    cautions: tuple[str, ...]
    resolution: float | None = None
    too_coarse: bool = False


def type1_study(
    values: Sequence[Value], reference: Value, tolerance: Value, resolution: Value | None = None
) -> Type1Study:
    """Cg and Cgk, which set 20 % of the tolerance against 6 standard deviations.

    A gauge is capable with both at 1.33 or more, to two decimals, and a resolution of at most 5 % of the tolerance.
    The resolution is the step that the readings show, or the stated one if that is coarser. Cgk must also hold with
    the scatter that rounding to it causes, which nearly equal readings hide.
    """
    data = as_array(values, 3, "A type-1 study")
    true, width = finite(reference, "The reference value"), positive(tolerance, "The tolerance")
    stated = 0 if resolution is None else positive(resolution, "The resolution")
    step = max(stated, step_of(data) or 0)
    too_coarse = round(step / width, 9) > 0.05
    mean, deviation = float(data.mean()), require_spread(data.std(ddof=1), data)
    bias = mean - true
    t = bias / deviation * math.sqrt(data.size)
    p = 2 * float(stdtr(data.size - 1, -abs(t)))
    cg, cgk = 0.2 * width / (6 * deviation), (0.1 * width - abs(bias)) / (3 * deviation)

    indices = f"Cg {cg:.2f} and Cgk {cgk:.2f}"
    if round(cg, 2) < CAPABLE:
        fault = f"{indices}, where {CAPABLE} is needed. The readings scatter too much for this tolerance."
    elif round(cgk, 2) < CAPABLE:
        fault = f"{indices}, where {CAPABLE} is needed. The bias is too large: set the instrument again."
    elif too_coarse:
        source = "the resolution is" if step == stated else "the readings move in steps, so their resolution is"
        fault = f"{indices}, but {source} over 5 % of the tolerance. Use a finer instrument."
    elif round(cgk * deviation / max(deviation, rounding_sigma(step)), 2) < CAPABLE:
        too_coarse = True
        fault = f"{indices}, but the resolution hides the scatter. With that of rounding, Cgk is under {CAPABLE}."
    else:
        fault = ""
    cautions = []
    if data.size < ENOUGH_VALUES:
        cautions.append(f"The sample is small: {data.size} readings, where {ENOUGH_VALUES} to 50 are usual.")
    if p < 1 - CONFIDENCE:
        which_way = "high" if bias > 0 else "low"
        cautions.append(f"The instrument reads {which_way} by more than chance explains.")
    return Type1Study(
        values=tuple(data.tolist()),
        reference=true,
        lower=true - 0.1 * width,
        upper=true + 0.1 * width,
        mean=mean,
        standard_deviation=deviation,
        bias=bias,
        t=t,
        p=p,
        cg=cg,
        cgk=cgk,
        capable=not fault,
        summary=f"Not capable: {fault}" if fault else f"Capable: {indices} reach {CAPABLE}.",
        cautions=tuple(cautions),
        resolution=step or None,
        too_coarse=too_coarse,
    )
