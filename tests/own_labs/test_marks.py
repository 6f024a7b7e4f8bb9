import json
import statistics

import pytest

import labreport
from tests.helpers import cli, evaluated, xlsx

from .helpers import FLOWS, IDEAL, WEIR, graded, lab_file, result, weir_rows


def three(value):
    return float(f"{value:.3g}")


def worked(ideal=IDEAL, coefficient=lambda flow, ideal: flow / ideal, *labelled):
    """As a student who rounds every line to three digits."""
    ideal = [three(one) for one in ideal]
    mu = [three(coefficient(*pair)) for pair in zip(FLOWS, ideal, strict=True)]
    return weir_rows(["Mean coefficient", three(statistics.mean(mu))], *labelled, q_ideal=ideal, mu=mu)


def charged(one):
    return [
        (check["row"], check["quantity"], check["mistake"])
        for check in one["checks"]
        if check["points"] < check["max_points"]
    ]


def test_right_work_earns_everything(tmp_path):
    one = graded(tmp_path, worked())
    assert (one["status"], one["score"], one["max_score"]) == ("graded", 18, 18)


def test_a_listed_slip_in_every_row_costs_once_and_is_explained(tmp_path):
    one = graded(tmp_path, worked(coefficient=lambda flow, ideal: ideal / flow), lang="en")
    assert charged(one) == [(1, "mu", "upside-down")]
    assert "The measured flow goes on top." in (tmp_path / "out" / one["feedback"]).read_text("utf-8")


def test_a_slip_that_is_not_listed_is_found_and_carried_into_the_mean(tmp_path):
    assert charged(graded(tmp_path, worked([one / (2 * 9.81) ** 0.5 * 2**0.5 for one in IDEAL]))) == [
        (1, "q_ideal", "g-left-out")
    ]


def test_one_wrong_answer_is_carried_forward(tmp_path):
    assert charged(graded(tmp_path, worked([*IDEAL[:4], IDEAL[4] * 1.37]))) == [(5, "q_ideal", None)]


def test_only_the_assigned_row_is_marked(tmp_path):
    one = graded(tmp_path, worked(IDEAL, lambda flow, ideal: ideal / flow, ["Assigned row", 3]))
    assert ({check["row"] for check in one["checks"]}, charged(one)) == ({3, None}, [(3, "mu", "upside-down")])


def test_a_fitted_exponent_is_marked(tmp_path):
    text = WEIR + result("n", "curve.b", more="points = 1") + '[fits.curve]\nx = "H"\ny = "q"\nmodel = "power"\n'
    right, wrong = (
        graded(tmp_path, worked(IDEAL, lambda q, ideal: q / ideal, ["Result n", n]), text) for n in (1.49, 1.62)
    )
    assert (charged(right), charged(wrong)) == ([], [(None, "n", None)])


def test_the_rubric_of_a_lab_and_its_measurement_mode(tmp_path):
    assert cli("rubric", "--lab", lab_file(tmp_path, WEIR), cwd=tmp_path).returncode == 0
    rubric = tmp_path / "rubric.toml"
    rubric.write_text(
        rubric.read_text("utf-8").replace("\nmu = 2", "\nmu = 4").replace("rows = 0", "rows = 6"), "utf-8"
    )
    one = graded(tmp_path, worked(), rubric=rubric)
    assert (one["score"], one["max_score"]) == (28, 33)
    rubric.write_text('mode = "measurement"\n[measurement]\nleast_points = 5')
    points = {check["quantity"]: check["points"] for check in graded(tmp_path, weir_rows(), rubric=rubric)["checks"]}
    assert points == {"points": 4, "range": 2, "plausible": 6, "once_measured": 2, "summary": 0}


@pytest.mark.parametrize("name", ["weir", "flow-meter"])
def test_a_students_own_lab_file_never_marks_their_pdf(tmp_path, name):
    rigged = lab_file(tmp_path, WEIR.replace("q / q_ideal", "q_ideal / q").replace('"weir"', f'"{name}"'))
    pdf = tmp_path / "a.pdf"
    labreport.render(evaluated(worked(coefficient=lambda flow, ideal: ideal / flow), lab=rigged), pdf)
    (alone,) = labreport.grade([pdf], tmp_path / "out", pdf=False)["submissions"]
    (marked,) = labreport.grade([pdf], tmp_path / "out", pdf=False, lab=lab_file(tmp_path, WEIR))["submissions"]
    assert (alone["status"], charged(marked)) == ("unreadable", [(1, "mu", "upside-down")])


def test_from_a_blank_to_a_graded_folder_that_holds_the_lab_file(tmp_path):
    lab_file(tmp_path, WEIR)
    assert cli("new", "weir", "--lab", "lab.toml", cwd=tmp_path).returncode == 0
    assert cli("new", "wier", "--lab", "lab.toml", cwd=tmp_path).returncode == 2
    (tmp_path / "weir.xlsx").write_bytes(xlsx(worked()))
    seen = json.loads(cli("inspect", "weir.xlsx", "--kind", "weir", "--lab", "lab.toml", "--json", cwd=tmp_path).stdout)
    assert [column["name"] for column in seen["tables"][0]["columns"]] == ["H", "q", "q_ideal", "mu"]
    assert cli("grade", ".", "--lab", "lab.toml", "--no-pdf", cwd=tmp_path).stdout.startswith("18 / 18")
