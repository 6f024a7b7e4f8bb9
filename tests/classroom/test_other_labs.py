"""A sheet of another lab gives no mark for this assignment, and displaces none."""

import pytest

from labreport._classroom.summary import summary_lines
from labreport._model.lab_file import lab_notice
from tests.classroom.test_instructors_week import flags, rows
from tests.classroom.test_lms import reasons, sent_by, worksheet
from tests.helpers import SAMPLES, rows_of
from tests.own_labs.helpers import IDEAL, MU, WEIR, lab_file, weir_rows


def weir_sheet(lab_name, **answers):
    return [[lab_notice(lab_name)("en")], *weir_rows(["Name", "Minta 01"], ["Neptun code", "M00001"], **answers)]


def corrugated(number):
    """With one answer, which is right."""
    sheet = rows_of((SAMPLES / "corrugated-en.xlsx").read_bytes())
    top = next(line for line, row in enumerate(sheet) if "λ" in row)
    sheet[top + 1][sheet[top].index("λ")] = 0.114
    for row in sheet:
        for label, text in (("Name:", f"Minta 0{number}"), ("Neptun code:", f"M0000{number}")):
            if label in row:
                row[next(place for place in range(row.index(label) + 1, len(row)) if row[place])] = text
    return sheet


def test_the_sheet_of_another_lab_file_with_the_same_columns_is_not_marked(folder):
    folder.grade({"a.xlsx": weir_sheet("weir", q_ideal=IDEAL, mu=MU)}, lab=lab_file(folder.root, WEIR))
    before = folder.scores()
    grades = folder.update({"b.xlsx": weir_sheet("notch", q_ideal=IDEAL)})
    other = grades["submissions"][1]
    assert (folder.scores(), other["score"], other["counts"]) == (before, None, False)
    assert "the lab file of “notch”" in other["problems"][0]
    assert grades["notes"][-1] == "Sheets of another lab, which give no mark for this assignment: b.xlsx"


def test_a_built_in_labs_sheet_is_called_that_and_a_faulty_one_of_the_right_lab_is_not(folder):
    files = {sent_by(1): rows(1), sent_by(2): [row[:1] for row in weir_rows()]}
    grades = folder.grade(files, lab=lab_file(folder.root, WEIR), gradebook=worksheet())
    (other,), faulty = (file["problems"] for file in grades["submissions"])
    assert "sheet of another lab" in other and "--column" not in other and "another lab" not in " ".join(faulty)
    lines = summary_lines(grades, folder.out)
    assert "Not filled (it is the sheet of another lab): Minta 01" in lines
    assert "Not filled (the file is unreadable): Minta 02" in lines


def test_the_only_file_of_a_student_is_withheld_if_the_class_has_another_lab(folder):
    files = {sent_by(number): rows(number) for number in (1, 2, 3)} | {sent_by(4): corrugated(4)}
    grades = folder.grade(files, gradebook=worksheet(4))
    assert (folder.column(), flags(grades["submissions"][3])) == (
        ["10.00", "10.00", "10.00", ""],
        ["example-readings", "other-lab"],
    )
    assert (len(folder.returned()), reasons(grades)) == (3, ["it is the sheet of another lab"])
    assert sent_by(4) in grades["notes"][0]


@pytest.mark.parametrize(("count", "others"), [(3, 1), (5, 2)])
def test_mixed_labs_without_a_plain_majority_all_count(folder, count, others):
    files = {sent_by(number): (corrugated if number <= others else rows)(number) for number in range(1, count + 1)}
    grades = folder.grade(files, gradebook=worksheet(count))
    assert (folder.column(), grades["notes"]) == (["10.00"] * count, [])
