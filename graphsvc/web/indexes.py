"""/authors, /institutions, /series and /subjects: every such node, in alphabetical order."""

from flask import Blueprint, abort, render_template, request

from graphsvc.model.kinds import KINDS
from graphsvc.store.catalog.directory import OTHER_LETTERS
from graphsvc.store.graph.listing import links_to
from graphsvc.store.graph.view import Term
from graphsvc.store.search.counting import count_works
from graphsvc.web.cache import cached
from graphsvc.web.context import snapshot, view
from graphsvc.web.paging import Page

routes = Blueprint("indexes", __name__)

INDEXES = {kind.listed_at: kind.name for kind in KINDS.values() if kind.listed_at}
_ON_A_PAGE = 120
_OTHERS = "other"  # as the address names the letters outside A to Z


@routes.get(f"/<any({', '.join(INDEXES)}):name>", strict_slashes=False)
def index(name: str) -> str:
    kind, directory = INDEXES[name], snapshot().catalog.directory
    counts = cached(("letters", kind), lambda: directory.letters(kind))
    asked = request.args.get("letter", "")
    letter = OTHER_LETTERS if asked == _OTHERS else asked.upper()
    if (asked and not (asked == _OTHERS or "A" <= letter <= "Z")) or letter[1:]:
        abort(400, f"letter must be one of A to Z, or {_OTHERS}.")
    total = sum(counts.values())
    part = Page.asked(_ON_A_PAGE).of(counts.get(letter, 0) if letter else total)
    return render_template(
        "index.html",
        name=name,
        kind=kind,
        total=total,
        page=part,
        letter=letter.replace(OTHER_LETTERS, _OTHERS),
        letters={key.replace(OTHER_LETTERS, _OTHERS): n for key, n in counts.items()}
        if letter or total > _ON_A_PAGE
        else {},
        nodes=[view().node(path) for path in directory.page(kind, letter, part.start, part.size)],
        works_of=number_of_works,
    )


def number_of_works(node: Term) -> int:
    """The number of works on a node's page. The search index counts them without listing them."""
    index, path = snapshot().search_index, node.value.removeprefix(view().base_url)
    return count_works(index, (target for _, target in links_to(snapshot(), path))) if index else 0
