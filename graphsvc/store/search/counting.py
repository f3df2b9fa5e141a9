"""Counts works without reading them: by facet, by author, and for a node."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tantivy import Query

from graphsvc.store.search.clauses import each, either, unscored
from graphsvc.store.search.entries import EMBARGOED, OPEN
from graphsvc.store.search.index import FACETS, WHOLE, SearchIndex
from graphsvc.store.search.query import Search, count

_MOST_CHOICES = 2000  # the most values returned for one facet

Counts = dict[str, int]  # the commonest first


class Output(NamedTuple):
    works: int
    years: list[int]  # in order
    institutions: list[str]  # the ids of those that have the works, the commonest first


def facets(search: Search) -> dict[str, Counts]:
    """The number of works for each choice."""
    if search.index is None:
        return {name: {} for name in FACETS}
    found = _counts(search.index, search.works, map(search.field_of, FACETS), _MOST_CHOICES)
    counts = dict(zip(FACETS, found, strict=True))
    if EMBARGOED in (access := counts["access"]):
        opened = count(search.index, each([search.works, search.opened]))
        ended = {OPEN: access.get(OPEN, 0) + opened, EMBARGOED: access[EMBARGOED] - opened}
        counts["access"] = _in_order(access | ended)
    return counts


def authors(search: Search, most: int) -> Counts:
    """The ids of the people who wrote most of the works that match."""
    if (index := search.index) is None:
        return {}
    # The index adds up the leaders of each of its parts, which may miss a few of someone's works.
    (leaders,) = _counts(index, search.works, ["author"], most)
    wrote = {id: Query.term_query(index.items.schema, "author", id, "basic") for id in leaders}
    return _in_order({id: count(index, each([search.works, own])) for id, own in wrote.items()})


def count_works(index: SearchIndex, nodes: Iterable[str]) -> int:
    """The number of works that lead to any of these nodes, given by their paths."""
    return count(index, _works_of(index, nodes))


def output_of(index: SearchIndex, nodes: Iterable[str]) -> Output:
    """The same number, with when and where the works appeared."""
    works = _works_of(index, nodes)
    years, institutions = _counts(index, works, ["year", "institution"], _MOST_CHOICES)
    return Output(count(index, works), sorted(map(int, years)), list(institutions))


def _works_of(index: SearchIndex, nodes: Iterable[str]) -> Query:
    schema = index.items.schema
    linked = either(Query.term_query(schema, "links", node, "basic") for node in nodes)
    return each([linked, Query.term_query(schema, "links", WHOLE, "basic")])


def _counts(index: SearchIndex, query: Query, fields: Iterable[str], most: int) -> list[Counts]:
    asked = {field: {"terms": {"field": field, "size": most}} for field in fields}
    found = index.items.searcher().aggregate(unscored(query), asked)
    return [
        _in_order({b["key"]: b["doc_count"] for b in found[field]["buckets"]}) for field in asked
    ]


def _in_order(counts: Mapping[str, int]) -> Counts:
    return {key: n for key, n in sorted(counts.items(), key=lambda pair: (-pair[1], pair[0])) if n}
