"""Reference values from outside the program, recomputed by it."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec import Struct

from threadgauge.metrology.conversion import Groove, Method, Probe
from threadgauge.metrology.decision import conformance
from threadgauge.metrology.judge import Judge
from threadgauge.metrology.readings import Measurements, Reading
from threadgauge.metrology.setup import Budget, Setup
from threadgauge.quality.sampling import Sampling, sample_plan
from threadgauge.standards import Limit, resolve
from threadgauge.units import Unit

_CG10 = "attributed to EURAMET cg-10, not checked against the guide"
_HANDBOOK = "Machinery's Handbook 31"
_SEATED = "a ball seated numerically"
_LIMITS = [
    ("M10x1.5-6g", "pitch_diameter", "8.862", "8.994", "ISO 965-2"),
    ("M10x1.5-6g", "major_diameter", "9.732", "9.968", "ISO 965-2"),
    ("M10x1.5-6H", "pitch_diameter", "9.026", "9.206", "ISO 965-2"),
    ("M14-ISO2", "pitch_diameter", "12.752", "12.786", "ISO 2857:1973, clause 6"),
    ("M14-ISO2", "major_diameter", "14.068", None, "ISO 2857:1973, clause 6"),
    ("M12-6az", "pitch_diameter", "10.378", "10.528", "ISO 965-4:2021, table 2"),
    ("1/2-13 UNC-SE-2A LE 1.00", "pitch_diameter", "0.4422", "0.4485", "ISO 5864:1978, clause 11"),
    ("1/4-20 UNC-2B", "pitch_diameter", "0.2175", "0.2224", "charts of ASME B1.1-1989"),
    ("1-5 ACME-2G bolt", "pitch_diameter", "0.8726", "0.8920", "a maker's table to ASME B1.5"),
    ("1-5 STUB ACME-2G nut", "pitch_diameter", "0.9400", None, "a maker's table to ASME B1.8"),
    ("Rp2", "pitch_diameter", "57.954", "58.316", "JIS B 0203"),
    ("0.80 UNM bolt", "pitch_diameter", "0.646", "0.670", "a chart of ASME B1.10M"),
    ("1/4-20 UNC-2B STI", "pitch_diameter", "0.2825", "0.2864", "a maker's table to ASME B18.29.1"),
    ("M8x1.25-5H STI", "pitch_diameter", "8.812", "8.911", "a maker's table to ASME B18.29.2M"),
    ("3/8-16 STI H3", "pitch_diameter", "0.4166", "0.4171", "a maker's table to ASME B94.9"),
    ("3/8-16 L2", "pitch_diameter", "0.3334", "0.3339", _HANDBOOK),
    ("M6x1-D5", "pitch_diameter", None, "5.415", "a maker's table to ASME B94.9"),
    ("1/4-20 UNC-2A GO setting plug", "pitch_diameter", "0.2163", "0.2164", "NBS Handbook H28"),
    ("M10x1.5-6g GO ring wear check plug", "pitch_diameter", "9.0025", "9.0115", "a calculator to ISO 1502"),
]
_BASIC = [
    ("1/2-14 NPT bolt", "pitch_diameter", "0.77843", "charts of ASME B1.20.1"),
    ("Pg13.5 bolt", "minor", "19.06", "charts of DIN 40430"),
    ("2 BA nut", "major", "4.70", "charts of BS 93"),
]
_CONVERSIONS = [
    ("M64x6 plug", Groove(6), 3.203, 61.3458, Method.BERNDT, "60.1336", "0.0001", _CG10),
    ("Tr22x18P6 ring", Groove(6, 3, (15, 15), True), 3.1058, 17.6161, Method.BERNDT, "18.9749", "0.0001", _CG10),
    ("G1 plug", Groove(2.309, 1, (26.7166667, 27.25)), 1.1549, 32.0761, Method.BERNDT, "31.7977", "0.0001", _CG10),
    ("S65x16 ring", Groove(16, 1, (3, 30), True), 8.0007, 52.4013, Method.BERNDT, "54.4872", "0.0001", _CG10),
    ("1/4-20, simple", Groove(1.27), 0.889, 6.20268, Method.SIMPLE, "5.52511", "0.00254", f"{_HANDBOOK}, p. 2130"),
    ("M10x1.5", Groove(1.5), 0.895, 9.486745, Method.BERNDT, "8.994000", "0.000002", _SEATED),
    ("Tr8x8P2", Groove(2, 4, (15, 15)), 1.1, 7.735284, Method.BERNDT, "7.000000", "0.000002", _SEATED),
]


class Case(Struct, frozen=True):
    name: str
    expected: Decimal
    obtained: Decimal
    ok: bool
    source: str


def run_selftest() -> list[Case]:
    return list(_cases())


def _case(name: str, expected: str, obtained: Decimal | float | None, source: str, tolerance: str = "0") -> Case:
    wanted = Decimal(expected)
    got = Decimal(obtained or 0)
    return Case(name, wanted, got.quantize(wanted), abs(got - wanted) <= Decimal(tolerance), source)


def _cases() -> Iterator[Case]:
    for designation, characteristic, low, high, source in _LIMITS:
        limit = getattr(resolve(designation), characteristic)
        for bound, expected in (("min", low), ("max", high)):
            if expected:
                name = f"{designation} {characteristic.replace('_', ' ')} {bound}"
                yield _case(name, expected, getattr(limit, bound), source)
    for designation, diameter, expected, source in _BASIC:
        basic = getattr(resolve(designation).profile, diameter)
        yield _case(f"{designation} basic {diameter.replace('_', ' ')}", expected, basic, source)
    for name, groove, wire, centres, method, expected, tolerance, source in _CONVERSIONS:
        obtained = Probe(groove, wire, method).pitch_diameter(centres)
        yield _case(f"{name}, probe {wire}", expected, obtained, source, tolerance)

    stated = {"instrument": "0.0004", "wires": "0.0002", "pitch": "0.001", "angle": "1.3", "force": "0.0001"}
    stated |= {"resolution": "0", "repeatability": "0.0002", "temperature": "0"}
    setup = Setup(Decimal("3.464"), budget=Budget(**{name: Decimal(value) for name, value in stated.items()}))
    (result,) = Judge(resolve("M64-6g"), setup).evaluate(Measurements((Reading(Decimal("65.1"), Unit.MM),))).results
    yield _case("M64x6 uncertainty U", "0.0023", result.uncertainty, _CG10)

    oil = conformance(Decimal("13.6"), Limit(Decimal("12.5"), Decimal("16.3")), Decimal("3.6"))
    yield _case("Probability of conformance", "0.6626", oil, "attributed to JCGM 106 (engine oil)", "0.00005")
    plan = sample_plan(Sampling(), 1000)
    for name, expected, count in (("n", "80", plan.n), ("Ac", "2", plan.accept), ("Re", "3", plan.reject)):
        yield _case(f"Lot of 1000, II, AQL 1.0: {name}", expected, count, "MIL-STD-105E, tables I and II-A")
