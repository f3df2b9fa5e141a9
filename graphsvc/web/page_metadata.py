"""What a page tells search engines: schema.org, and for an item the citation_* tags."""

from collections.abc import Iterator
from typing import Any

from graphsvc.derive.mapping.access import Access
from graphsvc.export.citations.csl import Reference, inverted, type_of
from graphsvc.store.graph.object_files import ObjectFile
from graphsvc.store.graph.view import Term, View

SCHEMA_ORG = "https://schema.org/"
_TYPES = {
    "article-journal": "ScholarlyArticle",
    "paper-conference": "ScholarlyArticle",
    "manuscript": "ScholarlyArticle",
    "book": "Book",
    "chapter": "Chapter",
    "thesis": "Thesis",
    "report": "Report",
    "map": "Map",
    "dataset": "Dataset",
    "software": "SoftwareSourceCode",
}
_CONTAINERS = {"paper-conference": "conference_title", "chapter": "inbook_title"}
_PUBLISHERS = {"thesis": "dissertation_institution", "report": "technical_report_institution"}


def schema_type(view: View, item: Term) -> str:
    return _TYPES.get(type_of(view, item), "CreativeWork")


def schema_org(
    view: View, item: Term, cited: Reference, files: list[ObjectFile], access: Access
) -> dict[str, Any]:
    def agents(role: str) -> list[dict[str, Any]]:
        return [
            {
                "@type": "Person" if view.is_a(agent, "foaf:Person") else "Organization",
                "@id": agent.value,
                "name": view.label(agent),
                "sameAs": view.texts(agent, "owl:sameAs"),
            }
            for signature in view.signatures_as(item, role)
            for agent in view.all(signature, "gs:agent")
        ]

    found = {
        "@context": SCHEMA_ORG,
        "@type": schema_type(view, item),
        "@id": item.value,
        "name": cited["title"],
        "author": agents("dcterms:creator"),
        "editor": agents("bibo:editor"),
        "datePublished": view.text(item, "dcterms:issued"),
        "abstract": cited.get("abstract"),
        "keywords": cited.get("keyword"),
        "inLanguage": cited.get("language"),
        "license": view.text(item, "dcterms:license"),
        "sameAs": view.text(item, "gs:primaryLink"),
        "identifier": "DOI" in cited
        and {"@type": "PropertyValue", "propertyID": "DOI", "value": cited["DOI"]},
        "isPartOf": [
            {"@type": "CreativeWork", "@id": venue.value, "name": view.label(venue)}
            for venue in view.all(item, "dcterms:isPartOf")
        ],
        "isAccessibleForFree": bool(files) and access.is_open,
        "encoding": [
            {"@type": "MediaObject", "contentUrl": file.url, "encodingFormat": file.media_type}
            for file in files
            if file.access.is_open
        ],
    }
    return {name: value for name, value in found.items() if value}


def schema_org_of_agent(view: View, node: Term, kind: str) -> dict[str, Any]:
    """A person or an organisation, without an e-mail address. It is empty for any other node."""
    if kind not in ("author", "institution", "department", "organisation"):
        return {}
    is_person = view.is_a(node, "foaf:Person")
    links = "gs:institution", "org:memberOf", "org:unitOf", "org:subOrganizationOf"
    found = {
        "@context": SCHEMA_ORG,
        "@type": "Person" if is_person else "Organization",
        "@id": node.value,
        "name": view.label(node),
        "givenName": view.text(node, "foaf:givenName"),
        "familyName": view.text(node, "foaf:familyName"),
        "url": view.text(node, "foaf:homepage"),
        "sameAs": view.texts(node, "owl:sameAs"),
        "affiliation" if is_person else "parentOrganization": [
            {"@type": "Organization", "@id": whole.value, "name": view.label(whole)}
            for name in links
            for whole in view.all(node, name)
        ],
    }
    return {name: value for name, value in found.items() if value}


def citation_tags(cited: Reference, files: list[ObjectFile]) -> list[tuple[str, str]]:
    return [(f"citation_{name}", value) for name, value in _tags(cited, files) if value]


def _tags(cited: Reference, files: list[ObjectFile]) -> Iterator[tuple[str, str]]:
    yield "title", cited["title"]
    yield from (("author", inverted(name)) for name in cited.get("author", ()))
    if "issued" in cited:
        yield "publication_date", "/".join(map(str, cited["issued"]["date-parts"][0]))
    yield _CONTAINERS.get(cited["type"], "journal_title"), cited.get("container-title", "")
    yield _PUBLISHERS.get(cited["type"], "publisher"), cited.get("publisher", "")
    for field in ("volume", "issue", "DOI", "ISBN", "ISSN", "language"):
        yield field.lower(), cited.get(field, "")
    yield from zip(("firstpage", "lastpage"), cited.get("page", "").split("-", 1), strict=False)
    for file in files:
        if file.access.is_open and file.media_type == "application/pdf":
            yield "pdf_url", file.url
