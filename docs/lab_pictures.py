"""Makes the pictures of own-lab.md and sajat-meres.md: `python -m docs.lab_pictures`. It needs Chromium on the path."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

IMAGES = Path(__file__).with_name("images")
_SCROLL_TO_FORMULAS = "document.querySelector('.frac').scrollIntoView({block: 'start'}); scrollBy(0, -90)"


@contextmanager
def empty_desk() -> Iterator[str]:
    command = [sys.executable, "-m", "labreport", "serve", "--no-browser", "--port", "0"]
    with (
        tempfile.TemporaryDirectory() as data,
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=os.environ | {"LABREPORT_DATA": data}) as desk,
    ):
        try:
            assert desk.stdout
            yield desk.stdout.readline().strip()
        finally:
            desk.terminate()


def mistype_the_starter(page: Page) -> None:
    page.click("#new-lab")
    page.locator("#lab-originals button").first.click()
    page.wait_for_selector("#lab-findings.sound")
    page.fill("#lab-text", page.input_value("#lab-text").replace('water_viscosity(t)"', 'water_viscosty(t)"'))
    page.locator("#lab-faults button").first.click()
    page.frames[1].evaluate(_SCROLL_TO_FORMULAS)


def main() -> None:
    with empty_desk() as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for lang in ("en", "hu"):
            page = browser.new_page(viewport={"width": 1366, "height": 700})
            page.goto(f"{url}?lang={lang}#instructor")
            mistype_the_starter(page)
            page.screenshot(path=IMAGES / f"own-lab-{lang}.png")
        browser.close()


if __name__ == "__main__":
    main()
