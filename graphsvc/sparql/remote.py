"""Queries at someone else's endpoint, whose address the operator gave."""

import ast
import re
from collections.abc import Iterable, Mapping
from http.client import HTTPException
from urllib.error import HTTPError

from pyoxigraph import parse, parse_query_results, serialize

from graphsvc.errors import QueryError, SettingsError
from graphsvc.rdf import formats
from graphsvc.sparql.request import Request
from graphsvc.sparql.results import NOTICE_HEADER, Answer, Result

_LONGEST_GET = 1500
_LONGEST_EMPTY = 2000  # bytes; a longer result is not read to see whether it is empty
_IN_A_PROLOGUE = re.compile(
    r"\s+|#.*|(?:(?P<base>BASE)|PREFIX\s*(?P<prefix>[^\s:]*):)\s*<[^>]*>", re.I
)
ERROR_KINDS = {
    400: "syntax",
    401: "refused",
    403: "refused",
    422: "limit",
    503: "busy",
    504: "timeout",
}


def run_remote(endpoint: str, request: Request, seconds: float) -> Answer:
    from SPARQLWrapper import SPARQLWrapper  # it loads rdflib, which nothing else here needs
    from SPARQLWrapper.SPARQLExceptions import SPARQLWrapperException

    if not endpoint.startswith(("http://", "https://")):
        raise SettingsError(f"the endpoint must be an http(s) address, not {endpoint!r}")
    client = SPARQLWrapper(endpoint, agent="graphsvc")
    client.setQuery(request.query)
    if client.isSparqlUpdateRequest():
        raise QueryError("refused", "Updates are not sent: graphsvc query only reads.")
    client.setReturnFormat("turtle" if client.queryType in ("CONSTRUCT", "DESCRIBE") else "json")
    client.setMethod("GET" if len(request.query) < _LONGEST_GET else "POST")
    client.setOnlyConneg(True)
    client.setTimeout(int(seconds) + 5)
    try:
        with client.query().response as response:
            refuse_partial(response.headers)
            answer = convert(response.read(), response.headers.get_content_type(), request)
            notices = response.headers.get_all(NOTICE_HEADER, [])  # from another graphsvc
            return answer._replace(notices=tuple(notices))
    except (SPARQLWrapperException, HTTPError) as error:
        if isinstance(error, HTTPError):
            status, said = error.code, error.read(2000).decode(errors="replace")
        else:  # SPARQLWrapper has read the body, and keeps only its repr
            status, quoted = (
                getattr(error.__context__, "code", 0),
                str(error).partition("Response:")[2],
            )
            said = ast.literal_eval(quoted.strip() or "b''").decode(errors="replace")
        message = f"{endpoint} answered {status}: {' '.join(said.split())[:600]}"
        raise QueryError(ERROR_KINDS.get(status, "failed"), message) from None
    except (OSError, HTTPException, SyntaxError, ValueError) as error:
        raise QueryError("failed", f"{endpoint} gave no usable answer: {error}") from None


def refuse_partial(headers: Iterable[str]) -> None:
    """Raise if the result is partial, which Virtuoso reports only in a header, with status 200."""
    if any(name.lower() in ("x-sparql-maxrows", "x-sql-state") for name in headers):
        raise QueryError("limit", "The engine cut the result short, at a limit of its own.")


def with_prologue(query: str, base_url: str | None, prefixes: Mapping[str, str]) -> str:
    """Add the BASE and PREFIX declarations that the query lacks. Some engines refuse duplicates."""
    at, after_base, declared = 0, 0, set()
    while found := _IN_A_PROLOGUE.match(query, at):
        at, after_base = found.end(), found.end() if found["base"] else after_base
        declared.add(found["prefix"])
    added = [f"BASE <{base_url}> "] * bool(base_url and not after_base)
    added += [
        f"PREFIX {p}: <{prefixes[p]}> " for p in prefixes if f"{p}:" in query and p not in declared
    ]
    return query[:after_base] + "".join(added) + "\n" * bool(added) + query[after_base:]


def convert(body: bytes, media_type: str, request: Request) -> Answer:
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
