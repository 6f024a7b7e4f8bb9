"""Cells of the tables of an HTML page, one under another on one worksheet, with the text between them."""

import re
from html.parser import HTMLParser

from . import limits
from .cells import Cell, Grid
from .typed_numbers import split_number

_BREAKS = frozenset(("p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"))
_WIDEST_SPAN = 1000


def read_html(text: str) -> Grid:
    limits.check_tags(text.count("<"))
    reader = _TableReader()
    reader.feed(text)
    reader.close()
    reader.store()
    return reader.grid


class _TableReader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grid = Grid("HTML")
        self._budget = limits.Budget()
        self._row = self._column = self._last_counted_row = 0
        self._taken_until: dict[int, int] = {}  # by column: the last row that a cell above reaches into
        self._cell: dict[str, str | None] | None = None  # the attributes of the open cell
        self._text: list[str] = []
        self._is_hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th") or (tag in _BREAKS and self._cell is None):
            self.store()
        if tag == "tr":
            self._row, self._column = self._row + 1, 0
        elif tag in ("td", "th"):
            self._open_cell(dict(attrs))
        elif tag in ("script", "style", "title", "xml"):
            self._is_hidden = True
        elif tag == "sup":
            self._text.append("^")
        elif tag in _BREAKS:
            self._text.append(" ")

    def handle_endtag(self, tag: str) -> None:
        self._is_hidden = False
        if tag in ("table", "tr", "td", "th"):
            self.store()
        if tag == "table":
            self._row, self._taken_until = self._row + 1, {}

    def handle_data(self, data: str) -> None:
        if not self._is_hidden:
            self._text.append(data)

    def _open_cell(self, attributes: dict[str, str | None]) -> None:
        self._cell, self._row = attributes, max(self._row, 1)
        self._column += 1
        while self._taken_until.get(self._column, 0) >= self._row:
            self._column += 1
        height, width = (_span(attributes.get(name)) for name in ("rowspan", "colspan"))
        if height * width > 1:
            self._budget.spend(0, width)
            self.grid.merges[self._row, self._column] = (self._row + height - 1, self._column + width - 1)
            self._taken_until.update(dict.fromkeys(range(self._column, self._column + width), self._row + height - 1))

    def store(self) -> None:
        """Ends the open cell, or a stretch of text outside the tables, which gets a row of its own."""
        text, cell = " ".join("".join(self._text).split()), self._cell
        self._text, self._cell = [], None
        if not text:
            return
        if cell is None:
            self._row, self._column = self._row + 1, 1
        position, shown = (self._row, self._column), split_number(text)
        # Excel keeps the unrounded number in an attribute.
        exact = (cell or {}).get("x:num") or ""
        if re.fullmatch(r"-?\d{1,20}(\.\d+)?([eE][-+]?\d\d?)?", exact) and shown and not shown.unit:
            self.grid.cells[position] = Cell(float(exact))
        else:
            self.grid.add_text(position, text)
        self._budget.spend(self._row != self._last_counted_row, 1)
        self._last_counted_row = self._row


def _span(text: str | None) -> int:
    return min(max(int(text), 1), _WIDEST_SPAN) if text and text.isdecimal() and len(text) < 9 else 1
