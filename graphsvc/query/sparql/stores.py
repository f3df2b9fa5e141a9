"""One graph in its two stores, and what a query may use besides."""

from collections.abc import Mapping

from pyoxigraph import Store

from graphsvc.query.sparql.algebra import Query
from graphsvc.query.sparql.evaluator.graph import Statistics
from graphsvc.query.sparql.parser.queries import parse_query
from graphsvc.query.sparql.text_index import TextIndex
from graphsvc.store.tables.reading import Tables


class Stores:
    def __init__(
        self,
        store: Store,
        tables: Tables | None,
        base_url: str,
        prefixes: Mapping[str, str],
        search: TextIndex | None = None,
    ) -> None:
        self.store, self.tables, self.search = store, tables, search
        self.base_url, self.prefixes = base_url, prefixes
        self.statistics = Statistics(store, tables.summary if tables else None)
        self.functions = search.functions() if search else {}

    def parse(self, text: str) -> Query:
        return parse_query(text, self.base_url, self.prefixes, self.functions)

    def emptied(self) -> "Stores":
        """The same without any triple."""
        return Stores(Store(), None, self.base_url, self.prefixes, self.search)
