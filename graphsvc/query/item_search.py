"""The search index as gs:matches and gs:score."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from pyoxigraph import NamedNode

from graphsvc.model.iris import graph_prefixes
from graphsvc.query.sparql.text_index import TextIndex
from graphsvc.system.errors import QueryError

if TYPE_CHECKING:
    from graphsvc.store.search.index import SearchIndex

_SEARCHES_KEPT = 8  # Oxigraph asks again for every row


@dataclass(frozen=True)
class ItemSearch:
    """Where the search index is. A query worker calls this to get the two functions."""

    folder: str | None
    base_url: str
    is_current: bool = True  # the index of another release cannot be read

    def __call__(self) -> TextIndex:
        return _text_index(self.folder, self.base_url, self.is_current)


def _text_index(folder: str | None, base_url: str, is_current: bool) -> TextIndex:
    """The index is opened, and its code loaded, by the first query that searches."""

    @cache
    def opened() -> "SearchIndex | None":
        from graphsvc.store.search.index import open_index

        if not is_current:
            raise QueryError("busy", "The text index is being made again for this release.")
        return open_index(Path(folder)) if folder else None

    @lru_cache(_SEARCHES_KEPT)
    def scores(words: str) -> Mapping[str, float]:
        from graphsvc.store.search.query import Search

        found = Search(opened(), words, {}).scores()
        return {f"{base_url}item/{id}": score for id, score in found.items()}

    gs = graph_prefixes(base_url)["gs"]
    return TextIndex(NamedNode(f"{gs}matches"), NamedNode(f"{gs}score"), scores)
