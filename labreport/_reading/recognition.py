"""Which kind a sheet is, from the labels on it."""

from collections.abc import Collection, Mapping

from labreport._language.text import say
from labreport._model.declarations import Form
from labreport._model.problems import refusal
from labreport._spreadsheets.cells import Grid

from .labels import DESCRIBED, GUESSED, label_index

_SIGNATURE_WEIGHT = 3  # a field that no other kind has says more than one that many share
_LABELS_WITHOUT_TABLE = 4  # fewer can be chance, in a file that has no table of ours


def recognise(grids: list[Grid], forms: Mapping[str, Form], named: Collection[str]) -> str:
    """`named` holds the fields and columns that the user has given as options."""
    texts = {text.partition("=")[0] for grid in grids for text in grid.words.values()}
    scores = {name: _score(texts, form, named) for name, form in forms.items()}
    best = max(scores.values())
    if best < (False, _LABELS_WITHOUT_TABLE):
        raise refusal(
            "not-a-lab-sheet",
            say(
                "This is not a lab sheet: it has no table of readings that is known. “labreport new” makes a blank "
                "sheet; for a table of your own, use --kind and --column."
            ),
        )
    winners = [name for name, score in scores.items() if score == best]
    if len(winners) > 1:
        raise refusal(
            "unclear-kind",
            say("This sheet could be of several kinds ({names}). Choose one with --kind.", names=", ".join(winners)),
        )
    return winners[0]


def _score(texts: set[str], form: Form, named: Collection[str]) -> tuple[bool, int]:
    """Whether the table of readings is there, and how many of the kind's own labels are."""
    index, table = label_index(form), form.tables[0]
    matches = [match for text in texts for match in index.match(text)]
    columns = {match.field.key for match in matches if table.by_key.get(match.field.key) is match.field} | {*named}
    has_table = not table.missing(columns)
    # A bare letter is evidence only beside our table: any file may have cells a, b, c and d.
    telling = (m for m in matches if m.strength == DESCRIBED or (m.strength > GUESSED and (has_table or m.unit)))
    keys = {m.field.key for m in telling if m.field.type in ("number", "list", "choice")}
    keys |= {name for name in named if name in form.fields}
    if form.signature and keys.isdisjoint(form.signature):
        return False, 0
    return has_table, len(keys) + _SIGNATURE_WEIGHT * (has_table and bool(form.signature))
