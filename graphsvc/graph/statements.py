"""Reads nodes from the catalog, which has their statements side by side.

The store looks up every term of every triple by itself, and takes ten times as long.
"""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

from pyoxigraph import Literal, NamedNode, Store

from graphsvc.graph.deposits import Deposit
from graphsvc.graph.description import resolve, text_of_term, unpacked
from graphsvc.graph.iris import is_reserved
from graphsvc.graph.view import Term, View
from graphsvc.graph.works import work_lines

_NODES_KEPT = 20_000
_ITEM = re.compile(r"item/\w+")
_ONLY_IN_THE_STORE = re.compile("#(?:usage|with)-")

Rows = Callable[..., list[Any]]


class Statements:
    """A node's body is its statements, one to a line, without co-authors, usage or citations."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self.shared = lru_cache(_NODES_KEPT)(partial(_shared, rows))

    def own(self, path: str) -> dict[str, str]:
        """The bodies of an item and its parts. Other nodes have none."""
        kind, _, id = path.partition("/")
        query = "SELECT contribution FROM sources WHERE key = ?"
        rows = self._rows(query, id) if kind == "item" else []
        return unpacked(rows[0][0])[0] if rows else {}


class CatalogView(View):
    """It asks the store only for what the catalog does not have."""

    def __init__(
        self, store: Store, base_url: str, languages: Sequence[str], statements: Statements
    ) -> None:
        super().__init__(store, base_url, languages)
        self._statements = statements
        self._nodes: dict[NamedNode, dict[str, list[str]]] = {}
        self._items: dict[str, dict[str, str]] = {}

    def _values(self, node: NamedNode, name: str) -> list[Term]:
        if name in ("gs:coauthor", "cito:cites"):
            return super()._values(node, name)
        if node not in self._nodes:
            if _ONLY_IN_THE_STORE.search(node.value):
                return super()._values(node, name)
            terms = self._nodes[node] = {}
            for line in self._body(node.value).split("\n"):
                key, _, term = line.partition(" ")
                terms.setdefault("rdf:type" if key == "a" else key, []).append(term)
        return [self._parsed(term) for term in self._nodes[node].get(name, ())]

    def _body(self, iri: str) -> str:
        path = iri.removeprefix(self.base_url) if is_reserved(iri, self.base_url) else iri
        if not (item := _ITEM.match(path)):
            return self._statements.shared(f"<{path}>")
        if item[0] not in self._items:
            self._items[item[0]] = self._statements.own(item[0])
        return self._items[item[0]].get(f"<{path}>", "")

    def _parsed(self, term: str) -> Term:
        if term[0] == "<":
            return NamedNode(term[1:-1]) if ":" in term else self.node(term[1:-1])
        if (text := text_of_term(term)) is None:
            return self.term(term) if ":" in term else Literal(int(term))
        kind = term.rpartition('"')[2]
        if kind.startswith("^^"):
            return Literal(text, datatype=self.term(kind[2:]))
        return Literal(text, language=kind[1:] or None)


def _shared(rows: Rows, node: str) -> str:
    if node.startswith("<work/"):
        query = f"SELECT {', '.join(Deposit._fields)} FROM deposits WHERE work = ?"
        return "\n".join(work_lines([Deposit(*row) for row in rows(query, node[6:-1])]))
    claims = rows("SELECT weight, body, sources FROM claims WHERE subject = ?", node)
    return "\n".join(sorted(resolve(claims)))
