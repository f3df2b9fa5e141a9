"""Pages for people: the home page, a node's statements, and the ontology."""

from flask import Blueprint, Response, render_template
from pyoxigraph import NamedNode, Triple

from graphsvc.graph.neighbourhood import Neighbourhood
from graphsvc.sparql.formats import GRAPH_FORMATS, Format
from graphsvc.sparql.named import named_queries
from graphsvc.web.context import base_url, site, snapshot
from graphsvc.web.view import View

routes = Blueprint("pages", __name__)


@routes.get("/")
def home() -> str:
    store = snapshot().store
    graph = Neighbourhood(store, base_url())
    nodes = {
        heading: [
            quad.subject
            for quad in store.quads_for_pattern(None, graph.term("rdf:type"), graph.term(kind))
            if isinstance(quad.subject, NamedNode)
        ]
        for heading, kind in (("Institutions", "gs:Institution"), ("Repositories", "gs:Repository"))
    }
    labels = (label for found in nodes.values() for node in found for label in graph.labels(node))
    return render_template(
        "home.html",
        manifest=snapshot().manifest,
        lists=nodes,
        view=View(labels, base_url()),
        examples=[q for q in named_queries(site().settings.data).values() if not q.parameters],
    )


@routes.get("/healthz")
def health() -> Response:
    return Response("ok\n", mimetype="text/plain")


def show_node(node: NamedNode, triples: list[Triple], formats: tuple[Format, ...]) -> Response:
    view = View(triples, base_url())
    note = view.text(NamedNode(f"{node.value}.html"), "rdfs:comment")
    return Response(render_template("node.html", node=node, view=view, formats=formats, note=note))


def show_ontology(triples: list[Triple]) -> Response:
    node = NamedNode(f"{base_url()}ontology")
    view = View(triples, base_url())
    return Response(render_template("ontology.html", node=node, view=view, formats=GRAPH_FORMATS))
