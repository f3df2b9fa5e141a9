"""Finds the node that a user means, by its IRI, a name or an identifier."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from pyoxigraph import Literal, NamedNode

from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.person_ids import person_id
from graphsvc.derive.mapping.values.url import mailbox
from graphsvc.model.kinds import KINDS
from graphsvc.store.graph.candidates import Candidate, candidate
from graphsvc.store.graph.view import Term, View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import WrongArgument

_LANGUAGES = (None, "en", "fr", "de", "es", "nl")
MOST_COMPARED, _MOST_OFFERED = 200, 20


class Unknown(WrongArgument):
    """No node has the name that was given."""


class Ambiguous(WrongArgument):
    """Several nodes have the name `text`. The `candidates` are those with most works."""

    def __init__(self, message: str, text: str, candidates: list[Candidate], total: int) -> None:
        super().__init__(message)
        self.text, self.candidates, self.total = text, candidates, total

    def __reduce__(self) -> tuple[type["Ambiguous"], tuple[object, ...]]:
        return type(self), (str(self), self.text, self.candidates, self.total)


def find(snapshot: Snapshot, text: str, *kinds: str) -> str:
    """The node's path, such as `author/abc`. The IRI of one that was merged finds its successor.

    A name must be just as the graph has it, since a decision must not fall on the wrong node.
    """
    return the_one(snapshot, text, known_as(snapshot, text, *kinds), kinds)


def known_as(snapshot: Snapshot, text: str, *kinds: str) -> set[str]:
    """The paths of all the nodes that have this IRI, identifier or name."""
    base_url, text = snapshot.manifest.base_url, text.strip()
    path = text.removeprefix(base_url).removesuffix(".html")
    candidates = (
        [path]
        if path.startswith(tuple(f"{kind}/" for kind in KINDS))
        else [f"{k}/{path}" for k in kinds]
    )
    found = {live for c in candidates if c.startswith(kinds) and (live := snapshot.catalog.find(c))}
    return found or {p for kind in kinds for p in _known_by(snapshot, text, kind)}


def the_one(snapshot: Snapshot, text: str, paths: Collection[str], kinds: Sequence[str]) -> str:
    """The only path, or else an error that says what to do."""
    if not paths:
        raise Unknown(f"no {' or '.join(kinds)} is known as {text.strip()!r}")
    if len(paths) > 1:
        raise ambiguous(snapshot, text.strip(), paths, " or ".join(kinds))
    return next(iter(paths))


def ambiguous(snapshot: Snapshot, text: str, paths: Collection[str], what: str) -> Ambiguous:
    view = View(snapshot)
    found = [candidate(snapshot, view, path) for path in sorted(paths)[:MOST_COMPARED]]
    shown = sorted(found, key=lambda one: (-(one.works or 0), one.name))[:_MOST_OFFERED]
    total = f"{len(paths):,}{' or more' if len(paths) == MOST_COMPARED else ''}"
    lines = [f"{text!r} may be any of {total}; give the IRI of the {what}:"]
    lines += (f"{snapshot.base_url}{one.path}  {one}" for one in shown)
    return Ambiguous("\n  ".join(lines), text, shown, len(paths))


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
