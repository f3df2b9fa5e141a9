"""The one HTTP client. It speaks through httpcore, because httpx cannot be given a guard."""

import ssl
import time
import zlib
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from typing import NamedTuple

import httpcore
import httpx

from graphsvc.errors import SettingsError
from graphsvc.fetching.failures import FetchError
from graphsvc.fetching.guard import Guard
from graphsvc.settings import Settings
from graphsvc.sources import oai

MOST_REDIRECTS = 5
_DEFAULT_PORTS = {"http": 80, "https": 443}
_GZIP_MAGIC = b"\x1f\x8b"


class Response(NamedTuple):
    url: str  # after redirects
    status: int
    headers: httpx.Headers
    body: bytes
    moved: bool  # every redirect on the way was permanent, and there was one


class Client:
    """For one thread. `typed` are the addresses that the operator gave, which may be private.

    `about` is the repository or Admin file whose own settings apply. `within` is the time, in
    seconds, for all that this client fetches.
    """

    def __init__(
        self, settings: Settings, typed: Iterable[str], about: str = "", within: float = 1e9
    ) -> None:
        trusted = frozenset(place for address in typed for place in _places(address))
        self._guard = Guard(None if settings.allow_private_hosts else trusted)
        self._timeout, self._size = settings.fetch_timeout, int(settings.fetch_size * 1e6)
        self._end = time.monotonic() + within
        self._pool = httpcore.ConnectionPool(
            ssl_context=_certificates(settings, about), network_backend=self._guard
        )
        contact = f" (mailto:{settings.operator_email})" if settings.operator_email else ""
        self._headers = {
            "User-Agent": f"graphsvc/{version('graphsvc')}{contact}",
            "Accept": "text/xml, application/xml, */*;q=0.1",
            "Accept-Encoding": "gzip",
            **({"From": settings.operator_email} if contact else {}),
        }

    def close(self) -> None:
        self._pool.close()

    def get(
        self, address: str, headers: Mapping[str, str] | None = None, follow: bool = True
    ) -> Response:
        """A response of any status. Only a failure to get one raises."""
        self._guard.deadline = min(time.monotonic() + self._timeout, self._end)
        try:
            url, statuses = httpx.URL(address), list[int]()
            while True:
                status, received, body = self._get(url, headers or {})
                if not (follow and status in (301, 302, 303, 307, 308) and "Location" in received):
                    moved = bool(statuses) and set(statuses) <= {301, 308}
                    return Response(str(url), status, received, body, moved)
                statuses.append(status)
                if len(statuses) > MOST_REDIRECTS:
                    raise FetchError(f"more than {MOST_REDIRECTS} redirects")
                url = url.join(received["Location"])
        except (httpx.InvalidURL, ValueError, httpcore.LocalProtocolError) as error:
            raise FetchError(f"not a usable address: {error}") from None
        except httpcore.TimeoutException:
            in_time = time.monotonic() < self._end
            raise FetchError("no complete answer within the time limit", in_time) from None
        except (httpcore.NetworkError, httpcore.ProtocolError) as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                cause = str(error).partition("failed: ")[2].partition(" (_ssl")[0]
                raise FetchError(
                    f"the certificate is not trusted ({cause}); see ca_bundle"
                ) from None
            raise FetchError(f"the connection failed: {error}", transient=True) from None

    def _get(self, url: httpx.URL, headers: Mapping[str, str]) -> tuple[int, httpx.Headers, bytes]:
        if url.scheme not in _DEFAULT_PORTS or not url.host or (url.port or 0) > 65535:
            raise FetchError(f"only http(s) addresses are fetched, not {str(url)[:80]!r}")
        target = httpcore.URL(
            scheme=url.raw_scheme, host=url.raw_host, port=url.port, target=url.raw_path
        )
        sent = {"Host": url.netloc.decode(), **self._headers, **headers}
        with self._pool.stream("GET", target, headers=list(sent.items())) as response:
            body = bytearray()
            for block in response.iter_stream():
                body += block
                self._check_size(body)
        # Whatever the headers say: some servers compress unannounced, and some twice.
        content = bytes(body)
        for _ in range(2):
            content = self._gunzip(content) if content.startswith(_GZIP_MAGIC) else content
        return response.status, httpx.Headers(response.headers), content

    def _gunzip(self, packed: bytes) -> bytes:
        try:
            content = zlib.decompressobj(wbits=31).decompress(packed, self._size + 1)
        except zlib.error as error:
            raise FetchError(f"damaged gzip data: {error}", transient=True) from None
        self._check_size(content)
        return content

    def _check_size(self, content: bytes | bytearray) -> None:
        if len(content) > self._size:
            raise FetchError(f"the response is larger than {self._size / 1e6:g} MB; see fetch_size")


def _places(address: str) -> list[tuple[str, int]]:
    """A server's host and port. One on the default port may redirect from http to https."""
    try:
        url = httpx.URL(address)
    except httpx.InvalidURL:
        return []
    host = url.raw_host.decode()
    return [(host, port) for port in ([url.port] if url.port else _DEFAULT_PORTS.values()) if host]


def _certificates(settings: Settings, about: str) -> ssl.SSLContext | None:
    bundle = settings.of_repository(oai.repository_key(about)).ca_bundle
    if bundle is None:
        return None
    context = httpcore.default_ssl_context()
    try:
        context.load_verify_locations(settings.data / bundle)
    except OSError as error:
        raise SettingsError(
            f"the ca_bundle {settings.data / bundle} cannot be read: {error}"
        ) from None
    return context
