"""A list of triples, indexed for those who write documents from it."""

from collections import defaultdict
from collections.abc import Iterable

from pyoxigraph import Literal, NamedNode, Triple

from graphsvc.namespaces import graph_prefixes

Term = NamedNode | Literal
_LABELS = ("dcterms:title", "foaf:name", "skos:prefLabel", "gs:printedName", "rdfs:label")


class View:
    """Properties are prefixed names, such as `dcterms:title`."""

    def __init__(self, triples: Iterable[Triple], base_url: str) -> None:
        self._prefixes = graph_prefixes(base_url)
        self._out: dict[object, dict[str, list[Term]]] = defaultdict(lambda: defaultdict(list))
        self._in: dict[object, dict[str, list[Term]]] = defaultdict(lambda: defaultdict(list))
        for triple in sorted(set(triples), key=str):
            subject, target = triple.subject, triple.object
            if isinstance(subject, NamedNode) and isinstance(target, NamedNode | Literal):
                name = self.prefixed(triple.predicate)
                self._out[subject][name].append(target)
                self._in[target][name].append(subject)

    def prefixed(self, node: NamedNode) -> str:
        for prefix, namespace in self._prefixes.items():
            if node.value.startswith(namespace):
                return f"{prefix}:{node.value.removeprefix(namespace)}"
        return node.value

    def properties(self, node: Term) -> dict[str, list[Term]]:
        return self._out.get(node, {})

    def links_to(self, node: Term) -> dict[str, list[Term]]:
        return self._in.get(node, {})

    def all(self, node: Term, name: str) -> list[Term]:
        return self.properties(node).get(name, [])

    def one(self, node: Term, name: str) -> Term | None:
        """In English, where there is a choice."""
        values = self.all(node, name)
        english = (v for v in values if isinstance(v, Literal) and v.language == "en")
        return next(english, values[0] if values else None)

    def text(self, node: Term, name: str) -> str:
        value = self.one(node, name)
        return value.value if value else ""

    def label(self, node: Term) -> str:
        found = next(filter(None, (self.text(node, name) for name in _LABELS)), None)
        return found or (self.prefixed(node) if isinstance(node, NamedNode) else node.value)

    def signatures(self, item: Term) -> list[Term]:
        return sorted(
            self.all(item, "gs:signature"), key=lambda s: int(self.text(s, "gs:position"))
        )

    def files(self, item: Term) -> list[Term]:
        proxies = self.links_to(item).get("ore:proxyIn", [])
        in_order = sorted(proxies, key=lambda proxy: int(self.text(proxy, "gs:position")))
        return [file for proxy in in_order for file in self.all(proxy, "ore:proxyFor")]
