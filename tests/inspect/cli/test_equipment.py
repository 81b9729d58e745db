from datetime import date, timedelta

import pytest

from threadgauge.local import clock
from threadgauge.local.clock import today


def day(offset):
    return date.isoformat(today() + timedelta(days=offset))


def check(cli, value, *more):
    return cli("check", "M10-6g", "--pitch-diameter", value, *more, "--json")


def test_overdue_equipment_stops_the_inspection_unless_overridden(cli):
    cli("equipment", "add", "MIC-1", "--due", day(-1), "--certificate", "K-1")
    assert "overdue" in check(cli, "8.900", "--instrument", "mic-1").json["error"]
    assert cli("log", "list", "--json").lines == []
    record = check(cli, "8.900", "--instrument", "mic-1", "--override", "spare is away").json
    assert record["override"] == "spare is away"
    assert record["equipment"] == [
        {"id": "MIC-1", "state": "overdue", "kind": "instrument", "certificate": "K-1", "due": day(-1)}
    ]
    cli("equipment", "calibrate", "MIC-1", "--due", day(0))
    assert check(cli, "8.900", "--instrument", "MIC-1").json["equipment"][0]["state"] == "valid"
    assert cli("log", "list", "--json").lines[0]["equipment"][0]["state"] == "overdue"


def test_unregistered_equipment_works_and_is_named_so(cli):
    assert check(cli, "8.900", "--instrument", "OLD").json["equipment"] == [{"id": "OLD", "state": "unregistered"}]


def test_the_register_supplies_wire_sizes_and_uncertainties(cli):
    cli("equipment", "add", "W", "--kind", "wires", "--sizes", "0.896", "--uncertainty", "0.2um")
    cli("equipment", "add", "MIC-1", "--uncertainty", "0.006")
    arguments = ("--over-wires", "10.3817", "--wire", "0.895", "--equipment", "W", "--instrument", "MIC-1", "--json")
    (result,) = cli("check", "M10-6g", *arguments).json["results"]
    budget = {term["name"]: term["uncertainty"] for term in result["budget"]}
    assert (result["value"], budget["instrument"], budget["wires"]) == (8.991, 0.003, 0.0001)


def test_recall_finds_what_was_passed_and_what_the_error_overturns(cli, home):
    cli("equipment", "add", "MIC-1", "--calibrated", day(-30), "--due", day(30))
    (home / "old.csv").write_text(f"part,pitch_diameter,measured_at\nold,8.864,{day(-40)}\n")
    cli("import", home / "old.csv", "--designation", "M10-6g", "--instrument", "MIC-1")
    plan = ("--designation", "M10-6g", "--require", "pitch", "--by", "direct", "--scheme", "all")
    cli("lot", "open", "L", "--supplier", "Acme", "--quantity", 2, *plan, "--instrument", "MIC-1")
    check(cli, "8.900", "--lot", "L")
    check(cli, "8.866", "--lot", "L")
    cli("lot", "close", "L")
    check(cli, "8.998", "--part", "high", "--instrument", "MIC-1")
    check(cli, "8.863", "--part", "other", "--instrument", "MIC-2")
    cli("equipment", "calibrate", "MIC-1", "--failed", "--error", "0.008")
    assert "failed" in check(cli, "8.900", "--instrument", "MIC-1").json["error"]
    cli("equipment", "calibrate", "MIC-1", "--due", day(365))
    check(cli, "8.863", "--part", "mended", "--instrument", "MIC-1")

    found = cli("equipment", "recall", "MIC-1", "--json").json
    assert [(part["part"], part["verdict"], part["corrected"]) for part in found["parts"]] == [
        ("1", "pass", "pass"),
        ("2", "pass", "fail"),
        ("high", "fail", "pass"),
    ]
    assert found["lots"] == [{"lot": "L", "passed": 2, "overturned": 1, "disposition": "accept", "corrected": "reject"}]
    assert "passed 4 parts" in cli("equipment", "recall", "MIC-1", "--all").out
    assert cli("equipment", "recall", "MIC-9").status == 2


def test_recall_of_wires_and_of_a_master(cli):
    cli("equipment", "add", "W", "--kind", "wires")
    cli("equipment", "add", "M", "--kind", "master")
    cli("check", "M10-6g", "--over-wires", "10.252", "--wire", "0.895", "--equipment", "W, M")  # 8.8642

    def corrected(id, error):
        return cli("equipment", "recall", id, "--error", error, "--json").json["parts"][0]["corrected"]

    assert [corrected("W", "0.001"), corrected("W", "-0.001")] == ["fail", "pass"]  # three times the error
    assert [corrected("M", "-0.003"), corrected("M", "0.003")] == ["fail", "pass"]


def test_a_recall_finds_what_was_logged_in_another_letter_case_before_registering(cli):
    cli("check", "M10-6g", "--pitch-diameter", "8.866", "--instrument", "mic-9", "--part", "A")
    cli("equipment", "add", "MIC-9")
    cli("check", "M10-6g", "--pitch-diameter", "8.900", "--instrument", "Mic-9", "--part", "B")
    parts = cli("equipment", "recall", "MIC-9", "--error", "0.008", "--json").json["parts"]
    assert [(part["part"], part["overturned"]) for part in parts] == [("A", True), ("B", False)]


def refused(outcome):
    assert outcome.status == 2
    return " ".join((outcome.out + outcome.err).split())


def test_only_a_later_calibration_clears_a_failure(cli):
    cli("equipment", "add", "MIC-1", "--calibrated", day(-30), "--due", day(30))
    cli("equipment", "calibrate", "MIC-1", "--failed", "--calibrated", day(-2))
    for words in (("--status", "in-service"), ("--calibrated", day(0), "--due", day(99))):
        assert "equipment calibrate MIC-1 --due DATE" in refused(cli("equipment", "update", "mic-1", *words))
    assert cli("equipment", "update", "MIC-1", "--due", day(60), "--json").json["state"] == "failed"
    cli("equipment", "update", "MIC-1", "--status", "retired")
    assert "only a passed one" in refused(cli("equipment", "update", "MIC-1", "--status", "in-service"))
    for old in (-30, -3):
        assert "cannot clear" in refused(
            cli("equipment", "calibrate", "MIC-1", "--calibrated", day(old), "--due", day(9))
        )
    assert check(cli, "8.900", "--instrument", "MIC-1").status == 2
    cli("equipment", "calibrate", "MIC-1", "--due", day(365))
    assert check(cli, "8.900", "--instrument", "MIC-1").status == 0


def test_an_extended_date_holds_and_is_named(cli):
    cli("equipment", "add", "MIC-1", "--calibrated", day(-300), "--due", day(-1))
    assert "extended without a calibration" in cli("equipment", "update", "MIC-1", "--due", day(30)).err
    assert check(cli, "8.900", "--instrument", "MIC-1").status == 0
    assert "extended" in cli("equipment", "show", "MIC-1").out
    assert cli("equipment", "calibrate", "MIC-1", "--due", day(365)).err == ""


@pytest.mark.parametrize("option", ["--instrument", "--caliper", "--equipment"])
@pytest.mark.parametrize(
    "measured",
    [
        "M10-6H --go enters --no-go stops",
        "M10-ISO2 --flank-positions 0 1.5 3.0 4.5",
        "M10-ISO2 --half-angles 30 30",
        "M10-6g --visual good",
        "M10-6g --limit hardness=22..32HRC --value hardness=27",
    ],
)
def test_equipment_is_checked_and_recorded_whatever_was_measured(cli, measured, option):
    cli("equipment", "add", "PLUG-1", "--kind", "gauge", "--due", day(-1))
    command = ("check", *measured.split(), option, "plug-1", "--json")
    assert "PLUG-1 is overdue" in refused(cli(*command))
    cli("equipment", "calibrate", "PLUG-1", "--due", day(9))
    assert [(piece["id"], piece["state"]) for piece in cli(*command).json["equipment"]] == [("PLUG-1", "valid")]


@pytest.mark.parametrize("heading", ["instrument", "equipment", "caliper"])
def test_an_imported_column_of_equipment_is_checked_and_recorded(cli, home, heading):
    cli("equipment", "add", "PLUG-1", "--kind", "gauge", "--due", day(-1))
    (home / "nuts.csv").write_text(f"part,go,no_go,{heading}\n1,enters,stops,PLUG-1\n")
    assert "PLUG-1 is overdue" in refused(cli("import", home / "nuts.csv", "--designation", "M10-6H"))
    cli("equipment", "calibrate", "PLUG-1", "--due", day(9))
    cli("import", home / "nuts.csv", "--designation", "M10-6H")
    assert cli("log", "list", "--json").json["equipment"][0]["id"] == "PLUG-1"


def open_lot(cli, *more):
    outcome = cli("lot", "open", "L", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", 1000, *more)
    assert outcome.status == 0


BOLT = ("check", "--lot", "L", "--major", "9.85", "--over-wires", "10.312", "--json")


@pytest.mark.parametrize(
    ("planned", "named"),
    [
        ("--caliper OLD", "MIC-3"),
        ("--instrument MIC-1 --caliper OLD", "MIC-3"),
        ("--equipment OLD", "MIC-3"),
        ("--instrument OLD", "RING"),
    ],
)
def test_another_instrument_leaves_the_rest_of_the_plans_equipment(cli, planned, named):
    cli("equipment", "add", "OLD", "--due", day(-1))
    cli("equipment", "add", "RING", "--kind", "gauge")
    open_lot(cli, *planned.split())
    assert "OLD is overdue" in refused(cli(*BOLT, "--instrument", named))


def test_a_wire_that_is_not_of_the_set_is_refused(cli):
    cli("equipment", "add", "W", "--kind", "wires", "--sizes", "0.8951")
    cli("equipment", "add", "INCH", "--kind", "wires", "--sizes", "0.889")
    open_lot(cli, "--equipment", "W")
    for words in (("--wire", "0.035in"), ("--wire-sizes", "0.899")):
        assert "W (0.8951 mm)" in refused(cli(*BOLT, *words))
    for words in ((), ("--wire", "0.895"), ("--wire-sizes", "0.8951mm")):
        assert cli(*BOLT, *words).status == 0
    record = cli(*BOLT, "--wire", "0.035in", "--equipment", "INCH").json
    assert [piece["id"] for piece in record["equipment"]] == ["INCH"]
    assert "not the plan's 0.895" in " ".join(cli(*BOLT, "--equipment", "INCH").json["warnings"])


def test_a_plan_takes_the_wire_set_that_it_is_made_with(cli):
    cli("equipment", "add", "W", "--kind", "wires", "--sizes", "0.8951")
    cli("equipment", "add", "BIG", "--kind", "wires", "--sizes", "1.0")
    delivery = ("--supplier", "Acme", "--quantity", 9)
    for command in (("plan", "save", "B", "M10-6g"), ("lot", "open", "L", "--designation", "M10-6g", *delivery)):
        assert "W (0.8951 mm)" in refused(cli(*command, "--equipment", "W", "--wire", "0.035in"))
        assert "Two wire sets" in refused(cli(*command, "--equipment", "W,BIG"))
    assert "not of one set" in refused(
        cli("plan", "save", "B", "M10-6g", "--wire", "0.035in", "--wire-sizes", "0.8951")
    )
    cli("plan", "save", "B", "M10-6g", "--equipment", "W")
    cli("lot", "open", "L", "--article", "B", *delivery, "--equipment", "big")
    record = cli("check", "--lot", "L", "--major", "9.85", "--over-wires", "10.630", "--json").json
    assert [piece["id"] for piece in record["equipment"]] == ["BIG"]
    assert record["results"][1]["value"] == pytest.approx(10.630 - 3 * 1.0 + 0.866025 * 1.5, abs=0.003)

    cli("equipment", "update", "W", "--sizes", "1.0")
    reading = ("check", "--article", "B", "--major", "9.85", "--over-wires", "10.630")
    assert "--wire 1.0mm" in refused(cli(*reading))
    assert cli(*reading, "--wire", "1.0mm").status == 0


def test_sizes_are_used_refused_or_named_as_unused(cli, home):
    assert "--kind wires" in refused(cli("equipment", "add", "W1", "--sizes", "0.899"))
    cli("equipment", "add", "W1")
    assert "not used" in cli("equipment", "update", "W1", "--sizes", "0.899").err
    reading = ("check", "M10-6g", "--over-wires", "10.3817", "--wire", "0.895", "--equipment", "W1", "--json")
    assert "sizes of W1 are not used" in " ".join(cli(*reading).json["warnings"])
    assert "Not used" in cli("equipment", "calibrate", "W1", "--failed", "--sizes", "0.9").err

    cli("equipment", "add", "W2", "--kind", "wires", "--sizes", "0.896", "--calibrated", day(-5))
    (home / "old.csv").write_text(f"part,over_wires,measured_at\nold,10.3817,{day(-40)}\n")
    cli("import", home / "old.csv", "--designation", "M10-6g", "--wire", "0.895", "--equipment", "W2")
    record = cli("log", "list", "--part", "old", "--json").json
    assert record["results"][0]["value"] == 8.991  # 8.994 with wires of 0.895, less three times 0.001
    assert "a later day" in " ".join(record["warnings"])


def test_figures_of_the_register_that_were_not_used_are_named(cli):
    cli("equipment", "add", "MIC-1", "--uncertainty", "0.006")
    cli("equipment", "add", "M", "--kind", "master", "--sizes", "9.002")
    warnings = " ".join(check(cli, "8.900", "--equipment", "MIC-1,M", "--master", "9", "9.001").json["warnings"])
    assert "uncertainty of MIC-1 was not used" in warnings
    assert "not that of M (9.002 mm)" in warnings


def test_setting_the_clock_back_makes_nothing_valid(cli, monkeypatch):
    cli("equipment", "add", "BAD", "--calibrated", day(-30), "--due", day(30))
    cli("equipment", "add", "OLD", "--calibrated", day(-90), "--due", day(-3))
    cli("equipment", "add", "GOOD", "--calibrated", day(-30), "--due", day(30))
    cli("equipment", "calibrate", "BAD", "--failed")
    with monkeypatch.context() as patched:
        past = clock.now() - timedelta(days=60)
        patched.setattr(clock, "now", lambda: past)
        assert "BAD is failed" in refused(check(cli, "8.900", "--instrument", "BAD"))
        assert "before the log's last record" in refused(check(cli, "8.900", "--instrument", "OLD"))
        record = check(cli, "8.866", "--instrument", "GOOD").json
    assert "before the log's last record" in record["warnings"][0]
    assert record["equipment"][0]["state"] == "valid"
    cli("equipment", "calibrate", "GOOD", "--failed", "--error", "0.008")
    assert [part["corrected"] for part in cli("equipment", "recall", "GOOD", "--json").json["parts"]] == ["fail"]
