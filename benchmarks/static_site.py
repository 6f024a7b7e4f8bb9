"""The static site's size and speed, against their limits: python -m benchmarks.static_site

Needs Chromium on the path, Playwright, and the Pyodide of `.ci/pyodide`.
"""

import contextlib
import gzip
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, NamedTuple

PYODIDE = Path(__file__).parent.parent / ".pyodide"
MOST_MEGABYTES, MOST_AFTER_EDIT, MOST_ON_RETURN = 15, 0.5, 5

# These run in the page, so that Playwright's own delays are not timed.
_NOTE_FIRST_RESULT = """window.firstResult = new Promise((resolve) => {
    const look = () => document.querySelector('#results svg') && resolve(performance.now() / 1000);
    new MutationObserver(look).observe(document, {childList: true, subtree: true});
})"""
_TIME_AN_EDIT = """(temperature) => new Promise((resolve) => {
    const [input, start] = [document.querySelector('[name=t]'), performance.now()];
    const drawn = () => requestAnimationFrame(() => resolve((performance.now() - start) / 1000));
    new MutationObserver(drawn).observe(document.getElementById('results'), {childList: true});
    input.value = temperature;
    input.dispatchEvent(new Event('input', {bubbles: true}));
})"""
_IS_KEPT = "async () => Boolean(navigator.serviceWorker.controller && await caches.match('compiled/program.zip'))"


class Line(NamedTuple):
    work: str
    measured: float
    limit: float


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass


@contextlib.contextmanager
def _serving(folder: Path) -> Iterator[str]:
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=str(folder))) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/?lang=en"
        finally:
            server.shutdown()


@contextlib.contextmanager
def _visit(url: str, profile: Path) -> Iterator[Any]:
    """In a browser that is newly started, and has only what it kept on the disk."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch_persistent_context(
            profile,
            executable_path=shutil.which("chromium") or shutil.which("google-chrome"),
            args=["--disable-background-networking", "--disable-component-update"],
        )
        try:
            browser.add_init_script(_NOTE_FIRST_RESULT)
            page = browser.pages[0]
            page.goto(url)
            yield page
        finally:
            browser.close()


def measure(root: Path) -> Iterator[Line]:
    site, profile = root / "site", root / "profile"
    command = [sys.executable, "-m", "labreport", "site", "-o", str(site), "--runtime", str(PYODIDE)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    size = sum(len(gzip.compress(path.read_bytes(), 6)) for path in site.rglob("*") if path.is_file())
    yield Line("`site`, all files with Pyodide, gzipped, against its limit (MB)", size / 1e6, MOST_MEGABYTES)
    with _serving(site) as url:
        with _visit(url, profile) as page:
            page.locator("[name=t]").wait_for()
            page.locator("#example").click()
            page.locator("#results svg").first.wait_for(timeout=60_000)
            while not page.evaluate(_IS_KEPT):
                page.wait_for_timeout(500)
            edits = [page.evaluate(_TIME_AN_EDIT, str(temperature)) for temperature in range(10, 31)]
        returns = []
        for _ in range(5):
            with _visit(url, profile) as page:
                returns.append(page.evaluate("firstResult"))
    yield Line("`site`, the results after an edit, against its limit (s)", statistics.median(edits), MOST_AFTER_EDIT)
    yield Line(
        "`site`, the first result on a return, against its limit (s)", statistics.median(returns), MOST_ON_RETURN
    )


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        lines = [*measure(Path(name))]
    for line in lines:
        print(f"{line.work}: {line.measured:.2f} of {line.limit}")
    return 0 if all(line.measured <= line.limit for line in lines) else 1


if __name__ == "__main__":
    sys.exit(main())
