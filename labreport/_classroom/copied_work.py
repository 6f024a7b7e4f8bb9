"""Work that is not the group's own: our example's readings, another group's in disguise, or a summary that recurs."""

import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import combinations

from labreport._kinds import get_kind
from labreport._language.letters import fold
from labreport._language.text import say
from labreport._model.lab_file import LabFile

from .group_readings import are_of_other_groups, variants_of
from .submission import Submission, named_files, sharing

_LEAST_ROWS, _LEAST_NUMBERS = 3, 6  # fewer may agree by chance
_ROWS_TO_SPARE_ONE, _SETS_OF_COLUMNS = 5, 8
_DECIMALS = 9  # of a difference in SI, beyond which it is binary noise
_LEAST_WORDS, _PHRASE = 6, 3  # of a summary, and of the phrases by which two are compared
_SHARED_PHRASES = 0.7  # of those of the two together
_PHRASES_INDEXED, _MOST_COMPARED = 3, 40

_Readings = Mapping[tuple[int, str], float]  # by run number and column


def flag_copied_work(files: Sequence[Submission], lab: LabFile | None) -> None:
    measured = [file for file in files if file.readings]
    for kind in dict.fromkeys(file.kind for file in measured):
        _flag_copied_readings([file for file in measured if file.kind == kind], lab)
    _flag_same_summaries(files)


def _flag_copied_readings(files: Sequence[Submission], lab: LabFile | None) -> None:
    """Each set of readings is looked at once, however many sheets have it."""
    kind = get_kind(files[0].kind or "", lab)
    table = kind.form.tables[0]
    dimensions = {key: column.default_unit.dimension for key, column in table.by_key.items() if column.numeric}
    example_rows = kind.example.tables.get(table.key, []) if kind.example else []
    example = {
        (number, key): table.by_key[key].default_unit.to_si(float(value))
        for number, row in enumerate(example_rows, 1)
        for key, value in row.items()
        if key in dimensions and isinstance(value, int | float)
    }
    by_print: dict[Hashable, list[list[Submission]]] = defaultdict(list)
    variants = variants_of(files)
    usual_columns = Counter(_columns(variant[0].readings) for variant in variants).most_common(_SETS_OF_COLUMNS)
    for variant in variants:
        readings = variant[0].readings
        if _are_examples(readings, example, dimensions):
            for file in variant:
                file.flag("example-readings", say("The readings are those of the program's own example."))
            continue
        # A copy may leave out columns that no result needs.
        filled = _columns(readings)
        narrower = (columns for columns, _ in usual_columns if columns < filled)
        views = [readings, *(_only(readings, columns) for columns in narrower)]
        for fingerprint in {found for view in views for found in _fingerprints(view, dimensions)}:
            by_print[fingerprint].append(variant)
    sources: dict[int, list[Submission]] = defaultdict(list)
    for alike in by_print.values():
        for pair in combinations(alike[:_MOST_COMPARED], 2):
            for own, other in (pair, pair[::-1]):
                for file in (file for file in own if _is_strangers(file, other[0])):
                    sources[id(file)].append(other[0])
    for file in (file for file in files if id(file) in sources and not file.has_flag("readings-in-other-group")):
        message = say(
            "The readings, or the differences between them, are all but the same in another group: {files}.",
            files=named_files({id(source): source for source in sources[id(file)]}.values()),
        )
        file.flag("same-differences", message)


def _columns(readings: _Readings) -> frozenset[str]:
    return frozenset(key for _, key in readings)


def _only(readings: _Readings, columns: frozenset[str]) -> _Readings:
    return {cell: value for cell, value in readings.items() if cell[1] in columns}


def _are_examples(readings: _Readings, example: _Readings, dimensions: Mapping[str, Hashable]) -> bool:
    """Compared in the cells that both have, as a gap in the example stands for the value above it."""
    common = readings.keys() & example.keys()
    own, ours = (_fingerprints({cell: values[cell] for cell in common}, dimensions) for values in (readings, example))
    return not set(own).isdisjoint(ours)


def _is_strangers(file: Submission, other: Submission) -> bool:
    """Groupmates who name no group are known by the readings that they do share."""
    shared = sum(other.readings.get(cell) == value for cell, value in file.readings.items())
    return are_of_other_groups(file, other) or 2 * shared < len(file.readings)


def _fingerprints(readings: _Readings, dimensions: Mapping[str, Hashable]) -> Iterator[Hashable]:
    """What stays the same when readings are disguised without changing the results.

    A number added to a whole row's heads leaves the differences within the row; those rows may also be shuffled, and
    one be changed or left out. A number added to a whole column leaves the differences down the column.
    """
    rows: dict[int, dict[str, float]] = defaultdict(dict)
    for (number, key), value in sorted(readings.items()):
        rows[number][key] = value
    within = {_within_row(row, dimensions) for row in rows.values()}
    if len(within) < _LEAST_ROWS or sum(map(len, within)) < _LEAST_NUMBERS:
        return
    yield (whole := sum(map(hash, within)))
    if len(within) >= _ROWS_TO_SPARE_ONE:
        yield from (whole - hash(row) for row in within)
    first = next(iter(rows.values()))
    yield tuple(
        (key, round(value - first.get(key, 0), _DECIMALS)) for row in rows.values() for key, value in row.items()
    )


def _within_row(row: Mapping[str, float], dimensions: Mapping[str, Hashable]) -> tuple[tuple[str, float], ...]:
    """Readings of one dimension count by their differences from the first; a lone one by its value."""
    alike: dict[Hashable, list[str]] = defaultdict(list)
    for key in row:
        alike[dimensions[key]].append(key)
    found = []
    for first, *others in alike.values():
        found += [(key, row[key] - row[first]) for key in others] or [(first, row[first])]
    return tuple((key, round(value, _DECIMALS)) for key, value in found)


def _flag_same_summaries(files: Sequence[Submission]) -> None:
    """Two are the same if they share most of their phrases. Only those that share one of a few are compared."""
    phrases = {id(file): _phrases(file.summary) for file in files}
    twins: dict[int, dict[int, Submission]] = defaultdict(dict)
    for candidates in sharing(files, lambda file: sorted(phrases[id(file)])[:_PHRASES_INDEXED]):
        for file in candidates:
            for other in (other for other in candidates[:_MOST_COMPARED] if other.owner != file.owner):
                own, theirs = phrases[id(file)], phrases[id(other)]
                if len(own & theirs) >= _SHARED_PHRASES * len(own | theirs):
                    twins[id(file)][id(other)] = other
    for file in (file for file in files if id(file) in twins):
        message = say("The same summary, or nearly, is in: {files}.", files=named_files(twins[id(file)].values()))
        file.flag("same-summary", message)


def _phrases(summary: str) -> set[int]:
    words = re.findall(r"\w+", fold(summary))
    if len(words) < _LEAST_WORDS:
        return set()
    return {zlib.crc32(" ".join(words[start : start + _PHRASE]).encode()) for start in range(len(words) - _PHRASE + 1)}
