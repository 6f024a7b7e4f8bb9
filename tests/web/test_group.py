"""A group shares its readings, and nothing else."""

import base64
import io
import json
import re
import zlib

import openpyxl
import pytest
from playwright.sync_api import expect

import labreport
from tests.helpers import FIXTURES, MEASUREMENT, compute, form_rows, numbers, serving, xlsx
from tests.own_labs.helpers import MU, WEIR, weir_rows

from .pages import (
    PHONE,
    RIGHT,
    assert_sound,
    cell,
    downloaded,
    drop,
    expect_row,
    forget,
    go_back_to,
    go_to,
    link_of,
    marked,
    open_menu,
    paste,
    press,
    saved_readings,
    type_the_rig,
)
from .test_steps import ISSUED, issued_blank


@pytest.fixture(scope="module")
def url(browser):
    with serving(0, "--host", "127.0.0.1") as url:
        yield url


def as_anna(page):
    """With readings, and with something of her own in every place."""
    type_the_rig(page)
    paste(cell(page, 0, "h1"), MEASUREMENT.heads)
    go_to(page, "Own results")
    for name, value in (("name", "Minta Anna"), ("student_id", "M00001"), ("row", "3"), ("own_nu", "1.11")):
        page.locator(f"[name={name}]").fill(value)
    paste(cell(page, 2, "q"), [[281.1, 0.8951, 16541, 0.02801, 0.271, 0.591, "scratch"]])
    go_to(page, "Summary")
    page.locator("[name=summary]").fill("Anna's words")
    go_to(page, "Readings")


def assert_nothing_of_annas(page):
    expect(cell(page, 7, "h7")).to_have_value(str(MEASUREMENT.heads[7][6]))
    submission = marked(downloaded(page, "Download the sheet")).submission
    assert {check["verdict"] for check in submission.checks} == {"missing"}
    assert (submission.summary, submission.name == "Minta Anna", submission.student_id == "M00001") == (
        "",
        False,
        False,
    )


def test_a_link_holds_the_readings_alone_and_a_phone_opens_it(page):
    as_anna(page)
    link = link_of(page)
    assert_sound(page)
    sent = json.loads(zlib.decompress(base64.urlsafe_b64decode(link.partition("#readings=1.")[2] + "==")))
    assert set(sent["fields"]) == {"t", "rho", "C", "d", "l", "l_bend"}
    assert sent["tables"]["readings"][0] == [f"h{tap}" for tap in range(1, 8)]
    page.keyboard.press("Escape")
    forget(page)
    page.set_viewport_size(PHONE)
    page.goto(link.replace("#", "?lang=hu#"))
    expect(page.locator("[name=C]")).to_have_value("13,407")
    expect_row(page, 7)
    assert "#" not in page.url


def test_shared_readings_go_into_an_issued_sheet_which_stays_its_owners(page):
    as_anna(page)
    link = link_of(page)
    page.keyboard.press("Escape")
    forget(page)
    drop(page, {"issued.xlsx": issued_blank(d=21)})
    expect(page.locator("#owner")).to_contain_text("Minta Cili")
    page.evaluate("link => (location.hash = new URL(link).hash)", link)
    expect(page.locator("#offer")).to_contain_text("21 mm → 20 mm")
    assert_sound(page)
    press(page, "Put the readings into my sheet")
    assert_nothing_of_annas(page)
    assert [page.locator(f"[name={name}]").input_value() for name in ("name", "row")] == ["Minta Cili", "2"]
    assert set(openpyxl.load_workbook(io.BytesIO(downloaded(page, "Download the sheet"))).defined_names) >= ISSUED
    expect(page.get_by_label("Hide the program's results")).to_be_checked()


def test_an_issued_sheet_that_is_opened_after_the_lab_is_offered_the_readings(page):
    as_anna(page)
    drop(page, {"issued.xlsx": issued_blank()})
    press(page, "Put the readings into my sheet")
    assert_nothing_of_annas(page)
    go_back_to(page, "Minta Anna")
    expect(page.locator("[name=summary]")).to_have_value("Anna's words")


def test_own_results_stay_with_their_runs(page):
    def offer(rows):
        tables = {"readings": [["row", *(f"h{tap}" for tap in range(1, 8))], *rows]}
        sent = {"kind": "pipe-loss", "lang": "en", "fields": {}, "units": {}, "tables": tables}
        code = base64.urlsafe_b64encode(zlib.compress(json.dumps(sent).encode())).decode().rstrip("=")
        page.evaluate("code => (location.hash = `#readings=1.${code}`)", code)
        return page.locator("#offer-changes li")

    def take_and_expect(factors):
        press(page, "Put the readings into my sheet")
        expect(page.locator("#editor-note")).to_contain_text("The readings are in your sheet")
        assert [cell(page, line, "f").input_value() for line in range(7)] == factors

    heads = dict(enumerate(MEASUREMENT.heads[:7], 1))
    paste(cell(page, 0, "h1"), heads.values())
    go_to(page, "Own results")
    for run in (2, 3, 4, 7):
        cell(page, run - 1, "f").fill(f"0.0{run}")
    del heads[2]
    heads[4] = [heads[4][0] + 1, *heads[4][1:]]
    expect(offer([[run, *row] for run, row in heads.items()])).to_have_text(
        [
            "Own results that are deleted with their row: 2.",
            "Own results to work out again, as their row's readings change: 4.",
            "Rows that are deleted: 2.",
            "Rows that get other readings: 4.",
        ]
    )
    take_and_expect(["", "0.03", "0.04", "", "", "0.07", ""])
    page.evaluate("document.getElementById('editor-note').textContent = ''")

    del heads[1]  # and the rest are numbered from the top
    expect(offer([["", *row] for row in heads.values()])).to_have_text(
        ["Rows that are deleted: 1.", "Rows that get another number: 3 → 1, 4 → 2, 5 → 3, 6 → 4, 7 → 5."]
    )
    take_and_expect(["0.03", "0.04", "", "", "0.07", "", ""])


def test_a_teammates_pdf_brings_only_the_readings(page):
    as_anna(page)
    pdf = downloaded(page, "Download the PDF")
    forget(page)
    drop(page, {"anna.pdf": pdf})
    expect(page.locator("#whose")).to_contain_text("Minta Anna")
    assert_sound(page)
    page.reload()
    expect(page.locator("#whose")).to_contain_text("Minta Anna")
    press(page, "Keep only the readings")
    expect(page.locator("#owner")).to_have_text("no name yet")
    expect(page.locator("#whose")).to_be_hidden()
    assert "Anna" not in page.evaluate("JSON.stringify([localStorage, sessionStorage])")
    assert_nothing_of_annas(page)
    go_to(page, "Hand in")
    page.locator("[name=name]").fill("Minta Béla")
    drop(page, {"anna.pdf": pdf})
    expect(page.locator("#offer")).to_be_visible()
    expect(page.locator("#offer-changes")).to_be_hidden()  # the readings are the same
    press(page, "Put the readings into my sheet")
    assert_nothing_of_annas(page)
    expect(page.locator("#owner")).to_have_text("Minta Béla")


def test_students_at_one_laptop_each_keep_their_sheet(page):
    as_anna(page)
    open_menu(page)
    assert_sound(page)
    press(page, "New sheet for a teammate, with these readings")
    assert_nothing_of_annas(page)
    go_to(page, "Own results")
    page.locator("[name=name]").fill("Minta Béla")
    cell(page, 0, "Re").fill("19000")
    page.locator("[name=name]").fill("Minta Cili")  # she just types over his
    cell(page, 0, "Re").fill("19100")
    for name, row, answer in (("Béla", 0, "19000"), ("Anna", 2, "16541"), ("Cili", 0, "19100")):
        go_back_to(page, name)
        expect(cell(page, row, "Re")).to_have_value(answer)
    go_back_to(page, "Anna")
    go_to(page, "Hand in")
    page.locator("[name=name]").fill("Minta Dóra")
    page.locator("[name=student_id]").fill("M00004")
    open_menu(page)
    expect(page.locator("#earlier button", has_text="M00001")).to_have_text([re.compile("^Minta Anna")])


def test_readings_are_saved_and_opened_again_with_the_server_gone(page, context):
    type_the_rig(page)
    context.set_offline(True)
    paste(cell(page, 0, "h1"), MEASUREMENT.heads)
    file = saved_readings(page)
    open_menu(page)
    press(page, "New empty sheet")
    expect(cell(page, 0, "h1")).to_have_value("")
    drop(page, {"readings.csv": file})
    expect(cell(page, 7, "h7")).to_have_value(str(MEASUREMENT.heads[7][6]))
    assert [row["Re"] for row in compute(file)["rows"]] == pytest.approx([row["Re"] for row in RIGHT])

    context.set_offline(False)
    drop(page, {"edited.csv": file.replace(f",{MEASUREMENT.heads[0][0]},".encode(), b",970,", 1)})
    expect(cell(page, 0, "h1")).to_have_value("970")


@pytest.mark.parametrize("lang", ["hu", "en"])
def test_the_saved_file_of_every_kind_is_read_like_its_workbook(page, url, lang):
    page.goto(f"{url}?lang={lang}")
    for kind in labreport.kinds():
        page.locator("#kind").select_option(kind)
        page.locator("#example").click()
        expect(page.locator("#results svg").first).to_be_visible()
        saved = compute(saved_readings(page), lang=lang)
        expected = compute(labreport.new_workbook(kind, lang, example=True))
        assert (saved["kind"], saved["ignored"]) == (kind, [])
        key = next(key for key in ("rows", "states", "elements", "flows") if key in expected)
        assert numbers(saved[key]) == pytest.approx(numbers(expected[key])), kind


def test_a_link_waits_for_its_lab_file(page):
    drop(page, {"weir.toml": WEIR.encode()})
    page.locator("[name=b]").fill("20")
    paste(cell(page, 0, "H"), weir_rows()[3:])
    link = link_of(page)
    page.keyboard.press("Escape")
    forget(page)
    page.goto(link.replace("#", "?lang=en#"))
    expect(page.locator("#student-error")).to_contain_text("Open its lab file first")
    drop(page, {"weir.toml": WEIR.encode()})
    expect(page.locator("#results")).to_contain_text(f"{MU[4]:.4f}")


def test_a_link_that_was_cut_short_changes_nothing(page):
    drop(page, {"a.xlsx": xlsx(form_rows())})
    expect_row(page, 0)
    link = link_of(page)
    page.keyboard.press("Escape")
    for code, message in ((link[:-4], "cut short"), (link.replace("=1.", "=2."), "newer labreport")):
        page.evaluate("link => (location.hash = new URL(link).hash)", code)
        expect(page.locator("#student-error")).to_contain_text(message)
    expect(page.locator("#owner")).to_contain_text("Minta Anna")


def test_the_first_format_of_saved_readings_opens(page, context):
    file = (FIXTURES / "readings" / "format-1.csv").read_bytes()
    assert compute(file)["rows"][0]["Re"] == pytest.approx(RIGHT[0]["Re"])
    context.set_offline(True)
    drop(page, {"readings.csv": file})
    expect(cell(page, 7, "h7")).to_have_value(str(MEASUREMENT.heads[7][6]))
    expect(page.locator("[name=C]")).to_have_value("13.407")
