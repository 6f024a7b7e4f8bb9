"""The right mark to the right student, and the instructor's last word."""

import csv
import io
import json
import random
import zipfile

import pytest
from openpyxl import load_workbook

import labreport
from sample_data.simulation import measure, sheet_rows, simulate_student
from tests.helpers import SAMPLES, changed, compute, rows_of, write, xlsx

MOODLE = """Identifier,Full name,ID number,Status,Group,Grade,Maximum Grade
Participant 41,Minta 01,M00001,Submitted,Pár A,,10.00
Participant 42,Minta 02,M00002,Submitted,Pár A,4.00,10.00
Participant 43,Minta 03,M00003,No submission,Pár B,,10.00
"""
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Lab (771)
Points Possible,,,,,{most}
"Minta, 01",401,M00001,m00001,L1,
"Minta, 02",2026,M00002,m00002,L1,
"Minta, 03",403,M00003,m00003,L1,EX
"""


def rows(number, mistake=None, **changes):
    """Row 3 is assigned, and stands in row 24 of the sheet."""
    student = simulate_student(random.Random(number), number)
    student.row, student.shows_steps = 3, False
    if mistake:
        student.answers[2]["le"] *= 1.7
    return changed(sheet_rows(student), **changes)


def without_answers(number):
    return [row[:8] for row in rows(number)]


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.fixture
def grade(tmp_path):
    def run(files, rubric=None, gradebook=None, **options):
        sheets = {name: xlsx(one) if isinstance(one, list) else one for name, one in files.items()}
        texts = {name: text.encode() for name, text in (("rubric", rubric), ("gradebook", gradebook)) if text}
        write(tmp_path, {"download.zip": zipped(sheets), **texts})
        helpers = {name: tmp_path / name for name in texts}
        return labreport.grade(
            [tmp_path / "download.zip"], tmp_path / "out", pdf=False, lang="en", **helpers, **options
        )

    return run


def filled(tmp_path, column=5):
    return [row[column] for row in csv.reader(io.StringIO((tmp_path / "out" / "gradebook.csv").read_text("utf-8")))][
        -3:
    ]


def flags(submission):
    return [flag["code"] for flag in submission["flags"]]


def test_a_groups_file_fills_its_members_and_says_what_it_changed(grade, tmp_path):
    files = {"Pár A_43_assignsubmission_file/a.xlsx": rows(1), "Pár A_43_assignsubmission_onlinetext/t.html": b"Hello"}
    grades = grade(files, gradebook=MOODLE)
    assert (filled(tmp_path), len(grades["submissions"])) == (["10.00", "10.00", ""], 1)
    assert grades["gradebook"]["changed"] == ["Minta 02 (4.00 → 10.00)"]


def test_anothers_neptun_code_and_a_sheet_with_no_answers_fill_nothing(grade, tmp_path):
    files = {
        "Minta 01_41_assignsubmission_file/a.xlsx": rows(3),
        "Minta 02_42_assignsubmission_file/a.xlsx": without_answers(2),
    }
    first, second = grade(files, gradebook=MOODLE)["submissions"]
    assert (filled(tmp_path), flags(first), flags(second)) == (["", "4.00", ""], ["other-student"], ["no-answers"])


@pytest.mark.parametrize(("most", "expected"), [("10.00", ["10.00", "", "EX"]), ("0.00", ["", "", "EX"])])
def test_canvas_goes_by_the_outer_name_and_keeps_an_excuse(grade, tmp_path, most, expected):
    inner = zipped({"meres_2026_10_14.xlsx": xlsx(rows(1, B4=None))})
    grade({"minta01_401_8_lab.zip": inner, "minta03_403_9_lab.xlsx": rows(3)}, gradebook=CANVAS.format(most=most))
    assert filled(tmp_path) == expected
    assert zipfile.ZipFile(tmp_path / "out" / "feedback-canvas.zip").namelist() == [
        "minta01_401_8_lab.html",
        "minta03_403_9_lab.html",
    ]


def test_the_maximum_does_not_shrink_with_the_sheet(grade):
    undone = [row[:8] if 21 <= place != 23 else row for place, row in enumerate(rows(1))]
    files = {
        "a.xlsx": [*undone, [], ["Rows left out of the fit", "1;2;4;5;6;7;8"]],
        "b.xlsx": rows(2, D24=None, M24=None, N24=None),
        "c.xlsx": rows(3)[:25],
    }
    found = grade(files, rubric="[required]\nrows = 8")["submissions"]
    assert [(one["score"], one["max_score"], one["status"]) for one in found] == [
        (13, 20, "review"),
        (16, 20, "review"),
        (16, 20, "review"),
    ]


def test_adjustments_replace_points_reach_the_feedback_and_survive(grade, tmp_path):
    lines = "student_id;item;row;points;comment\nm00001;le;;1,5;Elírás <b>\n"
    lines += "M00001;entry_test;;4;\nM00009;f;3;1;\nM00001;Re;;0;\n"
    write(tmp_path / "out", {"adjustments.csv": lines.encode()})
    for _ in range(2):
        files = {
            "Minta 01_41_assignsubmission_file/a.xlsx": rows(1, "le"),
            "Minta 03_43_assignsubmission_file/a.xlsx": rows(3),
        }
        grades = grade(files, rubric="[manual]\nentry_test = 5", gradebook=MOODLE)
    first = grades["submissions"][0]
    assert (first["score"], first["max_score"], filled(tmp_path)) == (23.5, 25, ["9.40", "4.00", ""])
    assert "Elírás &lt;b&gt;" in (tmp_path / "out" / first["feedback"]).read_text("utf-8")
    assert [note[:23] for note in grades["notes"]] == ["adjustments.csv, line 4", "adjustments.csv, line 5"]
    assert (tmp_path / "out" / "adjustments.csv").read_text("utf-8") == lines


def test_an_adjustment_that_cannot_be_read_stops_the_run(grade, tmp_path):
    write(tmp_path / "out", {"adjustments.csv": b"student_id,item,row,points,comment\nM00001,f,3,1,5,x\n"})
    with pytest.raises(labreport.UsageError, match="2"):
        grade({"a.xlsx": rows(1)})


def test_an_edited_workbook_is_copied_first(grade, tmp_path):
    for _ in range(2):
        grade({"a.xlsx": rows(1)})
    book = load_workbook(tmp_path / "out" / "grades.xlsx")
    assert ([cell.value for cell in book.worksheets[1][2]][3:], list((tmp_path / "out").glob("grades-*"))) == (
        [2, 2, 2, 3, 2, 2, 7],
        [],
    )
    book.active["P2"] = "mine"
    book.save(tmp_path / "out" / "grades.xlsx")
    grade({"a.xlsx": rows(1)})
    (copy,) = (tmp_path / "out").glob("grades-edited-*.xlsx")
    assert load_workbook(copy).active["P2"].value == "mine"


@pytest.mark.parametrize(("rule", "expected"), [("last", "9.00"), ("first", "10.00"), ("best", "10.00")])
def test_late_files_and_resubmissions_are_added(grade, tmp_path, rule, expected):
    name, options = (
        "Minta 0{0}_4{0}_assignsubmission_file/a.xlsx".format,
        {"rubric": f'attempt = "{rule}"', "gradebook": MOODLE},
    )
    unchanged = xlsx(rows(2))
    grade({name(1): rows(1), name(2): unchanged}, **options)
    found = grade({name(1): rows(1, "le"), name(2): unchanged, name(3): rows(3)}, update=True, **options)["submissions"]
    assert ([one["attempt"] for one in found], filled(tmp_path)) == ([1, 2, 1, 2], [expected, "10.00", "10.00"])
    assert (
        [flags(one) for one in found],
        len(zipfile.ZipFile(tmp_path / "out" / "feedback-moodle.zip").namelist()),
    ) == ([[]] * 4, 3)
    assert json.loads((tmp_path / "out" / "grades.json").read_bytes())["submissions"] == found


def test_the_measurement_can_be_marked_instead_of_the_calculation(grade):
    sample = rows_of((SAMPLES / "pipe-loss-en.xlsx").read_bytes())
    files = {"a.xlsx": [*sample, [" ".join(["word"] * 20)]], "b.xlsx": without_answers(2)[:25]}
    complete, short = grade(files, rubric='mode = "measurement"')["submissions"]
    assert {check["quantity"]: check["points"] for check in short["checks"] if check["quantity"] != "range"} == {
        "points": 2.29,
        "plausible": 6,
        "once_measured": 2,
        "equipment": 0,
        "summary": 0,
    }
    assert ([check["verdict"] for check in complete["checks"]][:5], flags(short)) == (["correct"] * 5, [])


def test_groups_are_told_by_their_number_and_copied_answers_by_their_readings(grade):
    found = measure(random.Random(9))

    def member(number, group):
        return [*sheet_rows(simulate_student(random.Random(number), number, found=found)), [], ["Mérőcsoport:", group]]

    source, copier = rows(4), rows(5)
    copier[21:29] = [own[:8] + other[8:] for own, other in zip(copier[21:29], source[21:29], strict=True)]
    files = {"a.xlsx": member(1, "3. csoport"), "b.xlsx": member(2, "03"), "c.xlsx": source, "d.xlsx": copier}
    *honest, last = grade(files)["submissions"]
    assert ([flags(one) for one in honest], "answers-of-another" in flags(last)) == ([[], [], []], True)


def test_optional_answers_of_the_exchangers_task_and_of_corrugated_rows(grade):
    exchanger, corrugated = (
        rows_of((SAMPLES / f"{kind}-en.xlsx").read_bytes()) for kind in ("heat-exchanger", "corrugated")
    )
    place = next(row for row in exchanger if "Pressure loss of the pipeline" in row)
    place[15] = round(1.03 * compute(exchanger)["task"]["loss"])
    top = next(line for line, row in enumerate(corrugated) if "λ" in row)
    corrugated[top + 1][corrugated[top].index("λ")] = 0.114
    corrugated[top + 2][corrugated[top].index("λ")] = 0.14
    first, second = grade({"a.xlsx": exchanger, "b.xlsx": corrugated})["submissions"]
    assert (first["checks"][-1]["quantity"], first["checks"][-1]["verdict"]) == ("task_loss", "correct")
    assert [check["verdict"] for check in second["checks"]] == ["correct", "wrong"]


def test_an_adjustment_above_the_maximum_or_for_two_students_reaches_no_gradebook(grade, tmp_path):
    write(tmp_path / "out", {"adjustments.csv": b"student_id,item,row,points\nX1,le,,1\nM00003,f,3,45\n"})
    files = {
        f"Minta 0{n}_4{n}_assignsubmission_file/a.xlsx": rows(n, B4="X1" if n < 3 else "M00003") for n in (1, 2, 3)
    }
    assert ([note[:23] for note in grade(files, gradebook=MOODLE)["notes"]], filled(tmp_path)) == (
        ["adjustments.csv, line 3"],
        ["", "4.00", "10.00"],
    )


def test_a_late_sheet_with_anothers_code_displaces_nothing(grade):
    grade({"a.xlsx": rows(1)})
    found = grade({"b.xlsx": rows(4, B4="M00001")}, update=True)["submissions"]
    assert [(one["counts"], flags(one)) for one in found] == [(True, ["same-student-id"])] * 2
