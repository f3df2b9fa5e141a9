"""An item or a list, for reference managers."""

import json
from collections.abc import Callable, Iterable, Sequence

from flask import Response, abort

from graphsvc.citations import bibtex, ris
from graphsvc.citations.csl import Reference, reference
from graphsvc.sparql.formats import Format
from graphsvc.web.context import snapshot

MOST_REFERENCES = 5000
WRITERS: dict[Format, Callable[[Iterable[Reference]], str]] = {
    Format("bib", "BibTeX", ("application/x-bibtex",)): bibtex.write,
    Format("ris", "RIS", ("application/x-research-info-systems",)): ris.write,
    Format("csl.json", "CSL-JSON", ("application/vnd.citationstyles.csl+json",)): (
        lambda references: json.dumps(list(references), ensure_ascii=False, indent=1)
    ),
}
CITATION_FORMATS = tuple(WRITERS)


def references(items: Sequence[str], format: Format, name: str) -> Response:
    if len(items) > MOST_REFERENCES:
        abort(422, f"A download holds at most {MOST_REFERENCES:,}. Narrow it down with /search.")
    views = ((snapshot().view(), id) for id in items)
    body = WRITERS[format](reference(view, view.node(f"item/{id}")) for view, id in views)
    headers = {"Content-Disposition": f'attachment; filename="{name}.{format.extension}"'}
    return Response(body, 200, headers, content_type=f"{format.media_type}; charset=utf-8")
