"""Finding the header of a table, which may take several rows and may run down a column."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from labreport._model.declarations import Field, Table
from labreport._spreadsheets.cells import Grid, Position

from .labels import (
    DESCRIBED,
    EXPLAINED,
    GUESSED,
    LabelIndex,
    Match,
    description_key,
    find_choice,
    heading_unit,
    unit_in,
)
from .places import holds_number
from .sub_headers import SubHeader, sub_header

_UNLABELLED_REACH = 3
_LONGEST_BLOCK = 2000  # rows between two values of a column that names only the first run of each block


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
    row: int  # of the names
    last_row: int
    cells: frozenset[Position]  # upright

    def text_of(self, place: int) -> str:
        """All that stands above a column's readings."""
        texts = [self.grid.text((row, place)) for row in range(self.row, self.last_row + 1)]
        return " ".join(" ".join(texts).split()) or " ".join(self.grid.text((self.row - 1, place)).split())

    @property
    def address(self) -> str:
        return self.grid.address(min(column.position for column in self.columns.values()))


def find_headers(grid: Grid, table: Table, index: LabelIndex, explained: Mapping[Position, Match]) -> Iterator[Header]:
    own = {place: match for place, match in explained.items() if table.by_key.get(match.field.key) is match.field}
    finder = _Finder(table, index, own, explained.keys() - own.keys())
    hints = own.keys() | {
        position
        for position, text in grid.words.items()
        if (matches := index.best(text, None, table)) and not _labels_one_value(grid, position, matches)
    }
    for axis in (0, 1):
        lines = sorted(line for line, count in Counter(position[axis] for position in hints).items() if count >= 2)
        oriented = grid.transposed if axis and lines else grid
        headers = [header for line in lines for header in finder.headers_at(oriented, line)]
        taken: set[Position] = set()
        for header in sorted(headers, key=lambda header: -len(header.columns)):
            if taken.isdisjoint(header.cells):
                taken |= header.cells
                yield header


def _labels_one_value(grid: Grid, position: Position, matches: Iterable[Match]) -> bool:
    """`Diameter | d [mm] | 20` is no sign of a header, though a diameter may also be a column."""
    if not all(match.field.per_run for match in matches):
        return False
    row, column = position
    numbers = [holds_number(grid, (row, column + step)) for step in (1, 2, 3)]
    return numbers[:2] == [True, False] or numbers == [False, True, False]


class _Finder:
    def __init__(
        self, table: Table, index: LabelIndex, explained: Mapping[Position, Match], others: Collection[Position]
    ) -> None:
        """`others` are the cells that the user has given to another table."""
        self._table, self._index, self._explained, self._others = table, index, explained, others

    def _matches(self, text: str, unit: str | None) -> tuple[Match, ...]:
        return self._index.best(text, unit, self._table)

    def headers_at(self, grid: Grid, row: int) -> list[Header]:
        explained = {
            place[1]: match for upright, match in self._explained.items() if (place := grid.upright(upright))[0] == row
        }
        names = grid.rows.get(row, {})
        own = [
            column
            for column in {*names, *explained}
            if column in explained or self._matches(grid.text((row, column)), None)
        ]
        under = sub_header(grid, row, own)
        headings = self._headings(grid, row - 1)
        options: dict[Position, list[Match]] = {}
        for column in sorted({*names, *headings, *under.units, *under.trials, *explained}):
            below, trial = under.units.get(column, ""), under.trials.get(column, 0)
            # Under one name, the next columns may go on with only a unit or the number of a repeat.
            named = column if column in names or not (below or trial) else under.continued.get(column, column)
            if column in explained or named in explained:
                match = explained.get(column) or explained[named]
                unit = match.unit if match.unit_is_given or not below else unit_in(below) or match.unit or below
                options[row, column] = [match._replace(unit=unit, repeat=match.repeat or trial)]
            elif grid.upright((row, column)) in self._others or column in under.derived:
                continue
            elif found := self._column(grid, (row, column), headings.get(column, ""), below, under.unit_row):
                options[found[0]] = [
                    match._replace(repeat=trial) if trial and not match.repeat else match for match in found[1]
                ]
            elif named != column and (
                found := self._column(grid, (row, named), headings.get(named, ""), below, under.unit_row)
            ):
                options[row, column] = [
                    match._replace(repeat=trial)
                    for match in found[1]
                    if match.field.fits(match.unit or match.field.unit)
                ]
        options = self._without_single_values(grid, row, options, under)
        pieces = _apart(grid, row, options, under)
        may_be_tables = len(pieces) > 1 and min(map(len, pieces)) > 1
        parts = [self._header(grid, row, piece, under, headings) for piece in pieces if may_be_tables]
        if not parts or any(part is None or self._table.missing(part.columns) for part in parts):
            parts = [self._header(grid, row, options, under, headings)]
        return [part for part in parts if part]

    def _without_single_values(
        self, grid: Grid, row: int, options: dict[Position, list[Match]], under: SubHeader
    ) -> dict[Position, list[Match]]:
        """What may be given once for all runs, has one number, and stands apart from the table is no column of it."""
        long = [column for _, column in options if (under.last_row + 2, column) in grid.cells]

        def is_single(position: Position, matches: list[Match]) -> bool:
            column = position[1]
            if column in long or not long or not holds_number(grid, (under.last_row + 1, column)):
                return False
            nearest = min(long, key=lambda other: abs(other - column))
            return (
                all(match.strength != EXPLAINED for match in matches)
                and any(once.field.key == matches[0].field.key for once in self._index.best(grid.text(position)))
                and _has_gap(grid, row, min(nearest, column), max(nearest, column), under)
            )

        return {position: matches for position, matches in options.items() if not is_single(position, matches)}

    def _header(
        self, grid: Grid, row: int, options: dict[Position, list[Match]], under: SubHeader, headings: dict[int, str]
    ) -> Header | None:
        columns, repeats = _assign(_possible(grid, options, under), headings)
        if len(columns) < 2 or all(
            one.match.field.per_run or one.match.field.type == "ordinal" for one in columns.values()
        ):
            return None
        self._add_unlabelled(grid, row, columns)
        self._add_remarks(grid, row, under.last_row, columns)
        labels = [column.position for column in (*columns.values(), *repeats)]
        lower = [
            (line, column)
            for _, column in labels
            for line in range(row + 1, under.last_row + 1)
            if (line, column) in grid.cells
        ]
        names = max(column.position[0] for column in columns.values() if column.match.field.type != "ordinal")
        return Header(grid, columns, repeats, names, under.last_row, frozenset(map(grid.upright, labels + lower)))

    def _column(
        self, grid: Grid, position: Position, heading: str, below: str, under: int
    ) -> tuple[Position, Sequence[Match]] | None:
        row, column = position
        text, unit = grid.text(position), (unit_in(below) or below) if below else None
        if not text or (unit_in(text) and not self._matches(text, None)):
            # A name that stands in the row above or below the others, as in a merged cell.
            above = grid.text((row - 1, column)) if heading else ""
            if above and (matches := self._matches(above, unit_in(text) or unit)):
                return (row - 1, column), matches
            matches = self._matches(below, None) if below and not unit_in(below) else ()
            return ((under, column), matches) if matches else None
        headed = self._matches(f"{heading} {text}", unit) if heading and not heading_unit(heading) else ()
        matches = tuple(match for match in headed if match.strength == DESCRIBED) or self._matches(text, unit)
        if not matches and below and not unit_in(text):
            matches = self._matches(below, None) if not unit_in(below) or "[" in below else ()
        shared = heading_unit(heading) if heading else None
        return (position, [_with_shared_unit(match, shared) for match in matches]) if matches else None

    def _headings(self, grid: Grid, row: int) -> dict[int, str]:
        """The text above each column: a heading reaches to the end of its merged cell, or to the next heading."""
        starts = list(grid.rows.get(row, ()))
        if not starts or any(holds_number(grid, (row, column)) for column in starts):
            return {}
        headings = {}
        for start, following in zip(starts, [*starts[1:], starts[-1] + 20], strict=True):
            text = grid.text((row, start))
            matches = self._index.match(text)
            is_column = any(not match.field.per_run for match in self._matches(text, None))
            if matches and not is_column and max(m.strength for m in matches) > GUESSED:
                continue  # the label of an empty field
            end = grid.merges[row, start][1] + 1 if (row, start) in grid.merges else following
            headings.update(dict.fromkeys(range(start, min(end, start + 20)), text))
        return headings

    def _add_remarks(self, grid: Grid, row: int, last_row: int, columns: dict[str, Column]) -> None:
        """A column under any header whose values can only be one of our choices."""
        taken = {column.place for column in columns.values()}
        for field in self._table.columns:
            if field.key in columns or not field.is_mentioned:
                continue
            for place in (place for place in grid.rows.get(row, ()) if place not in taken):
                if all(find_choice(field, grid.text((last_row + step, place))) for step in (1, 2)):
                    columns[field.key] = Column(Match(field, DESCRIBED), (row, place))

    def _add_unlabelled(self, grid: Grid, row: int, columns: dict[str, Column]) -> None:
        field = self._table.by_key.get(self._table.unlabelled)
        if field is None or field.key in columns:
            return
        first = min(column.place for column in columns.values())
        for column in range(first - 1, first - 1 - _UNLABELLED_REACH, -1):
            if any(find_choice(field, grid.text((row + step, column))) for step in (1, 2)):
                columns[field.key] = Column(Match(field, DESCRIBED), (row, column))
                return


def _has_gap(grid: Grid, row: int, left: int, right: int, under: SubHeader) -> bool:
    """Whether a column between the two has no header, not even a part of a merged one."""
    column = grid.merges.get((row, left), (row, left))[1] + 1
    while column < right and ((row, column) in grid.cells or column in under.continued):
        column = grid.merges.get((row, column), (row, column))[1] + 1
    return column < right


def _apart(
    grid: Grid, row: int, options: dict[Position, list[Match]], under: SubHeader
) -> list[dict[Position, list[Match]]]:
    """The header cut at its empty columns and where it begins again, as tables may stand side by side."""
    parts: list[dict[Position, list[Match]]] = []
    previous = -1
    for position, matches in options.items():
        has_gap = _has_gap(grid, row, previous, position[1], under)
        is_again = (
            parts
            and not any(one.repeat for one in matches)
            and grid.text(position) in filter(None, map(grid.text, parts[-1]))
        )
        if not parts or has_gap or is_again:
            parts.append({})
        parts[-1][position], previous = matches, position[1]
    return parts


def _with_shared_unit(match: Match, unit: str | None) -> Match:
    usable = match.unit is None and unit and match.field.unit and match.field.fits(unit)
    return match._replace(unit=unit) if usable else match


def _possible(grid: Grid, options: dict[Position, list[Match]], under: SubHeader) -> dict[Position, list[Match]]:
    """Without the meanings that the user has given to another column, or that the rest of the header rules out."""
    matches = [match for found in options.values() for match in found]
    keys = {match.field.key for match in matches}
    explained = {match.field.key for match in matches if match.strength == EXPLAINED}

    others = [position[1] for position, found in options.items() if not all(one.field.per_run for one in found)]

    def is_possible(match: Match, position: Position) -> bool:
        field = match.field
        if match.strength == EXPLAINED:
            return True
        if field.key in explained or (field.goes_with and field.goes_with not in keys):
            return False
        return not field.per_run or _is_column_of_runs(grid, field, position, others, under)

    kept = {position: [one for one in found if is_possible(one, position)] for position, found in options.items()}
    return {position: found for position, found in kept.items() if found}


def _is_column_of_runs(grid: Grid, field: Field, position: Position, others: list[int], under: SubHeader) -> bool:
    """The label of a value that is given once may stand in line with the header, with its value beside or under it."""
    row, column = position
    nearest = min(others, key=lambda other: abs(other - column), default=column)
    if holds_number(grid, (row, column + 1)) or _has_gap(grid, row, min(nearest, column), max(nearest, column), under):
        return False
    lines = range(under.last_row + 1, under.last_row + _LONGEST_BLOCK)
    if field.choices:
        texts = [grid.text((line, column)) for line in lines[:3]]
        return all(texts) or any(find_choice(field, text) for text in texts[:2])
    return len(list(islice((line for line in lines if (line, column) in grid.cells), 2))) > 1


def _assign(options: dict[Position, list[Match]], headings: dict[int, str]) -> tuple[dict[str, Column], list[Column]]:
    """Give each label its column: the sure ones first, then those that two streams share."""
    columns: dict[str, Column] = {}
    repeats = []
    for position, matches in sorted(options.items(), key=lambda item: (len(item[1]), -item[1][0].strength)):
        free = [match for match in matches if match.field.key not in columns or match.repeat] or matches
        match = free[0] if len(free) == 1 else _by_stream(free, position[1], headings, columns.values())
        column = Column(match, position)
        if column.match.field.key in columns:
            repeats.append(column)
        else:
            columns[column.match.field.key] = column
    return dict(sorted(columns.items(), key=lambda item: item[1].place)), repeats


def _by_stream(matches: list[Match], place: int, headings: dict[int, str], settled: Iterable[Column]) -> Match:
    """That of the heading above, or else of the nearest column to the left."""
    heading = description_key(headings.get(place, ""))
    by_heading = [match for match in matches if match.field.stream and re.match(match.field.stream, heading)]
    left = [column for column in settled if column.place < place and column.match.field.stream]
    stream = max(left, key=lambda column: column.place).match.field.stream if left else ""
    return (by_heading or [match for match in matches if stream and match.field.stream == stream] or matches)[0]
