"""The data folder of each release opens whole, with no command from the operator."""

import re
import shutil
import sqlite3
import tarfile
from contextlib import closing

import pytest
from conftest import ROOT, Bench, serving, wait_until
from pyoxigraph import RdfFormat, parse
from records import BASE

SEARCH = "SELECT ?item { ?item a bibo:Document FILTER gs:matches(?item, 'charges') }"
ROUTES = (
    "",
    "search?q=charges",
    "search.bib?q=paper",
    "queries/totals.csv",
    "network/institutions.json",
    ".well-known/void",
    "sitemap.xml",
    "resourcelist.xml",
    "changelist.xml",
    "dump.nt.gz",
    "repec/dgr/atlawp/2020.rdf",
)


def only(release):
    return pytest.mark.parametrize("released", [release], indirect=True)


@pytest.fixture(params=["92ca945", "eb7ce09"])
def released(request, bench):
    """Its `published` has the triples that the release exported."""
    with tarfile.open(ROOT / f"tests/files/released-{request.param}.tar.xz") as packed:
        packed.extractall(bench.folder, filter="data")
    bench.published = set((bench.folder / "published.nt").read_text("utf-8").splitlines())
    return bench


def as_released(triples):
    """The triples without later additions: works' descriptions, appointments, classes' names."""
    own = "publicationYear|access|doi|namesFrom|openFrom|sameAs|unit"
    added = rf"\S+/work/\w+> <\S+(?:schema\.org/\w+|#(?:{own}))>|\S+#appointment-"
    added += r"|\S+/jel-\w+> <\S+#altLabel>"
    return {line for line in triples if not re.match(added, line)}


def own_iris(triples):
    quads = parse("\n".join(triples), RdfFormat.N_TRIPLES)
    values = {term.value for quad in quads for term in quad.triple}
    return {value.partition("#")[0] for value in values if value.startswith(BASE)}


def assert_serves(site, iris):
    for path in (*ROUTES, *(iri.removeprefix(BASE) for iri in iris)):
        for accept in ("text/turtle", "text/html"):
            answer = site.get(path, headers={"Accept": accept}, follow_redirects=True)
            assert answer.status_code == 200, (path, accept)


@only("92ca945")
def test_all_that_the_first_release_stored_is_there(released):
    status = released.status()
    assert [source.kind for source in status.sources] == ["oai-pmh"]
    assert [(row["number"], row["decision"]) for row in released.decisions()] == [
        (2, "merge"),
        (3, "split"),
    ]
    assert (status.usage["downloads"], status.texts, status.counts["item"]) == (1, 1, 8)
    assert {
        line for line in as_released(released.triples()) if "#confidence> " not in line
    } == released.published


@only("eb7ce09")
def test_all_that_the_second_release_stored_is_there_and_can_be_undone(released):
    status = released.status()
    assert [(row["decision"], row["kind"]) for row in released.decisions()] == [
        *(("merge", "author"), ("split", "author")),
        *(("withdraw", kind) for kind in ("item", "work", "file", "author", "item")),
        *[("correct", "item")] * 4,
        *(("merge", "work"), ("merge", "series"), ("split", "work")),
    ]
    assert (status.usage["downloads"], status.texts, status.classification.examples) == (1, 1, 60)
    assert as_released(upgraded := released.triples()) == released.published
    released.rebuild()
    assert released.triples() == upgraded

    withheld = ["Withdrawn item", "Withdrawn work", "secret.pdf", "nora@lemuria.example", "Maedup"]
    assert [text for text in withheld if text in "".join(released.published)] == []
    assert len(released.values("[] gs:suggestedSubject ?x")) == 1
    released.undo(row["number"] for row in released.decisions())
    graph = "".join(released.triples())
    assert [text for text in withheld if text not in graph] == []
    assert "Purged item" not in graph
    assert len(released.values("[] gs:suggestedSubject ?x")) == 3


@only("eb7ce09")
def test_a_server_answers_for_every_iri_of_the_second_release(released):
    with serving("serve", "--data", released.data) as site:
        wait_until(lambda: site.get("").status_code == 200)
        assert_serves(site, own_iris(released.published))


@only("92ca945")
def test_a_server_answers_sparql_during_the_upgrade_and_every_iri_after_it(released):
    answers = []

    def is_upgraded():
        assert site.get("sparql", params={"query": "ASK { [] a gs:Work }"}).json()["boolean"]
        answers.append(site.get("sparql", params={"query": SEARCH}))
        answers.append(site.get("oai?verb=Identify"))
        return {answer.status_code for answer in answers[-2:]} == {200}

    with serving("serve", "--data", released.data) as site:
        wait_until(is_upgraded)
        assert_serves(site, own_iris(released.published))
        assert site.get("status").status_code == 200
    assert len(answers[-2].json()["results"]["bindings"]) == 1
    assert {(a.status_code, "Retry-After" in a.headers) for a in answers[:2]} == {(503, True)}


def test_a_replica_of_that_release_answers_sparql_until_a_new_one_is_copied(released):
    shutil.copytree(released.data / "snapshots", released.folder / "replica/data/snapshots")
    with Bench(released.folder / "replica") as replica:
        assert replica.triples() == released.published
        assert replica.query("ASK { [] a gs:Work }")
        with serving("serve", "--data", replica.data) as site:
            assert site.get("").status_code == 503
            released.replicate(replica.data)
            assert_serves(site, own_iris(released.published))


def test_what_was_merged_or_deleted_before_still_says_so(released):
    with closing(sqlite3.connect(released.data / "archive.sqlite")) as db:
        ever = {BASE + path for (path,) in db.execute("SELECT path FROM minted")}
    released.status()
    statuses = {released.get(iri).status_code for iri in ever - own_iris(released.published)}
    assert statuses == {302, 410}
