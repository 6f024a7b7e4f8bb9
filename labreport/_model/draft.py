"""The content of a sheet without its layout: an example, or what is typed into the web page."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from labreport._language.text import Text

from .bookmarks import is_of_issued_sheet

Value = float | str | date | Text | None


@dataclass
class Draft:
    """Cells are named `key` for a field, `table.key` for a column and `table.row.key` for a cell of a table."""

    fields: dict[str, Value | tuple[float, ...]] = field(default_factory=dict)
    tables: dict[str, list[dict[str, Value]]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)  # where they differ from the declared ones
    extras: dict[str, list[str]] = field(default_factory=dict)  # by table: the headers of the user's own columns
    bookmarks: list[str] = field(default_factory=list)  # those of an issued sheet; they name its title


_DEFINABLE = re.compile(r"[\w.]{1,255}")  # what a workbook takes as a name
_MOST_BOOKMARKS = 20
EDITED = "(labreport)"  # ends the name of a worksheet that stands for the others of its workbook


def issued_bookmarks(names: Iterable[str]) -> list[str]:
    """Those that say how a sheet was issued. Unlike the others, they cannot be made again from its form."""
    return sorted({name for name in names if is_of_issued_sheet(name) and _DEFINABLE.fullmatch(name)})[:_MOST_BOOKMARKS]


def extra_key(place: int) -> str:
    """Of a column of the user's own. No declared key can be like it."""
    return f"+{place}"


def rows_of(keys: str, rows: Iterable[Sequence[Value]]) -> list[dict[str, Value]]:
    return [dict(zip(keys.split(), row, strict=False)) for row in rows]
