"""Nothing given is ignored: each option changes what is stored, or is refused, or is named as unused."""

import shlex
from itertools import count

import msgspec
import pytest

import threadgauge
from threadgauge.errors import InputError
from threadgauge.inspection.importing import Import
from threadgauge.inspection.inspector import Inspector
from threadgauge.inspection.job import job_for
from threadgauge.inspection.lots import open_lot
from threadgauge.inspection.planning import make_plan, unused_in
from threadgauge.ledger.records import Inspection
from threadgauge.local.settings import Settings
from threadgauge.options import JUDGING, PLANNING, Group, Options, declared, parsed, shapes
from threadgauge.options.effects import measurements_of
from threadgauge.tables import TableOptions
from threadgauge_db.log import Log

SETTINGS = Settings(operator="QC1")
# A value for each option that is not its default. One that is not listed gets a value of its type.
OTHER = dict(
    pair.split(":")
    for pair in shlex.split(
        """designation:M12-6g article:B-1 kind:tap stage:before flutes:3 limit:collar=23±0.1 edition:asme-2019
        over_wires:10.3 pitch_diameter:8.9 centres:8.1 major:9.9 minor:8.1 coating:8..12um
        go:stops no_go:stops visual:good values:major=9.8 findings:marking=ok require:visual
        also:marking sampling:pitch=all by:balls 'positions:A B' flanks:6 wire:0.866 wire_sizes:0.8952 method:simple
        part_material:brass probe_material:carbide 'master:10 10.004' part_temperature:35 instrument_temperature:35
        rule:guard-band budget:instrument=0.02 scheme:zero aql:2.5 level:III n:7 accept:1 severity:tightened"""
    )
)
OTHER |= {"flank_positions": ["0", "1.501"], "half_angles": ["30.1", "30"]}
BY_TYPE = {shapes.FLAG: "yes", shapes.LENGTH: "0.009", shapes.NUMBER: "1.5", shapes.WHOLE: "2", shapes.TEXT: "X-1"}
PARTS = [
    {"designation": "M10-6g", "over_wires": "10.312", "wire": "0.895", "major": "9.85"},
    {"designation": "M10-6g", "pitch_diameter": "8.93"},
    {"designation": "M10-6g", "major": "9.85"},
    {"designation": "M10-6H", "go": "enters"},
]
PLANS = [
    {"designation": "M10-6g"},
    {"designation": "M10-6g", "require": "go", "scheme": "all"},
    {"designation": "M10-6g", "require": "pitch", "by": "direct", "n": "5"},
    {"designation": "M10-6H", "scheme": "zero"},
]


def outcome(evaluation):
    """What an option can shift. The set-up is left out: a value that is only stored there has done nothing."""
    return evaluation.results, evaluation.thread, evaluation.measurements, evaluation.method


def by_evaluate(texts, _):
    evaluation = threadgauge.evaluate(**texts)
    return outcome(evaluation), evaluation.warnings


def of_the_record(entry):
    inspection = msgspec.json.decode(entry.payload, type=Inspection)
    about = entry.lot, entry.part, entry.supplier, entry.operator, inspection.equipment, inspection.note
    return (outcome(inspection.evaluation), about, inspection.override, inspection.reason), inspection.warnings


def by_check(texts, _):
    options = parsed(Options, texts)
    inspector = Inspector(None, job_for(None, options, SETTINGS))
    measured = measurements_of(options, inspector.job.thread)
    judged = inspector.judge(measured, options.part, note=options.note, reason=options.supersede or "")
    return of_the_record(inspector.entry(inspector.preview(judged)[0], judged.part, judged.at, None))


def by_import(texts, folder):
    cells = {option.name: texts[option.name] for option in declared(Options, Group.READINGS) if option.name in texts}
    (folder / "parts.csv").write_text(f"{';'.join(cells)};part\n{';'.join(cells.values())};1\n")
    options = parsed(Options, {name: text for name, text in texts.items() if name not in cells})
    with Import(None, folder / "parts.csv", TableOptions(), options, SETTINGS) as table:
        table.judge(lambda done, total: None)
        return of_the_record(next(table.entries()))


def by_plan_save(texts, _):
    options = parsed(Options, texts)
    plan = make_plan(options, SETTINGS)
    return plan, unused_in(plan, options)


def ignored(door, bases, groups, folder):
    found = []
    for base in bases:
        usual, _ = door(base, folder)
        for option in declared(Options, *groups):
            other = OTHER.get(option.name) or BY_TYPE.get(option.shape, "0.01")
            if base.get(option.name) == other:
                continue
            if option.name in OTHER:
                option.parse(other)  # so that a refusal below is not for its spelling
            try:
                stored, warnings = door(base | {option.name: other}, folder)
            except InputError:
                continue
            word = {"master": "zero"}.get(option.name, option.name).replace("_", " ")
            said = " ".join(warnings).replace("-", " ").lower()
            if stored == usual and not ("not used" in said and (word in said or option.name in said)):
                found.append(f"{option.name} with {base}")
    return found


@pytest.mark.parametrize(
    ("door", "bases", "groups"),
    [
        (by_evaluate, PARTS, (Group.READINGS, *JUDGING)),
        (by_check, PARTS, (Group.SUBJECT, Group.READINGS, *JUDGING, Group.EQUIPMENT, Group.RECORD, "supplier")),
        (by_import, PARTS, (Group.SUBJECT, "lot", "supplier", "operator", "override", *JUDGING, Group.EQUIPMENT)),
        (by_plan_save, PLANS, PLANNING),
    ],
    ids=["evaluate", "check", "import", "plan save"],
)
def test_no_option_is_ignored(door, bases, groups, tmp_path):
    assert ignored(door, bases, groups, tmp_path) == []


def test_no_option_of_a_lot_is_ignored(tmp_path):
    numbers = count()
    with Log.open(str(tmp_path / "log.db"), create=True) as log:

        def by_lot_open(texts, _):
            own = {"lot": f"L{next(numbers)}", "supplier": "Acme", "quantity": "500"}
            lot = open_lot(log, parsed(Options, own | texts), SETTINGS)
            return msgspec.structs.replace(lot, name="", plan_version=0, opened_at="", notes=()), lot.notes

        groups = (Group.DELIVERY, *PLANNING, "drop_conditions", "operator")
        assert ignored(by_lot_open, PLANS[:2], groups, tmp_path) == []


LOT = "lot open L --supplier Acme --quantity 50 --designation"


@pytest.mark.parametrize(
    ("command", "flag"),
    [
        ("plan save A M10-6H --positions A B", "--positions"),
        ("plan save A M10-6g --flanks 8", "--flanks"),
        ("plan save A M10-6g --scheme zero --level III", "--level"),
        ("plan save A M10-6g --n 5 --aql 2.5", "--aql"),
        ("plan save A M10-6g --by direct --wire 0.895", "--wire"),
        (f"{LOT} M10-6g --scheme all --level I", "--level"),
        (f"{LOT} M10-6H --repeats 3", "--repeats"),
        ("check M10-6g --pitch-diameter 8.93 --wire 0.895", "--wire"),
        ("check M10-6g --pitch-diameter 8.93 --override agreed", "--override"),
        ("check M10-6g --pitch-diameter 8.93 --uncertainty 0.004 --budget instrument=1um", "--budget"),
        ("check M10-6g --pitch-diameter 8.93 --budget wires=1um", "--budget wires"),
    ],
)
def test_the_command_succeeds_and_names_the_option(cli, command, flag):
    done = cli(*shlex.split(command))
    assert done.status == 0
    assert f"Not used: {flag}," in " ".join((done.out + done.err).split())


def test_what_a_plan_brings_is_not_named_in_a_sitting_without_it(cli):
    cli(*shlex.split(f"{LOT} M10-6g --wire 0.895"))
    assert "Not used" not in cli("check", "--lot", "L", "--major", "9.85").out


def test_whatever_shifts_a_result_is_shown_with_it(cli):
    shifts = "--wire-sizes 0.8962 --part-temperature 30 --part-material brass --force 2 --probe-material carbide"
    done = cli(*shlex.split(f"check M10-6g --over-wires 10.312 --wire 0.895 --zero 0.003 {shifts}"))
    said = " ".join(done.out.split())
    assert [word for word in ("0.8962", "30 °C", "brass", "2 N", "carbide", "+0.003") if word not in said] == []
