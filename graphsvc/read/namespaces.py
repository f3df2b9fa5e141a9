"""The XML namespaces that rule files and code may use without declaring them."""

from graphsvc.model.prefixes import RDF_PREFIXES

XML_PREFIXES = {
    "dai": "info:eu-repo/dai",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": RDF_PREFIXES["dcterms"],
    "didl": "urn:mpeg:mpeg21:2002:02-DIDL-NS",
    "dii": "urn:mpeg:mpeg21:2002:01-DII-NS",
    "dim": "http://www.dspace.org/xmlns/dspace/dim",
    "dip": "urn:mpeg:mpeg21:2005:01-DIP-NS",
    "dspace": "urn:graphsvc:dspace",
    "foaf": RDF_PREFIXES["foaf"],
    "list": "urn:graphsvc:publication-list",
    "marc": "http://www.loc.gov/MARC21/slim",
    "mods": "http://www.loc.gov/mods/v3",
    "nereus": "http://www.nereus4economics.info/",
    "oai": "http://www.openarchives.org/OAI/2.0/",
    "oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/",
    "oams": "http://www.openarchives.org/sfc/sfc_oams.htm",
    "rdf": RDF_PREFIXES["rdf"],
    "redif": "urn:graphsvc:redif",
    "xinclude": "http://www.w3.org/2001/XInclude",
    "xlink": "http://www.w3.org/1999/xlink",
    "xoai": "http://www.lyncode.com/xoai",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}


def xml_name(prefixed: str) -> str:
    """A name such as `mods:title` in the notation that lxml uses."""
    prefix, local = prefixed.split(":")
    return f"{{{XML_PREFIXES[prefix]}}}{local}"
