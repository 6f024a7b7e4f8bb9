import io
from datetime import date, datetime

import openpyxl
import pytest

from labreport._spreadsheets.xlsx_lists import Listing, Shown, lists_workbook


def opened(*listings):
    return openpyxl.load_workbook(io.BytesIO(lists_workbook(listings)))


@pytest.mark.parametrize(
    "text", ["=1+1", "{=A1}", "@SUM(A1)", "007", "https://example.org", "<r><t>bold</t></r>", "<r>&</r>", " ő ", "#N/A"]
)
def test_text_stays_text(text):
    header, row = opened(Listing("a", [text], [[text]])).active.rows
    assert [(cell.value, cell.data_type) for cell in (*header, *row)] == [(text, "s")] * 2


def test_a_text_like_a_formula_stays_text_when_it_is_edited():
    assert [cell.quotePrefix for cell in opened(Listing("a", "AB", [["=A1", "-"]])).active[2]] == [True, False]


def test_numbers_and_dates_keep_their_types():
    sheet = opened(Listing("a", "ABCDE", [[3, Shown(0.02713, "0.000"), date(2026, 10, 14), None, ""]], True)).active
    assert [cell.value for cell in sheet[2]] == [3, 0.02713, datetime(2026, 10, 14), None, None]
    assert (sheet["B2"].number_format, sheet.auto_filter.ref, sheet.freeze_panes) == ("0.000", "A1:E2", "A2")


@pytest.mark.parametrize(
    ("titles", "expected"),
    [
        (["Data", "data", "'a/b'", "[?]"], ["Data", "data (2)", "ab", "_"]),
        (["x" * 31, "x" * 40, "x" * 41], ["x" * 31, "x" * 30 + "…", "x" * 26 + "… (2)"]),
        (["The flow, the inlet and the totals"], ["The flow, the inlet and the…"]),
        (["💧" * 20], ["💧" * 14 + "…"]),
    ],
)
def test_any_title_gives_a_worksheet_that_excel_allows(titles, expected):
    assert opened(*(Listing(title, ["a"], []) for title in titles)).sheetnames == expected
