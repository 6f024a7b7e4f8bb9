"""Serving the page: on this computer only, or the student's part for others too."""

import contextlib
import http.client
import signal
import sys
import threading
import webbrowser

from labreport._language.catalogue import Lang
from labreport._language.text import say
from labreport._model.lab_file import LabFile

from . import sharing
from .addresses import names_for, not_ours, reachable_at, url_of
from .app import create_app
from .listener import Listener, listen

_HOST, _USUAL_PORT = "127.0.0.1", 8765  # one usual port, because the browser keeps typed data by address


def serve(port: int | None, open_browser: bool, lang: Lang | None, host: str | None, lab: LabFile | None) -> None:
    wanted = _USUAL_PORT if port is None else port
    try:
        bound = listen(host or _HOST, wanted)
    except OSError:
        if port is None and open_browser and not (host or lab) and _is_ours(wanted):  # the launcher was clicked again
            print(url_of(_HOST, wanted))
            webbrowser.open(url_of(_HOST, wanted))
            return
        try:
            bound = listen(host or _HOST, 0)
        except OSError:
            raise not_ours(host or _HOST) from None
        print(*say("Port {port} is busy, so another is used.", port=wanted).lines(lang), sep="\n")
    urls = [url_of(address, bound.getsockname()[1]) for address in reachable_at(host or _HOST)]
    app = create_app(names_for(host) if host else None, lab)
    if not host:
        sharing.add_to(app)
    server = Listener(app, bound)
    _announce(urls, bool(host), lang)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(urls[0] + ("share" if host else ""),), daemon=True).start()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the workers are cleared away
    with contextlib.suppress(KeyboardInterrupt):
        server.run()


def _announce(urls: list[str], is_shared: bool, lang: Lang | None) -> None:
    print(*urls, sep="\n")
    if is_shared:
        import segno

        segno.make(urls[0], micro=False).terminal(out=sys.stdout, compact=True, border=2)
        shared = say(
            "Anyone who reaches this address can use the student's page. The instructor's page is not offered."
        )
        print(*shared.lines(lang), sep="\n")
    how_to_stop = say("Keep this window open while you use the page. To stop, press Ctrl+C or close it.")
    print(*how_to_stop.lines(lang), sep="\n", flush=True)


def _is_ours(port: int) -> bool:
    with (
        contextlib.suppress(OSError, http.client.HTTPException),
        contextlib.closing(http.client.HTTPConnection(_HOST, port, timeout=3)) as connection,
    ):
        connection.request("HEAD", "/api/rubric")
        response = connection.getresponse()
        return response.status == 200 and response.getheader("Server") == "labreport"
    return False
