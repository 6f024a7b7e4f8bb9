"""A table of results, independent of where it is shown: page, terminal, workbook or pandas."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from labreport._language.text import Text, Wording, pick, plain

from .entry import Entry
from .expressions import Quantity

Item = float | int | str | Text | Entry | None
_MOST_PADDING = 3


class Heading(NamedTuple):
    name: str  # markup
    unit: str  # plain text, perhaps the user's

    @property
    def is_symbol(self) -> bool:
        return self.name.startswith("$")


@dataclass(frozen=True)
class ResultTable:
    """Numbers are in the columns' `unit`; an Entry is a reading, shown as it was typed."""

    title: Text
    columns: Sequence[Quantity]
    rows: Sequence[Sequence[Item]]
    marked: Collection[int] = ()  # indices of rows to stand out
    footer: Sequence[Sequence[Item]] = ()  # rows that are only shown, such as a total

    @property
    def is_blank(self) -> bool:
        """As that of a fit which could not be made."""
        return all(item is None for row in self.rows for item in row)

    def _typed_unit(self, place: int) -> str | None:
        return next((item.unit for row in self.rows if isinstance(item := row[place], Entry) and item.filled), None)

    def headings(self, lang: str) -> list[Heading]:
        return [
            Heading(
                f"${pick(column.symbol, lang)}$" if column.symbol else pick(column.label, lang),
                self._typed_unit(place) or column.shown or pick(column.unit, lang),
            )
            for place, column in enumerate(self.columns)
        ]

    def plain_headings(self, lang: str) -> list[str]:
        return [plain(name) + (f" [{unit}]" if unit else "") for name, unit in self.headings(lang)]

    def texts(self, lang: str) -> list[list[str]]:
        columns = [self._column_texts(place, lang) for place in range(len(self.columns))]
        return [list(row) for row in zip(*columns, strict=True)]

    def _column_texts(self, place: int, lang: str) -> list[str]:
        items, unit = [row[place] for row in (*self.rows, *self.footer)], self._typed_unit(place)
        # A spreadsheet stores 54.0 as 54; its neighbours in the column tell how it was typed.
        places = [item.places for item in items if isinstance(item, Entry) and item.unit == unit]
        padding = max((count for count in places if count <= _MOST_PADDING), default=0)

        def text(item: Item) -> str:
            if isinstance(item, Entry):
                if item.unit == unit or item.typed is None:
                    return item.as_typed(lang, padding)
                return f"{item.as_typed(lang)} {item.unit}"
            if isinstance(item, str | Text):
                return pick(item, lang)
            return str(item) if isinstance(item, int) else self.columns[place].text(item, lang)

        return [text(item) for item in items]

    def cells(self, lang: str, shown_units: bool) -> list[list[float | str | None]]:
        """Unrounded, in the units of the headings or in SI."""
        units = [self._typed_unit(place) for place in range(len(self.columns))]

        def cell(item: Item, place: int) -> float | str | None:
            if isinstance(item, Entry):
                if not shown_units or item.typed is None:
                    return item.number
                return item.typed if item.unit == units[place] else f"{item.as_typed(lang)} {item.unit}"
            if isinstance(item, str | Text):
                return pick(item, lang)
            return self.columns[place].in_shown_unit(item) if shown_units and isinstance(item, float) else item

        return [[cell(item, place) for place, item in enumerate(row)] for row in self.rows]

    def shortened(self, most: int) -> "ResultTable":
        """The first rows, and a few of the marked ones beyond them."""
        kept = [
            *range(min(most, len(self.rows))),
            *sorted(row for row in self.marked if most <= row < len(self.rows))[:10],
        ]
        marked = {place for place, row in enumerate(kept) if row in self.marked}
        marked |= {row - len(self.rows) + len(kept) for row in self.marked if row >= len(self.rows)}
        return replace(self, rows=[self.rows[row] for row in kept], marked=marked)


def words(key: str, label: Wording) -> Quantity:
    """A column of text or of counts."""
    return Quantity(key, "", label=label)
