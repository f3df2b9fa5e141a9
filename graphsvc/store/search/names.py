"""Finds people, institutions, series and the like by name or identifier."""

from collections.abc import Sequence

from tantivy import Document, Index, Occur, Query

from graphsvc.store.search.identifiers import keys_of
from graphsvc.store.search.index import name_key
from graphsvc.store.search.pasted import name_in
from graphsvc.store.search.syntax import Words
from graphsvc.store.search.words import spellings


def nodes_named(index: Index | None, kind: str, parts: Sequence[Words], most: int) -> list[str]:
    """The paths of the nodes that have all these words in their names, those with most items first.

    An identifier counts as a name, and a single letter of a person's name as an initial.
    """
    if index is None or not parts:
        return []
    parts = name_in(parts) if kind == "author" else parts
    has_initials = kind == "author" and sum(len(spellings(part.text)) for part in parts) > 1
    wanted = [_named(index, part, has_initials) for part in parts]
    return _paths(index, _of_kind(index, kind, wanted), most)


def nodes_called(index: Index | None, kind: str, name: str, most: int) -> list[str]:
    """The paths of the nodes that have a name of just these words."""
    if index is None:
        return []
    wanted = [Query.term_query(index.schema, "keys", name_key(name), "basic")]
    return _paths(index, _of_kind(index, kind, wanted), most)


def names_near(index: Index, words: Sequence[str], most: int) -> list[str]:
    """The names of people that have each word with up to two mistakes, or as the start of one."""
    wanted = [
        Query.fuzzy_term_query(index.schema, "spellings", word, 2).or_should_match(
            Query.regex_query(index.schema, "spellings", f"{word}.*")
        )
        for word in words
    ]
    return [
        found["label"][0] for found in _documents(index, _of_kind(index, "author", wanted), most)
    ]


def nodes_with(index: Index | None, keys: Sequence[str], most: int) -> list[str]:
    """The paths of the nodes that have one of these keys of identifiers."""
    return (
        _paths(index, Query.term_set_query(index.schema, "keys", keys), most)
        if index and keys
        else []
    )


def _named(index: Index, part: Words, has_initials: bool) -> Query:
    schema, words = index.schema, spellings(part.text)
    each = [
        Query.regex_query(schema, "spellings", f"{word}.*")
        if part.is_prefix and n == len(words)
        else Query.term_query(schema, "spellings", word, "basic").or_should_match(
            Query.term_set_query(schema, "initials", [word] if has_initials else [])
        )
        for n, word in enumerate(words, 1)
    ]
    by_name = Query.boolean_query([(Occur.Must, query) for query in each])
    return by_name.or_should_match(Query.term_set_query(schema, "keys", keys_of(part.text)))


def _of_kind(index: Index, kind: str, wanted: Sequence[Query]) -> Query:
    queries = Query.term_query(index.schema, "kind", kind), *wanted
    return Query.boolean_query([(Occur.Must, query) for query in queries])


def _paths(index: Index, query: Query, most: int) -> list[str]:
    return [found["id"][0] for found in _documents(index, query, most)]


def _documents(index: Index, query: Query, most: int) -> list[Document]:
    searcher = index.searcher()
    hits = searcher.search(query, most, count=False, order_by_field="items").hits
    return [searcher.doc(address) for _, address in hits]
