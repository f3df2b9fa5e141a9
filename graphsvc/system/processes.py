"""Running a graphsvc function in a subprocess that ends when its parent does."""

import os
import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path


def python_command(function: Callable[..., None], *arguments: int | str) -> list[str]:
    """The command that runs a graphsvc function in a new process, even if it is not installed."""
    path = f"import sys; sys.path.append({str(Path(__file__).parents[2])!r})"
    call = f"from {function.__module__} import {function.__name__} as run; run(*{arguments!r})"
    return [sys.executable, "-P", "-c", f"{path}; {call}"]


def end_with_starter(clean_up: Callable[[], None] = lambda: None) -> None:
    """Make this background process exit when its parent does.

    The parent must keep this process's standard input open; the pipe closes however the parent
    ends. The process also ignores Ctrl-C, which the parent handles.
    """

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        clean_up()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
