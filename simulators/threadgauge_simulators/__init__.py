r"""Virtual instruments that measure virtual parts, and send real bytes through a port that pyserial can open.

They share no code with the drivers or the conversion, so that a mistake in either cannot cancel out.

>>> rig = Rig(wire=0.895, noise=0)
>>> rig.place(Part(pitch_diameter=8.994, major=9.9, minor=8.1, pitch=1.5))
>>> PROTOCOLS["mitutoyo-mux"].reading(1, rig.display(), rig.unit)
'01A+0010.382\r'
"""

from threadgauge_simulators.errors import SimulationError
from threadgauge_simulators.geometry import centres, over_wires
from threadgauge_simulators.protocols import PROTOCOLS, unknown_line
from threadgauge_simulators.replay import Replay
from threadgauge_simulators.simulator import Fault, Simulator
from threadgauge_simulators.tools import Caliper, Gauge, Part, Rig, ThreadMicrometer

__all__ = [
    "PROTOCOLS",
    "Caliper",
    "Fault",
    "Gauge",
    "Part",
    "Replay",
    "Rig",
    "SimulationError",
    "Simulator",
    "ThreadMicrometer",
    "centres",
    "over_wires",
    "unknown_line",
]
