"""The defined names by which a workbook of ours says which lab it is and where its cells are.

They are part of the file format. Spreadsheet programs move them with their cells, but ignore case and allow few
characters in them: so a hyphen is written as two underscores, and a serial number tells `d` from `D`.
"""

import re
from collections.abc import Iterable

from .declarations import Field, Form, Table

PREFIX = "labreport_"
KIND, LAB = f"{PREFIX}kind_", f"{PREFIX}lab_"  # one that we ship, and a user's lab file
OWN_CALCULATION = f"{PREFIX}own_calculation"  # on an issued sheet whose results the student is to work out
_ISSUED = f"{PREFIX}issued_"  # before the code of the student whom a sheet was made for, in hexadecimal
_SERIAL = re.compile(rf"{PREFIX}\d+_")


def title_bookmark(form: Form) -> str:
    return _spelled(LAB + form.lab_name if form.lab_name else KIND + form.name)


def bookmarked(prefix: str, names: Iterable[str]) -> list[str]:
    """The kinds or the labs that these names stand for."""
    return [name.removeprefix(prefix).replace("__", "-") for name in names if name.startswith(prefix)]


def issued_bookmark(code: str) -> str:
    return _ISSUED + code.encode().hex()


def issued_codes(names: Iterable[str]) -> list[str]:
    found = (re.fullmatch(rf"{_ISSUED}((?:[0-9a-f]{{2}})+)", name) for name in names)
    return [bytes.fromhex(name[1]).decode(errors="replace") for name in found if name]


def is_of_issued_sheet(name: str) -> bool:
    return name == OWN_CALCULATION or name.startswith(_ISSUED)


def subject(field: Field, table: Table | None = None) -> str:
    return _spelled(f"column_{table.key}_{field.key}" if table else f"value_{field.key}")


def cell_bookmark(serial: int, its_subject: str) -> str:
    return f"{PREFIX}{serial}_{its_subject}"


def subject_of(name: str) -> str:
    return _SERIAL.sub("", name, count=1)


def _spelled(name: str) -> str:
    return re.sub(r"\W", "__", name)
