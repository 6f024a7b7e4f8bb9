"""The instructor's workbook, from which each student's sheet is made."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

from labreport._kinds import get_kind
from labreport._kinds._shared.kind import Kind
from labreport._language.catalogue import Lang
from labreport._model.lab_file import LabFile
from labreport._model.problems import Problem, SheetError
from labreport._reading.options import Options
from labreport._reading.places import located
from labreport._reading.reader import read
from labreport._reading.readings import Readings
from labreport._spreadsheets.cells import Cell, Grid
from labreport._spreadsheets.detection import read_grids
from labreport._spreadsheets.formulas.book import Address, Book

from .givens import Name, givens_of
from .ranges import Choices, FaultyRange, cell_of, choices_in


class Model:
    """As the record keeps it: an xlsx with ranges, with no answers, and with a cell for each of `WHO`."""

    def __init__(self, data: bytes, options: Options) -> None:
        self.data, self._options = data, options
        self.grids = read_grids(data)[1]
        self.kind: Kind[Any] = get_kind(options.kind or "", options.lab)
        assert options.lang
        self.lang: Lang = options.lang
        self.ranges = ranges_in(self.grids, self.lang)

    def readings(self, draws: Mapping[str, str]) -> Readings:
        return read(with_cells(self.grids, self.cells(draws)), self.kind.form, self._options)

    def cells(self, draws: Mapping[str, str]) -> dict[str, Cell]:
        return drawn_cells(self.grids, draws)

    @cached_property
    def sample(self) -> Readings:
        """With the first value of each range."""
        return self.readings(first_values(self.ranges))

    @cached_property
    def drawn(self) -> dict[str, Name]:
        """The given that each range is for, by its cell."""
        givens = givens_of(self.sample).items()
        names = {entry.cell: name for name, entries in reversed(givens) for entry in entries}
        return {cell: names[cell] for cell in self.ranges if cell in names}

    @cached_property
    def formula_cells(self) -> list[str]:
        return [grid.address(position) for grid in self.grids for position, cell in grid.cells.items() if cell.formula]

    @property
    def row_cell(self) -> str | None:
        """That of "Assigned row", if it holds a range."""
        cell = self.sample.entry("row").cell
        return cell if cell in self.ranges else None


@lru_cache(maxsize=2)  # a worker needs it for every student
def cached_model(data: bytes, kind: str, lang: Lang, lab: LabFile | None) -> Model:
    return Model(data, Options(kind, lang, lab=lab))


def ranges_in(grids: list[Grid], lang: str) -> dict[str, Choices]:
    ranges, problems = {}, []
    for grid in grids:
        for position, text in sorted(grid.texts.items()):
            try:
                if choices := choices_in(text, lang):
                    ranges[grid.address(position)] = choices
            except FaultyRange as fault:
                problems.append(Problem("faulty-range", grid.address(position), fault.reason))
    if problems:
        raise SheetError(problems)
    return ranges


def first_values(ranges: Mapping[str, Choices]) -> dict[str, str]:
    return {cell: choices.value(0) for cell, choices in ranges.items()}


def with_cells(grids: list[Grid], cells: Mapping[str, Cell]) -> list[Grid]:
    changed = {grid.name: replace(grid, cells=dict(grid.cells)) for grid in grids}
    for address, cell in cells.items():
        worksheet, position = located(address)
        changed[worksheet].cells[position] = cell
    return list(changed.values())


def drawn_cells(grids: list[Grid], draws: Mapping[str, str]) -> dict[str, Cell]:
    """The draws, and the value that each formula then has."""
    cells = {address: cell_of(drawn) for address, drawn in draws.items()}
    formulas = [(grid, position) for grid in grids for position, cell in grid.cells.items() if cell.formula]
    book = Book(with_cells(grids, cells) if formulas else [])
    for grid, position in formulas:
        followed, stored = book.follow(Address(grid.name, position)), grid.cells[position]
        if followed and followed.value is not None:
            cells[grid.address(position)] = Cell(float(f"{followed.value:.12g}"), stored.decimals)
    return cells
