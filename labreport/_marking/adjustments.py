"""adjustments.csv: the instructor's comments, and their own points, which replace what an item earned."""

import csv
import io
import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from labreport._language.letters import fold
from labreport._language.text import Text, joined, say
from labreport._model.problems import UsageError
from labreport._spreadsheets.delimited import as_csv_text, from_csv_text
from labreport._spreadsheets.encodings import decode
from labreport._spreadsheets.typed_numbers import split_number
from labreport._system.files import why_unopened, write_atomically

FILE_NAME = "adjustments.csv"
COLUMNS = ("student_id", "item", "row", "points", "comment")
_ATTEMPT = "attempt"  # an optional column, for where the code and the file's name fit more than one sheet
LATE = "late"  # an item whose points are taken off
DISMISS = "flag:"  # before a flag's code or key, as an item
EVERYONE = "*"  # as the student, with the item ITEM:MISTAKE


class Adjustment(NamedTuple):
    line: int
    student: str
    item: str
    row: int | None
    points: float | None  # without them, the line only adds its comment
    comment: str
    attempt: int | None = None

    def names(self, quantity: str, row: int | None, stream: str | None = None) -> bool:
        own = (quantity, f"{stream}.{quantity}")
        return self.item.casefold() in map(str.casefold, own) and self.row in (None, row)

    @property
    def dismisses(self) -> str | None:
        return self.item.removeprefix(DISMISS) if self.item.startswith(DISMISS) else None

    def overlaps(self, other: "Adjustment") -> bool:
        is_same_item = self.names(other.item, other.row) or other.names(self.item, self.row)
        is_same_student = student_key(self.student) == student_key(other.student)
        return is_same_item and is_same_student and self.attempt == other.attempt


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
    needed = [*COLUMNS, _ATTEMPT] if any(new.attempt for new in added) else COLUMNS
    header += [name for name in needed if name not in header]
    rows = [cells for line, cells in enumerate(rows, 2) if line not in dropped_lines]
    for new in added:
        points = "" if new.points is None else f"{new.points:g}".replace(".", "," if separator == ";" else ".")
        texts = (new.student, new.item, str(new.row or ""), points, new.comment, str(new.attempt or ""))
        cells = dict(zip((*COLUMNS, _ATTEMPT), texts, strict=True))
        rows.append([as_csv_text(cells.get(name, "")) for name in header])
    _write_table(path, [header, *rows], separator)


def rename_items(path: Path, new_names: Mapping[int, str]) -> None:
    """By the numbers of their lines, and at the instructor's own request too."""
    header, rows, separator = _table(path)
    for line, name in new_names.items():
        rows[line - 2][header.index("item")] = as_csv_text(name)
    _write_table(path, [header, *rows], separator)


def _write_table(path: Path, rows: list[list[str]], separator: str) -> None:
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    write_atomically(path, text.getvalue().encode("utf-8-sig"))


def read_adjustments(path: Path) -> list[Adjustment]:
    """A line that cannot be read stops the run, as passing over it would change a mark silently."""
    header, rows, _ = _table(path)
    by_student: dict[str, list[Adjustment]] = {}
    for line, cells in enumerate(rows, 2):
        if any(cells[len(header) :]):
            fault = say("there are too many fields. Put a text or a number that holds the separator in quotes.")
            raise _faulty_line(path, line, fault)
        named = dict(zip(header, cells, strict=False))
        student, item, row, points, comment, attempt = (
            from_csv_text(named.get(name, "").strip()) for name in (*COLUMNS, _ATTEMPT)
        )
        if not points and not comment:
            continue  # still to be filled in
        try:
            new = Adjustment(line, student, item, _whole(row), _number(points), comment, _whole(attempt))
        except ValueError:
            fault = say("points must be a number from 0 up, and row a whole number or empty.")
            raise _faulty_line(path, line, fault) from None
        own = by_student.setdefault(student_key(student), [])
        if twin := next(filter(new.overlaps, own), None):
            message = say("{path}: lines {a} and {b} are for the same item. Keep one.", path=path, a=twin.line, b=line)
            raise UsageError(message)
        own.append(new)
    return sorted((adjustment for own in by_student.values() for adjustment in own), key=lambda found: found.line)


def _faulty_line(path: Path, line: int, fault: Text) -> UsageError:
    return UsageError(say("{path}, line {line}: {fault}", path=path, line=line, fault=fault))


def _number(text: str) -> float | None:
    if not text:
        return None
    number = split_number(text)
    if not number or number.unit or number.readings[0].value < 0:
        raise ValueError(text)
    return number.readings[0].value


def _whole(text: str) -> int | None:
    """A spreadsheet may save 6 as 6.0, and Hungarians write the sixth as 6."""
    if not text:
        return None
    if not (found := re.fullmatch(r"(\d+)([.,]0*)?", text)):
        raise ValueError(text)
    return int(found[1])
