"""GraphML and GEXF."""

from lxml import etree
from lxml.builder import ElementMaker

from graphsvc.sources.parsing import Element
from graphsvc.sparql.results import Result

_GRAPHML = "http://graphml.graphdrawing.org/xmlns"
_GEXF = "http://www.gexf.net/1.2draft"
_TYPES = {str: "string", int: "long", float: "double"}


def graphml(nodes: Result, edges: Result, direction: str) -> bytes:
    e = ElementMaker(namespace=_GRAPHML, nsmap={None: _GRAPHML})
    attributes = _attributes(nodes, besides=["id"])
    declared = [("node", *attribute) for attribute in attributes.items()] + [
        ("edge", "weight", "double")
    ]
    keys = (
        e.key({"id": name, "for": on, "attr.name": name, "attr.type": kind})
        for on, name, kind in declared
    )
    graph = e.graph(edgedefault=direction)
    graph.extend(
        e.node(*(e.data(str(n[name]), key=name) for name in attributes), id=str(n["id"]))
        for n in nodes
    )
    graph.extend(
        e.edge(
            e.data(str(edge["weight"]), key="weight"),
            source=str(edge["source"]),
            target=str(edge["target"]),
        )
        for edge in edges
    )
    return _document(e.graphml(*keys, graph))


def gexf(nodes: Result, edges: Result, direction: str) -> bytes:
    e = ElementMaker(namespace=_GEXF, nsmap={None: _GEXF})
    attributes = _attributes(nodes, besides=["id", "label"])
    declared = (e.attribute(id=name, title=name, type=kind) for name, kind in attributes.items())
    listed, tied = e.nodes(), e.edges()
    for node in nodes:
        values = (e.attvalue({"for": name, "value": str(node[name])}) for name in attributes)
        listed.append(e.node(e.attvalues(*values), id=str(node["id"]), label=str(node["label"])))
    for number, edge in enumerate(edges):
        tied.append(
            e.edge(
                {name: str(edge[name]) for name in ("source", "target", "weight")}, id=str(number)
            )
        )
    graph = e.graph(
        e.attributes(*declared, {"class": "node"}), listed, tied, defaultedgetype=direction
    )
    return _document(e.gexf(graph, version="1.2"))


def _attributes(nodes: Result, besides: list[str]) -> dict[str, str]:
    first = nodes.rows[0] if nodes.rows else {}
    return {name: _TYPES[type(value)] for name, value in first.items() if name not in besides}


def _document(root: Element) -> bytes:
    return etree.tostring(root, encoding="utf-8", xml_declaration=True, pretty_print=True)
