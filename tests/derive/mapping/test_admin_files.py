import os
import re

import pytest
from conftest import ADMIN_FILE
from records import name, record, response

ADA = "http://atlantis.example/dai/1"
ITEM = response(record(1, more=name("A.", "Exampleton", ADA), sets=["economics", "wp:2020"]))
LILLIPUT = (
    ADMIN_FILE.replace("University of Atlantis", "Lilliput School")
    .replace("ada.exampleton", "gus")
    .replace(ADA, "http://lilliput.example/dai/1")
)


def without(element, text=ADMIN_FILE):
    return re.sub(f"<{element}[ >].*?(/>|</{element}>)(?=\n)", "", text, count=1)


@pytest.mark.parametrize("order", [(ADMIN_FILE, ITEM), (ITEM, ADMIN_FILE)], ids=["file", "item"])
def test_dai_base_url_and_set_join_whichever_comes_first(order, bench):
    for content in order:
        assert bench.load(content).problems == []
    assert bench.query(
        """ASK { [] dcterms:creator [ foaf:name "Ada Exampleton" ; org:memberOf/org:unitOf ?home ] ;
            gs:institution ?home ; dcterms:isPartOf/gs:repecHandle "RePEc:dgr:atlawp" }"""
    )
    assert len(bench.values("?x a gs:Repository")) == 1


def test_of_two_dais_the_registered_one_counts(bench):
    second = '<nameIdentifier type="dai">a.example/dai/7</nameIdentifier>'
    bench.load(
        response(record(1, more=name("A.", "E.", ADA, more=second)), repository="http://b.example")
    )
    bench.load(ADMIN_FILE)
    assert bench.values("[] dcterms:creator/foaf:name ?x") == ["Ada Exampleton"]
    assert bench.values("[] gs:dai ?x") == ["a.example/dai/7", ADA]


def test_a_single_record_finds_the_one_repository_on_its_host(bench):
    bench.load(record(1), ADMIN_FILE)
    assert bench.values("[] gs:work [] ; gs:institution/gs:country ?x") == ["XA"]


def test_contacts_and_notes_stay_out_of_the_graph(bench):
    bench.load(ADMIN_FILE, ITEM)
    assert "private" in ADMIN_FILE
    assert "private" not in "".join(bench.triples()).lower()


def test_a_new_version_takes_effect_whole_and_the_iri_survives_a_renaming(bench):
    bench.load(ADMIN_FILE, ITEM)
    before = bench.values("?x a gs:Institution")
    changed = ADMIN_FILE.replace("University of", "Academy of").replace(">wp<", ">other<")
    summary = bench.load(changed.replace(ADA, ADA + "0"))
    assert (summary.admin_files, summary.admin_files_changed) == (1, 1)
    assert bench.values("?x a gs:Institution") == before
    assert bench.values("[] dcterms:creator/foaf:name ?x") == ["A. Exampleton"]
    assert bench.values("[] dcterms:isPartOf ?x") == []


def test_partners_that_kept_the_templates_id_stay_apart(bench):
    bench.load(ADMIN_FILE, LILLIPUT.replace("IR.atlantis", "ir.lilliput"))
    assert len(bench.values("?x a gs:Institution")) == 2


def test_partners_that_share_a_repository_divide_it_by_their_sets(bench):
    lilliput = LILLIPUT.replace(">economics<", ">tiny<")
    bench.load(
        ADMIN_FILE,
        lilliput,
        response(record(1, "Big", sets=["economics"]), record(2, "Tiny", sets=["tiny"])),
    )
    assert bench.values(
        '[] dcterms:title ?x ; gs:work [] ; gs:institution/foaf:name "Lilliput School"@en'
    ) == ["Tiny"]


def test_of_two_versions_read_together_the_newer_file_counts(bench):
    paths = [bench.write(ADMIN_FILE.replace("UoA", acronym)) for acronym in ("NEW", "OLD")]
    os.utime(paths[1], (0, 0))
    (problem,) = bench.ingest(paths).problems
    assert (problem.origin, problem.refused) == (str(paths[1]), False)
    assert bench.values("[] a gs:Institution ; dcterms:alternative ?x") == ["NEW"]


@pytest.mark.parametrize(
    ("text", "line", "advice"),
    [
        (without("foaf:logo"), 7, "no logo: add foaf:logo"),
        (without("nereus:contacts"), 7, "add nereus:contacts/nereus:contact"),
        (without("dc:identifier"), 33, "scholar ada.exampleton: no DAI"),
        (ADMIN_FILE.replace(">XA<", ">xa<"), 17, "upper-case ISO 3166"),
        (ADMIN_FILE.replace('name xml:lang="fr"', "name"), 10, "more than once in one language"),
        (
            ADMIN_FILE.replace("<dc:description>A s", '<dc:description xml:lang="fr">A s'),
            7,
            "English",
        ),
        (ADMIN_FILE.replace("/oai/<", "/oai?<"), 46, "ends in '?'"),
        (ADMIN_FILE.replace('li rdf:nodeID="money"', 'li rdf:nodeID="mony"'), 18, "lists 'mony'"),
        (
            ADMIN_FILE.replace("Handle: RePEc:dgr:atlawp", "Handle: x"),
            56,
            "'Handle: RePEc:dgr:atlawp'",
        ),
        (ADMIN_FILE.replace("dgr:atlawp", "abc:atlawp"), 56, "must start with RePEc:dgr:"),
        (ADMIN_FILE.replace("atl:papers", "atl"), 53, "not a series handle"),
    ],
    ids=lambda value: "" if "\n" in str(value) else value,
)
def test_a_violation_is_a_warning_with_its_line_and_its_fix(text, line, advice, bench):
    path = bench.write(text)
    summary = bench.ingest(path)
    assert (summary.admin_files, summary.refused) == (1, 0)
    assert any(p.origin == f"{path}:{line}" and advice in p.message for p in summary.problems), (
        summary.problems
    )


def test_an_invalid_file_is_refused_under_strict_or_where_a_valid_one_is_in_force(bench):
    invalid = without("foaf:logo")
    assert bench.load(invalid, strict=True).refused == 1
    bench.load(ADMIN_FILE)
    (problem,) = bench.load(invalid).problems
    assert "the last valid version stays in force: line 7" in problem.message
    assert bench.values("[] foaf:logo ?x") == ["https://atlantis.example/logo.png"]


def test_rdf_without_an_institution_is_refused(bench):
    (problem,) = bench.load(ADMIN_FILE.replace("semantics/institution", "semantics/x")).problems
    assert problem.refused
    assert "exactly one foaf:Organization" in problem.message
