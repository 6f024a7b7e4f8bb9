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
_SERIAL = re.compile(rf"{PREFIX}\d+_")


def title_bookmark(form: Form) -> str:
    return _spelled(LAB + form.lab_name if form.lab_name else KIND + form.name)


def bookmarked(prefix: str, names: Iterable[str]) -> list[str]:
    """The kinds or the labs that these names stand for."""
    return [name.removeprefix(prefix).replace("__", "-") for name in names if name.startswith(prefix)]


def subject(field: Field, table: Table | None = None) -> str:
    return _spelled(f"column_{table.key}_{field.key}" if table else f"value_{field.key}")


def cell_bookmark(serial: int, its_subject: str) -> str:
    return f"{PREFIX}{serial}_{its_subject}"


def subject_of(name: str) -> str:
    return _SERIAL.sub("", name, count=1)


def _spelled(name: str) -> str:
    return re.sub(r"\W", "__", name)
