"""Cells of Excel 97–2003 files, through xlrd, which keeps rows ragged and reports error cells."""

import io

from labreport._model.problems import refusal

from . import limits
from .cells import Broken, Cell, Grid
from .number_formats import excel_epoch, number_format
from .xml_package import PASSWORD_PROTECTED


def read_xls(data: bytes) -> list[Grid]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise refusal("password-protected", PASSWORD_PROTECTED) from error
        raise
    limits.check_worksheets(book.nsheets)
    budget, epoch, grids = limits.Budget(), excel_epoch(book.datemode == 1), []
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        grid = Grid(sheet.name)
        grid.merges = {(top + 1, left + 1): (bottom, right) for top, bottom, left, right in sheet.merged_cells}
        for row in range(sheet.nrows):
            before = len(grid.cells)
            for column, kind in enumerate(sheet.row_types(row)):
                position, value = (row + 1, column + 1), sheet.cell_value(row, column)
                if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    code = book.format_map.get(book.xf_list[sheet.cell_xf_index(row, column)].format_key)
                    grid.cells[position] = number_format((code and code.format_str) or "").cell(value, epoch)
                elif kind == xlrd.XL_CELL_ERROR:
                    grid.cells[position] = Cell(Broken(xlrd.error_text_from_code.get(value, "#N/A")))
                elif kind == xlrd.XL_CELL_BOOLEAN:
                    grid.add_text(position, "TRUE" if value else "FALSE")
                elif kind == xlrd.XL_CELL_TEXT:
                    grid.add_text(position, value)
            budget.spend(len(grid.cells) > before, len(grid.cells) - before)
        grids.append(grid)
        book.unload_sheet(index)
    return grids
