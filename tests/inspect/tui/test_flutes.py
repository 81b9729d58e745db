"""The doors that can ask never guess a tap's flutes."""

from pilots import bench_app, enter, fill_in, shows, state, until


async def test_the_bench_asks_for_a_designation_and_for_a_lot(cli):
    cli("lot", "open", "T", "--designation", "M6 ISO 2", "--supplier", "Acme", "--quantity", "3")
    for text in ("M10-ISO2", "T"):
        async with bench_app() as pilot:
            await enter(pilot, text)
            await shows(pilot, "How many flutes")
            assert state(pilot).sitting is None
            await fill_in(pilot, flutes="3")
            await until(pilot, lambda: state(pilot).sitting)
            assert state(pilot).sitting.setup.flutes == 3


async def test_the_lot_form_asks(cli):
    async with bench_app() as pilot:
        await pilot.press("f3")
        await shows(pilot, "New lot")
        await pilot.press("n")
        await fill_in(pilot, lot="T", supplier="Acme", quantity="3", designation="M6 ISO 2")
        await shows(pilot, "How many flutes")
        assert cli("lot", "list", "--json").lines == []
        await fill_in(pilot, flutes="3")
        await shows(pilot, "Lot T: draw")
