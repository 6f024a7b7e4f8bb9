"""From the rig to handing in: the steps, the checklist, and results that the student is to work out."""

import io
import json
import re
import zipfile
from html import unescape

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from playwright.sync_api import expect

import labreport
from labreport._report.pages import render_page
from labreport._web.app import create_app
from tests.helpers import MEASUREMENT, SAMPLES, compute, form_rows, xlsx

from .pages import (
    DESKTOP,
    PHONE,
    RIGHT,
    assert_sound,
    cell,
    downloaded,
    drop,
    expect_row,
    go_to,
    marked,
    paste,
    press,
    type_the_rig,
)

ISSUED = {"labreport_own_calculation", "labreport_issued_0a1b"}


@pytest.fixture(scope="module")
def client():
    return create_app().test_client()


def issued(data, **values):
    book = openpyxl.load_workbook(io.BytesIO(data))
    sheet = book.worksheets[0]
    for key, value in values.items():
        named = next(name for name in book.defined_names.values() if name.name.endswith(f"_value_{key}"))
        sheet[named.attr_text.rpartition(":")[2].replace("$", "")] = value
    for name in ISSUED:
        book.defined_names[name] = DefinedName(name, attr_text=f"'{sheet.title}'!$A$1", hidden=True)
    book.save(out := io.BytesIO())
    return out.getvalue()


def issued_blank(**values):
    return issued(labreport.new_workbook("pipe-loss", "en"), name="Minta Cili", student_id="M00003", row=2, **values)


def ask(client, route, data, **form):
    return client.post(f"/api/{route}?lang=en", data={"file": (io.BytesIO(data), "a.xlsx"), **form}).json


def text_of(html):
    return re.sub(r"<[^>]*>|&#160;", " ", html)


@pytest.mark.parametrize("kind", labreport.kinds())
def test_the_checklist_asks_for_what_the_marking_finds_missing(client, kind):
    example = labreport.new_workbook(kind, "en", example=True)
    count = sum(scored.mark.verdict == "missing" for scored in marked(example).score.answers)
    answer = ask(client, "evaluate", example, step="hand-in")
    assert (f"{count} still missing" in answer["checklist"]) == ("own results" in answer["lacks"]) == (count > 0)
    assert {"name", "student ID", "readings", "data"}.isdisjoint(answer["lacks"])


@pytest.mark.parametrize("kind", labreport.kinds())
def test_each_kind_has_its_findings_and_hides_every_number_of_its_results(client, kind):
    example = labreport.new_workbook(kind, "en", example=True)
    assert "<li>" in ask(client, "evaluate", example, step="summary")["findings"]
    hidden = ask(client, "evaluate", issued(example), step="summary")
    assert (hidden["hidden"], hidden.get("findings"), "<table" in hidden["results"]) == (True, None, False)
    drawn = "".join(re.findall(r"<svg.*?</svg>", hidden["results"], re.DOTALL))
    assert re.findall(r"\d[.,]\d|\d{3}", text_of(drawn)) == []
    points = [
        point for found in re.findall('data-points="(.*?)"', hidden["results"]) for point in json.loads(unescape(found))
    ]
    assert not any(point["values"] for point in points)
    legend = hidden["results"].partition("</lab-chart>")[2].replace("\xa0", " ")
    assert all(point["name"].replace("\xa0", " ") in legend for point in points)
    has_no_rows = kind in ("pipeline", "economic-diameter", "falling-ball")  # a ball's point is a mean of rows
    assert any(point["row"] for point in points) != has_no_rows
    assert ('class="points"' in drawn) == (kind not in ("pipeline", "economic-diameter"))


def test_a_warning_keeps_its_advice_but_not_the_result(client):
    # Re = v·d/ν = 0.15 · 0.02 / 1e-6
    fields = {"rho": "1000", "nu": "1e-6", "v": "0.15", "p_inlet": "?", "p_outlet": "0"}
    fields |= {"inlet": "pipe", "outlet": "pipe"}
    draft = {"fields": fields, "units": {}, "tables": {"elements": [{"element": "pipe", "L": "10", "d": "20"}]}}

    def warnings(hide):
        form = {"kind": "pipeline", "draft": json.dumps(draft), "hide": hide}
        return " ".join(note["message"] for note in client.post("/api/evaluate?lang=en", data=form).json["warnings"])

    assert "Element 1: the flow is transitional (Re = 3000)" in warnings("0")
    assert "Element 1: the flow is transitional (Re = …)" in warnings("1")


def test_what_the_student_needs_to_work_from_is_not_hidden(client):
    answer = ask(client, "evaluate", issued(labreport.new_workbook("pipeline", "en", example=True)))
    assert "0.152" in answer["results"]  # galvanised steel in mm: Moody's 0.0005 ft


def test_the_import_step_tells_apart_names_that_differ_only_in_case(client):
    file = (io.BytesIO(b"no;left;w\n1;800;1,2\n2;800;1,4\n3;800;1,6\n"), "a.csv")
    page = client.post("/api/import?lang=en", data={"file": file, "kind": "pipe-loss"}).json["page"]
    meanings = re.search(r'<select name="name CSV!C1".*?</select>', page, re.DOTALL)[0]
    assert re.findall(r'value="(\w+)" selected', meanings) == ["v"]
    assert 'value="V"' in meanings


def test_the_page_names_no_cell_of_a_workbook_that_it_wrote_itself(client):
    draft = ask(client, "evaluate", labreport.new_workbook("pipe-loss", "en", example=True))["draft"]
    draft["extras"] = {"readings": ["scratch"]}
    for row in draft["tables"]["readings"]:
        row |= {"f": "0.03", "+0": "12"}
    answer = client.post("/api/evaluate?lang=en", data={"kind": "pipe-loss", "draft": json.dumps(draft)}).json
    assert text_of(answer["results"]).partition("Numbers on the sheet that were not used:")[2].strip() == "“scratch”."


def test_one_flow_shows_its_listed_size_and_no_fit(client):
    draft = ask(client, "evaluate", labreport.new_workbook("economic-diameter", "en", example=True))["draft"]
    draft["fields"] |= {"q": "2", "row": ""}
    form = {"kind": "economic-diameter", "draft": json.dumps(draft)}
    results = client.post("/api/evaluate?lang=en", data=form).json["results"]
    assert (results.count("<table"), "Listed size" in results) == (1, True)
    with zipfile.ZipFile(io.BytesIO(client.post("/api/document/export?lang=en", data=form).data)) as archive:
        assert [name for name in archive.namelist() if name.endswith(".csv")] == ["table-rows.csv"]
        assert archive.read("table-rows.csv").decode().endswith(",Ø28\r\n")  # 28 × 1 mm copper, of 26 mm bore


def test_a_draft_can_define_no_other_names_than_an_issued_sheets(client):
    names = [*ISSUED, "labreport_kind_pipeline", "labreport_issued_a b", "Print_Area"]
    draft = json.dumps({"fields": {}, "units": {}, "tables": {}, "bookmarks": names})
    sheet = client.post("/api/document/sheet", data={"kind": "pipe-loss", "draft": draft}).data
    assert set(openpyxl.load_workbook(io.BytesIO(sheet)).defined_names).intersection(names) == ISSUED


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_student_is_led_from_an_issued_sheet_to_full_marks(page, size):
    page.set_viewport_size(size)
    drop(page, {"issued.xlsx": issued_blank()})
    expect(page.locator("#owner")).to_have_text("Minta Cili, M00003")
    type_the_rig(page)
    paste(cell(page, 0, "h1"), MEASUREMENT.heads[:3])
    expect(page.locator("#results svg")).to_have_count(1)
    assert f"{RIGHT[1]['Re']:.0f}" not in page.content()
    assert_sound(page)

    go_to(page, "Own results")
    expect(page.locator("[data-table=readings] tr.current")).to_have_attribute("data-line", "1")  # the assigned row
    go_to(page, "Hand in")
    expect(page.locator("#checklist")).to_contain_text("10 still missing")  # six of the assigned row, two of the others
    expect(page.get_by_role("button", name="Download the PDF")).to_have_count(0)
    assert_sound(page)
    page.locator("#checklist .chip").first.click()
    expect(cell(page, 1, "q")).to_be_focused()
    page.keyboard.type(f"{RIGHT[1]['q']:.4g}")
    cell(page, 1, "v").fill(f"{RIGHT[1]['v'] / 4:.4g}")
    press(page, "Check my answers")
    expect(page.locator("#verdicts")).to_contain_text("The radius and the diameter mixed up")
    assert f"{RIGHT[1]['v']:.4f}"[:5] not in page.locator("main").inner_text()
    assert_sound(page)
    press(page, "Show the right answers")
    expect(page.frame_locator("#viewer iframe").locator("body")).to_contain_text(f"{RIGHT[1]['v']:.4f}")
    press(page, "Close")

    paste(cell(page, 1, "v"), [[f"{RIGHT[1][key]:.5g}" for key in ("v", "Re", "f", "zeta", "le")]])
    for row in (0, 2):
        page.locator("#missing li", has_text=f"Row {row + 1}").get_by_role("button").first.click()
        paste(cell(page, row, "Re"), [[f"{RIGHT[row][key]:.5g}" for key in ("Re", "f")]])
    press(page, "Next: Summary →")
    page.get_by_label("Summary", exact=True).last.fill("The pipe is smooth.")
    assert page.locator("#editor textarea").bounding_box()["height"] > 200
    assert_sound(page)
    page.reload()
    press(page, "Next: Hand in →")
    expect(page.locator("#checklist .done")).to_have_count(5)
    questions = []
    page.on("dialog", lambda dialog: questions.append(dialog.message))
    sheet = downloaded(page, "Download the sheet")
    submission = marked(sheet).submission
    assert (submission.percent, submission.student_id, submission.summary) == (100, "M00003", "The pipe is smooth.")
    assert set(openpyxl.load_workbook(io.BytesIO(sheet)).defined_names) >= ISSUED
    assert questions == []


def test_an_issued_sheet_with_notes_of_its_own_keeps_its_names_and_shows_no_results_in_the_import_step(page):
    book = openpyxl.load_workbook(io.BytesIO(issued(labreport.new_workbook("pipe-loss", "en", example=True))))
    book.create_sheet("Notes").append(["bucket", 12, "=B1*2"])
    book.save(data := io.BytesIO())
    drop(page, {"a.xlsx": data.getvalue()})
    expect(page.locator("#import .results svg")).to_have_count(1)
    expect(page.locator("#import .results table")).to_have_count(0)
    press(page, "Accept")
    cell(page, 0, "h1").fill("969")
    kept = openpyxl.load_workbook(io.BytesIO(downloaded(page, "Download the sheet")))
    assert "Notes" in kept.sheetnames
    assert set(kept.defined_names) >= ISSUED


def test_nobody_hands_in_an_unfinished_sheet_without_being_told(page):
    questions = []
    page.on("dialog", lambda dialog: questions.append(dialog.message))
    page.locator("#kind").select_option("weirs")
    press(page, "Try the example")
    expect(page.locator("#owner")).to_contain_text("Sample Student")
    expect(page.locator("#sketch img")).to_have_count(1)
    go_to(page, "Summary")
    expect(page.locator("#findings")).to_be_visible()
    expect(page.locator("textarea:visible")).to_have_count(3)
    page.locator("#editor textarea").first.fill("Surface tension.")
    assert_sound(page)
    go_to(page, "Hand in")
    page.get_by_label("Name", exact=True).fill("")
    downloaded(page, "Download the sheet")
    assert "own results, question 2, summary, name." in questions[0]


def test_a_table_of_own_results_comes_first_in_its_step(page):
    page.locator("#kind").select_option("heat-exchanger")
    expect(page.locator("[data-table=answers]")).to_be_hidden()
    go_to(page, "Own results")
    expect(cell(page, 0, "Re", "answers")).to_be_visible()
    expect(page.locator(".frame").first).to_have_attribute("data-table", "answers")
    assert_sound(page)

    press(page, "Try the example")
    expect(page.locator("#owner")).to_contain_text("Sample Student")
    go_to(page, "Own results")
    for stream, line, key in (("cold", 0, "Re"), ("hot", 1, "t_in"), ("cold", 0, "v")):
        page.locator("#missing li", has_text=f"{stream} stream").locator(f"[data-column={key}]").click()
        expect(cell(page, line, key, "answers")).to_be_focused()
        assert [cell(page, line, name, "answers").input_value() for name in ("stream", "state")] == [stream, "1"]
    page.keyboard.type("0.2")
    expect(page.locator("#missing summary")).to_contain_text("17 still missing")  # nine of each stream, less this one


def test_an_editor_with_no_step_shows_the_whole_form(page):
    hidden = page.evaluate("""async () => {
        const { Editor, emptyDraft } = await import("./static/editor.js");
        const { setup } = await import("./static/common.js");
        return setup.kinds.map((kind) => {
            const root = document.createElement("div");
            new Editor(root, kind, emptyDraft(kind), { showsAll: true, showsAnswers: true, idPrefix: "second-" });
            const fields = kind.sections.flatMap((section) => section.fields).length;
            const count = (selector) => root.querySelectorAll(selector).length;
            return count("details[hidden]") + fields - count(".field:not([hidden])");
        });
    }""")
    assert set(hidden) == {0}


def test_an_unmarked_exercise_has_only_its_data_and_handing_in(page):
    page.locator("#kind").select_option("economic-diameter")
    expect(page.locator("#steps button")).to_have_text(["1Data", "2Hand in"])
    press(page, "Next: Hand in →")
    expect(page.locator("#checklist .lacking button")).to_have_text(["Data", "Name", "Student ID"])
    assert_sound(page)


def test_anyone_may_hide_the_results_and_show_them_again(page):
    drop(page, {"a.xlsx": xlsx(form_rows())})
    expect_row(page, 0)
    page.get_by_label("Hide the program's results").check()
    page.reload()
    expect(page.locator("#results svg")).to_have_count(1)
    expect(page.locator("#results table")).to_have_count(0)
    page.get_by_label("Hide the program's results").uncheck()
    expect_row(page, 0)


def test_numbers_mean_the_same_in_the_other_language(page):
    type_the_rig(page)
    paste(cell(page, 0, "h1"), MEASUREMENT.heads)
    page.locator("[name=R]").fill("100,000")  # unclear in English
    page.locator("#language").click()
    expect(page.locator("[name=C]")).to_have_value("13,407")
    expect(page.locator("[name=R]")).to_have_value("100.000")
    page.locator("[name=R]").fill("100")
    expect(page.locator("#status")).to_have_text("Kész.")
    page.locator("#language").click()
    expect(page.locator("[name=C]")).to_have_value("13.407")
    assert compute(downloaded(page, "Download the sheet"))["rows"][0]["q"] == pytest.approx(RIGHT[0]["q"] / 1e6)


def test_the_import_step_outlasts_a_reload_with_its_choices(page):
    drop(page, {"rig.csv": (SAMPLES / "other-rig.csv").read_bytes().replace(b"Durchfluss [l/h]", b"Durchfluss")})
    page.get_by_label("Meaning: Durchfluss").select_option("q")
    page.reload()
    expect(page.get_by_label("Meaning: Durchfluss")).to_have_value("q")
    press(page, "Cancel")
    page.reload()
    expect(page.locator("#sketch svg")).to_be_visible()
    expect(page.locator("#import")).to_be_hidden()


@pytest.mark.parametrize("kind", labreport.kinds())
def test_a_blank_workbook_of_ours_needs_no_explaining(client, kind):
    answer = ask(client, "import", issued(labreport.new_workbook(kind, "hu")), kind="pipe-loss")
    assert (answer["kind"], answer["understood"], set(answer["draft"]["bookmarks"])) == (kind, True, ISSUED)


def test_the_charts_and_tables_come_as_a_zip(page):
    drop(page, {"a.xlsx": xlsx(form_rows())})
    expect_row(page, 7)
    with zipfile.ZipFile(io.BytesIO(downloaded(page, "Charts and tables for your own report (zip)"))) as archive:
        assert {name.rpartition(".")[2] for name in archive.namelist()} == {"png", "svg", "csv", "tex"}
        assert archive.read("chart-moody.png").startswith(b"\x89PNG")
        assert f"{RIGHT[7]['Re']:.0f}" in archive.read("table-rows.csv").decode()


def test_the_static_page_prints_its_pdf_and_has_no_export():
    html = render_page("web/student.html", "en", None, is_shared=True, is_static=True).html
    assert re.findall(r'data-(?:print|download)="(\w+)"', html) == ["sheet", "html", "xlsx"]
    assert "cannot carry the sheet" in html
