"""Run a command on copies of the release's logs, and read all that it answers."""

import csv
import json
import shlex
import shutil
import tomllib
from pathlib import Path

from release.support import DATA, run

SIZES = (31, 22, 40, 26, 35, 29, 19, 33, 38, 24, 30, 36, 21, 28, 34, 25, 39, 27, 32, 23)
FILES = {
    "settings.toml": 'operator = "inspector"\nstation = "bench"\n',
    "parts.csv": "part,over_wires,major_diameter,note\nP1,10.312,9.850,first\nP2,10.200,9.860,\n",
    "german.csv": "Teil;Messwert;Datum\nP1;8,931;03/02/2025 10:00\n",
    "bad.csv": "part,pitch_diameter\nP1,8.930\nP2,wide\n",
    "series.csv": "part,pitch_diameter\n" + "".join(f"P{n},8.9{size}\n" for n, size in enumerate(SIZES)),
    "master.csv": "pitch_diameter\n" + "".join(f"8.93{size % 13:02}\n" for size in SIZES + SIZES[:5]),
    "trials.csv": "part,operator,pitch_diameter\n"
    + "".join(f"P{n % 5},{'AB'[n // 10]},{8.89 + n % 5 * 0.02 + size / 1e4:.4f}\n" for n, size in enumerate(SIZES)),
    "wear.csv": "part,pitch_diameter,measured_at\n"
    + "".join(f"T,12.7{size},2024-0{n}-01 10:00\n" for n, size in enumerate((80, 77, 75, 71, 69), 1)),
    "plan.toml": 'article = "B-9"\ndesignation = "M8x1.25-6g"\n\n[[checks]]\ncharacteristic = "pitch_diameter"\n'
    'method = "wires"\npositions = ["A", "B"]\nreadings = 2\n\n[setup]\nwire = 0.725\nzero = 0.001\n',
}


def prepare(logs=True):
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8", newline="\n")
    for name in ("log.db", "demo.db") if logs else ():
        shutil.copy(DATA / name, name)


def answer(command):
    words = shlex.split(command)
    status, out, _ = run(words)
    found = {"status": status}
    if "--json" in words:
        found["lines"] = [json.loads(line) for line in out.splitlines()]
    if "--output" in words and status == 0:
        found["file"] = read(Path(words[words.index("--output") + 1]), ";" if "--decimal-comma" in words else ",")
    elif words[:2] == ["plan", "export"]:
        found["file"] = tomllib.loads(out)
    return found


def read(path, delimiter):
    match path.suffix:
        case ".toml":
            return tomllib.loads(path.read_text(encoding="utf-8"))
        case ".jsonl":
            return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
        case ".csv":
            with path.open(encoding="utf-8-sig", newline="") as file:
                return columns(list(csv.reader(file, delimiter=delimiter)))
        case ".xlsx":
            from python_calamine import CalamineWorkbook

            rows = CalamineWorkbook.from_path(str(path)).get_sheet_by_index(0).to_python()
            return columns([[cell if isinstance(cell, int | float) else str(cell) for cell in row] for row in rows])
        case ".dfq":
            keys = {}
            for line in path.read_text(encoding="cp1252").splitlines():
                key, _, value = line.partition(" ")
                keys.setdefault(key, []).append(value)
            return keys
    return path.read_bytes()[:5].decode().lower()


def columns(rows):
    return {"headings": rows[0], "columns": {heading: cells for heading, *cells in zip(*rows, strict=True)}}
