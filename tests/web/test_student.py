"""The student's journeys: typing, importing, and on a phone."""

import zipfile
from io import BytesIO

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.helpers import KINDS, MEASUREMENT, SAMPLES, compute, form_rows, pdf_pages, serving, xlsx
from tests.own_labs.helpers import MU, WEIR, lab_file, weir_rows

from .pages import RIGHT, assert_sound, cell, downloaded, drop, expect_row, go_to, open_menu, paste, press, type_the_rig


def test_a_student_types_at_the_rig_and_downloads_the_protocol(page):
    assert_sound(page)
    go_to(page, "Own results")
    for label, value in (("Name", "<b>Minta</b>"), ("Assigned row", "3")):
        page.get_by_label(label, exact=True).fill(value)
    go_to(page, "Readings")
    type_the_rig(page)
    page.get_by_label("Head at tap 1, row 1", exact=True).focus()
    for heads in MEASUREMENT.heads[:2]:
        page.keyboard.type(f"={heads[0] - 3}+3")
        for head in heads[1:]:
            page.keyboard.press("Tab")
            page.keyboard.type(str(head))
        page.keyboard.press("Enter")
    expect(cell(page, 2, "h1")).to_be_focused()
    expect(cell(page, 1, "h1")).to_have_value(str(MEASUREMENT.heads[1][0]))
    expect_row(page, 1)
    paste(cell(page, 2, "h1"), MEASUREMENT.heads[2:])
    page.reload()
    expect_row(page, 7)
    text = " ".join(pdf_pages(downloaded(page, "Download the PDF")))
    assert "<b>Minta</b>" in text
    assert all(f"{row['Re']:.0f} {row['f']:.5f}" in text for row in RIGHT)
    go_to(page, "Hand in")
    press(page, "View the protocol")
    expect(page.frame_locator("#viewer iframe").locator(".who")).to_contain_text("<b>Minta</b>")


def test_arrows_move_between_cells_and_rows_are_rearranged(page):
    def column():
        return [cell(page, line, "h1").input_value() for line in range(4)]

    paste(cell(page, 0, "h1"), [[1, 5], [2, 6], [3, 7]])
    expect(cell(page, 2, "h2")).to_have_value("7")
    cell(page, 2, "h2").click()
    page.keyboard.type("8")
    expect(cell(page, 2, "h2")).to_have_value("8")
    cell(page, 0, "h1").click()
    for key in ("ArrowDown", "ArrowRight", "ArrowRight", "ArrowLeft"):
        page.keyboard.press(key)
    expect(cell(page, 1, "h2")).to_be_focused()
    for button, after in (
        ("Move up", ["2", "1", "3", ""]),
        ("Insert a row", ["", "2", "1", "3"]),
        ("Move down", ["2", "", "1", "3"]),
        ("Delete the row", ["2", "1", "3", ""]),
        ("Undo", ["2", "", "1", "3"]),
        ("Redo", ["2", "1", "3", ""]),
    ):
        press(page, button)
        assert column() == after, button


def test_the_assigned_run_keeps_its_number_when_another_is_deleted(page):
    drop(page, {"a.xlsx": xlsx(form_rows())})
    expect_row(page, 0)
    cell(page, 0, "h1").click()
    press(page, "Delete the row")
    expect(page.locator("#results")).not_to_contain_text(f"{RIGHT[0]['Re']:.0f}")
    expect(page.locator("#results .marked").first).to_contain_text(f"{RIGHT[2]['Re']:.0f}")


def test_a_pasted_header_puts_the_columns_in_their_places(page):
    type_the_rig(page)
    rows = [[heads[6] / 10, "ok", heads[5] / 10, *heads[:2]] for heads in MEASUREMENT.heads]
    paste(cell(page, 0, "h1"), [['"h7\n[cm]"', "Remark", "h6 [cm]", "h1", "h2"], *rows])
    expect_row(page, 7)
    expect(page.locator('[name="unit:readings.h7"]')).to_have_value("cm")
    expect(cell(page, 0, "+0")).to_have_value("ok")


@pytest.mark.parametrize("kind", KINDS)
def test_the_readings_and_the_chart_share_the_first_screen_and_fit_a_phone(page, kind):
    page.locator("#kind").select_option(kind)
    open_menu(page)
    assert zipfile.is_zipfile(BytesIO(downloaded(page, "Blank workbook", "link")))
    press(page, "Try the example")
    for part in (".frame", "#results svg"):
        expect(page.locator(part).first).to_be_in_viewport(ratio=1)
    assert_sound(page)
    page.set_viewport_size({"width": 360, "height": 740})
    expect(page.locator(".grid").first.locator("tbody tr:visible")).to_have_count(1)
    assert_sound(page)


def test_the_run_numbers_stay_in_sight(page):
    page.locator("#show-all").check()
    page.locator(".frame").first.evaluate("frame => frame.scrollTo(2000, 0)")
    expect(cell(page, 0, "h1")).not_to_be_in_viewport()
    expect(cell(page, 0, "row")).to_be_in_viewport(ratio=1)


def test_a_dropped_sheet_is_mended_at_its_cell(page):
    drop(page, {"a.xlsx": xlsx(form_rows(C24="7O5"))})
    press(page, "Accept")
    faulty = page.locator("[aria-invalid=true]")
    expect(faulty).to_have_value("7O5")
    expect(faulty).to_have_accessible_name("Head at tap 2, row 3")
    expect(page.locator("[data-download=pdf]")).to_be_disabled()
    assert_sound(page)
    faulty.fill(str(MEASUREMENT.heads[2][1]))
    expect_row(page, 2)
    go_to(page, "Own results")
    press(page, "Check my answers")
    press(page, "Show the right answers")
    expect(page.frame_locator("#viewer iframe").locator(".answer")).to_contain_text("0 / 20")


def test_a_foreign_sheet_is_explained_and_its_map_saved(page, tmp_path):
    def choose(label, option):
        page.get_by_label(label).select_option(option)
        expect(page.locator("#import-body")).not_to_have_attribute("aria-busy", "true")

    sheet = (SAMPLES / "other-rig.csv").read_bytes().replace(b"Durchfluss [l/h]", b"Durchfluss")
    drop(page, {"rig.csv": sheet})
    expect(page.get_by_role("button", name="Accept")).to_be_disabled()
    assert_sound(page)
    for text, name in (("Durchfluss", "q"), ("Druckverlust", "dp12"), ("Innendurchmesser", "d"), ("Messlänge", "l")):
        choose(f"Meaning: {text}", name)
    choose("Unit: Durchfluss", "l/h")
    page.get_by_label("Water temperature (t_water) [°C]").fill("20")
    page.keyboard.press("Tab")
    reynolds = 4 * 300 / 3.6e6 / (3.14159265 * 0.012 * 1.0e-6)
    expect(page.locator("#import .results tbody tr").first).to_contain_text(f"{reynolds:.0f}"[:2])
    expect(page.locator('[data-address="CSV!A6"]')).to_have_class("used")
    expect(page.locator('[data-address="CSV!C6"]')).to_have_class("ignored")
    assert_sound(page)
    (tmp_path / "map.toml").write_bytes(downloaded(page, "Save the map"))
    assert compute(sheet, map=tmp_path / "map.toml")["rows"][0]["Re"] == pytest.approx(reynolds, rel=0.02)

    press(page, "Accept")
    expect(cell(page, 6, "q")).to_have_value("900")
    assert compute(downloaded(page, "Download the PDF"))["rows"][6]["q"] == pytest.approx(900 / 3.6e6)
    assert compute(downloaded(page, "Download the sheet"))["rows"][0]["Re"] == pytest.approx(reynolds, rel=0.02)
    drop(page, {"next.csv": sheet.replace(b"\n900;", b"\n910;"), "map.toml": (tmp_path / "map.toml").read_bytes()})
    press(page, "Accept")
    expect(cell(page, 6, "q")).to_have_value("910")


def test_choosing_a_worksheet_narrows_the_import_step(page):
    book = openpyxl.Workbook()
    for sheet, flow in ((book.active, 300), (book.create_sheet("Tue"), 500)):
        for row in (
            ["d [mm]", 12],
            ["l [m]", 1],
            ["t [°C]", 20],
            [],
            ["Fluss [l/h]", "Δp [Pa]"],
            [flow, 900],
            [700, 3000],
        ):
            sheet.append(row)
    book.save(data := BytesIO())
    drop(page, {"days.xlsx": data.getvalue()})
    page.locator("#import").get_by_label("Worksheet").select_option("Tue")
    expect(page.locator("#import caption")).to_have_text(["Tue"])
    page.get_by_label("Meaning: Fluss").select_option("q")
    press(page, "Accept")
    expect(cell(page, 0, "q")).to_have_value("500")


def test_a_dropped_lab_file_gives_its_form_and_outlasts_a_reload(page):
    drop(page, {"weir.toml": WEIR.encode()})
    page.locator("[name=b]").fill("20")
    paste(cell(page, 0, "H"), weir_rows()[3:])
    page.reload()
    expect(page.locator("#results")).to_contain_text(f"{MU[4]:.4f}")
    pdf = downloaded(page, "Download the PDF")
    press(page, "Delete all that it keeps")
    expect(page.locator("[name=d]")).to_be_visible()
    drop(page, {"a.pdf": pdf})
    expect(page.locator("#results")).to_contain_text(f"{MU[4]:.4f}")


def test_a_group_types_on_a_phone_through_the_shared_page(context, tmp_path):
    text = WEIR + '[[charts]]\nx = "H"\ny = "mu"\n'
    with serving(0, "--host", "127.0.0.1", "--lab", lab_file(tmp_path, text)) as url:
        page = context.new_page()
        page.set_viewport_size({"width": 360, "height": 640})
        page.goto(f"{url}share?lang=en")
        assert_sound(page)
        page.goto(f"{url}?lang=en#instructor")
        expect(page.get_by_text("Instructor", exact=True)).to_have_count(1)  # the field of the cover
        page.locator("[name=b]").fill("20")
        cell(page, 0, "H").focus()
        for number in (number for row in weir_rows()[3:] for number in row):
            assert page.evaluate("document.activeElement.inputMode") == "decimal"
            page.keyboard.type(f"{number}\n")
        expect(page.locator(".pager b")).to_have_text("Row 6")
        press(page, "Previous run")
        cell(page, 4, "q").focus()
        press(page, "Change the sign")
        expect(cell(page, 4, "q")).to_have_value("-5.99")
        press(page, "Undo")
        press(page, "Chart")
        expect(page.locator("#results svg")).to_be_in_viewport(ratio=1)
        expect(page.locator("#results")).to_contain_text(f"{MU[4]:.4f}")
        assert_sound(page)
        assert "A weir" in pdf_pages(downloaded(page, "Download the PDF"))[0]
