"""/queries and /network."""

import threading
from collections.abc import Callable, Hashable
from functools import partial

from flask import Blueprint, Response, abort, current_app, render_template, request

from graphsvc import clock
from graphsvc.errors import QueryError, WrongArgument
from graphsvc.graph import lookup
from graphsvc.networks.formats.svg import MOST_DRAWN
from graphsvc.networks.network import network_formats, network_of, path_between
from graphsvc.networks.selection import NETWORKS, Filters, select
from graphsvc.querying.named import NamedQuery, named_queries, named_query
from graphsvc.rdf import formats
from graphsvc.sparql.results import Answer
from graphsvc.web.cache import cached
from graphsvc.web.context import base_url, run_query, site, snapshot
from graphsvc.web.negotiation import HTML, choose
from graphsvc.web.protocol import engine_header

routes = Blueprint("analysis", __name__)

MOST_NODES = 5000
_ROWS_ON_A_PAGE = 1000
_one_network = threading.Lock()


def _cached(key: Hashable, compute: Callable[[], Answer]) -> Answer:
    """For one day, as embargoes end."""
    return cached((clock.stamp()[:10], key), compute, lambda answer: len(answer.body))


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
        answer = _run(named, given, formats.JSON if format is formats.CSV else format)
        is_csv = format is formats.CSV
        response = Response(
            answer.as_result().to_csv() if is_csv else answer.body,
            headers=engine_header(answer),
            mimetype=(format if is_csv else answer.format).media_type,
        )
    response.vary.add("Accept")
    return response


def _run(named: NamedQuery, given: dict[str, str | None], format: formats.Format) -> Answer:
    asked = named.bind(given, lambda value, kind: base_url() + lookup.find(snapshot(), value, kind))
    run = partial(run_query, asked._replace(results=format))
    # An external engine changes when it is pushed to, which no snapshot tells of.
    return run() if site().settings.engine_url else _cached((asked.query, format), run)


def _show(named: NamedQuery, given: dict[str, str | None]) -> Response:
    result, failure = None, None
    if all(given[parameter.name] for parameter in named.parameters if parameter.required):
        try:
            result = _run(named, given, formats.JSON).as_result()
        except WrongArgument as error:
            failure = error
    page = render_template(
        "query.html",
        query=named,
        given=given,
        result=result,
        failure=failure,
        most_rows=_ROWS_ON_A_PAGE,
    )
    return Response(page, 400 if failure else 200)


@routes.get("/network/<name>")
def network(name: str) -> Response:
    name, _, format = name.partition(".")
    if (name not in NETWORKS or format not in network_formats()) and (name, format) not in (
        ("path", "json"),
        ("path", "csv"),
    ):
        abort(404, f"The networks are {', '.join(NETWORKS)}, as {', '.join(network_formats())}.")
    filters, ends = _filters(), (request.args.get("start", ""), request.args.get("end", ""))

    def compute() -> Answer:
        if not _one_network.acquire(timeout=2):
            raise QueryError("busy", "Another network is being worked out. Try again shortly.")
        try:
            body = (
                _path(*ends, filters, format) if name == "path" else _network(name, filters, format)
            )
        finally:
            _one_network.release()
        return Answer(formats.Format(format, format, (network_formats()[format].media_type,)), body)

    answer = _cached((name, format, filters, ends), compute)
    return Response(answer.body, mimetype=answer.format.media_type)


def _network(name: str, filters: Filters, format: str) -> bytes:
    ties = select(snapshot(), name, filters)
    if format == "svg":
        ties = ties.strongest(MOST_DRAWN)
    if len(ties.works) > MOST_NODES:
        advice = f"Narrow it down, or add top={MOST_NODES}; the command line has no limit."
        raise QueryError("limit", f"The network has {len(ties.works):,} nodes. {advice}")
    return network_of(snapshot(), ties).write(format)


def _path(start: str, end: str, filters: Filters, format: str) -> bytes:
    result = path_between(snapshot(), start, end, filters)
    return result.to_csv() if format == "csv" else current_app.json.dumps(result.rows).encode()


def _filters() -> Filters:
    given: dict[str, object] = {k: v for k in Filters._fields if (v := request.args.get(k))}
    for name in given.keys() & {"since", "until", "depth", "top"}:
        try:
            given[name] = int(request.args[name])
        except ValueError:
            abort(400, f"{name} must be a whole number.")
    return Filters(**given)  # type: ignore[arg-type]
