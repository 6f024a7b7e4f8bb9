"""A class's flags and refusals, grouped by their cause for the overview."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from labreport._language.text import Text, say

from .submission import Submission

_MOST_PROBLEMS = 3  # of one file
_NOT_MARKED = say("Files that could not be marked")
_READING_DOUBT = say("Doubts about how a sheet was read")
_CAUSES = {
    code: title
    for title, codes in (
        (say("Readings that differ from the group's"), "reading-differs"),
        (say("The same readings in different groups"), "readings-in-other-group same-differences"),
        (say("The readings of the program's example"), "example-readings"),
        (say("The same summary twice"), "same-summary"),
        (say("Data that differs from what was issued"), "given-changed"),
        (say("Work that fits what another student was issued"), "draw-of-another file-of-another"),
        (say("An assigned row with no flow"), "row-without-flow"),
        (say("Answers that may be another student's"), "answers-of-another same-wrong-answer"),
        (say("Doubts about whose sheet it is"), "not-issued other-student same-student-id same-name"),
        (say("Sheets of another lab"), "other-lab two-labs"),
        (say("Adjustments to check"), "adjusted-twice adjusted-again"),
        (say("Sheets with no answers to mark"), "no-answers nothing-to-mark"),
        (say("Missing rows or readings"), "fewer-rows readings-missing"),
        (say("Many unexplained answers"), "mostly-unexplained"),
        (say("Answers that cannot be read"), "unreadable-answer"),
        (say("Answers accepted although they are far off"), "wide-interval"),
        (say("Constants that differ from the rubric's"), "constant-differs"),
        (say("Feedback that could not be written"), "no-feedback no-pdf"),
    )
    for code in codes.split()
}


class Concern(NamedTuple):
    title: Text
    messages: dict[str, list[Submission]]  # each said once, with the files that it is said of

    @property
    def file_count(self) -> int:
        return len({id(file) for files in self.messages.values() for file in files})


def _remarks(file: Submission) -> Iterator[tuple[Text, Text]]:
    yield from ((_NOT_MARKED, problem) for problem in file.problems[:_MOST_PROBLEMS])
    yield from ((_CAUSES.get(flag.code, _READING_DOUBT), flag.message) for flag in file.flags)


def concerns(submissions: Sequence[Submission], lang: str) -> list[Concern]:
    """The files with no mark come first, then the causes with the fewest files, which a long list would bury."""
    found: dict[Text, Concern] = {}
    for file in submissions:
        for title, message in dict.fromkeys((title, message(lang)) for title, message in _remarks(file)):
            found.setdefault(title, Concern(title, {})).messages.setdefault(message, []).append(file)
    return sorted(found.values(), key=lambda concern: (concern.title is not _NOT_MARKED, concern.file_count))
