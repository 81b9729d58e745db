"""Use the installed product once, in each way that rests on another library. `run` does so on their lowest versions."""

import asyncio
import os
import tempfile
from contextlib import chdir
from pathlib import Path

import xlsxwriter

from threadgauge.cli.main import run
from threadgauge.local.settings import Settings, open_log
from threadgauge.tui.app import opened
from threadgauge.tui.navigation import PAGES
from threadgauge_db import Filter


def command(*arguments):
    assert run(arguments) == 0, arguments


def imports():
    rows = [("part", "designation", "pitch_diameter"), ("A", "M10-6g", 8.9), ("B", "M10-6g", 8.91)]
    Path("parts.csv").write_text("part;designation;pitch_diameter\nC;M10-6g;8,920\n", encoding="utf-8")
    with xlsxwriter.Workbook("parts.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    command("import", "parts.xlsx")
    command("import", "parts.csv")
    with open_log() as log:
        found = [(record.part, record.verdict) for record in log.select(Filter(kinds=("inspection",)))]
    assert found == [(part, "pass") for part in "ABC"], found


async def screens():
    with opened(None, Settings()) as app:
        async with app.run_test(size=(120, 40)) as pilot:
            for key in (*PAGES.values(), "f1", "escape", "f12", "escape"):
                await pilot.press(key)
                await app.workers.wait_for_complete()
                await pilot.pause()
                assert "<svg" in app.export_screenshot()


with tempfile.TemporaryDirectory() as folder, chdir(folder):
    os.environ |= {"THREADGAUGE_DB": "log.db", "THREADGAUGE_SETTINGS": "settings.toml", "THREADGAUGE_DEBUG": "1"}
    command("demo", "--auto", "--output", "demo")
    assert [path.read_bytes()[:5] for path in Path("demo").glob("*.pdf")] == [b"%PDF-"] * 3
    command("settings", "set", "company", "Goods in")
    imports()
    command("export", "--output", "all.xlsx")
    command("log", "verify", "--recompute")
    asyncio.run(screens())
print("Ran on the lowest versions.")
