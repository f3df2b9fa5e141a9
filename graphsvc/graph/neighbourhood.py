"""The part of the graph that describes one node."""

import re
from collections.abc import Iterable
from itertools import islice

from pyoxigraph import NamedNode, Triple

from graphsvc.catalog.reader import CatalogReader
from graphsvc.describing.enrichment import ENRICHMENT
from graphsvc.graph.view import View
from graphsvc.rdf.iris import id_of

MOST_INCOMING = 1000
_NOT_FOLLOWED = (
    *("rdf:type", "gs:coauthor", "gs:collaborator"),
    *("gs:mainItem", "gs:otherVersion", "cito:cites"),
)
_LINK = re.compile(rf"^(?!(?:a|{'|'.join(_NOT_FOLLOWED)}) )[^ ]+ (<.*)", re.M)


def around(catalog: CatalogReader, path: str) -> dict[str, str]:
    """The bodies of a node, of its parts and of all that they lead to. The node's is the first.

    An item's enrichment is left out. An earlier release's catalog has that among its parts.
    """
    first = f"<{path}>"
    own = catalog.item_bodies(id_of(path)) if path.startswith("item/") else {}
    found = {node: body for node, body in own.items() if ENRICHMENT not in node}
    reached = found = found or {first: catalog.shared_body(first)}
    while targets := set(_LINK.findall("\n".join(reached.values()))) - found.keys():
        reached = {target: catalog.shared_body(target) for target in targets}
        found |= reached
    return {node: found[node] for node in (first, *sorted(found)) if found[node]}


class Neighbourhood(View):
    """Follows links backwards, which only the store can do."""

    def items_around(self, subjects: Iterable[str]) -> set[str]:
        """The ids of the items whose `around` includes one of these subjects, given as Turtle."""
        not_followed, prefix = set(map(self.term, _NOT_FOLLOWED)), f"{self.base_url}item/"
        waiting = [NamedNode(s[1:-1]) if ":" in s else self.node(s[1:-1]) for s in subjects]
        seen, items = set(waiting), set()
        while waiting:
            for quad in self._store.quads_for_pattern(None, None, waiting.pop()):
                source = quad.subject
                if quad.predicate in not_followed or not isinstance(source, NamedNode):
                    continue
                if source.value.startswith(prefix):
                    if ENRICHMENT not in source.value:
                        items.add(source.value.removeprefix(prefix).partition("#")[0])
                elif source not in seen:
                    seen.add(source)
                    waiting.append(source)
        return items

    def collaborations(self, author: NamedNode) -> list[Triple]:
        triples = [t for pair in self.sources(author, "gs:collaborator") for t in self._about(pair)]
        for coauthor in self.all(author, "gs:coauthor"):
            triples += [Triple(author, self.term("gs:coauthor"), coauthor), *self._named(coauthor)]
        return triples

    def incoming(self, node: NamedNode) -> tuple[list[Triple], bool]:
        """Links to a node with the labels of their sources, and whether that is all of them."""
        implied = set(map(self.term, ("gs:agent", "gs:coauthor", "gs:collaborator", "ore:proxyIn")))
        quads = self._store.quads_for_pattern(None, None, node)
        links = list(
            islice((q.triple for q in quads if q.predicate not in implied), MOST_INCOMING + 1)
        )
        labels = [label for link in links[:MOST_INCOMING] for label in self._named(link.subject)]
        return links[:MOST_INCOMING] + labels, len(links) <= MOST_INCOMING

    def _about(self, node: NamedNode) -> list[Triple]:
        return [quad.triple for quad in self._store.quads_for_pattern(node, None, None)]

    def _named(self, node: object) -> list[Triple]:
        if not isinstance(node, NamedNode) or not (name := self.heading_property(node)):
            return []
        return [Triple(node, self.term(name), label) for label in self.all(node, name)]
