"""What a user does on the page."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from labreport._classroom.archive import HandedIn
from labreport._classroom.marking_job import Rules, mark_sheet
from labreport._marking.rubric import load_rubric
from labreport._reading.options import Options
from sample_data.simulation import Habit, work_row
from tests.helpers import MEASUREMENT

RIGHT = [work_row(MEASUREMENT, heads, Habit(digits=15, whole_pascals=False)) for heads in MEASUREMENT.heads]
DESKTOP, PHONE = {"width": 1366, "height": 768}, {"width": 360, "height": 740}


def cell(page, line, key, table="readings"):
    return page.locator(f'[name="{table}.{line}.{key}"]')


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def go_to(page, step):
    page.locator("#steps").get_by_role("button", name=step).click()


def open_menu(page):
    page.locator("#sheets summary").click()


def go_back_to(page, text=""):
    """The newest earlier work that has this text."""
    open_menu(page)
    page.locator("#earlier button", has_text=text).first.click()


def downloaded(page, name, role="button"):
    """A document is fetched from the last step, after which the user goes back to where they were."""
    before = page.locator("#steps button").evaluate_all("all => all.findIndex(step => step.ariaCurrent)")
    is_in_last_step = page.locator("#hand-in button", has_text=name).count()
    if is_in_last_step:
        page.locator("#steps button").last.click()
    with page.expect_download() as download:
        page.get_by_role(role, name=name).click()
    if is_in_last_step:
        page.locator("#steps button").nth(before).click()
    return download.value.path().read_bytes()


def link_of(page):
    page.locator("#share").click()
    expect(page.locator("#qr-code")).to_be_visible()
    return page.locator("#share-link").input_value()


def saved_readings(page):
    page.locator("#share").click()
    with page.expect_download() as download:
        page.locator("#save-readings").click()
    page.keyboard.press("Escape")
    return download.value.path().read_bytes()


def forget(page):
    with page.expect_navigation():
        page.locator("#clear").click()
    page.locator("#steps button").first.wait_for()


def marked(sheet):
    return mark_sheet(Rules(Options(), load_rubric(None), {}), HandedIn("a.xlsx", 1, sheet))


def paste(into, rows):
    script = """(cell, text) => {
        const data = new DataTransfer();
        data.setData('text/plain', text);
        cell.focus();
        cell.dispatchEvent(new ClipboardEvent('paste', {clipboardData: data, bubbles: true}));
    }"""
    into.evaluate(script, "".join("\t".join(map(str, row)) + "\r\n" for row in rows))


def drop(page, files):
    script = """files => {
        const data = new DataTransfer();
        for (const [name, bytes] of files) data.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent('drop', {dataTransfer: data, bubbles: true}));
    }"""
    page.evaluate(script, [[name, list(data)] for name, data in files.items()])


def type_the_rig(page):
    for key, value in (("t", MEASUREMENT.t), ("l", MEASUREMENT.length), ("l_bend", MEASUREMENT.arc)):
        page.locator(f"[name={key}]").fill(str(value))


def expect_row(page, number):
    expect(page.locator("#results:not(.stale)")).to_contain_text(f"{RIGHT[number]['Re']:.0f}")


def assert_sound(page):
    """Accessible, no wider than the screen, and with no word of the command line."""
    # With preloading, axe itself would ask for each imported style sheet, and at a wrong address.
    options = {"resultTypes": ["violations"], "iframes": False, "preload": False}
    found = Axe().run(page, options=options).response["violations"]
    assert not found, [(one["id"], [node["html"][:120] for node in one["nodes"][:3]]) for one in found]
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert not re.search(r"--[a-z]|labreport (inspect|new)", page.locator("main").inner_text())
