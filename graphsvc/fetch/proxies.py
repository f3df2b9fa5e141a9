"""The proxy that `http_proxy`, `https_proxy` and `no_proxy` in the environment name."""

import ipaddress
from contextlib import suppress
from urllib.request import getproxies_environment

import httpcore
import httpx

from graphsvc.fetch.failures import FetchError
from graphsvc.fetch.guard import DEFAULT_PORTS


class Proxies:
    def __init__(self) -> None:
        self._variables = getproxies_environment()
        self._exceptions = self._variables.get("no", "").lower().replace(",", " ").split()

    def for_url(self, url: httpx.URL) -> str:
        """The proxy's address as in the environment, or an empty string for a direct connection."""
        is_direct = any(_covers(exception, url) for exception in self._exceptions)
        return "" if is_direct else self._variables.get(url.scheme, "")


def as_proxy(address: str) -> httpcore.Proxy:
    """Parse a proxy's address. The error does not quote it, as it may hold a password."""
    with suppress(httpx.InvalidURL):
        url = httpx.URL(address if "://" in address else f"http://{address}")
        if url.scheme in ("http", "https") and url.host:
            account = (url.username.encode(), url.password.encode()) if url.username else None
            return httpcore.Proxy(f"{url.scheme}://{url.netloc.decode()}", account)
    raise FetchError("http_proxy and https_proxy must be addresses such as http://proxy:3128")


def _covers(exception: str, url: httpx.URL) -> bool:
    """Whether a `no_proxy` entry ("*", a network, or a domain and optional port) covers the URL."""
    with suppress(ValueError):
        return ipaddress.ip_address(url.host) in ipaddress.ip_network(exception, strict=False)
    port = url.port or DEFAULT_PORTS[url.scheme]
    domain = "." + exception.lstrip("*.")
    return exception == "*" or any(
        f".{name}".endswith(domain) for name in (url.host, f"{url.host}:{port}")
    )
