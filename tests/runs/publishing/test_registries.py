"""What the answers of Crossref and OpenAlex add to the graph, and what they may not change."""

import gzip
import json
import random
from datetime import UTC, datetime

import pytest
from answers import at_crossref, at_openalex, doi, held, lines, of_work, title, work_id, work_of
from conftest import SHARED, needs_shared, text_of
from papers import journal, oai, people_called, works
from records import deletion, file, response
from references import read_messages, write_records
from registry import dump, ror_id, working_at

from graphsvc import SettingsError
from graphsvc.read.registries import read_answer
from graphsvc.system import clock

OPEN, CLOSED = (f"http://purl.org/coar/access_right/{code}" for code in ("c_abf2", "c_14cb"))
ORCID, OTHER_ORCID = (
    "https://orcid.org/0000-0000-0000-001X",
    "https://orcid.org/0000-0000-0000-0028",
)
CC_BY = "https://creativecommons.org/licenses/by/4.0/"
RETRACTION = [{"DOI": "10.5555/notice", "type": "retraction"}]


def licence(url=CC_BY, version="vor", start="2020-01-01"):
    return {"URL": url, "content-version": version, "start": {"date-time": f"{start}T00:00:00Z"}}


def given_by(service, number, registry):
    found = of_work(service, number, f'?work gs:answer [ gs:registry "{registry}" ; gs:gives ?x ]')
    return {name.replace("#", "/").rpartition("/")[2] for name in found}


def cited_by(service, number):
    return of_work(service, number, "?work schema:citation ?x")


def assert_rebuilds_alike(service):
    before = service.triples()
    service.rebuild()
    assert service.triples() == before


def test_an_answer_fills_what_no_deposit_has_and_says_so(bench):
    full = at_crossref(
        1,
        volume="12",
        issue="3",
        page="45-67",
        ISSN=["0000-0019"],
        license=[licence("https://press.example/tdm", "tdm"), licence()],
        funder=[{"name": "Goldhoard Council", "DOI": "10.13039/900000001", "award": ["G-1"]}],
    )
    yearly = [{"year": 2021, "cited_by_count": 4}, {"year": 2022, "cited_by_count": 5}]
    summary = bench.load(
        held(1), lines(full, at_openalex(1, route="gold", counts_by_year=yearly, fwci=1.25))
    )
    assert (summary.answers, summary.answers_changed, summary.refused) == (2, 2, 0)
    expected = {
        "gs:citedByCount": [9],
        "gs:answer/gs:citations": [7, 9],
        "gs:answer/gs:asOf": ["2025-01-01"] * 2,
        "gs:answer/gs:fieldWeightedImpact": [1.25],
        "gs:answer/gs:yearlyCount/gs:citationsInYear": [4, 5],
        "owl:sameAs": [f"https://doi.org/{doi(1)}", work_id(1)],
        "schema:isPartOf/bibo:issn": ["0000-0019"],
        "schema:volumeNumber|schema:pageEnd": ["12", "67"],
        "schema:license": [CC_BY],
        "gs:access": [OPEN],
        "gs:openAccessRoute": ["gold"],
        "schema:funding/schema:funder/schema:name": ["Goldhoard Council"],
    }
    assert {path: of_work(bench, 1, f"?work {path} ?x") for path in expected} == expected
    assert given_by(bench, 1, "OpenAlex") == {"sameAs", "citedByCount", "openAccessRoute", "access"}
    assert given_by(bench, 1, "Crossref") >= {"isPartOf", "license", "funder", "volumeNumber"}
    page = text_of(bench.page(work_of(bench, 1)))
    for words in ("CC BY 4.0 from Crossref", "gold from OpenAlex", "Council from Crossref", "1.25"):
        assert words in page
    assert "volume = {12}" in bench.get(f"{work_of(bench, 1)}.bib").text
    (series,) = of_work(bench, 1, "?work schema:isPartOf ?x")
    assert title(1) in text_of(bench.page(series))
    assert [row["title"] for row in bench.query("series-contents", params={"series": series})] == [
        title(1)
    ]
    assert bench.get("/search.json?q=seashell&access=open+access").json["total"] == 1
    assert "gs:citationsInYear 4" in bench.get(f"{work_of(bench, 1)}.ttl").text.replace(
        '"', ""
    ).replace("^^xsd:integer", "")


def test_a_registry_overrules_neither_the_repository_nor_the_operator(bench):
    part = '<part><detail type="volume"><number>11</number></detail></part>'
    stated = journal("Review of Mythical Trade", more=part)
    answer = {"volume": "12", "page": "45-67", "license": [licence()]}
    bench.load(
        held(1, more=stated, parts=file("https://ir.example/1.pdf", "closedAccess")),
        held(2),
        held(3, parts=file("https://ir.example/3.pdf", "unheardOf")),
        held(4),
        lines(at_crossref(1, **answer), at_crossref(2, **answer), at_openalex(1, route="gold")),
        lines(at_openalex(3), at_openalex(4)),
    )
    assert of_work(bench, 1, "?work schema:isPartOf/dcterms:title ?x") == [
        "Review of Mythical Trade"
    ]
    assert of_work(bench, 1, "?work schema:volumeNumber|schema:pageStart ?x") == ["11"]
    assert of_work(bench, 1, "?work gs:access|gs:openAccessRoute ?x") == ["gold", CLOSED]
    assert of_work(bench, 3, "?work gs:access|gs:openAccessRoute ?x") == []  # its file may be open
    assert of_work(bench, 4, "?work gs:access|gs:openAccessRoute ?x") == ["closed", CLOSED]
    (total,) = bench.open_access().tables["total"]
    assert [total[name] for name in ("open", "open_elsewhere", "not_open", "unknown")] == [
        1,
        1,
        1,
        1,
    ]
    for field in ("venue", "licence"):
        bench.correct(oai(2), field, "none")
    assert given_by(bench, 2, "Crossref") == {"citedByCount"}
    bench.correct(oai(2), "doi", "none")
    assert of_work(bench, 2, "?work gs:answer ?x") == []
    bench.correct(oai(2), "doi", doi(2))
    assert of_work(bench, 2, "?work gs:citedByCount ?x") == [7]


def test_what_portals_and_repec_get_stays_as_it_was(other, demo):
    sources = [path for path in demo.folder.iterdir() if path.is_file()]
    other.ingest([path for path in sources if "atlantis" in path.name])

    def passed_on():
        other.export_repec(folder := other.folder / "repec")
        pages = [
            other.get(f"/oai?verb=ListRecords&metadataPrefix={p}").text
            for p in ("didl", "oai_openaire")
        ]
        templates = {path.name: path.read_bytes() for path in folder.rglob("*.r*df")}
        return [page.partition("<ListRecords>")[2] for page in pages], templates

    before = passed_on()
    affiliated = [
        answer
        | {
            "authorships": [
                a | {"raw_affiliation_strings": ["Erewhon"]} for a in answer["authorships"]
            ]
        }
        for answer in map(
            json.loads, (demo.folder / "fictional-openalex.jsonl").read_text().splitlines()
        )
    ]
    other.ingest([other.write(lines(*affiliated)), demo.folder / "fictional-crossref.jsonl"])
    assert other.values("[] a gs:WorkingPaper ; gs:signature/gs:affiliationFrom ?x")
    assert passed_on() == before and all(before[0]) and before[1]


def test_an_answer_counts_only_if_it_fits(bench):
    strangers = "Zeb Nonesuch", "Yara Nobody"
    bench.load(
        held(1, *strangers, title="An altogether different paper"),
        held(2, title="Drachenhorte als Wertaufbewahrungsmittel"),
        held(3, *strangers),
        held(4, title="A later paper by the same two", year=2024),
        held(5),
        held(6, title="Introduction"),
        held(7, genre="dataset"),
        held(8, "Kofi Samplewood"),
        lines(*map(at_crossref, (1, 2, 3, 4, 7)), at_crossref(8, "Kofi Samplewood", cites=[1])),
        lines(
            at_crossref(5, title=[f"Erratum: {title(5)}"]),
            at_crossref(6, *strangers, title=["Introduction"]),
        ),
    )
    assert [n for n in range(1, 8) if of_work(bench, n, "?work gs:answer ?x")] == [2, 3]
    listed = {p.record: p.message for p in bench.status().problems if "another work" in p.message}
    assert listed.keys() == set(map(oai, (1, 4, 5, 6, 7)))
    assert doi(1) in listed[oai(1)] and title(1) in listed[oai(1)]
    assert cited_by(bench, 8) == [f"https://doi.org/{doi(1)}"]  # and not the item with that DOI


def test_a_working_paper_and_its_article_stay_two_works_with_one_count(bench):
    answer = at_openalex(1, items=[2], route="gold", is_retracted=True)
    bench.load(held(2, of=1, has_doi=False, genre="workingPaper", year=2018), lines(answer))
    assert given_by(bench, 2, "OpenAlex") == {"sameAs", "citedByCount"}
    bench.load(
        held(1), held(3, "Kofi Samplewood"), lines(at_openalex(3, "Kofi Samplewood", cites=[1]))
    )
    assert works(bench) == [[1], [2], [3]]
    assert given_by(bench, 2, "OpenAlex") == set()
    assert of_work(bench, 1, "?work gs:citedByCount|gs:retracted ?x") == [True, 9]
    assert cited_by(bench, 3) == [work_of(bench, 1)]
    assert_rebuilds_alike(bench)


def test_a_doi_that_openalex_knows_leads_to_crossrefs_answer(bench):
    bench.load(held(1, has_doi=False), lines(at_openalex(1, items=[1])))
    assert of_work(bench, 1, "?work gs:doi ?x") == [doi(1)]
    assert bench.values("[] bibo:doi ?x") == []
    bench.load(lines(at_crossref(1, updated_by=RETRACTION)))
    assert of_work(bench, 1, "?work gs:retracted ?x") == [True]
    owned = bench.configured(
        '[repositories."https://ir.atlantis.example/oai"]\ninstitution = "Atlantis"'
    )
    owned.rebuild()
    lacks = {
        row["lacks"]: row["source"]
        for row in owned.report("Atlantis").tables["records-to-complete"]
    }
    assert lacks == {"DOI": "OpenAlex", "venue": "Crossref", "retraction": "Crossref"}


def test_affiliations_and_deposited_ids_go_to_the_names_that_fit(bench):
    erewhon = {"affiliation": [{"name": "Erewhon University of Technology, ada@erewhon.example"}]}
    inferred = {"author": {"orcid": OTHER_ORCID}, "raw_affiliation_strings": ["Cockaigne Pieworks"]}
    bench.load(
        held(
            1,
            "Bruno Madeup",
            "A. Exampleton",
            "Yi Wang",
            "Yi Wang",
            more=working_at("Dara Notreal", "Quillmoor College, Eastwick"),
        ),
        held(2, "Ada Married-Name", "Bruno Madeup", year=1990),
        lines(
            at_crossref(
                1,
                ("Ada Exampleton", erewhon | {"ORCID": ORCID}),
                "Bruno Madeup",
                ("Yi Wang", erewhon),
                ("Dara Notreal", erewhon),
            ),
            at_openalex(2, ("Ada Married-Name", {"raw_orcid": ORCID}), ("Bruno Madeup", inferred)),
        ),
        dump(),
    )
    named = "[] gs:printedName ?name ; gs:affiliatedWith/schema:name ?at"
    named += " BIND (CONCAT(?name, ': ', ?at) AS ?x)"
    assert bench.values(named) == [
        "A. Exampleton: Erewhon University of Technology",
        "Bruno Madeup: Cockaigne Pieworks (France)",
        "Dara Notreal: Quillmoor College",
    ]
    assert bench.values("[] gs:affiliationFrom ?x") == ["Crossref", "OpenAlex"]
    assert bench.values("[] a foaf:Person ; owl:sameAs ?x") == [ORCID]
    assert len(set(bench.values("[] gs:orcidFrom [] ; gs:agent ?x"))) == 1
    assert not any("@erewhon" in triple for triple in bench.triples())
    bench.affiliate("Cockaigne Pieworks")
    assert len(bench.values(named)) == 2


def test_openalexs_organisations_need_no_dump(bench):
    at = {
        "raw_affiliation_strings": ["Dept. of Pies, EUT"],
        "institutions": [
            {"id": "I1", "display_name": "Erewhon Tech", "ror": ror_id(1), "country_code": "DE"}
        ],
    }
    bench.load(held(1), lines(at_openalex(1, ("Ada Exampleton", at), "Bruno Madeup")))
    assert of_work(bench, 1, "?work gs:writtenAt/(schema:name|schema:addressCountry) ?x") == [
        "DE",
        "Erewhon Tech",
    ]


def test_a_registrys_id_gives_way_to_the_repositorys(bench):
    dai = "https://atlantis.example/dai/1"
    bench.load(
        held(1, ("Ada Exampleton", dai, f"orcid {ORCID}")),
        held(2, ("Ada Exampleton", dai)),
        lines(at_crossref(2, ("Ada Exampleton", {"ORCID": OTHER_ORCID}))),
    )
    assert people_called(bench, "Exampleton") == [[1, 2]]
    assert bench.values("[] a foaf:Person ; owl:sameAs ?x") == [ORCID]
    assert bench.values("[] gs:orcidFrom ?x") == []


def test_references_lead_to_works_here_or_to_one_outside_iri(bench):
    described = {"article-title": title(3).upper(), "author": "Exampleton", "year": "2020"}
    outside = {
        "DOI": "10.5555/Classic<1>",
        "article-title": "Principles",
        "author": "Grimmwald",
        "year": "1950",
    }
    bench.load(
        held(1),
        held(2),
        held(4),
        lines(
            at_crossref(
                1, cites=[1, 2, described, outside, {"unstructured": "Personal communication"}]
            )
        ),
        lines(at_openalex(1, cites=[2, 4, 77]), at_openalex(2, cites=[78]), at_openalex(4)),
    )
    classic = "https://doi.org/10.5555/classic%3C1%3E"
    assert cited_by(bench, 1) == sorted([work_of(bench, 2), work_of(bench, 4), classic])
    assert cited_by(bench, 2) == [work_id(78)]
    bench.load(held(3, has_doi=False))
    assert work_of(bench, 3) in cited_by(bench, 1)
    (row,) = bench.query("cited-by", params={"work": work_of(bench, 2)})
    assert (row["title"], row["source"], row["self_citation"]) == (
        title(1),
        "Crossref, OpenAlex",
        True,
    )
    assert "Grimmwald (1950) Principles" in text_of(bench.page(bench.item(1)))
    assert {node["label"] for node in bench.network("cocitation").nodes} >= {
        "Grimmwald (1950) Principles",
        title(2),
    }
    bench.load(response(deletion(2)))
    assert f"https://doi.org/{doi(2)}" in cited_by(bench, 1)
    assert_rebuilds_alike(bench)


@pytest.mark.parametrize(
    ("updates", "is_retracted"),
    [
        ({"updated_by": RETRACTION * 2}, True),
        ({"updated_by": [{"DOI": "10.5555/notice", "type": "correction"}]}, False),
        ({"updated_by": [{"DOI": "10.5555/notice", "type": "expression_of_concern"}]}, False),
        ({"update_to": RETRACTION}, False),
        ({"update_to": [{"DOI": doi(1), "type": "retraction"}]}, True),
        (
            {
                "updated_by": [
                    *RETRACTION,
                    {"type": "reinstatement", "updated": {"date-parts": [[2024]]}},
                ]
            },
            False,
        ),
    ],
)
def test_only_a_retraction_of_the_work_itself_is_one(updates, is_retracted):
    assert (
        read_answer("Crossref", json.dumps(at_crossref(1, **updates)).encode()).is_retracted
        == is_retracted
    )


def test_a_retraction_is_shown_wherever_the_work_is_listed_or_cited(bench):
    retracted = at_crossref(1, title=[f"RETRACTED: {title(1)}"], updated_by=RETRACTION)
    bench.load(
        held(1),
        held(2, "Kofi Samplewood"),
        lines(retracted, at_crossref(2, "Kofi Samplewood", cites=[1])),
    )
    work, (ada,) = work_of(bench, 1), bench.values('?x foaf:name "Ada Exampleton"')
    addresses = [
        *(f"{node}.html" for node in (work, bench.item(1), bench.item(2), work_of(bench, 2), ada)),
        *(
            f"{node}.{format}"
            for node in (bench.item(1), ada)
            for format in ("bib", "ris", "csl.json")
        ),
        *(f"{ada}.atom", "/search?q=seashell", "/network/citations.nodes.csv"),
    ]
    assert [a for a in addresses if "retracted" not in bench.get(a).text.lower()] == []
    assert "retracted" not in bench.get(f"{bench.item(2)}.bib").text.lower()
    assert [hit["retracted"] for hit in bench.get("/search.json?q=seashell").json["hits"]] == [True]
    for name, params in ("most-cited-works", {}), ("author-publications", {"author": ada}):
        assert [row["retracted"] for row in bench.query(name, params=params)] == [True]
    assert [row["cited_here"] for row in bench.query("retracted-works")] == [1]


def test_a_take_down_and_a_purge_cover_the_answers(bench):
    answers = lines(
        at_crossref(1, funder=[{"name": "Hushmoney Trust"}]),
        at_openalex(1),
        at_crossref(2, "Kofi Samplewood", cites=[1]),
        at_openalex(3, "Kofi Samplewood", cites=[1]),
    )
    bench.load(held(1), held(2, "Kofi Samplewood"), held(3, "Kofi Samplewood"), answers)
    before = bench.triples()

    def traces():
        return [t for t in bench.triples() if doi(1) in t or work_id(1) in t or "Hushmoney" in t]

    assert traces()
    number = bench.withdraw(work_of(bench, 1), reason="A complaint")
    assert traces() == []
    assert_rebuilds_alike(bench)
    bench.undo(number)
    assert bench.triples() == before
    bench.withdraw(work_of(bench, 1), reason="A court order", purge=True)
    assert bench.load(answers).answers_changed == 0
    assert traces() == []
    assert bench.status().registries == {
        name: {"answers": 1, "asked": 0, "unknown": 0} for name in ("Crossref", "OpenAlex")
    }
    stored = b"".join(path.read_bytes() for path in bench.data.glob("archive.sqlite*"))
    assert doi(1).encode() not in stored and b"openalex:W01" not in stored


def test_remove_takes_a_registrys_facts_out(bench):
    bench.load(held(1), held(2), lines(at_openalex(1, cites=[2]), at_openalex(2)))
    before = bench.triples()
    named = ("Ada Exampleton", {"ORCID": ORCID, "affiliation": [{"name": "Erewhon"}]})
    bench.load(lines(at_crossref(1, named, cites=[2, 9], funder=[{"name": "Goldhoard Council"}])))
    assert bench.remove("crossref").answers == 1
    assert bench.triples() == before
    with pytest.raises(SettingsError, match="not registered"):
        bench.remove("crossref")


def test_the_newest_answer_stands_in_any_order_and_a_licence_waits_for_its_day(bench, monkeypatch):
    later = at_crossref(1, count=8, day="2026-01-01", license=[licence(start="2099-01-01")])
    bench.load(held(1), lines(later, at_crossref(1)))
    assert of_work(bench, 1, "?work gs:citedByCount|schema:license ?x") == [8]
    monkeypatch.setattr(clock, "now", lambda: datetime(2099, 1, 2, tzinfo=UTC))
    bench.load(held(2))
    assert of_work(bench, 1, "?work schema:license|gs:access ?x") == [OPEN, CC_BY]


def test_answers_that_a_script_has_saved_again_are_read_alike(bench):
    bench.load(held(1))
    long_list = [{"unstructured": "Nobody (1900). Nothing. " * 40}] * 100
    answer = {"reference": long_list} | at_crossref(1, count=7.0, cites=long_list)
    assert bench.load(lines(answer)).answers == 1
    assert of_work(bench, 1, "?work gs:citedByCount ?x") == [7]


def test_a_works_page_has_its_authors_in_their_order(bench):
    names = ["Zebedee Madeup", "Ada Exampleton", "Gus Notreal"]
    bench.load(held(1, *names))
    page = bench.page(work_of(bench, 1))
    assert page.xpath("//dt[.='Authors']/following-sibling::dd/a/text()")[:3] == names


def test_saved_answers_are_read_in_each_form_and_a_bad_one_costs_only_itself(bench):
    bench.load(*map(held, range(1, 6)))
    listed = {"status": "ok", "message-type": "work-list", "message": {"items": [at_crossref(1)]}}
    assert bench.load(json.dumps(listed, indent=2).encode("utf-16")).answers == 1
    assert (
        bench.load(json.dumps([at_openalex(1)]), lines({"results": [at_openalex(2)]})).answers == 2
    )
    text = (
        lines(at_crossref(2), at_crossref(3, author="Nobody"))
        + '\r\n{"DOI": "10.\n'
        + lines(at_crossref(4), {"a": 1})
    )
    summary = bench.ingest(
        bench.write(gzip.compress(b"\xef\xbb\xbf" + text.encode()), "saved.jsonl.gz")
    )
    assert (summary.answers, summary.refused) == (2, 3)
    assert [problem.origin.rpartition("/")[2] for problem in summary.problems] == [
        f"saved.jsonl.gz:{n}" for n in (2, 4, 6)
    ]
    assert doi(3) in summary.problems[0].message and "$.author" in summary.problems[0].message
    assert len(bench.values("[] gs:answer ?x")) == 5


@pytest.mark.parametrize("seed", range(3))
def test_a_patch_equals_a_rebuild_whatever_comes_when(bench, seed):
    rng, numbers = random.Random(seed), range(1, 7)

    def some():
        return rng.sample(range(1, 9), rng.randrange(4))

    def event(step):
        n, day = rng.choice(numbers), f"20{10 + step}-01-01"
        ada = ("Ada Exampleton", rng.choice([{}, {"ORCID": ORCID, "raw_orcid": OTHER_ORCID}]))
        described = [
            {"article-title": title(m), "author": "Exampleton", "year": "2020"} for m in some()
        ]
        yearly = [{"year": 2020 + m, "cited_by_count": m} for m in some()]
        genre = rng.choice(["article", "article", "workingPaper"])
        return rng.choice(
            [
                held(n, of=rng.choice([n, 1]), has_doi=rng.random() < 0.6, genre=genre, stamp=day),
                held(n, stamp=day),
                response(deletion(n, day)),
                lines(
                    at_crossref(
                        n, ada, cites=some() + described, day=day, funder=[{"name": f"Fund {step}"}]
                    )
                ),
                lines(
                    at_openalex(n, ada, cites=some(), items=some(), day=day, counts_by_year=yearly)
                ),
            ]
        )

    bench.load(*map(held, numbers[:4]))
    for step in range(11, 19):
        bench.load(*(event(step) for _ in range(4)))
        if step == 15:
            bench.withdraw(rng.choice(bench.values("?x a bibo:Document")), reason="A complaint")
    assert bench.values("[] schema:citation ?x")
    assert_rebuilds_alike(bench)


@needs_shared
def test_every_real_answer_is_read_and_fits_its_own_record(bench):
    messages = read_messages(SHARED / "data/crossref", "kap-*")[:150]
    write_records(records := bench.folder / "records.xml", messages)
    saved = [SHARED / "data/crossref/kap-jecgro.jsonl.gz", SHARED / "data/openalex"]
    summary = bench.ingest([records, *saved])
    assert summary.refused == 0 and summary.answers > 379 + len(messages)
    assert len(bench.values("?x gs:work/gs:answer []")) == summary.added == len(messages)
