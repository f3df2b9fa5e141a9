"""The inside of a worker process: it runs the functions that its pool sends, one at a time.

This module imports little of graphsvc, so that a replacement worker starts quickly.
"""

import logging
import math
import pickle
import resource
import shutil
import signal
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from logging.handlers import QueueHandler
from multiprocessing.connection import Connection
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple, TypeVar

from graphsvc.system.errors import GraphsvcError
from graphsvc.system.memory import infrequent_gc
from graphsvc.system.processes import end_with_starter

R = TypeVar("R")


class Workspace(NamedTuple):
    """The resources that a function in a worker may use, passed as its first argument."""

    memory: int  # bytes, for the whole process
    scratch: Path  # a folder that the function may create; removed when the process ends


def call(_: Workspace, function: Callable[[], R]) -> R:
    """Call a function that takes no workspace."""
    return function()


def load(*_: object) -> None:
    """Do nothing. Receiving the arguments has imported the modules that they come from."""


def main(descriptor: int, memory: int, scratch: str) -> None:
    end_with_starter(partial(shutil.rmtree, scratch, ignore_errors=True))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # The pool watches memory from outside; this limit stops growth between two of its checks.
    with suppress(ValueError, OSError):
        if memory:
            resource.setrlimit(resource.RLIMIT_DATA, (2 * memory + 2**30,) * 2)
    pool, workspace = Connection(descriptor), Workspace(memory, Path(scratch))
    # A record goes to the pool at once, as the worker may be killed before its work is done.
    logging.getLogger("graphsvc").addHandler(QueueHandler(SimpleNamespace(put_nowait=pool.send)))
    with suppress(EOFError, OSError), infrequent_gc():
        last_function: list[Callable[..., object]] = []
        while True:
            pool.send(_outcome(workspace, pool.recv_bytes(), last_function))


def _outcome(
    workspace: Workspace, job: bytes, last_function: list[Callable[..., object]]
) -> object:
    """What the function returns, or the error that the pool is to raise."""
    try:
        seconds, function, arguments = pickle.loads(job)
        last_function[:] = [function or last_function[0]]
        if math.isfinite(seconds):  # in case the pool is gone
            signal.alarm(min(math.ceil(seconds) + 5, 2**31 - 1))
        return last_function[0](workspace, *pickle.loads(arguments))
    except (GraphsvcError, MemoryError) as error:
        return error
    finally:
        signal.alarm(0)
