"""The part of the graph that describes one node."""

from collections import deque
from collections.abc import Iterable
from itertools import islice

from pyoxigraph import NamedNode, Triple

from graphsvc.graph.view import View

MOST_INCOMING = 1000
_NOT_FOLLOWED = ("rdf:type", "gs:coauthor", "gs:collaborator", "gs:mainItem", "cito:cites")
_LABELS = ("dcterms:title", "foaf:name", "skos:prefLabel", "rdfs:label")


class Neighbourhood(View):
    def about(self, node: NamedNode) -> list[Triple]:
        return [quad.triple for quad in self._store.quads_for_pattern(node, None, None)]

    def around(self, node: NamedNode) -> list[Triple]:
        """A node with everything that it leads to, but for co-authors, who lead to everyone."""
        coauthor, cites = self.term("gs:coauthor"), self.term("cito:cites")
        not_followed = set(map(self.term, _NOT_FOLLOWED))
        attached = (self.term("ore:proxyIn"), self.term("gs:collaborator"))
        quads = (q for link in attached for q in self._store.quads_for_pattern(None, link, node))
        waiting = deque([node, *(q.subject for q in quads if isinstance(q.subject, NamedNode))])
        seen, triples = set(waiting), []
        while waiting:
            subject = waiting.popleft()
            for triple in self.about(subject):
                predicate, target = triple.predicate, triple.object
                if predicate == coauthor:
                    if subject == node and isinstance(target, NamedNode):
                        triples += [triple, *self.labels(target)]
                    continue
                if predicate != cites:  # derived, and so not part of what the repository said
                    triples.append(triple)
                if (
                    isinstance(target, NamedNode)
                    and predicate not in not_followed
                    and target not in seen
                ):
                    seen.add(target)
                    waiting.append(target)
        return triples

    def items_around(self, nodes: Iterable[NamedNode]) -> set[str]:
        """The ids of the items that have one of these nodes in their `around`."""
        not_followed, prefix = set(map(self.term, _NOT_FOLLOWED)), f"{self.base_url}item/"
        waiting = list(nodes)
        seen, items = set(waiting), set()
        while waiting:
            for quad in self._store.quads_for_pattern(None, None, waiting.pop()):
                source = quad.subject
                if quad.predicate in not_followed or not isinstance(source, NamedNode):
                    continue
                if source.value.startswith(prefix):
                    id, _, part = source.value.removeprefix(prefix).partition("#")
                    items.update([id] if part != "enrichment" else [])
                elif source not in seen:
                    seen.add(source)
                    waiting.append(source)
        return items

    def incoming(self, node: NamedNode) -> tuple[list[Triple], bool]:
        """Links to a node with the labels of their sources, and whether that is all of them."""
        implied = set(map(self.term, ("gs:agent", "gs:coauthor", "gs:collaborator", "ore:proxyIn")))
        quads = self._store.quads_for_pattern(None, None, node)
        links = list(
            islice((q.triple for q in quads if q.predicate not in implied), MOST_INCOMING + 1)
        )
        sources = (t.subject for t in links[:MOST_INCOMING] if isinstance(t.subject, NamedNode))
        labels = [label for source in sources for label in self.labels(source)]
        return links[:MOST_INCOMING] + labels, len(links) <= MOST_INCOMING

    def labels(self, node: NamedNode) -> list[Triple]:
        for name in _LABELS:
            if found := [
                q.triple for q in self._store.quads_for_pattern(node, self.term(name), None)
            ]:
                return found
        return []
