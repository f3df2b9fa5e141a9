"""An address to which `push` sends updates or whole graphs.

SPARQLWrapper, which asks all queries, does not speak the Graph Store Protocol.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import httpx


class StoreAddress:
    """A password in the address is sent on request, as Digest or Basic."""

    def __init__(self, address: str) -> None:
        url = httpx.URL(address)
        self._url, self._account = url.copy_with(userinfo=b""), (url.username, url.password)
        self.name = str(self._url.copy_with(query=None))
        self._client = httpx.Client(
            headers={"User-Agent": "graphsvc"},
            limits=httpx.Limits(max_keepalive_connections=0),  # so there is nothing to close
            trust_env=False,
        )

    @contextmanager
    def post(self, params: Mapping[str, Any], **options: Any) -> Iterator[httpx.Response]:
        url = self._url.copy_merge_params(params)
        with self._client.stream("POST", url, **options) as response:
            if response.status_code != 401 or not self._account[0]:
                yield response
                return
        wants_digest = "digest" in response.headers.get("WWW-Authenticate", "").lower()
        self._client.auth = (httpx.DigestAuth if wants_digest else httpx.BasicAuth)(*self._account)
        with self._client.stream("POST", url, **options) as response:
            yield response


def error_text(response: httpx.Response) -> str:
    said = next(response.iter_bytes(2000), b"").decode(errors="replace")
    return (
        f"answered {response.status_code}: {' '.join(said.partition('SPARQL query:')[0].split())}"
    )
