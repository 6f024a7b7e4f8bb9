"""Write fields.md from the kinds' declarations: python -m docs.field_reference"""

from collections.abc import Iterable
from pathlib import Path

import labreport
from labreport._kinds import get_kind
from labreport._kinds._shared.catalogue import FITTINGS, MATERIALS
from labreport._language.text import pick, plain
from labreport._model.declarations import Field

PAGE = Path(__file__).with_name("fields.md")


def _table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> list[str]:
    names = list(header)
    return ["", *("| " + " | ".join(row) + " |" for row in (names, ["---"] * len(names), *rows))]


def _fields(title: str, fields: Iterable[Field]) -> list[str]:
    def row(field: Field) -> list[str]:
        own = [choice.label.en for choice in field.choices if choice.key not in FITTINGS.keys() | MATERIALS.keys()]
        values = ", ".join(own + ["[a name](#materials-and-fittings)"] * (len(own) < len(field.choices)))
        label = field.label.en + " (an answer)" * field.answer
        return [f"`{field.key}`", label, field.label.hu, plain(pick(field.symbol, "en")), field.unit or values]

    return _table((title, "English", "Hungarian", "Symbol", "Unit or values"), map(row, fields))


def text() -> str:
    lines = [
        "# Fields",
        "",
        "The names for `--set` and `--column`, with the usual labels and the unit assumed where a sheet gives none.",
        "Common synonyms of the labels are read too. `python -m docs.field_reference` writes this page.",
    ]
    for name in labreport.kinds():
        form = get_kind(name).form
        lines += ["", f"## {name}", *_fields("Value", form.fields.values())]
        for table in form.tables:
            lines += _fields(f"Column of the {table.key}", table.columns)
    lines += ["", "## Materials and fittings"]
    for title, listed, scale in (("k [mm]", MATERIALS, 1000), ("l_e/d", FITTINGS, 1)):
        rows = (
            [one.choice.label.en, one.choice.label.hu, f"{one.value * scale:g}", one.source] for one in listed.values()
        )
        lines += _table(("English", "Hungarian", title, "Source"), rows)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8", newline="\n")
