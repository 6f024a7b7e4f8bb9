"""Labels, units and layouts: an ordinary sheet gives the clean result, an ambiguous one a message."""

import io
import re
import unicodedata

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import labreport
from tests.helpers import (
    KINDS,
    MEASUREMENT,
    SAMPLES,
    assert_same_result,
    compute,
    form_rows,
    refusal,
    rows_of,
    warned,
    xlsx,
)

CLEAN = compute(form_rows())
HEADS = MEASUREMENT.heads
CONSTANTS = [
    ["t [°C]", MEASUREMENT.t],
    ["C [cm³/(s·√mm)]", 13.407],
    ["d [mm]", 20],
    ["l [mm]", MEASUREMENT.length],
    ["l_ív [mm]", MEASUREMENT.arc],
]
TABLE = [[f"h{tap} [mm]" for tap in range(1, 8)], *HEADS]


def without_accents(text):
    return re.sub("[\u0301\u0308\u030b]", "", unicodedata.normalize("NFD", text))


SPELLINGS = [
    str,
    str.upper,
    str.lower,
    without_accents,
    lambda text: text.replace(" ", "\xa0"),
    lambda text: f" {text} ",
    lambda text: unicodedata.normalize("NFD", text),
]


def transposed(rows):
    width = max(map(len, rows))
    return [list(column) for column in zip(*(row + [None] * (width - len(row)) for row in rows), strict=True)]


def worksheets(*contents):
    book = openpyxl.Workbook()
    for rows in contents:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


@given(
    st.sampled_from(KINDS),
    st.sampled_from(["", "-en"]),
    st.sampled_from(SPELLINGS),
    st.integers(0, 30),
    st.integers(0, 9),
    st.sampled_from([None, ",", "."]),
)
def test_every_sample_moved_respelled_and_typed_as_text(kind, lang, spelling, down, across, mark):
    def retyped(value):
        if isinstance(value, str):
            return spelling(value)
        return str(value).replace(".", mark) if mark and isinstance(value, int | float) else value

    sample = (SAMPLES / f"{kind}{lang}.xlsx").read_bytes()
    rows = [
        ["Labor, ősz"],
        *[[]] * down,
        *([None] * across + [retyped(value) for value in row] for row in rows_of(sample)),
        [],
        ["Minden rendben ment."],
    ]
    assert_same_result(compute(rows), compute(sample))


@given(
    st.permutations(range(8)),
    st.sampled_from([("mm", 1), ("cm", 10), ("m", 1000), ("in", 25.4)]),
    st.sampled_from(["h{n} [{u}]", "h_{n} ({u})", "H{n}/{u}", "h{n}, {u}", "h{s} {u}", "row", "value"]),
    st.booleans(),
    st.sampled_from(["above", "below", "apart"]),
    st.integers(2, 7),
)
def test_tables_in_any_order_unit_and_direction(order, unit, style, sideways, constants_at, gap):
    name, size = unit
    pattern = style if "{" in style else "h{n}"
    table = [[pattern.format(n=tap, s="₀₁₂₃₄₅₆₇"[tap], u=name) for tap in range(1, 8)] + ["Megjegyzés"]]
    table += [[name] * 7 + [None]] * (style == "row")
    table += [
        [f"{head / size:.10f} {name}" if style == "value" else head / size for head in heads] + ["jó"]
        for heads in HEADS
    ]
    table = [[row[place] for place in order] for row in table]
    table.insert(gap, [])
    table = transposed(table) if sideways else table
    layouts = {"above": [[*CONSTANTS, [], *table]], "below": [[*table, [], *CONSTANTS]], "apart": [table, CONSTANTS]}
    assert_same_result(compute(worksheets(*layouts[constants_at])), CLEAN)


@pytest.mark.parametrize(
    "constants",
    [
        transposed(CONSTANTS),
        [[f"{label.split()[0]} = {value} {label.split()[1][1:-1]}"] for label, value in CONSTANTS],
        [[label.split()[0], value, label.split()[1][1:-1]] for label, value in CONSTANTS],
        [[label.split()[0], label.split()[1][1:-1], value] for label, value in CONSTANTS],
        [[label, None, "=", value] for label, value in CONSTANTS],
        [[cell for pair in CONSTANTS for cell in pair]],
        [*CONSTANTS, [], ["t_víz, °C", 10, 20, 40, 60], ["ν_víz, m²/s", 1.31e-6, 1.01e-6, 0.658e-6, 0.478e-6]],
        [["Water temperature (°F)", MEASUREMENT.t * 1.8 + 32], *CONSTANTS[1:]],
    ],
    ids=["under", "same cell", "unit after", "unit before", "gap", "one row", "viscosity table", "fahrenheit"],
)
def test_once_measured_values_however_they_stand(constants):
    rows = [[" =" if cell == "=" else cell for cell in row] for row in constants]
    assert_same_result(compute([*rows, [], *TABLE]), CLEAN)


def test_constants_beside_the_table():
    rows = [[*row, None, *(CONSTANTS[n] if n < 5 else [])] for n, row in enumerate(TABLE)]
    assert_same_result(compute(rows), CLEAN)
    rows = [[*(CONSTANTS[n] if n < 5 else [None, None]), None, *row] for n, row in enumerate(TABLE)]
    assert_same_result(compute(rows), CLEAN)


@pytest.mark.parametrize("label", ["Átlag", "mean:", "Szórás", None])
def test_a_row_of_means_is_no_reading(label):
    means = [sum(column) / 8 for column in zip(*HEADS, strict=True)]
    assert_same_result(compute([*form_rows(), [label, *means], ["A 3. pontnál ingadozott a szint."]]), CLEAN)


def test_a_heading_gives_its_unit_to_the_columns_under_it():
    rows = [
        *CONSTANTS,
        [],
        ["Kitérések [cm]"],
        [f"h{tap}" for tap in range(1, 8)],
        *([head / 10 for head in heads] for heads in HEADS),
    ]
    assert_same_result(compute(rows), CLEAN)


def test_a_table_spread_over_two_worksheets():
    numbered = [[number or "Sorszám", *row] for number, row in enumerate(TABLE)]
    assert_same_result(
        compute(worksheets(CONSTANTS, [row[:4] for row in numbered], [row[:1] + row[4:] for row in numbered])), CLEAN
    )


def test_two_tables_are_refused_unless_they_are_the_same():
    other = [TABLE[0], *([head + 1 for head in heads] for heads in HEADS)]
    assert [code for code, _ in refusal([*CONSTANTS, [], *TABLE, [], *other])] == ["two-tables"]
    assert [code for code, _ in refusal(worksheets(CONSTANTS, TABLE, other))] == ["two-tables"]
    assert_same_result(compute(worksheets(CONSTANTS, TABLE, TABLE)), CLEAN)


def test_two_values_for_one_field_are_refused_unless_they_agree():
    assert refusal(form_rows(A31="d [cm]", B31=2.2)) == [("two-values", "B31")]
    assert_same_result(compute(form_rows(A31="d [cm]", B31=2)), CLEAN)
    assert_same_result(compute(form_rows(A31="d [cm]", B31=2.2), values={"d": "20 mm"}), CLEAN)


def test_two_columns_with_one_name_are_refused():
    assert refusal(form_rows(F20="h1")) == [("two-columns", "F20")]


def test_wrong_and_unknown_units_are_refused():
    assert refusal(form_rows(B14="d [kg]")) == [("wrong-dimension", "C14")]
    assert refusal(form_rows(C14="20 kg")) == [("wrong-dimension", "C14")]
    assert refusal(form_rows(B21="furlong")) == [("unknown-unit", "B22")]


def test_a_missing_unit_is_the_handouts_with_a_warning_if_that_is_implausible():
    assert_same_result(data := compute(form_rows(B15="l")), CLEAN)
    assert warned(data) == []
    assert ("implausible-value", "C15") in warned(compute(form_rows(B15="l", C15=1.5)))
    in_centimetres = [
        *CONSTANTS,
        [],
        [f"h{tap}" for tap in range(1, 8)],
        *([head / 10 for head in heads] for heads in HEADS),
    ]
    assert "assumed-unit" in dict(warned(compute(in_centimetres)))


def test_grouped_thousands_are_told_from_decimals():
    length = f"{MEASUREMENT.length:,}"
    assert_same_result(compute(form_rows(C15=length, C13="13.407")), CLEAN)
    assert_same_result(compute(form_rows(C15=length.replace(",", "."), C13="13,407")), CLEAN)
    assert refusal([*CONSTANTS, [], ["q [l/h]", "Δp [Pa]"], [500, "1,250"]]) == [("ambiguous-number", "B8")]


@pytest.mark.parametrize(
    ("flow", "temperature", "litres", "is_warned"),
    [("1.250", "20", 1250, True), ("1.250", "20,5", 1250, False), ("1,250", "20", 1.25, False)],
)
def test_a_grouping_mark_that_only_the_separator_suggests_is_warned_about(flow, temperature, litres, is_warned):
    text = f"t [°C];{temperature}\nd [mm];20\nl [mm];1500\n\nq [l/h];Δp [Pa]\n{flow};900\n"
    result = labreport.evaluate(labreport.load(text.encode(), lang="en")).data()
    assert result["rows"][0]["q"] == pytest.approx(litres / 3.6e6)
    doubts = [one["cell"] for one in result["warnings"] if "two ways" in one["message"]]
    assert doubts == ["CSV!A6"] * is_warned


def test_both_readings_of_an_ambiguous_number_are_named_with_all_their_digits():
    with pytest.raises(labreport.SheetError, match=r"can mean 13\.407 or 13407"):
        labreport.evaluate(labreport.load(xlsx([*CONSTANTS, [], ["q [l/h]", "Δp [Pa]"], [500, "13,407"]]), lang="en"))


def test_all_problems_are_listed_at_once():
    assert sorted(refusal(form_rows(C14=0, C15=None, C24="x", H25="#REF!"))) == [
        ("error-cell", "H25"),
        ("impossible-value", "C14"),
        ("missing-value", "C15"),
        ("not-a-number", "C24"),
    ]


def test_an_unknown_header_can_be_explained():
    rows = form_rows(B20="Bal cső")
    assert [code for code, _ in refusal(rows)] == ["missing-column"]
    assert_same_result(compute(rows, columns={"h1": "bal cső"}), CLEAN)


def test_case_tells_the_two_diameters_of_a_corrugated_pipe_apart():
    profile = [["D [mm]", 19.7], ["d [mm]", 15.8], ["δ [mm]", 0.3], ["ω [mm]", 4.8], ["ε [mm]", 1.65], ["σ [mm]", 2.4]]
    data = compute([*profile, ["L [m]", 2], ["t [°C]", 20], [], ["Q [l/h]", "Δh [mm]"], [500, 346]])
    assert data["E"] == pytest.approx(2 * 1.65 * (15.8 + 19.1) / 2 / 4.8**2)


def test_what_is_typed_as_a_name_or_a_course_is_no_sign_of_a_kind():
    cover = [["Name:", "Pipe diameter"], ["Course:", "Water temperature"], ["Group:", "Density"]]
    cover += [["Instructor:", "Bend length"], ["Month", "Sales"], ["May", 12]]
    assert refusal(cover) == [("not-a-lab-sheet", None)]


SMALL_RIG = [["d [mm]", 20], ["l [mm]", 1200], [], ["Q [l/h]", "Δp [Pa]"], [400, 125], [600, 250], [800, 410]]


def test_a_course_named_like_a_quantity_does_not_take_the_number_under_it():
    cover = [["Név", "Minta Anna"], ["Kurzus", "Hőmérséklet"], ["Mérőcsoport", 12], []]
    assert ("missing-value", None) in refusal([*cover, *SMALL_RIG])
    assert compute([*cover, ["t [°C]", 20], *SMALL_RIG])["nu"] == pytest.approx(1.01e-6)


def test_a_quantity_in_a_row_of_labels_takes_the_number_under_it():
    cover = [["Név", "Kurzus", "Hőmérséklet"], ["Minta Anna", "L", 20], []]
    assert compute([*cover, *SMALL_RIG])["nu"] == pytest.approx(1.01e-6)


def test_a_list_of_values_that_begins_with_a_word_may_touch_the_table():
    values = [["Type of meter", "Venturi tube"], ["Pipe bore [mm]", 26], ["Throat or orifice bore [mm]", 16]]
    values.append(["Water temperature [°C]", 20])
    table = [["V [l]", "Filling time [s]", "h1 [mm]", "h2 [mm]"]]
    table += [[10, 48, 300, 250], [10, 34, 320, 220], [10, 28, 340, 190]]
    touching = [[*left, *right] for left, right in zip(values, table, strict=True)]
    assert_same_result(compute(touching), compute([*values, [], *table]))


def test_a_single_value_apart_from_a_transposed_table_holds_for_every_run():
    values = [["Pipe bore [mm]", 20], ["Water temperature [°C]", 20], ["Straight pipe between the taps [mm]", 100], []]
    table = [["Fitting", "V [l]", "Filling time [s]", "h1 [mm]", "h2 [mm]"]]
    table += [["90° elbow", 10, 48, 300, 275], ["90° elbow", 10, 34, 320, 270]]
    table += [["gate valve", 10, 28, 340, 320], ["gate valve", 10, 24, 360, 330]]
    assert_same_result(compute([*values, *map(list, zip(*table, strict=True))]), compute([*values, *table]))
    lengths = ["Straight pipe between the taps [mm]", 100, None, 300, 300]
    beside, apart = ([[*row, *gap, one] for row, one in zip(table, lengths, strict=True)] for gap in ([], [None]))
    assert_same_result(compute([*values[:2], [], *apart]), compute([*values[:2], [], *beside]))


def test_a_header_beside_a_column_of_names_is_a_sign_of_a_kind():
    table = [["Name", "Q [l/min]", "Δh [mm]"], ["Minta Anna", 12, 48], ["Minta Anna", 18, 99]]
    data = compute([["d [mm]", 20], ["l [m]", 1.5], ["t [°C]", 20], [], *table])
    assert [row["q"] for row in data["rows"]] == pytest.approx([2e-4, 3e-4])


@pytest.mark.parametrize("lang", ["hu", "en"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_blank_workbook_is_recognised_and_names_what_is_missing(kind, lang):
    sheet = labreport.load(blank := labreport.new_workbook(kind, lang))
    assert (sheet.kind, sheet.lang) == (kind, lang)
    assert {code for code, _ in refusal(blank)} <= {"no-readings", "missing-value", "no-unknown"}
    page = openpyxl.load_workbook(io.BytesIO(blank)).worksheets[0]
    assert page.sheet_properties.pageSetUpPr.fitToPage
    assert page.data_validations.count


@pytest.mark.parametrize("lang", ["hu", "en"])
@pytest.mark.parametrize("kind", KINDS)
def test_every_field_of_a_written_workbook_is_read_from_its_own_cell(kind, lang):
    from labreport._forms.workbook import write_workbook
    from labreport._kinds import get_kind
    from labreport._model.draft import Draft

    form = get_kind(kind).form
    fields = {
        key: field.choices[0].key if field.choices else "7" if field.numeric else "text"
        for key, field in form.fields.items()
    }
    tables = {
        table.key: [{c.key: c.choices[0].key if c.choices else str(n) for c in table.columns} for n in (1, 2)]
        for table in form.tables
    }
    data, names = write_workbook(form, lang, Draft(fields, tables))
    readings = labreport.load(data, kind=kind)._readings
    assert {key: names.get(readings.entry(key).cell) for key in fields} == {key: key for key in fields}
    for table in form.tables:
        keys = [column.key for column in table.columns if column.type != "ordinal"]
        assert [names.get(readings.records(table.key)[1].entry(key).cell) for key in keys] == [
            f"{table.key}.1.{key}" for key in keys
        ]


def test_a_sheet_of_symbols_alone_is_read_as_hungarian():
    assert labreport.load(xlsx([*CONSTANTS, [], *TABLE])).lang == "hu"


def test_a_blank_row_may_part_the_names_from_their_units():
    rows = form_rows(B21="cm", **{f"B{22 + n}": heads[0] / 10 for n, heads in enumerate(HEADS)})
    assert_same_result(compute([*rows[:20], [], *rows[20:]]), CLEAN)


def test_a_run_called_max_is_not_dropped_silently():
    assert ("rows-skipped", "A22") in warned(compute(form_rows(A22="max")))


def test_a_density_under_an_unknown_name_is_not_dropped_silently():
    assert ("unknown-label", "A31") in warned(
        compute(form_rows(A12=None, B12=None, C12=None, A31="Glikol [kg/m³]", B31=1070))
    )


def test_a_rough_pipe_is_not_taken_for_a_corrugated_one():
    assert (
        compute(
            [
                *CONSTANTS[:1],
                ["d [mm]", 20],
                ["L [m]", 2],
                ["ε [mm]", 0.1],
                ["DN", 20],
                [],
                ["Q [l/h]", "Δh [mm]"],
                [900, 110],
            ]
        )["kind"]
        == "pipe-loss"
    )


@pytest.mark.parametrize("lang", ["hu", "en"])
@pytest.mark.parametrize("kind", KINDS)
def test_an_example_workbook_is_read_without_a_warning(kind, lang):
    assert not warned(compute(labreport.new_workbook(kind, lang=lang, example=True)))
