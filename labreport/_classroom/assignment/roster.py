"""The class's list: Moodle's grading worksheet, Canvas's gradebook, or any table of names and codes."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from labreport._language.letters import fold
from labreport._language.text import Text, quoted, say
from labreport._marking.adjustments import student_key
from labreport._model.problems import Problem, SheetError, refusal
from labreport._reading.cell_reading import shown
from labreport._reading.given_files import GivenFile
from labreport._reading.places import one_line
from labreport._spreadsheets.cells import Grid, column_letters
from labreport._spreadsheets.detection import read_grids
from labreport._system.files import safe_name

MOST_STUDENTS = 5000
_HEADER_WITHIN = 30  # rows
_NEPTUN_CODE = re.compile(r"(?=.*[A-Z])[A-Z0-9]{6}|(?=.*\d)(?=.*[a-z])[a-z0-9]{6}")
_FIT_FOR_FILE = re.compile(r"[^\W_][\w.@+-]{0,49}")
_PARTICIPANT = re.compile(r"\D+ (\d+)")
_PERSONS_NAME = re.compile(r"[^\W\d]{2,}\D* \D*[^\W\d]{2,}.*")

# Headers in lower case, without accents, spaces or signs. Of several columns of codes, the first pattern's is best.
_CODES = (
    r".*neptun.*",
    r"idnumber|azonositoszam|idnummer|matrikel(nummer|nr)|sisuserid",
    r"sisloginid",
    r"(student|hallgatoi?)?(id|code|kod|kodja|azonosito|azonositoja)|student(number|no)|(id)?code",
    r"username|felhasznalonev|login",
)
_NAME = r"(full|student|students)?name|student|(teljes|hallgatoi?|nyomtatasi)?neve?|hallgato|vollstandigername"
_NAME_PARTS = r"(first|given|last|family|sur)names?|(vezetek|csalad|csaladi|kereszt|uto)nev"
_GROUP = r"(lab)?(group|team)s?(name|no|number)?|(mero|labor|meresi)?(csoport|csop|par)(ok|ja|szam|szama)?|gruppe"


class Student(NamedTuple):
    code: str  # names their files
    name: str
    group: str = ""
    sender: str = ""  # as the names of their downloads have it: "moodle 17"
    has_code: bool = True  # or else `code` is only their number in Moodle or Canvas
    has_name: bool = True  # or else Moodle hides it

    @property
    def label(self) -> str:
        return f"{self.name} ({self.code})" if self.has_code else self.name


class Roster(NamedTuple):
    students: list[Student]
    notes: list[Text]


class _Columns(NamedTuple):
    header_row: int  # 0 where there is none
    names: list[int]
    code: int | None
    group: int | None
    number: int | None = None  # in the LMS
    system: str = ""


class _Table:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid

    def text(self, row: int, column: int | None) -> str:
        cell = self.grid.cells.get((row, column or 0))
        return one_line(shown(cell)) if cell else ""

    def rows_below(self, header_row: int) -> list[int]:
        return [row for row in self.grid.rows if row > header_row]

    def values(self, header_row: int, column: int) -> list[str]:
        return list(filter(None, (self.text(row, column) for row in self.rows_below(header_row))))

    def count_fitting(self, header_row: int, column: int, pattern: re.Pattern[str]) -> int:
        return sum(bool(pattern.fullmatch(value)) for value in self.values(header_row, column))

    def most_fit(self, header_row: int, column: int, pattern: re.Pattern[str]) -> bool:
        return 2 * self.count_fitting(header_row, column, pattern) > len(self.values(header_row, column))


def read_roster(file: GivenFile) -> Roster:
    """SheetError names every faulty cell."""
    try:
        tables = [_Table(grid) for grid in read_grids(file.data)[1] if grid.cells]
        for find in (_by_headers, _by_content):
            if found := [(table, columns) for table in tables if (columns := find(table))]:
                return _roster(*found[0], [table.grid.name for table, _ in found[1:]])
        message = say(
            "No list of students was found. Give Moodle's grading worksheet, Canvas's gradebook, or a table with the "
            "columns Name and Neptun code, and perhaps Group."
        )
        raise refusal("no-roster", message)
    except SheetError as error:
        raise SheetError(error.problems, file.name) from None


def _by_headers(table: _Table) -> _Columns | None:
    for row in islice(table.grid.rows, _HEADER_WITHIN):
        headers = {column: re.sub(r"[\W_]", "", fold(table.text(row, column))) for column in table.grid.rows[row]}
        if len(headers) > 1 and (columns := _under_headers(table, row, headers)):
            return columns
    return None


def _under_headers(table: _Table, row: int, headers: dict[int, str]) -> _Columns | None:
    def named(pattern: str) -> list[int]:
        return [column for column, header in headers.items() if re.fullmatch(pattern, header)]

    number, system = _lms_column(table, row, headers)
    names = named(_NAME)[:1] or named(_NAME_PARTS)
    codes = [column for pattern in _CODES for column in named(pattern) if column != number]
    codes = [column for column in codes if table.values(row, column)]
    if system == "canvas":  # either of its identifiers may be the one that students know
        codes.sort(key=lambda column: -table.count_fitting(row, column, _NEPTUN_CODE))
    if names and not codes and not system:
        codes = [column for column in headers if column not in names and _holds_codes(table, row, column)]
    if codes and not names and not system:
        names = [column for column in headers if table.most_fit(row, column, _PERSONS_NAME)][:1]
    if not system and not (names and codes):
        return None
    return _Columns(row, names, next(iter(codes), None), next(iter(named(_GROUP)), None), number, system)


def _lms_column(table: _Table, row: int, headers: dict[int, str]) -> tuple[int | None, str]:
    """That of the numbers by which Moodle or Canvas names each student's download."""
    by_header = {header: column for column, header in headers.items()}
    if "id" in by_header and "sisloginid" in by_header:
        return by_header["id"], "canvas"
    first = min(headers)
    participants = [_PARTICIPANT.fullmatch(value) for value in table.values(row, first)]
    is_headed = not re.fullmatch(f"{_NAME}|{_GROUP}", headers[first]) and not headers[first][-1:].isdigit()
    if participants and all(participants) and is_headed:
        return first, "moodle"
    return None, ""


def _holds_codes(table: _Table, header_row: int, column: int) -> bool:
    values = table.values(header_row, column)
    return table.most_fit(header_row, column, _NEPTUN_CODE) and 2 * len(set(values)) > len(values)


def _by_content(table: _Table) -> _Columns | None:
    """With no header, the groups are a further column in which values recur."""
    columns = sorted({column for _, column in table.grid.cells})
    code = next((column for column in columns if _holds_codes(table, 0, column)), None)
    names = [column for column in columns if table.most_fit(0, column, _PERSONS_NAME)][:1]
    if code is None or not names:
        return None
    others = [column for column in columns if column != code and column not in names]
    recurring = [column for column in others if len(set(values := table.values(0, column))) < len(values)]
    first = min(table.grid.rows)
    is_headed = not _NEPTUN_CODE.fullmatch(table.text(first, code))
    return _Columns(first if is_headed else 0, names, code, recurring[0] if len(recurring) == 1 else None)


def _roster(table: _Table, columns: _Columns, other_worksheets: list[str]) -> Roster:
    students, problems = list[Student](), list[Problem]()
    first_cells: dict[str, str] = {}
    for row, student in _students(table, columns):
        cell = table.grid.address((row, (columns.code if student.has_code else columns.number) or 1))
        if fault := _fault_of(student, first_cells.setdefault(student_key(student.code), cell), cell):
            problems.append(Problem("faulty-roster", cell, fault))
        students.append(student)
    if problems:
        raise SheetError(problems)
    if not students or len(students) > MOST_STUDENTS:
        raise refusal("no-roster", say("The list must have from 1 to {n} students.", n=MOST_STUDENTS))
    return Roster(students, list(_notes(table, columns, students, other_worksheets)))


def _students(table: _Table, columns: _Columns) -> Iterator[tuple[int, Student]]:
    group = ""
    for row in table.rows_below(columns.header_row):
        name = " ".join(filter(None, (table.text(row, column) for column in columns.names)))
        code, number = table.text(row, columns.code), table.text(row, columns.number)
        if table.text(row, columns.group) or not _is_merged_with_above(table.grid, row, columns.group):
            group = table.text(row, columns.group)
        if columns.system == "canvas" and (not number or fold(name) in ("student, test", "test student")):
            continue  # the rows of points and of posting, and the teacher's own trial account
        if columns.system:
            sender = f"{columns.system} {number.rpartition(' ')[2]}"
            has_code = bool(code)
            yield row, Student(code or sender.replace(" ", "-"), name or number, group, sender, has_code, bool(name))
        elif name or code:
            yield row, Student(code, name, group)


def _is_merged_with_above(grid: Grid, row: int, column: int | None) -> bool:
    return any(left == column and top < row <= bottom for (top, left), (bottom, _) in grid.merges.items())


def _fault_of(student: Student, first_cell: str, cell: str) -> Text | None:
    code = student.code
    if not code:
        return say("{name} has no code. Type it in, or delete the row.", name=quoted(student.name))
    if not _FIT_FOR_FILE.fullmatch(code) or safe_name(code) != code:
        return say("The code {found} cannot be a file's name. Use letters and digits only.", found=quoted(code))
    if first_cell != cell:
        return say(
            "The code {found} is in {cell} too. Each student needs their own.", found=quoted(code), cell=first_cell
        )
    if not student.name:
        return say("The code {found} has no name beside it.", found=quoted(code))
    return None


def _notes(table: _Table, columns: _Columns, students: list[Student], other_worksheets: list[str]) -> Iterator[Text]:
    if not columns.system and columns.code:
        yield say(
            "Columns of the roster: names in {names}, codes in {codes}, groups in {groups}.",
            names=" + ".join(map(column_letters, columns.names)),
            codes=column_letters(columns.code),
            groups=column_letters(columns.group) if columns.group else say("none"),
        )
    if other_worksheets:
        yield say(
            "Only the worksheet {name} of the roster was read, and not: {others}.",
            name=quoted(table.grid.name),
            others=", ".join(other_worksheets),
        )
    if without_code := sum(not student.has_code for student in students):
        yield say(
            "Students with no code in the roster: {n}. Their files are named after their number in Moodle or Canvas, "
            "and they type the code in themselves.",
            n=without_code,
        )
    if columns.system == "moodle" and columns.group:
        yield say(
            "If “Students submit in groups” is on in Moodle, do not upload the zip: it would reach the wrong students. "
            "Switch that off, as each student hands in a sheet of their own."
        )
