"""Moodle's grading worksheet. Its headers follow the interface language, so columns are found by content and order."""

import re

from labreport._language.text import say

from .gradebook_file import NUMBER, GradebookFile, Layout

_PARTICIPANT = re.compile(r"\D+?(\d+)")


def moodle_layout(book: GradebookFile, assignment: str | None) -> Layout:
    """Column one ends in the participant's number; the grade precedes the maximum, which is the same for all."""
    body = book.rows[1:]
    students = {match[1]: row for row in body if (match := _PARTICIPANT.fullmatch(row[0].strip()))}
    places = [
        place - 1
        for place in range(2, len(book.header))
        if len({row[place] for row in body}) == 1
        and NUMBER.fullmatch(body[0][place])
        and all(row[place - 1].strip() in ("", "-") or NUMBER.fullmatch(row[place - 1]) for row in body)
    ]
    if len(students) < len(body) or not places:
        raise book.error(
            say(
                "this is neither a Moodle grading worksheet with points nor a Canvas gradebook. "
                "Give the downloaded CSV, unchanged."
            )
        )
    column = book.named_column(assignment, places) if assignment else places[-1]
    name = slice(1, 2) if column > 2 else slice(0, 1)
    return Layout("moodle", students, column, body[0][column + 1], name, slice(2, column))
