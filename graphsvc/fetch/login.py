"""Sends a source's password and keys to its own server, and never to any other."""

from base64 import b64encode

import httpx

from graphsvc.fetch.failures import FetchError
from graphsvc.read.credentials import Credentials
from graphsvc.read.oai import ACCOUNT_ARGUMENT


class Login:
    def __init__(self, credentials: Credentials) -> None:
        self._credentials = credentials
        try:
            self._home = httpx.URL(credentials.address)
        except httpx.InvalidURL:
            self._home = httpx.URL()

    def prepare(self, url: httpx.URL) -> tuple[httpx.URL, dict[str, str]]:
        """The URL to request and the headers to add. No secret is redirected to another host."""
        _, user, password, secret = credentials = self._credentials
        given = url.query.decode().split("&") if url.query else []
        arguments = [a for a in given if not a.startswith(f"{ACCOUNT_ARGUMENT}=")]
        headers = {}
        if self._is_home(url):
            names = {argument.partition("=")[0] for argument in arguments}
            arguments = [a for a in secret if a.partition("=")[0] not in names] + arguments
            if user or password:
                account = b64encode(f"{user}:{password}".encode()).decode()
                headers["Authorization"] = f"Basic {account}"
        elif any(argument.partition("=")[2] in url.path for argument in _long(secret)):
            raise FetchError("the server redirects to another host, with the key in the address")
        else:
            arguments = [a for a in arguments if a not in secret and not credentials.occur_in(a)]
        if arguments != given:
            url = httpx.URL(f"{url.copy_with(query=None, fragment=None)}?{'&'.join(arguments)}")
        return url, headers

    def _is_home(self, url: httpx.URL) -> bool:
        """Whether the URL has the source's host and port, and no downgrade from https to http."""
        home = self._home
        is_safe = url.scheme in (home.scheme, "https")
        return (url.host, url.port) == (home.host, home.port) and is_safe


def _long(arguments: tuple[str, ...]) -> list[str]:
    """The query arguments whose values are too long to occur in a path by chance."""
    return [argument for argument in arguments if len(argument.partition("=")[2]) >= 8]
