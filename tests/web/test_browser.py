"""Both journeys in a real headless Chromium."""

import json
import os
import shutil
import zipfile

import pytest
from playwright.sync_api import expect, sync_playwright

from sample_data.simulation import Habit, work_row
from tests.helpers import KINDS, MEASUREMENT, SAMPLES, form_rows, pdf_pages, serving, xlsx, zipped

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = [
    pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="Chromium is not on the PATH"),
]
RIGHT = [work_row(MEASUREMENT, heads, Habit(digits=15, whole_pascals=False)) for heads in MEASUREMENT.heads]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def site():
    with serving() as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        yield browser, url
        browser.close()


@pytest.fixture
def page(site):
    browser, url = site
    context, errors, requests = browser.new_context(), [], []
    page = context.new_page()
    page.set_default_timeout(60_000)
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(f"{url}?lang=en")
    yield page
    context.close()
    assert errors == []
    assert all(address.startswith((url, "data:", "blob:")) for address in requests)


def downloaded(page, name, role="button"):
    with page.expect_download() as download:
        page.get_by_role(role, name=name).click()
    return download.value.path()


def test_a_student_types_at_the_rig_and_downloads_the_protocol(page):
    for label, value in (("Name", "<b>Minta</b>"), ("Assigned row", "3")):
        page.get_by_label(label, exact=True).fill(value)
    for key, value in (("t", MEASUREMENT.t), ("l", MEASUREMENT.length), ("l_bend", MEASUREMENT.arc)):
        page.locator(f"[name={key}]").fill(str(value))
    page.get_by_label("Head at tap 1, row 1").focus()
    page.keyboard.type(str(MEASUREMENT.heads[0][0]))
    for head in MEASUREMENT.heads[0][1:]:
        page.keyboard.press("Tab")
        page.keyboard.type(str(head))
    expect(page.locator("#results")).to_contain_text(f"{RIGHT[0]['Re']:.0f}")
    expect(page.locator("#results svg .points").first).to_be_visible()

    block = "\r\n".join("\t".join(map(str, heads)) for heads in MEASUREMENT.heads[1:])
    paste = """(cell, text) => {
        const data = new DataTransfer();
        data.setData('text/plain', text);
        cell.dispatchEvent(new ClipboardEvent('paste', {clipboardData: data, bubbles: true}));
    }"""
    page.get_by_label("Head at tap 1, row 2").evaluate(paste, block)
    page.reload()
    expect(page.get_by_label("Head at tap 7, row 8")).to_have_value(str(MEASUREMENT.heads[7][6]))
    expect(page.locator("#results")).to_contain_text(f"{RIGHT[7]['Re']:.0f}")

    text = " ".join(pdf_pages(downloaded(page, "Download the PDF").read_bytes()))
    assert "<b>Minta</b>" in text
    assert all(f"{row['Re']:.0f} {row['f']:.5f}" in text for row in RIGHT)
    assert zipfile.is_zipfile(downloaded(page, "Download the sheet"))
    page.get_by_role("button", name="View the protocol").click()
    expect(page.frame_locator("iframe").locator(".who")).to_contain_text("<b>Minta</b>")


def test_a_dropped_sheet_is_mended_at_its_cell(page):
    drop = """bytes => {
        const data = new DataTransfer();
        data.items.add(new File([new Uint8Array(bytes)], 'a.xlsx'));
        document.body.dispatchEvent(new DragEvent('drop', {dataTransfer: data, bubbles: true}));
    }"""
    page.evaluate(drop, list(xlsx(form_rows(C24="7O5"))))
    cell = page.locator("[aria-invalid=true]")
    expect(cell).to_have_value("7O5")
    expect(cell).to_have_accessible_name("Head at tap 2, row 3")
    expect(page.get_by_role("button", name="Download the PDF")).to_be_disabled()
    cell.fill(str(MEASUREMENT.heads[2][1]))
    expect(page.locator("#results")).to_contain_text(f"{RIGHT[2]['f']:.5f}")
    page.get_by_role("button", name="Check my answers").click()
    expect(page.frame_locator("iframe").locator(".answer")).to_contain_text("0 / 20")


@pytest.mark.parametrize("kind", KINDS)
def test_every_example_fits_a_phone_with_labelled_controls(page, kind):
    page.set_viewport_size({"width": 360, "height": 740})
    page.locator(f"[value={kind}]").check()
    assert zipfile.is_zipfile(downloaded(page, "Download a blank sheet", "link"))
    page.get_by_role("button", name="Try the example").click()
    expect(page.locator("#results svg").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert (
        page.evaluate(
            "[...document.querySelectorAll('input, textarea')].filter(one => !one.labels.length && "
            "!one.ariaLabel).length"
        )
        == 0
    )


def test_an_instructor_grades_a_zip(page):
    page.get_by_role("link", name="Instructor").click()
    archive = zipped({path.name: path.read_bytes() for path in (SAMPLES / "class").iterdir()})
    page.locator("#class-files").set_input_files(
        {"name": "class.zip", "mimeType": "application/zip", "buffer": archive}
    )
    page.locator("#rubric").set_input_files(
        {"name": "r.toml", "mimeType": "text/plain", "buffer": b"[points.pipe-loss]\nf = 10"}
    )
    page.locator("#grade").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.locator("#grade-rows .badge")).to_have_text(["unreadable", "review"] + ["graded"] * 8)
    page.get_by_role("button", name="%").click()
    expect(page.locator("#grade-rows tr").last).to_contain_text("100")
    with page.expect_popup() as feedback:
        page.get_by_role("link", name="Minta 02").click()
    expect(feedback.value.locator("body")).to_contain_text("This is the Fanning factor")
    with zipfile.ZipFile(downloaded(page, "Download everything", "link")) as everything:
        one = json.loads(everything.read("grades.json"))["submissions"][1]
        assert one["max_score"] - one["score"] == 10
        assert f"{one['score']:g} / {one['max_score']:g} points" in pdf_pages(everything.read(one["feedback_pdf"]))[0]
