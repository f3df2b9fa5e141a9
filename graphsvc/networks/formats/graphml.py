"""A network as GraphML."""

from lxml.builder import ElementMaker

from graphsvc.networks.exchange import node_attributes, xml_document
from graphsvc.networks.network import Network

EXTENSION, MEDIA_TYPE = "graphml", "application/graphml+xml"
_GRAPHML = "http://graphml.graphdrawing.org/xmlns"


def write(network: Network) -> bytes:
    nodes, edges = network.nodes, network.edges
    direction = "directed" if network.directed else "undirected"
    e = ElementMaker(namespace=_GRAPHML, nsmap={None: _GRAPHML})
    attributes = node_attributes(nodes, besides=["id"])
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
    return xml_document(e.graphml(*keys, graph))
