"""What any release has saved, today's program opens. tests/fixtures/README.md says which commit wrote each file."""

import json
import math
import re
import shutil
import tomllib
import zipfile

import pytest
from playwright.sync_api import expect

import labreport
from labreport._marking.rubric import load_rubric
from tests.helpers import FIRST_KINDS, FIXTURES, KINDS, SAMPLES, assert_same_result, compute, evaluated, write
from tests.web.conftest import browser, context, page, url  # noqa: F401
from tests.web.test_desk_marks import desk  # noqa: F401

RELEASES = ("1.0", "a7d66fe")
VALVE = FIXTURES / "lab-files" / "valve.toml"
WORKBOOKS = [
    *(f"{release}/{kind}.xlsx" for release in RELEASES for kind in FIRST_KINDS),
    *(f"lab-files/{kind}.xlsx" for kind in KINDS if kind not in FIRST_KINDS),
]


def unpacked(name, folder):
    with zipfile.ZipFile(FIXTURES / name) as saved:
        saved.extractall(folder)
    return folder


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    return {path.relative_to(folder): path.read_bytes() for path in files}


def scores(grades):
    return [submission["score"] for submission in grades["submissions"]]


def test_the_table_of_fixtures_lists_every_one_and_no_other():
    patterns = re.findall(r"^\| `(.+?)`", (FIXTURES / "README.md").read_text("utf-8"), re.M)
    assert [pattern for pattern in patterns if not any(FIXTURES.glob(pattern))] == []
    listed = {path for pattern in patterns for path in FIXTURES.glob(pattern)} | {FIXTURES / "README.md"}
    files = (path for path in FIXTURES.rglob("*") if path.is_file() and not path.name.startswith("."))
    assert [path for path in files if listed.isdisjoint([path, *path.parents])] == []


@pytest.mark.parametrize("name", WORKBOOKS)
def test_a_workbook_is_recognised_and_every_number_of_it_is_used(name):
    result = compute(FIXTURES / name)
    assert (result["kind"], result["ignored"]) == ((FIXTURES / name).stem, [])


@pytest.mark.parametrize(
    ("name", "sheet", "options"),
    [
        ("1.0/pipe-loss.pdf", FIXTURES / "1.0" / "pipe-loss.xlsx", {"values": {"l": "1510 mm"}}),
        ("explained/format-2.pdf", SAMPLES / "other-rig.csv", {"map": FIXTURES / "explained" / "map.toml"}),
        ("lab-files/format-3.pdf", VALVE.with_suffix(".xlsx"), {"lab": VALVE}),
    ],
    ids=["format-1", "format-2", "format-3"],
)
def test_a_pdf_gives_the_results_of_its_sheet_with_its_options_map_or_lab_file(name, sheet, options):
    assert_same_result(compute(FIXTURES / name), compute(sheet, **options))


def test_a_pdf_keeps_the_length_that_was_given_to_its_first_two_runs():
    found, plain = (
        compute(path)["rows"] for path in (FIXTURES / "explained/format-4.pdf", SAMPLES / "pipe-loss-en.xlsx")
    )
    # f is inversely proportional to the length, which the sheet gives as 1500 mm.
    assert [row["f"] / other["f"] for row, other in zip(found[:3], plain, strict=False)] == pytest.approx(
        [15 / 16, 15 / 16, 1]
    )


def test_a_map_still_names_the_flow_and_the_bore():
    first_run = compute(SAMPLES / "other-rig.csv", map=FIXTURES / "explained" / "map.toml")["rows"][0]
    assert first_run["v"] == pytest.approx(300 / 3.6e6 / (math.pi * 0.012**2 / 4))  # 300 l/h through 12 mm


def test_a_lab_file_still_works_its_formulas():
    first_run = compute(VALVE.with_suffix(".xlsx"), lab=VALVE)["rows"][0]
    assert first_run["v"] == pytest.approx(10 / 60_000 / (math.pi * 0.02**2 / 4))  # 10 l/min through 20 mm


@pytest.mark.parametrize("release", RELEASES)
def test_a_rubric_opens_with_every_line_that_it_offers_switched_on(release, tmp_path):
    text = re.sub(r"^# (?=\w+ = )", "", (FIXTURES / release / "rubric.toml").read_text("utf-8"), flags=re.M)
    rubric = load_rubric(write(tmp_path, {"rubric.toml": text.encode()}) / "rubric.toml")
    written = tomllib.loads(text)
    assert (rubric.points, rubric.scale) == (written["points"], written["scale"])
    assert rubric.manual == written.get("manual", {})
    assert rubric.constants["pipe-loss"]["d"] == pytest.approx(0.02)


def test_the_first_releases_grades_are_not_updated_as_they_kept_no_sheets(tmp_path):
    before = contents(unpacked("1.0/grades.zip", tmp_path))
    with pytest.raises(labreport.UsageError, match=r"handed-in\.zip"):
        labreport.grade([SAMPLES / "class" / "M00007.xlsx"], tmp_path, pdf=False, update=True)
    assert contents(tmp_path) == before


def test_the_first_releases_grades_are_kept_whole_when_another_class_takes_their_folder(tmp_path):
    before = contents(unpacked("1.0/grades.zip", tmp_path))
    grades = labreport.grade([SAMPLES / "class" / "M00007.xlsx"], tmp_path, pdf=False, lang="en")
    assert contents(tmp_path / "earlier" / "1") == before
    assert any("Minta 01, Minta 04" in note and "earlier/1" in note for note in grades["notes"])


def test_a_folder_without_a_record_gets_the_same_marks_from_the_same_rubric(tmp_path):
    run = unpacked("runs/folder-1.zip", tmp_path / "run")
    before = scores(json.loads((run / "grades.json").read_bytes()))
    rubric = write(tmp_path, {"rubric.toml": b"[points.pipe-loss]\nf = 8\n[manual]\nentry_test = 5"}) / "rubric.toml"
    assert scores(labreport.grade([], run, rubric=rubric, pdf=False, update=True)) == before


def test_a_folders_record_brings_back_its_rubric_and_its_override(tmp_path):
    """Of 20 points, 5 more for f = 8, and half a point less for l_e, which the instructor gave 1.5 of 2."""
    assert scores(labreport.grade([], unpacked("runs/desk-2.zip", tmp_path), update=True)) == [24.5]


def test_an_assignment_still_marks_against_what_was_issued(tmp_path):
    """Of 5 points, one is off for lateness; the other student shortened their pipe, and that flag was dismissed."""
    grades = labreport.grade([], unpacked("runs/assignment-1.zip", tmp_path), update=True)
    assert scores(grades) == [4, 0] and grades["missing"] == [{"student_id": "M00003", "name": "Minta 003"}]
    assert [flag["code"] for flag in grades["submissions"][1]["dismissed"]] == ["given-changed"]
    issued = labreport.assign(tmp_path / "issued/model.xlsx", tmp_path / "planned/roster/roster.csv", tmp_path)
    assert [student["is_new"] for student in issued["students"]] == [False] * 3


@pytest.mark.parametrize(
    ("name", "marks"), [("desk-1.zip", [28, 30]), ("desk-2.zip", [24.5]), ("assignment-1.zip", [4, 0])]
)
def test_the_instructors_page_opens_a_run_with_its_marks(name, marks, desk, tmp_path):  # noqa: F811
    desk.run = "/0123456789abcdef"
    unpacked(f"runs/{name}", tmp_path / f"runs{desk.run}")
    assert desk.scores() == marks


@pytest.mark.parametrize("release", RELEASES)
def test_the_students_page_goes_on_with_what_the_browser_kept(release, page):  # noqa: F811
    kept = json.loads((FIXTURES / release / "local-storage.json").read_bytes())
    page.evaluate("kept => { sessionStorage.clear(); localStorage.clear(); Object.assign(localStorage, kept) }", kept)
    page.reload()
    expect(page.get_by_label("Name", exact=True)).to_have_value("Minta Anna")
    velocity = 13.407e-6 * math.sqrt(679 - 84) / (math.pi * 0.02**2 / 4)  # of the first row: C·√(h6 − h7) / A
    expect(page.locator("#results:not(.stale)")).to_contain_text(f"{velocity:.3f}")


@pytest.mark.parametrize("lang", ["hu", "en"])
@pytest.mark.parametrize("kind", [*KINDS, "valve"])
def test_a_departments_copy_of_the_templates_still_makes_the_protocol(kind, lang, tmp_path):
    """A name that the program no longer gives to a template stops the rendering."""
    templates = shutil.copytree(FIXTURES / "a7d66fe" / "templates", tmp_path / "templates")
    base = templates / "base.html"
    base.write_bytes(base.read_bytes().replace(b"<body>", b"<body><p>The department's own line</p>"))
    if kind == "valve":
        result = evaluated(VALVE.with_suffix(".xlsx"), lab=VALVE, lang=lang)
    else:
        result = evaluated(SAMPLES / f"{kind}.xlsx", lang=lang)
    html = labreport.render(result, format="html", templates=templates).data.decode()
    assert "The department's own line" in html
    assert {"en": "Computed findings", "hu": "Számított megállapítások"}[lang] in html
