"""What only shows across the class. A flag asks for a human look and never changes a score."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import islice

from labreport._language.letters import fold
from labreport._language.text import Message, say

from .submission import Submission

_NAMED = 4


def flag_class(submissions: Sequence[Submission]) -> None:
    for same in _grouped(submissions, lambda one: [fold(one.student_id).replace(" ", "")] if one.student_id else []):
        _flag_each(same, "same-student-id", say("The same Neptun code is in other files: {files}."))
    for same in _grouped(submissions, _unexplained):
        _flag_each(same, "same-wrong-answer", say("The same unexplained wrong answer is in: {files}."))
    measured = [one for one in submissions if one.readings]
    for same in _grouped(measured, lambda one: [frozenset(one.readings.items())]):
        _flag_other_groups(same)
    for group in _grouped(measured, lambda one: [(one.kind, fold(one.course), fold(one.group))]):
        _flag_odd_readings(group)


def _grouped(
    submissions: Iterable[Submission], keys: Callable[[Submission], Iterable[Hashable]]
) -> list[list[Submission]]:
    groups: dict[Hashable, list[Submission]] = defaultdict(list)
    for one in submissions:
        for key in dict.fromkeys(keys(one)):
            groups[key].append(one)
    return [group for group in groups.values() if len(group) > 1]


def _unexplained(one: Submission) -> list[Hashable]:
    return [
        (one.kind, c["row"], c["quantity"], f"{c['value']:.9g}")
        for c in one.checks
        if c["verdict"] == "wrong" and c["value"]
    ]


def _files(submissions: Iterable[Submission]) -> str:
    names = [one.file for one in islice(submissions, _NAMED + 1)]
    return ", ".join(names[:_NAMED]) + (", …" if len(names) > _NAMED else "")


def _flag_each(same: list[Submission], code: str, pattern: Message) -> None:
    for one in same:
        others = _files(other for other in same if other is not one)
        message = pattern.filled(files=others)
        if (code, message) not in one.flags:
            one.flag(code, message)


def _flag_other_groups(same: list[Submission]) -> None:
    """A part of the name that one of them left empty does not make a different group."""

    def differ(a: Submission, b: Submission) -> bool:
        return any(x and y and fold(x) != fold(y) for x, y in ((a.course, b.course), (a.group, b.group)))

    examples = list({(fold(one.course), fold(one.group)): one for one in reversed(same)}.values())[::-1]
    for one in same:
        if others := _files(other for other in examples if differ(one, other)):
            message = say("The same readings are in another group: {files}.", files=others)
            one.flag("readings-in-other-group", message)


def _flag_odd_readings(group: list[Submission]) -> None:
    """A course may hold several unnamed groups, so there only a near copy of another's readings counts."""
    variants: dict[frozenset[object], list[Submission]] = defaultdict(list)
    for one in group:
        variants[frozenset(one.readings.items())].append(one)
    ranked = sorted(variants.values(), key=len, reverse=True)
    by_row: dict[Hashable, list[int]] = defaultdict(list)
    for place, members in enumerate(ranked):
        for row in _rows(members[0]):
            by_row[row].append(place)
    for place, members in enumerate(ranked):
        own = members[0].readings
        candidates = sorted({0, 1, *(other for row in _rows(members[0]) for other in by_row[row][:3])} - {place})
        for other in (
            ranked[index] for index in candidates if index < len(ranked) and len(ranked[index]) >= len(members)
        ):
            theirs = other[0].readings
            odd = sorted(key for key in own.keys() | theirs.keys() if own.get(key) != theirs.get(key))
            if len(odd) * 2 <= len(own) or (members[0].group and members[0].date == other[0].date):
                message = say(
                    "Readings differ from the rest of the group ({files}): {cells}.",
                    files=_files(other),
                    cells=", ".join(f"{column} #{row}" for row, column in odd[:6]) + (", …" if len(odd) > 6 else ""),
                )
                for one in members:
                    one.flag("reading-differs", message)
                break


def _rows(one: Submission) -> list[Hashable]:
    rows: dict[int, list[tuple[str, float]]] = defaultdict(list)
    for (number, column), value in one.readings.items():
        rows[number].append((column, value))
    return [(number, tuple(values)) for number, values in rows.items()]
