"""Runs a command and measures it."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Measured(NamedTuple):
    seconds: float
    peak_megabytes: float
    output: str


def graphsvc(*arguments: str | Path) -> Measured:
    """Wall-clock time from start to exit, and the kernel's figure for peak resident memory."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "graphsvc", *arguments]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"graphsvc {arguments[0]} failed")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Measured(time.perf_counter() - start, peak / 1e6, output.strip())


def megabytes_on_disk(folder: Path) -> float:
    """Snapshots share files through hard links; each counts once."""
    sizes = {
        path.stat().st_ino: path.stat().st_size for path in folder.rglob("*") if path.is_file()
    }
    return sum(sizes.values()) / 1e6
