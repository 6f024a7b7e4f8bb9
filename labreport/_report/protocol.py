"""An evaluated sheet as its protocol."""

import hashlib
from pathlib import Path

from labreport._kinds._shared.kind import Outcome
from labreport._language.text import Text, say

from .attachment import Source
from .pages import Page, render_page
from .pdf.engines import EngineChoice, write_pdf
from .pdf.job import PdfJob


def protocol_html(outcome: Outcome, source: Source, templates: Path | None) -> bytes:
    return _page(outcome, source, templates, attached=False).standalone().encode()


def protocol_pdf(
    outcome: Outcome, source: Source, templates: Path | None, engine: EngineChoice
) -> tuple[bytes, list[Text]] | None:
    """The PDF and what the user should know about it, or None where no engine loads."""
    html, css = _page(outcome, source, templates, attached=True)
    pdf = write_pdf(PdfJob(html, css, source.attachments()), engine)
    if pdf is None:
        return None
    pattern = Text(
        "Nincs betöltve, mert nem a sablonmappa fájlja: {url}",
        "Not loaded, as it is no file among the templates: {url}",
    )
    return pdf.data, [say(*pattern, url=url) for url in dict.fromkeys(pdf.not_loaded)]


def _page(outcome: Outcome, source: Source, templates: Path | None, attached: bool) -> Page:
    lang = outcome.readings.lang
    return render_page(
        f"{source.options.kind}.html",
        lang,
        templates,
        r=outcome,
        sheet=outcome.readings,
        tables=outcome.tables(),
        charts=outcome.charts(lang),
        fingerprint=hashlib.sha256(source.data).hexdigest()[:12],
        attached=attached,
    )
