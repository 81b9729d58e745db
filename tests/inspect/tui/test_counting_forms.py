"""The forms ask where a command can only warn or refuse."""

from pilots import bench_app, fill_in, shows

DELIVERY = ("--designation", "M10-6g", "--supplier", "Acme", "--quantity", 100)


async def test_the_lot_form_asks_about_a_batch_that_was_rejected(cli):
    cli("lot", "open", "D1", *DELIVERY, "--batch", "B77")
    cli("lot", "close", "D1", "--disposition", "reject", "--reason", "rust")
    async with bench_app() as pilot:
        await pilot.press("f3")
        await shows(pilot, "D1")
        await pilot.press("n")
        await fill_in(pilot, lot="D2", supplier="ACME", quantity="1.200", designation="M10-6g", batch="b77")
        await shows(pilot, "B77 was rejected as D1. Is it resubmitted?")
        await fill_in(pilot, resubmitted="yes")
        await shows(pilot, "Lot D2: draw 80 parts")
    delivery = cli("lot", "show", "D2", "--json").json["delivery"]
    assert (delivery["resubmitted"], delivery["quantity"]) == (True, 1200)


async def test_the_import_form_voids_an_import_that_missed_its_lot(cli, home):
    cli("lot", "open", "L", *DELIVERY)
    (home / "f.csv").write_text("pitch_diameter,major\n8.93,9.85\n8.80,9.85\n")
    cli("import", home / "f.csv", "--designation", "M10-6g")
    async with bench_app() as pilot:
        await pilot.press("f4")
        await shows(pilot, "FAIL")
        await pilot.press("i")
        await fill_in(pilot, file=str(home / "f.csv"), lot="L")
        await shows(pilot, "Void that import (Y)")
        await pilot.press("y")
        await fill_in(pilot, reason="no lot was named")
        await fill_in(pilot, lot="L")
        await shows(pilot, "NOT LOGGED: a preview of 2 parts")
        await pilot.press("ctrl+s")
        await shows(pilot, "Imported 2 parts: 1 pass, 1 fail")
    assert [row["lot"] for row in cli("log", "list", "--json").lines if not row["withdrawn_by"]] == ["L", "L"]
