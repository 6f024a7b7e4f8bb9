"""What the user says about a sheet, beside the sheet itself."""

from dataclasses import dataclass, field

from labreport._language.catalogue import Lang


@dataclass(frozen=True)
class Options:
    """Everything beside the sheet that shapes a result."""

    kind: str | None = None
    lang: Lang | None = None
    values: dict[str, str] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)

    def over(self, older: "Options") -> "Options":
        return Options(
            self.kind or older.kind,
            self.lang or older.lang,
            {**older.values, **self.values},
            {**older.columns, **self.columns},
        )
