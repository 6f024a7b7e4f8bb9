"""The desk's button that shares the student's page: a second listener, with none of the instructor's routes."""

import atexit
import errno
import os
import socket
import threading
from typing import NamedTuple

from flask import Blueprint, Flask, Response, current_app, jsonify, request

from labreport._kinds import kind_of_lab
from labreport._language.text import Text, say
from labreport._model.lab_file import LabFile
from labreport._model.problems import UsageError

from .addresses import EVERY_ADDRESS, has_no_network, names_for, not_ours, reachable_at, url_of
from .app import create_app
from .listener import Listener, listen
from .requests import page_language, site

_USUAL_PORT = 8766  # beside the desk's; and always the same, because browsers keep typed work by address
_PORTS_TRIED = 5

routes = Blueprint("sharing", __name__, url_prefix="/api/sharing")


class Shared(NamedTuple):
    listener: Listener
    addresses: list[str]
    port: int
    lab: LabFile | None


class Sharing:
    def __init__(self, host: str, port: int) -> None:
        self._host, self._wanted_port = host, port
        self._lock = threading.Lock()
        self.shared: Shared | None = None

    def start(self, lab: LabFile | None) -> None:
        """If it is shared already, perhaps from another tab, that goes on undisturbed."""
        with self._lock:
            if self.shared:
                return
            if has_no_network(self._host):
                raise UsageError(
                    say("This computer is on no network. Connect it to the students' Wi-Fi, and try again.")
                )
            app, bound = create_app(names_for(self._host), lab), self._bound()
            self.shared = Shared(Listener(app, bound), reachable_at(self._host), bound.getsockname()[1], lab)
            self.shared.listener.run_in_background()
            atexit.register(self.stop)

    def stop(self) -> None:
        with self._lock:
            if self.shared:
                self.shared.listener.close()
                self.shared = None
                atexit.unregister(self.stop)

    def _bound(self) -> socket.socket:
        """The next ports come before just any, so that even the stand-in is the same from day to day."""
        reason = None
        for port in (*range(self._wanted_port, min(self._wanted_port + _PORTS_TRIED, 2**16)), 0):
            try:
                return listen(self._host, port)
            except OSError as error:
                if error.errno == errno.EADDRNOTAVAIL:
                    raise not_ours(self._host) from None
                reason = error.strerror
        raise UsageError(say("The page cannot be shared, as no port could be opened ({reason}).", reason=reason))

    def notes(self, shared: Shared) -> list[Text]:
        notes: list[Text] = []
        if self._wanted_port not in (0, shared.port):
            busy = say(
                "Port {port} is busy, perhaps with another labreport, so the address is not the usual one. What "
                "students typed at the usual address does not show at this one.",
                port=self._wanted_port,
            )
            notes.append(busy)
        if reachable_at(self._host) != shared.addresses:
            notes.append(say("This computer's network has changed. Stop sharing and start again for the new address."))
        return notes


def add_to(app: Flask) -> None:
    host, port = os.environ.get("LABREPORT_SHARE_HOST"), os.environ.get("LABREPORT_SHARE_PORT", "")
    app.extensions["sharing"] = Sharing(host or EVERY_ADDRESS, int(port) if port.isdecimal() else _USUAL_PORT)
    app.register_blueprint(routes)


def _sharing() -> Sharing:
    sharing: Sharing = current_app.extensions["sharing"]
    return sharing


@routes.get("")
def state() -> Response:
    import segno

    if not (shared := _sharing().shared):
        return jsonify(addresses=[], lab=None, notes=[])
    lang, urls = page_language(), [url_of(address, shared.port) for address in shared.addresses]
    return jsonify(
        addresses=[{"url": url, "code": segno.make(url, micro=False).svg_data_uri(omitsize=True)} for url in urls],
        lab=kind_of_lab(shared.lab).form.title(lang) if shared.lab else None,
        notes=[note(lang) for note in _sharing().notes(shared)],
    )


@routes.post("/start")
def start() -> Response:
    """With the lab file of the run that is named, if it has one."""
    lab = None
    if key := request.form.get("run"):
        run, _ = current_app.extensions["runs"].get(key)
        with run.lock:
            lab = run.lab
    _sharing().start(lab or site().lab)
    return state()


@routes.post("/stop")
def stop() -> Response:
    _sharing().stop()
    return state()
