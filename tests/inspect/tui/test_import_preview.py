from pilots import bench_app, fill_in, screen_text, shows, until

SHEET = "Supplier:,Norvik,Lot:,L-17\nPart,Major,Maß A,Collar\nLimits,,,22.9..23.1\n1,9.85,8.931,23.2\n2,9.85,8.801,23\n"


async def test_a_meaning_is_changed_in_the_preview_and_remembered(cli, home):
    (home / "a.csv").write_text(SHEET, encoding="utf-8")
    async with bench_app(size=(120, 40)) as pilot:
        await pilot.press("f4")
        await shows(pilot, "No inspection is here")
        await pilot.press("i")
        await fill_in(pilot, file=str(home / "a.csv"), designation="M10-6g")
        await shows(pilot, "NOT LOGGED: a preview of 2 parts: 2 pass", "Norvik", "L-17", "no parts: limits")
        await pilot.press("down", "down", "down", "down", "enter")
        await shows(pilot, "column C: Maß A")
        await fill_in(pilot, meaning="pitch_diameter")
        await shows(pilot, "1 pass, 1 fail")
        await pilot.press("ctrl+l")
        await shows(pilot, "2 parts: 2 fail")
        await pilot.press("escape")
        await shows(pilot, "Import a table", "Maß A=pitch_diameter")
        assert cli("log", "list", "--json").lines == []
        await fill_in(pilot)
        await shows(pilot, "NOT LOGGED: a preview of 2 parts: 2 fail")
        await pilot.press("ctrl+s")
        await shows(pilot, "Imported 2 parts: 2 fail")
    (home / "b.csv").write_text(SHEET.replace("L-17", "L-18"), encoding="utf-8")
    later = cli("import", home / "b.csv", "--designation", "M10-6g")
    assert ("2 parts: 2 fail" in later.out, "remembered for Norvik" in later.err) == (True, True)


async def test_bad_rows_cannot_be_logged_from_the_preview(cli, home):
    (home / "a.csv").write_text("Part,PD\n1,8.931\n2,8925\n")
    async with bench_app() as pilot:
        await pilot.press("f4")
        await shows(pilot, "No inspection is here")
        await pilot.press("i")
        await fill_in(pilot, file=str(home / "a.csv"), designation="M10-6g")
        await shows(pilot, "cannot be judged", "B3", "Taken for")
        await pilot.press("ctrl+s", "escape")
        await shows(pilot, "Import a table")
    assert cli("log", "list", "--json").lines == []


async def test_the_bench_warns_of_a_name_that_differs_in_leading_zeros(cli):
    cli("lot", "open", "L", "--designation", "M10-6g", "--supplier", "S", "--quantity", "50", "--require", "pitch")
    cli("check", "--lot", "L", "--part", "01", "--pitch-diameter", "8.93")
    async with bench_app(size=(160, 48)) as pilot:
        await pilot.press("L", "enter")
        await until(pilot, lambda: "M10x1.5-6g" in screen_text(pilot))
        pilot.app.screen.query_one("#part").focus()
        await pilot.press("ctrl+u", "1", "enter", *"10.316", "enter")
        await shows(pilot, "differs from this lot's part 01 only in leading zeros")
