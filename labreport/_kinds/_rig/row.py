"""One run of a rig."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from labreport._model.calculation import Calculation
from labreport._model.declarations import Field
from labreport._reading.records import Record


@dataclass
class Row:
    record: Record
    calculation: Calculation
    columns: Sequence[Field]  # those that hold readings
    standard: Mapping[str, float]  # the uncertainty of each reading
    usable: bool = True  # for the fit
    suspect: bool = False

    @property
    def number(self) -> int:
        return self.record.number

    @cached_property
    def spread(self) -> dict[str, float]:
        return self.calculation.uncertainties(self.standard)

    def uncertainty_data(self, keys: Iterable[str]) -> dict[str, float | None]:
        return {key: self.spread.get(key) for key in keys}

    def get(self, key: str) -> float | None:
        return self.calculation.get(key)

    def __getitem__(self, key: str) -> float:
        return self.calculation[key]
