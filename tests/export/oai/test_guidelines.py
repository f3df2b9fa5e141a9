"""/oai passes on what records say, in the forms that OpenAIRE's guidelines ask for."""

import pytest
from conftest import Bench, needs_shared
from lxml import etree
from mapped import mapper
from oai_client import ask, assert_valid
from papers import identifier, paper
from records import file

from graphsvc.export.oai.formats import oai_dc
from graphsvc.export.oai.metadata import Facts, Record

OPENAIRE_3 = """article bachelorThesis masterThesis doctoralThesis book bookPart review
conferenceObject lecture workingPaper preprint report annotation contributionToPeriodical
patent other"""
XLINK = 'xmlns:xlink="http://www.w3.org/1999/xlink"'
MORE = (
    identifier("pmid", "7654321")
    + identifier("arxiv", "2101.00001v2")
    + '<note type="funder">info:eu-repo/grantAgreement/EC/H2020/700001</note>'
    + '<note type="funder">Gold Council [7/8]</note><note type="peer review">yes</note>'
    + '<name type="conference"><namePart>Hoarders\' Days</namePart></name>'
    + f'<relatedItem otherType="IsSupplementedBy">{identifier("doi", "10.5555/data")}</relatedItem>'
    + "<accessCondition>Free to use under CC BY 4.0</accessCondition>"
    + "".join(
        f'<subject lang="{language}" authority="hsv" {XLINK} xlink:href="50201">'
        f"<topic>{label}</topic></subject>"
        for language, label in (("eng", "Economics"), ("swe", "Nationalekonomi"))
    )
)


@pytest.fixture(scope="module")
def provider(tmp_path_factory):
    until, version = (
        "<dcterms:available>2099-01-01</dcterms:available>",
        "<rdf:type>acceptedVersion</rdf:type>",
    )
    embargoed = file("https://ir.example/1.pdf", "embargoedAccess", until, version)
    with Bench(tmp_path_factory.mktemp("oai")) as service:
        service.load(paper(1, "Ada Exampleton", more=MORE, parts=embargoed))
        yield service


def listed(provider, prefix):
    return ask(provider, verb="ListRecords", metadataPrefix=prefix)


def test_a_class_has_its_code_and_a_label_in_each_language(provider):
    labels = provider.values(
        '[] skos:notation "50201" ; skos:prefLabel ?l BIND (CONCAT(?l, LANG(?l)) AS ?x)'
    )
    assert (labels, len(provider.values("[] dcterms:subject ?x"))) == (
        ["Economicsen", "Nationalekonomisv"],
        1,
    )


def test_the_first_type_is_one_of_openaire_3s(provider):
    item = mapper().map(listed(provider, "mods").find(".//{*}record")).item
    for genre in set(mapper().genres.by_spelling.values()):
        record = Record("id", "iri", "", item._replace(genre=genre), None, Facts([]))
        first = etree.fromstring(oai_dc.write(record)).findtext("{*}type")
        assert first.removeprefix("info:eu-repo/semantics/") in OPENAIRE_3.split()


def test_openaire_4_has_both_dates_of_an_embargo_and_the_terms_it_asks_for(provider):
    record = listed(provider, "oai_openaire")
    dates = {date.get("dateType"): date.text for date in record.iter("{*}date")}
    assert dates == {"Issued": "2020", "Accepted": "2020", "Available": "2099-01-01"}
    assert record.findtext(".//{*}version") == "AM"
    assert (
        record.find(".//{*}licenseCondition").get("uri")
        == "https://creativecommons.org/licenses/by/4.0/"
    )


@pytest.mark.parametrize("prefix", ["oai_dc", "mods", "didl", "oai_openaire"])
def test_what_a_record_said_is_passed_on(provider, prefix):
    item = mapper().map(listed(provider, prefix).find(".//{*}record")).item
    assert [(f.funder, f.number) for f in item.funding] == [
        ("European Commission", "700001"),
        ("Gold Council", "7/8"),
    ]
    assert {id.scheme: id.value for id in item.identifiers if id.scheme} == {
        "pmid": "7654321",
        "arxiv": "2101.00001",
    }
    assert item.supplements == ("https://doi.org/10.5555/data",)
    facts = Facts(item.statements)
    assert facts.all("dcterms:license") == ["https://creativecommons.org/licenses/by/4.0/"]
    if prefix != "oai_openaire":  # which has no place for it
        assert facts.first("bibo:status").endswith("/peerReviewed")
    if prefix in ("mods", "didl"):
        assert facts.all("gs:conference") == ["Hoarders' Days"]
        assert [(s.code, s.label.language) for s in item.subjects] == [
            ("50201", "en"),
            ("50201", "sv"),
        ]


@needs_shared
@pytest.mark.parametrize("prefix", ["oai_dc", "mods", "didl"])
def test_the_records_stay_valid(provider, prefix):
    assert_valid(listed(provider, prefix))
