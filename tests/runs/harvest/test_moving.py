"""`move`, and `add` of an address that is not quite a base URL."""

import pytest
from commands import run
from conftest import ADMIN_FILE
from papers import oai
from platforms import at, end_of
from records import record
from repository import Reply, Repository

from graphsvc import GraphsvcError, SettingsError

PAGE = "<!DOCTYPE html><html><body>Welcome</body></html>"


@pytest.fixture
def new():
    with Repository() as repository:
        repository.fill(9)
        yield repository


def items(bench):
    return bench.values("?x a ore:Aggregation")


@pytest.mark.parametrize("how", ["added", "declared", "added twice"])
def test_a_move_keeps_every_iri_and_harvests_nothing_afresh(bench, ir, new, how):
    bench = bench.configured(
        f'[repositories."{ir.url}"]\nterms = "Be kind."', allow_private_hosts=how == "declared"
    )
    if how == "declared":
        admin = ADMIN_FILE.replace("http://IR.atlantis.example/oai/", ir.url).replace(
            "didl-mods", "didl"
        )
        bench.add(bench.write(admin.replace("https://usage.atlantis.example/oai", ir.url)))
        for repository in (ir, new):
            repository.fill(9, sets=["economics"])
    else:
        bench.add(ir.url, institution="Atlantis")
    bench.harvest()
    bench.correct(oai(1), "year", 2003)
    bench.withdraw(oai(2), reason="asked")
    before, iris = bench.triples(), items(bench)
    if how == "added twice":
        bench.add(new.url)
        assert "in the graph twice" in bench.harvest().problems[-1].message
    doubled = items(bench)

    assert bench.move(ir.url, new.url).problems == []
    old_host, new_host = (repository.root.removeprefix("http://") for repository in (ir, new))
    assert bench.triples() == {line.replace(old_host, new_host) for line in before}
    assert {end_of(bench, iri) for iri in doubled} == set(iris)
    ir.requests.clear(), new.requests.clear()
    assert bench.harvest().added == 0
    asked = [r.arguments for r in new.asked() if r.arguments["metadataPrefix"] == "didl"]
    assert not ir.requests and asked and all("from" in arguments for arguments in asked)
    assert [r.key for r in bench.status().repositories if "usage" not in r.key] == [
        f"{new_host}/oai"
    ]

    bench.load(at(ir.url, record(3, "From a saved file", stamp="2030-01-01")))
    assert items(bench) == iris and "From a saved file" in bench.titles()
    with pytest.raises(SettingsError, match="has moved to"):
        bench.add(ir.url)
    bench.move(new.url, ir.url)
    assert items(bench) == iris


def test_status_proposes_a_move_that_can_be_run(bench, ir, new):
    bench.add(ir.url)
    bench.harvest()
    ir.fault = lambda request, _: Reply(
        status=301,
        headers={"Location": new.url + "?" + "&".join(map("=".join, request.arguments.items()))},
    )
    bench.configured(allow_private_hosts=True).harvest()
    data = "--data", bench.data
    proposed = run("status", *data).stdout.partition("graphsvc move")[2].partition(")")[0].split()
    assert proposed == [ir.url, new.url]
    assert run("move", *proposed, *data).returncode == 0
    assert bench.status().problems == []


def test_a_move_to_something_else_is_refused(bench, ir, new):
    new.entries.clear()
    new.put(77)
    for repository in (ir, new):
        bench.add(repository.url)
    bench.harvest()
    before = bench.triples()
    for old, address, message in [
        (ir.url, new.url, "another repository, with items of its own"),
        (ir.url, new.publish("admin.rdf", ADMIN_FILE), "of another kind"),
        (ir.url, f"{new.root}/nothing", "404"),
        (f"{ir.root}/other", new.url, "is not registered"),
    ]:
        with pytest.raises(GraphsvcError, match=message):
            bench.move(old, address)
    assert bench.triples() == before and len(bench.status().sources) == 2


def test_a_staff_list_and_an_admin_file_move(bench):
    rows = "institution,department,family name,given name\nLemuria,Law,Madeup,Gus\n"
    paths = [bench.write(rows, "old/staff.csv"), bench.write(ADMIN_FILE, "old/admin.rdf")]
    for path in paths:
        bench.add(path)
    before = bench.triples()
    moved = (bench.folder / "old").rename(bench.folder / "new")
    for path in paths:
        assert bench.move(path, moved / path.name).problems == []
    assert bench.triples() == before
    assert [s.address for s in bench.status().sources] == sorted(map(str, moved.iterdir()))


@pytest.mark.parametrize(
    ("typed", "served"),
    [
        ("http://{}/", "/server/oai/request"),
        ("{}", "/cgi/oai2"),
        ("{}/oai", "/oai"),
        ("http://{}/index.php/shells/index", "/index.php/shells/oai"),
    ],
)
def test_a_home_page_or_a_host_leads_to_the_repository(bench, ir, typed, served):
    answer = ir.answer
    ir.answer = lambda r: answer(r._replace(path="/oai")) if r.path == served else Reply(PAGE)
    done = run("add", typed.format(ir.root.removeprefix("http://")), "--data", bench.data)
    assert f"Found an OAI-PMH repository at {ir.root}{served}" in done.stdout, done.stderr
    assert bench.harvest().added == 9


def test_a_site_without_a_repository_is_not_blamed_on_a_firewall(bench, ir):
    ir.answer = lambda _: Reply(PAGE)
    with pytest.raises(GraphsvcError, match=r"no repository answers .*cgi/oai2") as refusal:
        bench.add(ir.root)
    assert "firewall" not in str(refusal.value)
