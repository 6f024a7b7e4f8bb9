"""Choosing a table among the candidates in a workbook, and joining one that comes in pieces."""

from labreport._language.text import say
from labreport._model.declarations import Form, Table
from labreport._model.problems import Problem
from labreport._spreadsheets.cells import Grid, Position

from .cell_reading import Context
from .explanations import Explained
from .headers import Header, find_headers
from .labels import EXPLAINED, label_index
from .records import Block, read_block

Claimed = dict[str, set[Position]]  # by worksheet

_MOST_CANDIDATES = 40


def read_tables(
    grids: list[Grid], form: Form, explained: Explained, context: Context
) -> tuple[dict[str, Block], Claimed]:
    """The block of each table that was found, and the cells that they take up."""
    index = label_index(form)
    headers = {
        table: [h for grid in grids for h in find_headers(grid, table, index, explained[grid.name])]
        for table in form.tables
    }
    complete = [h for table in form.tables for h in headers[table] if not table.missing(h.columns)]
    chosen: dict[str, Block] = {}
    claimed: Claimed = {grid.name: set() for grid in grids}
    for table in form.tables:
        blocks = [
            read_block(header, form, table, _cells_of_others(header, complete + headers[table]), context)
            for header in headers[table][:_MOST_CANDIDATES]
            if claimed[header.grid.name].isdisjoint(header.cells)
            and not (table.missing(header.columns) and (table.optional or _overlaps(header, complete)))
        ]
        # Labels down a column with one value each are fields, unless there is no other table.
        blocks = [block for block in blocks if not _is_list_of_fields(block, form)] or (
            [] if table.optional else blocks
        )
        if blocks:
            chosen[table.key], used = _concatenate(blocks) if table.optional else _choose(table, blocks)
            for block in used:
                claimed[block.header.grid.name] |= block.cells
    return chosen, claimed


def _overlaps(header: Header, others: list[Header]) -> bool:
    return any(other.grid.name == header.grid.name and not other.cells.isdisjoint(header.cells) for other in others)


def _cells_of_others(header: Header, headers: list[Header]) -> set[Position]:
    alike = (h for h in headers if h.grid is header.grid and h.cells.isdisjoint(header.cells))
    return {cell for other in alike for cell in other.cells}


def _is_list_of_fields(block: Block, form: Form) -> bool:
    header, index = block.header, label_index(form)
    labels = [c.position for c in header.columns.values() if c.match.field.type != "ordinal"]
    as_fields = sum(bool(index.best(header.grid.text(label))) for label in labels)
    return len(block.records) < 2 and as_fields * 2 > len(labels)


def _concatenate(blocks: list[Block]) -> tuple[Block, list[Block]]:
    first = blocks[0]
    for block in blocks[1:]:
        first.records += block.records
        absorb(first, block)
    return first, blocks


def absorb(main: Block, other: Block) -> None:
    main.filled |= other.filled
    main.numbering |= other.numbering
    for key, places in other.sources.items():
        main.sources.setdefault(key, []).extend(places)
    main.notes += other.notes
    main.problems += other.problems
    main.warnings += other.warnings


def _choose(table: Table, blocks: list[Block]) -> tuple[Block, list[Block]]:
    def rank(block: Block) -> tuple[bool, int, int, int]:
        inputs = [key for key in block.filled if not table.by_key[key].is_answer(block.filled)]
        explained = sum(column.match.strength == EXPLAINED for column in block.header.columns.values())
        return (
            not table.missing(block.filled),
            explained if block.records else 0,
            len(inputs),
            len(block.header.columns),
        )

    main, *others = sorted(blocks, key=rank, reverse=True)
    used = [main]
    for other in others:
        if other.header.grid.name == main.header.grid.name and not other.header.cells.isdisjoint(main.cells):
            continue
        is_rival = not table.missing(other.filled)
        if not other.records or (is_rival and _values(other) == _values(main)):
            if not table.missing(other.header.columns):
                used.append(other)
                main.numbering |= other.numbering
        elif _adds_columns(table, main, other):
            _join(main, other, announce=is_rival)
            used.append(other)
        elif is_rival:
            main.rivals.append(other)
            used.append(other)
    return main, used


def _values(block: Block) -> list[dict[str, object]]:
    return [{key: entry.value for key, entry in record.entries.items() if entry.filled} for record in block.records]


def _adds_columns(table: Table, main: Block, other: Block) -> bool:
    """Whether `other` holds more readings of the same runs, or the student's results for them."""
    numbers = {record.number for record in main.records}
    same_runs = (
        {record.number for record in other.records} <= numbers
        if other.numbered
        else len(other.records) == len(main.records) and other.header.grid.flipped == main.header.grid.flipped
    )
    inputs = {key for key in other.filled if table.by_key[key].type != "ordinal"}
    inputs = {key for key in inputs if not table.by_key[key].is_answer(main.filled)}
    return same_runs and inputs.isdisjoint(main.filled) and (not inputs or bool(table.missing(other.filled)))


def _join(main: Block, other: Block, announce: bool) -> None:
    by_number = {record.number: record for record in main.records}
    for place, record in enumerate(other.records):
        target = by_number[record.number] if other.numbered else main.records[place]
        target.entries.update({key: entry for key, entry in record.entries.items() if not target.entry(key).filled})
    absorb(main, other)
    if announce:
        message = say(
            "This table is taken for worked-out results; the readings come from {main}.", main=main.header.address
        )
        main.warnings.append(Problem("two-tables", other.header.address, message))
