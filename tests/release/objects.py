"""Python objects as JSON, and the calls whose results are pinned."""

import dataclasses
import inspect
from contextlib import contextmanager
from datetime import UTC, datetime
from decimal import Decimal
from enum import Enum
from importlib import import_module
from pathlib import Path

PACKAGES = ("threadgauge", "threadgauge_drivers", "threadgauge_db", "threadgauge_simulators")
PROSE = {"message", "warnings", "notes", "covers", "open_question", "details", "problem", "title", "doubt"}
ATTRIBUTES = {  # set on the instance, so that the class does not show them
    "Decoder": "driver settings",
    "Instrument": "port driver settings capture",
    "Gauge": "resolution noise unit drift",
    "Caliper": "resolution noise unit drift",
    "ThreadMicrometer": "resolution noise unit drift",
    "Rig": "resolution noise unit drift wire",
    "Simulator": "port received protocol gauges delay",
    "Replay": "port received driver",
}

# Between them, the calls of `evaluate` use each of its keywords.
CALLS = """
limits("M10x1.5-6g")
limits("M10-6H", kind="nut", limit=["pitch_diameter=9.03..9.2"])
limits("M12-6az", stage="after")
limits("1/4-20 UNC-2A", edition="asme-2019")
limits("M14 ISO2")
limits("M10-6H GO plug", worn=True)
limits("M10-6H/6g")
limits("M10-6g").pitch_diameter.holds(Decimal("8.994"))
bool(limits("M14 ISO2").minor_diameter)
pitch_diameter(10.3817, wire=0.895, pitch=1.5)
pitch_diameter("10,3817", wire="0.895mm", pitch=Decimal("1.5"), method="simple")
pitch_diameter(31.8988, wire=3.103, pitch=6, starts=2, flanks=(15, 15), internal=True)
pitch_diameter(numpy.array([10.3817, -1]), wire=0.895, pitch=1.5)
over_wires(8.994, wire=0.895, pitch=1.5)
over_wires([8.994, 8.9], wire=0.895, pitch=1.5, starts=1, flanks=(30, 30), internal=False, method="berndt")
evaluate("M14 ISO2", pitch_diameter="12.770", flank_positions=[0, 2.005, 3.995, 6], half_angles=["30:05", 29.9])
evaluate("M10-6g", over_wires=["10.312@A", "10.313@A", "10.316@A/90", "10.310@B"], wire=0.895, major="9.850")
evaluate("M10-6g", over_wires="10.312", wire_sizes=["0.8951", "0.8950", "0.8952"], method="simple", zero="2um")
evaluate("M10-6g", over_wires="10.312", wire="0.895", master=["10", "10.002"], force_correction="1um")
evaluate("M10-6g", over_wires="10.312", wire="0.895", force=2, part_material="brass", probe_material="carbide")
evaluate("M10-6g", pitch_diameter="8.930", part_temperature=25, instrument_temperature="21", pitch_error="0.005")
evaluate("M10-6g", over_wires="10.090", wire="0.895", major="9.870", one_wire=True, minor="8.000")
evaluate("M10-6g", pitch_diameter=Decimal("8.992"), rule="guard-band", uncertainty="0.004")
evaluate("M10-6g", pitch_diameter="8.930", rule="iso14253", budget={"instrument": "0.4um"}, visual="defect")
evaluate("M10-6H", kind="nut", go="enters", no_go="stops", minor="8.500", centres="8.620", wire="0.895")
evaluate("M12-6az", stage="after", pitch_diameter="10.500", limit="pitch_diameter=10.45..10.6", major=None)
evaluate("1/4-20 UNC-2A", edition="asme-2019", pitch_diameter="0.2150")
evaluate("M10-6H GO plug", worn=True, pitch_diameter="9.030")
evaluate("M10 ISO2", flutes=4, over_wires="10.465", wire="0.895", major="10.080")
drivers.Decoder("mitutoyo-mux").feed(b"01A+0010.325\\r911\\r")
drivers.Value.of("+010.325", "mm")
drivers.find_driver("opto-rs").settings
drivers.recognise(b"01A+0010.325\\r")[0]
drivers.is_pty("COM3")
db.timestamp(datetime(2026, 3, 1, 12, tzinfo=UTC))
db.without_password("postgresql://quality:secret@server/threads")
db.Filter(lot="L-1")
simulators.over_wires(8.994, 1.5, 0.895)
simulators.centres(8.994, 1.5, 0.895)
simulators.PROTOCOLS["mitutoyo-mux"].reading(1, Decimal("10.382"), "mm")
simulators.PROTOCOLS["mitutoyo-mux"]
""".strip().splitlines()


def call(source):
    import numpy

    import threadgauge

    names = {name: getattr(threadgauge, name) for name in threadgauge.__all__}
    names |= {package.removeprefix("threadgauge_"): import_module(package) for package in PACKAGES[1:]}
    return eval(source, names | {"Decimal": Decimal, "datetime": datetime, "UTC": UTC, "numpy": numpy})


@contextmanager
def instance(name):
    import threadgauge_drivers as drivers
    import threadgauge_simulators as simulators

    if name == "Replay":
        Path("capture.jsonl").write_text(
            '{"driver": "mux-mw", "at": 0}\n{"at": 0, "received": "x"}\n', encoding="utf-8"
        )
    if name in ("Simulator", "Replay"):
        arguments = ("mux-mw", simulators.Gauge()) if name == "Simulator" else ("capture.jsonl",)
        with getattr(simulators, name)(*arguments) as served:
            yield served
    elif name == "Instrument":
        with instance("Simulator") as served, drivers.Instrument(served.port, "mux-mw") as opened:
            yield opened
    else:
        arguments = {"Decoder": ("mux-mw",), "Rig": (0.895,)}.get(name, ())
        yield getattr(drivers if name == "Decoder" else simulators, name)(*arguments)


def members(kind):
    """The public names of a class, without those that Python's own classes bring."""
    own = [base for base in kind.__mro__ if base.__module__.startswith("threadgauge")]
    names = {name for base in own for name in vars(base)} | set(getattr(kind, "__struct_fields__", ()))
    names |= {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    return sorted(name for name in names if not name.startswith("_") or name in ("__enter__", "__exit__"))


def parameters(function):
    """Each as [name, kind], followed by its default if it has one."""
    return [
        [p.name, p.kind.name, *([] if p.default is p.empty else [picture(p.default)])]
        for p in inspect.signature(function).parameters.values()
    ]


def picture(value):
    """All that a program can read from a value. An object has its attributes under keys that start with a dot."""
    if isinstance(value, Enum):
        return {"text": str(value), "member": value.name} | ({"label": value.label} if hasattr(value, "label") else {})
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return value if value == value else "nan"
    if isinstance(value, Decimal | bytes | range):
        return {"repr": repr(value)}
    if isinstance(value, tuple | list):
        return [picture(item) for item in value]
    if isinstance(value, dict):
        return {"items": {str(key): picture(item) for key, item in value.items()}}
    if hasattr(value, "tolist"):
        return {"array": picture(value.tolist())}
    if callable(value):
        return {"parameters": parameters(value)} if inspect.ismethod(value) else "callable"
    found = {name: getattr(value, name) for name in members(type(value))}
    return {f".{name}": {"type": type(v).__name__} if name in PROSE else picture(v) for name, v in found.items()}
