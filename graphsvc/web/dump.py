"""/dump.nt.gz: the whole graph, as a download that can be resumed."""

import threading
import time
from contextlib import ExitStack
from typing import IO, cast

from flask import Blueprint, Response, abort, current_app, request
from werkzeug.datastructures import ContentRange, Range
from werkzeug.exceptions import RequestedRangeNotSatisfiable
from werkzeug.http import is_resource_modified
from werkzeug.wsgi import wrap_file

from graphsvc.system.errors import DataFolderError
from graphsvc.web.context import last_published, site, snapshot
from graphsvc.web.dump_file import DumpFile, Part, dump_tag
from graphsvc.web.queues import queue

routes = Blueprint("dump", __name__)

PATIENCE = 10.0  # seconds; a dump that takes longer is sent while it is being written
_RETRY_AFTER = 600  # seconds from the start of a dump that failed, as on a full disk
_starting = threading.Lock()


@routes.get("/dump.nt.gz")
def dump() -> Response:
    """Serve the dump. The server sends a finished file, so slow clients hold no thread or turn."""
    tag = dump_tag(snapshot())
    if is_resource_modified(request.environ, tag, last_modified=last_published()):
        file = _current_file(tag)
        response, tag = _send(file), file.tag
    else:
        response = Response(status=304)
    response.set_etag(tag)
    response.last_modified = last_published()
    response.accept_ranges = "bytes"
    response.cache_control.no_cache = True
    return response


def _current_file(tag: str) -> DumpFile:
    with _starting:
        found: DumpFile | None = current_app.extensions.get("graphsvc.dump")
        is_current = site().snapshots.current() in (snapshot(), None)  # or one was just published
        if found is None or (is_current and (found.tag != tag or _may_retry(found))):
            try:
                found = DumpFile(snapshot(), site().settings.data)
            except OSError as error:
                raise DataFolderError(f"the dump could not be written: {error}") from error
            current_app.extensions["graphsvc.dump"] = found
        return found


def _may_retry(file: DumpFile) -> bool:
    return file.has_failed() and time.monotonic() > file.started + _RETRY_AFTER


def _send(file: DumpFile) -> Response:
    wanted = _wanted_range(file.tag)
    if not file.is_whole():
        with ExitStack() as turn:
            turn.enter_context(queue("dump").turn())
            if not file.is_whole(PATIENCE):
                if wanted:
                    abort(503, "The dump is being made. Try again shortly.")
                response = Response(file.follow(), mimetype="application/gzip")
                response.implicit_sequence_conversion = False
                response.call_on_close(turn.pop_all().close)
                return response
    size = file.size()
    is_all = not wanted or wanted.ranges[0][0] < -size  # "the last N bytes" of fewer than N
    span = wanted.range_for_length(size) if wanted and not is_all else (0, size)
    if span is None:
        raise RequestedRangeNotSatisfiable(size)
    body = wrap_file(request.environ, cast(IO[bytes], Part(file, *span)))
    response = Response(body, mimetype="application/gzip", direct_passthrough=True)
    response.content_length = span[1] - span[0]
    if wanted:
        response.status_code, response.content_range = 206, ContentRange("bytes", *span, size)
    return response


def _wanted_range(tag: str) -> Range | None:
    """The requested byte range, or None to send it all, as when If-Range names another dump."""
    wanted = request.range
    if not wanted or wanted.units != "bytes" or len(wanted.ranges) > 1:
        return None
    # A date does not tell the dumps of two library versions apart.
    is_same = "If-Range" not in request.headers or request.if_range.etag == tag
    return wanted if is_same else None
