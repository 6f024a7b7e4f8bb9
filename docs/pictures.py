"""What the scripts that take the guides' pictures share. They need Playwright, and Chromium on the path."""

import io
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page, sync_playwright

IMAGES = Path(__file__).with_name("images")


@contextmanager
def serving(*options: str) -> Iterator[str]:
    """The address of a `labreport serve` that has no saved runs or labs."""
    command = [sys.executable, "-m", "labreport", "serve", "--no-browser", "--port", "0", *options]
    with tempfile.TemporaryDirectory() as data:
        environment = os.environ | {"LABREPORT_DATA": data}
        with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", env=environment) as server:
            try:
                yield next(line.strip() for line in server.stdout or () if line.startswith("http://"))
            finally:
                server.terminate()


def in_each_language(url: str, height: int, fragment: str = "") -> Iterator[tuple[Page, str]]:
    """The page, newly opened on a laptop's screen, and its language."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for lang in ("en", "hu"):
            page = browser.new_page(viewport={"width": 1366, "height": height})
            page.goto(f"{url}?lang={lang}{fragment}")
            yield page, lang
        browser.close()


def save(shown: Page | Locator, name: str) -> None:
    """In full colour: a palette can lose the pale green by which the guides name cells."""
    Image.open(io.BytesIO(shown.screenshot())).convert("RGB").save(IMAGES / f"{name}.png", optimize=True)
