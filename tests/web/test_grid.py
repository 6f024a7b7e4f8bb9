"""The grid and the chart: pasting, ranges, points that lead to their rows, and a phone's screen."""

import html
import json
import re

import pytest
from playwright.sync_api import expect

import labreport
from labreport._report.live_chart import live_chart
from tests.helpers import KINDS, MEASUREMENT, evaluated, form_rows, xlsx
from tests.own_labs.helpers import WEIR, lab_file, weir_rows

from .pages import PHONE, RIGHT, assert_sound, cell, drop, expect_row, go_to, paste, press, type_the_rig

HEADS = [[str(head) for head in heads] for heads in MEASUREMENT.heads]
SMALLEST_TEXT = """svg => Math.min(...[...svg.querySelectorAll('text, tspan')].map(
    text => parseFloat(getComputedStyle(text).fontSize) * svg.getScreenCTM().a))"""
# Where the nth round marker of the measured points is drawn.
MARKER = """(svg, n) => {
    const starts = [...svg.querySelector('.points').getAttribute('d').matchAll(/M([\\d.]+) ([\\d.]+)/g)];
    const { x, y } = new DOMPoint(Number(starts[n][1]) + 2.8, starts[n][2]).matrixTransform(svg.getScreenCTM());
    return [x, y];
}"""


@pytest.fixture
def on_phone(browser, url):
    context, errors = browser.new_context(viewport=PHONE, has_touch=True, is_mobile=True), []
    context.on("weberror", lambda error: errors.append(error.error))
    page = context.new_page()
    page.goto(f"{url}?lang=en")
    page.locator("[name=d]").wait_for()
    yield page
    context.close()
    assert errors == []


def values(page, line, *keys):
    return [cell(page, line, key).input_value() for key in keys]


def clipboard(page):
    return page.evaluate("navigator.clipboard.readText()").replace("\r", "")


def chart(page):
    return page.locator("#results lab-chart").first


def test_pasted_run_numbers_shift_nothing_and_can_be_taken_as_readings(page):
    type_the_rig(page)
    paste(cell(page, 0, "h1"), [[f"{number}.", *heads] for number, heads in enumerate(HEADS, 1)])
    expect_row(page, 7)
    assert values(page, 2, "h1", "h7") == [HEADS[2][0], HEADS[2][6]]
    expect(page.locator(".offer")).to_contain_text("was taken for run numbers")
    assert_sound(page)
    press(page, "They are readings")
    assert values(page, 2, "h1", "h2") == ["3.", HEADS[2][0]]
    press(page, "They are run numbers")
    assert values(page, 2, "h1", "h7") == [HEADS[2][0], HEADS[2][6]]
    for _ in range(3):
        page.keyboard.press("Control+z")
    expect(cell(page, 2, "h1")).to_have_value("")
    expect(page.locator(".offer")).to_have_count(0)


def test_other_run_numbers_are_kept(page):
    paste(cell(page, 0, "h1"), [[11, *HEADS[0]], [12, *HEADS[1]]])
    expect(cell(page, 1, "row")).to_have_value("12")
    paste(cell(page, 2, "h1"), [[11, *HEADS[2]], [12, *HEADS[3]]])
    expect(cell(page, 3, "+0")).to_have_value("12")
    assert values(page, 3, "row", "h1") == ["", HEADS[3][0]]


def test_a_first_reading_of_1_2_3_stays_a_reading(page):
    paste(cell(page, 0, "h1"), [[number, *heads[1:]] for number, heads in enumerate(HEADS[:3], 1)])
    expect(page.locator(".offer")).to_contain_text("(1, 2, 3) was taken for readings")
    assert values(page, 2, "h1", "h7") == ["3", HEADS[2][6]]
    page.keyboard.type("5")
    expect(page.locator(".offer")).to_have_count(0)


def test_a_range_is_selected_copied_cut_and_cleared(page, context):
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    paste(cell(page, 0, "h1"), HEADS)
    cell(page, 2, "h3").hover()
    page.mouse.down()
    cell(page, 1, "h2").hover()
    page.mouse.up()
    expect(page.locator(".selected")).to_have_count(4)
    assert_sound(page)
    page.keyboard.press("Control+c")
    assert clipboard(page) == "".join("\t".join(heads[1:3]) + "\n" for heads in HEADS[1:3])

    cell(page, 0, "h1").click()
    for key in ("Shift+ArrowDown", "Shift+ArrowDown", "Shift+ArrowUp", "Shift+ArrowRight", "Control+x"):
        page.keyboard.press(key)
    assert values(page, 1, "h1", "h2", "h3") == ["", "", HEADS[1][2]]
    cell(page, 7, "h1").click()
    page.keyboard.press("Control+v")
    expect(cell(page, 8, "h2")).to_have_value(HEADS[1][1])

    cell(page, 3, "h6").click()
    cell(page, 4, "h7").click(modifiers=["Shift"])
    page.keyboard.press("Delete")
    assert values(page, 4, "h5", "h6", "h7") == [HEADS[4][4], "", ""]
    page.keyboard.press("Control+z")
    assert values(page, 4, "h6", "h7") == HEADS[4][5:]


def test_shift_and_an_arrow_still_select_letters_within_a_cell(page):
    cell(page, 0, "h2").click()
    page.keyboard.type("123")
    page.keyboard.press("Shift+ArrowLeft")
    page.keyboard.type("9")
    expect(cell(page, 0, "h2")).to_have_value("129")


def test_a_point_shows_its_values_and_leads_to_its_row_past_a_gap(page):
    type_the_rig(page)
    paste(cell(page, 0, "h1"), HEADS[:2])
    paste(cell(page, 4, "h1"), HEADS[2:])
    expect_row(page, 7)
    chart(page).scroll_into_view_if_needed()
    place = chart(page).locator("svg").evaluate(MARKER, 3)
    page.mouse.move(*place)
    expect(page.locator(".tip")).to_contain_text(
        re.compile(f"Row 6.*Re = {RIGHT[3]['Re']:.0f}.*f = {RIGHT[3]['f']:.5f} ± 0.000")
    )
    assert_sound(page)
    page.mouse.click(*place)
    expect(cell(page, 5, "h1")).to_be_focused()
    expect(cell(page, 5, "h1")).to_have_value(HEADS[3][0])

    page.mouse.move(0, 0)
    page.keyboard.press("Escape")
    chart(page).focus()
    for key in ("ArrowRight", "ArrowRight", "ArrowLeft"):
        page.keyboard.press(key)
    expect(page.locator(".tip")).to_contain_text(f"Re = {RIGHT[1]['Re']:.0f}")
    page.keyboard.press("Enter")
    expect(cell(page, 1, "h1")).to_be_focused()


@pytest.mark.parametrize("is_hidden", [False, True], ids=["shown", "hidden"])
def test_a_point_leads_to_its_row_from_every_step_that_has_the_chart(page, is_hidden):
    type_the_rig(page)
    paste(cell(page, 0, "h1"), HEADS)
    page.get_by_label("Hide the program's results").set_checked(is_hidden)
    for line, step in enumerate(("Readings", "Own results", "Summary"), 3):
        go_to(page, step)
        expect(page.locator("#checklist")).not_to_have_attribute("aria-busy", "true")
        chart(page).scroll_into_view_if_needed()
        page.mouse.click(*chart(page).locator("svg").evaluate(MARKER, line))
        expect(cell(page, line, "h1")).to_be_focused()
        expect(cell(page, line, "h1")).to_be_in_viewport()


def test_with_the_results_hidden_a_tap_tells_only_the_row(on_phone):
    page = on_phone
    type_the_rig(page)
    paste(cell(page, 0, "h1"), HEADS)
    go_to(page, "Summary")
    press(page, "Chart")
    page.get_by_label("Hide the program's results").check()
    expect(chart(page)).to_have_class("narrow")
    assert chart(page).locator("svg").evaluate(SMALLEST_TEXT) >= 11
    chart(page).scroll_into_view_if_needed()
    page.touchscreen.tap(*chart(page).locator("svg").evaluate(MARKER, 6))
    expect(page.locator(".tip")).to_contain_text("Row 7")
    assert re.findall(r"\d+", page.locator(".tip").inner_text()) == ["7"]
    assert not any(f"{row['Re']:.0f}" in page.content() for row in RIGHT)
    assert_sound(page)
    page.get_by_role("button", name="Go to the row").tap()
    expect(cell(page, 6, "h1")).to_be_in_viewport()


def test_a_point_of_a_dropped_file_leads_to_its_row(page):
    rows = form_rows()
    rows.insert(23, [])
    drop(page, {"a.xlsx": xlsx(rows)})
    expect_row(page, 7)
    chart(page).scroll_into_view_if_needed()
    page.mouse.click(*chart(page).locator("svg").evaluate(MARKER, 5))
    expect(page.locator(":focus")).to_have_value(HEADS[5][0])


@pytest.mark.parametrize("kind", KINDS)
def test_the_points_of_every_kind_know_their_rows(kind):
    result = evaluated(labreport.new_workbook(kind, "en", example=True))
    readings = result._outcome.readings
    charts = (live_chart(described, readings, "en") for described in result._charts().values())
    rows = [point["row"] for live in charts for point in json.loads(live.points) if point["row"]]
    assert rows and all(row["line"] == row["index"] == row["number"] - 1 for row in rows)


def test_a_users_text_stays_text_in_a_points_values(tmp_path):
    text = WEIR + '[readings.plate]\nlabel = "Plate"\ntype = "text"\nseries = true\n[[charts]]\nx = "H"\ny = "mu"\n'
    rows = weir_rows()
    for row, name in zip(rows[2:], ["Plate", "<img>", "<img>", "$b$", "$b$", "$b$"], strict=True):
        row.append(name)
    result = evaluated(rows, lab=lab_file(tmp_path, text))
    points = json.loads(live_chart(result._charts()["chart_1"], result._outcome.readings, "en").points)
    assert {point["name"] for point in points} == {html.escape("<img>"), "$b$"}


def test_a_tap_shows_a_points_values_and_its_button_leads_to_the_row(on_phone):
    page = on_phone
    type_the_rig(page)
    paste(cell(page, 0, "h1"), HEADS)
    press(page, "Chart")
    expect_row(page, 7)
    expect(chart(page)).to_have_class("narrow")
    chart(page).scroll_into_view_if_needed()
    page.touchscreen.tap(*chart(page).locator("svg").evaluate(MARKER, 6))
    expect(page.locator(".tip")).to_contain_text(f"Re = {RIGHT[6]['Re']:.0f}")
    assert_sound(page)
    page.get_by_role("button", name="Go to the row").tap()
    expect(cell(page, 6, "h1")).to_be_in_viewport()
    expect(page.locator(".pager b").first).to_have_text("Row 7")


@pytest.mark.parametrize("kind", ["pipe-loss", "heat-exchanger", "pump-curve"])
def test_a_charts_labels_are_legible_on_a_phone(on_phone, kind):
    on_phone.locator("#kind").select_option(kind)
    press(on_phone, "Try the example")
    press(on_phone, "Chart")
    expect(chart(on_phone)).to_have_class("narrow")
    assert min(svg.evaluate(SMALLEST_TEXT) for svg in on_phone.locator("#results svg").all()) >= 11


def test_on_a_phone_a_known_fault_keeps_the_student_in_its_row(on_phone):
    page = on_phone
    type_the_rig(page)
    cell(page, 0, "h1").focus()
    page.keyboard.type("\n".join(["7O5", *HEADS[0][1:]]))
    expect(cell(page, 0, "h1")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#phone-status")).not_to_have_text("Working…")
    page.keyboard.type("\n1")
    expect(page.locator(".row-check").first).to_contain_text("Check row 1.")
    expect(page.locator(".row-check").first).to_be_in_viewport(ratio=1)
    expect(cell(page, 0, "h7")).to_have_value(HEADS[0][6])
    assert_sound(page)
    press(page, "Go on as it is")
    expect(cell(page, 1, "h1")).to_be_focused()
    expect(page.locator(".row-check").first).to_be_empty()


def test_on_a_phone_a_fault_found_late_is_said_above_the_next_row(on_phone):
    page = on_phone
    type_the_rig(page)
    cell(page, 0, "h1").focus()
    page.keyboard.type("\n".join([*HEADS[0][:6], "7O5", ""]))
    expect(page.locator(".row-check").first).to_contain_text("7O5")
    expect(page.locator(".row-check").first).to_be_in_viewport(ratio=1)
    press(page, "Mend it")
    expect(cell(page, 0, "h7")).to_be_focused()
    cell(page, 0, "h7").fill(HEADS[0][6])
    page.keyboard.press("Enter")
    expect(cell(page, 1, "h1")).to_be_focused()
    expect_row(page, 0)
    expect(page.locator(".row-check").first).to_be_empty()
