"""The home page and the health check."""

from collections import defaultdict

from flask import Blueprint, Response, render_template, url_for

from graphsvc.model.countries import country_name
from graphsvc.model.formats import GRAPH_FORMATS
from graphsvc.store.graph.captions import caption
from graphsvc.store.graph.charts import Chart, by_year
from graphsvc.store.graph.view import Term
from graphsvc.web.cache import cached
from graphsvc.web.context import require_a_graph_unless_new, site, snapshot, view
from graphsvc.web.negotiation import HTML, choose

routes = Blueprint("pages", __name__)


@routes.get("/")
def home() -> Response:
    """The home page. A client that asks for RDF is sent on to the description of the dataset."""
    description = url_for("dataset.description")
    if choose((HTML, *GRAPH_FORMATS)) is HTML:
        response = Response(_home_page())
    else:
        response = Response(f"See {description}\n", 303, {"Location": description}, "text/plain")
    response.headers["Link"] = f'<{description}>; rel="describedby"'
    response.vary.add("Accept")
    return response


def works_by_year() -> Chart:
    return cached("years", lambda: by_year(work.year for work in snapshot().catalog.works.all()))


def _home_page() -> str:
    graph = view()
    partners: dict[str, list[Term]] = defaultdict(list)
    for partner in graph.by_label(graph.sources(graph.term("gs:Institution"), "rdf:type")):
        partners[country_name(graph.text(partner, "gs:country"))].append(partner)
    repositories = graph.sources(graph.term("gs:Repository"), "rdf:type")
    return render_template(
        "home.html",
        manifest=snapshot().manifest,
        chart=works_by_year(),
        partners=dict(sorted(partners.items())),
        repositories=sorted(repositories, key=lambda node: caption(graph, node).casefold()),
        license=site().settings.license,
    )


@routes.get("/healthz")
def health() -> Response:
    require_a_graph_unless_new()
    return Response("ok\n", mimetype="text/plain")
