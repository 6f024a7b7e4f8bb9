"""An application served on one port, for the command line and for the desk's sharing alike."""

import atexit
import contextlib
import logging
import socket
import sys
import threading
from typing import Any

from flask import Flask
from waitress import wasyncore
from waitress.server import create_server
from werkzeug.exceptions import HTTPException

from labreport._language.catalogue import DEFAULT_LANG

from .order import Order
from .requests import Site
from .student_jobs import warm_up
from .workers import WorkFailed

_SPARE_THREADS = 24  # beyond the requests that wait for a worker: these answer "busy", and send the page itself


class Listener:
    def __init__(self, app: Flask, bound: socket.socket) -> None:
        self._site: Site = app.extensions["labreport"]
        self._sockets: dict[int, Any] = {}
        self._is_closing = False
        self._thread = threading.Thread(target=self.run, daemon=True)
        limits = self._site.limits
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._server: Any = create_server(
            app,
            self._sockets,
            sockets=[bound],
            threads=limits.waiting + _SPARE_THREADS,
            connection_limit=400,
            max_request_body_size=3 * limits.upload_bytes,  # up to this, the app's own clearer answer is given
            clear_untrusted_proxy_headers=False,  # so that the guard sees them
            ident="labreport",
        )

    def run(self) -> None:
        """Until it is closed, or Ctrl-C is pressed."""
        try:
            _warm_workers(self._site)
            while not self._is_closing:
                wasyncore.loop(timeout=1, map=self._sockets, count=1)
        except KeyboardInterrupt:
            self._server.task_dispatcher.shutdown()  # what is being saved gets a few seconds to end

    def run_in_background(self) -> None:
        self._thread.start()

    def close(self) -> None:
        """Ends what runs in the background: the port, the open connections, the workers and the threads."""
        self._is_closing = True
        self._server.pull_trigger()
        self._thread.join()
        wasyncore.dispatcher.close(self._server)  # waitress's own close would take the trigger too
        for connection in list(self._server.active_channels.values()):
            connection.handle_close()
        self._server.task_dispatcher.set_thread_count(0)  # so that no request begins any more
        self._site.workers.close()
        atexit.unregister(self._site.workers.close)
        self._server.task_dispatcher.shutdown()
        # A request that ends writes to the trigger, whose descriptor may by then belong to another file.
        if not self._server.task_dispatcher.threads:
            self._server.trigger.close()


def _warm_workers(site: Site) -> None:
    order = Order(DEFAULT_LANG, "pipe-loss", None, None, None, "", {"what": "pdf", "is_shared": site.is_shared})

    def warm() -> None:
        with contextlib.suppress(HTTPException, WorkFailed):
            site.workers.run(warm_up, order)

    for _ in range(len(site.workers) if site.is_shared else 1):
        threading.Thread(target=warm, daemon=True).start()


def listen(host: str, port: int) -> socket.socket:
    bound = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    # On Windows SO_REUSEADDR would let two programs share the port.
    if sys.platform == "win32":
        bound.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        bound.bind((host, port))
        bound.listen()
    except OSError:
        bound.close()
        raise
    return bound
