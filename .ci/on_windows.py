"""A user's main jobs, run by the Windows build of Python in an empty folder: python on_windows.py SAMPLE_CLASS"""

import json
import subprocess
import sys
import urllib.request
import zipfile
from pathlib import Path

KINDS = ("pipe-loss", "heat-exchanger", "pipeline", "corrugated", "economic-diameter", "fitting-losses")
LABREPORT = [sys.executable, "-m", "labreport"]


def labreport(*arguments: str) -> None:
    done = subprocess.run([*LABREPORT, *arguments], capture_output=True, encoding="utf-8", timeout=600)
    assert (done.returncode, done.stderr) == (0, ""), (arguments, done.stderr)


def main(sample_class: str) -> None:
    assert sys.platform == "win32"
    for kind in KINDS:
        labreport("new", kind, "--example", "-o", f"{kind} ő.xlsx")
    Path("~$pipeline ő.xlsx").write_bytes(b"Excel's lock file")
    labreport("render", "*.xlsx")
    assert sorted(path.stem for path in Path().glob("*.pdf")) == sorted(f"{kind} ő" for kind in KINDS)

    labreport("render", "pipe-loss ő.pdf", "-o", "again.pdf")
    assert Path("again.pdf").read_bytes() == Path("pipe-loss ő.pdf").read_bytes()

    labreport("grade", sample_class, "--no-pdf")
    labreport("grade", sample_class, "--update", "--pdf")
    submissions = json.loads(Path("grades/grades.json").read_bytes())["submissions"]
    assert sum(one["score"] is not None for one in submissions) == 9
    assert all(Path("grades", one["feedback_pdf"]).read_bytes().startswith(b"%PDF") for one in submissions)

    model, roster = (str(Path(sample_class).with_name("assignment") / name) for name in ("model.xlsx", "roster.csv"))
    for _ in range(2):
        labreport("assign", model, "--roster", roster, "-o", "feladat ő")
    labreport("grade", "feladat ő/sheets/M00001.xlsx", "-o", "feladat ő", "--no-pdf")
    assert len(json.loads(Path("feladat ő/grades.json").read_bytes())["missing"]) == 5

    labreport("lab", "new")
    labreport("site", "-o", "oldal ő")
    labreport("site", "-o", "oldal ő", "--lab", "lab.toml")
    (program,) = Path("oldal ő").glob("release-*/program.zip")
    assert {"flask/app.py", "labreport/_templates/web/results.html"} <= set(zipfile.ZipFile(program).namelist())

    with subprocess.Popen([*LABREPORT, "serve", "--no-browser", "--port", "0"], stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            url = server.stdout.readline().decode().strip()
            browser = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"<title>labreport</title>" in browser.open(url, timeout=60).read()
            assert browser.open(f"{url}static/main.js", timeout=60).headers.get_content_type() == "text/javascript"
        finally:
            server.terminate()
    print("All kinds rendered, a PDF regenerated, a class graded, sheets issued, a site written, the page fetched.")


if __name__ == "__main__":
    main(sys.argv[1])
