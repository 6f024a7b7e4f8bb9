import json
import shutil
import sys

import pytest
from PIL import Image

from labreport._cli.entry_point import expand_patterns
from tests.helpers import SAMPLES, cli, form_rows, pdf_pages, write, xlsx, zipped

SAMPLE = SAMPLES / "pipe-loss.xlsx"


def test_compute_prints_one_json_object_even_to_a_windows_code_page():
    done = cli("compute", SAMPLE, "--json", "--set", "d=2,1 cm", env={"PYTHONIOENCODING": "cp1250"})
    assert (done.returncode, done.stderr, json.loads(done.stdout)["kind"]) == (0, "", "pipe-loss")
    assert "ζ_ív" in cli("compute", SAMPLE, env={"PYTHONIOENCODING": "cp1250"}).stdout


def test_a_refusal_names_the_file_the_cell_and_what_was_found(tmp_path):
    done = cli("compute", write(tmp_path, {"a.xlsx": xlsx(form_rows(C24="7O5"))}) / "a.xlsx")
    assert (done.returncode, done.stdout) == (1, "")
    assert all(part in done.stderr for part in ("a.xlsx", "Sheet!C24", "7O5"))


@pytest.mark.parametrize(
    "arguments",
    [
        ["new", "nonsense"],
        ["compute"],
        ["compute", SAMPLE, "--set", "d"],
        ["compute", SAMPLE, "--set", "x=1"],
        ["compute", SAMPLE, "--set", "d=2 kg"],
        ["render", SAMPLE, "--format", "doc"],
        ["render", SAMPLE, "-o", SAMPLE],
        ["grade", "absent"],
    ],
)
def test_wrong_usage_exits_with_2(arguments, tmp_path):
    assert cli(*arguments, cwd=tmp_path).returncode == 2


def test_a_missing_folder_is_called_a_folder_in_hungarian(tmp_path):
    assert "(Mappa)" in cli("render", SAMPLE, "--lang", "hu", "--templates", "absent", cwd=tmp_path).stderr


def test_new_does_not_overwrite_a_filled_sheet(tmp_path):
    write(tmp_path, {"pipeline.xlsx": b"readings"})
    assert cli("new", "pipeline", cwd=tmp_path).returncode == 2
    assert (tmp_path / "pipeline.xlsx").read_bytes() == b"readings"


def test_render_is_quiet_and_repeatable_and_spares_its_input(tmp_path):
    shutil.copy(SAMPLE, tmp_path / "a.xlsx")
    done = cli("render", "a.xlsx", "--row", "5", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "mutatjuk be: 5." in " ".join(pdf_pages((tmp_path / "a.pdf").read_bytes()))
    cli("render", "a.pdf", cwd=tmp_path)
    cli("render", "a.xlsx", "--format", "xlsx", cwd=tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "a-regenerated.pdf",
        "a-results.xlsx",
        "a.pdf",
        "a.xlsx",
    ]
    assert (tmp_path / "a-regenerated.pdf").read_bytes() == (tmp_path / "a.pdf").read_bytes()
    write(tmp_path / "many", {"0.xlsx": xlsx(form_rows()), "1.xlsx": xlsx(form_rows()), "2.xlsx": SAMPLE.read_bytes()})
    cli("render", "many", "--row", "5", cwd=tmp_path)
    assert (tmp_path / "many" / "2.pdf").read_bytes() == (tmp_path / "a.pdf").read_bytes()


@pytest.mark.parametrize("arguments", [["a.xlsx"], [".", "-o", "."]])
def test_render_spares_a_scan_that_is_named_like_the_sheet(tmp_path, arguments):
    Image.new("L", (10, 10)).save(tmp_path / "a.pdf")
    scan = (tmp_path / "a.pdf").read_bytes()
    shutil.copy(SAMPLE, tmp_path / "a.xlsx")
    for _ in range(2):
        assert cli("render", *arguments, cwd=tmp_path).returncode == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a-protocol.pdf", "a.pdf", "a.xlsx"]
    assert (tmp_path / "a.pdf").read_bytes() == scan


def test_the_name_that_spares_a_scan_spares_an_input_too(tmp_path):
    Image.new("L", (10, 10)).save(tmp_path / "a.pdf")
    shutil.copy(SAMPLE, tmp_path / "a.xlsx")
    cli("render", "a.xlsx", cwd=tmp_path)
    given = (tmp_path / "a-protocol.pdf").read_bytes()
    assert cli("render", "a.xlsx", "a-protocol.pdf", "--row", "5", cwd=tmp_path).returncode == 0
    assert (tmp_path / "a-protocol.pdf").read_bytes() == given


@pytest.mark.parametrize(
    ("format", "theirs", "ours"),
    [
        ("pdf", "a.pdf", "a-protocol.pdf"),
        ("html", "a.html", "a-protocol.html"),
        ("xlsx", "a-results.xlsx", "a-results-results.xlsx"),
    ],
)
def test_render_spares_the_files_of_others_in_its_output_folder(tmp_path, format, theirs, ours):
    write(tmp_path, {"in/a.xlsx": SAMPLE.read_bytes(), f"out/{theirs}": b"theirs"})
    for _ in range(2):
        assert cli("render", "in", "-o", "out", "--format", format, cwd=tmp_path).returncode == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} == {theirs, ours}
    assert (tmp_path / "out" / theirs).read_bytes() == b"theirs"


def test_a_sheet_that_is_named_as_the_output_is_not_overwritten(tmp_path):
    write(tmp_path, dict.fromkeys(["a.xlsx", "b.xlsx"], SAMPLE.read_bytes()))
    assert cli("render", "a.xlsx", "-o", "b.xlsx", cwd=tmp_path).returncode == 2
    assert (tmp_path / "b.xlsx").read_bytes() == SAMPLE.read_bytes()
    assert [cli("render", "a.xlsx", "-o", "c.xlsx", cwd=tmp_path).returncode for _ in range(2)] == [0, 0]


@pytest.mark.parametrize(
    ("arguments", "made"),
    [(["--format", "html"], "z/a.html"), (["--format", "xlsx", "-o", "out"], "out/a-results.xlsx")],
)
def test_a_zip_in_a_folder_is_rendered_to_the_same_place_each_time(tmp_path, arguments, made):
    write(tmp_path, {"z.zip": zipped({"a.xlsx": SAMPLE.read_bytes()})})
    for _ in range(2):
        assert cli("render", ".", *arguments, cwd=tmp_path).returncode == 0
    assert {path for path in tmp_path.rglob("*") if path.is_file()} == {tmp_path / "z.zip", tmp_path / made}


@pytest.mark.parametrize("option", ["--rubric", "--gradebook", "--map", "--lab"])
def test_a_mistyped_file_name_is_explained_in_the_users_language(tmp_path, option):
    done = cli("grade", SAMPLE, option, "elírt.txt", "--lang", "hu", cwd=tmp_path)
    assert done.returncode != 0
    assert "elírt.txt" in done.stderr and "Nincs ilyen fájl." in done.stderr


def test_zips_are_rendered_into_the_folder_that_holds_them(tmp_path):
    write(tmp_path, dict.fromkeys(["y.zip", "z.zip"], zipped({"a.xlsx": SAMPLE.read_bytes()})))
    write(tmp_path, {"z/a.xlsx": SAMPLE.read_bytes()})
    assert cli("render", ".", "-o", ".", "--format", "html", cwd=tmp_path).returncode == 0
    assert set(tmp_path.rglob("*.html")) == {tmp_path / name for name in ("y/a.html", "z/a.html", "z/a-2.html")}


def test_a_numbered_name_spares_a_scan_too(tmp_path):
    Image.new("L", (10, 10)).save(tmp_path / "a-2.pdf")
    scan = (tmp_path / "a-2.pdf").read_bytes()
    write(tmp_path, {"a.xlsx": SAMPLE.read_bytes(), "a.xlsm": SAMPLE.read_bytes()})
    assert cli("render", ".", cwd=tmp_path).returncode == 0
    assert sorted(path.name for path in tmp_path.glob("*.pdf")) == ["a-2-protocol.pdf", "a-2.pdf", "a.pdf"]
    assert (tmp_path / "a-2.pdf").read_bytes() == scan


@pytest.mark.parametrize(("given", "made"), [(".", 3), ("a.xlsx", 1)])
def test_a_sheet_that_is_named_like_results_is_a_sheet_and_is_spared(tmp_path, given, made):
    write(tmp_path, dict.fromkeys(["a.xlsx", "a.xlsm", "a-results.xlsx"], SAMPLE.read_bytes()))
    for _ in range(2):
        done = cli("render", given, "--format", "xlsx", cwd=tmp_path)
        assert (done.returncode, len(done.stdout.splitlines())) == (0, made)
    assert len(list(tmp_path.iterdir())) == 3 + made
    assert (tmp_path / "a-results.xlsx").read_bytes() == SAMPLE.read_bytes()


def test_render_takes_the_sheets_in_its_output_folder_but_not_its_outputs(tmp_path):
    write(tmp_path, {"a.xlsx": SAMPLE.read_bytes(), "out/b.xlsx": SAMPLE.read_bytes()})
    for _ in range(2):
        assert cli("render", ".", "-o", "out", "--format", "xlsx", cwd=tmp_path).returncode == 0
    made = sorted(path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*-results*"))
    assert made == ["out/a-results.xlsx", "out/out/b-results.xlsx"]


def test_render_finishes_the_rest_after_a_refusal(tmp_path):
    write(
        tmp_path,
        {
            "class.zip": zipped(
                {"a/x.xlsx": SAMPLE.read_bytes(), "b/x.xlsx": SAMPLE.read_bytes(), "bad.xlsx": b"PK\x03\x04"}
            )
        },
    )
    done = cli("render", "class.zip", "-o", "out", "--format", "html", cwd=tmp_path)
    assert (done.returncode, "bad.xlsx" in done.stderr) == (1, True)
    assert sorted(path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.html")) == [
        "out/a/x.html",
        "out/b/x.html",
    ]


def test_a_pattern_passes_over_excels_lock_files(tmp_path):
    write(tmp_path, {"a[1].xlsx": SAMPLE.read_bytes(), "~$a[1].xlsx": b"\x05Owner"})
    arguments = ["*.xlsx"] if sys.platform == "win32" else ["a[1].xlsx", "~$a[1].xlsx"]
    done = cli("render", *arguments, "-o", "b.html", cwd=tmp_path)
    assert (done.returncode, done.stderr, [path.name for path in tmp_path.rglob("*.html")]) == (0, "", ["b.html"])


def test_on_windows_only_stars_and_question_marks_make_a_pattern(tmp_path, monkeypatch):
    monkeypatch.chdir(write(tmp_path, {"a1.csv": b"", "a[1].csv": b"", "b.csv": b""}))
    assert expand_patterns(["a[1].csv", "a[1]*", "?.csv", "q=?", "~$b.csv"]) == [
        "a[1].csv",
        "a[1].csv",
        "b.csv",
        "q=?",
        "~$b.csv",
    ]
