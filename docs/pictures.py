"""Draw the README's pictures from the running product: uv run python docs/pictures.py"""

import asyncio
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent / "tests"))

import pilots
from threadgauge.bench.demo import Demo
from threadgauge.inspection.lots import open_lot
from threadgauge.options import Options, parsed

LOT = {"lot": "L-17", "supplier": "Demo Fasteners", "quantity": 1000, "designation": "ISO 4017 M10x40 8.8"}


async def bench(folder: Path) -> None:
    with Demo(folder) as demo:
        async with pilots.bench_app(demo=demo, size=(132, 44)) as pilot:
            open_lot(pilot.app.context.log, parsed(Options, LOT), demo.settings)
            await pilots.connected(pilot)
            await pilots.start(pilot, "L-17")
            for within in (0.5, 0.6, 0.4, 0.7, 0.55, 0.3, 0.45, 0.6, 0.5, 0.65, -0.15, 0.62):
                await pilots.measure(pilot, demo, within)
            await pilots.shows(pilot, "12 of 80")
            await pilot.pause(1)  # the chart follows the verdict
            picture = pilot.app.export_screenshot(title="threadgauge")
    # Without its web font the picture needs no network.
    (DOCS / "bench.svg").write_text(re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL), encoding="utf-8")


def report(folder: Path) -> None:
    """Needs pdftoppm, from Poppler."""
    subprocess.run([sys.executable, "-m", "threadgauge", "demo", "--auto", "--output", folder], check=True)
    subprocess.run(["pdftoppm", "-png", "-r", "80", "-singlefile", folder / "audit.pdf", DOCS / "report"], check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["THREADGAUGE_SETTINGS"] = str(Path(scratch, "settings.toml"))
        asyncio.run(bench(Path(scratch, "bench")))
        report(Path(scratch, "report"))
