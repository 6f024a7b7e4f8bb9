"""Takes the pictures of the student's guides and of the README: `python -m docs.student_pictures`.

It needs Playwright and Chromium, as the browser tests do. The readings are the simulated example's.
"""

import io
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page, sync_playwright

IMAGES = Path(__file__).with_name("images")
_COLOURS = 256  # enough for the pale cells, at a third of the size
_ANSWERS = {"q": "281", "v": "0.224", "Re": "4137"}  # of the assigned row, with the radius taken for the diameter


@contextmanager
def _serving(*options: str) -> Iterator[str]:
    command = [sys.executable, "-m", "labreport", "serve", "--no-browser", "--port", "0", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            yield next(line.strip() for line in server.stdout or () if line.startswith("http://"))
        finally:
            server.terminate()


def _save(page: Page, name: str, part: Locator | None = None) -> None:
    page.locator("#checklist:not([aria-busy])").wait_for(state="attached")
    page.mouse.move(0, 0)
    picture = Image.open(io.BytesIO((part or page).screenshot())).convert("RGB")
    picture.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        IMAGES / f"{name}.png", optimize=True
    )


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
    with _serving("--host", "127.0.0.1") as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for lang in ("en", "hu"):
            page = browser.new_page(viewport={"width": 1366, "height": 800})
            page.goto(f"{url}?lang={lang}")
            _take_steps(page, lang)
        browser.close()


if __name__ == "__main__":
    main()
