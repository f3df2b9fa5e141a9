"""HTTP to the operator's own SPARQL store."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import httpx

from graphsvc.deadline import too_slow
from graphsvc.errors import QueryError
from graphsvc.rdf.formats import JSON, TURTLE
from graphsvc.settings import Settings
from graphsvc.sparql.dataset import Dataset, Screened
from graphsvc.sparql.remote import ERROR_KINDS, convert, refuse_partial, with_prologue
from graphsvc.sparql.request import Request
from graphsvc.sparql.results import Answer
from graphsvc.workers.limits import too_large

_NO_GRAPH = "urn:graphsvc:none"


class Endpoint:
    """An HTTP endpoint. A password in its address is sent on request, as Digest or Basic."""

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


def run_on_engine(
    engine: Endpoint, dataset: Dataset, request: Request, screened: Screened, settings: Settings
) -> Answer:
    """Run a query on the external engine. It sees only the base URL's graph, which `push` fills."""
    base_url = dataset.base_url
    form = {
        "query": with_prologue(screened.query, base_url, dataset.prefixes),
        "default-graph-uri": base_url if screened.selects_data else _NO_GRAPH,
        "named-graph-uri": _NO_GRAPH,
    }
    accept = {"Accept": (TURTLE if screened.is_graph else JSON).media_type}
    seconds, body = settings.query_timeout, bytearray()
    deadline = time.monotonic() + seconds
    try:
        with engine.post({}, data=form, headers=accept, timeout=seconds) as response:
            if response.status_code == 401:
                raise QueryError("busy", "The query engine does not accept this service's account.")
            if response.status_code != 200:
                kind = ERROR_KINDS.get(response.status_code, "failed")
                raise QueryError(kind, f"The engine {error_text(response)[:600]}")
            refuse_partial(response.headers)
            for block in response.iter_bytes():
                body += block
                if len(body) > 2 * settings.query_result_bytes:  # it may be wordier than ours
                    raise too_large(settings.query_result_bytes)
                if time.monotonic() > deadline:
                    raise too_slow("query", seconds)
        answer = convert(bytes(body), response.headers.get("Content-Type", ""), request)
    except httpx.ReadTimeout:
        raise too_slow("query", seconds) from None
    except httpx.HTTPError:
        raise QueryError("busy", "The query engine cannot be reached just now.") from None
    except (SyntaxError, ValueError) as error:
        raise QueryError("failed", f"The engine gave no usable answer: {error}") from None
    if len(answer.body) > settings.query_result_bytes:
        raise too_large(settings.query_result_bytes)
    return answer._replace(notices=screened.notices[answer.is_empty])
