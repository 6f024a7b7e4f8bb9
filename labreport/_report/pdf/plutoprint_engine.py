"""PDFs by PlutoPrint, which needs no system library. pypdf adds what it lacks: bookmarks, language, attachments."""

import io
import logging
import re
from collections.abc import Mapping, Sequence
from functools import cache
from html import unescape
from typing import NamedTuple

import plutoprint
import pypdf
from pypdf.generic import Fit, IndirectObject, NameObject, TextStringObject

from labreport._report.fonts import font_faces, font_files
from labreport._report.pages import with_title_written_out

from .job import FIXED_TIME, Pdf, PdfJob
from .keep_together import with_headings_kept

_HEADING = re.compile(r"(<h([1-6])\b[^>]*>)(.*?)(?=</h\2>)", re.DOTALL)
_LANGUAGE = re.compile(r"""<html\b[^>]*\blang=["']?([\w-]+)""")
_LINE_HEIGHT = 20  # pt
# It would put a ligature into the text as one character, which a search for "fit" misses.
_NO_LIGATURES = "{ font-variant-ligatures: no-common-ligatures !important }"
_MARGIN_BOXES = [f"@{edge}-{side}" for edge in ("top", "bottom") for side in ("left", "center", "right")]
_OWN_RULES = f"body {_NO_LIGATURES} @page {{ {' '.join(f'{box} {_NO_LIGATURES}' for box in _MARGIN_BOXES)} }}"

logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # cairo names a picture once for each use, which is harmless


class _Heading(NamedTuple):
    level: int
    text: str
    anchor: str


class _Fetcher(plutoprint.ResourceFetcher):
    """Left to itself, PlutoPrint would fetch any address."""

    def __init__(self) -> None:
        self.refused: list[str] = []

    def fetch_url(self, url: str) -> plutoprint.ResourceData:
        if url in font_files():
            return _font(url)
        if url.startswith("data:"):
            return plutoprint.default_resource_fetcher.fetch_url(url)
        self.refused.append(url.removeprefix("file:///"))
        return plutoprint.ResourceData(b"")


@cache  # each file is loaded once
def _font(url: str) -> plutoprint.ResourceData:
    return plutoprint.ResourceData(font_files()[url].read_bytes(), "font/ttf")


def write(job: PdfJob) -> Pdf:
    html, headings = _with_anchors(job.html)
    css = font_faces() + _OWN_RULES + with_title_written_out(job.css, job.html)
    book, fetcher, laid_out = plutoprint.Book(), _Fetcher(), io.BytesIO()
    book.custom_resource_fetcher = fetcher
    book.load_html(_styled(with_headings_kept(html), css), base_url="file:///")
    book.set_metadata(plutoprint.PDF_METADATA_CREATOR, "labreport")
    book.set_metadata(plutoprint.PDF_METADATA_CREATION_DATE, f"{FIXED_TIME.isoformat()}Z")
    book.write_to_pdf_stream(laid_out)
    language = _LANGUAGE.search(html)
    return Pdf(_finished(laid_out, headings, language[1] if language else None, job.attached), fetcher.refused)


def _with_anchors(html: str) -> tuple[str, list[_Heading]]:
    """The target of a link becomes a named destination, which tells where each heading has landed."""
    headings: list[_Heading] = []

    def anchored(match: re.Match[str]) -> str:
        text = " ".join(unescape(re.sub("<[^>]*>", "", match[3])).split())
        anchor = f"heading-{len(headings)}"
        headings.append(_Heading(int(match[2]), text, anchor))
        # A box on the baseline: the top of the line itself may reach back into the page before.
        mark = f'<span id="{anchor}" style="display:inline-block;width:0.1px;height:1px"></span>'
        return f'{match[1]}<a href="#{anchor}"></a>{mark}{match[3]}'

    return _HEADING.sub(anchored, html), headings


def _styled(html: str, css: str) -> str:
    """First in the head. Given as `user_style`, it would beat even the elements' own style attributes."""
    head = re.search(r"<head\b[^>]*>", html)
    place = head.end() if head else 0
    return f"{html[:place]}<style>{css}</style>{html[place:]}"


def _finished(
    laid_out: io.BytesIO, headings: Sequence[_Heading], language: str | None, attached: Mapping[str, bytes]
) -> bytes:
    reader = pypdf.PdfReader(laid_out)
    writer = pypdf.PdfWriter(clone_from=reader)
    writer.pdf_header = reader.pdf_header
    _add_bookmarks(writer, reader, headings)
    if language:
        writer.root_object[NameObject("/Lang")] = TextStringObject(language)
    for name, data in sorted(attached.items()):
        writer.add_attachment(name, data)
    out = io.BytesIO()
    writer.write(out)
    return out.getvalue()


def _add_bookmarks(writer: pypdf.PdfWriter, reader: pypdf.PdfReader, headings: Sequence[_Heading]) -> None:
    places = reader.named_destinations
    above: list[tuple[int, IndirectObject]] = []
    for heading in headings:
        if place := places.get(heading.anchor):
            above = [(level, bookmark) for level, bookmark in above if level < heading.level]
            bookmark = writer.add_outline_item(
                title=heading.text,
                page_number=reader.get_destination_page_number(place),
                parent=above[-1][1] if above else None,
                fit=Fit.xyz(place.left, (place.top or 0) + _LINE_HEIGHT),
            )
            above.append((heading.level, bookmark))
