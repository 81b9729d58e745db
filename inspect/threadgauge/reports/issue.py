"""Issuing a report: choosing what it covers, framing it, and writing its file together with its record."""

import hashlib
import secrets
from collections.abc import Iterator
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from threadgauge import __version__
from threadgauge.errors import InputError
from threadgauge.ledger.audit import Progress, Verified
from threadgauge.ledger.names import lot_spellings, spellings
from threadgauge.ledger.records import RecordKind, entry
from threadgauge.ledger.selection import widened
from threadgauge.local import clock
from threadgauge.local.files import replacing
from threadgauge.local.settings import Settings
from threadgauge.reports.audit_report import audit_report, conditions_of
from threadgauge.reports.certificate import certificate, lot_of_part
from threadgauge.reports.dimensional import Dimensions, dimensional_report, to_xlsx
from threadgauge.reports.document import Banner, Block, Document, Paragraph, Signature, Tone, listed, plain
from threadgauge.reports.evidence import Evidence
from threadgauge.reports.html import to_html
from threadgauge.reports.logo import read_logo
from threadgauge.reports.lot_report import lot_report
from threadgauge.reports.output import NO_MATCH, require_replaceable
from threadgauge.reports.pdf import to_pdf
from threadgauge.reports.survey import Body, Survey, fact_section
from threadgauge.reports.typesetting import font_warnings, signs_in, without_font
from threadgauge.text import counted
from threadgauge.views.facts import filled
from threadgauge_db import Entry, Filter, Head, LogRefused

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class ReportKind(StrEnum):
    LOT = "lot"
    PART = "part"
    AUDIT = "audit"
    DIMENSIONAL = "dimensional"


TITLES = {
    ReportKind.LOT: "Lot report",
    ReportKind.PART: "Part certificate",
    ReportKind.AUDIT: "Audit report",
    ReportKind.DIMENSIONAL: "Dimensional results",
}

NOT_LOGGED = "The log is read-only, so the issue of this report was not logged, and its number is not in the log."


class Issued(Struct, frozen=True):
    number: str
    kind: ReportKind
    path: Path
    warnings: tuple[str, ...]
    sound: bool  # its records verified, and the last verification of the whole log did not fail
    logged: bool = True  # otherwise the log is read-only


class Report(Struct, frozen=True):
    """The payload of a report's record."""

    number: str
    kind: ReportKind
    filter: dict[str, str | int]  # what it covers
    head: Head
    problems: list[str]
    last_verification: Verified | None
    customer: str
    file: str
    sha256: str
    software: str


def issue_report(
    log: "Log",
    where: Filter,
    output: Path,
    settings: Settings,
    operator: str,
    kind: ReportKind | None = None,
    *,
    customer: str = "",
    progress: Progress | None = None,
) -> Issued:
    """Write a report as PDF or HTML, by the suffix of `output`, and log its issue unless the log is read-only."""
    as_sheet = kind == ReportKind.DIMENSIONAL and output.suffix.lower() == ".xlsx"
    if output.suffix.lower() not in (".pdf", ".html", ".htm") and not as_sheet:
        raise InputError(f"A report is a PDF or an HTML file. End its name in .pdf or .html, not {output.name!r}.")
    require_replaceable(log, output)
    kind, logged = ReportKind(kind or _kind_for(where)), not log.read_only
    evidence = Evidence(log)
    survey = Survey(evidence)
    where = replace(where, kinds=(RecordKind.INSPECTION,), standing=False, aliases=())
    if kind is ReportKind.DIMENSIONAL:
        covered, dimensions = _dimensions(survey, where, progress)
        body = dimensions.body
    else:
        covered, body = _body(survey, kind, where, progress)
    number = f"R-{clock.today():%y%m%d}-{secrets.token_hex(4).upper()}"
    blocks = list(_framed(body, survey, _earlier(evidence, kind, covered), operator, customer, logged))
    address = settings.address.replace("\\n", "\n").split("\n", 7) if settings.address else []
    issued = f"{clock.now().astimezone():%Y-%m-%d %H:%M}"
    subject = body.subject if len(body.subject) <= 200 else f"{body.subject[:199]}…"  # the decision stays on page 1
    heading = TITLES[kind], subject, number, issued, evidence.head.hash
    if as_sheet:
        banners = [(block.title, " ".join(block.lines)) for block in blocks if isinstance(block, Banner)]
        issue = f"{number}, {issued}, by {operator}" if logged else f"{issued}, by {operator}. {NOT_LOGGED}"
        about = filled((TITLES[kind], issue), ("Company", settings.company), ("Customer", customer.strip()))
        data, warnings = to_xlsx(dimensions, [*about, *banners, ("Log head", evidence.head.hash)]), list[str]()
    else:
        document = Document(*heading, settings.company, address, settings.paper, blocks)
        data, warnings = _render(document, settings, output)
    problems = evidence.problems
    if not logged:
        with replacing(output) as scratch:
            scratch.write_bytes(data)
        return Issued(number, kind, output, (*problems, *body.warnings, *warnings, NOT_LOGGED), not problems, False)
    filter_ = conditions_of(covered)
    file = output.name.encode(errors="replace").decode(), hashlib.sha256(data).hexdigest()
    report = Report(number, kind, filter_, evidence.head, problems, evidence.last, customer, *file, __version__)
    lot, part = ("", "") if kind is ReportKind.AUDIT else (covered.lot, covered.part or "")
    _publish(log, entry(RecordKind.REPORT, report, subject=number, operator=operator, lot=lot, part=part), output, data)
    return Issued(number, kind, output, (*problems, *body.warnings, *warnings), not problems)


def _kind_for(where: Filter) -> ReportKind:
    if where.part:
        return ReportKind.PART
    return ReportKind.LOT if where.lot else ReportKind.AUDIT


def _spelled(log: "Log", where: Filter) -> Filter:
    """With the log's spellings of its lot and its part."""
    lot, part = where.lot, where.part
    with suppress(LogRefused):
        lot = lot and next(iter(lot_spellings(log, lot)), lot)
        part = part and next(iter(spellings(log, "part", part)), part)
    return replace(where, lot=lot, part=part)


def _body(survey: Survey, kind: ReportKind, where: Filter, progress: Progress | None) -> tuple[Filter, Body]:
    """What the report covers, and says. A lot or a part is reported whole, whatever else the filter asks."""
    evidence = survey.evidence
    if kind is ReportKind.AUDIT:
        body = audit_report(survey, where, progress)
        if not (body.blocks or evidence.faults):
            raise InputError(NO_MATCH)
        return where, body
    if not getattr(where, kind):
        raise InputError(f"A {TITLES[kind].lower()} is about one {kind}. Name it with --{kind}.")
    whole = Filter(where.kinds, lot=where.lot, part=where.part if kind is ReportKind.PART else None)
    with suppress(LogRefused):  # records that cannot be read do match, and the report says what is wrong with them
        asked = replace(where, kinds=(RecordKind.INSPECTION, RecordKind.LOT))
        if not any(evidence.log.select(widened(evidence.log, asked), limit=1)):
            raise InputError(NO_MATCH)
    if kind is ReportKind.LOT:
        covered, body = whole, lot_report(survey, where.lot or "", progress)
    else:
        covered = replace(whole, lot=lot_of_part(evidence, where))
        body = certificate(survey, covered.lot or "", where.part or "")
    if where != whole:
        warning = f"A {TITLES[kind].lower()} covers the whole {kind}, so the other filters were not applied to it."
        body = replace(body, warnings=(warning, *body.warnings))
    return _spelled(evidence.log, covered), body


def _dimensions(survey: Survey, where: Filter, progress: Progress | None) -> tuple[Filter, Dimensions]:
    evidence = survey.evidence
    if not (where.lot or where.part):
        raise InputError("Dimensional results are of one lot or one part. Name it with --lot or --part.")
    if not any(evidence.log.select(widened(evidence.log, where), limit=1)):
        raise InputError(NO_MATCH)
    covered = Filter(where.kinds, lot=lot_of_part(evidence, where), part=where.part)
    dimensions = dimensional_report(survey, covered.lot or "", where.part, progress)
    if replace(where, lot=covered.lot) != covered:
        warning = "Dimensional results cover the whole lot or part, so the other filters were not applied."
        dimensions = dimensions._replace(body=replace(dimensions.body, warnings=(warning,)))
    return _spelled(evidence.log, covered), dimensions


def _earlier(evidence: Evidence, kind: ReportKind, covered: Filter) -> str:
    if kind is ReportKind.AUDIT:
        return ""
    issues = evidence.read(Filter(lot=covered.lot, part=covered.part or ""), RecordKind.REPORT, Report)
    return listed(reversed([f"{report.number} of {clock.local(record.at)}" for record, report in issues]), 5)


def _framed(body: Body, survey: Survey, earlier: str, operator: str, customer: str, logged: bool) -> Iterator[Block]:
    """The body between what must be on the first page and what ends every report (ISO/IEC 17025, 7.8.2.1)."""
    evidence, decision = survey.evidence, body.decision
    if evidence.problems:
        advice = "Do not rely on this report until the log has been compared with a backup."
        yield Banner("THE LOG FAILED VERIFICATION", [*evidence.problems, advice], Tone.BAD, large=True)
    if decision and evidence.faults:
        yield Banner("No decision can be stated", ["What follows is only what the remaining records say."], Tone.BAD)
    elif decision and evidence.problems and decision.tone is Tone.GOOD:
        yield replace(decision, tone=Tone.PLAIN)
    elif decision:
        yield decision
    yield from survey.cautions()
    yield from body.blocks
    shown = " ".join(evidence.faults) or "Verified: each links to both of its neighbours in the log's hash chain."
    yield from fact_section(
        "This report and the log",
        [
            ("Customer", customer.strip() or "None named"),
            ("Issued by", f"{operator}, with threadgauge {__version__}"),
            ("Not logged", "" if logged else NOT_LOGGED),
            ("Earlier issues", earlier),
            ("Records shown", shown),
            ("Whole log", evidence.whole_log),
            ("Log head", evidence.head.hash),
            ("Log length", counted(evidence.head.records, "record")),
            ("To check the log", f"threadgauge log verify --head {evidence.head.hash[:16]}"),
        ],
    )
    offset = f"{clock.now().astimezone():%z}"
    yield Paragraph(
        "The results apply only to the items examined. Names are as declared, and are not authenticated. Times are "
        f"local (UTC{offset[:3]}:{offset[3:]} at issue). This is neither an accredited certificate nor an inspection "
        "certificate to EN 10204.",
        small=True,
    )
    yield Signature("Authorised by", ("Name and function", "Date", "Signature"))


def _render(document: Document, settings: Settings, output: Path) -> tuple[bytes, list[str]]:
    warnings, logo = [], None
    if not settings.company:
        warnings.append("The report names no company. Set `company` and `address` in the settings.")
    try:
        logo = read_logo(settings.logo) if settings.logo else None
    except InputError as error:
        warnings.append(f"{error} The report has none: correct `logo` in the settings.")
    if output.suffix.lower() != ".pdf":
        missing = without_font(signs_in(plain(document)))
        return to_html(document, logo), warnings + font_warnings(missing, "A browser here shows boxes instead.")
    data, fonts = to_pdf(document, logo)
    return data, warnings + fonts


def _publish(log: "Log", record: Entry, output: Path, data: bytes) -> None:
    """The record is committed only once the file is in place, and a failed commit puts back what was there."""
    before, placed = None, False
    with suppress(OSError):
        before = output.read_bytes()
    try:
        with log.writing():
            log.append(record)
            with replacing(output) as scratch:
                scratch.write_bytes(data)
            placed = True
    except BaseException:
        if placed:
            with suppress(OSError, InputError):
                output.unlink()
                if before is not None:
                    with replacing(output) as scratch:
                        scratch.write_bytes(before)
        raise
