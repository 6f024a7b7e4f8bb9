"""Write the samples again: python -m sample_data.make"""

import copy
import math
import random
from pathlib import Path

import labreport
from labreport._forms.workbook import write_workbook
from labreport._kinds import all_kinds, get_kind
from labreport._model.draft import Draft, rows_of

from .simulation import colebrook, measure, sheet_rows, simulate_student, workbook_bytes

FOLDER = Path(__file__).parent
_MISTAKES = (
    None,
    "fanning",
    None,
    "friction-not-subtracted",
    "viscosity-not-interpolated",
    None,
    None,
    "flow-not-si",
    None,
)


def write_class(folder: Path) -> None:
    chance = random.Random(5)
    groups = [measure(chance) for _ in range(3)]
    students = [
        simulate_student(chance, place + 1, mistake, copy.deepcopy(groups[place // 3]))
        for place, mistake in enumerate(_MISTAKES)
    ]
    for place, student in enumerate(students):
        student.course = f"L{place // 3 + 1}"
    students[2].found.heads[4][3] += 100  # h4 copied wrongly from the group's notes
    students[5].answers[students[5].row - 1]["f"] = 0.03
    del students[8].answers[students[8].row - 1]["le"]
    folder.mkdir(exist_ok=True)
    for student in students:
        (folder / f"{student.code}.xlsx").write_bytes(workbook_bytes(sheet_rows(student)))
    (folder / "cut-off.xlsx").write_bytes(workbook_bytes(sheet_rows(students[0]))[:1000])


def write_other_rig(path: Path) -> None:
    """A smooth pipe of 12 mm and 1.2 m, with water at 20 °C, in a form that is not ours."""
    chance = random.Random(7)
    lines = ["Rohrreibung (simulierte Werte)", "Innendurchmesser;12;mm", "Messlänge;120;cm", ""]
    lines.append("Durchfluss [l/h];Druckverlust [mbar];Ventil")
    for turns, flow in enumerate(range(300, 901, 100), 2):
        v = flow / 3.6e6 / (math.pi * 0.012**2 / 4)
        loss = colebrook(v * 0.012 / 1.004e-6) * 100 * 998.2 / 2 * v**2 * chance.gauss(1, 0.015)
        lines.append(f"{flow};{loss / 100:.1f};{turns}".replace(".", ","))
    path.write_text("\n".join(lines) + "\n", "utf-8-sig")


def write_assignment(folder: Path) -> None:
    """Water flows from a tank through a pipe and three bends; the flow is asked for."""
    ends: dict[str, float | str] = {
        "inlet": "tank",
        "p_inlet": 0,
        "z_inlet": "6.0..20.0",
        "outlet": "jet",
        "p_outlet": 0,
        "z_outlet": 1.5,
    }
    elements = rows_of("element L d wall count", [("pipe", "30..120", "{40|50|65|80}", "galvanised")])
    draft = Draft({"t": 15, "g": 9.81, "q": "?", **ends}, {"elements": [*elements, {"element": "elbow", "count": 3}]})
    students = (f"Minta {number:02d};M{number:05d};{(number + 2) // 3}" for number in range(1, 7))
    folder.mkdir(exist_ok=True)
    (folder / "model.xlsx").write_bytes(write_workbook(get_kind("pipeline").form, "en", draft)[0])
    (folder / "roster.csv").write_text("\n".join(["Name;Neptun code;Group", *students, ""]), "utf-8-sig")


if __name__ == "__main__":
    for kind in all_kinds():
        (FOLDER / f"{kind}.xlsx").write_bytes(labreport.new_workbook(kind, "hu", example=True))
        (FOLDER / f"{kind}-en.xlsx").write_bytes(labreport.new_workbook(kind, "en", example=True))
    write_class(FOLDER / "class")
    write_assignment(FOLDER / "assignment")
    write_other_rig(FOLDER / "other-rig.csv")
