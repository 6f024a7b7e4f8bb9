"""The folder is the record. A right sheet has 20 points; with the slip in l_e, 18."""

import errno
import json
import os
import subprocess
import sys
import zipfile

import pytest

import labreport
from labreport._classroom.run_folder import RunFolder
from tests.classroom.test_instructors_week import MOODLE, flags, rows
from tests.classroom.test_interruptions import files_in
from tests.classroom.test_other_labs import corrugated
from tests.helpers import FIXTURES, cli, write, xlsx, zipped
from tests.own_labs.helpers import IDEAL, MU, WEIR, weir_rows

STRICT = "[scale]\n1 = 0\n4 = 70\n5 = 95"
sent_by = "Minta 0{0}_4{0}_assignsubmission_file/a.xlsx".format


def test_an_update_goes_by_the_record_even_when_the_instructors_files_are_gone(folder, tmp_path):
    folder.grade({sent_by(1): rows(1, "le")}, rubric=STRICT, gradebook=MOODLE, values={"t": "20"})
    for name in ("rubric", "gradebook", "download.zip"):
        (tmp_path / name).unlink()
    grades = folder.update({sent_by(3): rows(3, "le")})
    assert (grades["lang"], list(folder.out.rglob("*.pdf")), folder.column()[1]) == ("en", [], "4.00")
    assert grades["notes"] == ["Kept from the earlier run: --no-pdf, --rubric, --gradebook, --lang, --set t."]
    assert all(folder.column()) and all(file["grade"] != "5" for file in grades["submissions"])


def test_an_option_given_again_replaces_its_entry_and_says_so(folder):
    assert folder.grade({"a.xlsx": rows(1, "le")}, rubric=STRICT)["submissions"][0]["grade"] == "4"
    grades = folder.update(rubric="[scale]\n1 = 0\n3 = 70")
    assert "Given again, and replaced in the run's record: --rubric." in grades["notes"]
    assert folder.update()["submissions"][0]["grade"] == "3"


def test_the_record_holds_a_lab_file_and_a_map(folder, tmp_path):
    write(tmp_path, {"weir.toml": WEIR.encode(), "map.toml": b'format = "1"\nignore = ["Z"]'})
    sheet = weir_rows(["Mean coefficient", sum(MU) / len(MU)], q_ideal=IDEAL, mu=MU)
    folder.grade({"a.xlsx": sheet}, lab=tmp_path / "weir.toml", map=tmp_path / "map.toml", rubric='format = "1"')
    (tmp_path / "weir.toml").unlink()
    grades = folder.update({"b.xlsx": sheet})
    assert [file["percent"] for file in grades["submissions"]] == [100, 100]
    assert "--map" in grades["notes"][0]


def test_a_run_without_update_starts_afresh_and_names_the_options_that_it_drops(folder):
    files = {"a.xlsx": rows(1, "le")}
    folder.grade(files, rubric=STRICT)
    grades = folder.grade(files)
    assert (grades["submissions"][0]["grade"], "this one is not: --rubric." in grades["notes"][-1]) == ("5", True)
    assert folder.update()["submissions"][0]["grade"] == "5"


def test_forgetting_update_first_copies_the_earlier_run_whole(folder):
    folder.adjust("M00001;le;;1;")
    folder.grade({sent_by(1): rows(1, "le"), sent_by(2): rows(2)}, rubric=STRICT, gradebook=MOODLE)
    before = files_in(folder.out)
    grades = folder.grade({sent_by(3): rows(3)})
    assert (files_in(folder.out / "earlier" / "1"), folder.scores()) == (before, [20])
    assert "(2: Minta 01, Minta 02)" in grades["notes"][0] and "earlier/1" in grades["notes"][0]
    assert (folder.out / "adjustments.csv").read_bytes() == before["adjustments.csv"]
    folder.grade({sent_by(1): rows(1)})
    labreport.grade([], folder.out / "earlier" / "1", update=True)
    assert (folder.scores("earlier/1"), folder.scores("earlier/2")) == ([19, 20], [20])


def test_a_student_who_checks_a_corrected_sheet_again_collects_no_copies(folder):
    folder.grade({"a.xlsx": rows(1, "le")})
    assert folder.grade({"a.xlsx": rows(1)})["notes"] == []
    assert not (folder.out / "earlier").exists()


def test_an_update_whose_options_cost_marks_keeps_the_earlier_run_too(folder):
    folder.grade({"a.xlsx": rows(1)})
    folder.update(kind="pipeline")
    assert (folder.scores(), folder.scores("earlier/1")) == ([None], [20])


def test_earlier_runs_and_the_record_in_the_class_folder_are_not_marked(tmp_path):
    for name in ("a.xlsx", "b.xlsx", "b.xlsx"):
        (tmp_path / "a.xlsx").unlink(missing_ok=True)
        write(tmp_path, {name: xlsx(rows(ord(name[0])))})
        grades = labreport.grade([tmp_path], tmp_path, pdf=False)
    assert ([file["file"] for file in grades["submissions"]], [path.name for path in tmp_path.glob("earlier/*")]) == (
        ["b.xlsx"],
        ["1"],
    )


def test_the_second_of_two_runs_waits_for_the_first(folder, tmp_path):
    folder.grade({"0.xlsx": rows(10)})
    write(tmp_path, {f"{group}/{number}.xlsx": xlsx(rows(number)) for number, group in enumerate("aaabb", 1)})
    command = [sys.executable, "-m", "labreport", "grade", "--update", "--lang", "en", "-o", folder.out]
    with RunFolder(folder.out).held():
        runs = [subprocess.Popen([*command, tmp_path / group], stderr=subprocess.PIPE) for group in "ab"]
        assert all(b"Another run is using this folder" in run.stderr.readline() for run in runs)
    assert [run.communicate()[1] for run in runs] == [b"", b""]
    assert folder.scores() == [20] * 6


@pytest.mark.parametrize("names", [("Minta Anna", "Minta Béla"), (None, None)])
def test_two_students_without_a_code_who_both_hand_in_meres_xlsx_keep_their_marks(folder, names):
    folder.grade({"meres.xlsx": rows(1, "le", B3=names[0], B4=None)})
    folder.update({"meres.xlsx": rows(2, B3=names[1], B4=None)})
    assert folder.scores() == [18, 20]


def test_a_resubmission_by_name_alone_is_pointed_out(folder):
    folder.grade({"meres.xlsx": rows(1, "le", B4=None)})
    notes = folder.update({"meres.xlsx": rows(1, B4=None)})["notes"]
    assert (folder.scores(), "by its name alone" in notes[1]) == ([20], True)


def test_a_date_in_a_files_name_makes_no_canvas_download(folder):
    folder.grade({"meres_2026_10_14.xlsx": rows(1, "le")}, gradebook=MOODLE)
    folder.update({"meres_2026_10_14.xlsx": rows(2), "lap_1_2_uj.xlsx": rows(3)})
    assert folder.column() == ["9.00", "10.00", "10.00"]


def test_a_sheet_of_another_lab_is_no_resubmission_and_does_not_fill_the_gradebook(folder):
    folder.grade({sent_by(1): rows(1, "le"), sent_by(2): rows(2)}, gradebook=MOODLE)
    grades = folder.update({sent_by(1): corrugated(1)})
    assert [(file["counts"], flags(file)) for file in grades["submissions"][:2]] == [
        (True, ["two-labs"]),
        (True, ["two-labs", "example-readings"]),
    ]
    assert (folder.column(), grades["not_returned"][0]["reason"]) == (
        ["9.00", "10.00", ""],
        "it is the sheet of another lab",
    )


def test_a_disk_that_turns_out_to_be_full_leaves_the_run_as_it_was(folder, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    folder.grade({sent_by(1): rows(1, "le")}, gradebook=MOODLE)
    before = files_in(folder.out)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        folder.update({sent_by(1): rows(1), sent_by(2): rows(2)})
    assert files_in(folder.out) == before


def test_only_the_pdfs_whose_page_has_changed_are_made_again(folder):
    def made():
        return {path.name: path.stat().st_mtime_ns for path in folder.out.glob("feedback/*.pdf")}

    folder.grade({"a.xlsx": rows(1), "b.xlsx": rows(2, "le")}, pdf=True)
    for path in folder.out.glob("feedback/*.pdf"):
        os.utime(path, ns=(0, 10**18))
    folder.adjust("M00002;le;;1;")
    steps = []
    grades = folder.update({"late.xlsx": rows(3)}, progress=lambda done, total: steps.append((done, total)))
    assert {name: time == 10**18 for name, time in made().items()} == {"a.pdf": True, "b.pdf": False, "late.pdf": False}
    assert all(file["feedback_pdf"] for file in grades["submissions"])
    assert steps == [(1, 6), (2, 6), (3, 6), (5, 6), (6, 6)]


def test_a_file_that_could_not_be_read_keeps_its_reason_through_an_update(folder):
    (first,) = folder.grade({"big.csv": bytes(21 * 2**20)})["submissions"]
    assert folder.update()["submissions"][0]["problems"] == first["problems"]
    assert "20 MB" in first["problems"][0]


@pytest.mark.parametrize(("megabytes", "status"), [(15, "graded"), (31, "unreadable")])
def test_a_zip_inside_a_zip_may_have_60_mb(folder, megabytes, status):
    with zipfile.ZipFile(folder.root / "own.zip", "w") as own:
        own.writestr("a.xlsx", xlsx(rows(1)))
        for name in ("b.jpg", "c.jpg"):
            own.writestr(name, bytes(megabytes * 2**20))
    first = folder.grade({"own.zip": (folder.root / "own.zip").read_bytes()})["submissions"][0]
    assert (first["status"], status == "graded" or "60 MB" in first["problems"][0]) == (status, True)


def test_wrong_usage_leaves_no_folder(tmp_path):
    write(tmp_path, {"a.zip": zipped({"a.xlsx": b""}), "r.toml": b"["})
    for arguments in (["a.zip", "--rubric", "r.toml"], ["a.zip", "--update"], []):
        assert cli("grade", *arguments, cwd=tmp_path).returncode == 2
    assert not (tmp_path / "grades").exists()


def test_a_folder_without_a_record_is_not_regraded_by_other_rules_unasked(folder):
    """The fixture was graded with f = 8 and an entry test of 5: 20 + 5 + 5 at most."""
    with zipfile.ZipFile(FIXTURES / "runs" / "folder-1.zip") as saved:
        saved.extractall(folder.out)
    assert folder.scores() == [28, 30]
    with pytest.raises(labreport.UsageError, match="kept no record"):
        folder.update({sent_by(3): rows(3)})
    folder.update({sent_by(1): rows(1)}, rubric="[points.pipe-loss]\nf = 8\n[manual]\nentry_test = 5")
    folder.update()
    assert (folder.scores(), folder.column()) == ([29, 30], ["9.67", "10.00", ""])
    assert json.loads((folder.out / "run-record" / "options.json").read_bytes())["format"] == 1


@pytest.mark.parametrize("given", [{"rubric": STRICT}, {"gradebook": MOODLE}, {"values": {"t": "20"}}])
def test_forgetting_update_and_an_option_keeps_the_earlier_run_of_the_same_students(folder, given):
    folder.grade({sent_by(1): rows(1, "le")}, **given)
    before = files_in(folder.out)
    notes = folder.grade({sent_by(1): rows(1, "le")})["notes"]
    assert (files_in(folder.out / "earlier" / "1"), "earlier/1" in notes[0]) == (before, True)


def test_a_sheet_that_comes_again_with_the_code_that_was_forgotten_is_flagged(folder):
    folder.grade({"a.xlsx": rows(1, "le", B4=None), "b.xlsx": rows(2), "c.xlsx": rows(3, B3="Minta 02")})
    listed = folder.update({"a.xlsx": rows(1)})["submissions"]
    assert [flags(file) for file in listed] == [["same-name"], ["same-name"], [], []]
    assert "The same name is on a.xlsx (attempt 2)" in listed[0]["flags"][0]["message"]


def test_a_flag_tells_files_of_one_name_apart_by_their_attempts(folder):
    folder.grade({"a.xlsx": rows(1, B3="Minta Feri")})
    listed = folder.update({"a.xlsx": rows(1, B3="Minta Ferenc")})["submissions"]
    assert [file["flags"][0]["message"].partition(": ")[2] for file in listed] == [
        "a.xlsx (attempt 2).",
        "a.xlsx (attempt 1).",
    ]
