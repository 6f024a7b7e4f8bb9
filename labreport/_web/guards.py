"""Which requests are served, and the headers of every answer."""

from urllib.parse import urlsplit

from flask import Response, abort, request

from .requests import site

_LOOPBACK = frozenset(("127.0.0.1", "localhost"))
_PROXY_HEADERS = ("forwarded", "via", "x-forwarded-", "x-real-ip")
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src data:; font-src data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
)


def host_name(host: str) -> str:
    """Without its port; empty if it is no host."""
    try:
        parts = urlsplit(f"//{host}")
        return (parts.hostname or "") if parts.netloc == host and "@" not in host and parts.port != 0 else ""
    except ValueError:
        return ""


def refuse_foreign() -> None:
    """Another site can make the browser call us, or point its own name at our address."""
    host, hosts = request.headers.get("Host", ""), site().hosts
    origins = [f"http://{host}", *([] if hosts is None else [f"https://{host}"])]
    if host_name(host) not in (hosts or _LOOPBACK) or request.headers.get("Origin", origins[0]) not in origins:
        abort(403)
    # The instructor's page is for this computer alone, not for whomever a proxy on it speaks for.
    if hosts is None and any(name.lower().startswith(_PROXY_HEADERS) for name, _ in request.headers):
        abort(403)


def add_headers(response: Response) -> Response:
    if request.path.endswith(".js"):  # the Windows registry may call scripts plain text, which browsers refuse to run
        response.mimetype = "text/javascript"
    response.headers.update(
        {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
    )
    return response
