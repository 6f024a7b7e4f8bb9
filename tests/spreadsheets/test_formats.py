"""File formats, damaged files and the size limits."""

import io
import subprocess
import sys
import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter
import xlwt

import labreport
from tests.helpers import (
    FIXTURES,
    KINDS,
    SAMPLES,
    as_csv,
    assert_same_result,
    changed,
    compute,
    form_rows,
    refusal,
    rows_of,
    xlsx,
)

CLEAN = compute(form_rows())


def rezipped(data, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)))
    return out.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(("separator", "mark"), [(";", ","), (",", "."), (",", ","), ("\t", ","), ("|", ".")])
@pytest.mark.parametrize("kind", KINDS)
def test_every_sample_as_csv(kind, separator, mark, encoding):
    sample = (SAMPLES / f"{kind}.xlsx").read_bytes()
    assert_same_result(compute(as_csv(rows_of(sample), separator, mark, encoding)), compute(sample))


@pytest.mark.parametrize("encoding", ["cp1250", "cp852"])
def test_code_pages_keep_hungarian_letters(encoding):
    rows = form_rows(B3="Minta Győző Űr", B13="C [cm3/(s*sqrt mm)]", B12="ρ [kg/m3]", I21="cm3/s")
    sheet = labreport.load(as_csv(rows, encoding=encoding))
    assert sheet._readings.text("name") == "Minta Győző Űr"
    assert_same_result(labreport.evaluate(sheet).data(), CLEAN)


def test_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Munka1")
    for r, row in enumerate(form_rows(B8=None)):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    sheet.write(65535, 255, "stray")
    book.save(data := io.BytesIO())
    assert_same_result(compute(data.getvalue()), CLEAN)


@pytest.mark.parametrize("kind", KINDS)
def test_ods_saved_by_libreoffice(kind):
    assert_same_result(compute(FIXTURES / f"{kind}.ods"), compute(FIXTURES / "1.0" / f"{kind}.xlsx"))


def test_strict_xlsx():
    def strict(xml):
        xml = xml.replace(
            b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"
        )
        return xml.replace(
            b"schemas.openxmlformats.org/officeDocument/2006/relationships",
            b"purl.oclc.org/ooxml/officeDocument/relationships",
        )

    assert_same_result(compute(rezipped(xlsx(form_rows()), strict)), CLEAN)


def test_content_wins_over_the_extension(tmp_path):
    (tmp_path / "a.csv").write_bytes(xlsx(form_rows()))
    assert_same_result(compute(tmp_path / "a.csv"), CLEAN)


@pytest.mark.parametrize(
    ("value", "code"),
    [
        ("=B22-5", "formula-without-value"),
        ("#DIV/0!", "error-cell"),
        (date(2026, 5, 21), "became-date"),
        ("21.máj", "became-date"),
        ("7O5", "not-a-number"),
        (True, "not-a-number"),
    ],
)
def test_named_refusals_of_a_cell(value, code):
    assert refusal(form_rows(C24=value)) == [(code, "C24")]


def test_a_false_zero_stored_for_a_formula_is_refused():
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(form_rows(H22="=G22-600", B8=None)):
            sheet.write_row(number, 0, row)
    assert refusal(data.getvalue()) == [("formula-without-value", "H22")]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"", "empty-file"),
        (xlsx([]), "empty-file"),
        (xlsx(form_rows())[:900], "damaged-file"),
        (b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"), "password-protected"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not-a-lab-sheet"),
        (xlsx([["Month", "Sales"], ["May", 12]]), "not-a-lab-sheet"),
        (xlsx([["a", "b", "c", "d"], [1, 2, 3, 4], ["f", "g", "k", "l"]]), "not-a-lab-sheet"),
        (b"%PDF-1.7 and no more", "damaged-file"),
    ],
    ids=range(8),
)
def test_named_refusals_of_a_file(data, code):
    assert refusal(data) == [(code, None)]


def test_limits():
    assert refusal(b"1;2\n" * 60_000) == [("too-large", None)]
    assert refusal(b"x" * 21_000_000) == [("too-large", None)]
    assert refusal(
        rezipped(xlsx(form_rows()), lambda xml: xml.replace(b"<sheetData>", b"<sheetData>" + b" " * 70_000_000))
    ) == [("too-large", None)]


def test_percent_cells_are_read_as_shown():
    rows = rows_of((SAMPLES / "economic-diameter.xlsx").read_bytes())
    line = next(number for number, row in enumerate(rows, 1) if row[1] == "r [%]")
    book = openpyxl.load_workbook(io.BytesIO(xlsx(changed(rows, **{f"C{line}": 0.02}))))
    book.active[f"C{line}"].number_format = "0%"
    book.save(data := io.BytesIO())
    assert_same_result(compute(data.getvalue()), compute(rows))


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is set with a Linux resource limit")
def test_ten_thousand_readings_and_a_stray_cell_fit_in_a_gigabyte(tmp_path):
    rows = form_rows()
    book = openpyxl.Workbook()
    for row in rows[:21] + [[n + 1, *rows[21 + n % 8][1:8]] for n in range(10_000)]:
        book.active.append(row)
    book.active["XFD1048576"] = "x"
    book.save(tmp_path / "long.xlsx")
    script = (
        "import resource, sys, labreport; resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30));"
        "result = labreport.evaluate(labreport.load(sys.argv[1])); labreport.render(result); "
        "print(len(result.data()['rows']))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path / "long.xlsx"], text=True) == "10000\n"
