"""Limits on the concurrency, time and memory of each kind of request.

Every request takes a turn in a queue before its route runs, so a new route is bounded by
default. Work that can take seconds or much memory goes on to a worker process, which can be killed.
"""

import re
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Concatenate, ParamSpec, TypeVar

from flask import Flask, current_app, g, request

from graphsvc.query.sparql.engine import queue_size
from graphsvc.settings import Settings
from graphsvc.system.deadline import time_limit
from graphsvc.system.workers.pool import Pool
from graphsvc.system.workers.queue import Queue
from graphsvc.system.workers.worker import Workspace, call
from graphsvc.web.ore import MAP_FORMATS

P = ParamSpec("P")
R = TypeVar("R")

MAP_PATH = re.compile(rf"/item/\w+\.(?:{'|'.join(format.extension for format in MAP_FORMATS)})")
VALIDATION_SECONDS = 60
_LEAST_SECONDS = 30  # a lower `query_timeout` applies only to queries
_SPARE_THREADS = 6  # for /healthz, and for sending refusals
# Each has: requests at once, requests that may wait, and what a refused client is told.
_QUEUES = {
    "pages": (4, 60, "Too many pages are being asked for."),
    "lists": (1, 7, "Too many sitemaps and lists are being asked for."),
    "oai": (2, 10, "Too many harvesters are at work."),
    "downloads": (1, 4, "Too many downloads and networks are being made."),
    "dump": (4, 0, "The dump is being made."),
    "status": (1, 7, "The status is being asked for too often."),
    "metrics": (1, 2, "The metrics are being asked for too often."),
    "census": (1, 4, "The graph's terms are being counted."),
    "validation": (1, 0, "Another file is being checked."),
}
# The queue of each endpoint or blueprint; the default is "pages". Those with "" either do
# no work, or take their turn later: for a query, or for a dump that is not ready.
_QUEUE_OF = {
    "sitemaps": "lists",
    "resourcesync": "lists",
    "operations.status": "status",
    "operations.status_problems": "status",
    "metrics": "metrics",
    "oai": "oai",
    **dict.fromkeys(["static", "accent", "own_pages", "pages.health", "sitemaps.robots"], ""),
    **dict.fromkeys(["protocol", "analysis.query", "networks", "dataset", "dump"], ""),
}


class Limits:
    """The queues and the worker processes of one application."""

    def __init__(self, settings: Settings) -> None:
        self.seconds = max(settings.query_timeout, _LEAST_SECONDS)
        self.queues = {name: Queue(*queue) for name, queue in _QUEUES.items()}
        self.pools = {
            "downloads": Pool("download", 2 * self.seconds, settings.query_memory),
            "census": Pool("census", 2 * self.seconds, settings.query_memory),
            "validation": Pool("check", VALIDATION_SECONDS + self.seconds, settings.query_memory),
        }

    def close(self) -> None:
        for pool in self.pools.values():
            pool.close()


def install(app: Flask, limits: Limits) -> None:
    app.extensions["graphsvc.limits"] = limits
    app.before_request(_admit)
    app.teardown_request(lambda _: _leave())


def threads_needed(settings: Settings) -> int:
    """The number of server threads that leaves one free even when every queue is full."""
    waiting = sum(at_once + waiting for at_once, waiting, _ in _QUEUES.values())
    return waiting + queue_size(settings) + _SPARE_THREADS


def queue(name: str) -> Queue:
    return _limits().queues[name]


def in_worker(kind: str, function: Callable[P, R], *arguments: P.args, **options: P.kwargs) -> R:
    """Run a function in one of the pools, giving up the request's turn."""
    return in_workspace(kind, call, partial(function, *arguments, **options))


def in_workspace(
    kind: str, function: Callable[Concatenate[Workspace, P], R], *arguments: P.args, **_: P.kwargs
) -> R:
    """Like `in_worker`, for a function that needs the worker's memory limit and scratch folder."""
    _leave()
    with queue(kind).turn():
        return _limits().pools[kind].run(function, *arguments, **_)


def _admit() -> None:
    name = _QUEUE_OF.get(request.endpoint or "", _QUEUE_OF.get(request.blueprint or "", "pages"))
    g.turn = turn = ExitStack()
    if name and not MAP_PATH.fullmatch(request.path):
        turn.enter_context(queue(name).turn())
    turn.enter_context(time_limit(_limits().seconds))


def _leave() -> None:
    if turn := g.pop("turn", None):
        turn.close()


def _limits() -> Limits:
    found: Limits = current_app.extensions["graphsvc.limits"]
    return found
