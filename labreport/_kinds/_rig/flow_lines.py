"""The ways in which a rig measures its flow and its loss, each named by its first column."""

from collections.abc import Iterable, Sequence

from labreport._kinds._shared.kind import given
from labreport._model.declarations import Table, sets_among
from labreport._model.expressions import PI, Expr, Noted, Quantity
from labreport._reading.records import Record

FLOW_SOURCES = ("h6 h7", "dh67", "V time", "m time", "q", "mass_flow", "v")
LOSS_SOURCES = ("h1 h2", "dh12", "p1 p2", "dp12")


def source_of(filled: set[str], alternatives: Iterable[str]) -> str | None:
    return next((keys[0] for keys in sets_among(filled, alternatives)), None)


def run_source(record: Record, sources: Sequence[list[str]]) -> str | None:
    """The table's own source; for a run that has nothing in its columns, such as one on a second gauge, the next."""
    for keys in sources:
        for key in keys:
            if key != "time" and record.entry(key).filled:
                return keys[0]
    return sources[0][0] if sources else None


def flow_formula(source: str, table: Table, rho: Expr, d: Expr) -> Expr:
    """Of a flow that is neither read directly nor from a Venturi meter."""

    def column(key: str) -> Quantity:
        return given(table.by_key[key])

    if source == "V":
        return column("V") / column("time")
    if source == "m":
        return column("m") / (rho * column("time"))
    return column("mass_flow") / rho if source == "mass_flow" else column("v") * Noted(d**2 * PI / 4)
