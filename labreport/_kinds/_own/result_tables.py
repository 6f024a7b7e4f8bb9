"""The tables of a lab that a file defines."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from labreport._kinds._rig.result_tables import ROW, repeats_table
from labreport._language.letters import uncapitalised
from labreport._language.text import Text, Wording, in_each_language, literal, pick, say
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words

from .fields import quantity_of
from .lab import Fit
from .result import OwnLab, text_of
from .series import Run, Series

Cell = Callable[[Run, Quantity], Item]
_EQUATIONS = {
    "line": "{y} = {a}·{x} + {b}",
    "proportional": "{y} = {a}·{x}",
    "quadratic": "{y} = {a}·{x}² + {b}·{x} + {c}",
    "power": "{y} = {a}·{x}^{{{b}}}",
}


def equation(fit: Fit) -> Text:
    """As markup."""

    def spelled(lang: str) -> str:
        symbols = {name: pick(one.symbol, lang) for name, one in {"x": fit.x, "y": fit.y, **fit.coefficients}.items()}
        if fit.model == "power":
            symbols["b"] = symbols["b"].replace("_", "")  # an exponent holds no index
        return f"${_EQUATIONS[fit.model].format_map(symbols)}$"

    return in_each_language(spelled)


def tables(result: OwnLab) -> dict[str, ResultTable]:
    lab = result.lab
    found = {"rows": rows_table(result, say("Measured and computed values"), [*read(result), *computed(result)])}
    if lab.single_results:
        columns = [step.quantity for step in lab.single_results]
        rows: list[list[Item]] = [[one.get(column.key) for column in columns] for one in result.series]
        found["values"] = by_series(result, say("Results"), columns, rows)
    found |= {f"fit_{fit.key}": _fit_table(result, fit) for fit in lab.fits}
    for column, quantity in zip(result.read_columns, read(result), strict=True):
        if any(record.entry(column.key).repeats for record in result.records):
            found[f"repeats_{column.key}"] = repeats_table(result.records, quantity)
    return found


def read(result: OwnLab) -> list[Quantity]:
    return [replace(quantity_of(column), exact=True) for column in result.read_columns]


def computed(result: OwnLab) -> list[Quantity]:
    return [step.quantity for step in result.lab.row_results if step.field not in result.read_columns]


def rows_table(result: OwnLab, title: Text, numbers: Sequence[Quantity], cell: Cell | None = None) -> ResultTable:
    texts = [one.field for one in result.lab.readings if not one.field.numeric and one.key in result.filled]
    typed = {column.key for column in result.read_columns}

    def plain_cell(run: Run, column: Quantity) -> Item:
        return run.record.entry(column.key) if column.key in typed else run.get(column.key)

    rows: list[list[Item]] = [
        [
            run.number,
            *(text_of(field, run.record.entry(field.key)) for field in texts),
            *((cell or plain_cell)(run, column) for column in numbers),
        ]
        for run in result.rows
    ]
    columns = [ROW, *(words(field.key, literal(field.label)) for field in texts), *numbers]
    return ResultTable(title, columns, rows, {result.rows.index(result.worked)})


def by_series(result: OwnLab, title: Text, columns: Sequence[Quantity], rows: Sequence[Sequence[Item]]) -> ResultTable:
    if len(result.series) == 1 or not (series := result.lab.series):
        return ResultTable(title, columns, rows)
    named: list[list[Item]] = [[one.name, *row] for one, row in zip(result.series, rows, strict=True)]
    return ResultTable(title, [words(series.key, literal(series.field.label)), *columns], named)


def _fit_table(result: OwnLab, fit: Fit) -> ResultTable:
    letters, columns = [letter for letter in fit.coefficients if letter != "r2"], []
    for letter in letters:
        one = fit.coefficients[letter]
        columns += [
            replace(one, key=letter),
            Quantity(f"{letter}_error", f"s_{letter}", one.unit, digits=2, drops_digits=True),
        ]

    def row(series: Series) -> list[Item]:
        curve = series.worked.curves.get(fit.key)
        pairs = ((curve.coefficients[letter], curve.error(letter)) if curve else (None, None) for letter in letters)
        return [*(number for pair in pairs for number in pair), curve and curve.r2, len(series.worked.members[fit.key])]

    title = say("Fit: {equation}", equation=equation(fit))
    return by_series(result, title, [*columns, Quantity("r2", "R²"), Quantity("n", "n")], [*map(row, result.series)])


def in_a_sentence(label: Wording) -> Text:
    return in_each_language(lambda lang: uncapitalised(pick(label, lang)))
