"""What the user says about a sheet, beside the sheet itself."""

from dataclasses import dataclass, field

from labreport._language.catalogue import Lang
from labreport._model.lab_file import LabFile


@dataclass(frozen=True)
class Options:
    """Everything beside the sheet that shapes a result."""

    kind: str | None = None
    lang: Lang | None = None
    values: dict[str, str] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)  # several headers of one name are parted by semicolons
    labels: dict[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    range: str | None = None
    ignore: tuple[str, ...] = ()
    lab: LabFile | None = field(default=None, repr=False)

    def over(self, older: "Options") -> "Options":
        # A header can mean one thing only, and a value comes either from an option or from a cell.
        columns = {name: header for name, header in older.columns.items() if header not in self.columns.values()}
        values = {name: value for name, value in older.values.items() if name not in self.labels}
        return Options(
            self.kind or older.kind,
            self.lang or older.lang,
            {**values, **self.values},
            {**columns, **self.columns},
            {**older.labels, **self.labels},
            self.sheets or older.sheets,
            self.range or older.range,
            tuple(dict.fromkeys((*older.ignore, *self.ignore))),
            self.lab or older.lab,
        )
