"""The archive's format, the lock, and the life of snapshots."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from records import record, response

from graphsvc import DataFolderError, Service
from graphsvc.archive import database
from graphsvc.archive.schema import MIGRATIONS
from graphsvc.store.snapshot.snapshots import Snapshots


def snapshots(bench):
    return [path for path in (bench.data / "snapshots").iterdir() if path.is_dir()]


def test_a_second_writer_is_turned_away_and_readers_are_not(bench):
    bench.load(response(record(1, "One")))
    with database.writing(bench.data):
        with pytest.raises(DataFolderError, match="another graphsvc is writing"):
            bench.load(response(record(2)))
        assert bench.titles() == ["One"]
        assert bench.status().counts["item"] == 1


@pytest.mark.parametrize("step", ["Building the graph", "Publishing"])
def test_after_an_interrupted_run_the_old_graph_serves_and_the_next_run_catches_up(step, bench):
    def interrupt(name, done, total):
        if name == step:
            raise KeyboardInterrupt

    bench.load(response(record(1, "One")))
    with pytest.raises(KeyboardInterrupt):
        bench.load(response(record(2, "Two")), progress=interrupt)
    assert (bench.titles(), bench.status().up_to_date) == (["One"], False)
    bench.load(response(record(3, "Three")))
    assert (bench.titles(), bench.status().up_to_date) == (["One", "Three", "Two"], True)
    assert len(snapshots(bench)) == 2  # the current one, and the one that can stand in for it


def test_a_snapshot_is_removed_once_nobody_reads_it(bench):
    bench.load(response(record(1)))
    held = Snapshots(bench.data).current()
    size = len(held.store)
    bench.load(response(record(2)))
    bench.load(response(record(3)))
    assert (len(snapshots(bench)), len(held.store)) == (3, size)
    del held
    bench.load(response(record(4)))
    assert len(snapshots(bench)) == 2


def test_an_archive_put_back_from_a_copy_overrules_the_snapshot(bench):
    bench.load(response(record(1, "One")))
    copy = shutil.copy(bench.data / "archive.sqlite", bench.folder)
    bench.load(response(record(2, "Two")))
    shutil.copy(copy, bench.data)
    bench.load(response(record(3, "Three")))
    assert bench.titles() == ["One", "Three"]


def test_the_base_url_is_remembered_and_can_be_changed_offline(bench):
    page = bench.write(response(record()))
    Service(bench.data, base_url="https://graph.example/a").ingest(page)
    bench.load(response(record(2)))
    assert {iri[:29] for iri in bench.values("?x gs:work []")} == {"https://graph.example/a/item/"}
    before = bench.triples()
    page.unlink()
    Service(bench.data, base_url="http://b.example/").rebuild()
    assert bench.triples() == {
        t.replace("https://graph.example/a/", "http://b.example/") for t in before
    }


def test_an_archive_of_the_first_format_is_migrated_whole(bench):
    bench.load(response(record(1, "One")))
    before = bench.triples()
    with closing(sqlite3.connect(bench.folder / "first.sqlite")) as old:
        old.executescript(f"{MIGRATIONS[0]}; PRAGMA user_version = 1")
        old.execute("ATTACH ? AS new", (str(bench.data / "archive.sqlite"),))
        for (table,) in old.execute(
            "SELECT name FROM sqlite_schema WHERE type = 'table'"
        ).fetchall():
            columns = ", ".join(row[1] for row in old.execute(f"PRAGMA main.table_info({table})"))
            old.execute(f"INSERT INTO main.{table} SELECT {columns} FROM new.{table}")
        old.commit()
    shutil.move(bench.folder / "first.sqlite", bench.data / "archive.sqlite")
    assert bench.status().repositories[0].items == 1
    bench.rebuild()
    assert bench.triples() == before
