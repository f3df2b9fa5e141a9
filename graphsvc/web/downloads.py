"""An item or a list, for reference managers."""

from collections.abc import Sequence

from flask import Response, abort

from graphsvc.citations.downloads import write_references
from graphsvc.rdf.formats import Format
from graphsvc.web.context import snapshot

MOST_REFERENCES = 5000


def references(items: Sequence[str], format: Format, name: str) -> Response:
    if len(items) > MOST_REFERENCES:
        abort(422, f"A download holds at most {MOST_REFERENCES:,}. Narrow it down with /search.")
    body = write_references(snapshot(), items, format)
    headers = {"Content-Disposition": f'attachment; filename="{name}.{format.extension}"'}
    return Response(body, 200, headers, content_type=f"{format.media_type}; charset=utf-8")
