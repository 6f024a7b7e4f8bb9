"""The members of a lab group measure together: their readings should agree, and differ from other groups'."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from labreport._kinds import get_kind
from labreport._language.letters import fold
from labreport._language.numerals import brief
from labreport._language.text import Text, Wording, in_each_language, joined, say
from labreport._model.lab_file import LabFile
from labreport._model.units import after_number

from .submission import Submission, named_files, sharing

_GROUP_WORD = re.compile(r"(mero|labor|meresi)?(csoport|csop|par)|(lab ?)?group|team|\b(cs|gr|no|nr|sz)\b")
_SIGNS_AND_LEADING_ZEROS = re.compile(r"\W|(?<!\d)0+(?=\d)")
_NEAR_COPY = 1 / 2  # of its readings may differ
_COMMONEST, _COMMONEST_WITH_ROW = 2, 3  # the variants that each one is compared with, as all pairs would be too many
_MOST_CELLS = 6  # in a message

_Variant = list[Submission]  # the sheets of a group that have the very same readings


class _Group(NamedTuple):
    course: str
    number: str

    def is_other_than(self, other: "_Group") -> bool:
        """A part that one of them left empty does not make a different group."""
        return any(own and theirs and own != theirs for own, theirs in zip(self, other, strict=True))


def flag_readings(files: Sequence[Submission], lab: LabFile | None) -> None:
    measured = [file for file in files if file.readings]
    for same_readings in sharing(measured, lambda file: [frozenset(file.readings.items())]):
        _flag_other_groups(same_readings)
    for members in sharing(measured, lambda file: [(file.kind, _group_of(file))]):
        _flag_odd_readings(members, lab)


def _group_of(file: Submission) -> _Group:
    """However it is spelt: "3. csoport", "Group 03" and "3" are one."""
    course, number = fold(file.course), _GROUP_WORD.sub("", fold(file.group))
    return _Group(_SIGNS_AND_LEADING_ZEROS.sub("", course), _SIGNS_AND_LEADING_ZEROS.sub("", number))


def are_of_other_groups(file: Submission, other: Submission) -> bool:
    return _group_of(file).is_other_than(_group_of(other))


def _flag_other_groups(same_readings: Sequence[Submission]) -> None:
    first_of_group: dict[_Group, Submission] = {}
    for file in same_readings:
        first_of_group.setdefault(_group_of(file), file)
    for file in same_readings:
        own_group = _group_of(file)
        if others := [first for group, first in first_of_group.items() if group.is_other_than(own_group)]:
            message = say("The same readings are in another group: {files}.", files=named_files(others))
            file.flag("readings-in-other-group", message)


def _flag_odd_readings(members: Sequence[Submission], lab: LabFile | None) -> None:
    """A course may hold several unnamed groups, and a group's number may recur in it. So readings are odd only if they
    are a near copy of ones that are at least as common, or those of a lone outsider.
    """
    variants = variants_of(members)
    for variant, rivals in _with_rivals(variants):
        for rival in rivals:
            own, theirs = variant[0].readings, rival[0].readings
            odd = sorted(cell for cell in own.keys() | theirs.keys() if own.get(cell) != theirs.get(cell))
            if len(odd) <= _NEAR_COPY * len(own) or _is_lone_outsider(variant, variants):
                message = say(
                    "Readings differ from the rest of the group ({files}): {cells}.",
                    files=named_files(rival),
                    cells=_named_cells(odd, variant[0], rival[0], lab),
                )
                for file in variant:
                    file.flag("reading-differs", message)
                break


def variants_of(members: Sequence[Submission]) -> list[_Variant]:
    """The commonest first."""
    by_readings: dict[Hashable, _Variant] = defaultdict(list)
    for file in members:
        by_readings[frozenset(file.readings.items())].append(file)
    return sorted(by_readings.values(), key=len, reverse=True)


def _with_rivals(variants: Sequence[_Variant]) -> Iterator[tuple[_Variant, list[_Variant]]]:
    """Each with those that it may stem from: the commonest, and those that share a row with it, but no rarer one."""
    ranks_with_row: dict[Hashable, list[int]] = defaultdict(list)
    for rank, variant in enumerate(variants):
        for row in _rows_of(variant[0]):
            ranks_with_row[row].append(rank)
    for rank, variant in enumerate(variants):
        ranks = set(range(min(_COMMONEST, len(variants))))
        for row in _rows_of(variant[0]):
            ranks.update(ranks_with_row[row][:_COMMONEST_WITH_ROW])
        rivals = (variants[other] for other in sorted(ranks - {rank}))
        yield variant, [rival for rival in rivals if len(rival) >= len(variant)]


def _is_lone_outsider(variant: _Variant, variants: Sequence[_Variant]) -> bool:
    """The only one to differ in a named group whose other members, two at least, measured on the same day."""
    if len(variants) != 2 or len(variant) != 1:
        return False
    file, rest = variant[0], variants[0]
    return bool(file.group) and len(rest) > 1 and file.date == rest[0].date


def _rows_of(file: Submission) -> list[Hashable]:
    rows: dict[int, list[tuple[str, float]]] = defaultdict(list)
    for (number, column), value in file.readings.items():
        rows[number].append((column, value))
    return [(number, tuple(values)) for number, values in rows.items()]


def _named_cells(cells: Sequence[tuple[int, str]], own: Submission, rival: Submission, lab: LabFile | None) -> Text:
    """Each with both values, in the form's unit."""
    columns = get_kind(own.kind or "", lab).form.tables[0].by_key

    def value(file: Submission, cell: tuple[int, str]) -> Wording:
        column, number = columns[cell[1]], file.readings.get(cell)
        if number is None:
            return say("nothing")
        shown = number if column.keep_unit else column.default_unit.from_si(number)
        return in_each_language(lambda lang: brief(shown, lang, 7) + after_number(column.unit))

    pattern = say("{name}, row {row}: {own} here, {theirs} there")
    names: list[Wording] = [
        pattern.filled(
            name=columns[key].short_name, row=row, own=value(own, (row, key)), theirs=value(rival, (row, key))
        )
        for row, key in cells[:_MOST_CELLS]
    ]
    return joined([*names, "…"] if cells[_MOST_CELLS:] else names, "; ")
