"""The static site in Chromium, under a sub-path of a plain file server.

Python takes seconds to start there, so most tests share one page. No test reaches the CDN: its requests are answered
from the local copy of Pyodide, and the browser can look up no host.
"""

import io
import json
import re
import shutil

import openpyxl
import pypdf
import pytest
import segno
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from labreport._kinds import kind_names
from labreport._web.site import runtime
from tests.helpers import FIXTURES, MEASUREMENT, as_csv, cli, compute, form_rows, pdf_pages, xlsx
from tests.own_labs.helpers import MU, WEIR, weir_rows
from tests.reading.strangers import STRANGERS

from . import static_site as site
from .conftest import CHROMIUM, QUIET
from .pages import DESKTOP, PHONE, RIGHT, assert_sound, cell, drop, expect_row, go_to, link_of, marked, paste, press

pytestmark = [
    pytest.mark.skipif(not site.PYODIDE.is_dir(), reason="Pyodide is not installed: run .ci/pyodide"),
    pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH"),
]
NO_OTHER_HOST = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
PATH = "course/fluids lab"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=[*QUIET, *NO_OTHER_HOST])
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def labs(tmp_path_factory):
    """Two that have the same columns, so that only its name tells which a sheet is of. One has a photograph."""
    folder = tmp_path_factory.mktemp("labs")
    Image.new("RGB", (40, 20), "teal").save(folder / "rig.png")
    (folder / "weir.toml").write_text(WEIR, "utf-8")
    notch = WEIR.replace('name = "weir"', 'name = "notch"\npicture = "rig.png"').replace("2/3 *", "1/3 *")
    (folder / "notch.toml").write_text(notch.replace("A weir", "A notch"), "utf-8")
    return {name: folder / f"{name}.toml" for name in ("weir", "notch")}


@pytest.fixture(scope="module")
def server(tmp_path_factory, labs):
    folder = tmp_path_factory.mktemp("www")
    options = ("--runtime", site.PYODIDE, "--lab", labs["weir"], "--lab", labs["notch"])
    assert cli("site", "-o", folder / PATH, *options).returncode == 0
    with site.web_space(folder) as server:
        yield server


def watched(browser, **options):
    context = browser.new_context(**{"viewport": DESKTOP, "locale": "en-GB"} | options)
    context.set_default_timeout(60_000)
    context.errors, context.requests = [], []
    context.on("weberror", lambda error: context.errors.append(error.error))
    context.on("request", lambda request: context.requests.append(request))
    context.on("dialog", lambda dialog: dialog.accept())
    return context


@pytest.fixture(scope="module")
def loaded(browser, server):
    with watched(browser) as context:
        page = context.new_page()
        page.goto(f"{server.url}{PATH}/")
        site.wait_until_kept(page)
        expect(page.locator("#loading")).to_be_hidden(timeout=120_000)
        yield page


@pytest.fixture
def page(loaded, server):
    """Whatever a test does on it, nothing fails, and nothing is asked for but the site's own files."""
    site.start_anew(loaded)
    yield loaded
    assert loaded.context.errors == []
    root = f"{server.url}{PATH}/".replace(" ", "%20")
    files = {"", *json.loads((server.folder / PATH / "labreport-site.json").read_bytes())["files"]}
    sent = [request for request in loaded.context.requests if not request.url.startswith(("data:", "blob:"))]
    assert {(request.method, request.post_data_buffer) for request in sent} == {("GET", None)}
    assert {request.url.removeprefix(root) for request in sent} <= files
    assert {method for method, _ in server.requests} == {"GET"}


def test_a_student_types_checks_and_takes_the_sheet_to_hand_in(page):
    assert_sound(page)
    site.type_the_readings(page)
    expect_row(page, 7)
    sheet = site.work_out_and_hand_in(page)
    assert marked(sheet).submission.percent == 100
    expect(page.locator("[data-download=export], [data-download=pdf]")).to_have_count(0)
    assert "Minta Ödön" in site.self_check(page)
    reynolds = [row["Re"] for row in RIGHT]
    assert [row["Re"] for row in compute(sheet)["rows"]] == pytest.approx(reynolds, rel=1e-3)
    results = openpyxl.load_workbook(io.BytesIO(site.results_workbook_of(page)), data_only=True)
    assert pytest.approx(reynolds[7], rel=1e-3) in [value for sheet in results for row in sheet.values for value in row]


def test_a_teammate_takes_the_readings_from_the_link_in_the_qr_code(page, browser):
    site.type_the_readings(page)
    link = link_of(page)
    assert page.locator("#qr-code").get_attribute("src") == qr_code_of(link)
    assert_sound(page)
    page.keyboard.press("Escape")
    with watched(browser, viewport=PHONE, has_touch=True) as context:
        teammate = context.new_page()
        teammate.goto(link)
        expect(cell(teammate, 7, "h7")).to_have_value(str(MEASUREMENT.heads[7][6]))
        expect(teammate.locator("#results")).to_contain_text(f"{RIGHT[7]['Re']:.0f}", timeout=120_000)
        assert context.errors == []


def qr_code_of(text):
    return segno.make(text, error="L", micro=False).svg_data_uri(scale=4, light="#fff")


def approximately(data):
    """The two Pythons have different C libraries, which may round a logarithm's last bit differently."""
    if isinstance(data, dict):
        return {key: approximately(value) for key, value in data.items()}
    if isinstance(data, list):
        return [*map(approximately, data)]
    return pytest.approx(data, rel=1e-9) if isinstance(data, float) else data


def test_every_kind_gives_the_json_of_the_command_line_and_its_documents(page):
    assert sorted(site.offered_kinds(page)) == sorted([*kind_names(), "weir", "notch"])
    for kind in kind_names():
        sheet = site.ask(page, f"example/{kind}")
        code = f"import json, labreport; json.dumps(labreport.evaluate(labreport.load({sheet!r})).data())"
        expected = json.loads(json.dumps(compute(sheet)))  # what `compute --json` prints
        assert json.loads(site.in_python(page, code)) == approximately(expected), kind
        assert b"</html>" in site.ask(page, "document/html", file=sheet), kind
        assert site.ask(page, "document/xlsx", file=sheet).startswith(b"PK"), kind


def test_a_foreign_sheet_is_proposed_a_meaning(page):
    drop(page, {"sheet.csv": as_csv(STRANGERS["spanish pump, vacuum gauge"].rows, encoding="cp1252")})
    expect(page.locator("[name=proposal]")).to_be_checked()
    assert_sound(page)
    site.accept_the_import(page)
    expect(page.locator("#results")).to_contain_text("21.5")  # the first head, in m


def test_other_formats_are_read_and_a_fault_is_named(page):
    for name in ("pipe-loss.ods", "1.0/pipe-loss.pdf"):
        answer = json.loads(site.ask(page, "evaluate", file=(FIXTURES / name).read_bytes()))
        assert (answer["kind"], answer["problems"]) == ("pipe-loss", [])
    answer = json.loads(site.ask(page, "evaluate", file=xlsx(form_rows(C24="7O5"))))
    assert [problem["cell"].partition("!")[2] for problem in answer["problems"]] == ["C24"]
    with pytest.raises(Exception, match="is not a kind of sheet"):
        site.ask(page, "blank/no-such-kind")


def test_every_bundled_library_can_be_imported(page):
    names = "charset_normalizer, chemicals, fluids, pypdf, segno, tomlkit, uncertainties, xlrd, xlsxwriter"
    assert site.in_python(page, f"import {names}; segno.make('a').svg_inline()").startswith("<svg")


def test_each_lab_file_is_a_kind_and_a_sheet_finds_its_own(page, labs):
    site.start_anew(page, "notch")
    page.locator("[name=b]").fill("20")
    paste(cell(page, 0, "H"), weir_rows()[3:])
    expect(page.locator("#results")).to_contain_text(f"{2 * MU[4]:.3f}")
    sheet = site.sheet_of(page)
    assert compute(sheet, lab=labs["notch"])["rows"][4]["mu"] == pytest.approx(2 * MU[4])
    assert b"data:image/png" in site.ask(page, "document/html", kind="notch", file=sheet)
    assert json.loads(site.ask(page, "import", kind="weir", file=sheet))["kind"] == "notch"


def test_the_printed_protocol_is_on_a4_with_its_footer_and_our_font(page):
    site.type_the_readings(page)
    expect_row(page, 7)
    pdf = site.printed(page, display_header_footer=True)
    pages, reader = pdf_pages(pdf), pypdf.PdfReader(io.BytesIO(pdf))
    title = "Measuring the losses of a water pipe"
    assert reader.metadata.title == title
    assert [bool(re.match(f"{number} ?{title}", text)) for number, text in enumerate(pages, 1)] == [True] * len(pages)
    assert not re.search(r"127\.0\.0\.1|Before you hand it in", " ".join(pages))
    assert f"{RIGHT[7]['Re']:.0f}" in " ".join(pages)
    assert [round(float(side) / 72 * 25.4) for side in reader.pages[0].mediabox[2:]] == [210, 297]
    fonts = [font.get_object() for font in reader.pages[0]["/Resources"]["/Font"].values()]
    assert fonts and all("STIX" in font["/BaseFont"] for font in fonts)
    expect(page.locator("#printed")).to_have_count(0)
    expect(page).to_have_title("labreport")


def test_the_policy_stops_the_page_from_reaching_another_origin(page, tmp_path):
    script = """address => new Promise((resolve) => {
        addEventListener('securitypolicyviolation', (event) => resolve(event.effectiveDirective), {once: true});
        setTimeout(resolve, 10_000);
        const request = new XMLHttpRequest();
        request.open('GET', address);
        request.send();
    })"""
    with site.web_space(tmp_path) as other:
        for where in (page, page.workers[-1]):
            assert where.evaluate(script, other.url) == "connect-src"
    assert other.requests == []
    page.context.requests[:] = [request for request in page.context.requests if request.url != other.url]


def test_work_that_never_ends_is_stopped_and_the_page_goes_on(page):
    site.type_the_readings(page)
    expect_row(page, 7)
    site.in_python(page, "from labreport._web.site import answering\ndef hang(*_):\n    while True: pass")
    site.in_python(page, "answering.answer = hang")
    page.evaluate("""() => {
        const usual = setTimeout;
        window.setTimeout = (action, ms) => {
            if (ms === 120_000) window.setTimeout = usual;
            return usual(action, ms === 120_000 ? 100 : ms);
        };
    }""")
    with pytest.raises(Exception, match="took too long"):
        site.ask(page, "blank/pipe-loss")
    assert len(compute(site.sheet_of(page))["rows"]) == len(MEASUREMENT.heads)


def test_from_the_first_visit_on_a_phone_through_offline_to_a_new_release(browser, tmp_path, labs):
    """With Pyodide from the CDN, and a second site on the same host."""

    def from_the_local_copy(route):
        path = site.PYODIDE / "node_modules" / "pyodide" / route.request.url.removeprefix(runtime.CDN)
        route.fulfill(path=path, headers={"Access-Control-Allow-Origin": "*"})

    def cache_names():
        return page.evaluate("caches.keys()")

    assert cli("site", "-o", tmp_path / "a").returncode == 0
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    with site.web_space(tmp_path) as server, watched(browser, viewport=PHONE, has_touch=True) as context:
        context.route(f"{runtime.CDN}*", from_the_local_copy)
        page = context.new_page()
        server.may_send_program.clear()
        page.goto(f"{server.url}a/")
        site.type_the_readings(page)
        expect(page.locator("#loading")).to_contain_text("being downloaded")
        site.wait_until(page, "document.querySelector('#loading progress').value > 0")
        assert_sound(page)
        server.may_send_program.set()
        expect(page.locator("#results")).to_contain_text(f"{RIGHT[7]['Re']:.0f}", timeout=120_000)
        site.wait_until_kept(page)
        site.wait_until(page, "caches.match('compiled/program.zip').then(Boolean)")
        page.evaluate("navigator.serviceWorker.register('../b/service-worker.js').then(() => {})")
        site.wait_until(page, "navigator.serviceWorker.getRegistration('../b/').then(found => Boolean(found.active))")
        own, other = cache_names()

        server.is_down = True
        context.unroute(f"{runtime.CDN}*")
        context.set_offline(True)
        page.reload()
        expect_row(page, 7)
        assert site.in_python(page, "import flask; flask.__file__").endswith(".pyc")
        site.show_the_chart_on_a_phone(page)
        assert_sound(page)
        press(page, "Data")
        assert "#readings=" in link_of(page)
        page.keyboard.press("Escape")
        assert marked(site.work_out_and_hand_in(page)).submission.percent == 100
        assert "Minta Ödön" in pdf_pages(site.printed(page))[0]
        go_to(page, "Readings")

        # While a file of the new release is cut short, the old release stays.
        assert cli("site", "-o", tmp_path / "a", "--lab", labs["weir"]).returncode == 0
        (program,) = (tmp_path / "a").glob("release-*/program.zip")
        whole = program.read_bytes()
        program.write_bytes(whole[:1000])
        server.is_down = False
        context.set_offline(False)
        update = """async () => {
            const { installing } = await (await navigator.serviceWorker.getRegistration()).update();
            while (installing && !['redundant', 'activated'].includes(installing.state)) {
                await new Promise((resume) => installing.addEventListener('statechange', resume));
            }
            return installing?.state;
        }"""
        assert page.evaluate(update) == "redundant"
        program.write_bytes(whole)
        assert page.evaluate(update) == "activated"
        assert "weir" not in site.offered_kinds(page)
        with page.expect_navigation():
            page.locator("#new-release button").click()
        expect(page.locator("[name=t]")).to_have_value(str(MEASUREMENT.t))
        assert "weir" in site.offered_kinds(page)
        expect(page.locator("#results")).to_contain_text(f"{RIGHT[7]['Re']:.0f}", timeout=120_000)
        expect(page.locator("#new-release")).to_be_hidden()
        assert cache_names() == [own, other, f"labreport {server.url}a/ {program.parent.name}"]
        assert context.errors == []
        assert all(request.url.startswith((server.url, runtime.CDN, "blob:", "data:")) for request in context.requests)


def test_the_language_is_the_preferred_or_the_chosen_and_a_browser_without_webassembly_is_told(browser, server):
    with watched(browser, locale="hu-HU") as context:
        context.add_init_script("delete window.WebAssembly")
        page = context.new_page()
        page.goto(f"{server.url}{PATH}/")
        expect(page.locator("#cannot-run")).to_contain_text("nem tudott elindulni")
        expect(page.locator("#steps button")).to_have_count(4)  # the form comes all the same
        assert_sound(page)
        page.evaluate("history.replaceState(null, '', '#kept')")
        with page.expect_request(re.compile("lang=en")):
            page.get_by_role("link", name="English").click()
        expect(page.locator("#cannot-run")).to_contain_text("could not start")
        assert page.evaluate("performance.getEntriesByType('navigation')[0].name").endswith("/?lang=en#kept")
        assert context.errors == []


def test_without_scripts_or_opened_as_a_file_it_says_so_in_both_languages(browser, server):
    as_file = (server.folder / PATH / "index.html").as_uri()
    for address, has_scripts in ((f"{server.url}{PATH}/", False), (as_file, True)):
        with watched(browser, java_script_enabled=has_scripts) as context:
            page = context.new_page()
            page.goto(address)
            for words in ("This page could not start", "Az oldal nem tudott elindulni"):
                expect(page.get_by_text(words)).to_be_visible()
