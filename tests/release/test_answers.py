"""What the release answered on its own log, a later version answers too. It may add keys and columns.

data/answers.json has `scenario: step: command` with its exit status, its JSON lines and the file that it wrote.
`<str>`, `<list>` and `<dict>` stand for any value of that type: prose, and what varies by run. `<record>` stands
for all that the first answer, of `log list`, says of that inspection.
"""

import json
from pathlib import Path

import pytest

from release.answers import answer, prepare
from release.support import load, run
from threadgauge_db import Entry, Filter
from threadgauge_db.log import Log
from threadgauge_simulators import Part, Rig, Simulator

ANSWERS = load("answers.json")
INSPECTIONS = {line["record"]: line for line in ANSWERS["log: 1: log list --json"]["lines"]}
SCENARIOS = {}
for step, released in ANSWERS.items():
    scenario, _, command = step.split(": ", 2)
    SCENARIOS.setdefault(scenario, []).append((command, released))
HEAD = dict(SCENARIOS["log"])["log verify --json"]["lines"][0]


def differences(new, old, where):
    if old in ("<str>", "<list>", "<dict>"):
        if f"<{type(new).__name__}>" != old:
            yield f"{where}: {new!r} is no {old}"
    elif isinstance(old, dict) and isinstance(new, dict):
        for key, value in (INSPECTIONS.get(old.get("<record>"), {}) | old).items():
            if key in new:
                yield from differences(new[key], value, f"{where}.{key}")
            elif key != "<record>":
                yield f"{where}.{key} is gone"
    elif isinstance(old, list) and isinstance(new, list):
        new = without_additions(new, old, where)
        if len(new) != len(old):
            yield f"{where}: {len(new)} items, and the release had {len(old)}"
        for index, pair in enumerate(zip(new, old, strict=False)):
            yield from differences(*pair, f"{where}[{index}]")
    elif isinstance(old, float) and type(new) in (int, float):
        if new != pytest.approx(old, rel=1e-9, abs=1e-12):
            yield f"{where}: {new!r}, and the release had {old!r}"
    elif new != old or isinstance(new, bool) != isinstance(old, bool):
        yield f"{where}: {new!r}, and the release had {old!r}"


def without_additions(new, old, where):
    """Three lists may grow: a table's headings, the self-test, and the threads that `identify` offers."""
    if where.endswith(".headings"):
        return [heading for heading in new if heading in old]
    for ending, key in (("selftest --json.lines", "name"), (".candidates", "designation")):
        if where.endswith(ending):
            return [item for item in new if item.get(key) in [known[key] for known in old]]
    return new


# The release applied a plan's zero to every later lot, unseen. Restated, it gives the released answers.
_WITH_A_ZERO = "lot open L-5 --article B-1 --supplier Acme --quantity 60 --batch B78 --json"
RESTATED = {_WITH_A_ZERO: f"{_WITH_A_ZERO} --zero 0.002"}


def test_a_zero_in_a_released_plan_is_only_a_proposal():
    prepare()
    assert answer(_WITH_A_ZERO)["status"] == 2


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_it_answers_as_the_release_did(scenario):
    prepare()
    found = [
        text
        for command, old in SCENARIOS[scenario]
        for text in differences(answer(RESTATED.get(command, command)), old, command)
    ]
    assert not found, "\n".join(found[:40])


def test_an_edited_record_still_breaks_the_log():
    prepare()
    log = Path("log.db")
    log.write_bytes(log.read_bytes().replace(b"the wrong part", b"the right part"))
    found = answer("log verify --json")
    assert (found["status"], found["lines"][0]["ok"], found["lines"][0]["first_bad"]) == (1, False, 31)


def test_a_program_reads_and_extends_the_log():
    prepare()
    with Log.open("log.db", create=True) as log:
        assert (log.head().records, log.head().hash) == (HEAD["records"], HEAD["head"])
        assert [record.sequence for record in log.select(Filter(kinds=("inspection",)))] == list(INSPECTIONS)
        kinds = {"equipment", "import", "inspection", "lot", "plan", "report", "study", "void"}
        assert set(log.distinct("kind")) == kinds
        assert json.loads(log.get(31).payload) == {"reason": "the wrong part"}
        added = log.append(Entry("own-1", "own", "2025-04-01T00:00:00.000000Z", b"{}", subject="x"))
        assert (added.sequence, log.latest("own", "x").hash) == (HEAD["records"] + 1, added.hash)
        assert log.verify(head=HEAD["head"]).ok


def test_read_prints_each_frame():
    with Simulator("mux-mw", Rig(wire=0.895, noise=0)) as simulator:
        simulator.place(Part(pitch_diameter=8.994, major=9.9, minor=8.1, pitch=1.5))
        words = ["--port", simulator.port, "--driver", "mux-mw", "--option", "timeout=10", "--count", "1", "--json"]
        status, out, _ = run(["read", *words])
    assert status == 0
    assert not list(differences(json.loads(out), {"value": 10.382, "unit": "mm", "channel": 1, "raw": "<str>"}, "read"))
