"""OAI-ORE 1.0 resource maps. Each format is a map of its own, with its own IRI."""

from typing import NamedTuple

from graphsvc.model.formats import GRAPH_FORMATS, Format
from graphsvc.model.statements import Statement, is_a, link, literal
from graphsvc.web.negotiation import ATOM

MAP_FORMATS = (*GRAPH_FORMATS, ATOM)


class ResourceMap(NamedTuple):
    aggregation: str  # its IRI
    description: dict[str, list[Statement]]  # the aggregation, then the nodes it links to
    creator: str
    creator_name: str
    modified: str

    def iri(self, format: Format) -> str:
        return f"{self.aggregation}.{format.extension}"

    def nodes(self, format: Format) -> dict[str, list[Statement]]:
        aggregation, statements = next(iter(self.description.items()))
        about_the_map = [
            is_a("ore:ResourceMap"),
            link("ore:describes", aggregation),
            link("dcterms:creator", self.creator),
            Statement("dcterms:modified", self.modified, "xsd:dateTime"),
            literal("dcterms:format", format.media_type),
        ]
        maps = [link("ore:isDescribedBy", self.iri(other)) for other in MAP_FORMATS]
        return {
            self.iri(format): about_the_map,
            self.creator: [is_a("foaf:Agent"), literal("foaf:name", self.creator_name)],
            **self.description,
            aggregation: statements + maps,
        }
