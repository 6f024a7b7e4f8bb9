"""Serving the page on this computer only."""

import contextlib
import http.client
import logging
import socket
import sys
import threading
import webbrowser

from waitress.server import create_server

from labreport._language.catalogue import Lang
from labreport._language.text import say

from .app import UPLOAD_BYTES, create_app

_HOST, _USUAL_PORT = "127.0.0.1", 8765  # one usual port, because the browser keeps typed data by address


def serve(port: int | None, open_browser: bool, lang: Lang | None) -> None:
    wanted = _USUAL_PORT if port is None else port
    try:
        listener = _listen(wanted)
    except OSError:
        if port is None and open_browser and _is_ours(wanted):  # the launcher was clicked again
            print(f"http://{_HOST}:{wanted}/")
            webbrowser.open(f"http://{_HOST}:{wanted}/")
            return
        listener = _listen(0)
        print(*say("Port {port} is busy, so another is used.", port=wanted).lines(lang), sep="\n")
    url = f"http://{_HOST}:{listener.getsockname()[1]}/"
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        create_app(), sockets=[listener], threads=8, max_request_body_size=UPLOAD_BYTES, ident="labreport"
    )
    how_to_stop = say("Keep this window open while you use the page. To stop, press Ctrl+C or close it.")
    print(url, *how_to_stop.lines(lang), sep="\n", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        server.run()


def _is_ours(port: int) -> bool:
    with (
        contextlib.suppress(OSError, http.client.HTTPException),
        contextlib.closing(http.client.HTTPConnection(_HOST, port, timeout=3)) as connection,
    ):
        connection.request("HEAD", "/static/main.js")
        return connection.getresponse().getheader("Server") == "labreport"
    return False


def _listen(port: int) -> socket.socket:
    listener = socket.socket()
    # On Windows SO_REUSEADDR would let two programs share the port.
    if sys.platform == "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((_HOST, port))
        listener.listen()
    except OSError:
        listener.close()
        raise
    return listener
