"""Real repositories' records, compared with what a plain reading of their XML finds."""

import io
import re
from urllib.parse import unquote

import pytest
import rdflib
from conftest import SHARED, Bench, needs_shared
from lxml import etree
from rdflib.namespace import DCTERMS, FOAF, RDF
from records import BASE, record
from shapes import as_rdflib, assert_conforms

from graphsvc.derive.mapping import schemas

pytestmark = needs_shared
FOLDER = SHARED / "data/didl"
GS = rdflib.Namespace(f"{BASE}ontology#")
ORE = rdflib.Namespace("http://www.openarchives.org/ore/terms/")
BIBO = rdflib.Namespace("http://purl.org/ontology/bibo/")


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("real")) as service:
        service.summary = service.ingest(FOLDER)
        service.graph = as_rdflib(service.triples())
        yield service


def with_mods():
    trees = (etree.parse(path) for path in sorted(FOLDER.iterdir()))
    return [r for tree in trees for r in tree.iter("{*}record") if r.find(".//{*}mods") is not None]


def text(element, path):
    found = element.find(path)
    return "" if found is None else " ".join("".join(found.itertext()).split())


def words(value):
    return sorted(re.findall(r"\w+", value))


def resources(original, kind):
    parts = original.iterfind(".//{*}Item/{*}Item")
    typed = (
        p
        for p in parts
        if any(kind in etree.tostring(d, encoding=str) for d in p.iterfind("{*}Descriptor"))
    )
    return [resource for part in typed for resource in part.iterfind(".//{*}Resource")]


def test_every_mods_record_arrives_with_its_title_names_date_and_files(real):
    graph, originals = real.graph, with_mods()
    assert len(originals) == 129
    for original in originals:
        identifier = rdflib.Literal(text(original, "{*}header/{*}identifier"))
        item, mods = graph.value(None, GS.oaiIdentifier, identifier), original.find(".//{*}mods")

        title = str(graph.value(item, DCTERMS.title))
        main, sub = (text(mods, f"{{*}}titleInfo/{{*}}{name}") for name in ("title", "subTitle"))
        assert re.fullmatch(re.escape(main) + (f":? {re.escape(sub)}" if sub else ""), title)

        signatures = sorted(
            graph.objects(item, GS.signature), key=lambda s: int(graph.value(s, GS.position))
        )
        for name, signature in zip(mods.findall("{*}name"), signatures, strict=True):
            parts = [p for p in name.findall("{*}namePart") if p.get("type") != "termsOfAddress"]
            printed = str(graph.value(signature, GS.printedName))
            assert words(printed) == words(" ".join(text(part, ".") for part in parts))
            agent, role = graph.value(signature, GS.agent), text(name, "{*}role/{*}roleTerm")
            assert str(graph.value(signature, GS.role)).endswith(f"/{role}")
            assert role != "aut" or (item, DCTERMS.creator, agent) in graph
            if dai := text(name, "{*}nameIdentifier[@type='dai-nl']"):
                assert str(graph.value(agent, GS.dai)) == f"info:eu-repo/dai/nl/{dai:0>9}"

        issued = text(mods, "{*}originInfo/{*}dateIssued")
        assert str(graph.value(item, DCTERMS.issued) or graph.value(item, GS.dateText)) == issued
        first_page = text(mods, "{*}relatedItem/{*}part/{*}extent/{*}start")
        assert str(graph.value(item, BIBO.pageStart) or "") == first_page

        files = [
            f for f in graph.objects(item, ORE.aggregates) if (f, RDF.type, GS.ObjectFile) in graph
        ]
        assert {(unquote(str(f)), str(graph.value(f, DCTERMS.format))) for f in files} == {
            (unquote(r.get("ref")), r.get("mimeType")) for r in resources(original, "/objectFile")
        }
        pages = [resource.get("ref") for resource in resources(original, "/humanStartPage")]
        assert list(map(str, graph.objects(item, FOAF.page))) == pages


def test_the_real_graph_conforms_to_the_shapes(real):
    assert_conforms(real.graph)


def test_the_newspaper_is_refused_with_its_reason(real):
    (problem,) = (p for p in real.summary.problems if "newspaper" in p.origin)
    assert (problem.refused, problem.record) == (True, "DDD:ddd:010097938:mpeg21")
    assert "not the NEEO or Dutch profile" in problem.message


@pytest.mark.parametrize("prefix", ["didl", "dim", "mods", "oai_dc", "qdc", "xoai"])
def test_each_format_of_dspace_gives_the_same_item(bench, prefix):
    assert bench.ingest(SHARED / f"data/formats/dspace-8/{prefix}.xml").refused == 0
    authors = bench.values("[] a bibo:AcademicArticle ; dcterms:creator/foaf:name ?x")
    assert [name.split()[-1] for name in authors] == ["Tsigaridis", "Ellefson", "Wang"]
    assert bench.values("[] dcterms:issued ?x") == ["2022-11-30"]
    assert len(bench.values("?x a gs:ObjectFile")) == (prefix in ("didl", "xoai"))


def damaged(document):
    """The document, and each way of removing, doubling or stripping one of its DIDL elements."""
    yield document
    source = etree.tostring(document)
    for index in range(1, len(list(document.iter(f"{{{etree.QName(document).namespace}}}*")))):
        for damage in ("remove", "double", "strip"):
            copy = etree.fromstring(source)
            element = list(copy.iter(f"{{{etree.QName(copy).namespace}}}*"))[index]
            if damage == "remove":
                element.getparent().remove(element)
            elif damage == "double":
                element.addnext(etree.fromstring(etree.tostring(element, with_tail=False)))
            else:
                element.attrib.clear()
            yield copy


@pytest.mark.parametrize(
    ("root", "ours", "file"), [("DIDL", "DIDL", "didl"), ("daiList", "DAI", "dai-extension")]
)
def test_our_schemas_accept_real_records_and_nothing_that_the_official_ones_reject(
    root, ours, file
):
    text = (SHARED / f"data/xsd/{file}.xsd").read_bytes()
    official = etree.XMLSchema(etree.parse(io.BytesIO(text), base_url=str(SHARED / "data/xsd/x")))

    def accepted(document):
        return not any(line.startswith(ours) for line in schemas.violations(document))

    documents = [found for original in with_mods() for found in original.iter(f"{{*}}{root}")]
    assert [accepted(d) for d in documents] == [official.validate(d) for d in documents]
    sample = etree.fromstring(record()).find(".//{*}DIDL") if root == "DIDL" else documents[-1]
    rejected = [document for document in damaged(sample) if not official.validate(document)]
    assert len(rejected) >= 5
    assert not any(map(accepted, rejected))
