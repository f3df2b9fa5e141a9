"""Builds small, plainly fictional records for tests."""

BASE = "http://localhost:8000/"
REPOSITORY = "https://ir.atlantis.example/oai"
SEMANTICS = "info:eu-repo/semantics/"
DIDL_NAMESPACES = (
    'xmlns:didl="urn:mpeg:mpeg21:2002:02-DIDL-NS" xmlns:dii="urn:mpeg:mpeg21:2002:01-DII-NS"'
    ' xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
    ' xmlns:dcterms="http://purl.org/dc/terms/" xmlns:dc="http://purl.org/dc/elements/1.1/"'
)


def name(given, family, dai=None, role="aut", more=""):
    identifier = f'<nameIdentifier type="dai">{dai}</nameIdentifier>' if dai else ""
    return (
        f'<name type="personal"><namePart type="given">{given}</namePart>'
        f'<namePart type="family">{family}</namePart>{identifier}{more}'
        f'<role><roleTerm type="code">{role}</roleTerm></role></name>'
    )


def mods(title="Seashell currency", more="", genre="article", year=2020):
    title = f"<titleInfo><title>{title}</title></titleInfo>" if title else ""
    return (
        f'<mods xmlns="http://www.loc.gov/mods/v3">{title}<genre>{SEMANTICS}{genre}</genre>'
        f"<originInfo><dateIssued>{year}</dateIssued></originInfo>{more}</mods>"
    )


def descriptor(statement):
    return (
        '<didl:Descriptor><didl:Statement mimeType="application/xml">'
        f"{statement}</didl:Statement></didl:Descriptor>"
    )


def part(kind, resource, *statements):
    about = "".join(map(descriptor, [f'<rdf:type rdf:resource="{SEMANTICS}{kind}"/>', *statements]))
    return f"<didl:Item>{about}<didl:Component>{resource}</didl:Component></didl:Item>"


def file(url, access="openAccess", *statements):
    resource = f'<didl:Resource mimeType="application/pdf" ref="{url}"/>'
    return part("objectFile", resource, f"<rdf:type>{SEMANTICS}{access}</rdf:type>", *statements)


def didl(metadata, parts="", identifier="urn:example:1"):
    block = part(
        "descriptiveMetadata",
        f'<didl:Resource mimeType="application/xml">{metadata}</didl:Resource>',
    )
    about = descriptor(f"<dii:Identifier>{identifier}</dii:Identifier>" if identifier else "")
    return f"<didl:DIDL {DIDL_NAMESPACES}><didl:Item>{about}{block}{parts}</didl:Item></didl:DIDL>"


def header(number, stamp, sets=(), status=""):
    specs = "".join(f"<setSpec>{spec}</setSpec>" for spec in sets)
    return (
        f"<header{status}><identifier>oai:ir.atlantis.example:{number}</identifier>"
        f"<datestamp>{stamp}</datestamp>{specs}</header>"
    )


def record(
    number=1, title="Seashell currency", more="", parts="", stamp="2020-01-01", sets=(), **about
):
    document = didl(mods(title, more, **about), parts, f"urn:example:{number}")
    return wrap(document, number, stamp, sets)


def wrap(metadata, number=1, stamp="2020-01-01", sets=()):
    return f"<record>{header(number, stamp, sets)}<metadata>{metadata}</metadata></record>"


def deletion(number=1, stamp="2021-01-01"):
    status = ' status="deleted"'
    return f"<record>{header(number, stamp, status=status)}</record>"


def response(*records, repository=REPOSITORY, date="2025-01-01T00:00:00Z", verb="ListRecords"):
    """Record n stands on line n + 2."""
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<responseDate>{date}</responseDate>"
        f'<request verb="{verb}">{repository}</request><{verb}>\n'
        + "".join(f"{one}\n" for one in records)
        + f"</{verb}></OAI-PMH>\n"
    )
