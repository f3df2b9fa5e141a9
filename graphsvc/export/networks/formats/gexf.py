"""A network as GEXF, for Gephi. Nodes and edges last from their first year to their last."""

from collections.abc import Iterable

from lxml.builder import ElementMaker

from graphsvc.export.networks.exchange import about_as_text, node_attributes, xml_document
from graphsvc.export.networks.network import YEARS, Network
from graphsvc.query.sparql.results import Value
from graphsvc.read.parsing import Element

EXTENSION, MEDIA_TYPE = "gexf", "application/gexf+xml"
_GEXF = "http://www.gexf.net/1.2draft"
_e = ElementMaker(namespace=_GEXF, nsmap={None: _GEXF})


def write(network: Network) -> bytes:
    of_nodes = node_attributes(network.nodes, besides=["id", "label"])
    nodes = (
        _e.node(_values(node, of_nodes), _span(node), id=str(node["id"]), label=str(node["label"]))
        for node in network.nodes
    )
    edges = (
        _e.edge(
            {name: str(edge[name]) for name in ("source", "target", "weight")},
            _values(edge, YEARS),
            _span(edge),
            id=str(number),
        )
        for number, edge in enumerate(network.edges)
    )
    graph = _e.graph(
        _declared("node", of_nodes),
        _declared("edge", dict.fromkeys(YEARS, "long")),
        _e.nodes(*nodes),
        _e.edges(*edges),
        defaultedgetype="directed" if network.directed else "undirected",
        mode="dynamic",
        timeformat="double",
    )
    meta = _e.meta(_e.creator("graphsvc"), _e.description(about_as_text(network)))
    return xml_document(_e.gexf(meta, graph, version="1.2"))


def _declared(on: str, types: dict[str, str]) -> Element:
    declared = (_e.attribute(id=name, title=name, type=kind) for name, kind in types.items())
    return _e.attributes(*declared, {"class": on}, mode="static")


def _values(row: dict[str, Value], names: Iterable[str]) -> Element:
    known = (name for name in names if row[name] is not None)
    return _e.attvalues(*(_e.attvalue({"for": name, "value": str(row[name])}) for name in known))


def _span(row: dict[str, Value]) -> dict[str, str]:
    return {
        end: str(row[year]) for end, year in zip(("start", "end"), YEARS, strict=True) if row[year]
    }
