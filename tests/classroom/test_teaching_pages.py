"""What the feedback and the overview say first, and how sure they claim to be."""

import re
from dataclasses import replace

from labreport._classroom.concerns import concerns
from labreport._classroom.marking_job import Marked, Rules
from labreport._classroom.overview import overview
from labreport._classroom.submission import submission_of
from labreport._language.text import Label
from labreport._marking.rubric import load_rubric
from labreport._marking.score import Score
from labreport._reading.options import Options
from tests.helpers import evaluated
from tests.marking.test_pipeline_marks import F, answers, worked

RUBRIC = load_rubric(None)


def words(html):
    return " ".join(re.sub(r"<style.*?</style>|<[^>]+>", " ", html, flags=re.S).split())


def graded(name):
    file = submission_of(name, 1, name)
    file.kind, file.lang, file.score, file.max_score, file.percent, file.grade = "pipeline", "en", 0, 5, 0, "1"
    return file


def feedback(**of_the_slip):
    sheet = worked(F / 4)
    scored = [
        answer._replace(mark=replace(answer.mark, **of_the_slip)) if answer.mark.mistake else answer
        for answer in answers(sheet)
    ]
    marked = Marked(graded("a.xlsx"), Score(scored, []), evaluated(sheet)._outcome.readings)
    return words(marked.feedback(Rules(Options(), RUBRIC, {})).html)


def test_feedback_opens_with_the_slip_and_its_cost():
    opening = feedback().partition("Your value")[0]
    assert re.search(r"Points lost The likely cause: Fanning.*? The solution: λ 1 5 ", opening)


def test_only_different_causes_are_added_and_a_remark_stays_text():
    text = feedback(other_causes=[Label("Más", "Another slip")], remark=Label("", "<b>B2</b>"))
    assert "The likeliest cause: Fanning" in text and "could also come from: Another slip." in text
    assert "&lt;b&gt;B2" in text and "could also come from" not in feedback()


def test_a_flag_of_many_files_is_said_once():
    files = [graded(f"{number}.xlsx") for number in range(4)]
    for file in files:
        file.flag("assumed-unit", Label("", "C5 has no unit."))
    files[3].flag("same-name", Label("", "Twice."))
    found = [{text: len(named) for text, named in concern.messages.items()} for concern in concerns(files, "en")]
    assert found == [{"Twice.": 1}, {"C5 has no unit.": 4}]


def test_a_possible_cause_is_not_counted_as_a_mistake():
    files = [graded(f"{number}.xlsx") for number in range(3)]
    for file in files:
        file.titles["slip"], file.lessons["slip"] = Label("", "Title"), Label("", "Lesson")
    files[0].sure_slips.add("slip")
    sure, _, possible = words(overview(files, RUBRIC, None, "en", [], []).decode()).partition("only possible")
    assert "1 Title Lesson" in sure and "Title (2)" in possible
