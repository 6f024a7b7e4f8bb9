"""The worksheets, the range and the cells that the user wants read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from labreport._language.audience import either
from labreport._language.letters import fold
from labreport._language.text import joined, quoted, say
from labreport._model.draft import EDITED
from labreport._model.problems import Problem, UsageError, refusal
from labreport._spreadsheets.cells import Grid, Position, parse_address

from .places import number_in

_AREA = re.compile(
    r"(?:'?(?P<sheet>.+?)'?!)?(?P<first>\$?[A-Z]{0,3}\$?\d{0,7})(?:[:-](?P<last>\$?[A-Z]{0,3}\$?\d{0,7}))?"
)
_FAR = 10**8


class Area(NamedTuple):
    sheet: str | None
    first: Position
    last: Position

    def holds(self, sheet: str, position: Position) -> bool:
        is_inside = all(low <= place <= high for low, place, high in zip(self.first, position, self.last, strict=True))
        return is_inside and (self.sheet is None or text_key(self.sheet) == text_key(sheet))


def parse_area(text: str) -> Area | None:
    """`B3`, `A5:F20`, columns `C` or `C:E`, rows `12` or `12:15`; each perhaps after `Sheet!`."""
    match = _AREA.fullmatch(text.strip())
    if not match or not match["first"].strip("$"):
        return None
    ends = []
    for end, open_end in ((match["first"], 0), (match["last"] or match["first"], _FAR)):
        letters, digits = re.sub(r"[$\d]", "", end), re.sub(r"\D", "", end)
        ends.append((int(digits) if digits else open_end, parse_address(f"{letters}1")[1] if letters else open_end))
    return Area(match["sheet"], ends[0], ends[1])


def text_key(text: str) -> str:
    return " ".join(fold(text).split()).strip(" :=")


def cells_named(grids: Sequence[Grid], text: str) -> list[tuple[Grid, Position]]:
    """The cells that hold the text: exactly, else in any case, else without their unit in brackets."""

    def bare(label: str) -> str:
        return text_key(re.sub(r"\s*[\[(].*", "", label, flags=re.DOTALL))

    texts = [
        (grid, place, cell.value)
        for grid in grids
        for place, cell in grid.cells.items()
        if isinstance(cell.value, str) and len(cell.value) < 300
    ]
    for key, wanted in ((str.strip, text.strip()), (text_key, text_key(text)), (bare, text_key(text))):
        if found := [(grid, place) for grid, place, label in texts if key(label) == wanted]:
            return found
    return []


def chosen_sheets(grids: list[Grid], names: Sequence[str]) -> list[Grid]:
    """Without names: all, or the one that was edited in the web page."""
    chosen = [] if names else [grid for grid in grids if grid.name.endswith(EDITED)]
    for name in names:
        found = [grid for grid in grids if text_key(grid.name) == text_key(name)]
        found = found or [grid for number, grid in enumerate(grids, 1) if str(number) == name.strip()]
        if not found:
            listed = joined(quoted(grid.name) for grid in grids)
            raise refusal(
                "no-worksheet",
                say("There is no worksheet {name}. The worksheets are: {names}.", name=quoted(name), names=listed),
            )
        chosen += found
    return [grid for grid in grids if not chosen or any(grid is one for one in chosen)]


def chosen_range(text: str | None) -> Area | None:
    if not text:
        return None
    sheet, mark, cells = text.rpartition("!")
    if area := parse_area(sheet + mark + cells.upper()):
        return area
    raise UsageError(
        either(
            say("--range: {found} is no range. Write it like A5:F20, or Sheet!A5:F20.", found=quoted(text)),
            say("{found} is no range. Write it like A5:F20.", found=quoted(text)),
        )
    )


def cropped(grid: Grid, area: Area) -> Grid:
    return replace(grid, cells={place: cell for place, cell in grid.cells.items() if area.holds(grid.name, place)})


def without(grids: list[Grid], unwanted: Sequence[str], warnings: list[Problem]) -> list[Grid]:
    """Each item is a header or a label, which goes with its numbers, or else an area."""
    removed: dict[str, set[Position]] = {grid.name: set() for grid in grids}
    for text in unwanted:
        found = [(grid, place) for grid, label in cells_named(grids, text) for place in _labelled_by(grid, label)]
        if not found and (area := parse_area(text)):
            found = [(grid, place) for grid in grids for place in grid.cells if area.holds(grid.name, place)]
        if not found:
            warnings.append(
                Problem(
                    "option-unused",
                    None,
                    either(
                        say("--ignore: {found} is not on this sheet.", found=quoted(text)),
                        say("{found} is not on this sheet.", found=quoted(text)),
                    ),
                )
            )
        for grid, place in found:
            removed[grid.name].add(place)
    return [
        replace(grid, cells={place: cell for place, cell in grid.cells.items() if place not in removed[grid.name]})
        if removed[grid.name]
        else grid
        for grid in grids
    ]


def _labelled_by(grid: Grid, label: Position) -> Iterator[Position]:
    """The label, and the numbers right of it, or else the column under it as far as its table reaches."""
    yield label
    row, column = label
    beside = [place for place in grid.rows[row] if place > column]
    if any(number_in(grid.cells[row, place]) is not None for place in beside[:2]):
        for count, place in enumerate(beside):
            if count > 0 and number_in(grid.cells[row, place]) is None:
                break
            yield row, place
        return
    has_begun = False
    for line in (line for line in grid.rows if line > row):
        if has_begun and all(number_in(cell) is None for cell in grid.rows[line].values()):
            break
        if has_begun and line - 1 not in grid.rows and len(grid.rows[line]) * 2 <= len(grid.rows[row]) + 1:
            break
        has_begun = has_begun or number_in(grid.cells.get((line, column))) is not None
        yield line, column
