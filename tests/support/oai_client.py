"""A small harvester of /oai, and a check of its responses against the official schemas."""

from functools import cache

from conftest import SHARED
from lxml import etree

OAI = "{http://www.openarchives.org/OAI/2.0/}"
_SCHEMAS = {
    OAI[1:-1]: "OAI-PMH.xsd",
    f"{OAI[1:-1]}oai_dc/": "oai_dc.xsd",
    f"{OAI[1:-1]}oai-identifier": "oai-identifier.xsd",
    "http://www.loc.gov/mods/v3": "mods-3-6.xsd",
    "urn:mpeg:mpeg21:2002:02-DIDL-NS": "didl.xsd",
    "info:eu-repo/dai": "dai-extension.xsd",
}


def ask(bench, **arguments):
    answer = bench.get("/oai", query_string=arguments)
    assert (answer.status_code, answer.mimetype) == (200, "text/xml")
    return etree.fromstring(answer.data)


def pages(bench, verb="ListRecords", **arguments):
    while True:
        yield (page := ask(bench, verb=verb, **arguments))
        if not (token := page.findtext(f".//{OAI}resumptionToken")):
            return
        arguments = {"resumptionToken": token}


def error_of(response):
    return "".join(error.get("code") for error in response.iter(f"{OAI}error"))


def headers(bench, **arguments):
    """For each identifier: its datestamp, whether it is deleted, and its sets."""
    listed = pages(bench, "ListIdentifiers", metadataPrefix="oai_dc", **arguments)
    return {
        header[0].text: (header[1].text, "status" in header.attrib, [s.text for s in header[2:]])
        for page in listed
        for header in page.iter(f"{OAI}header")
    }


class Mirror:
    """Harvests incrementally, with no overlap. A deleted record is kept as None."""

    def __init__(self, bench, prefix="mods"):
        self.service, self._arguments, self.records = bench, {"metadataPrefix": prefix}, {}

    def harvest(self):
        """Returns the identifiers that came."""
        found, listed = {}, list(pages(self.service, **self._arguments))
        for record in (record for page in listed for record in page.iter(f"{OAI}record")):
            sets = [spec.text for spec in record[0][2:]]
            found[record[0][0].text] = (
                (sets, *map(etree.tostring, record[1:])) if record[1:] else None
            )
        self._arguments["from"] = listed[0].findtext(f"{OAI}responseDate")
        self.records |= found
        return list(found)


class _Beside(etree.Resolver):
    def resolve(self, url, _, context):
        return self.resolve_filename(str(SHARED / "data/xsd" / url.rpartition("/")[2]), context)


@cache
def _schema():
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_Beside())
    imports = (
        f'<import namespace="{ns}" schemaLocation="{file}"/>' for ns, file in _SCHEMAS.items()
    )
    text = f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{"".join(imports)}</schema>'
    return etree.XMLSchema(etree.fromstring(text, parser))


def assert_valid(response):
    """The schemas of provenance and of OpenAIRE are not at hand, so those parts are left out."""
    response = etree.fromstring(etree.tostring(response))
    etree.strip_elements(response, f"{OAI}about")
    for resource in response.findall(".//{http://namespace.openaire.eu/schema/oaire/}resource"):
        resource.getparent().getparent().remove(resource.getparent())
    _schema().assertValid(response)
