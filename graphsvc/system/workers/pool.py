"""Worker processes, each watched for the time and the memory that its work takes."""

from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar, cast

from graphsvc.system.errors import GraphsvcError, QueryError
from graphsvc.system.workers.process import WorkerProcess
from graphsvc.system.workers.worker import Workspace, load

_START_SECONDS = 30  # for a new worker to load its code, which does not count against the work

P = ParamSpec("P")
R = TypeVar("R")


class Pool:
    """Starts a worker whenever none is idle, so callers must limit their number with a `Queue`.

    `noun` is what error messages call the work.
    """

    def __init__(self, noun: str, seconds: float, megabytes: float) -> None:
        self._noun, self._seconds, self._memory = noun, seconds, int(megabytes * 1e6)
        self._idle: list[WorkerProcess] = []

    def run(
        self, function: Callable[Concatenate[Workspace, P], R], *arguments: P.args, **_: P.kwargs
    ) -> R:
        """Call a module-level function in a worker. Raises its GraphsvcError, or a limit's."""
        worker = self._worker()
        try:
            if worker.is_new:
                worker.start(load, (function, arguments), _START_SECONDS)
                worker.outcome()
            worker.start(function, arguments, self._seconds)
            outcome = worker.outcome()
        except BaseException:
            worker.stop()
            raise
        has_failed = isinstance(outcome, QueryError) and outcome.kind in ("limit", "failed")
        if has_failed or worker.is_bloated():
            worker.stop()
        else:
            self._idle.append(worker)
        if isinstance(outcome, GraphsvcError):
            raise outcome
        return cast(R, outcome)

    def close(self) -> None:
        while self._idle:
            self._idle.pop().stop()

    def _worker(self) -> WorkerProcess:
        while True:
            try:
                worker = self._idle.pop()
            except IndexError:
                return WorkerProcess(self._noun, self._memory)
            if worker.is_alive():
                return worker
