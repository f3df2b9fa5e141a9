"""A record at a new address inherits the decisions and the IRIs of the one that has gone."""

import getpass

import pytest
from commands import run
from papers import identifier, journal, oai, paper
from platforms import NEW, NODE, OLD, at, dspace, end_of, eprints, handle
from records import deletion, part, response
from usage_events import event, log

from graphsvc import SettingsError

PAPERS = {1: ["A. Exampleton"], 2: ["Ada Sampleton"], 3: ["Gus Madeup"], 4: ["Gus Madeup"]}


def lapsed(bench):
    return [row["number"] for row in bench.decisions() if row["lapsed"]]


def people(bench):
    return len(bench.values("?x a foaf:Person"))


@pytest.mark.parametrize("is_there_a_gap", [False, True])
def test_a_successor_inherits_decisions_and_redirects(bench, is_there_a_gap):
    more = journal("Shell Review")
    bench.load(at(OLD, *(eprints(n, *names, more=more) for n, names in PAPERS.items())))
    bench.correct(oai(1), "year", 2003)
    bench.merge("A. Exampleton", "Ada Sampleton")
    bench.split("Gus Madeup", oai(4))
    published = sorted(set(filter(NODE.fullmatch, bench.values("?x a []"))))
    first = bench.item(1)
    assert people(bench) == 3

    respelt = PAPERS | {1: ["Ada Exampleton"]}
    gone = at(OLD, *map(deletion, PAPERS))
    come = at(NEW, *(dspace(n, *names, more=more) for n, names in respelt.items()))
    summary = bench.load(gone if is_there_a_gap else come)
    if is_there_a_gap:
        assert (lapsed(bench), end_of(bench, first)) == ([1, 2, 3], 410)
    else:
        assert (
            f"4 of its items are in the graph twice, as {OLD} has" in summary.problems[-1].message
        )
        assert f"graphsvc move {OLD} {NEW}" in run("status", "--data", bench.data).stdout
    bench.load(come if is_there_a_gap else gone)

    assert bench.values(f"<{end_of(bench, first)}> gs:year ?x") == [2003]
    assert (people(bench), lapsed(bench), bench.status().problems) == (3, [], [])
    ends = [end_of(bench, iri) for iri in published]
    assert 410 not in ends and len(set(ends)) == len(published) > 10
    patched = bench.triples()
    bench.rebuild()
    assert (bench.triples(), [end_of(bench, iri) for iri in published]) == (patched, ends)

    bench.load(at(OLD, eprints(1, *PAPERS[1], stamp="2022-01-01")))  # the old one comes back
    assert bench.values("?x gs:year 2003") == [first]


def test_a_decision_that_applies_to_nothing_says_so_everywhere(bench):
    bench.load(paper(1, "Gus Madeup"), paper(2, "Jun Notreal"), paper(3), paper(4))
    bench.correct(oai(1), "name", "Madeup, Gustav")
    bench.merge(oai(2), oai(3))
    bench.withdraw(oai(4), reason="asked")
    assert lapsed(bench) == [] and "graphsvc_decisions_lapsed 0.0" in bench.get("/metrics").text
    bench.load(paper(1, "Someone Else", stamp="2021-01-01"), response(deletion(3), deletion(4)))
    assert lapsed(bench) == [1, 2, 3]
    assert "graphsvc_decisions_lapsed 3.0" in bench.get("/metrics").text
    said = run("status", "--data", bench.data).stdout
    assert "decision 2: this merge no longer applies" in said and "stays withheld" in said
    assert "no longer applies" not in bench.get("/status").text


def test_decisions_take_what_a_complaint_comes_with(bench):
    doi = identifier("doi", "10.5555/XEBEC")
    page = part("humanStartPage", '<didl:Resource ref="https://ir.atlantis.example/3/"/>')
    bench.load(at(OLD, eprints(1, "Gus Madeup", title="Xebec", more=doi), eprints(3, parts=page)))
    bench.load(paper(2, "Gus Madeup", title="Xebec", more=doi, at="lemuria", year=2021))
    (work,) = bench.values(f"<{bench.item(1)}> gs:work ?x")
    for name, numbers in {
        handle(1): [1],
        f"hdl:{handle(1)}": [1],
        f"https://ir.atlantis.example/handle/{handle(3)}?show=full": [3],
        "http://ir.atlantis.example/3#files": [3],
        bench.item(2).replace("localhost:8000", "graph.example") + ".html": [2],
        "<https://doi.org/10.5555/xebec>": [1, 2],
        work: [1, 2],
    }.items():
        decision = bench.correct(name, "year", 1999)
        assert bench.values("?x gs:year 1999") == sorted(map(bench.item, numbers)), name
        assert bench.status().to_review == []
        bench.undo(decision)

    bench.undo(bench.merge("doi:10.5555/xebec", handle(3)))
    bench.split(f"https://hdl.handle.net/{handle(1)}")
    with pytest.raises(SettingsError, match="may be any of 2"):
        bench.withdraw("10.5555/xebec", reason="asked")
    bench.withdraw(handle(1), reason="asked")
    done = run(
        "withdraw", "10.5555/xebec", "--reason", "asked", "--by", "The desk", "--data", bench.data
    )
    assert (done.returncode, bench.titles()) == (0, ["Paper number 3"])
    assert [row["by"] for row in bench.decisions()] == [getpass.getuser()] * 2 + ["The desk"]


def test_views_that_name_the_old_record_count_for_its_successor(bench):
    bench.load(at(OLD, eprints(1)), log(event(0, oai(1), kind="descriptiveMetadata")))
    old = bench.values("[] gs:views 1 ; gs:usageOf ?x")
    bench.load(at(OLD, deletion(1)), at(NEW, dspace(1)))
    assert bench.values("[] gs:views 1 ; gs:usageOf ?x") == [end_of(bench, *old)] != old
