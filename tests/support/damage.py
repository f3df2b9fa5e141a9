"""Damaging a data folder, and checking that it is whole."""

import os
import sqlite3
from contextlib import closing


def assert_whole(data):
    with closing(sqlite3.connect(data / "archive.sqlite")) as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert db.execute("PRAGMA foreign_key_check").fetchall() == []


def current(bench):
    return bench.data / "snapshots" / (bench.data / "snapshots/CURRENT").read_text()


def flip(path, at=0):
    content = bytearray(path.read_bytes())
    content[at] ^= 1
    path.write_bytes(content)


def flip_unseen(path, at=0):
    """As a failing disk does it."""
    times = path.stat()
    flip(path, at)
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
