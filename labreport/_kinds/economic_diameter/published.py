"""The article's rules of thumb."""

from labreport._language.text import joined, say
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words

from .form import MODES

# Table 3 of the article: C and Y of Δp′ = C·V^Y, with V in m³/h.
PUBLISHED = {
    say("copper"): {"continuous": (1393.5, -0.408), "intermittent": (2436.6, -0.448)},
    say("multilayer, mid-range"): {"continuous": (635.22, -0.044), "intermittent": (1015.8, -0.039)},
    say("multilayer, premium"): {"continuous": (1146.2, -0.158), "intermittent": (1958.5, -0.194)},
    say("seamless steel"): {"continuous": (338.36, -0.397), "intermittent": (565.28, -0.399)},
}


def published_table() -> ResultTable:
    columns = [words("pipe", say("Material"))]
    for mode in MODES:
        columns += [
            Quantity(f"{name}_{mode.key}", "", "", joined([f"${name}$", mode.label], ", "), exact=True) for name in "CY"
        ]
    rows: list[list[Item]] = [
        [name, *(value for mode in MODES for value in by_mode[mode.key])] for name, by_mode in PUBLISHED.items()
    ]
    return ResultTable(
        say("Table 3 in Gergely (2015): $Δp′ = C·V̇^{Y}$ in Pa/m, with $V̇$ in m³/h, by mode of operation"), columns, rows
    )
