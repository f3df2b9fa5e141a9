"""The home page, the ontology's page, and the health check."""

from collections import defaultdict

from flask import Blueprint, Response, render_template
from pyoxigraph import Quad, Store, Triple

from graphsvc.countries import country_name
from graphsvc.graph.charts import by_year
from graphsvc.graph.view import Term, View
from graphsvc.rdf.formats import GRAPH_FORMATS
from graphsvc.web.cache import cached
from graphsvc.web.context import base_url, site, snapshot, view

routes = Blueprint("pages", __name__)


@routes.get("/")
def home() -> str:
    graph = view()
    partners: dict[str, list[Term]] = defaultdict(list)
    for partner in graph.by_label(graph.sources(graph.term("gs:Institution"), "rdf:type")):
        partners[country_name(graph.text(partner, "gs:country"))].append(partner)
    return render_template(
        "home.html",
        manifest=snapshot().manifest,
        chart=by_year(cached("years", snapshot().catalog.works_by_year)),
        partners=dict(sorted(partners.items())),
        repositories=graph.by_label(graph.sources(graph.term("gs:Repository"), "rdf:type")),
        license=site().settings.license,
    )


@routes.get("/healthz")
def health() -> Response:
    return Response("ok\n", mimetype="text/plain")


def show_ontology(triples: list[Triple]) -> Response:
    store = Store()
    store.extend(Quad(triple.subject, triple.predicate, triple.object) for triple in triples)
    terms = View(store, base_url())
    node = terms.node("ontology")
    return Response(render_template("ontology.html", node=node, terms=terms, formats=GRAPH_FORMATS))
