"""One assignment on the desk, from setting it to returning the marks, with no command but `serve`."""

import csv
import io
import random
import zipfile

from playwright.sync_api import expect

from sample_data.simulation import Habit, measure, work_row
from tests.classroom.assignments import LINE, PIPE, IssuedSheet, measured, model_of, pipeline_model, roster_of, solved
from tests.helpers import MEASUREMENT, pdf_pages, rows_of, zipped

from .pages import assert_sound, downloaded, drop, press
from .test_desk import at_the_desk, row_of

NAMES = [f"Minta {letter}" for letter in ("Anna", "Béla", "Cecília", "Dénes", "Éva")]
WORKSHEET = "\n".join(
    [
        'Identifier,"Full name","ID number",Status,Grade,"Maximum grade","Grade can be changed"',
        *(f'"Participant {n}","{name}",MINTA{n},"No submission -  - ",,10.00,Yes' for n, name in enumerate(NAMES, 1)),
    ]
).encode()


def in_model(page, name):
    return page.locator(f'#model-editor [name="{name}"]')


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def begin(page, url, kind):
    at_the_desk(page, url)
    press(page, "New run")
    page.locator("#assigned-lab").select_option(f"kind {kind}")
    press(page, "Begin")
    expect(page.locator("#model-findings li").first).to_be_visible()


def with_fanning(sheet, found):
    """In the assigned row and in all the others."""
    values = {}
    for line, heads in enumerate(found.heads):
        own = work_row(found, heads, Habit(), "fanning")
        keys = ("f", "zeta", "le") if line + 1 == sheet["row"] else ("f",)
        values |= {f"readings.{line}.{key}": own[key] for key in keys}
    return measured(sheet, found).fill(values)


def test_a_week_from_setting_to_returning(page, url):
    begin(page, url, "pipe-loss")
    in_model(page, "row").fill("7..2")
    expect(page.locator("#model-editor .message")).to_contain_text("runs backwards")
    in_model(page, "row").fill("2..7")
    in_model(page, "R").fill("100")
    expect(page.locator("#model-findings")).to_contain_text("Cells with a range or a list: 1")
    press(page, "Issue the sheets")
    expect(page.locator("#grade-error")).to_contain_text("Add the list of students first")
    drop(page, {"list.csv": b"Name;Code\nMinta Anna;A1\nMinta Bea;A1"})
    expect(page.locator("#grade-error")).to_contain_text("B3")
    drop(page, {"worksheet.csv": WORKSHEET})
    expect(page.locator("#roster-findings")).to_contain_text("students: 5")
    page.get_by_text("Rubric", exact=True).click()
    page.get_by_label("Friction factor").fill("6")
    page.reload()
    expect(in_model(page, "row")).to_have_value("2..7")
    press(page, "Issue the sheets")  # which saves the rubric that was typed
    expect(page.locator("#issue-notes")).to_contain_text("download the worksheet again")
    assert_sound(page)

    cells = model_of("pipe-loss", {})[1]
    handed_out = unzipped(downloaded(page, "The same, to upload in Moodle", "link"))
    assert list(unzipped(downloaded(page, "The students' sheets", "link"))) == [
        f"sheets/MINTA{n}.xlsx" for n in range(1, 6)
    ]
    sheets = {name: IssuedSheet(data, cells) for name, data in handed_out.items()}
    key = rows_of(downloaded(page, "The key, for you alone", "link"))
    assert [row[3] for row in key[1:]] == [sheet["row"] for sheet in sheets.values()]
    (anna, bela, cecilia, denes, _), other = sheets, measure(random.Random(5))
    handed_in = {
        anna: measured(sheets[anna], MEASUREMENT),
        bela: with_fanning(sheets[bela], MEASUREMENT),
        cecilia: with_fanning(sheets[cecilia], other),
        denes: measured(sheets[denes], other).fill({"R": 120}),
    }
    files = {name: sheet.data() for name, sheet in handed_in.items()} | {
        anna.replace("MINTA1.xlsx", "photo.jpg"): b"\xff\xd8"
    }
    drop(page, {"submissions.zip": zipped(files)})
    expect(page.locator("#grade-rows .badge")).to_have_text(["unreadable", "review", "graded", "graded", "graded"])
    expect(page.locator("#grade-notes")).to_contain_text("Handed in nothing (1): Minta Éva")

    row_of(page, "photo.jpg").get_by_role("button").click()
    press(page, "Remove the file")
    expect(page.locator("#grade-rows tr")).to_have_count(4)

    press(page, "Minta Dénes")
    expect(page.locator("#review-body [data-flag]")).to_contain_text("issued 100 mm, on the sheet 120 mm")
    expect(page.locator("#review-body .sheet")).to_contain_text(str(other.heads[0][0]))
    expect(page.locator("#review-body .sheet svg").first).to_be_visible()
    assert downloaded(page, "Their file", "link") == files[denes]
    press(page, "Dismiss")
    expect(page.get_by_role("button", name="Flag it again")).to_be_focused()
    # 2 + 2 + 2 + 6 + 2 + 2 points in the assigned row, and 14 answers of half a point in the others
    page.get_by_label("Points: Taken off for lateness").fill("2.3")
    expect(page.locator("#review-total")).to_contain_text("20.7 / 23")
    assert_sound(page)
    press(page, "Back to the class")
    expect(row_of(page, "Minta Dénes")).to_contain_text("Taken off for lateness (−2.3)")
    expect(page.locator("#grade-rows .badge")).to_have_text(["graded"] * 4)

    press(page, "Minta Béla")
    expect(page.locator(".everyone")).to_contain_text("students so far: 2")
    page.get_by_label("Comment: Everyone with this slip").fill("We use Darcy's.")
    page.get_by_label("Points: Everyone with this slip").fill("3.7")
    expect(page.locator(".lost [name=points]")).to_have_value("3.7")
    assert_sound(page)
    press(page, "Back to the class")
    expect(row_of(page, "Minta Cecília")).to_contain_text("We use Darcy's. (−2.3)")

    page.get_by_text("Moodle worksheet or Canvas gradebook").click()
    page.locator("#gradebook").set_input_files({"name": "worksheet.csv", "mimeType": "text/csv", "buffer": WORKSHEET})
    filled = downloaded(page, "Download the filled gradebook", "link").decode("utf-8-sig")
    assert [row["Grade"] for row in csv.DictReader(io.StringIO(filled))] == ["10.00", "9.00", "9.00", "9.00", ""]
    returned = unzipped(downloaded(page, "Feedback to upload"))
    assert [name.partition("_")[0] for name in returned] == NAMES[:4]
    assert "We use Darcy's." in " ".join(pdf_pages(returned[cecilia.replace("MINTA3.xlsx", "feedback.pdf")]))
    assert "removed/1-photo.jpg" in unzipped(downloaded(page, "Download everything"))


def test_an_exercise_is_set_in_the_grid_or_from_a_workbook_and_issued_again(page, url):
    begin(page, url, "pipeline")
    for name, value in (LINE | {f"elements.0.{key}": value for key, value in PIPE.items()}).items():
        in_model(page, name).fill(str(value))
    expect(page.locator("#model-findings")).to_contain_text("This is an exercise")
    drop(page, {"list.csv": roster_of(2).encode()})
    press(page, "Issue the sheets")
    first = unzipped(downloaded(page, "The students' sheets", "link"))
    assert sorted(first) == [
        "sheets/M00001.xlsx",
        "sheets/M00002.xlsx",
        "statements/M00001.pdf",
        "statements/M00002.pdf",
    ]

    chosen = page.locator("#roster-file")
    chosen.set_input_files({"name": "list.csv", "mimeType": "text/csv", "buffer": roster_of(3).encode()})
    press(page, "Issue the sheets again")
    expect(page.locator("#issued-count")).to_have_text("(3)")
    assert first.items() <= unzipped(downloaded(page, "The students' sheets", "link")).items()

    model, cells = pipeline_model({"L": "1000..9000"})
    chosen.set_input_files({"name": "long.xlsx", "mimeType": "application/octet-stream", "buffer": model})
    expect(page.locator("#model-workbook")).to_contain_text("long.xlsx")
    with page.expect_event("dialog"):
        press(page, "Issue the sheets again")
    expect(page.locator("#issue-notes")).to_contain_text("earlier/1")
    sheet = IssuedSheet(unzipped(downloaded(page, "The students' sheets", "link"))["sheets/M00002.xlsx"], cells)
    assert sheet["elements.0.L"] >= 1000
    drop(page, {"mine.xlsx": solved(sheet).data()})
    expect(row_of(page, "Minta 002")).to_contain_text("5 / 5")
