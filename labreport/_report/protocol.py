"""An evaluated sheet as its protocol."""

import hashlib
from pathlib import Path
from typing import Any

from labreport._kinds._shared.kind import Kind, Outcome
from labreport._language.text import Text, say

from .attachment import Source
from .pages import Page, render_page
from .pdf.engines import EngineChoice, write_pdf
from .pdf.job import PdfJob


def protocol_html(kind: Kind[Any], outcome: Outcome, source: Source, templates: Path | None) -> bytes:
    return _page(kind, outcome, source, templates, attached=False).standalone().encode()


def protocol_pdf(
    kind: Kind[Any], outcome: Outcome, source: Source, templates: Path | None, engine: EngineChoice
) -> tuple[bytes, list[Text]] | None:
    """The PDF and what the user should know about it, or None where no engine loads."""
    html, css = _page(kind, outcome, source, templates, attached=True)
    pdf = write_pdf(PdfJob(html, css, source.attachments()), engine)
    if pdf is None:
        return None
    pattern = say("Not loaded, as it is no file among the templates: {url}")
    return pdf.data, [pattern.filled(url=url) for url in dict.fromkeys(pdf.not_loaded)]


def _page(kind: Kind[Any], outcome: Outcome, source: Source, templates: Path | None, attached: bool) -> Page:
    lang = outcome.readings.lang
    return render_page(
        f"{kind.template}.html",
        lang,
        templates,
        r=kind.view(outcome),
        sheet=outcome.readings,
        tables=kind.tables(outcome),
        charts=kind.charts(outcome, lang),
        fingerprint=hashlib.sha256(source.data).hexdigest()[:12],
        attached=attached,
    )
