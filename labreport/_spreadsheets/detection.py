"""Tells a file's format from its content, whatever the extension claims, and reads its cells."""

import io
import zipfile

from labreport._language.text import say
from labreport._model.problems import SheetError, refusal

from . import limits
from .cells import Grid
from .delimited import read_delimited
from .ods import read_ods
from .xls import read_xls
from .xlsx import read_xlsx
from .xml_package import PASSWORD_PROTECTED

_EMPTY = say("This is not a lab sheet. The file is empty. Save the filled workbook again.")
_DAMAGED = say("The file is damaged or cut off (perhaps a download was interrupted). Save or download it again.")
_UNSUPPORTED = say("This is not a lab sheet: the file is not a readable spreadsheet. Save it as xlsx, xls, ods or csv.")


def read_grids(data: bytes) -> tuple[str, list[Grid]]:
    """The usual extension of the file's real format, and its worksheets."""
    limits.check_file_size(len(data))
    try:
        extension, grids = _read(data) if data else ("", [])
    except (SheetError, MemoryError):
        raise
    except Exception as error:  # the parsers report damage as almost any exception
        raise refusal("damaged-file", _DAMAGED) from error
    if not any(grid.cells for grid in grids):
        raise refusal("empty-file", _EMPTY)
    return extension, grids


def _read(data: bytes) -> tuple[str, list[Grid]]:
    if data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            names = {name.lower().replace("\\", "/") for name in package.namelist()}
            if any(name.endswith("workbook.xml") for name in names):
                return "xlsx", read_xlsx(package)
            if "content.xml" in names:
                return "ods", read_ods(package)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal("password-protected", PASSWORD_PROTECTED)
        if "WordDocument".encode("utf-16-le") not in data:
            return "xls", read_xls(data)
    elif grid := read_delimited(data):
        return "csv", [grid]
    raise refusal("not-a-lab-sheet", _UNSUPPORTED)
