"""Simple Dublin Core, with the info:eu-repo terms that OpenAIRE 3 and BASE read."""

from collections.abc import Iterator

from graphsvc.derive.linking.mentions import is_author
from graphsvc.derive.mapping.values.subjects import JEL
from graphsvc.export.oai.markup import Markup, element, in_language, root_of
from graphsvc.export.oai.metadata import (
    SEMANTICS,
    Facts,
    MetadataFormat,
    Record,
    eu_repo_genre,
    inverted,
)
from graphsvc.model.iris import doi_link
from graphsvc.model.item import Venue
from graphsvc.model.values import Term
from graphsvc.read.namespaces import XML_PREFIXES

_SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
_ROOT = root_of("oai_dc", XML_PREFIXES["oai_dc"], _SCHEMA, dc=XML_PREFIXES["dc"])
# OpenAIRE 3 wants one of its own sixteen types first. Any other is given the nearest, by its class.
_TYPES = frozenset(
    """
    annotation article bachelorThesis book bookPart conferenceObject contributionToPeriodical
    doctoralThesis lecture masterThesis other patent preprint report review workingPaper
    """.split()  # noqa: SIM905
)
_NEAREST_TYPES = {
    "bookReview": "review",
    "reportPart": "report",
    "gs:ConferenceContribution": "conferenceObject",
    "bibo:Proceedings": "book",
    "bibo:Article": "contributionToPeriodical",
    "bibo:Report": "report",
    "bibo:Manual": "report",
}


def write(record: Record) -> Markup:
    item, facts, access = record.item, record.facts, record.access
    texts = {
        "title": [item.title.text, *item.alternatives],
        "subject": [subject.label for subject in item.subjects if subject.scheme != JEL],
        "description": facts.texts("dcterms:abstract") + facts.texts("dcterms:description"),
    }
    values = {
        "creator": [inverted(name) for name in item.signatures if is_author(name)],
        "contributor": [inverted(name) for name in item.signatures if not is_author(name)],
        "subject": [
            f"info:eu-repo/classification/jel/{s.code}" for s in item.subjects if s.scheme == JEL
        ],
        "publisher": facts.all("dcterms:publisher"),
        "date": [
            item.issued.value if item.issued else facts.first("gs:dateText"),
            record.opens and f"info:eu-repo/date/embargoEnd/{record.opens}",
        ],
        "type": [
            *dict.fromkeys([SEMANTICS + _openaire_type(item.genre), eu_repo_genre(item.genre)]),
            item.genre.iri,
            SEMANTICS + record.version.key if record.version else "",
            record.review,
        ],
        "format": [Facts(file.statements).first("dcterms:format") for file in item.files],
        "identifier": list(dict.fromkeys(_identifiers(record))),
        "source": [line for venue in item.venues for line in _source(venue, record)],
        "language": facts.all("dcterms:language"),
        "relation": list(dict.fromkeys(_relations(record))),
        "rights": [
            SEMANTICS + access.key if access and access.key else "",
            *facts.all("dcterms:license"),
            *facts.all("dcterms:rights"),
        ],
    }
    return element(
        "oai_dc:dc",
        (in_language(f"dc:{name}", text) for name, found in texts.items() for text in found),
        (element(f"dc:{name}", value) for name, found in values.items() for value in found),
        attributes=_ROOT,
    )


def _openaire_type(genre: Term) -> str:
    nearest = _NEAREST_TYPES.get(genre.key) or _NEAREST_TYPES.get(genre.rdf_class, "other")
    return genre.key if genre.key in _TYPES else nearest


def _relations(record: Record) -> Iterator[str]:
    for grant in (funding for funding in record.item.funding if funding.number and funding.funder):
        parts = [grant.funder_code or grant.funder, grant.programme, grant.number]
        parts += ["", grant.title, ""] if grant.title else []
        yield "info:eu-repo/grantAgreement/" + "/".join(p.replace("/", "%2F") for p in parts)
    for scheme in ("pmid", "pmcid", "arxiv", "scopus", "wos"):
        yield from (f"{SEMANTICS}altIdentifier/{scheme}/{n}" for n in record.identifiers(scheme))
    for relation, address in record.relations:
        kind = "dataset" if relation == "IsSupplementedBy" else "reference"
        yield f"{SEMANTICS}{kind}/url/{address}"


def _identifiers(record: Record) -> Iterator[str]:
    """The start page comes first, as many portals link to the first identifier."""
    yield from record.pages
    yield from (file.url for file in record.item.files)
    yield from map(doi_link, record.identifiers("doi"))
    yield from (f"https://hdl.handle.net/{handle}" for handle in record.identifiers("handle"))
    yield from (f"urn:isbn:{isbn}" for isbn in record.identifiers("isbn"))
    yield from record.other_identifiers()


def _source(venue: Venue, record: Record) -> Iterator[str]:
    """A venue as OJS writes it, "Title; Vol. 3 No. 2; 10-25", and then its numbers."""
    facts, is_main = record.facts, venue is record.venue
    issue = facts.first("bibo:issue") if is_main else ""
    if venue.rdf_class == "bibo:Series":
        issue = facts.first("bibo:number") or issue
    volume = facts.first("bibo:volume") if is_main else ""
    numbering = f"{volume and 'Vol. ' + volume} {issue and 'No. ' + issue}".strip()
    pages = "-".join(facts.all("bibo:pageStart") + facts.all("bibo:pageEnd")) if is_main else ""
    if venue.title:
        yield "; ".join(filter(None, (venue.title.value, numbering, pages)))
    yield from (f"ISSN {id.value}" for id in venue.identifiers if id.scheme == "issn")


FORMAT = MetadataFormat("oai_dc", XML_PREFIXES["oai_dc"], _SCHEMA, write)
