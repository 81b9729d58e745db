"""Every command by its job: where its code is, and its line in --help, so that the list loads none of them."""

JOBS = {
    "Begin": {
        "demo": ("demo:demo", "Try the bench on simulated instruments and lots."),
        "selftest": ("selftest:selftest", "Recompute published values with this installation."),
        "settings": ("settings:app", "Show or change this computer's settings."),
    },
    "Look up": {
        "limits": ("limits:limits", "The limits of a thread, a tap or a whole product."),
        "gauges": ("limits:gauges", "The sizes of its GO and NO-GO gauges."),
        "wires": ("wires:wires", "Which wires to use, and the reading to expect."),
        "convert": ("wires:convert", "A reading over wires as a pitch diameter."),
        "fit": ("identify:fit", "May this bolt and this nut be paired?"),
        "identify": ("identify:identify", "What thread is this?"),
    },
    "Inspect": {
        "check": ("check:check", "Judge one part and log it."),
        "import": ("importing:import_table", "Judge and log the parts of a sheet."),
        "lot": ("lot:app", "Open, follow and close a delivery."),
        "plan": ("plan:app", "Keep how an article is inspected."),
        "sample": ("sample:sample", "How many parts to draw, and how many may fail."),
    },
    "Instruments and equipment": {
        "ports": ("instruments:ports", "List this computer's serial ports."),
        "read": ("instruments:read", "Show what an instrument sends."),
        "simulate": ("simulate:simulate", "Stand in for an instrument."),
        "card": ("card:card", "Print barcodes that answer gauges and findings."),
        "equipment": ("equipment:app", "The register: calibrations and recalls."),
    },
    "Report and audit": {
        "report": ("report:report", "Write a report on a lot, a part or a period."),
        "export": ("report:export", "Write records as CSV, XLSX, JSON Lines or DFQ."),
        "study": ("study:app", "Capability, control charts, wear and gauge studies."),
        "log": ("log:app", "List, void, verify, back up and upgrade the log."),
    },
}
