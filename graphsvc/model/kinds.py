"""The kinds of node that have an IRI, a page and a description of their own.

To add a kind, add a row here and, if its page needs more than a list of works, a template in
`web/templates/nodes/`.
"""

from typing import NamedTuple


class NodeKind(NamedTuple):
    """A kind of node, whose IRIs are `{base URL}{name}/{id}`."""

    name: str
    # The chains of properties from an item, or from a work, to a node. They define its works.
    paths: tuple[tuple[str, ...], ...] = ()
    # The property from a part to its whole. The works of a part are also those of the whole.
    part_of: str = ""
    # The properties by whose values a user may name a node, instead of giving its IRI.
    known_by: tuple[str, ...] = ()
    # A property whose objects make good examples in queries; by default the end of the first path.
    example: str = ""
    in_sitemap: bool = False
    # The route of the alphabetical index of these nodes.
    listed_at: str = ""
    # Whether the search index has the names of these nodes, and their works.
    is_indexed: bool = False
    # For a kind that is no more than a name on items: the item's property that has the name, and
    # the class of the nodes. Each distinct name gets a node, which the first path links to.
    named_by: str = ""
    rdf_class: str = ""


# The properties that give a node its label. The first that it has counts.
LABELS = (
    *("dcterms:title", "foaf:name", "skos:prefLabel", "gs:printedName"),
    *("rdfs:label", "schema:name"),
)
_ORGANISATION_NAMES = ("foaf:name", "dcterms:alternative")

KINDS = {
    kind.name: kind
    for kind in (
        NodeKind("item", known_by=("gs:oaiIdentifier",), example="gs:mainItem"),
        NodeKind("work", paths=(("gs:work",),), known_by=("rdfs:label",)),
        NodeKind(
            "author",
            paths=(("dcterms:creator",),),
            known_by=("gs:scholarId", "gs:dai", "gs:repecShortId", "foaf:name"),
            example="gs:coauthor",
            listed_at="authors",
            is_indexed=True,
            in_sitemap=True,
        ),
        NodeKind(
            "institution",
            paths=(("gs:institution",), ("dcterms:creator", "gs:institution")),
            listed_at="institutions",
            is_indexed=True,
            known_by=_ORGANISATION_NAMES,
            in_sitemap=True,
        ),
        NodeKind(
            "department",
            paths=(("gs:unit",),),
            is_indexed=True,
            known_by=_ORGANISATION_NAMES,
            in_sitemap=True,
        ),
        NodeKind(
            "repository",
            paths=(("gs:repository",),),
            known_by=("foaf:name", "rdfs:label"),
            is_indexed=True,
        ),
        NodeKind(
            "series",
            paths=(("dcterms:isPartOf",), ("schema:isPartOf",)),
            part_of="dcterms:isPartOf",
            known_by=("gs:repecHandle", "bibo:issn", "bibo:isbn", "dcterms:title"),
            listed_at="series",
            is_indexed=True,
            in_sitemap=True,
        ),
        NodeKind(
            "subject",
            paths=(("dcterms:subject",),),
            part_of="skos:broader",
            known_by=("skos:notation", "skos:prefLabel"),
            listed_at="subjects",
            is_indexed=True,
        ),
        NodeKind("scheme"),
        NodeKind(
            "organisation",
            paths=(("gs:writtenAt",), ("schema:funder",)),
            known_by=("schema:name",),
            listed_at="organisations",
            is_indexed=True,
        ),
        NodeKind("grant", paths=(("schema:funding",),), known_by=("schema:identifier",)),
        NodeKind(
            "event",
            paths=(("bibo:presentedAt",),),
            known_by=("rdfs:label",),
            named_by="gs:conference",
            rdf_class="bibo:Conference",
        ),
    )
}
