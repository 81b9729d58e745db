"""The rules of a sitting, as one state machine: `advance(state, event)` gives the next state and what to do.

It reads no clock, port or log, and draws nothing. `bench.runner` does that for it.
"""

from threadgauge.bench.machine import effects, events
from threadgauge.bench.machine.state import Part, Phase, Sitting, State, Step, Turn
from threadgauge.bench.machine.table import advance

__all__ = ["Part", "Phase", "Sitting", "State", "Step", "Turn", "advance", "effects", "events"]
