"""A lab of one's own, started and edited on the desk."""

import io
import tomllib
import zipfile
from urllib.parse import urlsplit

import pytest
from PIL import Image
from playwright.sync_api import expect

import labreport
from labreport._kinds import kind_names, labs_to_copy
from labreport._model.problems import SheetError
from labreport._system.failures import Failure
from labreport._system.worker import Worker
from labreport._web.app import create_app
from tests.helpers import serving, zipped

from .pages import assert_sound, downloaded, drop, press

TITLE = 'title = "The loss of a valve"'


@pytest.fixture
def data(tmp_path):
    return {"LABREPORT_DATA": str(tmp_path)}


@pytest.fixture
def desk(context, data):
    with serving(env=data) as url:
        yield at_the_desk(context, url)


@pytest.fixture(scope="module")
def client():
    app = create_app()
    yield app.test_client()
    app.extensions["labreport"].workers.close()


def at_the_desk(context, url):
    page = context.new_page()
    page.goto(f"{url}?lang=en#instructor")
    return page


def begin(page, title="The loss of a valve"):
    press(page, "New lab")
    page.locator("#lab-originals").get_by_role("button", name=title).click()
    expect(page.locator("#lab-verdict")).to_have_text("No faults.")


def rewrite(page, old, new):
    text = page.input_value("#lab-text")
    assert old in text
    page.locator("#lab-text").evaluate(
        "(box, [start, end]) => { box.focus(); box.setSelectionRange(start, end); }",
        [text.index(old), text.index(old) + len(old)],
    )
    page.keyboard.insert_text(new)


def protocol(page):
    return page.frame_locator("#lab-example").locator("body")


def kept_texts(folder):
    return [path.read_text("utf-8") for path in folder.glob("labs/*/lab.toml")]


def png():
    Image.new("RGB", (30, 20), "red").save(picture := io.BytesIO(), "png")
    return picture.getvalue()


def copied(client, original="starter"):
    path = f"/api/labs/{client.post('/api/labs?lang=en', data={'original': original}).json['key']}"
    return path, client.get(path).json["text"]


def tried(client, old, new):
    path, text = copied(client)
    client.post(path, data={"text": text.replace(old, new), "known": text})
    return client.post(f"{path}/trial?lang=en").json, text.replace(old, new).split("\n")


def test_faults_and_the_protocol_follow_the_typing(desk, tmp_path):
    press(desk, "New lab")
    expect(desk.locator("#lab-originals li")).to_have_count(len(labs_to_copy()) + 1)
    assert_sound(desk)
    press(desk, "Back to the desk")
    begin(desk)
    expect(protocol(desk)).to_contain_text("Mean loss coefficient")
    assert_sound(desk)
    protocol(desk).evaluate("scrollTo(0, 500)")
    rewrite(desk, TITLE, 'title = "My <b>tap</b>"')
    expect(protocol(desk)).to_contain_text("My <b>tap</b>")
    expect(desk.locator("#lab-title")).to_have_text("My <b>tap</b>")
    assert protocol(desk).evaluate("scrollY") == 500

    rewrite(desk, '"mean(zeta)"', '"mean(zeta_)"')
    expect(desk.locator("#lab-lines .faulty")).to_have_text('formula = "mean(zeta_)"')
    assert "mean(zeta_)" in kept_texts(tmp_path)[0]
    desk.reload()
    desk.locator("#lab-faults button").click()
    expect(desk.locator("#lab-lines .faulty")).to_be_in_viewport()
    expect(protocol(desk)).to_contain_text("My <b>tap</b>")
    expect(desk.locator("#assign-lab")).to_be_disabled()
    assert_sound(desk)
    for key in ("ArrowLeft", "ArrowLeft", "Backspace"):
        desk.keyboard.press(key)
    expect(desk.locator("#lab-verdict")).to_have_text("No faults.")

    desk.evaluate("document.addEventListener('assign-lab', ({detail}) => { document.title = detail.key; })")
    press(desk, "Set an assignment with this lab")
    expect(desk).to_have_title(next(tmp_path.glob("labs/*")).name)
    expect(desk.locator("#lab-list")).to_contain_text("My <b>tap</b>")
    assert_sound(desk)


def test_a_lab_travels_with_its_picture_and_is_deleted(desk, tmp_path):
    begin(desk, "The characteristic curves of a pump")
    drop(desk, {"broken.png": b"no picture"})
    expect(desk.locator("#lab-error")).to_contain_text("not a readable SVG, PNG or JPEG")
    desk.set_input_files("#lab-picture-file", {"name": "állás.png", "mimeType": "image/png", "buffer": png()})
    expect(protocol(desk).locator("img[src^='data:image/png']")).to_have_count(1)
    packed = downloaded(desk, "Download the lab")
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        assert (archive.namelist(), archive.read("állás.png")) == (["pump-curve-1.toml", "állás.png"], png())
    with pytest.raises(SheetError, match="pump-curve-1"):  # it does not pass for the shipped lab's
        labreport.load(downloaded(desk, "Blank workbook"))

    press(desk, "Delete the lab")
    expect(desk.locator("#lab-editor")).to_be_hidden()
    assert list(tmp_path.glob("labs/*")) == []
    press(desk, "New lab")
    drop(desk, {"lab.zip": packed})
    expect(desk.locator("#lab-editor")).to_be_visible()
    expect(desk.locator("#lab-verdict")).to_have_text("No faults.")
    expect(protocol(desk).locator("img[src^='data:image/png']")).to_have_count(1)
    assert list(tmp_path.glob("runs/*")) == []


def test_two_tabs_lose_nothing(desk, context, tmp_path):
    begin(desk)
    other = at_the_desk(context, desk.url.partition("?")[0])
    other.locator("#lab-list button").click()
    expect(other.locator("#lab-verdict")).to_have_text("No faults.")
    rewrite(desk, TITLE, 'title = "First"')
    expect(desk.locator("#lab-title")).to_have_text("First")
    rewrite(other, TITLE, 'title = "Second"')
    expect(other.locator("#lab-error")).to_contain_text("separate lab")
    expect(other.locator("#lab-notes")).to_contain_text("another lab is called “valve-1” too")
    assert sorted(tomllib.loads(text)["title"] for text in kept_texts(tmp_path)) == ["First", "Second"]


def test_typing_outlasts_a_reload_and_the_program(context, data, tmp_path):
    with serving(env=data) as url:
        begin(page := at_the_desk(context, url))
        rewrite(page, TITLE, 'title = "Hasty"')
        page.reload()
        expect(page.locator("#lab-title")).to_have_text("Hasty")
    rewrite(page, "Hasty", "Typed with no program")
    expect(page.locator("#offline")).not_to_be_empty()
    expect(page.locator("#lab-saved")).to_have_text("Not saved yet.")
    page.close()
    with serving(urlsplit(url).port, env=data):
        expect(at_the_desk(context, url).locator("#lab-list")).to_contain_text("Typed with no program")
    assert [tomllib.loads(text)["title"] for text in kept_texts(tmp_path)] == ["Typed with no program"]


@pytest.mark.parametrize("original", labs_to_copy())
def test_a_copy_is_sound_and_has_a_name_of_its_own(client, original):
    (path, first), (_, second) = copied(client, original), copied(client, original)
    names = {tomllib.loads(text)["name"] for text in (first, second)}
    assert len(names - set(kind_names())) == 2
    trial = client.post(f"{path}/trial").json
    assert (trial["faults"], bool(trial["example"])) == ([], True)


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("tolerance = 0.1", "tolerance = 0,1", "tolerance = 0,1"),
        ('valve.\n"""', "valve.", 'method = """'),
        ('x = "Re"', 'x = "Ree"', 'x = "Ree"'),
        ('label = "Pressure drop"\n', "", "[readings.dp]"),
        ("example = 20", "example = -20", "example = -20"),
    ],
)
def test_each_kind_of_fault_has_its_line(client, old, new, line):
    trial, lines = tried(client, old, new)
    assert lines[trial["faults"][0]["line"] - 1].startswith(line)


def test_the_name_of_a_shipped_lab_is_warned_about(client):
    trial, lines = tried(client, 'name = "valve', 'name = "weirs" # ')
    assert lines[trial["notes"][0]["line"] - 1].startswith('name = "weirs"')


def test_a_faulty_lab_is_listed_but_not_given_out(client):
    trial, _ = tried(client, "[values.d]", "[values.d")
    labs = client.application.extensions["labs"]
    assert {lab.key: lab.title.en for lab in labs.listed()}[trial["key"]] == "The loss of a valve"
    with pytest.raises(SheetError):
        labs.get(trial["key"])


def test_text_for_a_deleted_lab_is_kept(client):
    path, text = copied(client)
    client.post(f"{path}/delete")
    key = client.post(path, data={"text": "new\r\nwords", "known": text}).json["key"]
    assert client.get(f"/api/labs/{key}").json["text"] == "new\nwords"


@pytest.mark.parametrize(
    "content", [b"no zip", zipped({"a.toml": b"", "b.toml": b""}), zipped({"a.toml": bytes(10**6)})], ids=len
)
def test_what_is_not_one_lab_file_is_refused(client, content):
    assert client.post("/api/labs", data={"files": (io.BytesIO(content), "a.zip")}).status_code == 400


def test_a_trial_that_meets_its_time_limit_says_so(client, monkeypatch):
    monkeypatch.setattr(Worker, "run", lambda *_: Failure("no answer", "", "", timed_out=True))
    assert "took too long" in client.post(f"{copied(client)[0]}/trial?lang=en").json["error"]
