"""A graded class as files: the filled gradebook, the zips of feedback, the tables and the overview."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence

from labreport._language.catalogue import LANGS, Lang
from labreport._language.text import Text
from labreport._system.replacement import Replacement

from . import outputs
from .assignment.roster import Student
from .gradebook import Gradebook
from .marking_job import Rules
from .overview import overview
from .returns import write_returns
from .run_folder import ARCHIVE, FILLED_GRADEBOOK, GRADES, OVERVIEW, Grades
from .submission import Submission
from .summary import upload_lines
from .withholding import withhold_doubtful_marks

FORMAT_VERSION = 1


def write_results(
    new: Replacement,
    submissions: Sequence[Submission],
    rules: Rules,
    gradebook: Gradebook | None,
    notes: Sequence[Text],
    missing: Sequence[Student],
    about: Mapping[str, object],
) -> Grades:
    """`about` are further keys of grades.json."""
    spoken = Counter(file.lang for file in submissions)
    lang: Lang = rules.options.lang or max(LANGS, key=spoken.__getitem__)
    withhold_doubtful_marks(submissions)
    tables = {
        "grades.csv": outputs.grades_csv(submissions, lang),
        "grades.xlsx": outputs.grades_xlsx(submissions, lang),
    }
    report = None
    if gradebook:
        tables[FILLED_GRADEBOOK], report = gradebook.fill(submissions)
    zips, not_returned = write_returns(submissions, new)
    grades: Grades = {
        "format": FORMAT_VERSION,
        "lang": lang,
        "notes": [note(lang) for note in notes],
        "gradebook": report and report.as_json(lang),
        "zips": [ARCHIVE, *zips],
        "not_returned": [{"file": file, "reason": reason(lang)} for file, reason in not_returned],
        **about,
        "missing": [{"student_id": student.code, "name": student.name} for student in missing],
        "sha256": {name: hashlib.sha256(data).hexdigest() for name, data in tables.items()},
        "submissions": [outputs.as_json(file, lang) for file in submissions],
    }
    remarks = [*grades["notes"], *upload_lines(grades)]
    tables[OVERVIEW] = overview(submissions, rules.rubric, rules.options.lab, lang, remarks, missing)
    tables[GRADES] = outputs.grades_json(grades)
    for name, data in tables.items():
        new.write(name, data)
    return grades
