"""Suggested JEL codes, from the command to the graph and the pages."""

import re
import shutil
import subprocess
import sys
from datetime import timedelta

import pytest
from commands import run
from conftest import Bench
from fields_of_study import DUTCH, SURGERY, examples, on
from records import BASE, record, response

from graphsvc import SettingsError
from graphsvc.runs.harvest.schedule import _is_due
from graphsvc.settings import Settings
from graphsvc.system import clock
from graphsvc.system.errors import WrongArgument

UNCODED = {1: "E52", 2: "E31", 3: "J24", 4: "F13"}


@pytest.fixture(scope="module")
def classified(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("classified")) as service:
        uncoded = (on(code, number) for number, code in UNCODED.items())
        service.load(response(*examples(), *uncoded, record(5, SURGERY), record(6, DUTCH)))
        service.steps = []
        service.outcome = service.classify(progress=lambda *step: service.steps.append(step))
        yield service


@pytest.fixture
def copy(classified, tmp_path):
    shutil.copytree(classified.data, tmp_path / "data", symlinks=True)
    with Bench(tmp_path) as service:
        yield service


def suggested(service):
    found = service.values(
        "[] gs:enriches/gs:oaiIdentifier ?id ; gs:suggestedSubject/skos:notation ?code"
        ' BIND(CONCAT(STRAFTER(?id, "example:"), " ", ?code) AS ?x)'
    )
    return {int(number): code for number, code in map(str.split, found)}


def test_uncoded_economics_gets_the_narrowest_class_and_other_papers_get_none(classified):
    outcome = classified.outcome
    assert suggested(classified) == UNCODED
    assert (outcome.examples, outcome.uncoded, outcome.suggested) == (80, 6, 4)
    assert all(level["precision"] >= 0.75 for level in outcome.levels.values())
    assert classified.status().classification == outcome
    assert {"Learning", "Suggesting"} <= {step[0] for step in classified.steps}
    sure = classified.values("[] gs:suggestion [ gs:suggests [] ; gs:confidence ?x ]")
    assert len(sure) == 4 and all(0.5 < confidence <= 1 for confidence in sure)


def test_a_suggestion_is_never_the_repositorys_word(classified):
    assert classified.values(f"<{classified.item(1)}> dcterms:subject ?x") == []
    for prefix in ("oai_dc", "mods"):
        listed = classified.get(f"/oai?verb=ListRecords&metadataPrefix={prefix}").text
        assert (listed.count("<header>"), len(re.findall(r"\bE52<", listed))) == (86, 20)


def test_pages_queries_and_networks_have_suggestions_only_when_asked(classified):
    def counts(asked):
        switch = f"suggested={str(asked).lower()}"
        page = classified.page(f"/subject/jel-E52.html?{switch}")
        rows = classified.query("jel-distribution", params={"suggested": asked})
        nodes = classified.network("subjects", suggested=asked).nodes
        return (
            classified.get(f"/search.json?jel=E5&{switch}").json["total"],
            sum(row["works"] for row in rows if row["code"] == "E"),
            next(node["works"] for node in nodes if node["id"] == f"{BASE}subject/jel-E52"),
            len(page.xpath("//*[@class='badge'][.='suggested']")),
        )

    assert (counts(False), counts(True)) == ((20, 40, 20, 0), (21, 42, 21, 1))
    (section,) = classified.page(classified.item(1)).xpath("//*[@id='suggested']")
    assert "E52" in section.xpath(".//a/@href")[0]


def test_a_rebuild_without_the_extra_and_a_second_run_give_the_same_graph(copy):
    before = copy.triples()
    assert copy.classify().levels == copy.status().classification.levels
    assert copy.triples() == before
    script = "import sys; sys.modules['sklearn'] = None; from graphsvc.cli import main; main()"
    rebuilt, refused = (
        subprocess.run(
            [sys.executable, "-c", script, command, "--data", copy.data],
            capture_output=True,
            text=True,
        )
        for command in ("rebuild", "classify")
    )
    assert (rebuilt.returncode, copy.triples()) == (0, before)
    assert refused.returncode and "pip install 'graphsvc[classify]'" in refused.stderr


def test_a_suggestion_lapses_or_gets_a_verdict(copy):
    later = {"stamp": "2021-01-01"}
    copy.load(response(on("E52", 1, title="Another paper", **later), on("E31", 2, "D12", **later)))
    assert suggested(copy) == {3: "J24", 4: "F13"}
    confirmed = copy.correct(copy.item(3), "confirm", "j24")
    rejected = copy.correct(copy.item(4), "reject", "F13")
    assert copy.values(f"<{copy.item(3)}> dcterms:subject/skos:notation ?x") == ["J24"]
    copy.classify()
    assert suggested(copy) == {}
    assert copy.get("/search.json?jel=F13&suggested=true").json["total"] == 20
    copy.undo([confirmed, rejected])
    assert suggested(copy) == {4: "F13"}
    with pytest.raises(WrongArgument, match="is not one JEL code"):
        copy.correct(copy.item(4), "confirm", "all")


def test_with_too_few_examples_nothing_changes(bench):
    bench.load(response(*examples(12), on("E52", 1)))
    before, said = bench.triples(), run("classify", "--data", bench.data)
    assert "Found 12 works with JEL codes, too few" in said.stdout
    assert (bench.triples(), bench.status().classification) == (before, None)
    with pytest.raises(SettingsError, match="precision: expected a number above 0"):
        bench.classify(precision=75)


def test_status_shows_the_figures_and_the_schedule_knows_the_last_run(classified, monkeypatch):
    assert re.search(
        r"4 of 6 items.*\n(.*\n)+E52 ", run("status", "--data", classified.data).stdout
    )
    weekly = Settings.load({"data": classified.data, "classify_every": "7d"})
    assert not _is_due("classify", weekly)
    monkeypatch.setattr(clock, "now", lambda now=clock.now: now() + timedelta(days=8))
    assert _is_due("classify", weekly)
