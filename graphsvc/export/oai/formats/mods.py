"""MODS 3.6, as the NEEO profile uses it."""

from graphsvc.derive.mapping.values.citations import SERIES
from graphsvc.export.oai.markup import Content, Markup, element, empty_element, in_language, root_of
from graphsvc.export.oai.metadata import SEMANTICS, Facts, MetadataFormat, Record, eu_repo_genre
from graphsvc.model.item import Funding, ObjectFile, Signature, Venue
from graphsvc.model.values import Identifier, Subject, Text
from graphsvc.read.namespaces import XML_PREFIXES

_SCHEMA = "http://www.loc.gov/standards/mods/v3/mods-3-6.xsd"
_ROOT = root_of("", XML_PREFIXES["mods"], _SCHEMA, xlink=XML_PREFIXES["xlink"])
_DAI_LIST = {"xmlns": XML_PREFIXES["dai"]}


def write(record: Record, with_addresses: bool = True) -> Markup:
    """An item in MODS. Inside DIDL, which lists the files and the start page, it has neither."""
    item, facts = record.item, record.facts
    # An ID must be unique in the whole response, and so has the item's id in it.
    names = {f"n{record.id}-{n}": name for n, name in enumerate(item.signatures, 1)}
    return element(
        "mods",
        element("titleInfo", in_language("title", item.title.text)),
        (
            element("titleInfo", in_language("title", t), type="alternative")
            for t in item.alternatives
        ),
        (_name(id, name) for id, name in names.items()),
        (
            element("name", element("namePart", c), type="conference")
            for c in facts.all("gs:conference")
        ),
        element("genre", eu_repo_genre(item.genre)),
        element(
            "genre", item.genre.label or item.genre.key, authority="coar", valueURI=item.genre.iri
        ),
        _origin(record),
        (
            element("language", element("languageTerm", tag, type="code", authority="rfc5646"))
            for tag in facts.all("dcterms:language")
        ),
        element("physicalDescription", element("extent", facts.first("dcterms:extent"))),
        (in_language("abstract", text) for text in facts.texts("dcterms:abstract")),
        (in_language("note", text) for text in facts.texts("dcterms:description")),
        (in_language("note", text, type="thesis") for text in facts.texts("gs:thesisNote")),
        element("note", facts.first("gs:degree"), type="degree"),
        (
            element("note", text, type="citation")
            for text in facts.all("dcterms:bibliographicCitation")
        ),
        element("note", record.review, type="peer review"),
        map(_subject, item.subjects),
        map(_funding, item.funding),
        (
            empty_element("relatedItem", otherType=kind, **{"xlink:href": url})
            for kind, url in record.relations
        ),
        (
            _venue(venue, _part(facts, venue is record.venue, venue.rdf_class == SERIES))
            for venue in item.venues
        ),
        None if item.venues else _part(facts, is_main=True, is_series=False),
        map(_identifier, {id[1:]: id for id in item.identifiers if id.scheme}.values()),
        (
            element("identifier", value, type="uri" if ":" in value else "local")
            for value in record.other_identifiers()
        ),
        _location(record) if with_addresses else None,
        _rights(record),
        element("extension", _dai_list(names)),
        attributes=_ROOT,
        version="3.6",
    )


def _name(id: str, signature: Signature) -> Markup:
    name, facts = signature.name, Facts(signature.statements)
    parts = {"family": name.family, "given": name.given, "termsOfAddress": name.suffix}
    codes = (role.iri.rpartition("/")[2] for role in signature.roles)
    return element(
        "name",
        element("namePart", str(name))
        if signature.corporate
        else (element("namePart", part, type=kind) for kind, part in parts.items()),
        (
            element("nameIdentifier", i.value, type=i.scheme)
            for i in signature.ids
            if i.scheme in ("orcid", "isni", "repec")
        ),
        (element("affiliation", text) for text in facts.all("gs:affiliation")),
        (
            element("role", element("roleTerm", c, type="code", authority="marcrelator"))
            for c in codes
        ),
        (element("role", element("roleTerm", t, type="text")) for t in facts.all("gs:roleLabel")),
        type="corporate" if signature.corporate else "personal",
        ID=id,
    )


def _dai_list(names: dict[str, Signature]) -> Markup:
    dais = ((id, i.value) for id, name in names.items() for i in name.ids if i.scheme == "dai")
    entries = ((id, *dai.rpartition("/")[::2]) for id, dai in dais)
    listed = (element("identifier", own, IDref=id, authority=issuer) for id, issuer, own in entries)
    return element("daiList", listed, attributes={**_DAI_LIST})


def _origin(record: Record) -> Markup:
    facts, issued = record.facts, record.item.issued
    until = facts.first("gs:issuedUntil")
    return element(
        "originInfo",
        _imprint(facts),
        element("dateIssued", issued.value, encoding="w3cdtf", point=until and "start")
        if issued
        else element("dateIssued", facts.first("gs:dateText")),
        element("dateIssued", until, encoding="w3cdtf", point="end"),
        element("dateOther", facts.first("dcterms:dateAccepted"), type="approved"),
        element("edition", facts.first("bibo:edition")),
    )


def _imprint(facts: Facts) -> Content:
    places = (element("place", element("placeTerm", p, type="text")) for p in facts.all("gs:place"))
    return places, (element("publisher", name) for name in facts.all("dcterms:publisher"))


def _subject(subject: Subject) -> Markup:
    if not subject.scheme:
        return element("subject", in_language("topic", subject.label))
    label = subject.label.value if subject.label.value != subject.code else None
    code = Text(subject.code, subject.label.language)
    return in_language("classification", code, authority=subject.scheme, displayLabel=label)


def _funding(funding: Funding) -> Markup:
    return element(
        "relatedItem",
        element("titleInfo", element("title", funding.title)),
        element(
            "name",
            element("namePart", funding.funder),
            (element("nameIdentifier", id) for id in funding.funder_ids),
            element("role", element("roleTerm", "fnd", type="code", authority="marcrelator")),
            type="corporate",
        )
        if funding.funder
        else None,
        element("genre", "grantAgreement"),
        element("identifier", funding.number, type="grant"),
    )


def _identifier(id: Identifier) -> Markup:
    return element("identifier", id.value, type="hdl" if id.scheme == "handle" else id.scheme)


def _venue(venue: Venue, part: Content = None) -> Markup:
    facts, editor = Facts(venue.statements), element("roleTerm", "edt", type="code")
    return element(
        "relatedItem",
        element("titleInfo", in_language("title", venue.title)),
        (
            element("name", element("namePart", name), element("role", editor))
            for name in facts.all("gs:editorName")
        ),
        element("originInfo", _imprint(facts)),
        map(_identifier, venue.identifiers),
        part,
        map(_venue, venue.within),
        type="series" if venue.rdf_class == SERIES else "host",
    )


def _part(facts: Facts, is_main: bool, is_series: bool) -> Markup:
    """An item's number in its series, or its volume, issue and pages in its main venue."""
    details = (["number"] if is_series else []) + (["volume", "issue"] if is_main else [])
    numbers = ((kind, element("number", facts.first(f"bibo:{kind}"))) for kind in details)
    pages = {"start": "bibo:pageStart", "end": "bibo:pageEnd", "list": "bibo:pages"}
    extent = (element(name, facts.first(stated)) for name, stated in pages.items())
    return element(
        "part",
        (element("detail", number, type=kind) for kind, number in numbers),
        element("extent", extent, unit="page") if is_main else None,
    )


def _location(record: Record) -> Markup:
    pages = (
        element("url", page, usage=None if n else "primary", access="object in context")
        for n, page in enumerate(record.pages)
    )
    return element("location", pages, map(_file, record.item.files))


def _file(file: ObjectFile) -> Markup:
    return element("url", file.url, access="raw object", note=file.access and file.access.label)


def _rights(record: Record) -> Content:
    access, facts, use = record.item.access, record.facts, "use and reproduction"
    return (
        access and element("accessCondition", SEMANTICS + access.key, type="restriction on access"),
        (
            empty_element("accessCondition", type=use, **{"xlink:href": url})
            for url in facts.all("dcterms:license")
        ),
        (in_language("accessCondition", text, type=use) for text in facts.texts("dcterms:rights")),
    )


FORMAT = MetadataFormat("mods", XML_PREFIXES["mods"], _SCHEMA, write)
