"""The user can always say what a sheet means."""

import json
import math

import pytest

import labreport
from tests.helpers import FIXTURES, SAMPLES, as_csv, cli, compute, evaluated, refusal, warned, write, xlsx
from tests.reading.test_layout import transposed, worksheets

VALUES = {"d": "10 mm", "l": "1 m", "nu": "1 cSt", "rho": "998 kg/m³"}
RUNS = [[5, 1.76], [7, 3.17], [9, 4.92]]  # l/min and kPa
EXPECTED = [2 * 0.01 * 1000 * dp / (998 * (q / 6e4 / (math.pi * 0.01**2 / 4)) ** 2) for q, dp in RUNS]
GERMAN = [["Innendurchmesser", 10, "mm"], [], ["Nr.", "Durchfluss [l/min]", "Druckverlust [kPa]", "Ventil"]]
GERMAN += [[n, *run, 10 * n] for n, run in enumerate(RUNS, 1)]


def factors(data):
    return pytest.approx([row["f"] for row in data["rows"]], rel=1e-9)


def by_cli(tmp_path, rows, *options):
    sheet = write(tmp_path, {"a.xlsx": rows if isinstance(rows, bytes) else xlsx(rows)}) / "a.xlsx"
    done = cli("compute", sheet, "--json", *(f"--set={name}={value}" for name, value in VALUES.items()), *options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        (["流量", "压降"], {"q": "流量 [l/min]", "dp12": "压降 [kPa]"}),
        (["flow_l_min", "P_diff_kPa"], {"q": "flow_l_min", "dp12": "P_diff_kPa"}),
        (["Caudal (l/min)", "Caída de presión, kPa"], {"q": "caudal", "dp12": "Caída de presión, kPa"}),
        (["q [m³/h]", "Δp [Pa]"], {"q": "q [l/min]", "dp12": "Δp [Pa] [kPa]"}),
        (["Δp [l/min]", "q [kPa]"], {"q": "Δp", "dp12": "q"}),
        (["x", "x"], {"q": "A [l/min]", "dp12": "B [kPa]"}),
        (["B", "A"], {"q": "B [l/min]", "dp12": "B:B [kPa]"}),
        (["q [l/min]", None], {"dp12": "B [kPa]"}),
        (None, {"q": "A [l/min]", "dp12": "B [kPa]"}),
    ],
)
def test_columns_by_header_or_letter_with_or_without_a_unit(header, columns):
    data = compute([header, *RUNS] if header else RUNS, values=VALUES, columns=columns)
    assert (factors(data), data["ignored"], data["warnings"]) == (EXPECTED, [], [])


def test_runs_as_columns_can_be_explained_too():
    rows = transposed([["Durchfluss", "Druck"], *RUNS])
    assert factors(compute(rows, values=VALUES, columns={"q": "Durchfluss [l/min]", "dp12": "Druck [kPa]"})) == EXPECTED


def test_an_explained_column_beats_one_with_our_name():
    rows = [["q [l/min]", "Δp [kPa]", "corrected [kPa]"], *([q, 9, dp] for q, dp in RUNS)]
    data = compute(rows, values=VALUES, columns={"dp12": "corrected"})
    assert (factors(data), [one["text"] for one in data["ignored"]]) == (EXPECTED, ["Δp [kPa]"])


@pytest.mark.parametrize(
    ("header", "pascals"), [("P_diff_kPa", 1000), ("Δp (in. H2O)", 249.08891), ("dp, mm WS", 9.80665)]
)
def test_a_unit_in_a_header_is_found_however_it_is_joined(header, pascals):
    rows = [["q [l/min]", header], *([q, 1000 * dp / pascals] for q, dp in RUNS)]
    assert [row["f"] for row in compute(rows, values=VALUES)["rows"]] == pytest.approx(EXPECTED, rel=1e-7)


@pytest.mark.parametrize("header", ["Δp (kp/cm²)", "Druck_psia", "Druck [atü]"])
def test_what_looks_like_a_unit_is_never_replaced_by_the_default(header):
    columns = {"dp12": header} if header.startswith("Druck") else {}
    assert refusal([["q [l/min]", header], *RUNS], values=VALUES, columns=columns) == [("unknown-unit", "B2")]


def test_an_explained_column_with_no_unit_is_warned_about():
    data = compute(
        [["q [l/min]", "Druck"], *([q, 1000 * dp] for q, dp in RUNS)], values=VALUES, columns={"dp12": "Druck"}
    )
    assert (factors(data), warned(data)) == (EXPECTED, [("assumed-unit", "B1")])


def test_a_refusal_names_the_headers_and_their_nearest_meanings():
    with pytest.raises(labreport.SheetError) as caught:
        compute(GERMAN, lang="en")
    assert all(
        part in str(caught.value)
        for part in ("--kind pipe-loss", "“Durchfluss [l/min]” (Sheet!B3), perhaps q", "dp12", "“Ventil”")
    )


def test_a_worksheet_or_a_range_chooses_among_tables(tmp_path):
    right, wrong = [["q [l/min]", "Δp [kPa]"], *RUNS], [["q [l/min]", "Δp [kPa]"], [1, 1], [2, 2]]
    data = by_cli(tmp_path, worksheets(wrong, right), "--sheet", "sheet2")
    assert (factors(data), [one["text"] for one in data["ignored"]], data["warnings"]) == (EXPECTED, ["Sheet1"], [])
    data = by_cli(tmp_path, [*wrong, [], *right], "--range", "a5:b8")
    assert (factors(data), len(data["ignored"]), data["warnings"]) == (EXPECTED, 2, [])


@pytest.mark.parametrize("column", ["dp [mbar]", "C", "C:C"])
def test_a_column_and_rows_can_be_ignored(column, tmp_path):
    rows = [["q [l/min]", "Δp [kPa]", "dp [mbar]"], [1, 1, 1], *([*run, 5] for run in RUNS)]
    data = by_cli(tmp_path, rows, "--ignore", column, "--ignore", "2")
    assert (factors(data), data["warnings"]) == (EXPECTED, [])
    assert [(one["cell"], one["text"]) for one in data["ignored"]] == [("Sheet!A2", ""), ("Sheet!C1", "dp [mbar]")]


def test_inspect_shows_what_is_missing_and_its_map_serves_a_class_and_travels_in_the_pdf(tmp_path):
    write(tmp_path, {"class/a.csv": as_csv(GERMAN), "class/b.xlsx": xlsx([["Labor"], [], *GERMAN])})
    done = cli("inspect", "class/a.csv", "--json", cwd=tmp_path)
    found = json.loads(done.stdout)
    assert (done.returncode, found["kind"], found["missing"][0]["code"]) == (0, None, "not-a-lab-sheet")
    assert {one["text"]: one["nearest"] for one in found["ignored"]}["Durchfluss [l/min]"] == ["q"]

    options = ["--column=q=Durchfluss", "--column=dp12=Druckverlust", "--label=d=Innendurchmesser", "--ignore=Ventil"]
    options += [f"--set={name}={VALUES[name]}" for name in ("l", "nu", "rho")]
    done = cli("inspect", "class/a.csv", "--save-map", "map.toml", "--lang", "en", *options, cwd=tmp_path)
    assert all(
        part in " ".join(done.stdout.split())
        for part in ("→ dp12 Pressure drop [kPa] 1.76", "→ d ", "Nothing is missing")
    )
    assert cli("inspect", "class/a.csv", "--save-map", "map.toml", cwd=tmp_path).returncode == 2

    assert cli("render", "class", "--map", "map.toml", "--engine", "plutoprint", cwd=tmp_path).returncode == 0
    assert factors(compute(tmp_path / "class" / "b.pdf")) == EXPECTED
    grades = labreport.grade([tmp_path / "class" / "b.xlsx"], tmp_path / "out", pdf=False, map=tmp_path / "map.toml")
    assert grades["submissions"][0]["kind"] == "pipe-loss"
    assert (
        evaluated(tmp_path / "class" / "b.xlsx", map=tmp_path / "map.toml", values={"l": "2 m"}).data()["pipes"][0]["l"]
        == 2
    )


@pytest.mark.parametrize("text", ["colums = 1", "format = 9", "columns = 3", "[set]\nd = true", "lang = 'de'", "= ="])
def test_a_faulty_map_is_refused(text, tmp_path):
    with pytest.raises(labreport.UsageError, match=r"map\.toml"):
        compute(GERMAN, map=write(tmp_path, {"map.toml": text.encode()}) / "map.toml")


def test_a_saved_map_and_a_pdf_with_its_options_still_open():
    saved, v = FIXTURES / "explained", 300 / 3.6e6 / (math.pi * 0.012**2 / 4)
    first_loss = 100 * float(
        (SAMPLES / "other-rig.csv").read_text("utf-8").splitlines()[5].split(";")[1].replace(",", ".")
    )
    for data in (compute(SAMPLES / "other-rig.csv", map=saved / "map.toml"), compute(saved / "format-2.pdf")):
        assert data["rows"][0]["f"] == pytest.approx(first_loss / (100 * 500 * v**2))
