"""Ranked hits and facet counts."""

import json
from base64 import b32encode
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tantivy import Index, Occur, Query

from graphsvc.search.index import FACETS, ID_HALVES, WEIGHTS
from graphsvc.search.words import Phrase, Piece, Wanted, passage

_MOST_CHOICES = 2000  # the most values returned for one facet


class Hits(NamedTuple):
    total: int
    items: list[str]  # ids


class Search:
    """A search for items with every word, phrase and facet choice. Without words, newest first."""

    def __init__(
        self, index: Index | None, text: str, choices: Mapping[str, Sequence[str]]
    ) -> None:
        self._index = index
        self.wanted = Wanted.read(text)
        self.choices = choices

    def hits(self, start: int, count: int) -> Hits:
        if self._index is None:
            return Hits(0, [])
        searcher = self._index.searcher()
        order = None if self.wanted.required else "recency"
        found = searcher.search(self._query(self._index), count, order_by_field=order, offset=start)
        ids = [searcher.doc(address)["id"][0] for _, address in found.hits]
        return Hits(found.count, ids)  # type: ignore[attr-defined]

    def scores(self) -> dict[str, float]:
        """The score of every hit, by item id."""
        if self._index is None:
            return {}
        searcher = self._index.searcher()
        hits = searcher.search(self._query(self._index), max(searcher.num_docs, 1), False).hits
        addresses = [address for _, address in hits]
        try:
            starts, ends = (searcher.fast_field_values(name, addresses) for name in ID_HALVES)
        except ValueError:  # in a snapshot of format 1
            return {searcher.doc(address)["id"][0]: score for score, address in hits}
        numbers = (start << 40 | end for start, end in zip(starts, ends, strict=True))  # type: ignore[operator]
        ids = b32encode(b"".join([number.to_bytes(10) for number in numbers])).decode().lower()
        return {ids[16 * n : 16 * n + 16]: score for n, (score, _) in enumerate(hits)}

    def passage(self, item: str, length: int) -> tuple[str, list[Piece]]:
        """The address of the item's first file that matches, and a highlighted passage from it."""
        if self._index is not None and self.wanted.required:
            searcher = self._index.searcher()
            for _, address in searcher.search(
                Query.term_query(self._index.schema, "id", item), 1
            ).hits:
                files = json.loads(searcher.doc(address).get_first("files") or "{}")
                for url, text in files.items():
                    if pieces := passage(text, self.wanted.required, length):
                        return url, pieces
        return "", []

    def facets(self) -> dict[str, dict[str, int]]:
        """The number of hits for each choice, the commonest first."""
        if self._index is None:
            return {name: {} for name in FACETS}
        asked = {name: {"terms": {"field": name, "size": _MOST_CHOICES}} for name in FACETS}
        found = self._index.searcher().aggregate(self._query(self._index), asked)
        counts = (
            sorted((-bucket["doc_count"], bucket["key"]) for bucket in found[name]["buckets"])
            for name in FACETS
        )
        return {
            name: {key: -count for count, key in ranked}
            for name, ranked in zip(FACETS, counts, strict=True)
        }

    def _query(self, index: Index) -> Query:
        required, excluded = self.wanted
        unscored = [Query.all_query()] + [
            Query.term_query(index.schema, name, choice, "basic")
            for name, chosen in self.choices.items()
            for choice in chosen
        ]
        parts = [(Occur.Must, Query.const_score_query(query, 0)) for query in unscored]
        parts += [(Occur.Must, _anywhere(index, phrase)) for phrase in required]
        parts += [(Occur.MustNot, _anywhere(index, phrase)) for phrase in excluded]
        if required:  # items with all the words in their metadata rank above matches in a file
            in_record = [(Occur.Must, _anywhere(index, phrase, "text")) for phrase in required]
            parts.append(
                (Occur.Should, Query.const_score_query(Query.boolean_query(in_record), 1000))
            )
        if len(required) > 1:  # the words side by side rank higher
            parts.append((Occur.Should, _anywhere(index, sum(required, ()))))
        return Query.boolean_query(parts)


def _anywhere(index: Index, phrase: Phrase, but: str = "") -> Query:
    def within(field: str) -> Query:
        if len(phrase) == 1:
            return Query.term_query(index.schema, field, phrase[0], "freq")
        return Query.phrase_query(index.schema, field, list(phrase))

    return Query.boolean_query(
        [
            (Occur.Should, Query.boost_query(within(f), weight))
            for f, weight in WEIGHTS.items()
            if f != but
        ]
    )
