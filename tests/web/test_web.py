"""The server as a browser sees it; the journeys themselves are in the files beside this one."""

import ast
import io
import json
import re
import socket
import time
import urllib.parse
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import pytest

from labreport._web.app import create_app
from tests.helpers import KINDS, ROOT, SAMPLES, form_rows, serving, xlsx


@pytest.fixture(scope="module")
def client():
    return create_app().test_client()


def upload(client, data, path="/api/evaluate"):
    return client.post(path, data={"file": (io.BytesIO(data), "a.xlsx")})


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "127.0.0.1.other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Host": "other.example@127.0.0.1"},
        {"X-Forwarded-For": "127.0.0.1"},
        {"Forwarded": "for=127.0.0.1"},
        {"Origin": "http://localhost:1"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, headers):
    assert client.get("/", headers=headers).status_code == 403
    assert client.get("/", headers={"Origin": "http://localhost"}).status_code == 200


@pytest.mark.parametrize("lang", ["hu", "en"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_draft_of_an_upload_gives_the_same_results(client, kind, lang):
    first = upload(client, (SAMPLES / f"{kind}.xlsx").read_bytes(), f"/api/evaluate?lang={lang}").json
    again = client.post(f"/api/evaluate?lang={lang}", data={"kind": kind, "draft": json.dumps(first["draft"])}).json
    assert again["results"] == first["results"] is not None


@pytest.mark.parametrize(
    ("cells", "name"),
    [
        ({"C24": "7O5"}, "readings.2.h2"),
        ({"C14": "=A1"}, "d"),
        ({"A31": "d [mm]", "B31": 22}, "d"),
        ({"B14": "d [kg]"}, "d"),
    ],
)
def test_a_problem_stays_at_its_cell_until_it_is_mended(client, cells, name):
    first = upload(client, xlsx(form_rows(**cells))).json
    again = client.post("/api/evaluate", data={"kind": "pipe-loss", "draft": json.dumps(first["draft"])}).json
    assert [problem["name"] for problem in first["problems"] + again["problems"]] == [name, name]


@pytest.mark.parametrize(
    "draft", ["", "[]", '{"fields": 1}', '{"fields": {}, "units": {}, "tables": {"readings": [3]}}']
)
def test_a_malformed_draft_is_a_plain_error(client, draft):
    assert client.post("/api/evaluate", data={"kind": "pipe-loss", "draft": draft}).status_code == 400


def test_files_of_one_name_are_both_graded_and_stay_in_their_run(client):
    files = [(io.BytesIO((SAMPLES / "class" / f"M0000{n}.xlsx").read_bytes()), "../same.xlsx") for n in (1, 2)]
    run = client.post("/api/gradings", data={"files": files}).json["id"]
    for _ in range(600):
        if (state := client.get(f"/api/gradings/{run}").json)["finished"]:
            break
        time.sleep(0.1)
    assert sorted(row["student_id"] for row in state["rows"]) == ["M00001", "M00002"]
    for name in ("absent.html", "../run.json"):
        assert client.get(f"/api/gradings/{run}/files/{name}").status_code == 404


def test_every_message_that_names_an_option_has_a_wording_for_the_page():
    only_at_the_prompt = (
        "_cli",
        "launcher.py",
        "rubric_file.py",
        "map_file.py",
        "engines.py",
        "blanks.py",
        "lab_file.py",  # printed on a workbook
        "issuing.py",  # the desk asks its own question, and then always replaces
        "archive.py",  # these three: the page always updates, and keeps its record
        "earlier_run.py",
        "run.py",
    )
    for path in (path for path in (ROOT / "labreport").rglob("*.py") if not set(path.parts) & set(only_at_the_prompt)):
        calls = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)]
        covered = [call.args[0] for call in calls if getattr(call.func, "id", "") == "either"]
        for call in calls:
            if getattr(call.func, "id", "") == "say" and re.search(
                r"--\w|\{option\}|labreport (inspect|new)", call.args[0].value
            ):
                assert call in covered, (path, call.lineno)


def test_twenty_requests_at_once_each_get_their_own_result_on_a_spare_port():
    def ask(flow):
        draft = {
            "fields": {"d": "20", "l": "1000", "t": "20"},
            "units": {},
            "tables": {"readings": [{"q": flow, "dh12": 50}]},
        }
        body = urllib.parse.urlencode({"kind": "pipe-loss", "draft": json.dumps(draft)}).encode()
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            f"{url}api/evaluate", body, timeout=120
        ) as response:
            return json.load(response)["results"]

    flows = range(200, 220)
    with (
        socket.create_server(("127.0.0.1", 0)) as busy,
        serving(busy.getsockname()[1]) as url,
        ThreadPoolExecutor(20) as pool,
    ):
        assert f":{busy.getsockname()[1]}/" not in url
        together = list(pool.map(ask, flows))
        assert together == [ask(flow) for flow in flows]
    assert all(f"<td>{flow}</td>" in page for flow, page in zip(flows, together, strict=True))
    assert len({page.partition("</svg>")[0] for page in together}) == 20
