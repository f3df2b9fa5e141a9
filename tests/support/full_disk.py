"""Ingests with ever more room, on a small file system that `test_faults.py` mounts."""

import os
import shutil
import sys
from pathlib import Path

from conftest import Bench
from damage import assert_whole
from records import record, response

from graphsvc import DataFolderError

disk, scratch = map(Path, sys.argv[1:])
page = scratch / "page.xml"
page.write_text(response(*(record(n, f"Title {n}") for n in range(2, 300))))
with Bench(scratch / "clean") as clean:
    clean.load(response(record(1, "One")))
    before = clean.triples()
    shutil.copytree(clean.data, scratch / "start")
    clean.ingest(page)
    clean.rebuild()
    expected = clean.triples()

for kilobytes in map(int, os.environ.get("ROOMS", "0 200 900 1800 2600 3400 4200").split()):
    shutil.rmtree(disk / "data", ignore_errors=True)
    shutil.copytree(scratch / "start", disk / "data")
    with (disk / "filler").open("wb") as filler:
        os.posix_fallocate(filler.fileno(), 0, shutil.disk_usage(disk).free - 1024 * kilobytes)
    with Bench(disk) as bench:
        try:
            bench.ingest(page)
            bench.rebuild()
        except DataFolderError as error:
            print(kilobytes, error)
        assert bench.triples() in (before, expected)
        assert bench.get("/search.json?q=one").json["total"] == 1
        assert "One" in bench.titles()
        (disk / "filler").unlink()
        assert_whole(bench.data)
        bench.ingest(page)
        assert bench.triples() == expected
