"""An instructor's models and rosters, and students who work their issued sheets without the program's help."""

import io
import json
import math

import openpyxl

import labreport
from labreport._forms.workbook import write_workbook
from labreport._kinds import get_kind
from labreport._model.draft import Draft
from sample_data.simulation import Habit, colebrook, work_row
from tests.helpers import write

PIPE = {"element": "pipe", "L": "40..160", "d": "{50|65|80}", "k": 0.1}
LINE = {"rho": 1000, "nu": "1e-6 m²/s", "g": 9.81, "q": "10.0..30.0 m³/h", "inlet": "pipe", "outlet": "pipe"}
LINE |= {"p_inlet": "?", "p_outlet": 0, "z_inlet": 0, "z_outlet": 0}
RIG = {"rho": 1000, "C": 13.407, "d": 20, "R": 100, "row": "2..7"}


def model_of(kind, fields, lang="en", **tables):
    """The workbook, and the address of each of its cells by name."""
    data, names = write_workbook(get_kind(kind).form, lang, Draft(fields, tables))
    return data, {name: address.partition("!")[2] for address, name in names.items()}


def pipeline_model(pipe=(), **fields):
    return model_of("pipeline", LINE | fields, elements=[PIPE | dict(pipe)])


def roster_of(count, group_size=4):
    lines = [f"Minta {number:03d};M{number:05d};{(number - 1) // group_size + 1}" for number in range(1, count + 1)]
    return "\n".join(["Név;Neptun-kód;Mérőcsoport", *lines])


class Class:
    """An assignment's folder, with the sheets that come back."""

    def __init__(self, root, model, roster, **options):
        self.root, self.out, (self.model, self.cells) = root, root / "out", model
        self.issued = self.assign(roster, **options)

    def assign(self, roster, model=None, **options):
        write(self.root, {"model.xlsx": model or self.model, "roster.csv": roster.encode()})
        return labreport.assign(self.root / "model.xlsx", self.root / "roster.csv", self.out, **options)

    def sheet(self, code):
        return IssuedSheet((self.out / "sheets" / f"{code}.xlsx").read_bytes(), self.cells)

    def grade(self, files, **options):
        folder = self.root / f"in-{len(list(self.root.iterdir()))}"
        write(folder, {name: sheet if isinstance(sheet, bytes) else sheet.data() for name, sheet in files.items()})
        grades = labreport.grade([folder], self.out, **{"pdf": False, "lang": "en"} | options)
        assert grades == json.loads((self.out / "grades.json").read_bytes())
        return grades

    def marked(self, files, **options):
        return {listed["file"]: listed for listed in self.grade(files, **options)["submissions"]}


class IssuedSheet:
    def __init__(self, data, cells):
        self._book, self._cells = openpyxl.load_workbook(io.BytesIO(data)), cells

    def __getitem__(self, name):
        return self._book.worksheets[0][self._cells[name]].value

    def number(self, name):
        return float(str(self[name]).split()[0].replace(",", "."))

    def fill(self, values):
        for name, value in values.items():
            self._book.worksheets[0][self._cells[name]] = value
        return self

    def data(self):
        self._book.save(saved := io.BytesIO())
        return saved.getvalue()


def inlet_pressure(sheet):
    """Of the model's one level pipe: Darcy and Weisbach, with the λ on the sheet or else Colebrook's."""
    length, d = sheet.number("elements.0.L"), sheet.number("elements.0.d") / 1000
    v = sheet.number("q") / 3600 / (d * d * math.pi / 4)
    friction = sheet["elements.0.f"] or colebrook(v * d / 1e-6, 1e-4 / d)
    return friction * length / d * 500 * v * v


def solved(sheet):
    return sheet.fill({"answer": f"{inlet_pressure(sheet):.0f} Pa"})


def measured(sheet, found, summary=None):
    """A pipe-loss sheet with these readings, and the answers for the row that it names."""
    values = {"t": found.t, "l": found.length, "l_bend": found.arc, "summary": summary}
    for line, heads in enumerate(found.heads):
        own = work_row(found, heads, Habit())
        keys = ("q", "v", "Re", "f", "zeta", "le") if line + 1 == sheet["row"] else ("Re", "f")
        values |= {f"readings.{line}.h{tap}": head for tap, head in enumerate(heads, 1)}
        values |= {f"readings.{line}.{key}": own[key] for key in keys}
    return sheet.fill(values)


def flags(listed):
    return {flag["code"]: flag["message"] for flag in listed["flags"]}
