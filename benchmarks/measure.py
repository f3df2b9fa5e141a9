"""Runs a command and measures it."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

GRAPHSVC = (sys.executable, "-m", "graphsvc")


class Measured(NamedTuple):
    seconds: float
    peak_megabytes: float
    output: str
    processor_seconds: float


def graphsvc(*arguments: str | Path) -> Measured:
    return measured(*GRAPHSVC, *arguments)


def measured(*command: str | Path) -> Measured:
    """Time from start to exit; resident memory of all its processes, five times a second."""
    start, used_before, peak = time.perf_counter(), _used_by_children(), 0
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        while process.poll() is None:
            with suppress(psutil.Error, subprocess.TimeoutExpired):
                family = [root := psutil.Process(process.pid), *root.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                process.wait(0.2)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(map(str, command[:4]))} failed: {errors.read()[-2000:]}")
        used = _used_by_children() - used_before
        return Measured(seconds, peak / 1e6, output.read().strip(), used)


def _used_by_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def megabytes_on_disk(folder: Path) -> float:
    """Snapshots share files through hard links; each counts once."""
    files = (path.stat() for path in folder.rglob("*"))
    return sum({file.st_ino: file.st_blocks for file in files}.values()) * 512 / 1e6
