"""What `inspect` prints."""

from collections.abc import Iterator
from typing import Any

from labreport._language.numerals import brief
from labreport._language.text import Text, Wording, in_each_language, pick, quoted, say

_SHAPES = {"column": say("column"), "row": say("row"), "value": say("value"), "worksheet": say("worksheet")}
_ROLES: dict[str, Wording] = {"input": "", "answer": say("own result, for marking"), "ignored": say("not used")}


def inspection_lines(data: dict[str, Any], lang: str) -> Iterator[str]:
    yield say("Kind: {kind}", kind=data["kind"] or say("not recognised"))(lang)
    yield say("Worksheets: {names}", names=", ".join(data["worksheets"]))(lang)
    sections: list[tuple[Text, list[list[Wording]]]] = [
        (say("{title}: {n} rows", title=table["title"], n=table["runs"]), [*map(_meaning, table["columns"])])
        for table in data["tables"]
    ]
    sections += [
        (say("Labelled values"), [*map(_meaning, data["values"])]),
        (say("Given as options"), [[name, value] for name, value in data["set"].items()]),
        (say("Not used"), [*map(_ignored, data["ignored"])]),
        (say("Warnings"), [[_line(one)] for one in data["warnings"]]),
        (say("Missing or wrong"), [[_line(one)] for one in data["missing"]]),
    ]
    for title, rows in (section for section in sections if section[1]):
        texts = [[pick(item, lang) for item in row] for row in rows]
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        yield from ("", title(lang))
        yield from ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in texts)
    if not data["missing"]:
        yield from ("", say("Nothing is missing.")(lang))


def _meaning(one: dict[str, Any]) -> list[Wording]:
    unit: Wording = f"[{one['unit']}]" if one["unit"] else ""
    if one["unit_assumed"]:
        unit = say("{unit} assumed", unit=unit)
    return [
        one["cell"],
        quoted(one["text"]),
        f"→ {one['name']}",
        one["meaning"],
        unit,
        one["shown"],
        _ROLES[one["role"]],
    ]


def _ignored(one: dict[str, Any]) -> list[Wording]:
    numbers = in_each_language(lambda lang: "; ".join(brief(number, lang) for number in one["numbers"][:3]))
    nearest = say("perhaps {names}", names=" / ".join(one["nearest"])) if one["nearest"] else ""
    return [one["cell"], quoted(one["text"]) if one["text"] else "", _SHAPES[one["shape"]], numbers, nearest]


def _line(problem: dict[str, Any]) -> str:
    return f"{problem['cell']}: {problem['message']}" if problem["cell"] else str(problem["message"])
