"""The part of the graph that describes one node, as in its resource map or its RDF document."""

from collections.abc import Iterable
from itertools import islice

from pyoxigraph import NamedNode, Triple

from graphsvc.derive.describing.enrichment import ENRICHMENT
from graphsvc.derive.describing.work_statements import in_a_map
from graphsvc.model.kinds import LABELS
from graphsvc.model.statements import LINK, TYPE, Statement
from graphsvc.store.graph.view import View

MOST_INCOMING = 1000
# These are in no map, as they would change it whenever another item comes.
_LEFT_OUT = {"gs:coauthor", "cito:cites"}
_NOT_FOLLOWED = {
    *(TYPE, "gs:collaborator", "gs:mainItem", "gs:otherVersion", *_LEFT_OUT),
    *("schema:citation", "gs:givesValue"),
}


def around(view: View, path: str) -> dict[str, list[Statement]]:
    """The statements of a node, of its parts and of all that they lead to. Its own come first."""
    nodes, found = view.nodes, dict[str, list[Statement]]()
    reached = {path, *nodes.parts_of(path)}
    while reached:
        targets = set()
        for node in reached:
            found[node] = [s for s in nodes.statements(node) if s.predicate not in _LEFT_OUT]
            if node.startswith("work/") and node.partition("#")[0] != path:
                found[node] = in_a_map(found[node])
            targets |= {
                s.value for s in found[node] if s.type == LINK and s.predicate not in _NOT_FOLLOWED
            }
        reached = targets - found.keys()
    return {node: found[node] for node in (path, *sorted(found)) if found[node]}


def items_around(view: View, nodes: Iterable[str]) -> set[str]:
    """The ids of the items whose `around` includes one of these nodes."""
    not_followed, prefix = set(map(view.term, _NOT_FOLLOWED)), f"{view.base_url}item/"
    waiting, works = list(map(view.node, nodes)), f"{view.base_url}work/"
    seen, items = set(waiting), set()
    while waiting:
        for quad in view.quads(target=waiting.pop()):
            source = quad.subject
            if quad.predicate in not_followed or not isinstance(source, NamedNode):
                continue
            if source.value.startswith(prefix):
                if ENRICHMENT not in source.value:
                    items.add(source.value.removeprefix(prefix).partition("#")[0])
            elif source not in seen and not source.value.startswith(works):
                seen.add(source)
                waiting.append(source)
    return items


def relationships(view: View, node: NamedNode) -> list[Triple]:
    """An author's co-authors with their pairs, and the appointments of a scholar or in a unit."""
    names = "gs:collaborator", "org:member", "org:organization"
    pairs = [pair for name in names for pair in view.sources(node, name)]
    triples = [
        t for pair in pairs for name in view.properties(pair) for t in _triples(view, pair, name)
    ]
    for triple in _triples(view, node, "gs:coauthor"):
        triples += [triple, *_labels(view, triple.object)]
    return triples


def incoming(view: View, node: NamedNode) -> tuple[list[Triple], bool]:
    """Links to a node with the labels of their sources, and whether that is all of them."""
    implied = set(map(view.term, ("gs:agent", "gs:coauthor", "gs:collaborator", "ore:proxyIn")))
    implied.update(map(view.term, ("org:member", "org:organization", "gs:givesValue")))
    wanted = (quad.triple for quad in view.quads(target=node) if quad.predicate not in implied)
    links = list(islice(wanted, MOST_INCOMING + 1))
    labels = [label for link in links[:MOST_INCOMING] for label in _labels(view, link.subject)]
    return links[:MOST_INCOMING] + labels, len(links) <= MOST_INCOMING


def _triples(view: View, node: NamedNode, name: str) -> list[Triple]:
    return [Triple(node, view.term(name), value) for value in view.all(node, name)]


def _labels(view: View, node: object) -> list[Triple]:
    """A node's labels, by the store's index, as only these are wanted of up to a thousand items."""
    if not isinstance(node, NamedNode):
        return []
    found = ([quad.triple for quad in view.quads(node, name)] for name in LABELS)
    return next(filter(None, found), [])
