"""What every workbook we write has in common: text that stays text, and the same bytes for the same content."""

from datetime import date, datetime

from labreport._language.letters import printable

Plain = float | str | date | None

FIXED_TIME = datetime(2000, 1, 1)
_LONGEST_TITLE = 31  # in UTF-16, where an emoji counts twice


def cell_text(text: str) -> str:
    return printable(text)[:32_000]


def looks_like_formula(text: str) -> bool:
    """Excel would make one of it as soon as the cell is edited."""
    return len(text) > 1 and text[0] in "=+-@"


def worksheet_title(text: str, room_for_number: int = 0) -> str:
    allowed = "".join(c for c in printable(text) if c not in "[]:*?/\\")
    cut = allowed.encode("utf-16-le")[: 2 * (_LONGEST_TITLE - room_for_number)]
    return cut.decode("utf-16-le", "ignore").strip("'") or "_"
