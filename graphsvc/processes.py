"""Starting a graphsvc function in a process of its own, which ends when its starter does."""

import os
import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path


def python_command(function: Callable[..., None], *arguments: int | str) -> list[str]:
    """To run one of graphsvc's functions in a new process, even if graphsvc is not installed."""
    path = f"import sys; sys.path.append({str(Path(__file__).parents[1])!r})"
    call = f"from {function.__module__} import {function.__name__} as run; run(*{arguments!r})"
    return [sys.executable, "-P", "-c", f"{path}; {call}"]


def end_with_starter(clean_up: Callable[[], None] = lambda: None) -> None:
    """Call this in a background process whose starter keeps its standard input open.

    That closes however the starter ends. Ctrl-C is left to the starter, and the starter's own work
    goes first for the processor.
    """

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        clean_up()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.nice(10)
    threading.Thread(target=watch, daemon=True).start()
