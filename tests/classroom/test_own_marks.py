"""The instructor's marks stay with what they were given for. l_e is worth 2 of a sheet's 20 points."""

import random
import re

import pytest

import labreport
from labreport._classroom.summary import summary_lines
from sample_data.simulation import sheet_rows, simulate_student
from tests.classroom.test_instructors_week import flags, rows
from tests.helpers import MEASUREMENT

ENTRY_TEST = "[manual]\nentry_test = 5"


def check_of(grades, quantity):
    (counted,) = (file for file in grades["submissions"] if file["counts"])
    return next(check for check in counted["checks"] if check["quantity"] == quantity and check["row"] in (3, None))


def test_a_comment_leaves_the_points_to_the_rubric(folder):
    folder.adjust("M00001;zeta;3.0;;Nicely done", "M00001;entry_test;;;Was ill")
    folder.grade({"a.xlsx": rows(1)})
    grades = folder.update(rubric=f"[points.pipe-loss]\nzeta = 4\n{ENTRY_TEST}")
    zeta, (file,) = check_of(grades, "zeta"), grades["submissions"]
    assert (zeta["points"], zeta["max_points"], zeta["comment"], file["pending"]) == (4, 4, "Nicely done", True)
    page = (folder.out / file["feedback"]).read_text("utf-8")
    assert "Nicely done" in page and "Was ill" in page and "has set these points" not in page


@pytest.mark.parametrize("is_graded_between", [False, True])
@pytest.mark.parametrize("update", [False, True])
def test_an_override_does_not_follow_into_a_corrected_sheet(folder, update, is_graded_between):
    folder.grade({"a.xlsx": rows(1, "le")})
    folder.adjust("M00001;le;;0,5;Partly")
    if is_graded_between:
        folder.update()
        assert folder.scores() == [18.5]
    folder.grade({"a.xlsx": rows(1)}, update=update)
    grades = folder.update()
    assert (folder.scores(), check_of(grades, "le")["comment"]) == ([20], None)
    assert "line 2 was given for an earlier answer of M00001 (le)" in grades["notes"][-1]


def test_an_override_stays_with_the_same_answer_and_with_its_own_attempt(folder):
    folder.grade({"a.xlsx": rows(1, "le", K24=1)})
    folder.adjust("M00001;le;;1,5;")
    assert check_of(folder.update({"b.xlsx": rows(1, "le")}), "le")["points"] == 1.5
    assert folder.scores() == [19.5]
    folder.update({"c.xlsx": rows(1, N24=None)}, rubric='attempt = "best"')
    assert folder.scores() == [19.5]


def test_a_changed_line_is_for_the_answer_that_counts_now(folder):
    folder.grade({"a.xlsx": rows(1, "le")})
    folder.adjust("M00001;le;;1;")
    folder.update({"a.xlsx": rows(1, N24=None)})
    assert folder.scores() == [18]
    folder.adjust("M00001;le;;1;Also for the new one")
    folder.update()
    assert folder.scores() == [19]


def test_a_manual_mark_follows_its_student_and_no_namesake_of_the_file(folder):
    folder.grade({"meres.xlsx": rows(1, "le", B4=None)}, rubric=ENTRY_TEST)
    folder.adjust("meres.xlsx;entry_test;;4;")
    folder.update({"meres.xlsx": rows(2, B4=None)})
    grades = folder.update({"meres.xlsx": rows(1, B4=None)})
    counted = [file for file in grades["submissions"] if file["counts"]]
    assert [(file["name"], file["score"], file["pending"], flags(file)) for file in counted] == [
        ("Minta 02", 20, True, []),
        ("Minta 01", 24, False, ["adjusted-again"]),
    ]


def test_a_renamed_manual_item_keeps_its_marks(folder):
    folder.adjust("M00001;entry_test;;4;")
    folder.grade({"a.xlsx": rows(1)}, rubric=ENTRY_TEST)
    for name in ("beugro", "beugró", "beugró"):
        notes = folder.update(rubric=f'[manual]\n"{name}" = 5')["notes"]
        assert (folder.scores(), f"{name} was taken for a new name of entry_test" in notes[-1]) == ([24], True)


def test_another_item_in_the_place_of_one_with_marks_is_not_guessed_at(folder):
    folder.adjust("M00001;entry_test;;2;")
    folder.grade({"a.xlsx": rows(1)}, rubric=ENTRY_TEST)
    with pytest.raises(labreport.UsageError, match="has marks for entry_test, but the rubric now has summary"):
        folder.update(rubric="[manual]\nsummary = 3")
    assert folder.scores() == [22]


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("M00009;le;;1;", "no sheet of this run has that Neptun code or file name."),
        ("b.xlsx;le;;1;", "that file could not be marked."),
        ("M00001;lee;;1;", "the sheet has no such item."),
        ("M00001;le;4;1;", "that item is not marked in that row."),
        ("M00001;Re;;0;", "the sheet has that item more than once."),
        ("M00001;le;;3;", "the item is worth 2 at most."),
    ],
)
def test_a_line_that_is_not_used_gets_its_true_reason(folder, line, reason):
    folder.adjust(line)
    (note,) = folder.grade({"a.xlsx": rows(1), "b.xlsx": b"?"})["notes"]
    assert f"is not used: {reason}" in note


def test_there_is_no_grade_until_every_item_is_marked(folder):
    def text_of(name):
        return " ".join(re.sub("<.*?>", " ", (folder.out / name).read_text("utf-8-sig")).split())

    folder.adjust("M00002;entry_test;;5;")
    grades = folder.grade({"a.xlsx": rows(1), "b.xlsx": rows(2)}, rubric=ENTRY_TEST)
    assert "20 / 25 points. The score is provisional" in text_of("feedback/a.html")
    assert "grade:" not in text_of("feedback/a.html") and "grade: 5" in text_of("feedback/b.html")
    assert ";to be marked;20;25;;;;The score is provisional" in text_of("grades.csv")
    assert "20 / 25 provisional, no grade yet" in text_of("overview.html")
    assert "mean: 100.0" in text_of("overview.html") and "Count 0 0 0 0 1" in text_of("overview.html")
    assert summary_lines(grades, folder.out)[0] == "graded: 1, to be marked: 1"
    alone = folder.grade({"a.xlsx": rows(1)}, rubric=ENTRY_TEST)
    assert summary_lines(alone, folder.out)[0].startswith("20 / 25. The score is provisional")


def test_lateness_comes_off_one_file_and_never_below_zero(folder):
    files = {f"{number}.xlsx": sheet_rows(simulate_student(random.Random(number), number)) for number in (1, 2)}
    full = [listed["max_score"] for listed in folder.grade(files)["submissions"]]
    folder.adjust("M00001;late;;2,5;Two days", "M00002;LATE;;1000;")
    first, second = folder.update()["submissions"]
    assert (first["score"], first["max_score"], second["score"]) == (full[0] - 2.5, full[0], 0)
    assert first["flags"] == []
    assert "Taken off for lateness" in (folder.out / first["feedback"]).read_text("utf-8")
    again = folder.update({"1.xlsx": [*files["1.xlsx"], [], ["Summary:", "Mended."]]})
    assert folder.scores() == [full[0], 0] and any("line 2" in note for note in again["notes"])


def test_a_slip_is_marked_for_everyone_and_a_students_own_line_comes_first(folder):
    students = [simulate_student(random.Random(number), number, "fanning") for number in (1, 2, 3)]
    folder.grade({f"{student.code}.xlsx": sheet_rows(student) for student in students[:2]})
    folder.adjust("*;f:fanning;;2;Nearly", f"M00002;f;{students[1].row};1;", "*;f:no-such-slip;;1;")
    grades = folder.update({"late.xlsx": sheet_rows(students[2])})
    assert [listed["max_score"] - listed["score"] for listed in grades["submissions"]] == [1, 2, 1]
    assert [listed["flags"] for listed in grades["submissions"]] == [[]] * 3
    assert [note for note in grades["notes"] if "adjustments" in note] == [
        "adjustments.csv, line 4 (*, f:no-such-slip) is not used: "
        "no answer has that slip, or is worth that many points."
    ]


def test_a_dismissed_flag_comes_back_with_new_evidence(folder):
    def sheet(number):
        own = sheet_rows(simulate_student(random.Random(number), number, found=MEASUREMENT))
        return [*own, [], ["Mérőcsoport:", number]]

    first, _ = folder.grade({"1.xlsx": sheet(1), "2.xlsx": sheet(2)})["submissions"]
    folder.adjust(
        f"M00001;flag:{first['flags'][0]['key']};;;They measured together",
        "M00002;flag:readings-in-other-group;;;Ditto",
    )
    assert [(listed["status"], len(listed["dismissed"])) for listed in folder.update()["submissions"]] == [
        ("graded", 1)
    ] * 2
    assert [listed["status"] for listed in folder.update({"3.xlsx": sheet(3)})["submissions"]] == [
        "review",
        "graded",
        "review",
    ]
