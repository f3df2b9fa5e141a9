"""Runs the command line in a process of its own, without loading graphsvc each time.

Loading takes a second. So one process does it, and forks for each command.
"""

import atexit
import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

_SECONDS = 120
_idle = []  # one for each thread that has run a command at the same time


def run(*arguments, cwd=".", input="", env=None):
    """A command with an `env` of its own starts afresh, as imports may depend on that."""
    arguments = list(map(str, arguments))
    if env:
        command = [sys.executable, "-m", "graphsvc", *arguments]
        options = {"cwd": cwd, "input": input, "env": env, "timeout": _SECONDS}
        return subprocess.run(command, capture_output=True, text=True, **options)
    parent = _idle.pop() if _idle else _start()
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("in", "out", "err")]
        for stream in streams:
            stream.write_text(input if stream.name == "in" else "")
        job = arguments, str(Path(cwd).absolute()), dict(os.environ), list(map(str, streams))
        print(json.dumps(job), file=parent.stdin, flush=True)
        status = int(parent.stdout.readline())
        _idle.append(parent)
        return subprocess.CompletedProcess(arguments, status, *(s.read_text() for s in streams[1:]))


def _start():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    parent = subprocess.Popen([sys.executable, "-P", __file__], **pipes)
    atexit.register(parent.communicate)
    return parent


def _fork_for_each_command():
    import gc

    from graphsvc.cli import main

    gc.freeze()
    for line in sys.stdin:
        if child := os.fork():
            print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
            continue
        arguments, cwd, environment, streams = json.loads(line)
        os.chdir(cwd)
        os.environ.clear()
        os.environ.update(environment)
        for number, stream in enumerate(streams):
            os.dup2(os.open(stream, os.O_RDWR), number)
        signal.alarm(_SECONDS)
        main(arguments, prog_name="graphsvc")


if __name__ == "__main__":
    _fork_for_each_command()
