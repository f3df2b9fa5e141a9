"""Finds the node that a user means, by its IRI, a name or an identifier."""

from collections.abc import Collection
from contextlib import suppress

from pyoxigraph import Literal, NamedNode

from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.person_ids import person_id
from graphsvc.derive.mapping.values.url import mailbox
from graphsvc.model.kinds import KINDS
from graphsvc.store.graph.view import Term, View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import WrongArgument

_LANGUAGES = (None, "en", "fr", "de", "es", "nl")


class Unknown(WrongArgument):
    """No node has the name that was given."""


def find(snapshot: Snapshot, text: str, *kinds: str) -> str:
    """The node's path, such as `author/abc`. The IRI of one that was merged finds its successor."""
    base_url, text = snapshot.manifest.base_url, text.strip()
    path = text.removeprefix(base_url).removesuffix(".html")
    candidates = (
        [path]
        if path.startswith(tuple(f"{kind}/" for kind in KINDS))
        else [f"{k}/{path}" for k in kinds]
    )
    found = {live for c in candidates if c.startswith(kinds) and (live := snapshot.catalog.find(c))}
    found = found or {p for kind in kinds for p in _known_by(snapshot, text, kind)}
    if len(found) == 1:
        return found.pop()
    what = " or ".join(kinds)
    if not found:
        raise Unknown(f"no {what} is known as {text!r}")
    raise ambiguous(snapshot, text, found, what)


def ambiguous(snapshot: Snapshot, text: str, paths: Collection[str], what: str) -> WrongArgument:
    some = ", ".join(snapshot.manifest.base_url + path for path in sorted(paths)[:5])
    return WrongArgument(f"{text!r} may be any of {len(paths)}; give the IRI of the {what}: {some}")


def label(snapshot: Snapshot, path: str) -> str:
    """A node's label, in English if there is a choice. Without a label, its path."""
    view = View(snapshot)
    heading = view.heading(view.node(path))
    return heading.value if isinstance(heading, Literal) else path


def _known_by(snapshot: Snapshot, text: str, kind: str) -> set[str]:
    view = View(snapshot)
    values: list[Term] = [Literal(text, language=language) for language in _LANGUAGES]
    patterns = [(value, name) for name in KINDS[kind].known_by for value in values]
    with suppress(BadValue, ValueError):
        if kind == "author" and (id := person_id(text if "/" in text else f"orcid {text}")):
            patterns.append((NamedNode(id.value), "owl:sameAs"))
    with suppress(BadValue):
        if kind == "author" and (address := mailbox(text)):
            patterns.append((NamedNode(address), "foaf:mbox"))
    nodes = (node for value, name in patterns for node in view.sources(value, name))
    paths = (node.value.removeprefix(view.base_url) for node in nodes)
    return {path for path in paths if path.startswith(f"{kind}/")}
