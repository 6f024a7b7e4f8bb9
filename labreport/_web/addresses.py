"""The addresses under which a shared page is reached."""

import ipaddress
import socket

import ifaddr

from labreport._language.text import quoted, say
from labreport._model.problems import UsageError

EVERY_ADDRESS = "0.0.0.0"
_EVERY = (EVERY_ADDRESS, "::")


def reachable_at(host: str) -> list[str]:
    """For every interface at once: this computer's addresses, the likeliest for a lab's network first."""
    if host not in _EVERY:
        return [host]
    found = (one.ip for adapter in ifaddr.get_adapters() for one in adapter.ips)
    addresses = [ipaddress.ip_address(ip) for ip in found if isinstance(ip, str)]
    usable = sorted(
        (one for one in addresses if not one.is_link_local), key=lambda one: (one.is_loopback, str(one)[:3] == "172")
    )
    others = [str(one) for one in usable if not one.is_loopback]
    return others or ["127.0.0.1"]


def has_no_network(host: str) -> bool:
    return host in _EVERY and reachable_at(host) == ["127.0.0.1"]


def names_for(host: str) -> set[str]:
    """What a browser may rightly send as Host."""
    names = {host.lower(), *reachable_at(host)} - {*_EVERY}
    if host in _EVERY:
        own = socket.gethostname().lower()
        names |= {"127.0.0.1", "::1", own, f"{own}.local"}
    return names | ({"localhost"} if names & {"127.0.0.1", "::1"} else set())


def url_of(host: str, port: int) -> str:
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/"


def not_ours(host: str) -> UsageError:
    return UsageError(
        say(
            "{host} is not an address of this computer. Give 0.0.0.0 for all of them, or one of these: {names}.",
            host=quoted(host),
            names=", ".join(reachable_at(EVERY_ADDRESS)),
        )
    )
