"""Downloads of an item or a list of works, in formats for reference managers."""

from collections.abc import Sequence
from functools import partial

from flask import Response, abort

from graphsvc.export.citations.csl import marked, reference
from graphsvc.export.citations.downloads import write_references, write_works
from graphsvc.model.formats import Format
from graphsvc.web.context import snapshot, view
from graphsvc.web.queues import in_worker

MOST_REFERENCES = 5000
_MOST_WITHOUT_WORKER = 100  # no more work than a page; longer lists go to a worker


def of_item(id: str, format: Format) -> Response:
    work = snapshot().catalog.works.of_item(id)
    cited = marked(reference(view(), view().node(f"item/{id}")), work)
    return _attachment(write_references([cited], format), format, id)


def of_works(ids: Sequence[str], format: Format, name: str) -> Response:
    if len(ids) > MOST_REFERENCES:
        abort(422, f"A download holds at most {MOST_REFERENCES:,}. Narrow it down with /search.")
    write = partial(write_works, snapshot(), ids, format)
    body = in_worker("downloads", write) if len(ids) > _MOST_WITHOUT_WORKER else write()
    return _attachment(body, format, name)


def _attachment(body: bytes, format: Format, name: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}.{format.extension}"'}
    return Response(body, 200, headers, content_type=f"{format.media_type}; charset=utf-8")
