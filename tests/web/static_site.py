"""A plain web space for the static site, and what a student does on the site. The buttons are named only here."""

import contextlib
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import expect

from tests.helpers import MEASUREMENT, ROOT

from .pages import RIGHT, assert_sound, cell, downloaded, go_to, open_menu, paste, press, type_the_rig

PYODIDE = ROOT / ".pyodide"


class Files(SimpleHTTPRequestHandler):
    """Like many web spaces, it does not know the types of Pyodide's files."""

    extensions_map = dict.fromkeys((".mjs", ".wasm"), "application/octet-stream") | {".js": "text/javascript"}

    def parse_request(self):
        is_read = super().parse_request()
        self.server.requests.append((self.command, self.path))
        return is_read and not self.server.is_down

    def send_head(self):
        if self.path.endswith("program.zip"):
            self.server.may_send_program.wait()
        del self.headers["If-Modified-Since"]  # the tests' releases follow one another within a second
        return super().send_head()

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def web_space(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Files, directory=folder)) as server:
        server.folder, server.url = folder, f"http://127.0.0.1:{server.server_port}/"
        server.requests, server.is_down, server.may_send_program = [], False, threading.Event()
        server.may_send_program.set()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.may_send_program.set()
            server.shutdown()


def wait_until(page, script):
    """Unlike Playwright's own wait, it takes a promise, and needs no eval that the page's policy forbids."""
    for _ in range(600):
        if page.evaluate(script):
            return
        page.wait_for_timeout(200)
    raise AssertionError(script)


def wait_until_kept(page):
    expect(page.locator("#works-offline")).not_to_be_empty()


def in_python(page, code):
    """The value of the code's last line in the page's own Python."""
    return page.workers[-1].evaluate("code => self.pyodide.runPython(code)", code)


def ask(page, path, **fields):
    """The bytes of a route's answer, through the page's own `call`. A field that is bytes goes as a file."""
    script = """async ([path, fields]) => {
        const { release } = JSON.parse(document.getElementById('program').textContent);
        const { call, formOf } = await import(new URL(`${release}/static/common.js`, location));
        for (const [name, value] of Object.entries(fields)) {
            if (Array.isArray(value)) fields[name] = new File([new Uint8Array(value)], name);
        }
        const bytes = new Uint8Array(await (await call(path, formOf(fields))).arrayBuffer());
        return new TextDecoder('utf-16').decode(Uint16Array.from(bytes));
    }"""
    sent = {name: list(value) if isinstance(value, bytes) else value for name, value in fields.items()}
    return page.evaluate(script, [path, sent]).encode("latin-1")


def printed(page, **options):
    """The PDF that the print dialog would save."""
    page.evaluate("() => { window.dialogs = 0; window.print = () => window.dialogs++; }")
    go_to(page, "Hand in")
    press(page, "Print or save as PDF")
    wait_until(page, "window.dialogs === 1")
    pdf = page.pdf(prefer_css_page_size=True, **options)
    page.keyboard.press("Shift")
    return pdf


def choose_kind(page, name):
    page.locator("#kind").select_option(name)


def offered_kinds(page):
    return page.locator("#kind option").evaluate_all("options => options.map(option => option.value)")


def start_anew(page, kind="pipe-loss"):
    choose_kind(page, kind)
    open_menu(page)
    press(page, "New empty sheet")


def type_the_readings(page):
    type_the_rig(page)
    paste(cell(page, 0, "h1"), MEASUREMENT.heads)


def work_out_and_hand_in(page):
    """From the typed readings through each step. Gives the sheet."""
    press(page, "Next: Own results →")
    for name, value in (("name", "Minta Ödön"), ("student_id", "M00004"), ("row", "2")):
        page.locator(f"[name={name}]").fill(value)
    paste(cell(page, 0, "Re"), [[f"{row[key]:.5g}" for key in ("Re", "f")] for row in RIGHT])
    paste(cell(page, 1, "q"), [[f"{RIGHT[1][key]:.5g}" for key in ("q", "v", "Re", "f", "zeta", "le")]])
    assert_sound(page)
    press(page, "Next: Summary →")
    page.locator("[name=summary]").fill("The pipe is smooth.")
    press(page, "Next: Hand in →")
    expect(page.locator("#checklist .done")).to_have_count(5)
    assert_sound(page)
    return sheet_of(page)


def accept_the_import(page):
    page.locator("#import-accept").click()


def sheet_of(page):
    return downloaded(page, "Download the sheet")


def results_workbook_of(page):
    return downloaded(page, "Results (xlsx)")


def self_check(page):
    """The text of the feedback."""
    go_to(page, "Own results")
    press(page, "Check my answers")
    press(page, "Show the right answers")
    feedback = page.frame_locator("#viewer iframe").locator("body")
    expect(feedback.locator(".answer").first).to_be_visible()
    text = feedback.inner_text()
    press(page, "Close")
    return text


def show_the_chart_on_a_phone(page):
    page.locator("#flip").click()
