"""Which lab a worksheet says that it is the form of: by a defined name, or else by what is printed on it."""

from collections.abc import Iterable

from labreport._language.catalogue import LANGS
from labreport._model.bookmarks import KIND, LAB, OWN_CALCULATION, bookmarked, issued_codes, title_bookmark
from labreport._model.declarations import Form
from labreport._spreadsheets.cells import Grid

_LEGENDS = ("Yellow cells: data", "Sárga cella: adat")  # as on the workbooks that are out already


def named_kinds(grids: Iterable[Grid]) -> list[str]:
    return [name for grid in grids for name in bookmarked(KIND, grid.names)]


def named_labs(grids: Iterable[Grid]) -> list[str]:
    return [name for grid in grids for name in bookmarked(LAB, grid.names)]


def issued_to(grids: Iterable[Grid]) -> list[str]:
    """The code of the student whom `assign` made the workbook for, if it did."""
    return issued_codes(name for grid in grids for name in grid.names)


def is_for_own_calculation(grids: Iterable[Grid]) -> bool:
    return any(OWN_CALCULATION in grid.names for grid in grids)


def is_form(grid: Grid, form: Form) -> bool:
    """The title alone is not enough: a student may copy it from the handout to a sheet of their own."""
    if title_bookmark(form) in grid.names:
        return True
    titles = {form.title(lang) for lang in LANGS}
    texts = grid.words.values()
    return not titles.isdisjoint(texts) and any(map(is_legend, texts))


def is_legend(value: object) -> bool:
    """The remark under a form's title, however a release has worded the rest of it."""
    return isinstance(value, str) and value.startswith(_LEGENDS)
