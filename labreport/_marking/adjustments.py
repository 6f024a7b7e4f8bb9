"""adjustments.csv: the instructor's own points, which replace what an item earned."""

import csv
import io
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from labreport._language.letters import fold
from labreport._language.text import joined, say
from labreport._model.problems import UsageError
from labreport._spreadsheets.delimited import as_csv_text, from_csv_text
from labreport._spreadsheets.encodings import decode
from labreport._spreadsheets.typed_numbers import split_number
from labreport._system.files import why_unopened, write_atomically

FILE_NAME = "adjustments.csv"
COLUMNS = ("student_id", "item", "row", "points", "comment")


class Adjustment(NamedTuple):
    line: int
    student: str
    item: str
    row: int | None
    points: float
    comment: str

    def names(self, quantity: str, row: int | None, stream: str | None = None) -> bool:
        own = (quantity, f"{stream}.{quantity}")
        return self.item.casefold() in map(str.casefold, own) and self.row in (None, row)

    def overlaps(self, other: "Adjustment") -> bool:
        return self.names(other.item, other.row) or other.names(self.item, self.row)


Adjustments = Mapping[str, list[Adjustment]]  # by student_key


def student_key(text: str) -> str:
    return "".join(fold(text).split())


def _table(path: Path) -> tuple[list[str], list[list[str]], str]:
    """The header, the other lines and the separator."""
    try:
        text = decode(path.read_bytes()) if path.is_file() else ""
        separator = max(";,\t", key=text.partition("\n")[0].count)
        header, *rows = [*csv.reader(io.StringIO(text, newline=""), delimiter=separator)] or [[*COLUMNS]]
    except OSError as error:
        raise UsageError(joined([str(path), why_unopened(error)], ": ")) from None
    except (ValueError, csv.Error) as error:
        raise UsageError(say("{path}: cannot be read ({error}).", path=path, error=error)) from None
    header = [name.strip().lower() for name in header]
    if not {"student_id", "item", "points"} <= {*header}:
        raise UsageError(
            say("{path}: the first line must name the columns: {names}.", path=path, names=", ".join(COLUMNS))
        )
    return header, rows, separator


def rewrite_adjustments(path: Path, dropped_lines: Collection[int], added: Sequence[Adjustment]) -> None:
    """At the instructor's own request. Their other lines and columns stay."""
    header, rows, separator = _table(path)
    header += [name for name in COLUMNS if name not in header]
    rows = [cells for line, cells in enumerate(rows, 2) if line not in dropped_lines]
    for one in added:
        points = f"{one.points:g}".replace(".", "," if separator == ";" else ".")
        cells = dict(zip(COLUMNS, (one.student, one.item, str(one.row or ""), points, one.comment), strict=True))
        rows.append([as_csv_text(cells.get(name, "")) for name in header])
    csv.writer(text := io.StringIO(), delimiter=separator).writerows([header, *rows])
    write_atomically(path, text.getvalue().encode("utf-8-sig"))


def read_adjustments(path: Path) -> Adjustments:
    """A line that cannot be read stops the run, as passing over it would change a mark silently."""
    header, rows, _ = _table(path)
    found: dict[str, list[Adjustment]] = {}
    for line, cells in enumerate(rows, 2):
        student, item, row, points, comment = (
            from_csv_text(dict(zip(header, cells, strict=False)).get(name, "").strip()) for name in COLUMNS
        )
        if not points and len(cells) <= len(header):
            continue  # still to be filled in
        number = split_number(points)
        if (
            any(cells[len(header) :])
            or not number
            or number.unit
            or number.readings[0].value < 0
            or (row and not row.isdecimal())
        ):
            too_many = say("there are too many fields. Put a text or a number that holds the separator in quotes.")
            no_number = say("points must be a number from 0 up, and row a whole number or empty.")
            message = say(
                "{path}, line {line}: {fault}",
                path=path,
                line=line,
                fault=too_many if any(cells[len(header) :]) else no_number,
            )
            raise UsageError(message)
        one = Adjustment(line, student, item, int(row) if row else None, number.readings[0].value, comment)
        own = found.setdefault(student_key(student), [])
        if twin := next(filter(one.overlaps, own), None):
            message = say("{path}: lines {a} and {b} are for the same item. Keep one.", path=path, a=twin.line, b=line)
            raise UsageError(message)
        own.append(one)
    return found
