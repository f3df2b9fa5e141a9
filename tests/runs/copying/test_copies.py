"""Backups and read replicas."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from commands import run
from conftest import Bench, needs_namespaces, serving
from damage import assert_whole, current, flip_unseen
from records import record, response

from graphsvc import DataFolderError, Service, SettingsError


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_backup_is_restored_by_using_it(bench, other):
    settings = 'name = "Ours"\n[repositories."https://ir.example/oai"]\nca_bundle = "tls/ca.pem"'
    bench.write(settings, "data/graphsvc.toml")
    bench.write("certificates", "data/tls/ca.pem")
    bench.write("# Mine.\nSELECT (42 AS ?x) {}", "data/queries/mine.rq")
    bench.write('[article]\nalso = ["stukje"]', "data/mappings/crosswalks/genre.toml")
    bench.load(response(record(1, "One", genre="stukje")))
    bench.load(response(record(2, "Two")))
    assert run("backup", other.data, "--data", bench.data).returncode == 0
    triples = bench.triples()
    shutil.rmtree(bench.data)
    assert (other.data / "tls/ca.pem").read_text() == "certificates"
    with Bench(other.folder) as restored:
        assert restored.triples() == triples
        assert restored.get("/changelist.xml").text.count('change="') == 2
        assert restored.query("mine").rows == [{"x": 42}]
        assert "Ours" in restored.get("/").text
        restored.rebuild()
        assert restored.triples() == triples


@pytest.mark.parametrize("snapshot", [True, False])
def test_a_backup_at_any_step_of_a_run_is_consistent(snapshot, bench, tmp_path):
    copies = {}

    def back_up(step, done, total):
        if (step, done) not in copies:
            copies[step, done] = tmp_path / f"copy-{len(copies)}"
            Service(bench.data).backup(copies[step, done] / "data", snapshot=snapshot)

    bench.load(response(record(1, "One")))
    before = bench.triples()
    bench.load(response(record(2, "Two")), progress=back_up)
    found = []
    for folder in copies.values():
        assert_whole(folder / "data")
        assert (folder / "data/snapshots").exists() == snapshot
        with Bench(folder) as restored:
            restored.ingest([])  # any run catches up
            found.append(restored.triples())
    assert (found[0], found[-1]) == (before, bench.triples())
    assert all(triples in (found[0], found[-1]) for triples in found)


def test_a_backup_replaces_nothing_and_is_never_partial(bench, other):
    bench.load(response(record(1, "One")))
    other.load(response(record(2, "Two")))
    for copy in (bench.backup, bench.replicate):
        with pytest.raises(SettingsError):
            copy(other.data)
    assert other.titles() == ["Two"]
    flip_unseen(current(bench) / "catalog.sqlite")
    with pytest.raises(DataFolderError, match="has been altered"):
        bench.backup(bench.folder / "backups/today")
    assert not contents(bench.folder / "backups")


def test_a_replica_serves_and_follows_without_an_archive(bench, other):
    bench.load(response(record(1, "One")))
    assert run("replicate", other.data, "--data", bench.data).returncode == 0
    with serving("serve", "--data", other.data) as site:
        for number, title in ((2, "Two"), (3, "Three"), (4, "Four")):
            bench.load(response(record(number, title)))
            bench.replicate(other.data)
            assert site.get("/search.json").json()["total"] == number
        item = bench.values("?x gs:work []")[0].partition("8000")[2]
        for path in (f"{item}.ttl", f"{item}.xml", "/queries/totals.csv", "/sparql?query=ASK{}"):
            assert site.get(path).content == bench.get(path).data
        assert {site.get(path).status_code for path in ("/", "/status", "/metrics")} == {200}
    assert not (other.data / "archive.sqlite").exists()
    with pytest.raises(DataFolderError, match="no archive"):
        other.load(response(record(5)))
    assert other.titles() == bench.titles()


def test_replicating_again_mends_damage_and_drops_a_deleted_query(bench, other):
    query = bench.write("# Mine.\nASK {}", "data/queries/mine.rq")
    bench.load(response(record(1, "One")))
    bench.replicate(other.data)
    assert other.query("mine")
    flip_unseen(current(other) / "catalog.sqlite")
    query.unlink()
    bench.replicate(other.data)
    assert other.query("totals") == bench.query("totals")
    assert other.queries() == bench.queries()


def test_a_plain_copy_of_one_snapshots_folder_serves(bench, other):
    bench.load(response(record(1, "One")))
    shutil.copytree(current(bench), other.data, copy_function=shutil.copyfile)
    assert other.titles() == ["One"]
    assert other.get("/search.json?q=one").json["total"] == 1


@needs_namespaces
def test_a_replica_needs_no_right_to_write(bench, other):
    bench.load(response(record(1, "One")))
    bench.replicate(other.data)
    script = 'mount --bind -o ro "$2" "$2" && exec "$0" -c "$1" "$2"'
    program = (
        "import sys, graphsvc; s = graphsvc.Service(sys.argv[1]); web = s.wsgi_app().test_client();"
        "print(web.get('/search.json?q=one').json['total'], bool(s.query('ASK {[] a gs:Work}')))"
    )
    command = ["unshare", "-rm", "sh", "-c", script, sys.executable, program, other.data]
    assert subprocess.check_output(command, text=True) == "1 True\n"


def with_format(bench, number):
    manifest = current(bench) / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format": number}))


@pytest.mark.parametrize("part", ["archive", "snapshot"])
def test_a_folder_of_a_newer_format_is_refused_untouched(part, bench):
    page = bench.write(response(record()))
    bench.ingest(page)
    if part == "archive":
        with closing(sqlite3.connect(bench.data / "archive.sqlite")) as db:
            db.execute("PRAGMA user_version = 999")
    else:
        with_format(bench, 999)
    before = contents(bench.data)
    actions = [bench.rebuild, bench.status, bench.harvest, bench.titles, bench.wsgi_app]
    for action in (*actions, lambda: bench.ingest(page), lambda: bench.backup(bench.folder / "b")):
        with pytest.raises(DataFolderError, match="upgrade graphsvc"):
            action()
    assert contents(bench.data) == before


def test_a_snapshot_of_an_older_format_is_made_again(bench):
    bench.load(response(record(1, "One")))
    old = current(bench)
    with_format(bench, 0)
    assert bench.titles() == ["One"]
    assert current(bench) != old


@pytest.mark.parametrize(("step", "complaint"), [(-1, None), (1, "newer release")])
def test_a_manifest_with_unknown_fields_is_judged_by_its_format(step, complaint, bench, caplog):
    bench.load(response(record()))
    path = current(bench) / "manifest.json"
    manifest = json.loads(path.read_text())
    coverage = {key: found | {"withdrawn": 1} for key, found in manifest["coverage"].items()}
    other = {"format": manifest["format"] + step, "coverage": coverage, "withdrawn": []}
    path.write_text(json.dumps(manifest | other))
    with Service(bench.data) as service:
        if complaint:
            with pytest.raises(DataFolderError, match=complaint):
                service.status()
        else:
            assert service.status().repositories[0].coverage.items == 1
    assert caplog.messages == ([] if complaint else ["Making the graph again."])
