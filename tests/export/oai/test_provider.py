"""/oai, as the protocol defines it and as harvesters use it."""

import shutil
from collections import Counter
from datetime import UTC, datetime

import pytest
from conftest import ADMIN_FILE, SHARED, Bench, needs_shared, serving
from lxml import etree
from oai_client import OAI, Mirror, ask, assert_valid, error_of, headers, pages
from papers import ORCID, identifier, journal, oai, paper
from records import deletion, file, response
from sickle import Sickle
from sickle.oaiexceptions import IdDoesNotExist

from graphsvc.export.oai import provider
from graphsvc.system import clock

PREFIXES = ["didl", "mods", "oai_dc", "oai_openaire"]
LIST = "verb=ListRecords&metadataPrefix=oai_dc"
ERRORS = {
    "badVerb": ["", "verb=Dance", "verb=Identify&verb=Identify", "verb=identify"],
    "badArgument": [
        *("verb=Identify&a=b", "verb=ListRecords", "verb=GetRecord&metadataPrefix=mods"),
        *(
            f"{LIST}&{more}"
            for more in ("metadataPrefix=mods", "resumptionToken=x", "set=a b", "set=")
        ),
        *(
            f"{LIST}&from={time}"
            for time in ("junk", "2020", "2020-02-30", "2020-01-01T00:00:00", "%00")
        ),
        f"{LIST}&from=2020-01-01&until=2021-01-01T00:00:00Z",
        f"{LIST}&from=2021-01-01&until=2020-01-01",
        "verb=ListRecords&metadataPrefix=<>",
    ],
    "badResumptionToken": [
        f"verb={v}&resumptionToken={t}"
        for v in ("ListSets", "ListRecords")
        for t in ("x", "AAAAAA", "é%01")
    ],
    "cannotDisseminateFormat": ["verb=ListIdentifiers&metadataPrefix=marc"],
    "idDoesNotExist": [
        "verb=ListMetadataFormats&identifier=oai:localhost:nothing",
        'verb=GetRecord&metadataPrefix=mods&identifier=in"valid%25<%01',
    ],
    "noRecordsMatch": [
        f"{LIST}&until=1990-01-01",
        f"{LIST}&from=2999-01-01",
        f"{LIST}&set=type:art",
    ],
}
SAME_AFTER_A_HARVEST = """
SELECT ?title ?type ?issued ?doi ?venue ?position ?family ?role ?file ?access {
    ?item dcterms:title ?title ; dcterms:type ?type
    OPTIONAL { ?item dcterms:issued ?issued } OPTIONAL { ?item bibo:doi ?doi }
    { ?item gs:signature [ gs:position ?position ; gs:role ?role ; gs:agent ?agent ]
      OPTIONAL { ?agent foaf:familyName ?family } }
    UNION { ?item ore:aggregates ?file . ?file a gs:ObjectFile
      OPTIONAL { ?file dcterms:accessRights ?access } }
    UNION { ?item dcterms:isPartOf/dcterms:title ?venue }
    UNION { }
}
"""


@pytest.fixture
def small_pages(monkeypatch):
    monkeypatch.setattr(provider, "PAGE_SIZES", dict.fromkeys(provider.PAGE_SIZES, 2))


def own(bench, number):
    return f"oai:localhost:{bench.item(number)[-16:]}"


def raw(bench, query):
    return etree.fromstring(bench.get(f"/oai?{query}").data)


def test_every_error_and_only_a_valid_request_is_echoed(demo):
    for code, queries in ERRORS.items():
        for query in queries:
            answer = raw(demo, query)
            assert error_of(answer) == code, query
            assert bool(answer[1].attrib) == (code not in ("badVerb", "badArgument")), query


def test_an_empty_graph_has_no_sets_and_a_deleted_item_no_formats(bench):
    assert (
        error_of(ask(bench, verb="ListSets"))
        == error_of(raw(bench, f"{LIST}&set=a"))
        == "noSetHierarchy"
    )
    assert error_of(raw(bench, LIST)) == "noRecordsMatch"
    bench.load(paper(1))
    gone = own(bench, 1)
    bench.load(response(deletion(1)))
    assert error_of(ask(bench, verb="ListMetadataFormats", identifier=gone)) == "noMetadataFormats"
    (record,) = ask(bench, verb="GetRecord", identifier=gone, metadataPrefix="mods")[2]
    assert [part.get("status") for part in record] == ["deleted"]


@needs_shared
def test_every_response_is_valid(demo, bench):
    bench = bench.configured(base_url="https://graph.example/", operator_email="desk@graph.example")
    empty = [ask(bench, verb=verb) for verb in ("Identify", "ListSets")]
    bench.ingest([SHARED / "data" / name for name in ("didl", "mods", "formats")])
    bench.withdraw(bench.values("?x gs:work []")[0], reason="asked")
    lists = (pages(one, metadataPrefix=prefix) for prefix in PREFIXES for one in (bench, demo))
    for answer in [
        *empty,
        *(ask(bench, verb=verb) for verb in ("Identify", "ListMetadataFormats", "ListSets")),
        *(raw(demo, query) for queries in ERRORS.values() for query in queries),
        *pages(demo, "ListIdentifiers", metadataPrefix="mods"),
        *(page for listed in lists for page in listed),
    ]:
        assert_valid(answer)
    assert empty[0].findtext(f".//{OAI}adminEmail") == "desk@graph.example"


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_sickle_uses_all_six_verbs(method, site, demo):
    client = Sickle(f"{site.base_url}oai", http_method=method)
    assert client.Identify().deletedRecord == "persistent"
    assert sorted(format.metadataPrefix for format in client.ListMetadataFormats()) == PREFIXES
    records = list(client.ListRecords(metadataPrefix="oai_dc"))
    assert sorted(record.metadata["title"][0] for record in records) == demo.titles()
    names = {one.setSpec: one.setName for one in client.ListSets()}
    assert {spec for record in records for spec in record.header.setSpecs} < names.keys()
    assert names["type:workingPaper"] == "Working paper"
    for kind in ("institution", "series", "type:article", "open_access"):
        spec = max(spec for spec in names if spec.startswith(kind))
        listed = [
            header.identifier for header in client.ListIdentifiers(metadataPrefix="mods", set=spec)
        ]
        assert listed == [r.header.identifier for r in records if spec in r.header.setSpecs] != []
    first = records[0].header.identifier
    assert (
        client.GetRecord(identifier=first, metadataPrefix="oai_dc").metadata == records[0].metadata
    )
    with pytest.raises(IdDoesNotExist):
        client.GetRecord(identifier=f"{first}x", metadataPrefix="oai_dc")


def test_each_format_has_the_corrected_item_as_text_with_its_provenance(bench):
    more = journal("Shell Review", "0000-0019") + identifier("doi", "10.1234/x")
    ada = ("Ada Exampleton", ORCID, "atlantis.example/dai/1")
    bench.load(
        ADMIN_FILE, paper(1, ada, year=2030, more=more, parts=file("https://f.example/?a&amp;b"))
    )
    bench.correct(oai(1), "year", 2003)
    bench.correct(oai(1), "title", 'a < b & "c" ]]> \x01d')
    for prefix in PREFIXES:
        (record,) = ask(bench, verb="GetRecord", identifier=own(bench, 1), metadataPrefix=prefix)[2]
        values = " | ".join(record[1].xpath(".//text() | .//@*"))
        wanted = ['a < b & "c" ]]> d', "2003", "Exampleton", "Shell Review", "10.1234/x", "/?a&b"]
        assert (
            all(value in values for value in wanted) and "2030" not in values and "@" not in values
        )
        assert ("0000-001X" in values) == (prefix != "oai_dc")
        origin = record.find("{*}about/{*}provenance/{*}originDescription")
        assert origin.get("altered") == "true" and origin.get("harvestDate").endswith("Z")
        said = [
            "https://ir.atlantis.example/oai",
            oai(1),
            "2020-01-01",
            "urn:mpeg:mpeg21:2002:02-DIDL-NS",
        ]
        assert [part.text for part in origin] == said


def test_a_datestamp_moves_when_the_record_does_and_only_then(bench, ticking):
    bench.load(*(paper(n) for n in range(1, 5)))
    ids, mirror = {n: own(bench, n) for n in range(1, 5)}, Mirror(bench)
    assert len(mirror.harvest()) == 4
    first = headers(bench)[ids[1]][0]
    for change, expected in [
        (lambda: bench.load(paper(1)), []),
        (lambda: bench.load(paper(1, title="New", stamp="2021-01-01")), [1]),
        (lambda: bench.correct(oai(2), "type", "book"), [2]),
        (lambda: bench.withdraw(oai(2), reason="asked"), [2]),
        (lambda: bench.load(response(deletion(3))), [3]),
        (bench.rebuild, []),
        (lambda: bench.load(ADMIN_FILE), [1, 4]),  # they join the institution's set
    ]:
        change()
        assert sorted(mirror.harvest()) == sorted(ids[n] for n in expected)
    assert not headers(bench, until=first)
    stamp = headers(bench)[ids[3]][0]
    assert list(headers(bench, until=stamp, **{"from": stamp})) == [ids[3]]
    assert (
        len(headers(bench, until=stamp[:10], **{"from": stamp[:10]}))
        == len(headers(bench, set="type"))
        == 4
    )
    assert headers(bench, set="type:article")[ids[2]][1]  # a set that it was in before

    shutil.rmtree(bench.data / "snapshots")
    bench.rebuild()
    assert {id for id, header in headers(bench, set="type:article").items() if header[1]} == {
        ids[2],
        ids[3],
    }


def test_an_item_joins_the_open_set_when_its_embargo_ends(bench, monkeypatch):
    until = "<dcterms:available>2090-01-01</dcterms:available>"
    bench.load(paper(1, parts=file("https://f.example/1.pdf", "embargoedAccess", until)))
    assert (
        not headers(bench, set="open_access")
        and b"embargoEnd/2090" in bench.get(f"/oai?{LIST}").data
    )
    monkeypatch.setattr(clock, "now", lambda: datetime(2090, 1, 2, tzinfo=UTC))
    bench.ingest([])
    assert headers(bench, set="open_access", **{"from": "2090-01-02"})
    assert b"semantics/openAccess" in bench.get(f"/oai?{LIST}").data


def test_a_list_skips_nothing_across_publications_and_a_restart(bench, small_pages):
    bench.load(*(paper(n, more=journal(f"Journal {'ABCDEFG'[n]}")) for n in range(7)))
    specs = [s.text for page in pages(bench, "ListSets") for s in page.iter(f"{OAI}setSpec")]
    assert len(specs) == len(set(specs)) == 10
    changes = [
        lambda: bench.load(*(paper(n, title="New", stamp="2021-01-01") for n in (0, 3, 7, 8))),
        lambda: bench.withdraw(oai(5), reason="asked"),
        bench.rebuild,
    ]
    arguments, found, cursors = {"metadataPrefix": "oai_dc"}, {}, []
    while arguments:
        with Bench(bench.folder) as restarted:
            page = ask(restarted, verb="ListRecords", **arguments)
        found |= {r[0][0].text: r.findtext(".//{*}title") for r in page.iter(f"{OAI}record")}
        token = page.find(f".//{OAI}resumptionToken")
        cursors.append(int(token.get("cursor")))
        arguments = token.text and {"resumptionToken": token.text}
        if changes:
            assert error_of(ask(bench, verb="ListIdentifiers", **arguments)) == "badResumptionToken"
            changes.pop(0)()
    assert sorted(filter(None, found.values())) == bench.titles() and len(found) == 9
    assert cursors == list(range(0, int(token.get("completeListSize")), 2))


def test_a_second_graphsvc_harvests_the_first_fully_and_then_incrementally(demo, bench, other):
    def facts(service):
        return Counter(tuple(row.values()) for row in service.query(SAME_AFTER_A_HARVEST))

    demo.backup(bench.data)
    with serving("serve", "--data", bench.data) as site:
        other.add(f"{site.base_url}oai")
        summary = other.harvest()
        assert (summary.added, summary.refused, summary.failed) == (len(demo.titles()), 0, 0)
        assert facts(other) == facts(bench)
        assert other.values("[] gs:signature/gs:agent/gs:dai ?x") == bench.values(
            "[] gs:signature/gs:agent/gs:dai ?x"
        )

        items = bench.values("?x gs:work []")
        bench.withdraw(items[0], reason="asked")
        bench.correct(items[1], "title", "Mended")
        bench.load(paper(10**6, "Ada Exampleton", parts=file("https://f.example/1.pdf")))
        summary = other.harvest()
        assert (summary.added, summary.changed, summary.deleted) == (1, 1, 1)
        assert facts(other) == facts(bench)
    page = ask(other, verb="ListRecords", metadataPrefix="mods")
    assert len(page.findall(".//{*}originDescription/{*}originDescription")) > 50
