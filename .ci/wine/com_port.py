"""Runs on Linux: serves a simulated micrometer on a pty, and has the Windows build read it as COM40.

The arguments are the command that starts that build.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from threadgauge_simulators import Gauge, Simulator

PORT = "COM40"  # beyond those that Wine hands out, and one of those that Windows knows only as \\.\COM40
LENGTH = 10.325


def read(threadgauge: list[str]) -> subprocess.CompletedProcess[str]:
    gauge = Gauge()
    gauge.measure(LENGTH)
    link = Path(os.environ["WINEPREFIX"], "dosdevices", PORT.lower())
    options = ["--port", PORT, "--driver", "mitutoyo-mux", "--unit", "mm", "--timeout", "120", "--json"]
    with Simulator("mitutoyo-mux", gauge, "pty") as simulator:
        link.unlink(missing_ok=True)
        link.symlink_to(simulator.port)
        try:
            return subprocess.run([*threadgauge, "read", *options], input="", capture_output=True, text=True)
        finally:
            link.unlink()


if __name__ == "__main__":
    done = read(sys.argv[1:])
    if done.returncode or json.loads(done.stdout)["value"] != LENGTH:
        sys.exit(f"{PORT} did not give {LENGTH} mm (status {done.returncode}):\n{done.stdout}{done.stderr}")
    print(f"Under Wine, {PORT} gave {LENGTH} mm.")
