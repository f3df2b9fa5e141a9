"""Queries at an endpoint, through SPARQLWrapper: the operator's external engine, or any other.

This module loads rdflib, which takes long, so import it only when it is needed.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPException, HTTPResponse
from urllib import request as urllib
from urllib.error import HTTPError
from urllib.parse import unquote, urlsplit

from pyoxigraph import parse, parse_query_results, serialize
from SPARQLWrapper import SPARQLWrapper

from graphsvc.model import formats
from graphsvc.query.sparql.dataset import Dataset, Screened
from graphsvc.query.sparql.prologue import with_prologue
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.results import NOTICE_HEADER, Answer, Result
from graphsvc.settings import Settings
from graphsvc.system.deadline import too_slow
from graphsvc.system.errors import QueryError, SettingsError
from graphsvc.system.workers.limits import too_large

_NO_GRAPH = "urn:graphsvc:none"
_LONGEST_GET = 1500
_LONGEST_EMPTY = 2000  # bytes; a longer result is not read to see whether it is empty
_ERROR_KINDS = {400: "syntax", 403: "refused", 422: "limit", 503: "busy", 504: "timeout"}
_CUT_SHORT = ("X-SPARQL-MaxRows", "X-SQL-State")  # headers with which Virtuoso still answers 200


def run_remote(endpoint: str, request: Request, seconds: float) -> Answer:
    """Run a query at someone else's endpoint."""
    if not endpoint.startswith(("http://", "https://")):
        raise SettingsError(f"the endpoint must be an http(s) address, not {endpoint!r}")
    client = _Client(endpoint, seconds + 5)
    client.setQuery(request.query)
    if client.isSparqlUpdateRequest():
        raise QueryError("refused", "Updates are not sent: graphsvc query only reads.")
    client.setMethod("GET" if len(request.query) < _LONGEST_GET else "POST")
    try:
        with client.response(client.endpoint, if_unauthorized="refused") as response:
            answer = _convert(response.read(), response.headers.get_content_type(), request)
            notices = response.headers.get_all(NOTICE_HEADER, [])  # from another graphsvc
            return answer._replace(notices=tuple(notices))
    except (OSError, HTTPException) as error:
        raise QueryError("failed", f"{client.endpoint} gave no usable answer: {error}") from None


def run_on_engine(
    dataset: Dataset, request: Request, screened: Screened, settings: Settings
) -> Answer:
    """Run a query on the external engine. It sees only the base URL's graph, which `push` fills."""
    seconds, most = settings.query_timeout, settings.query_result_bytes
    client = _Client(settings.engine_url, seconds, urllib.ProxyHandler({}), _NoRedirects())
    # `setQuery` would only guess the form, which our parser knows.
    client.queryString = with_prologue(screened.query, dataset.base_url, dataset.prefixes)
    client.queryType = "CONSTRUCT" if screened.is_graph else "SELECT"
    client.setMethod("POST")
    default_graph = dataset.base_url if screened.selects_data else _NO_GRAPH
    client.addParameter("default-graph-uri", default_graph)
    client.addParameter("named-graph-uri", _NO_GRAPH)
    deadline, body = time.monotonic() + seconds, bytearray()
    try:
        with client.response("The engine", if_unauthorized="busy") as response:
            while block := response.read1(1 << 16):
                body += block
                if len(body) > 2 * most:  # it may be wordier than ours
                    raise too_large(most)
                if time.monotonic() > deadline:
                    raise TimeoutError
            if response.length:
                raise ValueError("it ends before its stated length")
            answer = _convert(bytes(body), response.headers.get_content_type(), request)
    except TimeoutError:
        raise too_slow("query", seconds) from None
    except (OSError, HTTPException):
        raise QueryError("busy", "The query engine cannot be reached just now.") from None
    if len(answer.body) > most:
        raise too_large(most)
    return answer._replace(notices=screened.notices[answer.is_empty])


class _Client(SPARQLWrapper):
    """It sends one query. A password in the address is sent on request, as Digest or Basic.

    It has an opener of its own, as SPARQLWrapper would install one for the whole process.
    """

    def __init__(self, address: str, seconds: float, *handlers: urllib.BaseHandler) -> None:
        url = urlsplit(address)
        host = url.netloc.rpartition("@")[2]
        super().__init__(url._replace(netloc=host).geturl(), agent="graphsvc")
        self.setOnlyConneg(True)
        if url.username:
            account = urllib.HTTPPasswordMgrWithDefaultRealm()
            account.add_password(None, host, unquote(url.username), unquote(url.password or ""))
            handlers += urllib.HTTPDigestAuthHandler(account), urllib.HTTPBasicAuthHandler(account)
        self._opener, self._seconds = urllib.build_opener(*handlers), seconds

    @contextmanager
    def response(self, name: str, if_unauthorized: str) -> Iterator[HTTPResponse]:
        """The response, if it is a whole answer. Errors call the endpoint by this name."""
        self.setReturnFormat("turtle" if self.queryType in ("CONSTRUCT", "DESCRIBE") else "json")
        try:
            with self._opener.open(self._createRequest(), timeout=self._seconds) as response:
                if any(header in response.headers for header in _CUT_SHORT):
                    message = "The engine cut the result short, at a limit of its own."
                    raise QueryError("limit", message)
                yield response
        except HTTPError as error:
            if error.code == 401:
                raise QueryError(if_unauthorized, f"{name} answered 401: not signed in.") from None
            said = error.read(2000).decode(errors="replace").partition("SPARQL query:")[0]
            message = f"{name} answered {error.code}: {' '.join(said.split())[:600]}"
            raise QueryError(_ERROR_KINDS.get(error.code, "failed"), message) from None
        except (SyntaxError, ValueError) as error:
            raise QueryError("failed", f"{name} gave no usable answer: {error}") from None


class _NoRedirects(urllib.HTTPRedirectHandler):
    def redirect_request(self, *_: object) -> None:
        """Following one would turn the POST into a GET without the query."""


def _convert(body: bytes, media_type: str, request: Request) -> Answer:
    if sent := formats.named(media_type, formats.RESULT_FORMATS):
        is_empty = len(body) < _LONGEST_EMPTY and _says_nothing(Answer(sent, body).as_result())
        written = parse_query_results(body, sent.results).serialize(format=request.results.results)
        return Answer(request.results, written or b"", is_empty=is_empty)
    if sent := formats.named(media_type, formats.GRAPH_FORMATS):
        triples = [quad.triple for quad in parse(body, sent.rdf)]
        written = serialize(triples, format=request.graph.rdf)
        return Answer(request.graph, written or b"", is_empty=not triples)
    raise ValueError(f"{media_type} is not a SPARQL result")


def _says_nothing(result: Result) -> bool:
    return len(result) < 2 and not any(value for row in result for value in row.values())
