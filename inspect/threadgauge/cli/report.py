"""`report` and `export`: the log as files for customers, auditors and spreadsheets."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter
from msgspec.structs import replace

from threadgauge.cli.generated import Given, taking
from threadgauge.cli.logs import log_at
from threadgauge.cli.options import Db, Json, Operator
from threadgauge.cli.output import Exit, progress, say, say_json, warn
from threadgauge.ledger import audit
from threadgauge.ledger.selection import filter_of
from threadgauge.local.files import expanded
from threadgauge.local.settings import load_settings
from threadgauge.options import Selection
from threadgauge.options.selection import COMMON
from threadgauge.text import counted
from threadgauge_db import Filter


def _where(selection: Selection) -> Filter:
    """An empty --lot asks for the inspections that have none."""
    where = filter_of(selection)
    return replace(where, lot="") if selection.lot == "" else where


@taking("selection", Selection, *COMMON)
def report(
    *,
    output: Annotated[Path, Parameter(help="NAME.pdf or NAME.html. Dimensional results also NAME.xlsx.")],
    kind: Annotated[
        Literal["lot", "part", "audit", "dimensional"] | None,
        Parameter(help="Default: a certificate with --part, a lot report with --lot, or else an audit report."),
    ] = None,
    selection: Given[Selection],
    verify: Annotated[bool, Parameter(help="Verify the whole log first.")] = False,
    paper: Annotated[Literal["A4", "Letter"] | None, Parameter(help="Default: as in the settings.")] = None,
    customer: Annotated[str, Parameter(help="Whom it is for: name and contact.", show_default=False)] = "",
    operator: Operator = None,
    db: Db = None,
    json: Json = False,
) -> Exit:
    """Issue a report of a lot, a part or an audit, or dimensional results, and log that.

    Example: `threadgauge report --lot L-17 --output L-17.pdf`
    """
    from threadgauge.reports.issue import TITLES, ReportKind, issue_report

    settings, where = load_settings(), _where(selection.parsed())
    settings, who = replace(settings, paper=paper or settings.paper), settings.who(operator)
    with log_at(db) as log:
        if verify:
            with progress("Verifying") as step:
                audit.verify(log, progress=step)
        with progress("Reading") as step:
            asked = ReportKind(kind) if kind else None
            issued = issue_report(log, where, expanded(output), settings, who, asked, customer=customer, progress=step)
    for warning in issued.warnings:
        warn(f"Warning: {warning}")
    if json:
        about = {"number": issued.number, "kind": issued.kind, "output": str(issued.path)}
        say_json(about | {"sound": issued.sound, "logged": issued.logged, "warnings": issued.warnings})
    else:
        say(f"Wrote {issued.path}: {TITLES[issued.kind].lower()} {issued.number}.")
        if not issued.sound:
            say("The log FAILED verification, and the report says so on its first page.", "bold red")
    return Exit.DONE if issued.sound else Exit.FAIL


@taking("selection", Selection, *COMMON)
def export(
    *,
    output: Annotated[Path, Parameter(help="The file to write.")],
    format: Annotated[
        Literal["csv", "xlsx", "jsonl", "dfq"] | None, Parameter(help="Default: as the file's name ends.")
    ] = None,
    selection: Given[Selection],
    decimal_comma: Annotated[bool, Parameter(help="CSV with decimal commas, and semicolons between cells.")] = False,
    db: Db = None,
    json: Json = False,
) -> None:
    """Write inspections as CSV, XLSX, JSON Lines or Q-DAS DFQ.

    Example: `threadgauge export --since 2026-03 --output march.xlsx`
    """
    from threadgauge.reports import export as exporting

    output, where = expanded(output), _where(selection.parsed())
    chosen = exporting.format_of(output, format)
    with log_at(db) as log, progress("Exporting") as step:
        count = exporting.export(log, where, output, chosen, decimal_comma=decimal_comma, progress=step)
    if json:
        say_json({"output": str(output), "format": chosen, "inspections": count})
    else:
        left_out = " Voided and superseded results are left out." if chosen is exporting.Format.DFQ else ""
        say(f"Wrote {output}: {counted(count, 'inspection')}.{left_out}")
