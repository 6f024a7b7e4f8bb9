"""Every number on a sheet is used, or listed as ignored."""

import functools
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import labreport
from tests.helpers import (
    KINDS,
    SAMPLES,
    as_csv,
    as_first_released,
    changed,
    cli,
    compute,
    evaluated,
    form_rows,
    rows_of,
    warned,
    write,
    xlsx,
)
from tests.reading.test_layout import worksheets

MESSY = [
    ["Room temperature", 23, None, "d [mm]", 10],
    ["ρ [kg/m³]", 998, None, "l [m]", 1],
    ["t [°C]", 21, None, "R [mm]", 50],
    ["Valve turns = 3"],
    [],
    ["Run", "V [l]", "Time 1 [s]", "Time 2 [s]", "Valve", "Δp [kPa]", "Δp [mbar]", None, "Tare [kg]"],
    [1, 2.5, 30.9, 29.8, 20, 1.76, 17.6, None, 0.4],
    [2, 3.5, 30.8, 29.7, 35, 3.17, 31.7],
    ["retaken", None, 31.5],
    [3, 4.5, 29.2, 30.3, 50, 4.92, None],
    ["Mean", 3.5, 30.3, 29.9],
    [],
    [7, 8, 9],
]
SHEETS = {kind: rows_of((SAMPLES / f"{kind}.xlsx").read_bytes()) for kind in KINDS} | {"messy": MESSY}


def everything_said(rows):
    try:
        result = evaluated(as_csv(rows))
    except labreport.SheetError as error:
        return str(error)
    page = labreport.render(result, format="html").data.decode()
    return json.dumps(result.data()) + page[page.index("<body>") : page.rindex("SHA-256")]


@functools.cache
def unchanged(name):
    return everything_said(SHEETS[name])


def numbers_in(rows):
    """Without the run numbers of the rows that a form leaves empty."""
    return [
        (line, place)
        for line, row in enumerate(rows)
        for place, value in enumerate(row)
        if isinstance(value, int | float) and sum(one is not None for one in row) > 1
    ]


@pytest.mark.parametrize("name", SHEETS)
@settings(max_examples=25)
@given(data=st.data())
def test_changing_any_number_changes_a_result_a_printed_value_or_the_ignored_list(name, data):
    rows = [list(row) for row in SHEETS[name]]
    line, place = data.draw(st.sampled_from(numbers_in(rows)))
    old = rows[line][place]
    rows[line][place] = old + 1 if float(old).is_integer() else old * data.draw(st.sampled_from([0.9, 1.1]))
    assert everything_said(rows) != unchanged(name)


def test_what_was_not_used_is_listed_by_its_header_or_label():
    assert {(one["cell"].partition("!")[2], one["text"], one["shape"]) for one in compute(MESSY)["ignored"]} == {
        ("A1", "Room temperature", "value"),
        ("D3", "R [mm]", "value"),
        ("A4", "Valve turns = 3", "value"),
        ("E6", "Valve", "column"),
        ("I6", "Tare [kg]", "column"),
        ("A9", "retaken", "row"),
        ("A11", "Mean", "row"),
    }


def test_the_list_reaches_the_terminal_the_protocol_and_the_grades(tmp_path):
    sheet = write(tmp_path, {"a.xlsx": xlsx(form_rows(O20="Szelepállás", O22=3, O23=4))}) / "a.xlsx"
    assert "„Szelepállás” (Sheet!O20)" in cli("compute", sheet).stdout
    assert "„Szelepállás” (Sheet!O20)" in labreport.render(evaluated(sheet), format="html").data.decode()
    (one,) = labreport.grade([sheet], tmp_path / "out", pdf=False)["submissions"]
    assert [(place["text"], place["numbers"]) for place in one["ignored"]] == [("Szelepállás", [3, 4])]
    assert "Szelepállás" in (tmp_path / "out" / one["feedback"]).read_text("utf-8")


def test_it_is_a_warning_only_where_it_may_change_a_result():
    assert warned(compute(form_rows(O20="Szelepállás", O22=3, O23=4))) == []
    assert warned(compute(form_rows(O20="Wasser [°C]", O22=13, O23=14))) == [("unknown-label", "O20")]


def test_an_unread_worksheet_is_listed_once():
    data = compute(worksheets(form_rows(), [["x", "y"], [1, 2], [3, 4]]))
    assert [(one["shape"], one["text"], one["numbers"]) for one in data["ignored"]] == [
        ("worksheet", "Sheet2", [1, 3, 2, 4])
    ]


def test_a_value_that_an_option_replaces_is_listed():
    data = compute(form_rows(), values={"d": "20.1 mm"})
    assert ([one["numbers"] for one in data["ignored"]], warned(data)) == ([[20]], [])


def test_a_students_own_results_are_named_as_such():
    data = compute(SAMPLES / "class" / "M00001.xlsx")
    assert (data["ignored"], {"Re -", "f -"} <= {one["text"] for one in data["own_answers"]}) == ([], True)


@pytest.mark.parametrize("lang", ["hu", "en"])
@pytest.mark.parametrize("kind", KINDS)
def test_samples_and_blank_forms_have_nothing_ignored(kind, lang):
    blank = labreport.load(labreport.new_workbook(kind, lang))._readings
    assert (blank.ignored, blank.warnings) == ([], [])
    for sample in (labreport.new_workbook(kind, lang, example=True), as_first_released(kind)):
        assert (compute(sample)["ignored"], compute(sample)["warnings"]) == ([], [])


@pytest.mark.parametrize("heading", ["A7", "E6"])
def test_an_empty_date_does_not_take_a_heading(heading):
    rows = changed(
        [[]] * 5 + [["Dátum:", "Név:"] if heading == "A7" else ["Dátum:"], [], [], *form_rows()[10:]],
        **{heading: "Mért adatok"},
    )
    assert labreport.load(xlsx(rows))._readings.entry("date").value is None
