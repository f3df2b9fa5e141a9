"""/sparql: the query operation of the SPARQL 1.1 Protocol."""

from collections.abc import Mapping
from string import punctuation
from urllib.parse import quote, urlsplit

from flask import Blueprint, Response, abort, render_template, request
from pyoxigraph import NamedNode

from graphsvc.model.formats import GRAPH_FORMATS, RESULT_FORMATS
from graphsvc.model.iris import graph_prefixes
from graphsvc.model.prefixes import VOID_PREFIXES
from graphsvc.query.named import NamedQuery, named_queries
from graphsvc.query.sparql.parser.queries import NO_UPDATES
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.results import NOTICE_HEADER, Answer
from graphsvc.system.errors import QueryError
from graphsvc.web import vocabulary
from graphsvc.web.context import base_url, is_asked, public_url, run_query, site, snapshot
from graphsvc.web.dataset import partitions, read_turtle
from graphsvc.web.examples import standalone
from graphsvc.web.negotiation import HTML, choose
from graphsvc.web.rdf import rdf_response

routes = Blueprint("protocol", __name__)

STATUS = {"syntax": 400, "refused": 403, "limit": 422, "failed": 500, "busy": 503, "timeout": 504}
_EDITOR_POLICY = (
    "default-src 'none'; script-src 'self' {0}; style-src 'self' 'unsafe-inline' {0};"
    " img-src 'self' data:; font-src 'self'; connect-src 'self'; form-action 'self';"
    " base-uri 'none'"
)
_DESCRIPTION = """
PREFIX sd: <http://www.w3.org/ns/sparql-service-description#>
PREFIX formats: <http://www.w3.org/ns/formats/>
<> a sd:Service ;
    sd:endpoint <> ;
    sd:supportedLanguage sd:SPARQL11Query ;
    sd:extensionFunction gs:matches, gs:score ;
    sd:resultFormat formats:SPARQL_Results_JSON, formats:SPARQL_Results_XML,
        formats:SPARQL_Results_CSV, formats:SPARQL_Results_TSV,
        formats:Turtle, formats:N-Triples, formats:RDF_XML, formats:JSON-LD ;
    sd:defaultDataset <#dataset> .
<#dataset> a sd:Dataset ; sd:defaultGraph <#graph> .
<#graph> a sd:Graph, void:Dataset ; void:triples {triples} .
"""


@routes.route("/sparql", methods=["GET", "POST"], strict_slashes=False)
def sparql() -> Response:
    query = _query()
    # SPARQLWrapper sends its choice under three names, in up to two spellings.
    names = [
        name for key in ("format", "output", "results") for name in request.values.getlist(key)
    ]
    if query is None:
        response = _describe_service(names)
    elif "html" in names:  # never by Accept alone: Java's default header prefers HTML
        response = _show(query)
    elif is_asked("download"):
        answer = run_query(Request(query), Answer.for_spreadsheet)
        response = Response(answer.body, 200, answer_headers(answer), answer.format.media_type)
        response.headers.set("Content-Disposition", "attachment", filename="results.csv")
    else:
        results, graph = choose(RESULT_FORMATS, names), choose(GRAPH_FORMATS, names)
        default, named = _graphs("default-graph-uri"), _graphs("named-graph-uri")
        answer = run_query(Request(query, results, graph, default, named))
        response = Response(
            answer.body, headers=answer_headers(answer), mimetype=answer.format.media_type
        )
    response.vary.add("Accept")
    return response


def answer_headers(answer: Answer) -> list[tuple[str, str]]:
    """Which engine ran, and the notices. Those quote the query, so odd characters are escaped."""
    notices = [(NOTICE_HEADER, quote(text, safe=f"{punctuation} ")) for text in answer.notices]
    return [("Query-Engine", f'{answer.engine}; reason="{answer.reason}"'), *notices]


def _query() -> str | None:
    posted = request.mimetype if request.method == "POST" else None
    if posted == "application/sparql-update" or "update" in request.values:
        raise QueryError("refused", NO_UPDATES)
    queries = request.values.getlist("query")
    if posted == "application/sparql-query":
        try:
            queries.append(request.get_data().decode("utf-8-sig"))
        except UnicodeDecodeError:
            abort(400, "The query must be encoded in UTF-8.")
    elif posted not in (None, "application/x-www-form-urlencoded", "multipart/form-data"):
        abort(415, "Post application/sparql-query or application/x-www-form-urlencoded.")
    if len(queries) > 1 or (posted and not queries):
        abort(400, "Give exactly one query.")
    return queries[0] if queries else None


def _graphs(parameter: str) -> list[str]:
    iris = list(dict.fromkeys(filter(None, request.values.getlist(parameter))))
    for iri in iris:
        try:
            NamedNode(iri)
        except ValueError:
            abort(400, f"{parameter} must be an absolute IRI.")
    return iris


def _describe_service(names: list[str]) -> Response:
    chosen = choose((*GRAPH_FORMATS, HTML), names)
    if chosen is HTML:
        return _show(None)
    endpoint = public_url("sparql")
    turtle = [_DESCRIPTION.format(triples=snapshot().manifest.triples), *partitions("<#graph>")]
    return rdf_response(read_turtle(turtle, endpoint), chosen, VOID_PREFIXES)


def _show(query: str | None) -> Response:
    answer, failure = None, None
    try:
        if query is not None:
            answer = run_query(Request(query), Answer.preview)
    except QueryError as error:
        failure = error
    settings, examples = site().settings, named_queries(site().settings.data)
    has_editor = query is None and bool(settings.yasgui_url)
    page = render_template(
        "sparql.html",
        query=standalone(examples["totals"]) if query is None else query,
        examples=examples.values(),
        preview=answer,
        failure=failure,
        settings=settings,
        editor=_editor_data(examples) if has_editor else None,
        prefixes=graph_prefixes(base_url()),
    )
    response = Response(page, STATUS[failure.kind] if failure else 200, mimetype="text/html")
    response.headers.extend(answer_headers(answer) if answer else [])
    if has_editor:
        source = "{}://{}".format(*urlsplit(settings.yasgui_url))
        response.headers["Content-Security-Policy"] = _EDITOR_POLICY.format(source)
    return response


def _editor_data(examples: Mapping[str, NamedQuery]) -> dict[str, object]:
    terms = vocabulary.entries()
    return {
        "examples": {name: standalone(example) for name, example in examples.items()},
        "prefixes": graph_prefixes(base_url()),
        "terms": {
            "class": [term.name for term in terms if term.is_class],
            "property": [term.name for term in terms if not term.is_class],
        },
    }
