"""The desk's marks, through its routes. A right sheet has 20 points; with the slip in l_e, 18."""

import io
import time
import zipfile

import pytest

import labreport
from labreport._web.app import create_app
from tests.classroom.test_instructors_week import rows
from tests.helpers import FIXTURES, SAMPLES, rows_of, xlsx
from tests.own_labs.helpers import IDEAL, MU, WEIR, weir_rows

SCALE = {"scale 1": "0"}


class Desk:
    def __init__(self):
        self.client, self.run = create_app().test_client(), ""

    def post(self, path, data, **query):
        answer = self.client.post(f"/api/gradings{self.run}{path}", data=data, query_string={"lang": "en", **query})
        assert answer.status_code == 200, answer.json
        self.run = self.run or f"/{answer.json['id']}"
        return self.scores()

    def drop(self, name, sheet):
        return self.post("", {"files": (io.BytesIO(xlsx(sheet)), name)})

    def mark(self, file, item, points, comment="", row="3", attempt=1):
        return self.post(
            "/student", {"item": item, "row": row, "points": points, "comment": comment}, file=file, attempt=attempt
        )

    def scores(self):
        while not (state := self.client.get(f"/api/gradings{self.run}").json)["finished"]:
            time.sleep(0.05)
        assert state["error"] is None
        return [row["score"] for row in state["rows"]]


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setenv("LABREPORT_DATA", str(tmp_path))
    return Desk()


def test_a_comment_on_a_right_answer_does_not_freeze_its_points(desk):
    desk.drop("a.xlsx", rows(1))
    desk.mark("a.xlsx", "zeta", "2", "Nicely done")
    assert desk.post("/rubric", {"points pipe-loss zeta": "4", **SCALE}) == [22]


def test_each_attempt_keeps_its_own_override(desk):
    desk.drop("a.xlsx", rows(1, "le"))
    desk.mark("a.xlsx", "le", "1,5")
    assert desk.drop("a.xlsx", rows(1, N24=None)) == [19.5, 18]
    assert desk.mark("a.xlsx", "le", "0,5", attempt=2) == [19.5, 18.5]
    assert desk.mark("a.xlsx", "le", "1", attempt=1) == [19, 18.5]
    assert desk.mark("a.xlsx", "le", "", attempt=2) == [19, 18]


def test_two_files_of_one_name_are_marked_apart_and_a_renamed_item_keeps_its_marks(desk):
    for number in (1, 2):
        desk.drop("meres.xlsx", rows(number, B4=None))
    desk.post("/rubric", {"manual 1": "entry test", "most 1": "5", **SCALE})
    desk.mark("meres.xlsx", "entry_test", "4", row="")
    assert desk.mark("meres.xlsx", "entry_test", "1", row="", attempt=2) == [24, 21]
    assert desk.post("/rubric", {"manual 1": "beugró", "most 1": "6", **SCALE}) == [24, 21]
    assert desk.post("/rubric", {"manual 1": "", "manual 2": "summary", "most 2": "6", **SCALE}) == [20, 20]


def test_a_run_of_format_1_opens_whole_and_the_command_line_goes_on_from_its_download(desk, tmp_path):
    """The fixture has f = 8, an entry test, an override of Minta 01's l_e, and a gradebook."""
    desk.run = "/0123456789abcdef"
    with zipfile.ZipFile(FIXTURES / "runs" / "desk-1.zip") as saved:
        saved.extractall(tmp_path / f"runs{desk.run}")
    assert desk.scores() == [28, 30]
    assert b"9.33" in desk.client.get(f"/api/gradings{desk.run}/files/gradebook.csv").data
    assert desk.drop("late.xlsx", rows(3)) == [28, 30, 25]
    with zipfile.ZipFile(io.BytesIO(desk.client.get(f"/api/gradings{desk.run}/grades.zip").data)) as download:
        download.extractall(tmp_path / "download")
    grades = labreport.grade([], tmp_path / "download", update=True)
    assert ([file["score"] for file in grades["submissions"]], grades["gradebook"]["filled"]) == ([28, 30, 25], 2)
    assert not list(tmp_path.glob("runs/*/grades-*"))


def test_the_class_list_names_the_exchangers_stream(desk):
    sheet = rows_of((SAMPLES / "heat-exchanger-en.xlsx").read_bytes())
    top = next(line for line, row in enumerate(sheet) if "Re" in row)
    answers = {"Stream": "hot", "State": 1, "Re": 7}
    sheet[top + 1] = [answers.get(header) for header in sheet[top]]
    desk.drop("a.xlsx", sheet)
    (listed,) = desk.client.get(f"/api/gradings{desk.run}").json["rows"]
    assert [remark.partition(":")[0] for remark in listed["remarks"] if remark.startswith("Reynolds")] == [
        "Reynolds number (hot stream, state 1)",
        "Reynolds number (cold stream, state 1)",
    ]


def test_an_assignment_of_ones_own_lab_keeps_a_copy_of_it(desk, tmp_path):
    key = desk.client.post("/api/labs", data={"files": (io.BytesIO(WEIR.encode()), "weir.toml")}).json["key"]
    desk.run = "/" + desk.client.post("/api/assignments", data={"lab": key}).json["id"]
    desk.client.post(f"/api/labs/{key}/delete")
    desk.post("/planned", {"files": (io.BytesIO(b"Name;Code\nMinta Anna;MINTA1"), "list.csv")})
    desk.post("/issue", {})
    with zipfile.ZipFile(io.BytesIO(desk.client.get(f"/api/gradings{desk.run}/handout.zip").data)) as handout:
        assert handout.namelist() == ["sheets/MINTA1.xlsx"]
    assert desk.client.post(f"/api/gradings{desk.run}", data={"remove": "lab"}).status_code == 400
    desk.drop("MINTA1.xlsx", weir_rows(["Mean coefficient", sum(MU) / len(MU)], q_ideal=IDEAL, mu=MU))
    (row,) = desk.client.get(f"/api/gradings{desk.run}").json["rows"]
    assert (row["percent"], row["student_id"]) == (100, "MINTA1")
    assert desk.post("/student/remove", {}, file="MINTA1.xlsx", attempt=1) == []
