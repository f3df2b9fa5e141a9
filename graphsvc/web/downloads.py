"""Downloads of an item or a list of items, in formats for reference managers."""

from collections.abc import Sequence
from functools import partial

from flask import Response, abort

from graphsvc.export.citations.downloads import write_references
from graphsvc.model.formats import Format
from graphsvc.web.context import snapshot
from graphsvc.web.queues import in_worker

MOST_REFERENCES = 5000
_MOST_WITHOUT_WORKER = 100  # no more work than a page; longer lists go to a worker


def references(items: Sequence[str], format: Format, name: str) -> Response:
    if len(items) > MOST_REFERENCES:
        abort(422, f"A download holds at most {MOST_REFERENCES:,}. Narrow it down with /search.")
    write = partial(write_references, snapshot(), items, format)
    body = in_worker("downloads", write) if len(items) > _MOST_WITHOUT_WORKER else write()
    headers = {"Content-Disposition": f'attachment; filename="{name}.{format.extension}"'}
    return Response(body, 200, headers, content_type=f"{format.media_type}; charset=utf-8")
