"""OAI-ORE 1.0 resource maps. Each format is a map of its own, with its own IRI."""

from typing import NamedTuple

from graphsvc.rdf.formats import GRAPH_FORMATS, Format
from graphsvc.rdf.turtle import literal
from graphsvc.web.negotiation import ATOM

MAP_FORMATS = (*GRAPH_FORMATS, ATOM)


class ResourceMap(NamedTuple):
    aggregation: str  # its IRI
    description: dict[str, str]  # bodies by subject: the aggregation, then the nodes it links to
    creator: str
    creator_name: str
    modified: str

    def iri(self, format: Format) -> str:
        return f"{self.aggregation}.{format.extension}"

    def bodies(self, format: Format) -> dict[str, str]:
        aggregation, body = next(iter(self.description.items()))
        about_the_map = [
            "a ore:ResourceMap",
            f"ore:describes {aggregation}",
            f"dcterms:creator <{self.creator}>",
            f'dcterms:modified "{self.modified}"^^xsd:dateTime',
            f'dcterms:format "{format.media_type}"',
        ]
        maps = (f"ore:isDescribedBy <{self.iri(other)}>" for other in MAP_FORMATS)
        return {
            f"<{self.iri(format)}>": "\n".join(about_the_map),
            f"<{self.creator}>": f"a foaf:Agent\nfoaf:name {literal(self.creator_name)}",
            **self.description,
            aggregation: "\n".join([body, *maps]),
        }
