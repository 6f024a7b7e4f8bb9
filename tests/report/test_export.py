"""Charts and tables as files of their own."""

import csv
import io
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from PIL import Image

import labreport
from labreport._language.text import literal, say
from labreport._model.chart import Axis, Chart, Note, Trace
from labreport._model.expressions import Quantity
from labreport._model.result_table import ResultTable, words
from labreport._report.chart_figure import chart_figure, chart_pictures
from labreport._report.latex import from_markup, from_text
from labreport._report.table_files import table_csv, table_latex
from labreport._workflow.export import exported_files
from sample_data.simulation import Habit, work_row
from tests.helpers import KINDS, MEASUREMENT, as_csv, cli, evaluated, form_rows, pdf_pages, write, xlsx
from tests.own_labs.helpers import MU, WEIR, lab_file, weir_rows

TYPED = ["=1+1", "@SUM(A1)", "-x", r"\input{x} $\frac$ 5% & #_^~", "[a]*", 'a;b,"c"', "ő ű ζ <--> Ж „x”"]
OF_TEXTS = ResultTable(literal("$_ 100%"), [words("text", literal("=$a_b$"))], [[text] for text in TYPED])
OF_NUMBERS = ResultTable(
    say("Results"),
    [Quantity("nu", "ν", "m²/s"), Quantity("dp", "Δp_{1–2}", "Pa", shown="kPa")],
    [[1.00449e-6, -12345.6], [None, 500.0]],
)


def rows_in(data, separator):
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=separator))


def example(kind, lang):
    return evaluated(labreport.new_workbook(kind, lang, example=True))


@pytest.mark.filterwarnings("error")  # such as a glyph that no font has
@pytest.mark.parametrize("kind", KINDS)
def test_every_chart_and_table_of_a_kind_is_exported(kind):
    result = example(kind, "hu")
    files = exported_files(result)
    by_suffix = {
        end: [data for name, data in files.items() if name.endswith(end)] for end in ("png", "svg", "csv", "tex")
    }
    assert len(by_suffix["png"]) == len(by_suffix["svg"]) == len(result.figures()) > 0
    assert len(by_suffix["csv"]) == len(by_suffix["tex"]) == len(result.tables())
    assert all(Image.open(io.BytesIO(data)).width > 2000 for data in by_suffix["png"])
    assert all(ElementTree.fromstring(data).tag.endswith("svg") for data in by_suffix["svg"])


def test_the_command_writes_the_rows_as_they_were_worked_by_hand_and_prints_warnings(tmp_path):
    write(tmp_path, {"a.xlsx": xlsx(form_rows())})
    done = cli(
        "export", "a.xlsx", "-o", "out", "--lang", "en", "--set", "l_bend=0.001 m", "--set", "t=95", cwd=tmp_path
    )
    assert done.returncode == 0 and "a.xlsx: " in done.stderr
    assert sorted(done.stdout.split()) == sorted(str(path.relative_to(tmp_path)) for path in tmp_path.glob("out/*"))
    assert cli("export", "a.xlsx", "-o", "out", "--lang", "hu", cwd=tmp_path).returncode == 0
    header, *rows = rows_in((tmp_path / "out" / "table-rows.csv").read_bytes(), ";")
    right = [work_row(MEASUREMENT, heads, Habit(digits=15, whole_pascals=False)) for heads in MEASUREMENT.heads]
    assert [row[header.index("f")] for row in rows] == [f"{row['f']:.5f}".replace(".", ",") for row in right]
    assert [row[header.index("h1 [mm]")] for row in rows] == [str(heads[0]) for heads in MEASUREMENT.heads]


def test_nothing_is_written_over_an_input_or_for_a_refused_sheet(tmp_path):
    files = {"table-rows.csv": as_csv(form_rows()), "bad.xlsx": xlsx(form_rows(C24="7O5"))}
    write(tmp_path, files)
    assert cli("export", "table-rows.csv", "-o", ".", cwd=tmp_path).returncode == 2
    assert cli("export", "table-rows.csv", "-o", "bad.xlsx", cwd=tmp_path).returncode == 2
    refused = cli("export", "bad.xlsx", "-o", "out", cwd=tmp_path)
    assert refused.returncode == 1 and "C24" in refused.stderr
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == files


def test_a_lab_files_keys_give_plain_and_distinct_names(tmp_path):
    fits = "".join(f'[fits.{key}]\nx = "H"\ny = "q"\nmodel = "line"\n' for key in ("a_b", "A_b"))
    lab = lab_file(tmp_path, WEIR + fits + '[[charts]]\nx = "H"\ny = "mu"\ntitle = "$\\\\frac$"\n')
    files = exported_files(evaluated(weir_rows(), lab=lab, lang="en"))
    assert {"chart-1.png", "table-fit-a-b.tex", "table-fit-A-b-2.tex"} <= files.keys()
    assert [row[-1] for row in rows_in(files["table-rows.csv"], ",")[1:]] == [f"{mu:.4f}" for mu in MU]


def test_numbers_are_written_as_each_languages_excel_reads_them():
    header = ["ν [m²/s]", "Δp1–2 [kPa]"]
    assert rows_in(table_csv(OF_NUMBERS, "hu"), ";") == [header, ["1,004E-06", "-12,35"], ["", "0,5000"]]
    assert rows_in(table_csv(OF_NUMBERS, "en"), ",") == [header, ["1.004E-06", "-12.35"], ["", "0.5000"]]
    assert r"$1{,}004\cdot 10^{-6}$ & $-12{,}35$ \\" in table_latex(OF_NUMBERS, "a", "hu").decode()


def test_a_users_text_is_no_formula_in_a_csv():
    cells = [row[0] for row in rows_in(table_csv(OF_TEXTS, "hu"), ";")]
    assert cells == ["'=$a_b$", "'=1+1", "'@SUM(A1)", "'-x", *TYPED[3:]]


def test_symbols_are_maths_and_a_users_text_is_not():
    assert from_markup("$Δp_{ív}$, $V̇$") == r"$\Delta p_{\text{ív}}$, $\dot{V}$"
    assert from_text(r"$a_1$ \x") == r"\$a\_1\$ \textbackslash{}x"


@pytest.mark.parametrize("engine", ["pdflatex", "lualatex"])
def test_the_tables_compile(tmp_path, engine):
    if not shutil.which(engine):
        pytest.skip(f"{engine} is not on the PATH")
    long = ResultTable(say("Results"), [*OF_NUMBERS.columns] * 8, [[1e-6, 1000.0 * n] * 8 for n in range(1, 121)])
    tables = [table for kind in KINDS for table in example(kind, "hu")._tables().values()] + [OF_TEXTS, long]
    write(tmp_path, {f"t{n}.tex": table_latex(table, f"t{n}", "hu") for n, table in enumerate(tables)})
    inputs = "".join(rf"\input{{t{n}}}\clearpage" for n in range(len(tables)))
    preamble = r"\documentclass{article}\usepackage{amsmath,booktabs,graphicx,longtable}"
    (tmp_path / "all.tex").write_text(rf"{preamble}\begin{{document}}{inputs}\end{{document}}")
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-2000:]
    text = "".join("".join(pdf_pages((tmp_path / "all.pdf").read_bytes())).split())
    assert r"\input{x}$\frac$5%&#" in text and "120,0" in text


def test_a_figure_has_the_decimal_mark_error_bars_and_each_label_once_as_text():
    typed = r"_$\frac$ ő"
    label, points = literal(typed)("hu"), [(1, 0.02), (100, 0.03)]
    traces = [
        Trace(points, label, marker="circle", errors=[(0, 0.001)] * 2),
        Trace(points, label),
        Trace(points, "$ζ_1$"),
    ]
    x, y = Axis("$x$", 0.5, 200, log=True, unit=typed), Axis(label, 0.01, 0.04)
    chart = Chart(label, x, y, traces, notes=[Note(points[0], typed)])
    assert chart_pictures(chart, "hu").keys() == {"png", "svg"}  # mathtext would fail at \frac
    figure = chart_figure(chart, "hu")
    axes = figure.axes[0]
    assert [text.get_text() for text in figure.legends[0].get_texts()] == [typed, "ζ1"]
    assert (axes.get_title(), axes.get_xlabel(), axes.get_xscale()) == (typed, f"x [{typed}]", "log")
    assert "0,020" in [text.get_text() for text in axes.get_yticklabels()]
    assert axes.containers[0].has_yerr
