"""Where the uncertainty of the worked row comes from."""

from typing import NamedTuple

from labreport._language.text import Wording
from labreport._model.declarations import Field
from labreport._model.expressions import Quantity

from .result import FrictionRig


class BudgetLine(NamedTuple):
    field: Field
    uncertainty: float  # standard, in `unit`
    unit: str
    shares: list[float]  # of each result's variance, in per cent

    @property
    def label(self) -> Wording:
        return self.field.label

    @property
    def symbol(self) -> Wording:
        return self.field.symbol


def budgeted_results(rig: FrictionRig) -> list[Quantity]:
    return [one for one in rig.results if one.key in ("f", "zeta", "le") and rig.worked.spread.get(one.key)]


def budget(rig: FrictionRig) -> list[BudgetLine]:
    """The largest share of the friction factor first."""
    row, lines = rig.worked, []
    budgets = [row.calculation.budget(one.key, row.standard) for one in budgeted_results(rig)]
    for key in dict.fromkeys(key for shares in budgets for key in shares):
        field = rig.table.by_key.get(key) or rig.readings.form.fields[key]
        entry = row.record.entry(key) if row.record.entry(key).filled else rig.readings.entry(key)
        unit = field.parse_unit(entry.unit) or field.default_unit
        shares = [100 * shares.get(key, 0) for shares in budgets]
        lines.append(BudgetLine(field, row.standard[key] / unit.factor, entry.unit, shares))
    return lines
