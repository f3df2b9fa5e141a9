"""merge and split: the operator's word, which lasts and can be taken back."""

import csv
import io
import shutil
from urllib.parse import urlsplit

import pytest
from commands import run
from papers import journal, oai, paper, people_called, venues, works

from graphsvc import SettingsError

TITLE = "The price of dragon hoards"


def path(iri):
    return urlsplit(iri).path


def node(bench, number, link="dcterms:creator"):
    (found,) = bench.values(f'[] gs:oaiIdentifier "{oai(number)}" ; {link} ?x')
    return found


def test_a_suggestion_is_merged_redirects_survives_and_is_undone(bench):
    bench.load(*(paper(n, "Wei Wang", at=f"u{n}") for n in (1, 2)))
    before, data = bench.triples(), ("--data", bench.data)
    (doubt,) = csv.DictReader(io.StringIO(run("merge", "--suggest", "-f", "csv", *data).stdout))
    assert doubt["kind"] == "author"
    assert doubt["evidence"].startswith("the same name; but a common first name")

    assert "--undo 1" in run("merge", doubt["node"], doubt["other"], *data).stdout
    assert people_called(bench, "Wang") == [[1, 2]]
    assert bench.values("[] gs:agent [] ; gs:identifiedBy ?x") == ["operator"] * 2
    assert "Wei Wang = Wei Wang" in run("merge", "--list", *data).stdout
    assert not bench.suggestions()

    merged, kept = bench.triples(), node(bench, 1)
    (lost,) = (one for one in (doubt["node"], doubt["other"]) if not kept.endswith(one))
    shutil.rmtree(bench.data / "snapshots")
    bench.rebuild()
    assert bench.triples() == merged
    web = bench.wsgi_app().test_client()
    assert (web.get(f"/{lost}").status_code, web.get(f"/{lost}").location) == (302, path(kept))

    assert run("merge", "--undo", 1, *data).returncode == 0
    assert bench.triples() == before
    assert web.get(f"/{lost}").status_code == 303
    assert "no decision 1" in run("merge", "--undo", 1, *data).stderr


def test_iris_that_the_matching_merges_redirect_too(bench):
    bench.load(paper(1, "Wei Wang", title=TITLE), paper(2, "Wei Wang", title="Draft", at="b"))
    links = ("dcterms:creator", "gs:work")
    old = {link: {node(bench, 1, link), node(bench, 2, link)} for link in links}
    bench.load(paper(2, "Wei Wang", title=TITLE, at="b", stamp="2021-01-01"))
    for link in links:
        (lost,) = old[link] - {kept := node(bench, 1, link)}
        assert bench.get(lost).location == path(kept)


def test_a_merge_overrules_identifiers_and_takes_in_later_records(bench):
    one, other = ("Zed Madeup", "a.example/dai/1"), ("Zed Notreal", "a.example/dai/2")
    bench.load(paper(1, one), paper(2, other))
    bench.merge("Zed Madeup", "Zed Notreal")
    bench.load(paper(3, one), paper(4, other))
    assert people_called(bench, "Zed") == [[1, 2, 3, 4]]


def test_a_split_takes_items_from_a_person_and_outlasts_a_new_version(bench):
    bench.load(*(paper(n, "Zebedee Madeup") for n in (1, 2, 3)))
    decision = bench.split("Zebedee Madeup", oai(2), oai(3))
    assert people_called(bench, "Madeup") == [[1], [2, 3]]
    assert not bench.suggestions()
    bench.load(paper(2, "Jun Notreal", "Zebedee Madeup", stamp="2021-01-01"))
    assert people_called(bench, "Madeup") == [[1], [2, 3]]
    bench.undo(decision)
    assert people_called(bench, "Madeup") == [[1, 2, 3]]


def test_works_are_split_and_merged_and_the_later_decision_wins(bench):
    bench.load(*(paper(n, "Ada Exampleton", title=TITLE, at=f"u{n}") for n in (1, 2, 3)))
    bench.split(oai(2))
    assert works(bench) == [[1, 3], [2]]
    later = bench.merge(oai(1), oai(2))
    assert works(bench) == [[1, 2, 3]]
    bench.undo(later)
    assert works(bench) == [[1, 3], [2]]
    assert [row["decision"] for row in bench.decisions()] == ["split"]


def test_one_title_in_years_apart_is_suggested(bench):
    bench.load(*(paper(year, "Ada Exampleton", title=TITLE, year=year) for year in (2015, 2020)))
    (doubt,) = bench.suggestions(kind="work")
    assert doubt["evidence"].endswith("; but they are years apart")
    bench.split(doubt["node"], doubt["other"])
    assert not bench.suggestions()


def test_journals_are_merged_by_title(bench):
    bench.load(paper(1, more=journal("Shell Review")), paper(2, more=journal("Shell Rev.")))
    bench.merge("Shell Review", "Shell Rev.")
    assert venues(bench) == [[1, 2]]


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        (["Ada Exampleton", "Gus Madeup"], "named together on one item"),
        (["Ada Exampleton", "Ada Exampleton"], "at least two"),
        (["Ada Exampleton", oai(1)], "different kinds"),
        (["Ada Exampleton", "Nobody"], "is known as 'Nobody'"),
    ],
)
def test_a_merge_that_makes_no_sense_is_refused(bench, nodes, message):
    bench.load(paper(1, "Ada Exampleton", "Gus Madeup"))
    with pytest.raises(SettingsError, match=message):
        bench.merge(*nodes)
    assert not bench.decisions()
