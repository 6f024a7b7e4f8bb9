"""Takes the pictures of the student's guides and of the README: `python -m docs.student_pictures`.

It needs Playwright and Chromium, as the browser tests do. The readings are the simulated example's.
"""

from playwright.sync_api import Locator, Page

from .pictures import in_each_language, save, serving

_ANSWERS = {"q": "281", "v": "0.224", "Re": "4137"}  # of the assigned row, with the radius taken for the diameter


def _save(page: Page, name: str, part: Locator | None = None) -> None:
    page.locator("#checklist:not([aria-busy])").wait_for(state="attached")
    page.mouse.move(0, 0)
    save(part or page, name)


def _take_steps(page: Page, lang: str) -> None:
    page.locator("#sketch svg").wait_for()
    _save(page, f"student-readings-{lang}")
    page.locator("#example").click()
    page.locator("#results svg").first.wait_for()
    if lang == "en":
        _save(page, "web")
    page.locator("#share").click()
    page.locator("#qr-code").wait_for()
    _save(page, f"student-sharing-{lang}", page.locator("#sharing"))
    page.keyboard.press("Escape")
    page.locator("#hide-results").check()
    page.locator("#next").click()
    for key, answer in _ANSWERS.items():
        page.locator(f'[name="readings.2.{key}"]').fill(answer.replace(".", ",") if lang == "hu" else answer)
    page.locator("#self-check").click()
    page.locator("#verdicts li").first.wait_for()
    _save(page, f"student-results-{lang}")
    page.locator("#hide-results").uncheck()
    page.locator("#next").click()
    _save(page, f"student-summary-{lang}")
    page.locator("#next").click()
    _save(page, f"student-hand-in-{lang}", page.locator("#hand-in"))


def main() -> None:
    with serving("--host", "127.0.0.1") as url:
        for page, lang in in_each_language(url, height=800):
            _take_steps(page, lang)


if __name__ == "__main__":
    main()
