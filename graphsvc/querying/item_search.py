"""The search index as gs:matches and gs:score."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from pyoxigraph import NamedNode

from graphsvc.rdf.iris import graph_prefixes
from graphsvc.sparql.text_index import TextIndex

if TYPE_CHECKING:
    from graphsvc.search.index import SearchIndex

_SEARCHES_KEPT = 8  # Oxigraph asks again for every row


@dataclass(frozen=True)
class ItemSearch:
    """Where the search index is. A query worker calls this to get the two functions."""

    folder: str | None
    base_url: str

    def __call__(self) -> TextIndex:
        return _text_index(self.folder, self.base_url)


def _text_index(folder: str | None, base_url: str) -> TextIndex:
    """The index is opened, and its code loaded, by the first query that searches."""

    @cache
    def opened() -> "SearchIndex | None":
        from graphsvc.search.index import open_index

        return open_index(Path(folder)) if folder else None

    @lru_cache(_SEARCHES_KEPT)
    def scores(words: str) -> Mapping[str, float]:
        from graphsvc.search.query import Search

        found = Search(opened(), words, {}).scores()
        return {f"{base_url}item/{id}": score for id, score in found.items()}

    gs = graph_prefixes(base_url)["gs"]
    return TextIndex(NamedNode(f"{gs}matches"), NamedNode(f"{gs}score"), scores)
