from datetime import date, timedelta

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
