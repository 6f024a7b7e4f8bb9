"""What an unknown header or label may mean."""

import difflib
import re
from collections.abc import Sequence

from labreport._language.audience import either
from labreport._language.letters import fold
from labreport._language.text import Text, joined, say
from labreport._model.declarations import Field, Form, Table
from labreport._model.units import parse_unit
from labreport._spreadsheets.typed_numbers import split_number

from .header_units import unit_of_header
from .places import Place

_MOST_NAMED = 12
_ALIKE = 0.6


def nearest_meanings(form: Form, place: Place, table: Table | None = None) -> list[Field]:
    """The inputs whose unit fits its own, the most alike first; without a unit, only those that are alike."""
    among = form.fields.values() if place.shape == "value" else (table or form.tables[0]).columns
    name = re.split(r"[\[(=:]", place.text)[0]
    typed = split_number(re.split("[:=]", place.text)[-1].strip())
    ranked = []
    for field in among:
        if field.numeric and not field.answer and not field.key.startswith("resolution"):
            unit = (typed and typed.unit) or unit_of_header(field, place.text)
            unit = None if unit == "Ft" else unit  # forints, not feet
            likeness = max(
                difflib.SequenceMatcher(None, fold(name[:60]), fold(known)).ratio()
                for known in (*field.label.lines(), *field.short_name.lines())
            )
            if (field.unit and field.fits(unit)) if unit and parse_unit(unit) else likeness >= _ALIKE:
                ranked.append((likeness if likeness >= _ALIKE else 0, field))
    first_of_series: dict[str, Field] = {}  # p1 stands for p2 and p3 too
    alone = {keys for need in (table or form.tables[0]).needs for keys in need.split("|")}
    for _, field in sorted(ranked, key=lambda item: (-item[0], item[1].key not in alone)):
        first_of_series.setdefault(re.sub(r"^([hp])\d$", r"\1", field.key), field)
    return list(first_of_series.values())


def headers_seen(form: Form, places: Sequence[Place]) -> Text:
    """For a refusal: the columns that were not understood, each with its nearest meanings."""
    columns = [place for place in places if place.shape in ("column", "row") and len(place.numbers) > 0]
    if not columns:
        return say("No other column of numbers was found.")
    parts = []
    for place in columns[:_MOST_NAMED]:
        names = [
            either(joined([field.key, field.label], " = "), field.label) for field in nearest_meanings(form, place)[:3]
        ]
        parts.append(
            say("{header}, perhaps {names}", header=place.name, names=joined(names, " / ")) if names else place.name
        )
    headers = joined([*parts, "…"] if columns[_MOST_NAMED:] else parts, "; ")
    return either(
        say(
            'Not understood: {headers}. Say what they mean with --column "NAME=header [unit]", or with a column letter'
            " for the header; labreport inspect shows all that was found.",
            headers=headers,
        ),
        say("Not understood: {headers}.", headers=headers),
    )
