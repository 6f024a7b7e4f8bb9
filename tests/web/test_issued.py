"""Sheets that `labreport assign` issues go through the student's page, and are marked in the assignment's folder."""

import math

import pytest
from playwright.sync_api import expect

from labreport._kinds import get_kind
from sample_data.simulation import colebrook
from tests.classroom.assignments import RIG, Class, flags, inlet_pressure, model_of, pipeline_model, roster_of
from tests.helpers import MEASUREMENT

from .pages import RIGHT, cell, downloaded, drop, forget, go_to, paste, press, saved_readings, type_the_rig

TASK = {"task_l": "10..60", "task_d": 26, "task_k": 0.1, "task_q": 1.8, "task_t": 20}


class Pipeline:
    """An exercise has no readings to share."""

    model = staticmethod(pipeline_model)
    measure = None

    @staticmethod
    def work_out(page, issued):
        page.locator("[name=answer]").fill(f"{inlet_pressure(issued):.0f} Pa")


class PipeLoss:
    @staticmethod
    def model():
        return model_of("pipe-loss", RIG)

    @staticmethod
    def measure(page):
        type_the_rig(page)
        paste(cell(page, 0, "h1"), MEASUREMENT.heads)

    @staticmethod
    def work_out(page, issued):
        expect(page.locator("[name=row]")).to_have_value(str(issued["row"]))
        line = issued["row"] - 1
        paste(cell(page, line, "q"), [[f"{RIGHT[line][key]:.5g}" for key in ("q", "v", "Re", "f", "zeta", "le")]])


class Exchanger:
    @staticmethod
    def model():
        example = get_kind("heat-exchanger").example
        geometry = {key: example.fields[key] for key in ("D_outer", "D", "d", "d_outer", "L")}
        return model_of("heat-exchanger", geometry | TASK, fittings=[{"name": "elbow", "count": 2, "le": 1.5}])

    @staticmethod
    def measure(page):
        """A teammate's sheet, whose own task must not come along. The example's very readings would be flagged."""
        example = get_kind("heat-exchanger").example
        factors = {"time1": 1.13, "time2": 1.13} | dict.fromkeys(("t1_in", "t1_out", "t2_in", "t2_mid", "t2_out"), 1.1)
        log = [
            {key: round(value * factors.get(key, 1), 2) for key, value in row.items()} for row in example.tables["log"]
        ]
        sheet, _ = model_of("heat-exchanger", example.fields, log=log, fittings=example.tables["fittings"])
        drop(page, {"teammate.xlsx": sheet})
        expect(page.locator("#owner")).to_contain_text("Sample Student")

    @staticmethod
    def work_out(page, issued):
        v = 1.8 / 3600 / (0.026**2 * math.pi / 4)
        length = issued["task_l"] + 2 * 1.5
        loss = colebrook(v * 0.026 / 1.0034e-6, 0.1 / 26) * length / 0.026 * 998.2 / 2 * v * v
        page.locator("[name=own_task_loss]").fill(f"{loss:.0f}")


@pytest.mark.parametrize(("lab", "right_answers"), [(Pipeline, 1), (PipeLoss, 6), (Exchanger, 1)])
def test_an_issued_sheet_is_worked_on_the_page_and_marked_with_no_flag(page, tmp_path, lab, right_answers):
    group = Class(tmp_path, lab.model(), roster_of(2))
    if lab.measure:
        lab.measure(page)
        readings = saved_readings(page)
        forget(page)
    drop(page, {"M00002.xlsx": (group.out / "sheets/M00002.xlsx").read_bytes()})
    expect(page.locator("#owner")).to_have_text("Minta 002, M00002")
    if lab.measure:
        drop(page, {"readings.csv": readings})
        press(page, "Put the readings into my sheet")
    expect(page.get_by_label("Hide the program's results")).to_be_checked()
    expect(page.locator("#results:not(.stale)")).to_contain_text("results are hidden")
    expect(page.locator("#results table")).to_have_count(0)
    go_to(page, "Own results")
    lab.work_out(page, group.sheet("M00002"))

    listed = group.marked({"mine.xlsx": downloaded(page, "Download the sheet")})["mine.xlsx"]
    assert (listed["student_id"], flags(listed)) == ("M00002", {})
    given = [check["verdict"] for check in listed["checks"] if check["verdict"] != "missing"]
    assert given == ["correct"] * right_answers
