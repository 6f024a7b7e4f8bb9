import json
import signal

import pytest

import labreport
from labreport._classroom import outputs
from tests.classroom.test_grading import sheet
from tests.helpers import write


def interrupted(tmp_path, after, **options):
    """The grades.json that is left where Ctrl-C comes after so many steps of grading six sheets."""

    def interrupt(done, total):
        if done == after:
            raise KeyboardInterrupt

    folder = write(tmp_path / "in", {f"{n}.xlsx": sheet(n) for n in range(6)})
    with pytest.raises(KeyboardInterrupt):
        labreport.grade([folder], tmp_path / "out", lang="en", progress=interrupt, **options)
    return json.loads((tmp_path / "out" / "grades.json").read_bytes())


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_only_listed_feedback(grades, out):
    listed = {one[key] for one in grades["submissions"] for key in ("feedback", "feedback_pdf")} - {None}
    assert {f"feedback/{path.name}" for path in (out / "feedback").iterdir()} == listed


def test_ctrl_c_keeps_finished_work(tmp_path):
    grades = interrupted(tmp_path, 3, pdf=False)
    assert sorted(one["status"] for one in grades["submissions"]) == ["error"] * 3 + ["graded"] * 3
    assert_only_listed_feedback(grades, tmp_path / "out")


def test_ctrl_c_among_the_pdfs_keeps_all_marks_and_says_that_some_pdfs_are_missing(tmp_path):
    grades = interrupted(tmp_path, 6 + 2)
    assert [one["percent"] for one in grades["submissions"]] == [100] * 6
    assert sum(bool(one["feedback_pdf"]) for one in grades["submissions"]) == 2
    assert "interrupted" in (tmp_path / "out" / "overview.html").read_text("utf-8")
    assert_only_listed_feedback(grades, tmp_path / "out")


@pytest.mark.parametrize("update", [False, True])
def test_ctrl_c_during_the_marking_leaves_an_earlier_run_as_it_was(tmp_path, update):
    first = write(tmp_path / "first", {"0.xlsx": sheet(0, "fanning"), "9.xlsx": sheet(9)})
    labreport.grade([first], tmp_path / "out", pdf=False)
    before = files_in(tmp_path / "out")
    interrupted(tmp_path, 4, pdf=False, update=update)
    assert files_in(tmp_path / "out") == before


def test_ctrl_c_while_the_grades_are_written_loses_none(tmp_path, monkeypatch):
    def impatient(*arguments):
        signal.raise_signal(signal.SIGINT)
        return table(*arguments)

    table, handler = outputs.grades_csv, signal.getsignal(signal.SIGINT)
    monkeypatch.setattr(outputs, "grades_csv", impatient)
    labreport.grade([write(tmp_path / "in", {"a.xlsx": sheet(1)})], tmp_path / "out", pdf=False)
    assert "a.xlsx" in (tmp_path / "out" / "grades.csv").read_text("utf-8")
    assert signal.getsignal(signal.SIGINT) is handler
