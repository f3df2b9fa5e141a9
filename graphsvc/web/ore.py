"""OAI-ORE 1.0 resource maps. Each format is a map of its own, with its own IRI."""

from typing import NamedTuple

from pyoxigraph import Literal, NamedNode, Triple

from graphsvc.graph.neighbourhood import Neighbourhood
from graphsvc.sparql.formats import GRAPH_FORMATS, Format
from graphsvc.web.negotiation import ATOM

MAP_FORMATS = (*GRAPH_FORMATS, ATOM)


class ResourceMap(NamedTuple):
    graph: Neighbourhood
    aggregation: NamedNode
    description: list[Triple]  # of the aggregation and all that it leads to
    creator: NamedNode
    creator_name: str
    modified: str

    def iri(self, format: Format) -> NamedNode:
        return NamedNode(f"{self.aggregation.value}.{format.extension}")

    def triples(self, format: Format) -> list[Triple]:
        term, this = self.graph.term, self.iri(format)
        about_the_map: list[tuple[NamedNode, str, NamedNode | Literal]] = [
            (this, "rdf:type", term("ore:ResourceMap")),
            (this, "ore:describes", self.aggregation),
            (this, "dcterms:creator", self.creator),
            (this, "dcterms:modified", Literal(self.modified, datatype=term("xsd:dateTime"))),
            (this, "dcterms:format", Literal(format.media_type)),
            (self.creator, "rdf:type", term("foaf:Agent")),
            (self.creator, "foaf:name", Literal(self.creator_name)),
            *((self.aggregation, "ore:isDescribedBy", self.iri(other)) for other in MAP_FORMATS),
        ]
        return [Triple(s, term(p), o) for s, p, o in about_the_map] + self.description
