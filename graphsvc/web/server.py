"""The production WSGI server."""

import logging
import socket
import sys
from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import WSGIApplication

from waitress.server import create_server
from waitress.task import ThreadedTaskDispatcher

from graphsvc.settings import Settings
from graphsvc.system.errors import GraphsvcError
from graphsvc.web.operations import MAX_UPLOAD_BYTES
from graphsvc.web.queues import MAP_PATH, threads_needed

# A larger upload is cut off. Up to this it is read, so that the validator can answer with its form.
_LARGEST_BODY = 5 * MAX_UPLOAD_BYTES
_PATIENCE = 60  # seconds before a client that neither sends nor reads is dropped


class _Dispatcher(ThreadedTaskDispatcher):
    """Resource maps have a thread of their own, so they wait for nothing else.

    A single thread is fastest: with such short tasks, several lose time contending for the GIL.
    """

    def __init__(self, threads: int, prefix: str) -> None:
        super().__init__()
        self._prefix = prefix
        self.set_thread_count(threads)
        self._for_maps = ThreadedTaskDispatcher()
        self._for_maps.set_thread_count(1)

    def add_task(self, task: Any) -> None:
        path = getattr(task.requests[0], "path", "") if task.requests else ""
        is_map = MAP_PATH.fullmatch(path) or MAP_PATH.fullmatch(path.removeprefix(self._prefix))
        ThreadedTaskDispatcher.add_task(self._for_maps if is_map else self, task)


def serve(
    app: WSGIApplication,
    host: str,
    port: int,
    base_url: str,
    settings: Settings,
    on_listening: Callable[[str], None],
) -> None:
    """Serve until interrupted. The base URL's path is accepted whether a proxy strips it or not."""
    prefix = urlsplit(base_url).path.rstrip("/")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        server = create_server(
            app,
            host=host,
            port=port,
            url_prefix=prefix,
            _dispatcher=_Dispatcher(threads_needed(settings), prefix),
            max_request_body_size=_LARGEST_BODY,
            connection_limit=500,
            channel_timeout=_PATIENCE,
            asyncore_use_poll=True,
            ident="graphsvc",
            log_socket_errors=False,  # those of clients that have gone away
        )
    except (OSError, ValueError) as error:
        raise GraphsvcError(f"cannot listen on {host}:{port} ({error}); try --port") from None
    if sys.platform == "linux":  # waitress never gives up on a client that has stopped reading
        stalled = socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _PATIENCE * 1000
        server.adj.socket_options = [*server.adj.socket_options, stalled]
    shown = "localhost" if host == "127.0.0.1" else f"[{host}]" if ":" in host else host
    on_listening(f"http://{shown}:{getattr(server, 'effective_port', port)}{prefix}/")
    server.run()
