"""Makes the pictures of the instructor's guides, on a simulated class: `python -m docs.week_pictures`."""

import io
import random
import zipfile

import openpyxl
from playwright.sync_api import FilePayload, Page, expect

from labreport._forms.workbook import write_workbook
from labreport._kinds import get_kind
from labreport._language.catalogue import Lang, known_language
from sample_data.simulation import Habit, Measurement, measure, work_row

from .pictures import in_each_language, save, serving

_STUDENTS = 7
_SUMMARIES = {
    "en": "The friction factor falls as the Reynolds number grows. Our points lie just above the smooth pipe's curve.",
    "hu": "A csősúrlódási tényező a Reynolds-számmal csökken. Pontjaink kevéssel a sima cső görbéje fölött vannak.",
}


def _upload(page: Page, selector: str, name: str, data: bytes) -> None:
    page.set_input_files(selector, FilePayload(name=name, mimeType="application/octet-stream", buffer=data))


def _worked(issued: bytes, lang: Lang, found: Measurement, number: int) -> bytes:
    """The second student takes Fanning's factor and changes a given; the fifth forgets the friction in the bend."""
    book = openpyxl.load_workbook(io.BytesIO(issued))
    names = write_workbook(get_kind("pipe-loss").form, lang)[1]
    cells = {name: book.worksheets[0][address.partition("!")[2]] for address, name in names.items()}
    values: dict[str, float | str] = {"t": found.t}
    for line, heads in enumerate(found.heads):
        own = work_row(found, heads, Habit(), {2: "fanning", 5: "friction-not-subtracted"}.get(number))
        keys = ("q", "v", "Re", "f", "zeta", "le") if line + 1 == cells["row"].value else ("Re", "f")
        values |= {f"readings.{line}.h{tap}": head for tap, head in enumerate(heads, 1)}
        values |= {f"readings.{line}.{key}": own[key] for key in keys}
    if number == 2:
        values |= {"R": 120, "summary": _SUMMARIES[lang]}
    for name, value in values.items():
        cells[name].value = value
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def _measurements() -> list[Measurement]:
    """Of two groups, on one rig."""
    many = (measure(random.Random(seed)) for seed in range(100))
    return [found for found in many if (found.length, found.arc) == (1500, 400)][:2]


def _week(page: Page, lang: Lang) -> None:
    def picture(name: str) -> None:
        save(page, f"week-{name}-{lang}")

    page.add_style_tag(content=".runs .hint { display: none }")  # it names a temporary folder
    page.click("#begin-assignment")
    for name, value in (("l", "1500"), ("R", "100"), ("l_bend", "400"), ("row", "2..7")):
        page.fill(f'#model-editor [name="{name}"]', value)
    rows = [f"Minta {number:02d};MINTA{number};{1 + number // 5}" for number in range(1, _STUDENTS + 1)]
    _upload(
        page,
        "#roster-file",
        "nevsor.csv" if lang == "hu" else "roster.csv",
        "\n".join(["Név;Kód;Csoport", *rows]).encode(),
    )
    expect(page.locator("#roster-findings li").first).to_be_visible()
    expect(page.locator("#model-findings")).to_contain_text("1")
    picture("set")

    page.click("#issue")
    with page.expect_download() as download:
        page.click("#handout-zip")
    page.click("#assignment-box > summary")
    save(page.locator("#run"), f"week-hand-out-{lang}")

    groups, submissions = _measurements(), io.BytesIO()
    with zipfile.ZipFile(download.value.path()) as issued, zipfile.ZipFile(submissions, "w") as handed_in:
        for number in range(1, _STUDENTS):
            sheet = _worked(issued.read(f"sheets/MINTA{number}.xlsx"), lang, groups[number // 5], number)
            handed_in.writestr(f"MINTA{number}.xlsx", sheet)
    _upload(page, "#class-files", "submissions.zip", submissions.getvalue())
    expect(page.locator("#grade-rows tr")).to_have_count(_STUDENTS - 1)
    page.click("#handing-out > summary")
    picture("collect")

    page.locator("#grade-rows button").first.click()
    expect(page.locator(".everyone")).to_be_attached()
    picture("review")


def main() -> None:
    with serving() as url:
        for page, lang in in_each_language(url, height=860, fragment="#instructor"):
            _week(page, known_language(lang) or "en")
            page.click("#to-class")
            page.on("dialog", lambda question: question.accept())
            page.click("#delete-run")
            expect(page.locator("#run-list li")).to_have_count(0)


if __name__ == "__main__":
    main()
