"""A network as GraphML."""

from collections.abc import Iterator, Mapping

from lxml.builder import ElementMaker

from graphsvc.export.networks.exchange import node_attributes, type_of, xml_document
from graphsvc.export.networks.network import YEARS, Network
from graphsvc.query.sparql.results import Value
from graphsvc.read.parsing import NOT_IN_XML, Element

EXTENSION, MEDIA_TYPE = "graphml", "application/graphml+xml"
_GRAPHML = "http://graphml.graphdrawing.org/xmlns"
_e = ElementMaker(namespace=_GRAPHML, nsmap={None: _GRAPHML})


def write(network: Network) -> bytes:
    types = {
        "graph": {name: type_of(value) for name, value in network.about.items()},
        "node": node_attributes(network.nodes, besides=["id"]),
        "edge": {"weight": "double", **dict.fromkeys(YEARS, "long")},
    }

    def key(on: str, name: str) -> str:
        return name if on == "node" or name == "weight" else f"{on}_{name}"

    def data(on: str, row: Mapping[str, Value]) -> Iterator[Element]:
        known = (name for name in types[on] if row[name] is not None)
        return (_e.data(NOT_IN_XML.sub("", str(row[name])), key=key(on, name)) for name in known)

    keys = (
        _e.key({"id": key(on, name), "for": on, "attr.name": name, "attr.type": kind})
        for on, own in types.items()
        for name, kind in own.items()
    )
    graph = _e.graph(
        *data("graph", network.about), edgedefault="directed" if network.directed else "undirected"
    )
    graph.extend(_e.node(*data("node", node), id=str(node["id"])) for node in network.nodes)
    graph.extend(
        _e.edge(*data("edge", edge), source=str(edge["source"]), target=str(edge["target"]))
        for edge in network.edges
    )
    return xml_document(_e.graphml(*keys, graph))
