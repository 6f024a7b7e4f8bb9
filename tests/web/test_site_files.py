"""What `labreport site` writes, and what it leaves alone."""

import io
import json
import re
import zipfile

import pytest

from labreport import UsageError
from labreport._model.lab_file import LabFile
from labreport._report.pages import Page
from labreport._system.replacement import Replacement
from labreport._web.site import runtime
from labreport._web.site.folder import write_site
from labreport._web.site.program import libraries
from labreport._web.site.release import site_files
from tests.helpers import ROOT, write
from tests.own_labs.helpers import WEIR


@pytest.fixture(scope="module")
def files():
    return site_files([], None)


def named(files, ending):
    (data,) = (data for name, data in files.items() if name.endswith(ending))
    return data


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_scripts_and_styles_are_those_of_the_served_page(files):
    for path in (ROOT / "templates" / "web" / "static").glob("*.*"):
        assert named(files, f"/static/{path.name}") == path.read_bytes()
    page = files["index.html"].decode()
    assert set(re.findall(r'<(?:link rel="stylesheet" href|script defer src)="([^"]+)"', page)) <= set(files)
    assert page.count('"isStatic": true') == 2 and "instructor-view" not in page


def test_the_program_has_no_compiled_code_and_each_library_has_its_licence(files):
    names = zipfile.ZipFile(io.BytesIO(named(files, "program.zip"))).namelist()
    assert not [name for name in names if name.endswith((".so", ".pyd", ".pyc")) or name.startswith("numpy")]
    _, *parts = re.split(r"={80}\n(.*)\n={80}\n", named(files, "licences.txt").decode("utf-8-sig"))
    licences = {title.split()[0].strip(","): text for title, text in zip(parts[::2], parts[1::2], strict=True)}
    assert set(licences) == {"Pyodide", "CPython", "The", *(library.name for library in libraries())}
    assert [name for name, text in licences.items() if len(text) < 500] == []


def test_the_same_installation_gives_the_same_site(files):
    assert site_files([], None) == files


def test_two_lab_files_of_one_name_are_refused():
    with pytest.raises(UsageError, match="weir"):
        site_files([LabFile(WEIR.encode()), LabFile(WEIR.encode() + b"\n")], None)


def test_another_version_of_pyodide_is_refused(tmp_path):
    write(tmp_path, dict.fromkeys(runtime.FILES, b"") | {"package.json": b'{"version": "0.29.1"}'})
    for folder in (tmp_path, tmp_path / "missing"):
        with pytest.raises(UsageError, match=re.escape(f"pyodide@{runtime.VERSION}")):
            runtime.read_runtime(folder)


def test_the_docs_name_the_pinned_version():
    for name in ("site.md", "own-site.md", "sajat-oldal.md"):
        versions = re.findall(r"[Pp]yodide[@ -](\d[\d.]*\d)", (ROOT / "docs" / name).read_text("utf-8"))
        assert set(versions) <= {runtime.VERSION}


def test_a_folder_of_other_files_is_refused_untouched(tmp_path):
    theirs = {"index.html": b"my home page", ".new/notes.txt": b"mine"}
    for target in (write(tmp_path, theirs), tmp_path / "index.html"):
        with pytest.raises(UsageError, match="neither an empty folder"):
            write_site(target, {"index.html": b"ours"})
    assert contents(tmp_path) == theirs


def test_an_earlier_site_is_replaced_and_what_was_added_stays(tmp_path):
    write(tmp_path, {".git/HEAD": b"main"})
    write_site(tmp_path, {"old/static/a.js": b"1", "index.html": b"old"})
    write(tmp_path, {"handout.pdf": b"mine"})
    write_site(tmp_path, {"new/static/a.js": b"2", "index.html": b"new"})
    found = contents(tmp_path)
    assert json.loads(found.pop("labreport-site.json"))["files"] == ["new/static/a.js", "index.html"]
    assert found == {".git/HEAD": b"main", "handout.pdf": b"mine", "new/static/a.js": b"2", "index.html": b"new"}
    assert not (tmp_path / "old").exists()


def test_a_full_disk_leaves_the_earlier_site_whole(tmp_path, monkeypatch):
    write_site(tmp_path, {"old/a.js": b"1", "index.html": b"old"})
    before, usual = contents(tmp_path), Replacement.write

    def failing(self, name, data):
        if name == "index.html":
            raise OSError(28, "No space left on device")
        usual(self, name, data)

    monkeypatch.setattr(Replacement, "write", failing)
    with pytest.raises(OSError):
        write_site(tmp_path, {"new/a.js": b"2", "index.html": b"new"})
    assert contents(tmp_path) == before


def test_a_title_stays_text_in_the_footer_of_a_browser():
    page = Page('<!--style--><h1>"&lt;/<i>ő</i></h1>', "a{content:string(running-title)}").standalone(embed_fonts=False)
    assert r'a{content:"\000022\00003c\00002f\000151"}' in page
