"""A document as one HTML file that needs no other."""

from base64 import b64encode

import jinja2

from threadgauge.reports.document import Document, plain
from threadgauge.reports.logo import Logo


def to_html(document: Document, logo: Logo | None) -> bytes:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("threadgauge.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    source = f"data:{logo.media_type};base64,{b64encode(logo.data).decode()}" if logo else ""
    return templates.get_template("report.html").render(plain(document), logo=source).encode()
