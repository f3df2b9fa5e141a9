"""A network as GEXF, for Gephi."""

from lxml.builder import ElementMaker

from graphsvc.networks.exchange import node_attributes, xml_document
from graphsvc.networks.network import Network

EXTENSION, MEDIA_TYPE = "gexf", "application/gexf+xml"
_GEXF = "http://www.gexf.net/1.2draft"


def write(network: Network) -> bytes:
    nodes, edges = network.nodes, network.edges
    direction = "directed" if network.directed else "undirected"
    e = ElementMaker(namespace=_GEXF, nsmap={None: _GEXF})
    attributes = node_attributes(nodes, besides=["id", "label"])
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
    return xml_document(e.gexf(graph, version="1.2"))
