"""The OpenAIRE Guidelines for Literature Repositories, version 4."""

from collections.abc import Iterator
from urllib.parse import unquote

from graphsvc.derive.linking.mentions import is_author
from graphsvc.derive.mapping.access import EMBARGOED, access_of_file
from graphsvc.export.oai.markup import Content, Markup, element, in_language, root_of
from graphsvc.export.oai.metadata import Facts, MetadataFormat, Record, inverted
from graphsvc.model.iris import doi_link
from graphsvc.model.item import Funding, ObjectFile, Signature
from graphsvc.model.values import Term
from graphsvc.read.namespaces import XML_PREFIXES

_NAMESPACE = "http://namespace.openaire.eu/schema/oaire/"
_SCHEMA = "https://www.openaire.eu/schema/repo-lit/4.0/openaire.xsd"
_ROOT = root_of(
    "oaire",
    _NAMESPACE,
    _SCHEMA,
    datacite="http://datacite.org/schema/kernel-4",
    dc=XML_PREFIXES["dc"],
)
# The guidelines allow the COAR types of version 1.1 only. These came later.
_OTHER = Term("other", "http://purl.org/coar/resource_type/c_1843", "other")
_LATER_TYPES = ("c_998f", "c_e059", "c_7acd", "D97F-VB57", "c_0040", "c_6947", "c_26e4")
_NO_LITERATURE = (
    *("stillImage", "map", "musicalScore", "movingImage", "sound", "interactiveResource"),
    *("composition", "learningObject", "event", "physicalObject", "collection", "service"),
)
_CONTRIBUTORS = {"edt": "Editor", "ths": "Supervisor", "dgs": "Supervisor"}
_VERSIONS = {
    "draft": "AO",
    "submittedVersion": "SMUR",
    "acceptedVersion": "AM",
    "proof": "P",
    "publishedVersion": "VoR",
    "updatedVersion": "CVoR",
    "enhancedVersion": "EVoR",
}
_NUMBERS = {
    "isbn": "ISBN",
    "pmid": "PMID",
    "pmcid": "PMCID",
    "arxiv": "arXiv",
    "scopus": "Scopus",
    "wos": "WOS",
}
_CITATION = {
    "citationVolume": "bibo:volume",
    "citationIssue": "bibo:issue",
    "citationStartPage": "bibo:pageStart",
    "citationEndPage": "bibo:pageEnd",
    "citationEdition": "bibo:edition",
}


def write(record: Record) -> Markup:
    item, facts, access = record.item, record.facts, record.access
    (kind, identifier), *others = dict.fromkeys(_identifiers(record))
    version, began = record.version, item.issued or item.datestamp
    descriptions = facts.texts("dcterms:abstract") + facts.texts("dcterms:description")
    return element(
        "oaire:resource",
        element(
            "datacite:titles",
            in_language("datacite:title", item.title.text),
            (
                in_language("datacite:title", t, titleType="AlternativeTitle")
                for t in item.alternatives
            ),
        ),
        element(
            "datacite:creators", (_name(s, "creator") for s in item.signatures if is_author(s))
        ),
        element(
            "datacite:contributors",
            (_name(s, "contributor") for s in item.signatures if not is_author(s)),
        ),
        element(
            "datacite:alternateIdentifiers",
            (
                element("datacite:alternateIdentifier", value, alternateIdentifierType=other)
                for other, value in others
                if value != record.iri
            ),
        ),
        element("datacite:relatedIdentifiers", _venue_numbers(record), _related(record)),
        element("oaire:fundingReferences", (_funding(f) for f in item.funding if f.funder)),
        element(
            "datacite:dates",
            element("datacite:date", item.issued and item.issued.value, dateType="Issued"),
            element(
                "datacite:date",
                began.value[:10] if began else record.datestamp[:10],
                dateType="Accepted",
            )
            if record.access == EMBARGOED
            else None,
            element("datacite:date", record.opens, dateType="Available"),
        ),
        (element("dc:language", tag) for tag in facts.all("dcterms:language")),
        (element("dc:publisher", name) for name in facts.all("dcterms:publisher")),
        _resource_type(item.genre),
        (in_language("dc:description", text) for text in descriptions),
        element("datacite:identifier", identifier, identifierType=kind),
        access and element("datacite:rights", access.label, rightsURI=access.iri),
        element(
            "datacite:subjects",
            (
                in_language("datacite:subject", s.label, subjectScheme=s.scheme.upper())
                for s in item.subjects
            ),
        ),
        _licence(record),
        version and element("oaire:version", _VERSIONS.get(version.key, "NA"), uri=version.iri),
        map(_file, item.files),
        element(
            "oaire:citationTitle",
            record.venue.title.value
            if record.venue and record.venue.title
            else facts.first("gs:conference"),
        ),
        (element(f"oaire:{name}", facts.first(stated)) for name, stated in _CITATION.items()),
        attributes=_ROOT,
    )


def _identifiers(record: Record) -> Iterator[tuple[str, str]]:
    """Each identifier with its type. The first is of a type that the main identifier may have."""
    yield from (("HANDLE", f"https://hdl.handle.net/{h}") for h in record.identifiers("handle"))
    yield from (("URL", page) for page in record.pages if "//hdl.handle.net/" not in page)
    yield from (("DOI", doi) for doi in record.identifiers("doi"))
    yield from (("URL", page) for page in record.pages if not record.identifiers("handle"))
    yield "URL", record.iri
    yield from ((name, n) for scheme, name in _NUMBERS.items() for n in record.identifiers(scheme))
    yield from (("URN", v) for v in record.other_identifiers() if v.lower().startswith("urn:"))


def _name(signature: Signature, tag: str) -> Markup:
    name, is_person = signature.name, not signature.corporate
    role = next(filter(None, (_CONTRIBUTORS.get(role.key) for role in signature.roles)), "Other")
    return element(
        f"datacite:{tag}",
        element(
            f"datacite:{tag}Name",
            inverted(signature),
            nameType="Personal" if is_person else "Organizational",
        ),
        element("datacite:givenName", name.given),
        element("datacite:familyName", name.family if is_person else ""),
        (
            element("datacite:nameIdentifier", id.value, nameIdentifierScheme=id.scheme.upper())
            for id in signature.ids
            if id.scheme != "cris"
        ),
        (
            element("datacite:affiliation", a)
            for a in Facts(signature.statements).all("gs:affiliation")
        ),
        contributorType=role if tag == "contributor" else None,
    )


def _venue_numbers(record: Record) -> Content:
    numbers = (id for venue in record.item.venues for id in venue.identifiers)
    return [
        element(
            "datacite:relatedIdentifier",
            id.value,
            relatedIdentifierType=id.scheme.upper(),
            relationType="IsPartOf",
        )
        for id in numbers
        if id.scheme in ("issn", "isbn")
    ]


def _related(record: Record) -> Iterator[Markup]:
    for relation, address in record.relations:
        doi = unquote(address.removeprefix(doi_link("")))
        kind, value = ("DOI", doi) if address.startswith(doi_link("")) else ("URL", address)
        yield element(
            "datacite:relatedIdentifier", value, relatedIdentifierType=kind, relationType=relation
        )


def _funding(funding: Funding) -> Markup:
    id = min(funding.funder_ids, default="")
    kind = "Crossref Funder ID" if id.startswith(doi_link("")) else "Other"
    return element(
        "oaire:fundingReference",
        element("oaire:funderName", funding.funder),
        element("oaire:funderIdentifier", id, funderIdentifierType=kind),
        element("oaire:fundingStream", funding.programme),
        element("oaire:awardNumber", funding.number),
        element("oaire:awardTitle", funding.title),
    )


def _licence(record: Record) -> Markup | None:
    """The guidelines take a licence only with its address, so other rights are left out."""
    stated = (
        value for name, value in record.item.statements if name == "dcterms:license" and value
    )
    if not (licence := next(stated, None)):
        return None
    address, name = (licence.iri, licence.label) if isinstance(licence, Term) else (licence, "")
    return element("oaire:licenseCondition", name or address, uri=address)


def _resource_type(genre: Term) -> Markup:
    general = "other research product" if genre.key in _NO_LITERATURE else "literature"
    general = genre.key if genre.key in ("dataset", "software") else general
    known = _OTHER if genre.iri.endswith((*_LATER_TYPES, _OTHER.iri)) else genre
    return element(
        "oaire:resourceType", known.label or known.key, resourceTypeGeneral=general, uri=known.iri
    )


def _file(file: ObjectFile) -> Markup:
    access = access_of_file(file).today
    media_type = Facts(file.statements).first("dcterms:format")
    return element(
        "oaire:file",
        file.url,
        accessRightsURI=access and access.iri,
        mimeType=media_type,
        objectType="other" if file.is_supplement else None,
    )


FORMAT = MetadataFormat("oai_openaire", _NAMESPACE, _SCHEMA, write)
