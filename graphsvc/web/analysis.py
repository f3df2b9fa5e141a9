"""/queries: the named queries, as pages and as data."""

from functools import partial

from flask import Blueprint, Response, abort, render_template, request

from graphsvc.export.networks.kinds import NETWORKS
from graphsvc.model import formats
from graphsvc.query.named import NODE_TYPES, NamedQuery, named_queries, named_query
from graphsvc.query.sparql.results import Answer, Reshape
from graphsvc.store.graph import choosing
from graphsvc.store.graph.candidates import candidate
from graphsvc.system import clock
from graphsvc.system.errors import WrongArgument
from graphsvc.web.cache import cached
from graphsvc.web.context import bound, is_for_a_spreadsheet, run_query, site, snapshot, view
from graphsvc.web.examples import standalone
from graphsvc.web.negotiation import HTML, choose
from graphsvc.web.protocol import answer_headers

routes = Blueprint("analysis", __name__)


@routes.get("/queries", strict_slashes=False)
def queries() -> str:
    return render_template(
        "queries.html", queries=named_queries(site().settings.data).values(), networks=NETWORKS
    )


@routes.get("/queries/<name>")
def query(name: str) -> Response:
    name, dot, extension = name.partition(".")
    named = named_query(name, site().settings.data)
    offered = (*formats.RESULT_FORMATS, HTML)
    format = (
        next((f for f in offered if f.extension == extension), None) if dot else choose(offered)
    )
    if named is None or format is None:
        abort(404, "There is no such query or format; /queries lists them.")
    given = {p.name: request.args.get(p.name) for p in named.parameters}
    if format is HTML:
        response = _show(named, given)
    else:
        if format is formats.CSV:
            reshape = Answer.for_spreadsheet if is_for_a_spreadsheet() else Answer.without_formulas
            answer = _run(named, given, formats.JSON, reshape)
        else:
            answer = _run(named, given, format)
        response = Response(answer.body, 200, answer_headers(answer), answer.format.media_type)
    response.vary.add("Accept")
    return response


def _run(
    named: NamedQuery,
    given: dict[str, str | None],
    format: formats.Format,
    reshape: Reshape | None = None,
) -> Answer:
    asked = bound(named, given)
    run = partial(run_query, asked._replace(results=format), reshape)
    # An external engine changes when it is pushed to, even if the snapshot stays the same.
    if site().settings.engine_url:
        return run()
    key = clock.stamp()[:10], asked.query, format, reshape  # for one day, as embargoes end
    return cached(key, run, lambda answer: len(answer.body))


def _show(named: NamedQuery, given: dict[str, str | None]) -> Response:
    preview, failure, chosen = None, None, []
    text = standalone(named)
    if all(given[parameter.name] for parameter in named.parameters if parameter.required):
        try:
            preview = _run(named, given, formats.JSON, Answer.preview)
            text = bound(named, given).query
            chosen = [
                choosing.choose(snapshot(), text_given, parameter.type)
                for parameter in named.parameters
                if parameter.type in NODE_TYPES and (text_given := given[parameter.name])
            ]
        except WrongArgument as error:
            failure = error
    page = render_template(
        "query.html",
        query=named,
        given=given,
        text=text,
        preview=preview,
        failure=failure,
        chosen=[candidate(snapshot(), view(), path) for path in chosen],
    )
    return Response(page, 400 if failure else 200)
