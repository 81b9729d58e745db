"""Every door is made from the one table."""

import pytest

from threadgauge import InputError, evaluate
from threadgauge.inspection.columns import IMPORT_COLUMNS
from threadgauge.inspection.planning import edited_plan, make_plan, options_of
from threadgauge.local.settings import Settings
from threadgauge.options import JUDGING, Group, Options, declared, edited, parsed, shown
from threadgauge.units import parse_whole

PLAN = {
    "designation": "M10-6g",
    "article": "A",
    "limit": "pitch=8.87..8.99 collar=23±0.1 hardness=32..39 HRC burr=none/present",
    "require": "pitch major marking cumulative_pitch",
    "by": "wires",
    "positions": "A A/90",
    "repeats": "2",
    "flanks": "6",
    "wire": "0.035in",
    "wire_sizes": "0.8891 0.8890 0.8889",
    "budget": "instrument=0.4um angle=2",
    "rule": "guard-band",
    "instrument": "MIC-1",
    "caliper": "CAL 2",
    "equipment": "W-1, RING 1",
    "n": "5",
}


@pytest.mark.parametrize("option", declared(Options, Group.READINGS, *JUDGING), ids=lambda option: option.name)
def test_a_measuring_option_is_at_every_door(cli, option):
    assert option.switch in cli("check", "--help").out
    assert evaluate("M10-6g", **{"major": "9.85"} | ({} if option.name == "major" else {option.name: None}))
    if option.name not in ("values", "findings"):
        assert (option.column or option.name) in [column.name for column in IMPORT_COLUMNS]


def test_what_a_form_shows_reads_back_as_the_same_options():
    options = parsed(Options, PLAN)
    assert parsed(Options, shown(options)) == options


def test_a_plan_that_is_opened_and_saved_is_the_same_plan():
    plan = make_plan(parsed(Options, PLAN), Settings())
    options = options_of(plan)
    assert edited_plan(plan, edited(options, shown(options), shown(options)), Settings()) == plan


def test_only_the_edited_fields_change():
    options = parsed(Options, PLAN)
    before = shown(options)
    after = edited(options, before, before | {"repeats": "3", "positions": "", "caliper": ""})
    assert after == parsed(Options, PLAN | {"repeats": "3", "positions": None, "caliper": None})


@pytest.mark.parametrize("text", ["1.200", "1,200", "1 200", "1'200", "1200", "1200.0"])
def test_a_count_may_group_its_thousands(text):
    assert parse_whole(text) == 1200


@pytest.mark.parametrize("text", ["12.5", "1.2", "1.20", "1200.000", "0.200", "-3", "1e3", "1,200.000", ""])
def test_a_count_has_no_fraction(text):
    with pytest.raises(InputError, match="whole number"):
        parse_whole(text)
