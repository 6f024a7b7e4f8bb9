"""Finding the header of a table, which may take several rows and may run down a column."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from labreport._model.declarations import Field, Table
from labreport._spreadsheets.cells import Grid, Position
from labreport._spreadsheets.typed_numbers import split_number

from .labels import DESCRIBED, GUESSED, LabelIndex, Match, description_key, find_choice, heading_unit, unit_in

_UNLABELLED_REACH = 3


class Column(NamedTuple):
    match: Match
    position: Position  # of its label

    @property
    def place(self) -> int:
        return self.position[1]


class Header(NamedTuple):
    """`grid` is transposed where the runs are columns, so that records are always its rows."""

    grid: Grid
    columns: dict[str, Column]
    repeats: list[Column]  # further columns with a name that is already taken
    last_row: int
    cells: frozenset[Position]  # upright

    @property
    def address(self) -> str:
        return self.grid.address(min(column.position for column in self.columns.values()))


def find_headers(grid: Grid, table: Table, index: LabelIndex, renamed: Mapping[str, Field]) -> Iterator[Header]:
    """`renamed` maps the folded text of headers that the user has explained to their columns."""
    finder = _Finder(table, index, renamed)
    hints = [position for position, text in grid.words.items() if finder.hints_at_column(text)]
    for axis in (0, 1):
        lines = sorted(line for line, count in Counter(position[axis] for position in hints).items() if count >= 2)
        oriented = grid.transposed if axis and lines else grid
        headers = [header for line in lines if (header := finder.header_at(oriented, line))]
        taken: set[Position] = set()
        for header in sorted(headers, key=lambda header: -len(header.columns)):
            if taken.isdisjoint(header.cells):
                taken |= header.cells
                yield header


def holds_number(grid: Grid, position: Position) -> bool:
    cell = grid.cells.get(position)
    return cell is not None and (not isinstance(cell.value, str) or split_number(cell.value) is not None)


def header_key(text: str) -> str:
    return " ".join(text.split()).casefold()


class _Finder:
    def __init__(self, table: Table, index: LabelIndex, renamed: Mapping[str, Field]) -> None:
        self._table, self._index = table, index
        self._renamed = {text: field for text, field in renamed.items() if table.by_key.get(field.key) is field}

    def hints_at_column(self, text: str) -> bool:
        return bool(self._matches(text, None))

    def _matches(self, text: str, unit: str | None) -> list[Match]:
        if self._renamed:
            bare = re.sub(r"\s*[\[(].*", "", text)
            if field := self._renamed.get(header_key(text)) or self._renamed.get(header_key(bare)):
                own = heading_unit(text) or unit_in(text.partition("/")[2]) or unit
                return [Match(field, DESCRIBED + 1, None, own, "" if own else text[len(bare) :].strip(" ()"))]
        return list(self._index.best(text, unit, self._table))

    def header_at(self, grid: Grid, row: int) -> Header | None:
        own = [column for column in grid.rows[row] if self.hints_at_column(grid.text((row, column)))]
        under = next((line for line in (row + 1, row + 2) if line in grid.rows), row + 1)
        has_unit_row = self._is_unit_row(grid, under, own)
        headings = self._headings(grid, row - 1)
        options: dict[Position, list[Match]] = {}
        for column in sorted({*grid.rows[row], *headings, *(grid.rows[under] if has_unit_row else ())}):
            below = grid.text((under, column)) if has_unit_row else ""
            if found := self._column(grid, (row, column), headings.get(column, ""), below, under):
                options[found[0]] = found[1]
        columns, repeats = _assign(options, headings)
        if len(columns) < 2:
            return None
        self._add_unlabelled(grid, row, columns)
        labels = [column.position for column in (*columns.values(), *repeats)]
        units = [(under, column) for _, column in labels if has_unit_row]
        return Header(
            grid, columns, repeats, under if has_unit_row else row, frozenset(map(grid.upright, labels + units))
        )

    def _column(
        self, grid: Grid, position: Position, heading: str, below: str, under: int
    ) -> tuple[Position, list[Match]] | None:
        row, column = position
        text, unit = grid.text(position), (unit_in(below) or below) if below else None
        if not text or (unit_in(text) and not self._matches(text, None)):
            # A name that stands in the row above or below the others, as in a merged cell.
            above = grid.text((row - 1, column)) if heading else ""
            if above and (matches := self._matches(above, unit_in(text) or unit)):
                return (row - 1, column), matches
            matches = self._matches(below, None) if below and not unit_in(below) else []
            return ((under, column), matches) if matches else None
        headed = self._matches(f"{heading} {text}", unit) if heading and not heading_unit(heading) else []
        matches = [match for match in headed if match.strength == DESCRIBED] or self._matches(text, unit)
        if not matches and below and not unit_in(text):
            matches = self._matches(below, None) if not unit_in(below) or "[" in below else []
        shared = heading_unit(heading) if heading else None
        return (position, [_with_shared_unit(match, shared) for match in matches]) if matches else None

    def _is_unit_row(self, grid: Grid, row: int, columns: list[int]) -> bool:
        if any(holds_number(grid, (row, column)) for column in columns):
            return False
        texts = [text for column in columns if (text := grid.text((row, column)))]
        return any(unit_in(text) is not None for text in texts) or (len(texts) > 1 and len(set(texts)) == 1)

    def _headings(self, grid: Grid, row: int) -> dict[int, str]:
        """The text above each column: a heading reaches to the end of its merged cell, or to the next heading."""
        starts = list(grid.rows.get(row, ()))
        if not starts or any(holds_number(grid, (row, column)) for column in starts):
            return {}
        headings = {}
        for start, following in zip(starts, [*starts[1:], starts[-1] + 20], strict=True):
            text = grid.text((row, start))
            matches = self._index.match(text)
            if matches and not self.hints_at_column(text) and max(m.strength for m in matches) > GUESSED:
                continue  # the label of an empty field
            end = grid.merges[row, start][1] + 1 if (row, start) in grid.merges else following
            headings.update(dict.fromkeys(range(start, min(end, start + 20)), text))
        return headings

    def _add_unlabelled(self, grid: Grid, row: int, columns: dict[str, Column]) -> None:
        field = self._table.by_key.get(self._table.unlabelled)
        if field is None or field.key in columns:
            return
        first = min(column.place for column in columns.values())
        for column in range(first - 1, first - 1 - _UNLABELLED_REACH, -1):
            if any(find_choice(field, grid.text((row + step, column))) for step in (1, 2)):
                columns[field.key] = Column(Match(field, DESCRIBED), (row, column))
                return


def _with_shared_unit(match: Match, unit: str | None) -> Match:
    usable = match.unit is None and unit and match.field.unit and match.field.fits(unit)
    return match._replace(unit=unit) if usable else match


def _assign(options: dict[Position, list[Match]], headings: dict[int, str]) -> tuple[dict[str, Column], list[Column]]:
    """Give each label its column: the sure ones first, then those that two streams share."""
    columns: dict[str, Column] = {}
    repeats = []
    for position, matches in sorted(options.items(), key=lambda item: (len(item[1]), -item[1][0].strength)):
        free = [match for match in matches if match.field.key not in columns] or matches
        heading = description_key(headings.get(position[1], ""))
        by_heading = [m for m in matches if m.field.stream and re.match(m.field.stream, heading)]
        left = [c for c in columns.values() if c.place < position[1] and c.match.field.stream]
        stream = max(left, key=lambda column: column.place).match.field.stream if left else ""
        by_neighbour = [match for match in free if stream and match.field.stream == stream]
        column = Column(([m for m in by_heading if m in free] or by_neighbour or free)[0], position)
        if column.match.field.key in columns:
            repeats.append(column)
        else:
            columns[column.match.field.key] = column
    return dict(sorted(columns.items(), key=lambda item: item[1].place)), repeats
