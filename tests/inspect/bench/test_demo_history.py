"""The demo's simulated past tells the stories that the manual says it does."""

from statistics import mean

from threadgauge.bench.demo import Demo


def test_the_history_has_a_drifting_supplier_a_wearing_gauge_and_a_recall_and_is_written_once(cli, home):
    for _ in range(2):
        with Demo(home / "demo", history=True) as demo:
            db = "--db", demo.log_path, "--json"
    lots = cli("lot", "list", *db).lines
    assert len(lots) == 16
    assert len({lot["delivery"]["supplier"] for lot in lots}) == 4
    assert {lot["closing"]["disposition"] for lot in lots[1:]} == {"accept", "reject", "sort", "concession"}

    found = cli("log", "list", *db).lines
    assert all(record["simulated"] for record in found)
    assert not [warning for record in found for warning in record["warnings"] if "clock" in warning]
    assert len({record["measured_at"][:7] for record in found}) >= 6
    studs = [record["results"][1]["value"] for record in found if record["supplier"] == "Demo Turning"]
    means = [mean(studs[start : start + 13]) for start in range(0, 78, 13)]
    assert means == sorted(means)
    assert means[-1] - means[0] > 0.05

    assert "is shrinking" in cli("study", "wear", "--part", "PLUG-10", *db[:2]).out
    recalled = cli("equipment", "recall", "TM-2", *db).json["lots"]
    assert [(lot["disposition"], lot["corrected"]) for lot in recalled if lot["overturned"]] == [("accept", "reject")]
    assert cli("log", "verify", "--recompute", *db).status == 0
