"""Affiliations and funders are joined to ROR, and pages, networks and reports count them."""

import json
import random
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from commands import run
from conftest import Bench, text_of
from papers import oai, paper
from records import response, wrap
from registry import ORGANISATIONS, dump, organisation, ror_id, working_at

from graphsvc import SettingsError
from graphsvc.runs.publishing import affiliating
from graphsvc.settings import DEFAULT_BASE_URL

ATLANTIS, EREWHON = "University of Atlantis", "Erewhon University of Technology"
PARTNER = f'[repositories."https://ir.atlantis.example/oai"]\ninstitution = "{ATLANTIS}"\n'
ADA = working_at("Ada Exampleton", "Dept. of Money, Univ. of Atlantis")
PAPERS = [
    paper(1, more=ADA + working_at("Gus Madeup", "TU Erewhon, Germany")),
    paper(
        2, more=ADA + working_at("Ivo Notreal", "Erewhon University Hospital", "Cockaigne Pieworks")
    ),
    paper(3, more=ADA + working_at("Jun Dummyson", EREWHON, role="edt"), year=2019),
    paper(4, more=working_at("Kofi Samplewood", "Quillmoor College")),
    paper(5, "Hana Placeholder"),
    paper(6, more=working_at("Dara Fabelmann", "Erewhon Mining Academy"), year=2019),
]


def affiliated(bench, who):
    return bench.values(f'[] gs:agent/foaf:name "{who}" ; gs:affiliatedWith/schema:name ?x')


def assert_as_rebuilt(bench):
    patched = bench.triples()
    bench.rebuild()
    assert bench.triples() == patched


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("ror")).configured(PARTNER) as service:
        assert service.load(dump(), *PAPERS).organisations == len(ORGANISATIONS)
        yield service


def test_an_organisation_is_described_and_a_partner_is_one_node(graph):
    (hospital,) = graph.values(f"?x owl:sameAs <{ror_id(2)}>")
    expected = {
        "schema:addressCountry": ["DE"],
        "gs:sector": ["healthcare"],
        "schema:parentOrganization/schema:name": [EREWHON],
        "^gs:affiliatedWith/gs:affiliation": ["Cockaigne Pieworks", "Erewhon University Hospital"],
    }
    assert {path: graph.values(f"<{hospital}> {path} ?x") for path in expected} == expected
    assert "http://www.wikidata.org/entity/Q002" in graph.values(f"<{hospital}> owl:sameAs ?x")
    assert graph.values(f"?x owl:sameAs <{ror_id(0)}>") == graph.values("?x a gs:Institution")
    assert graph.status().counts["organisation"] == 4
    assert graph.status().unmatched == {"Quillmoor College": 1}


def test_every_place_counts_the_same_joint_works(graph):
    top = graph.query("top-organisations")
    assert {row["works_with_affiliation"] for row in top} == {5}
    assert graph.report(ATLANTIS).tables["organisations"].rows == top.rows
    in_network = {node["id"]: node["works"] for node in graph.network("organisations").nodes}
    facet = graph.get("/search.json").json["facets"]["organisation"]
    for row in top:
        iri = row["organisation"]
        on_page = text_of(graph.page(iri).get_element_by_id("joint"))
        assert (row["works"], in_network[iri], facet[iri.rpartition("/")[2]]) == (1, 1, 1)
        assert on_page.startswith("1 joint work") and ATLANTIS in text_of(graph.page(iri))
    assert [text_of(a)[-1] for a in graph.page("/organisations").xpath("//ul[@id='nodes']//a")] == [
        "1"
    ] * 4
    assert [o["name"] for o in graph.get("/search.json?q=pieworks").json["organisations"]] == [
        "Cockaigne Pieworks (France)"
    ]


def test_works_without_an_organisation_are_unknown_and_not_domestic(graph):
    rows = graph.query("collaboration-by-year").rows
    assert [list(row.values()) for row in rows] == [
        [2019, 2, 2, 2, 1, 50, 0, 0],
        [2020, 4, 3, 2, 2, 100, 1, 50],
    ]
    assert graph.report(ATLANTIS).tables["collaboration"].rows == rows


def test_networks_of_organisations_and_of_their_countries(graph):
    def ties(name, **filters):
        edges = graph.network(name, **filters).edges
        return {
            tuple(sorted(e[f"{end}_label"][:9] for end in ("source", "target"))): e["weight"]
            for e in edges
        }

    assert ties("organisations", roll_up=True) == {
        ("Erewhon U", "Universit"): 3,
        ("Cockaigne", "Universit"): 1,
        ("Cockaigne", "Erewhon U"): 1,
    }
    assert ties("organisation-countries", counting="fractional", since=2020) == {
        ("Germany", "Netherlan"): 1.5,
        ("France", "Netherlan"): 0.5,
        ("France", "Germany"): 0.5,
    }
    assert ties("countries") == ties("institutions") == {}
    assert len(graph.network("organisations", ego=EREWHON).nodes) == 2
    assert len(graph.get("/network/organisations.json?roll_up=true").json["nodes"]) == 3
    with pytest.raises(SettingsError, match="only the network of organisations"):
        graph.network("coauthors", roll_up=True)


def test_another_partner_counts_in_a_report_as_in_the_network(bench):
    other = f'[repositories."https://ir.erewhon.example/oai"]\ninstitution = "{EREWHON}"\n'
    bench = bench.configured(PARTNER + other)
    bench.load(
        dump(), PAPERS[0], paper(7, more=working_at("Ivo Notreal", EREWHON)), paper(8, at="erewhon")
    )
    (row,), (tie,) = (
        bench.report(ATLANTIS).tables["organisations"],
        bench.network("organisations").edges,
    )
    assert (row["name"], row["works"], tie["weight"]) == (EREWHON, 2, 2)
    assert not bench.query("top-organisations")


def test_a_dump_is_a_patch_and_is_loaded_only_for_a_new_text(bench, monkeypatch):
    bench = bench.configured(PARTNER)
    bench.load(*PAPERS)
    assert "run graphsvc add ror" in run("status", "--data", bench.data).stdout
    bench.load(dump())
    assert_as_rebuilt(bench)
    bench.load(
        dump([organisation(1, "Erewhon Tech|TU Erewhon", "DE", "Erewhon"), *ORGANISATIONS[2:5]])
    )
    assert (affiliated(bench, "Gus Madeup"), affiliated(bench, "Kofi Samplewood")) == (
        ["Erewhon Tech"],
        ["Quillmoor College"],
    )
    assert bench._snapshot().manifest.patches == 1
    assert_as_rebuilt(bench)

    with monkeypatch.context() as patched:
        patched.setattr(affiliating, "Matcher", None)
        bench.load(paper(7, more=working_at("Gus Madeup", "TU Erewhon, Germany")))
        bench.withdraw(oai(2), reason="Asked for")
        assert_as_rebuilt(bench)
    assert bench.values("?x gs:sector 'company'") == []
    assert bench.load(dump()[:-30]).refused == 1 and affiliated(bench, "Gus Madeup")
    bench.remove("ror")
    assert bench.values("?x a schema:Organization") == []


def test_any_course_of_events_gives_what_a_new_folder_gives(bench, other):
    rng, texts = (
        random.Random(2),
        [ATLANTIS, EREWHON, "Quillmoor College", "Erewhon Mining Academy"],
    )
    bench, other, last = bench.configured(PARTNER), other.configured(PARTNER), {}
    for day in range(10, 19):
        if day % 3 == 0:
            last["dump"] = dump(rng.sample(ORGANISATIONS, 8))
        for number in rng.sample(range(5), 2):
            funder = f'<note type="funder">{rng.choice(texts)} [7]</note>'
            names = working_at("Gus Madeup", *rng.sample(texts, rng.randrange(3)))
            last[number] = paper(number, more=names + funder, stamp=f"2020-01-{day}")
        bench.load(*last.values())
    other.load(*last.values())
    assert bench.triples() == other.triples() and bench.values("[] gs:writtenAt ?x")


def test_the_operator_comes_first_and_then_a_stated_id(bench):
    stated = f'<affiliation valueURI="{ror_id(11)}">Cockaigne Pieworks</affiliation>'
    bench = bench.configured(PARTNER + f'ror = "{ror_id(7)}"')
    bench.load(*PAPERS[3:5], paper(1, more=working_at("Gus Madeup", stated)))
    assert affiliated(bench, "Gus Madeup") == ["Cockaigne Pieworks"]
    bench.load(dump())
    assert affiliated(bench, "Gus Madeup") == [EREWHON]

    done = run("affiliate", "QUILLMOOR college.", ror_id(5), ATLANTIS, "--data", bench.data)
    assert f"is Quillmoor College and {ATLANTIS}" in done.stdout, done.stderr
    assert len(bench.values("[] gs:affiliatedWith ?x")) == 3
    number = bench.affiliate("Cockaigne Pieworks")
    assert (affiliated(bench, "Gus Madeup"), bench.status().unmatched) == ([], {})
    assert_as_rebuilt(bench)
    bench.undo(number)
    bench.withdraw(oai(4), reason="Asked for")
    assert affiliated(bench, "Gus Madeup") == [EREWHON]
    assert "no item has this affiliation" in bench.decisions().rows[0]["lapsed"]
    for wrong, cause in [
        (["Nowhere"], "no item has"),
        (["Cockaigne Pieworks", ror_id(20)], "dump has no"),
    ]:
        with pytest.raises(SettingsError, match=cause):
            bench.affiliate(*wrong)


def test_datacite_states_an_id_and_funders_are_joined_by_doi_or_by_name(bench):
    def resource(number, funder, id=""):
        return wrap(
            f'<resource xmlns="http://datacite.org/schema/kernel-4"><titles>'
            f"<title>Shells {number}</title>"
            "</titles><creators><creator><creatorName>Madeup, Gus</creatorName><affiliation"
            f' affiliationIdentifierScheme="ROR" affiliationIdentifier="{ror_id(4)[-9:]}">'
            f"QC</affiliation></creator></creators><fundingReferences><fundingReference>"
            f"<funderName>{funder}"
            f"</funderName><funderIdentifier>{id}</funderIdentifier><awardNumber>7</awardNumber>"
            "</fundingReference></fundingReferences></resource>",
            number,
        )

    funders = [
        ("GRC", "10.13039/900000010"),
        ("Gold", "10.13039/910000010"),
        ["Goldhoard Res. Council"],
    ]
    bench = bench.configured(PARTNER)
    bench.load(response(*(resource(n, *one) for n, one in enumerate([*funders, [ATLANTIS]]))))
    before = bench.values("[] a gs:Work ; schema:funder ?x")
    bench.load(dump())
    after = bench.values("[] a gs:Work ; schema:funder ?x")
    assert (len(set(before)), len(set(after)), bench.status().counts["grant"]) == (4, 2, 2)
    assert (
        sorted(DEFAULT_BASE_URL[:-1] + bench.get(old).headers["Location"] for old in before)
        == after
    )
    assert set(affiliated(bench, "Gus Madeup")) == {"Quillmoor College"}


def test_add_ror_fetches_each_release_once(bench):
    asked, releases = [], [dump(ORGANISATIONS[:1])]

    class Zenodo(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            files = [{"links": {"self": f"http://{self.headers['Host']}/{len(releases)}.zip"}}]
            listing = json.dumps({"hits": {"hits": [{"files": files}]}}).encode()
            self.send_response(200)
            self.end_headers()
            self.wfile.write(releases[-1] if self.path.endswith(".zip") else listing)

    with ThreadingHTTPServer(("127.0.0.1", 0), Zenodo) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            bench = bench.configured(ror_url=f"http://127.0.0.1:{server.server_port}/list")
            bench.load(PAPERS[0])
            assert bench.add("ror").organisations == 1
            bench.harvest(due=True)
            bench.harvest(["ror"])
            releases.append(dump())
            bench.harvest()
            releases.append(b"<html>")
            assert bench.harvest().failed == 1
        finally:
            server.shutdown()
    assert asked[:5] == ["/list", "/1.zip", "/list", "/list", "/2.zip"]
    assert affiliated(bench, "Gus Madeup") == [EREWHON]
    assert [(source.kind, source.in_force) for source in bench.status().sources] == [("ror", True)]
