"""Runs a writer in a process of its own, and kills that at a chosen line."""

import multiprocessing
import os
import signal
import sys

from graphsvc import Service

WATCHED = (
    "archive/database.py",
    "snapshot/draft.py",
    "snapshot/loading.py",
    "snapshot/snapshots.py",
    "harvest/run.py",
    "pipeline/update.py",
    "pipeline/node_writer.py",
    "pipeline/intake.py",
    "pipeline/publication.py",
    "pipeline/publishing.py",
)
_processes = multiprocessing.get_context("forkserver")
_processes.set_forkserver_preload(["killing"])


def lines_of(data, method, *arguments):
    """Each (file, function, line) that a run reaches, in order."""
    ours, theirs = _processes.Pipe()
    process = _start(data, method, arguments, None, theirs)
    lines = ours.recv()
    process.join()
    return lines


def kill_at(line, data, method, *arguments):
    process = _start(data, method, arguments, line, None)
    process.join()
    assert process.exitcode == -signal.SIGKILL, line


def _start(*arguments):
    process = _processes.Process(target=_run, args=arguments)
    process.start()
    return process


def _run(data, method, arguments, fatal, report):
    reached = {}

    def trace(frame, event, _):
        code = frame.f_code
        if not code.co_filename.endswith(WATCHED):
            return None
        line = code.co_filename.rpartition("/")[2], code.co_name, frame.f_lineno
        if line == fatal:
            os.kill(os.getpid(), signal.SIGKILL)
        reached[line] = None
        return trace

    sys.settrace(trace)
    getattr(Service(data, harvest_delay=0), method)(*arguments)
    sys.settrace(None)
    if report:
        report.send(list(reached))
