"""What a node is called for a reader, where its label alone would tell too little."""

import re

from graphsvc.store.graph.view import Term, View

_LIKE_A_JEL_CODE = re.compile(r"[A-RYZ][0-9]{1,2}", re.I)
# The parts of a base URL's path that are there for the protocol.
_PROTOCOL = re.compile(r"(?:/(?:cgi|do|ws|server|api))?(?:/[^/]*oai[^/]*)+(?:/request$)?", re.I)


def site_of(repository: str) -> str:
    """`ir.example` for the repository `www.ir.example/cgi/oai2`.

    One site may have several repositories, so `ir.example/oai/theses` is `ir.example (theses)`.
    """
    site, *rest = _PROTOCOL.split(repository.partition("?")[0].removeprefix("www."), maxsplit=1)
    collection = "".join(rest).strip("/")
    return f"{site} ({collection})" if collection else site


def caption(view: View, node: Term | None) -> str:
    """A class is called by its code and its name, and a nameless repository by its site."""
    label, path = view.label(node), node.value.removeprefix(view.base_url) if node else ""
    if path.startswith("repository/") and not view.all(node, "foaf:name"):
        return site_of(label)
    if not path.startswith("subject/"):
        return label
    if code := view.text(node, "skos:notation"):
        return " ".join(dict.fromkeys([code, label, *view.texts(node, "skos:altLabel")]))
    return f"{label} (keyword)" if _LIKE_A_JEL_CODE.fullmatch(label) else label
