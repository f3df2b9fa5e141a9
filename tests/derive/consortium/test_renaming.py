"""An institution stays one node through a new name, a second spelling and a merger."""

import pytest
from commands import run
from conftest import ADMIN_FILE
from oai_client import OAI, ask, headers
from papers import paper
from platforms import end_of
from repository import Repository

from graphsvc import SettingsError

ROR = "02hpadn98"


def staff(bench, institution, name="staff.csv", given="Gus"):
    rows = f"institution,department,family name,given name,email\n{institution},Law,Madeup,{given},"
    return bench.write(rows + "gus@a.example\n", name)


def nodes(bench):
    return [
        bench.values(f"?x a {kind}") for kind in ("gs:Institution", "gs:Department", "foaf:Person")
    ]


def in_set(bench, institution):
    found = headers(bench, set=f"institution:{institution[-16:]}")
    return sum(not is_deleted for _, is_deleted, _ in found.values())


def names(bench):
    return bench.values("[] a gs:Institution ; foaf:name ?x")


@pytest.mark.parametrize("is_the_list_first", [False, True])
def test_a_new_name_keeps_the_iris_and_the_set(bench, ir, is_the_list_first):
    bench.add(ir.url, institution="Atlantis College")
    bench.add(staff(bench, "Atlantis College"))
    bench.harvest()
    before = nodes(bench)
    if is_the_list_first:
        staff(bench, "University of Atlantis")
        bench.harvest()
    between = [iri for kind in nodes(bench) for iri in kind]
    done = run("rename", "atlantis college", "University of Atlantis", "--data", bench.data)
    assert "rename --undo 1" in done.stdout, done.stderr
    staff(bench, "University of Atlantis")
    bench.harvest()
    assert (nodes(bench), names(bench)) == (before, ["University of Atlantis"])
    assert {end_of(bench, iri) for iri in between} == {iri for kind in before for iri in kind}
    assert in_set(bench, before[0][0]) == 9
    assert bench.report("Atlantis College").tables
    assert bench.get("/search.json?q=college").json["institutions"][0]["iri"] == before[0][0]
    patched = bench.triples()
    bench.rebuild()
    assert bench.triples() == patched
    bench.undo(1)
    assert names(bench) == ["Atlantis College", "University of Atlantis"]


def test_an_institution_that_has_left_the_graph_comes_back_under_its_new_name(bench, caplog):
    bench.ingest(staff(bench, "Atlantis College"))
    before = nodes(bench)
    bench.ingest(staff(bench, "University of Atlantis", given="Gus T."))
    assert "graphsvc rename 'Atlantis College' 'University of Atlantis'" in caplog.text
    assert end_of(bench, before[2][0]) == nodes(bench)[2][0]
    bench.rename("Atlantis College", "University of Atlantis")
    assert nodes(bench)[:2] == before[:2]
    bench.load(ADMIN_FILE)
    assert nodes(bench)[0] == before[0]


def test_one_ror_id_is_one_institution(bench, ir):
    bench.add(ir.url, institution="Atlantis College", ror=ROR)
    bench.harvest()
    (institution,) = nodes(bench)[0]
    summary = bench.add(ir.url, institution="University of Atlantis", ror=ROR)
    assert "as decision 1" in summary.problems[0].message
    with Repository() as second:
        bench.add(second.url, institution="UoA", ror=ROR)
        bench.ingest(staff(bench, "UoA"))
        assert (nodes(bench)[0], names(bench)) == ([institution], ["University of Atlantis"])
        for address in (ir.url, second.url):
            bench.remove(address)
    bench.add(ir.url, institution="Atlantis Polytechnic", ror=ROR)
    bench.harvest()
    assert (nodes(bench)[0], names(bench)) == ([institution], ["Atlantis Polytechnic"])
    assert in_set(bench, institution) == 9


def test_merged_institutions_keep_their_departments_and_both_sets(bench):
    other = ADMIN_FILE
    for old, new in [
        ("tlantis", "vilion"),
        ("Ada", "Eve"),
        ("Money", "Gold"),
        ("atlawp", "aviwp1"),
    ]:
        other = other.replace(old, new)
    other = other.replace("Atlantide", "Avilion").replace("UoA", "UoV")
    bench.load(ADMIN_FILE, other, paper(1, sets=["economics"]), paper(2, at="avilion"))
    both, *parts = nodes(bench)
    with pytest.raises(SettingsError, match="use graphsvc merge"):
        bench.rename("UoA", "University of Avilion")
    decision = bench.merge("UoA", "University of Avilion")
    (kept,), *rest = nodes(bench)
    assert (rest, {end_of(bench, iri) for iri in both}) == (parts, {kept})
    assert (
        bench.values("[] org:unitOf ?x")
        == bench.values("[] gs:work [] ; gs:institution ?x")
        == [kept] * 2
    )
    assert [in_set(bench, iri) for iri in both] == [2, 2]
    listed = [name.text for name in ask(bench, verb="ListSets").iter(f"{OAI}setName")]
    assert listed.count("University of Atlantis") == 2
    bench.rename("University of Avilion", "United University")
    assert names(bench) == ["United University"]
    patched = bench.triples()
    bench.rebuild()
    assert bench.triples() == patched
    bench.undo(decision)
    assert nodes(bench)[0] == both


def test_the_name_that_an_admin_file_had_before_finds_it_after_the_command(bench):
    bench.load(ADMIN_FILE)
    (institution,), old = nodes(bench)[0], "University of Atlantis"
    bench.load(ADMIN_FILE.replace(old, "Atlantis Polytechnic"))
    bench.rename(old, "Atlantis Polytechnic")
    assert nodes(bench)[0] == [institution]
    assert old in bench.values(f"<{institution}> dcterms:alternative ?x")
    assert bench.report(old).tables
