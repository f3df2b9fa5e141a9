"""What the last release stored opens whole, and is mapped again by today's rules."""

import gzip
import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from conftest import ROOT
from proxy import Proxy
from records import BASE, record, response

from graphsvc import Service
from graphsvc.archive import database

FIRST_WORK = "SELECT (MIN(?work) AS ?x) { ?work a gs:Work }"
SEARCH = "SELECT ?item { ?item a bibo:Document FILTER gs:matches(?item, 'paper') } ORDER BY ?item"


@pytest.fixture
def published(bench):
    """Puts an archive of format 5 in the data folder, and returns the IRIs that it published."""
    bench.data.mkdir()
    script = gzip.decompress((ROOT / "tests/files/archive-format-5.sql.gz").read_bytes()).decode()
    with closing(sqlite3.connect(bench.data / "archive.sqlite")) as db:
        db.executescript(script)
        return [BASE + path for (path,) in db.execute("SELECT path FROM minted")]


def test_records_that_were_refused_are_mapped_with_no_new_harvest(published, bench):
    bench.rebuild()
    assert bench.titles() == ["Kraken insurance", "Paper 1", "Paper 2", "Under another key"]
    assert [repository.refused for repository in bench.status().repositories] == [0, 0]


def test_a_key_leaves_the_graph_and_every_iri_and_decision_stays(published, bench):
    bench.rebuild()
    assert "k3y" not in "".join(bench.triples()) + repr(bench.status())
    assert {bench.get(iri).status_code for iri in published} == {302, 303}
    one, two = (bench.values(f"[] dcterms:title 'Paper {n}' ; dcterms:creator ?x") for n in (1, 2))
    assert one == two


def test_the_source_is_harvested_on_with_its_key(published, bench, ir, monkeypatch):
    ir.page_size = 9
    with Proxy(ir) as proxy:
        monkeypatch.setenv("http_proxy", proxy.address)
        summary = bench.harvest()
    assert (summary.added, summary.changed, summary.failed) == (6, 3, 0)
    assert {request.arguments["apikey"] for request in ir.requests} == {"k3y-1"}


def test_an_earlier_releases_graph_is_made_again_when_it_can_be_and_served_when_not(bench):
    bench.load(response(record()))
    (manifest,) = bench.data.glob("snapshots/*/manifest.json")
    fields = json.loads(manifest.read_text())
    del fields["revision"], fields["coverage"]
    manifest.write_text(json.dumps(fields | {"recipe": "of an earlier release"}))
    shutil.copytree(bench.data / "snapshots", bench.folder / "replica/snapshots")
    with Service(bench.folder / "replica") as replica:
        assert replica.query("ASK { [] a ore:Aggregation }")
    with database.locked(bench.data), Service(bench.data) as busy:
        assert busy.status().repositories[0].coverage.items == 0
    with Service(bench.data) as service:
        assert service.status().repositories[0].coverage.items == 1
