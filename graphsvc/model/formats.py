"""The formats that results and graphs are written in."""

from typing import NamedTuple

from pyoxigraph import QueryResultsFormat, RdfFormat


class Format(NamedTuple):
    extension: str
    title: str
    media_types: tuple[str, ...]  # the first is the one that is sent
    aliases: tuple[str, ...] = ()

    @property
    def media_type(self) -> str:
        return self.media_types[0]

    @property
    def rdf(self) -> RdfFormat:
        found = RdfFormat.from_media_type(self.media_type)
        assert found is not None
        return found

    @property
    def results(self) -> QueryResultsFormat:
        found = QueryResultsFormat.from_media_type(self.media_type)
        assert found is not None
        return found


JSON = Format("json", "JSON", ("application/sparql-results+json", "application/json"))
XML = Format("xml", "XML", ("application/sparql-results+xml", "application/xml", "text/xml"))
CSV = Format("csv", "CSV", ("text/csv",))
TSV = Format("tsv", "TSV", ("text/tab-separated-values",))

TURTLE = Format(
    "ttl",
    "Turtle",
    ("text/turtle", "application/x-turtle", "text/n3"),
    ("turtle", "n3", "application/turtle"),
)
RDF_XML = Format(
    "rdf",
    "RDF/XML",
    ("application/rdf+xml", "application/xml", "text/xml"),
    ("xml", "rdf+xml", "rdfxml"),
)
JSON_LD = Format(
    "jsonld", "JSON-LD", ("application/ld+json", "application/json"), ("json", "json-ld")
)
N_TRIPLES = Format(
    "nt", "N-Triples", ("application/n-triples", "text/plain"), ("ntriples", "n-triples")
)

# The first of each is the default.
RESULT_FORMATS = (JSON, XML, CSV, TSV)
GRAPH_FORMATS = (TURTLE, RDF_XML, JSON_LD, N_TRIPLES)


def named(name: str, among: tuple[Format, ...]) -> Format | None:
    """Find a format by extension, alias or media type."""
    name = name.partition(";")[0].strip().lower().replace(" ", "+")
    return next((f for f in among if name in (f.extension, *f.aliases, *f.media_types)), None)
