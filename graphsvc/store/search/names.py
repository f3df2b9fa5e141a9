"""Finds people, institutions, series and classes by name or identifier."""

from collections.abc import Sequence

from tantivy import Index, Occur, Query

from graphsvc.store.search.identifiers import keys_of
from graphsvc.store.search.syntax import Words
from graphsvc.store.search.words import spellings


def nodes_named(index: Index | None, kind: str, parts: Sequence[Words], most: int) -> list[str]:
    """The paths of the nodes that have all these words in their names, those with most items first.

    An identifier counts as a name, and a single letter of a person's name as an initial.
    """
    if index is None or not parts:
        return []
    wanted = [
        Query.term_query(index.schema, "kind", kind),
        *(_named(index, part, kind) for part in parts),
    ]
    return _paths(index, Query.boolean_query([(Occur.Must, query) for query in wanted]), most)


def nodes_with(index: Index | None, keys: Sequence[str], most: int) -> list[str]:
    """The paths of the nodes that have one of these keys of identifiers."""
    return (
        _paths(index, Query.term_set_query(index.schema, "keys", keys), most)
        if index and keys
        else []
    )


def _named(index: Index, part: Words, kind: str) -> Query:
    schema, words = index.schema, spellings(part.text)
    each = [
        Query.regex_query(schema, "spellings", f"{word}.*")
        if (part.is_prefix and n == len(words))
        or (kind == "author" and len(word) == 1 < len(words))
        else Query.term_query(schema, "spellings", word, "basic")
        for n, word in enumerate(words, 1)
    ]
    by_name = Query.boolean_query([(Occur.Must, query) for query in each])
    return by_name.or_should_match(Query.term_set_query(schema, "keys", keys_of(part.text)))


def _paths(index: Index, query: Query, most: int) -> list[str]:
    searcher = index.searcher()
    hits = searcher.search(query, most, count=False, order_by_field="items").hits
    return [searcher.doc(address)["id"][0] for _, address in hits]
