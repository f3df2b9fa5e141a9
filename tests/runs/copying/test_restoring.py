"""Mirrors and portals are not misled when snapshots are lost or a backup is restored."""

import shutil
import subprocess
import sys

import pytest
from commands import run
from conftest import ADMIN_FILE, Bench, serving, wait_until
from exposure import all_that_is_stored
from lxml import etree
from oai_client import OAI, Mirror, ask, error_of
from papers import oai, paper
from records import deletion, response

from graphsvc.export.oai import provider

COPIED = "/dump.nt.gz", "/resourcelist.xml", "/changelist.xml", "/sitemap.xml", "/oai?verb=Identify"


def changes(bench):
    """The start of the change list, and each item's change."""
    root = etree.fromstring(bench.get("/changelist.xml").data)
    listed = {
        url[0].text[:-4].replace("localhost", "localhost:8000"): url.find("{*}md").get("change")
        for url in root.iter("{*}url")
    }
    return root.find("{*}md").get("from"), listed


def live(mirror):
    return {identifier: record for identifier, record in mirror.records.items() if record}


def afresh(bench):
    (mirror := Mirror(bench)).harvest()
    return live(mirror)


def test_lost_snapshots_give_503_until_the_server_has_made_them_again(bench):
    bench.load(paper(1), paper(2))
    first, second = bench.item(1), bench.item(2)
    bench.load(response(deletion(2)))
    shutil.rmtree(bench.data / "snapshots")
    with serving("serve", "--data", bench.data) as client:
        answers = [client.get(path) for path in (*COPIED, "/healthz", "/", "/sparql?query=ASK{}")]
        assert {(a.status_code, "Retry-After" in a.headers) for a in answers} == {(503, True)}
        assert "graphsvc_snapshot_damaged 1.0" in client.get("/metrics").text
        wait_until(lambda: client.get("/healthz").status_code == 200)
        assert first[-16:] in client.get("/resourcelist.xml").text
    assert changes(bench)[1] == {first: "updated", second: "deleted"}


def test_a_replica_that_has_lost_its_snapshots_gives_503_too(bench, other):
    bench.load(paper(1))
    bench.replicate(other.data)
    shutil.rmtree(other.data / "snapshots")
    assert {other.get(path).status_code for path in (*COPIED, "/healthz")} == {503}
    bench.replicate(other.data)
    assert {other.get(path).status_code for path in (*COPIED, "/healthz")} == {200}


@pytest.mark.usefixtures("ticking")
def test_a_backup_that_is_copied_back_tells_harvesters_to_start_again(bench, other, monkeypatch):
    monkeypatch.setitem(provider.PAGE_SIZES, "ListIdentifiers", 1)
    bench.load(paper(1), paper(2))
    early, late = Mirror(bench), Mirror(bench)
    early.harvest()
    bench.backup(other.data)
    bench.load(paper(1, title="Retitled", stamp="2021-01-01"), paper(3))
    late.harvest()
    page = ask(bench, verb="ListIdentifiers", metadataPrefix="mods")
    last_seen = page.findtext(f"{OAI}responseDate")

    for start in (last_seen, last_seen[:10]):
        refusal = ask(other, verb="ListRecords", metadataPrefix="mods", **{"from": start})
        assert error_of(refusal) == "badArgument" and "Start again" in "".join(refusal.itertext())
    token = page.findtext(f".//{OAI}resumptionToken")
    assert (
        error_of(ask(other, verb="ListIdentifiers", resumptionToken=token)) == "badResumptionToken"
    )
    about = ask(other, verb="Identify")
    assert about.findtext(f".//{OAI}earliestDatestamp") > last_seen
    assert about.findtext(f".//{OAI}deletedRecord") == "transient"
    assert changes(other)[0] > last_seen and set(changes(other)[1].values()) == {"updated"}
    assert "Restored   from a backup of 2030" in run("status", "--data", other.data).stdout

    early.service = other
    early.harvest()
    again = Mirror(other)
    again.harvest()
    other.load(paper(4))
    assert len(again.harvest()) == len(early.harvest()) == 1
    assert live(again) == live(early) == afresh(other)


def test_another_graphsvc_drops_what_a_restored_one_no_longer_has(bench, other, ir):
    ir.now = "2025-06-01T00:00:00Z"
    bench.add(ir.url)
    bench.harvest()
    ir.drop(9)
    ir.now = "2025-06-09T00:00:00Z"
    assert bench.harvest().deleted == 0
    ir.on(
        lambda r: r.verb == "Identify",
        lambda r: r._replace(body=r.body.replace("2024-01-01", "2025-06-10")),
    )
    assert bench.harvest().deleted == 1


@pytest.mark.usefixtures("ticking")
@pytest.mark.parametrize("lost", ["nothing", "snapshots", "archive"])
def test_restore_keeps_later_decisions_and_lets_mirrors_converge(bench, lost, caplog):
    bench.load(paper(1), paper(2, title="Xebec"), paper(3))
    bench.backup(backup := bench.folder / "backup")
    bench.load(paper(1, title="Retitled", stamp="2021-01-01"), paper(4))
    fourth = bench.item(4)
    bench.withdraw(oai(2), reason="asked", purge=True)
    bench.correct(oai(3), "title", "Mended")
    (mirror := Mirror(bench)).harvest()
    if lost == "snapshots":
        shutil.rmtree(bench.data / "snapshots")
    elif lost == "archive":
        (bench.data / "archive.sqlite").write_bytes(b"Not a database." * 1000)

    bench.restore(backup)
    mirror.harvest()
    assert live(mirror) == afresh(bench)
    assert (bench.get(fourth).status_code, changes(bench)[1][fourth]) == (410, "deleted")
    if lost == "archive":
        assert "make them again" in caplog.text and len(bench.titles()) == 3
    else:
        assert bench.titles() == ["Mended", "Paper number 1"]
        assert b"xebec" not in all_that_is_stored(bench)


def test_a_backup_holds_the_files_that_were_added_by_path(bench, other):
    start, end = ADMIN_FILE.index("  <foaf:Person"), ADMIN_FILE.index("  <rdf:Description")
    namespaces = ADMIN_FILE[ADMIN_FILE.index(" xmlns") : ADMIN_FILE.index(">\n  <foaf:Org")]
    bench.write(
        ADMIN_FILE[start:end].replace("<foaf:Person", f"<foaf:Person{namespaces}"), "in/ada.xml"
    )
    admin = f'{ADMIN_FILE[:start]}<xinclude:include href="ada.xml"/>{ADMIN_FILE[end:]}'
    rows = "institution,department,family name,given name\nLemuria,Law,Madeup,Gus\n"
    sources = [bench.write(admin, "in/admin.rdf"), bench.write(rows, "in/staff.csv")]
    for path in sources:
        bench.add(path)
    bench.backup(backup := bench.folder / "backup")
    shutil.rmtree(bench.folder / "in")

    assert run("restore", backup, "--data", other.data).returncode == 0
    with Bench(other.folder) as restored:
        summary = restored.harvest(list(map(str, sources[1:])))
        assert (summary.failed, restored.triples()) == (0, bench.triples())
        copy = summary.problems[0].message.rpartition(" ")[2]
        assert restored.move(sources[0], copy.replace("staff.csv", "admin.rdf")).refused == 0
        assert restored.triples() == bench.triples()


@pytest.mark.parametrize("next_step", ["backup", "run"])
def test_what_a_killed_backup_left_is_removed(bench, next_step):
    bench.load(paper(1))
    code = (
        "import os, sys, graphsvc.runs.copying.backup as backup;"
        " backup.sync = lambda _: os._exit(9);"
        " import graphsvc; graphsvc.Service(sys.argv[1]).backup(sys.argv[2])"
    )
    disk = bench.folder / "disk"
    assert subprocess.run([sys.executable, "-c", code, bench.data, disk / "monday"]).returncode == 9
    assert list(disk.rglob("archive.sqlite"))
    if next_step == "backup":
        bench.backup(bench.folder / "elsewhere")
    else:
        bench.load(paper(2))
    assert not list(disk.iterdir())
