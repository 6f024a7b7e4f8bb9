"""The desk's button that shares the student's page. Everything here stays on the loopback address."""

import http.client
import tempfile
import threading
from urllib.parse import urlsplit

import ifaddr
import pytest
from playwright.sync_api import expect

from labreport._kinds import LABS
from labreport._model.problems import UsageError
from labreport._web import sharing
from labreport._web.listener import listen
from tests.helpers import serving

from .pages import assert_sound, drop, press

HERE = "127.0.0.1"


def free_port():
    with listen(HERE, 0) as bound:
        return bound.getsockname()[1]


def assert_free(port):
    listen(HERE, port).close()


def test_one_button_shares_the_open_runs_lab_and_stops(context, tmp_path):
    port, desk = free_port(), context.new_page()
    address = f"http://{HERE}:{port}/"
    with serving(
        env={"LABREPORT_DATA": str(tmp_path), "LABREPORT_SHARE_HOST": HERE, "LABREPORT_SHARE_PORT": str(port)}
    ) as url:
        assert urlsplit(url).port != port
        desk.goto(f"{url}?lang=en#instructor")
        expect(desk.locator("#runs-folder")).not_to_be_empty()
        drop(desk, {"valve.toml": (LABS / "starters" / "en.toml").read_bytes()})
        expect(desk.locator("#lab-name")).to_have_text("The loss of a valve")
        press(desk, "Share the page")
        expect(desk.locator("#shared")).to_contain_text(address)
        desk.reload()
        expect(desk.locator("#shared-lab")).to_contain_text("The loss of a valve")
        assert desk.get_by_alt_text("QR code").evaluate("code => code.decode().then(() => code.naturalWidth)")
        assert_sound(desk)

        with context.expect_page() as opened:
            desk.get_by_role("link", name="Page for the projector").click()
        student = opened.value
        student.get_by_role("link", name=address).click()
        expect(student.locator("#kind")).to_contain_text("The loss of a valve")
        expect(student.locator("#instructor-view")).to_have_count(0)
        for path in ("gradings", "labs", "sharing"):
            assert (
                context.request.get(f"{url}api/{path}").status,
                context.request.get(f"{address}api/{path}").status,
            ) == (200, 404)

        press(desk, "Stop sharing")
        expect(desk.locator("#shared")).to_be_hidden()
        assert_free(port)
        press(desk, "Share the page")
        expect(desk.locator("#shared")).to_contain_text(address)
    assert_free(port)


def test_stopping_ends_connections_workers_and_threads(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    switch, before = sharing.Sharing(HERE, 0), set(threading.enumerate())
    switch.start(None)
    try:
        connection = http.client.HTTPConnection(HERE, switch.shared.port, timeout=60)
        connection.request("GET", "/api/blank/pipe-loss")
        assert connection.getresponse().read().startswith(b"PK")
        processes = [worker._process for worker in switch.shared.listener._site.workers._all if worker._process]
    finally:
        switch.stop()
    assert connection.sock.recv(1) == b""
    connection.close()
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
    assert set(threading.enumerate()) <= before
    assert processes and all(process.poll() is not None for process in processes)
    assert list(tmp_path.iterdir()) == []


def test_a_busy_port_is_explained():
    with listen(HERE, 0) as other:
        busy = other.getsockname()[1]
        switch = sharing.Sharing(HERE, busy)
        switch.start(None)
        shared = switch.shared
        switch.stop()
    assert shared.port != busy
    assert f"Port {busy} is busy" in switch.notes(shared)[0].en


def test_no_network_and_a_changed_network_are_explained(monkeypatch):
    monkeypatch.setattr(sharing, "listen", lambda *_: pytest.fail("nothing may be opened"))
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: [ifaddr.Adapter("lo", "lo", [ifaddr.IP(HERE, 8, "lo")])])
    switch = sharing.Sharing(sharing.EVERY_ADDRESS, 0)
    with pytest.raises(UsageError, match="on no network"):
        switch.start(None)
    assert "network has changed" in switch.notes(sharing.Shared(None, ["192.0.2.1"], 1, None))[0].en
