"""One protocol a file. Those with the most distinctive frames come first, which is the order of recognition."""

from threadgauge_drivers.protocols import (
    digimatic_hex,
    heidenhain_nd,
    mahr_millimar,
    mitutoyo_mux,
    mitutoyo_uwave,
    mux_mw,
    opto_rs,
    starrett,
    text_line,
)

BUILT_IN = {
    driver.name: driver
    for driver in (
        mitutoyo_mux.DRIVER,
        mitutoyo_uwave.DRIVER,
        mux_mw.DRIVER,
        digimatic_hex.DRIVER,
        mahr_millimar.DRIVER,
        heidenhain_nd.DRIVER,
        starrett.DRIVER,
        opto_rs.DRIVER,
        text_line.DRIVER,
    )
}
