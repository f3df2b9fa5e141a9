"""The HTTP client for third parties. It uses httpcore, because httpx cannot be given a `Guard`."""

import gzip
import io
import ssl
import time
import zlib
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from typing import NamedTuple

import httpcore
import httpx

from graphsvc.fetch.failures import FetchError
from graphsvc.fetch.guard import DEFAULT_PORTS, Guard
from graphsvc.fetch.login import Login
from graphsvc.fetch.proxies import Proxies, as_proxy
from graphsvc.read import oai
from graphsvc.read.credentials import Credentials, public, without_secrets
from graphsvc.settings import Settings
from graphsvc.system.errors import SettingsError

MOST_REDIRECTS = 5
_GZIP_MAGIC = b"\x1f\x8b"
_BLOCK = 65_536


class Response(NamedTuple):
    url: str  # after redirects, and without secrets
    status: int
    headers: httpx.Headers
    body: bytes
    moved: bool  # there was at least one redirect, and all were permanent
    credentials: Credentials  # the source's secrets, which the body may quote


class Client:
    """A client for one thread. `typed` are the operator's own addresses, which may be private.

    `about` is the repository or Admin file whose own settings apply, with its secrets if it has
    any. `within` is the time, in seconds, for all that this client fetches. Cookies last as long
    as the client does.
    """

    def __init__(
        self, settings: Settings, typed: Iterable[str], about: str = "", within: float = 1e9
    ) -> None:
        trusted = frozenset(place for address in typed for place in _places(address))
        self._guard = Guard(None if settings.allow_private_hosts else trusted)
        self._timeout, self._size = settings.fetch_timeout, int(settings.fetch_size * 1e6)
        self._end = time.monotonic() + within
        self._guard_of_proxies = Guard(None)  # the operator set the proxies, so all are trusted
        self._certificates = _certificates(settings, about)
        self._proxies, self._cookies = Proxies(), httpx.Cookies()
        self._pools: dict[str, httpcore.ConnectionPool] = {}  # by proxy
        self._credentials = _credentials(settings, about)
        self._login = Login(self._credentials)
        contact = f" (mailto:{settings.operator_email})" if settings.operator_email else ""
        self._headers = {
            "User-Agent": f"graphsvc/{version('graphsvc')}{contact}",
            "Accept": "text/xml, application/xml, */*;q=0.1",
            "Accept-Encoding": "gzip",
            **({"From": settings.operator_email} if contact else {}),
        }

    def close(self) -> None:
        for pool in self._pools.values():
            pool.close()

    def get(
        self, address: str, headers: Mapping[str, str] | None = None, follow: bool = True
    ) -> Response:
        """Fetch the address, whatever its status. Raises FetchError if no response is received."""
        deadline = min(time.monotonic() + self._timeout, self._end)
        self._guard.deadline = self._guard_of_proxies.deadline = deadline
        try:
            url, statuses = httpx.URL(address), list[int]()
            while True:
                status, received, body = self._get(url, headers or {})
                if not (follow and status in (301, 302, 303, 307, 308) and "Location" in received):
                    moved = bool(statuses) and set(statuses) <= {301, 308}
                    return Response(
                        public(str(url)), status, received, body, moved, self._credentials
                    )
                statuses.append(status)
                if len(statuses) > MOST_REDIRECTS:
                    raise FetchError(f"more than {MOST_REDIRECTS} redirects")
                url = url.join(received["Location"])
        except (httpx.InvalidURL, ValueError, httpcore.LocalProtocolError) as error:
            cause = self._credentials.mask(without_secrets(str(error)))
            raise FetchError(f"not a usable address: {cause}") from None
        except httpcore.ProxyError as error:
            message = f"the proxy refused the connection: {str(error)[:80]}; see https_proxy"
            raise FetchError(message, transient=str(error).startswith("5")) from None
        except httpcore.TimeoutException:
            in_time = time.monotonic() < self._end
            raise FetchError("no complete answer within the time limit", in_time) from None
        except (httpcore.NetworkError, httpcore.ProtocolError) as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                cause = str(error).partition("failed: ")[2].partition(" (_ssl")[0]
                raise FetchError(
                    f"the certificate is not trusted ({cause}); see ca_bundle"
                ) from None
            way = " through the proxy" if self._proxies.for_url(url) else ""
            cause = self._credentials.mask(str(error))
            raise FetchError(f"the connection{way} failed: {cause}", transient=True) from None

    def _get(self, url: httpx.URL, headers: Mapping[str, str]) -> tuple[int, httpx.Headers, bytes]:
        if url.scheme not in DEFAULT_PORTS or not url.host or (url.port or 0) > 65535:
            raise FetchError(f"only http(s) addresses are fetched, not {public(str(url))[:80]!r}")
        url, login = self._login.prepare(url)
        request = httpx.Request("GET", url, headers={**self._headers, **login, **headers})
        self._cookies.set_cookie_header(request)
        target = httpcore.URL(
            scheme=url.raw_scheme, host=url.raw_host, port=url.port, target=url.raw_path
        )
        with self._pool(url).stream("GET", target, headers=request.headers.raw) as response:
            body = bytearray()
            for block in response.iter_stream():
                body += block
                self._check_size(body)
        # Detect gzip from the content: some servers compress without saying so, and some twice.
        content = bytes(body)
        for _ in range(2):
            content = self._gunzip(content) if content.startswith(_GZIP_MAGIC) else content
        received = httpx.Response(response.status, headers=response.headers, request=request)
        self._cookies.extract_cookies(received)
        return response.status, received.headers, content

    def _pool(self, url: httpx.URL) -> httpcore.ConnectionPool:
        if proxy := self._proxies.for_url(url):
            self._guard.check(url.raw_host.decode(), url.port or DEFAULT_PORTS[url.scheme])
        if proxy not in self._pools:
            self._pools[proxy] = httpcore.ConnectionPool(
                ssl_context=self._certificates,
                proxy=as_proxy(proxy) if proxy else None,
                network_backend=self._guard_of_proxies if proxy else self._guard,
            )
        return self._pools[proxy]

    def _gunzip(self, packed: bytes) -> bytes:
        """Decompress every gzip member. Truncation is left for the content's parser to detect."""
        content = bytearray()
        try:
            with gzip.GzipFile(fileobj=io.BytesIO(packed)) as members:
                while block := members.read1(_BLOCK):
                    content += block
                    self._check_size(content)
        except EOFError:
            pass
        except (zlib.error, gzip.BadGzipFile) as error:
            if not str(error).startswith("Not a gzipped file"):  # stray bytes after the last member
                raise FetchError(f"damaged gzip data: {error}", transient=True) from None
        return bytes(content)

    def _check_size(self, content: bytes | bytearray) -> None:
        if len(content) > self._size:
            raise FetchError(f"the response is larger than {self._size / 1e6:g} MB; see fetch_size")


def _places(address: str) -> list[tuple[str, int]]:
    """The host and port to trust. With no port, 80 and 443, as http may redirect to https."""
    try:
        url = httpx.URL(public(address))
    except httpx.InvalidURL:
        return []
    host = url.raw_host.decode()
    return [(host, port) for port in ([url.port] if url.port else DEFAULT_PORTS.values()) if host]


def _credentials(settings: Settings, about: str) -> Credentials:
    own, found = settings.of_repository(oai.repository_key(about)), Credentials.in_address(about)
    return found._replace(user=own.username, password=own.password) if own.username else found


def _certificates(settings: Settings, about: str) -> ssl.SSLContext | None:
    """The TLS context, or None for httpcore's: the system's CAs, `SSL_CERT_FILE` and certifi's."""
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
