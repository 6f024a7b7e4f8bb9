"""The instructor's journeys."""

import json
import zipfile
from io import BytesIO

from playwright.sync_api import expect

from tests.helpers import SAMPLES, form_rows, pdf_pages, serving, xlsx, zipped
from tests.own_labs.helpers import IDEAL, MU, WEIR, weir_rows

from .pages import assert_sound, downloaded, drop, press

CLASS = {path.name: path.read_bytes() for path in sorted((SAMPLES / "class").iterdir())}


def at_the_desk(page, url):
    page.goto(f"{url}?lang=en#instructor")
    expect(page.locator("#runs-folder")).not_to_be_empty()
    return page


def row_of(page, name):
    return page.locator("#grade-rows tr", has_text=name)


def test_a_week_at_the_desk_outlasts_a_restart(context, tmp_path):
    data, page = {"LABREPORT_DATA": str(tmp_path)}, context.new_page()
    with serving(env=data) as url:
        assert_sound(at_the_desk(page, url))
        drop(page, {"class.zip": zipped(CLASS)})
        expect(page.locator("#grade-rows .badge")).to_have_text(["unreadable", "review"] + ["graded"] * 8)
        expect(row_of(page, "Minta 08")).to_contain_text("The flow not in m³/s (−2)")
        expect(row_of(page, "Minta 09")).to_contain_text("missing (−2)")

        late = [*form_rows(), ["Summary:"], ["The loss grows with <b>the flow</b>."]]
        drop(page, {"late.xlsx": xlsx(late)})
        expect(page.locator("#grade-rows tr")).to_have_count(11)
        page.get_by_text("Rubric", exact=True).click()
        page.get_by_label("Friction factor").fill("10")
        page.get_by_label("Name of item 1").fill("written summary")
        page.get_by_label("Most points for item 1").fill("3")
        press(page, "Save the rubric and grade again")
        expect(row_of(page, "Minta 02")).to_contain_text("Fanning's factor instead of Darcy's (−10)")
        expect(row_of(page, "Minta 01").locator(".badge")).to_have_text("to be marked")
        assert_sound(page)

        press(page, "Name")
        press(page, "Minta 09")
        press(page, "Next student")
        expect(page.locator(".written")).to_contain_text("The loss grows with <b>the flow</b>.")
        points = page.get_by_label("Points: written summary")
        points.fill("4")
        points.press("Tab")
        expect(points).to_have_attribute("aria-invalid", "true")
        points.fill("2,5")
        points.press("Tab")
        page.keyboard.type("=Good; but short")
        expect(page.locator(".written .saved").first).to_have_text("Saved.")
        assert "=Good; but short" in next(tmp_path.glob("runs/*/adjustments.csv")).read_text("utf-8")
        expect(page.locator("#review-total")).to_contain_text("2.5 / ")
        assert_sound(page)
        press(page, "Previous student")
        expect(page.locator("#review-title")).to_have_text("Minta 09")
        page.locator(".lost [name=points]").fill("1")
        press(page, "Back to the class")
        expect(row_of(page, "Minta 09")).to_contain_text("your own mark (−1)")

    with serving(env=data) as url:
        at_the_desk(page, url).get_by_role("button", name="class.zip").click()
        expect(row_of(page, "Minta Anna")).to_contain_text("=Good; but short (−0.5)")
        with zipfile.ZipFile(BytesIO(downloaded(page, "Download everything"))) as everything:
            assert 'MINTA1;written_summary;;2,5;"\'=Good; but short"' in everything.read("adjustments.csv").decode()
            one = next(
                one for one in json.loads(everything.read("grades.json"))["submissions"] if one["file"] == "late.xlsx"
            )
            assert "=Good; but short" in " ".join(pdf_pages(everything.read(one["feedback_pdf"])))
        press(page, "Minta 09")
        page.get_by_role("button", name="Restore").click()
        expect(page.locator(".lost [name=points]")).to_have_value("0")
        press(page, "Back to the class")
        press(page, "Delete the run")
        expect(page.locator("#run-list li")).to_have_count(0)
    assert list((tmp_path / "runs").iterdir()) == []


def test_cancelling_keeps_the_earlier_grades_and_the_new_files(page, url):
    at_the_desk(page, url)
    drop(page, {"M00001.xlsx": CLASS["M00001.xlsx"]})
    expect(page.locator("#grade-rows tr")).to_have_count(1)
    many = zipped({f"{n}.xlsx": CLASS["M00002.xlsx"] for n in range(600)})
    page.locator("#class-files").set_input_files({"name": "many.zip", "mimeType": "application/zip", "buffer": many})
    expect(page.locator("#progress-count")).to_contain_text("/ 601")
    assert_sound(page)
    press(page, "Cancel")
    expect(page.locator("#paused")).to_contain_text("not graded yet: 1")
    expect(page.locator("#grade-rows .badge")).to_have_text(["graded"])
    press(page, "Discard these files")
    expect(page.locator("#paused")).to_be_hidden()


def test_a_lab_file_is_dropped_on_a_run(page, url):
    at_the_desk(page, url)
    drop(page, {"a.xlsx": xlsx(weir_rows(q_ideal=IDEAL, mu=[1 / mu for mu in MU]))})
    expect(page.locator("#grade-rows .badge")).to_have_text(["unreadable"])
    assert_sound(page)
    drop(page, {"weir.toml": WEIR.replace("q / q_ideal", "q / q_idael").encode()})
    expect(page.locator("#grade-error")).to_contain_text("results.mu.formula")
    drop(page, {"weir.toml": WEIR.encode()})
    expect(page.locator("#grade-rows")).to_contain_text("Weir coefficient (row 1): Upside down (−2)")


def open_student(page, url, number=9):
    at_the_desk(page, url)
    drop(page, {f"M0000{number}.xlsx": CLASS[f"M0000{number}.xlsx"], "M00001.xlsx": CLASS["M00001.xlsx"]})
    expect(page.locator("#grade-rows tr")).to_have_count(2)
    press(page, f"Minta 0{number}")
    return page.locator(".lost [name=points]")


def test_what_is_typed_while_the_program_is_gone_is_saved_when_it_is_back(context, tmp_path):
    data, page = {"LABREPORT_DATA": str(tmp_path)}, context.new_page()
    with serving(env=data) as url:
        points = open_student(page, url)
        expect(points).to_be_visible()
    points.fill("1,5")
    page.locator(".lost [name=comment]").fill("Agreed in person")
    expect(page.locator(".lost .saved")).to_have_text("Not saved yet.")
    expect(page.locator("#offline")).to_contain_text("What you typed is kept")
    page.close()
    with serving(url.rstrip("/").rpartition(":")[2], env=data) as url:
        page = at_the_desk(context.new_page(), url)
        page.get_by_role("button", name="M00009.xlsx").click()
        expect(row_of(page, "Minta 09")).to_contain_text("Agreed in person (−0.5)")


def test_a_refused_entry_is_not_left_behind_unseen(page, url):
    points = open_student(page, url)
    page.locator(".lost [name=comment]").fill("A long comment")
    points.fill("7")
    press(page, "Back to the class")
    expect(page.locator(".lost .saved")).to_contain_text("maximum, which is 2")
    expect(points).to_be_focused()
    drop(page, {"M00002.xlsx": CLASS["M00002.xlsx"]})
    expect(page.locator("#refused")).to_contain_text("7, A long comment")
    expect(page.locator("#grade-rows tr")).to_have_count(3)
    assert_sound(page)
    press(page, "Minta 09")
    expect(points).to_have_value("7")
    points.fill("1")
    press(page, "Back to the class")
    expect(row_of(page, "Minta 09")).to_contain_text("A long comment (−1)")
    expect(page.locator("#refused")).to_be_empty()


def test_a_rubric_that_is_being_edited_outlasts_a_dropped_file_and_a_reload(page, url):
    open_student(page, url, 2)
    press(page, "Back to the class")
    page.get_by_text("Rubric", exact=True).click()
    page.get_by_label("Friction factor", exact=True).fill("10")
    drop(page, {"M00004.xlsx": CLASS["M00004.xlsx"]})
    expect(page.locator("#grade-rows tr")).to_have_count(3)
    page.reload()
    expect(page.get_by_label("Friction factor", exact=True)).to_have_value("10")
    press(page, "Save the rubric and grade again")
    expect(row_of(page, "Minta 02")).to_contain_text("(−10)")
    expect(page.locator("#rubric-unsaved")).to_be_hidden()


def test_a_student_who_cannot_be_left_takes_no_marks_that_are_meant_for_the_next(context, tmp_path):
    data, page = {"LABREPORT_DATA": str(tmp_path)}, context.new_page()
    with serving(env=data) as url:
        points = open_student(page, url)
        expect(points).to_be_visible()
    points.fill("1,5")
    press(page, "Previous student")
    expect(page.locator("#still-here")).to_have_text("You are still on the same student: Minta 09")
    expect(points).to_be_hidden()
    assert_sound(page)
    with serving(url.rstrip("/").rpartition(":")[2], env=data):
        press(page, "Show this student's marks again")
        expect(page.locator(".lost .saved")).to_have_text("Saved.")
        expect(points).to_have_value("1,5")
        expect(page.get_by_text("No connection to the program")).to_have_count(0)
        press(page, "Previous student")
        expect(page.locator("#review-title")).to_have_text("Minta 01")
        expect(page.locator("#still-here")).to_be_hidden()
