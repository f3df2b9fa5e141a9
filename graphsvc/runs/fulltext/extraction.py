"""Where extractions run: here, or on a Dask cluster. Either way each gets a process of its own."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from graphsvc.runs.fulltext import extractors
from graphsvc.system.errors import GraphsvcError, SettingsError
from graphsvc.system.parallel import usable_cores


class Extraction(NamedTuple):
    text: str = ""
    format: str = ""
    pages: int = 0
    ocr_pages: int = 0
    problem: str = ""
    is_provisional: bool = False  # something was not installed, or a worker was lost
    is_substitute: bool = False  # the server sent something other than the file


def extract(content: bytes, job: extractors.Job) -> Extraction:
    # Without the site module, whose start-up hooks take longer than a short paper does.
    packages = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path if entry)
    command = [sys.executable, "-S", "-P", extractors.__file__, json.dumps(job)]
    with tempfile.TemporaryDirectory(prefix="graphsvc-") as folder:
        Path(folder, "input").write_bytes(content)
        threads = {"OMP_THREAD_LIMIT": "1", "OPENBLAS_NUM_THREADS": "1"}
        with subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | threads | {"TMPDIR": folder, "PYTHONPATH": packages},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        ) as process:
            try:
                output = process.communicate(timeout=job.seconds)[0]
            except subprocess.TimeoutExpired:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                return Extraction(problem=f"it takes over {job.seconds} s; see fulltext_timeout")
    if process.returncode:
        return Extraction(problem="the extractor crashed, or ran out of memory")
    return Extraction(*json.loads(output))


@contextmanager
def workers(scheduler: str) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many extractions it runs at once."""
    if not scheduler:
        executor = ThreadPoolExecutor(cores := usable_cores())
        try:
            yield executor, cores
        finally:
            executor.shutdown(wait=False, cancel_futures=True)
        return
    try:
        from distributed import Client
    except ModuleNotFoundError:
        raise SettingsError("--scheduler needs Dask: install graphsvc[fulltext]") from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise GraphsvcError(f"no Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        if not (threads := sum(client.nthreads().values())):
            raise GraphsvcError(f"the Dask scheduler at {scheduler} has no workers")
        yield client.get_executor(pure=False), threads
