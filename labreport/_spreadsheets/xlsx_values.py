"""What every workbook we write has in common: text that stays text, and the same bytes for the same content."""

from datetime import date, datetime

from labreport._language.letters import printable

Plain = float | str | date | None

FIXED_TIME = datetime(2000, 1, 1)
HEADER_COLOUR = "E4EAF1"
_LONGEST_TITLE = 31  # in UTF-16, where an emoji counts twice


def cell_text(text: str) -> str:
    return printable(text)[:32_000]


def looks_like_formula(text: str) -> bool:
    """Excel would make one of it as soon as the cell is edited."""
    return len(text) > 1 and text[0] in "=+-@"


def worksheet_title(text: str, ending: str = "") -> str:
    """One that Excel allows, cut after a word if it can be."""
    title = "".join(c for c in printable(text) if c not in "[]:*?/\\").strip("'") or "_"
    room, encoded = _LONGEST_TITLE - len(ending), title.encode("utf-16-le")
    if len(encoded) <= 2 * room:
        return title + ending
    start = encoded[: 2 * room].decode("utf-16-le", "ignore")
    return f"{start.rpartition(' ')[0].rstrip(' ,;') or start[:-1]}…{ending}"
