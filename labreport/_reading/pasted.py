"""The header of a block that is pasted into the web page's grid."""

from collections.abc import Sequence

from labreport._model.declarations import Form, Table
from labreport._spreadsheets.cells import Grid

from .headers import find_headers
from .labels import GUESSED, Match, label_index


def pasted_header(
    rows: Sequence[Sequence[str]], form: Form, table: Table
) -> tuple[int, dict[int, tuple[str, str | None]]]:
    """How many of the first rows it takes, and by their places from 0 the key and the unit of the columns it names."""
    grid, index = Grid(""), label_index(form)
    for row, texts in enumerate(rows, 1):
        for column, text in enumerate(texts, 1):
            grid.add_text((row, column), text)
    matches: dict[int, Match] = {}
    if header := next((one for one in find_headers(grid, table, index, {}) if not one.grid.flipped), None):
        count, matches = header.last_row, {one.place: one.match for one in header.columns.values()}
    else:
        found = {column: index.best(grid.text((1, column)), None, table) for column in grid.rows.get(1, ())}
        count, matches = 1, {column: best[0] for column, best in found.items() if len(best) == 1}
    sure = {place - 1: (one.field.key, one.unit) for place, one in matches.items() if one.strength > GUESSED}
    return (count if sure else 0), sure
