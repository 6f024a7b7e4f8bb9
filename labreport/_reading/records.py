"""A header and its rows, read as records."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import chain, count, takewhile
from typing import NamedTuple

from labreport._language.text import joined, quoted, say, say_in
from labreport._model.declarations import Field, Form, Table
from labreport._model.entry import Entry
from labreport._model.problems import Problem
from labreport._spreadsheets.cells import Cell, Position

from .cell_reading import Context, read_entry
from .headers import Header, holds_number
from .labels import SYMBOL, label_index
from .row_selection import RowSelector, has_value, ordinal_place, run_number, typed_number

_NO_ENTRY = Entry()


class Record(NamedTuple):
    number: int
    entries: dict[str, Entry]

    def entry(self, key: str) -> Entry:
        return self.entries.get(key, _NO_ENTRY)

    def value(self, key: str) -> float | None:
        return self.entry(key).number

    def text(self, key: str) -> str:
        value = self.entry(key).value
        return value if isinstance(value, str) else ""

    def cell(self, *keys: str) -> str | None:
        """The address of the first of these columns that the table has, else of the row's first cell."""
        return next((self.entries[key] for key in (*keys, *self.entries) if key in self.entries), _NO_ENTRY).cell


@dataclass
class Block:
    """A header with its records."""

    header: Header
    records: list[Record] = field(default_factory=list)
    numbered: bool = False
    filled: set[str] = field(default_factory=set)  # the columns that hold anything
    cells: set[Position] = field(default_factory=set)  # upright
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


def read_block(
    header: Header, form: Form, table: Table, other_headers: set[Position], decimal_mark: Callable[[], str]
) -> Block:
    selector = RowSelector(header, form, other_headers)
    rows = selector.select()
    block = Block(header, cells=set(header.cells), warnings=selector.warnings)
    grid = header.grid
    block.filled = {
        key
        for key, column in header.columns.items()
        if any(has_value(grid.rows[row].get(column.place)) for row in rows)
    }
    columns = {key: column for key, column in header.columns.items() if column.match.field.type != "ordinal"}
    entries: list[dict[str, Entry]] = [{} for _ in rows]
    typical = cache(partial(_typical, header, rows))
    for key, column in columns.items():
        described = _as_answer(column.match.field) if column.match.field.is_answer(block.filled) else column.match.field
        context = Context(decimal_mark, partial(typical, column.place))
        for row, record in zip(rows, entries, strict=True):
            position = (row, column.place)
            record[key] = read_entry(
                described, _cell_at(header, position), grid.address(position), column.match.unit, context
            )
    places = [column.place for column in (*header.columns.values(), *header.repeats)]
    for position in _unknown_columns(header, form, places):
        places.append(position[1])
        if table.strict and any(holds_number(grid, (row, position[1])) for row in rows):
            message = say("The column {label} is not known, so it was not used.", label=quoted(grid.text(position)))
            block.warnings.append(Problem("unknown-label", grid.address(position), message))
    block.cells.update(grid.upright((row, place)) for row in rows for place in places)
    numbers = _numbers(block, rows)
    block.records = [Record(number, record) for number, record in zip(numbers, entries, strict=True)]
    _check_repeats(block, rows)
    return block


def _unknown_columns(header: Header, form: Form, known: list[int]) -> list[Position]:
    """Extra columns of the table, whose cells must not be taken for labels: a column of H, M and L holds no length."""
    grid, index = header.grid, label_index(form)
    row = max(column.position[0] for column in header.columns.values() if column.match.field.type != "ordinal")

    def is_extra(place: int) -> bool:
        text = grid.text((row, place))
        return bool(text) and not holds_number(grid, (row, place)) and not index.best(text.partition("=")[0])

    outside = (takewhile(is_extra, count(start, step)) for start, step in ((min(known) - 1, -1), (max(known) + 1, 1)))
    between = (place for place in grid.rows[row] if min(known) < place < max(known) and place not in known)
    return [(row, place) for place in chain(*outside, filter(is_extra, between))]


@cache
def _as_answer(column: Field) -> Field:
    return replace(column, answer=True)


def _cell_at(header: Header, position: Position) -> Cell | None:
    """A cell merged downwards gives its value to every row it covers."""
    grid = header.grid
    if position not in grid.cells and grid.merges:
        row, column = position
        for top in range(row - 1, max(header.last_row, row - 40), -1):
            if (top, column) in grid.cells:
                return grid.cells[top, column] if grid.merges.get((top, column), (0, 0))[0] >= row else None
    return grid.cells.get(position)


def _typical(header: Header, rows: list[int], place: int) -> float | None:
    values = [abs(value) for row in rows if (value := typed_number(header.grid.rows[row].get(place)))]
    return statistics.median(values) if values else None


def _numbers(block: Block, rows: list[int]) -> list[int]:
    """The sheet's own run numbers if every row has a different one, else 1, 2, 3…"""
    grid, place = block.header.grid, ordinal_place(block.header)
    if place is not None and rows:
        numbers = [number for row in rows if (number := run_number(grid.rows[row].get(place))) is not None]
        if len(set(numbers)) == len(rows):
            block.numbered = True
            return numbers
        if numbers:
            message = say("Run numbers are missing or repeated, so the rows were numbered again from the top.")
            block.warnings.append(Problem("renumbered", grid.address((rows[0], place)), message))
    return list(range(1, len(rows) + 1))


def _check_repeats(block: Block, rows: list[int]) -> None:
    grid = block.header.grid
    for repeat in block.header.repeats:
        first = block.header.columns[repeat.match.field.key]
        cells = [(grid.rows[row].get(first.place), grid.rows[row].get(repeat.place)) for row in rows]
        if all(b is None or (a == b and first.match.unit == repeat.match.unit) for a, b in cells):
            continue
        message = say(
            "Two columns can mean {name}: {first} and {second}.",
            name=first.match.field.name,
            first=grid.address(first.position),
            second=grid.address(repeat.position),
        )
        harmless = repeat.match.strength < min(first.match.strength, SYMBOL) or first.match.field.is_answer(
            block.filled
        )
        harmless = harmless or first.match.strength > repeat.match.strength > SYMBOL or not first.match.field.numeric
        advice = say_in("of two columns", "The first is used.") if harmless else say("Delete or rename one of them.")
        problem = Problem("two-columns", grid.address(repeat.position), joined([message, advice], " "))
        (block.warnings if harmless else block.problems).append(problem)
