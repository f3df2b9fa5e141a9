"""Fetches one host's files: one at a time, and only what its robots.txt allows."""

import threading
from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import urljoin, urlsplit

from protego import Protego

from graphsvc.fetch.client import MOST_REDIRECTS, Client, Response
from graphsvc.fetch.failures import FetchError
from graphsvc.fetch.visit import Host, Visit, refusal
from graphsvc.settings import Settings

AGENT = "graphsvc"
_LONGEST_DELAY, _MOST_ROBOTS_BYTES = 300, 512_000


class Hosts:
    """Each host's lock and robots.txt, shared by all threads, as a redirect may change hosts."""

    def __init__(self) -> None:
        self._hosts: dict[str, Host] = {}
        self.rules: dict[str, Protego | FetchError] = {}  # by the address of robots.txt

    def of(self, url: str) -> Host:
        return self._hosts.setdefault(urlsplit(url).netloc.lower(), Host())


class Downloader:
    def __init__(self, settings: Settings, hosts: Hosts, stop: threading.Event) -> None:
        self._settings, self._hosts, self._stop = settings, hosts, stop
        self._client = Client(settings, typed=[])

    def close(self) -> None:
        self._client.close()

    def get(self, url: str, validators: Mapping[str, str]) -> Response:
        """Fetch a file (status 200 or 304), following redirects here to obey each host's rules."""
        for _ in range(MOST_REDIRECTS + 1):
            rules = self._rules(url)
            if not rules.can_fetch(url, AGENT):
                raise FetchError("robots.txt does not allow fetching it", code="robots")
            visit = self._visit(url, min(rules.crawl_delay(AGENT) or 0, _LONGEST_DELAY))
            headers = {"Accept": "*/*", **validators}
            response = visit.ask(url, _usable, headers=headers, follow=False)
            if response.status in (200, 304):
                return response
            with suppress(ValueError):
                url = urljoin(url, response.headers["Location"])
        raise FetchError(f"more than {MOST_REDIRECTS} redirects")

    def _rules(self, url: str) -> Protego:
        """The host's robots.txt. By RFC 9309, a missing file allows all and a server error none."""
        address = urljoin(url, "/robots.txt")
        if address not in self._hosts.rules:
            try:
                self._hosts.rules[address] = self._visit(url, 0).ask(address, _parsed)
            except FetchError as error:
                self._hosts.rules[address] = FetchError(f"robots.txt cannot be read: {error}", True)
        if isinstance(rules := self._hosts.rules[address], FetchError):
            raise rules
        return rules

    def _visit(self, url: str, least_delay: float) -> Visit:
        delay, attempts = self._settings.harvest_delay, min(self._settings.harvest_attempts, 3)
        host = self._hosts.of(url)
        return Visit(self._client, max(delay, least_delay), attempts, host, stop=self._stop)


def _usable(response: Response) -> Response:
    if response.status in (200, 304) or (
        response.status // 100 == 3 and "Location" in response.headers
    ):
        return response
    raise refusal(response, "the file")


def _parsed(response: Response) -> Protego:
    if response.status >= 500 or response.status == 429:
        raise refusal(response, "robots.txt")
    body = response.body[:_MOST_ROBOTS_BYTES] if response.status == 200 else b""
    return Protego.parse(body.decode("utf-8-sig", "replace"))
