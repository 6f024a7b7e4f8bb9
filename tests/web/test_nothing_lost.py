import io

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.helpers import MEASUREMENT, SAMPLES, compute, form_rows, rows_of, xlsx

from .pages import RIGHT, cell, downloaded, drop, expect_row, go_back_to, go_to, paste, press, type_the_rig

KEPT_BEFORE = '{"typed": true, "draft": {"fields": {"name": "Minta"}, "tables": {}, "units": {}}}'


def test_a_second_tab_leaves_the_first_ones_readings(page, context):
    cell(page, 0, "h1").fill("111")
    other = context.new_page()
    other.goto(page.url)
    expect(cell(other, 0, "h1")).to_have_value("111")
    cell(other, 0, "h1").fill("222")
    cell(page, 1, "h1").fill("333")
    for tab, values in ((page, ["111", "333"]), (other, ["222", ""])):
        tab.reload()
        assert [cell(tab, line, "h1").input_value() for line in (0, 1)] == values
        tab.close()
    later = context.new_page()
    later.goto(other.url)
    expect(cell(later, 1, "h1")).to_have_value("333")
    go_back_to(later)
    expect(cell(later, 0, "h1")).to_have_value("222")


def test_undo_after_a_paste_takes_back_the_paste_alone(page):
    go_to(page, "Own results")
    page.get_by_label("Name", exact=True).press_sequentially("Minta Anna")
    paste(cell(page, 0, "h1"), MEASUREMENT.heads)
    expect(cell(page, 7, "h7")).to_have_value(str(MEASUREMENT.heads[7][6]))
    page.keyboard.press("Control+z")
    expect(cell(page, 7, "h7")).to_have_value("")
    expect(page.get_by_label("Name", exact=True)).to_have_value("Minta Anna")
    page.keyboard.press("Control+y")
    expect(cell(page, 7, "h7")).to_have_value(str(MEASUREMENT.heads[7][6]))


def test_a_refused_file_replaces_nothing(page):
    cell(page, 0, "h1").fill("111")
    drop(page, {"cut.xlsx": xlsx(form_rows())[:900]})
    expect(page.locator("#student-error")).to_contain_text("damaged")
    drop(page, {"a.xlsx": xlsx(form_rows(C24="7O5"))})
    expect(page.locator("#import td.problem")).to_have_text("7O5")
    press(page, "Cancel")
    expect(cell(page, 0, "h1")).to_have_value("111")


def test_work_that_a_good_file_replaces_can_be_had_back(page):
    cell(page, 0, "h1").fill("111")
    drop(page, {"a.xlsx": xlsx(form_rows())})
    expect_row(page, 0)
    go_back_to(page)
    expect(cell(page, 0, "h1")).to_have_value("111")


def test_an_edited_sheet_keeps_its_unknown_columns_and_other_worksheets(page):
    book = openpyxl.Workbook()
    head = [["d [mm]", 20], ["l [mm]", 1000], ["t [°C]", 20], [], ["q [l/h]", "Δh [mm]", "Valve turns", "Who"]]
    for row in (*head, [900, 48, 1.5, "Anna"], [1200, 80, 2.5, "Béla"]):
        book.active.append(row)
    book.create_sheet("Notes").append(["bucket", 12, "=B1*2"])
    book.save(data := io.BytesIO())
    drop(page, {"a.xlsx": data.getvalue()})
    press(page, "Accept")
    cell(page, 0, "dh12").fill("50")
    press(page, "Move down")
    page.reload()
    expect(cell(page, 1, "+1")).to_have_value("Anna")
    sheet = downloaded(page, "Download the sheet")
    assert {2, 900, 50, 1.5, "Anna"} in [set(row) - {None} for row in rows_of(sheet)]
    kept = openpyxl.load_workbook(io.BytesIO(sheet))
    assert ([one.value for one in kept["Notes"][1]], kept["Sheet"]["B6"].value) == (["bucket", 12, "=B1*2"], 48)
    assert [row["q"] * 3.6e6 for row in compute(sheet)["rows"]] == pytest.approx([1200, 900])


def test_our_own_sheet_comes_back_as_one_worksheet(page):
    drop(page, {"a.xlsx": (SAMPLES / "pipe-loss.xlsx").read_bytes()})
    expect(page.locator("#results svg").first).to_be_visible()
    go_to(page, "Hand in")
    page.get_by_label("Name", exact=True).fill("Minta Anna")
    assert openpyxl.load_workbook(io.BytesIO(downloaded(page, "Download the sheet"))).sheetnames[0] == "Data"


def test_columns_pasted_past_the_edge_are_kept(page):
    paste(cell(page, 0, "h7"), [[500, 1, 2, 3, 4, 5, 6, 777.5, "wet"]])
    expect(page.locator("#editor-note")).to_contain_text("columns of your own")
    assert [cell(page, 0, key).input_value() for key in ("le", "+0", "+1")] == ["6", "777.5", "wet"]
    assert any({777.5, "wet"} <= set(row) for row in rows_of(downloaded(page, "Download the sheet")))


def test_the_hungarian_page_asks_about_150_000(page, url):
    page.goto(f"{url}?lang=hu")
    page.locator("#kind").select_option("pipeline")
    page.locator("[name=p_inlet]").fill("150.000")
    expect(page.locator("[name=p_inlet]")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#problems")).to_contain_text("150000")
    page.locator("#kind").select_option("pump-curve")
    page.locator("#example").click()
    expect(cell(page, 1, "p2")).not_to_have_value("")
    cell(page, 1, "p2").fill("150.000")
    expect(page.locator(".grid .message")).to_contain_text("150.000")


def test_clearing_leaves_no_ones_data_in_the_browser(page):
    drop(page, {"a.xlsx": xlsx(form_rows())})
    expect(page.get_by_label("Name", exact=True)).to_have_value("Minta Anna")
    page.evaluate("""kept => (localStorage["labreport:pipeline"] = kept)""", KEPT_BEFORE)
    page.locator("#kind").select_option("heat-exchanger")
    go_to(page, "Hand in")
    page.get_by_label("Name", exact=True).fill("Minta Béla")
    press(page, "Delete all that it keeps")
    expect(page.get_by_label("Name", exact=True)).to_have_value("")
    assert "Minta" not in page.evaluate("JSON.stringify([localStorage, sessionStorage])") + page.content()
    count = """new Promise((done) => (indexedDB.open("labreport").onsuccess = ({ target }) => {
        const files = target.result.transaction("files").objectStore("files");
        files.count().onsuccess = (event) => done(event.target.result);
    }))"""
    assert page.evaluate(count) == 0


def test_what_an_earlier_release_kept_is_still_there(page):
    page.evaluate("""kept => { sessionStorage.clear(); localStorage["labreport:pipe-loss"] = kept }""", KEPT_BEFORE)
    page.reload()
    expect(page.get_by_label("Name", exact=True)).to_have_value("Minta")


def test_a_lost_connection_is_said_at_the_cell_and_mends_itself(page, context):
    type_the_rig(page)
    context.set_offline(True)
    paste(cell(page, 0, "h1"), MEASUREMENT.heads[:2])
    for message in (page.locator("#offline"), page.locator(".grid .at-focus")):
        expect(message).to_contain_text("No connection")
        expect(message).to_be_in_viewport()
    context.set_offline(False)
    expect(page.locator("#results")).to_contain_text(f"{RIGHT[1]['f']:.5f}")
    expect(page.get_by_text("No connection to")).to_have_count(0)
