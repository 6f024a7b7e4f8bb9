import json

import pytest

import labreport
from tests.helpers import xlsx

# A weir, with simulated readings. Tests add to it or change it.
WEIR = """
format = 1
name = "weir"
title = { en = "A weir", hu = "Bukó" }

[values.b]
label = "Weir width"
unit = "cm"
tolerance = 0.3

[values.g]
label = "Gravity"
unit = "m/s²"
default = 9.81

[readings.H]
label = "Weir head"
unit = "mm"
resolution = 1

[readings.q]
label = "Flow"
unit = "l/s"
resolution = 0

[results.q_ideal]
label = "Ideal flow"
formula = "2/3 * b * sqrt(2*g) * H^1.5"
unit = "l/s"
points = 1

[results.mu]
label = "Weir coefficient"
formula = "q / q_ideal"
points = 2

[results.mu.mistakes.upside-down]
formula = "q_ideal / q"
explanation = "The measured flow goes on top."

[results.mu_mean]
label = "Mean coefficient"
formula = "mean(mu)"
points = 3
"""
HEADS, FLOWS = [21, 33, 42, 56, 64], [1.13, 2.19, 3.21, 4.83, 5.99]
IDEAL = [2 / 3 * 0.2 * (2 * 9.81) ** 0.5 * (head / 1000) ** 1.5 * 1000 for head in HEADS]
MU = [flow / ideal for flow, ideal in zip(FLOWS, IDEAL, strict=True)]


def weir_rows(*labelled, **answers):
    headers = {"q_ideal": "Ideal flow [l/s]", "mu": "Weir coefficient"}
    table = zip(HEADS, FLOWS, *answers.values(), strict=True)
    return [
        ["Weir width [cm]", 20],
        *labelled,
        [],
        ["Weir head [mm]", "Flow [l/s]", *map(headers.get, answers)],
        *map(list, table),
    ]


def lab_file(folder, text):
    (folder / "lab.toml").write_text(text, "utf-8")
    return folder / "lab.toml"


def result(key, formula, unit="", more=""):
    return f'\n[results.{key}]\nlabel = "Result {key}"\nformula = {json.dumps(formula)}\nunit = "{unit}"\n{more}\n'


def faults(folder, text):
    with pytest.raises(labreport.SheetError) as caught:
        labreport.new_workbook(lab=lab_file(folder, text))
    return {problem.cell: problem.message.en for problem in caught.value.problems}


def graded(folder, rows, text=WEIR, **options):
    (folder / "a.xlsx").write_bytes(xlsx(rows))
    grades = labreport.grade([folder / "a.xlsx"], folder / "out", pdf=False, lab=lab_file(folder, text), **options)
    return grades["submissions"][0]
