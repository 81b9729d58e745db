"""The one error of the simulators."""


class SimulationError(ValueError):
    """What was asked for cannot be simulated. The message names the cause and the fix."""
