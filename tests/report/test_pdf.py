"""What a PDF must be, whichever engine made it."""

import functools
import http.server
import io
import json
import random
import re
import threading

import pypdf
import pytest
from PIL import Image

import labreport
from sample_data.simulation import Habit, work_row
from tests.helpers import KINDS, MEASUREMENT, SAMPLES, cli, each_engine, evaluated, form_rows, pdf_pages, write

SAMPLE = SAMPLES / "pipe-loss.xlsx"
TOP, BOTTOM = 791, 54  # of the text on an A4 page, in points
RULED_LINES = 113
BROKEN = b"print('noise'); raise OSError('cannot load library libsample-0')"


@functools.cache
def sample_pdf(kind, lang, engine):
    name = f"{kind}-en.xlsx" if lang == "en" else f"{kind}.xlsx"
    return labreport.render(evaluated(SAMPLES / name), engine=engine).data


def reader(data):
    return pypdf.PdfReader(io.BytesIO(data))


def fonts_of(data):
    pages = reader(data).pages
    return {font.get_object()["/BaseFont"] for page in pages for font in page["/Resources"]["/Font"].values()}


def bookmarks(data):
    def flattened(outline, level):
        for item in outline:
            if isinstance(item, list):
                yield from flattened(item, level + 1)
            else:
                yield level, item.title, pdf.get_destination_page_number(item)

    pdf = reader(data)
    return list(flattened(pdf.outline, 0))


def last_line(page):
    """Its height and its text, without the footer."""
    pieces = []

    def note(text, matrix, text_matrix, *_):
        height = pypdf.mult(text_matrix, matrix)[5]
        if text.strip() and height > BOTTOM:
            pieces.append((height, text))

    page.extract_text(visitor_text=note)
    lowest = min(height for height, _ in pieces)
    return lowest, " ".join(" ".join(text for height, text in pieces if height < lowest + 3).split())


def assert_well_broken(data):
    headings = {title for _, title, _ in bookmarks(data)}
    for page in reader(data).pages[:-1]:
        height, text = last_line(page)
        if re.search("Summary|összefoglalása", text) and height > BOTTOM + RULED_LINES:
            height, text = height - RULED_LINES, ""
        assert text not in headings
        assert not re.match(r"\d+\. táblázat|Table \d", text)
        assert height < (TOP + BOTTOM) / 2, f"page {page.page_number + 1} is half empty"


@each_engine
@pytest.mark.parametrize(("lang", "mark"), [("hu", ","), ("en", ".")])
def test_the_numbers_can_be_read_back_out_of_the_pdf(lang, mark, engine):
    text = " ".join(pdf_pages(labreport.render(evaluated(form_rows(), lang=lang), engine=engine).data))
    for number, heads in enumerate(MEASUREMENT.heads, 1):
        right = work_row(MEASUREMENT, heads, Habit(digits=15, whole_pascals=False))
        row = f"{number} {' '.join(map(str, heads))} {right['q']:.1f} {right['v']:#.4g} {right['Re']:.0f} "
        row += f"{right['f']:.5f} {right['zeta']:.3f} {right['le'] + 1e-9:.3f}"
        assert row.replace(".", mark) in text
        if number == 3:
            assert all(f"= {right[key]:.0f} Pa" in text for key in ("dp12", "dp23", "dp_bend"))
    assert "Minta Anna" in text


@each_engine
@pytest.mark.parametrize("lang", ["hu", "en"])
@pytest.mark.parametrize("kind", KINDS)
def test_every_sample_is_whole_translated_and_in_our_fonts(kind, lang, engine):
    data = sample_pdf(kind, lang, engine)
    pages, pdf = pdf_pages(data), reader(data)
    assert min(map(len, pages)) > 350
    other_language = "[áéíóöőúüű]" if lang == "en" else r"\b(the|and|of|flow)\b"
    assert not re.search(other_language, re.sub(r"Kármán|Dániel Zoltán|Egyenes,[^.]*|Fűtési[^.]*", "", " ".join(pages)))
    assert all(re.search("Protocol|STIXGeneral|DejaVuSerif$", font) for font in fonts_of(data))
    assert pdf.root_object["/Lang"] == lang
    assert all(pdf.metadata.title in page for page in pages)
    assert bookmarks(data)[0] == (0, pdf.metadata.title, 0)
    assert all("".join(title.split()) in "".join(pages[page].split()) for _, title, page in bookmarks(data))
    assert_well_broken(data)


@each_engine
def test_every_heading_is_a_bookmark_at_its_level(engine):
    found = [(level, title) for level, title, _ in bookmarks(sample_pdf("pipe-loss", "en", engine))]
    assert found[1:6] == [
        (1, "Notation"),
        (1, "1. Aim"),
        (1, "2. Method"),
        (2, "2.1. The rig"),
        (2, "2.2. Procedure and evaluation"),
    ]


@each_engine
@pytest.mark.parametrize("count", [3, 12, 16, 20, 33, 70])
def test_pages_break_well_at_any_number_of_rows(count, engine):
    chance = random.Random(count)
    flows = [300 + 10 * run for run in range(count)]
    rows = [["q [l/h]", "Δp [Pa]"], *([q, round(0.0815 * q**1.75 * chance.uniform(0.98, 1.02))] for q in flows)]
    result = evaluated(rows, values={"d": "10 mm", "l": "1 m", "t": "20"}, lang="en")
    data = labreport.render(result, engine=engine).data
    assert_well_broken(data)
    holding = [
        page for page in pdf_pages(data) if any(f" {n} {dp} {q} " in page for n, (q, dp) in enumerate(rows[1:], 1))
    ]
    assert len(holding) == 1 or count > 20
    assert all("Pa q l/h" in page for page in holding)


@each_engine
def test_a_name_in_another_alphabet_is_set_in_our_fonts(engine):
    data = labreport.render(evaluated(form_rows(B3="Nguyễn Иванова Ɂ ✓")), engine=engine).data
    assert "Nguyễn" in pdf_pages(data)[0].replace(" ", "")
    assert all(re.search("Protocol|STIXGeneral|DejaVu(Serif|Sans)$", font) for font in fonts_of(data))


@each_engine
def test_a_pdf_is_made_again_byte_for_byte_from_its_sheet_or_from_itself(engine, tmp_path):
    sheet = labreport.new_workbook("pipe-loss", example=True)
    first = labreport.render(evaluated(sheet, lang="en", values={"row": 5, "d": "21 mm"}), engine=engine).data
    assert labreport.render(evaluated(sheet, lang="en", values={"d": "21 mm", "row": 5}), engine=engine).data == first
    assert reader(first).attachments["source.xlsx"] == [sheet]
    cli("render", write(tmp_path, {"a.pdf": first}) / "a.pdf", env={"LABREPORT_ENGINE": engine})
    assert (tmp_path / "a-regenerated.pdf").read_bytes() == first


@each_engine
def test_a_template_gets_its_own_pictures_and_nothing_from_outside(engine, tmp_path, caplog):
    requests = []

    class Listener(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    picture = '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="20">'
    picture += '<text y="15" font-family="Protocol">{}</text></svg>'
    write(tmp_path, {"logo.svg": picture.format("Outside").encode(), "own/logo.svg": picture.format("Inside").encode()})
    with http.server.HTTPServer(("127.0.0.1", 0), Listener) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        cover = f'<p>Minta Tanszék</p><img src="logo.svg"><img src="{(tmp_path / "logo.svg").as_uri()}">'
        cover += f'<img src="http://127.0.0.1:{server.server_port}/a.png">{{% include "default/parts/cover.html" %}}'
        write(tmp_path, {"own/parts/cover.html": cover.encode()})
        document = labreport.render(evaluated(form_rows()), templates=tmp_path / "own", engine=engine)
        server.shutdown()
    page = pdf_pages(document.data)[0]
    assert [word in page for word in ("Minta Tanszék", "Inside", "Outside", "Minta Anna")] == [True, True, False, True]
    assert (len(document.notes), requests) == (2, [])
    caplog.clear()


@each_engine
def test_a_picture_wider_than_the_page_does_not_shrink_the_text(engine, tmp_path):
    write(tmp_path, {"parts/cover.html": b'<img src="logo.png">{% include "default/parts/cover.html" %}'})

    def layout(width):
        Image.new("L", (width, width // 100)).save(tmp_path / "logo.png")
        return pdf_pages(labreport.render(evaluated(SAMPLE), templates=tmp_path, engine=engine).data)

    assert layout(3000) == layout(600)


def test_html_names_the_pictures_that_were_not_found(tmp_path):
    cover = b'<a href="https://example.org"><img src="logo.png"></a><img src="seal.svg"><p>url(text.png)</p>'
    write(tmp_path, {"parts/cover.html": cover, "parts/logo.png": b"", "seal.svg": b"<svg/>"})
    write(tmp_path, {"style.css": b"body { background: url(paper.png) }"})
    notes = labreport.render(evaluated(form_rows(), lang="en"), templates=tmp_path, format="html").notes
    assert [note.rpartition(": ")[2] for note in notes] == ["paper.png", "logo.png"]


@each_engine
def test_a_damaged_picture_is_named(engine, tmp_path, caplog):
    Image.effect_noise((50, 50), 64).save(tmp_path / "half.png")
    pictures = {"half.png": (tmp_path / "half.png").read_bytes()[:900], "text.png": b"no picture"}
    write(tmp_path, {"parts/cover.html": b'<img src="half.png"><img src="text.png">', **pictures})
    notes = labreport.render(evaluated(form_rows()), templates=tmp_path, engine=engine).notes
    assert sorted(note.rpartition(": ")[2] for note in notes) == ["half.png", "text.png"]
    caplog.clear()


def test_a_template_in_the_wrong_folder_is_pointed_out(tmp_path):
    def notes():
        return labreport.render(evaluated(form_rows(), lang="en"), templates=tmp_path, format="html").notes

    write(tmp_path, {"cover.html": b"Sample Department", "style.css": b""})
    assert notes() == (
        f"{tmp_path / 'cover.html'} replaces no template. For that, move it to {tmp_path / 'parts' / 'cover.html'}.",
    )
    write(tmp_path, {"parts/cover.html": b'{% include "cover.html" %}'})
    assert notes() == ()


def test_a_template_in_another_encoding_is_named(tmp_path):
    write(tmp_path, {"parts/cover.html": "Minta Tanszék".encode("cp1250")})
    with pytest.raises(labreport.UsageError, match=r"parts/cover\.html is not saved as UTF-8"):
        labreport.render(evaluated(form_rows()), templates=tmp_path, format="html")


@each_engine
def test_the_other_engine_takes_over_quietly(engine, tmp_path):
    other = "weasyprint" if engine == "plutoprint" else "plutoprint"
    env = {"PYTHONPATH": str(write(tmp_path / "broken", {f"{other}.py": BROKEN}))}
    done = cli("render", SAMPLE, "-o", tmp_path / "a.pdf", env=env)
    assert (done.returncode, done.stdout.strip(), done.stderr) == (0, str(tmp_path / "a.pdf"), "")
    assert (tmp_path / "a.pdf").read_bytes() == sample_pdf("pipe-loss", "hu", engine)
    cli("grade", SAMPLES / "class" / "M00001.xlsx", "-o", tmp_path / "out", env=env)
    assert "VISSZAJELZÉS" in pdf_pages((tmp_path / "out/feedback/M00001.pdf").read_bytes())[0].replace(" ", "")


@pytest.mark.parametrize("command", [["render", SAMPLE], ["render", SAMPLES / "class"], ["grade", SAMPLE]])
def test_an_engine_that_was_asked_for_and_cannot_load_says_why(command, tmp_path):
    env = {"PYTHONPATH": str(write(tmp_path / "broken", {"weasyprint.py": BROKEN})), "LABREPORT_ENGINE": "plutoprint"}
    done = cli(*command, "-o", tmp_path / "out", "--engine", "weasyprint", env=env)
    assert (done.returncode, done.stderr.count("libsample-0"), (tmp_path / "out").exists()) == (2, 2, False)


def test_an_unknown_engine_is_refused():
    with pytest.raises(labreport.UsageError, match="plutoprint"):
        labreport.render(evaluated(SAMPLE), engine="latex")


def test_with_no_engine_html_is_written_with_advice(tmp_path):
    env = {"PYTHONPATH": str(write(tmp_path / "broken", {"weasyprint.py": BROKEN, "plutoprint.py": BROKEN}))}
    done = cli("render", SAMPLE, "-o", tmp_path / "a.pdf", env=env)
    assert (done.returncode, done.stdout.strip(), "libsample-0" in done.stderr) == (0, str(tmp_path / "a.html"), True)
    done = cli("grade", SAMPLES / "class" / "M00001.xlsx", "-o", tmp_path / "out", env=env)
    assert (done.returncode, "libsample-0" in done.stdout, "(100 %)" in done.stdout) == (0, True, True)
    assert json.loads((tmp_path / "out/grades.json").read_bytes())["submissions"][0]["status"] == "graded"


@each_engine
def test_pictures_are_found_however_a_template_names_them(engine, tmp_path):
    names = ["a.png", "b c.jpg", "d&e.png", "f.png", "g.png", "print.jpg"]
    for width, name in enumerate(names, 11):
        Image.new("CMYK" if name == "print.jpg" else "RGB", (width, 10), "red").save(tmp_path / name)
    cover = """<img src='a.png'><img src=b%20c.jpg><img src="d&amp;e.png"><img src="print.jpg">"""
    cover += """<p style="background:url('f.png')">url(a.png)</p>"""
    style = '{% include "default/style.css" %} h2 { background: url(g.png) no-repeat }'
    write(tmp_path, {"parts/cover.html": cover.encode(), "style.css": style.encode()})
    document = labreport.render(evaluated(form_rows()), templates=tmp_path, engine=engine)
    assert (document.notes, "url(a.png)" in pdf_pages(document.data)[0]) == ((), True)
    assert set(re.findall(rb"/Width (\d+)", document.data)) >= {b"11", b"12", b"13", b"14", b"15", b"16"}


@each_engine
def test_a_summary_is_wrapped_between_words(engine):
    words = [f"{'measurement' * (1 + n % 2)}x" for n in range(60)]
    data = labreport.render(evaluated(form_rows(A31="Összefoglalás:", B31=" ".join(words))), engine=engine).data
    assert re.findall(r"\w*measurement\w*", " ".join(pdf_pages(data))) == words


@each_engine
def test_a_word_with_fi_can_be_searched_for(engine, tmp_path):
    write(
        tmp_path, {"style.css": b'{% include "default/style.css" %} @page { @top-right { content: "Staff office" } }'}
    )
    pages = pdf_pages(
        labreport.render(evaluated(SAMPLES / "fitting-losses-en.xlsx"), templates=tmp_path, engine=engine).data
    )
    assert all("Staff office" in page for page in pages)
    assert not re.search("[\ufb00-\ufb06]", "".join(pages))
    assert all("fitting" in page.lower() for page in pages)  # in the footer
