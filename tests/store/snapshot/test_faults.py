"""Whatever befalls a writer: the archive stays whole, a graph is served, and the next run mends.

KILL_POINTS=200 in the environment tries that many points of each run.
"""

import os
import random
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import killing
import pytest
from commands import run
from conftest import ADMIN_FILE, ROOT, Bench, needs_namespaces, serving, wait_until
from damage import assert_whole, current, flip, flip_unseen
from random_records import event
from records import record, response

from graphsvc import DataFolderError, GraphsvcError, SettingsError
from graphsvc.store.snapshot import snapshots
from graphsvc.system import parallel
from graphsvc.system.workers.process import WorkerProcess

KILL_POINTS = int(os.environ.get("KILL_POINTS", "5"))


@pytest.mark.parametrize("method", ["ingest", "harvest", "rebuild"])
def test_a_writer_that_is_killed(method, bench, other, ir):
    rng = random.Random(0)
    bench.load(ADMIN_FILE, *(event(rng, day) for day in range(10)))
    bench.add(ir.url)
    pages = [bench.write(event(rng, day)) for day in range(10, 20)]
    arguments, before = [pages] * (method == "ingest"), bench.triples()

    def afresh():
        other.close()
        shutil.rmtree(other.data, ignore_errors=True)
        return shutil.copytree(bench.data, other.data)

    lines = killing.lines_of(afresh(), method, *arguments)
    other.rebuild()
    expected = other.triples()
    assert (expected != before) == (method != "rebuild")
    switch = [line for line in lines if line[1] == "_point"] * (method == "ingest")
    for line in switch + lines[20 :: max(len(lines) // KILL_POINTS, 1)]:
        killing.kill_at(line, afresh(), method, *arguments)
        assert_whole(other.data)
        assert other.triples() in (before, expected), line
        getattr(other, method)(*arguments)
        assert other.triples() == expected, line
        assert other.status().up_to_date
        assert len(list(other.data.glob("snapshots/*/"))) == 2


def test_a_helper_that_is_killed(bench, monkeypatch):
    def kill_helpers(step, done, total):
        for helper in started:
            helper.stop()

    def start(noun):
        started.append(WorkerProcess(noun))
        return started[-1]

    started = []
    bench.load(response(record(1, "One")))
    page = bench.write(response(record(2, "Two")))
    with monkeypatch.context() as patch:
        patch.setattr(parallel, "DONE_ALONE", 0)
        patch.setattr(parallel, "_BATCH_BYTES", 1)
        patch.setattr(parallel, "WorkerProcess", start)
        with pytest.raises(GraphsvcError, match="ended early"):
            bench.ingest(page, progress=kill_helpers)
    assert bench.titles() == ["One"]
    bench.ingest(page)
    assert bench.titles() == ["One", "Two"]


@needs_namespaces
def test_a_full_disk(tmp_path):
    (disk := tmp_path / "disk").mkdir()
    script = 'mount -t tmpfs -o size=64m none "$2" && exec "$0" "$@"'
    command = [
        "unshare",
        "-rm",
        "sh",
        "-c",
        script,
        sys.executable,
        ROOT / "tests/support/full_disk.py",
    ]
    options = {"env": os.environ | {"PYTHONPATH": str(ROOT / "tests")}, "timeout": 600}
    done = subprocess.run([*command, disk, tmp_path], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    assert "cannot be used" in done.stdout  # the archive
    assert "the graph cannot be written" in done.stdout


DAMAGE = {
    "removed": lambda path: path.unlink(),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:-5]),
    "one bit flipped": flip,
}


@pytest.mark.parametrize(
    ("victim", "damage"),
    [
        ("manifest.json", "cut short"),
        ("catalog.sqlite", "one bit flipped"),
        ("graph/*.sst", "one bit flipped"),
        ("graph/CURRENT", "removed"),
        ("search/*.idx", "cut short"),
        ("../CURRENT", "one bit flipped"),
        ("../CURRENT", "removed"),
    ],
)
def test_a_damaged_snapshot(victim, damage, bench):
    bench.load(response(record(1, "One")))
    bench.load(response(record(2, "Two")))
    bench.rebuild()
    expected = bench.triples()
    bench.close()
    time.sleep(0.02)  # file times are no finer than that
    DAMAGE[damage](max(current(bench).glob(victim)))
    with Bench(bench.folder) as restarted:
        assert restarted.titles() == ["One", "Two"]
        assert restarted.get("/search.json?q=two").json["total"] == 1
        assert "graphsvc_snapshot_damaged 1.0" in restarted.get("/metrics").text
        restarted.ingest([])
        assert "graphsvc_snapshot_damaged 0.0" in restarted.get("/metrics").text
        assert restarted.triples() == expected


def test_a_server_notices_damage_to_the_snapshot_that_it_is_serving(bench, monkeypatch):
    monkeypatch.setattr(snapshots, "_CHECK_INTERVAL", 0)
    bench.load(response(record(1, "One")))
    bench.load(response(record(2, "Two")))
    assert bench.get("/search.json").json["total"] == 2
    DAMAGE["cut short"](current(bench) / "catalog.sqlite")
    assert [hit["title"] for hit in bench.get("/search.json").json["hits"]] == ["One"]


def test_a_patch_does_not_carry_on_unseen_damage(bench, caplog):
    bench.load(response(record(1, "One")))
    flip_unseen(current(bench) / "catalog.sqlite", 80)  # a byte that SQLite does not read
    bench.load(response(record(2, "Two")))
    assert "catalog.sqlite has been altered" in caplog.text
    assert bench.titles() == ["One", "Two"]


def test_the_schedule_finishes_a_harvest_that_was_stopped_while_publishing(bench, ir):
    def stop(step, done, total):
        if step == "Publishing":
            raise KeyboardInterrupt

    bench.add(ir.url)
    with pytest.raises(KeyboardInterrupt):
        bench.harvest(progress=stop)
    with serving("serve", "--schedule", "--data", bench.data):
        wait_until(lambda: bench.status().up_to_date)
    assert len(bench.titles()) == 9
    with pytest.raises(SettingsError):
        bench.merge("nobody", "nothing")
    assert bench.status().up_to_date


def test_a_value_too_long_for_the_store_holds_up_nothing(bench):
    bench.load(response(record(1, "One", f"<abstract>{chr(34) * 8_500_000}</abstract>")))
    bench.rebuild()
    assert bench.values("[] dcterms:abstract ?a BIND (STRLEN(?a) AS ?x)") == [3_000_000]


def test_with_no_whole_snapshot_the_error_says_what_to_do(bench):
    bench.load(response(record(1, "One")))
    DAMAGE["cut short"](current(bench) / "catalog.sqlite")
    with pytest.raises(DataFolderError, match=r"catalog\.sqlite has .* run graphsvc rebuild"):
        bench.titles()
    bench.rebuild()
    assert bench.titles() == ["One"]


def test_writers_that_start_together(bench):
    pages = [bench.write(response(*(record(100 * n + i) for i in range(100)))) for n in range(3)]
    with ThreadPoolExecutor(3) as threads:
        runs = list(threads.map(lambda page: run("ingest", page, "--data", bench.data), pages))
    turned_away = [page for page, done in zip(pages, runs, strict=True) if done.returncode]
    assert all("another graphsvc is writing" in done.stderr for done in runs if done.returncode)
    assert_whole(bench.data)
    assert bench.status().counts["item"] == 100 * (3 - len(turned_away)) > 0
    bench.ingest(turned_away)
    patched = bench.triples()
    bench.rebuild()
    assert (bench.triples(), bench.status().counts["item"]) == (patched, 300)
