"""The tables of one snapshot, opened so that a statement can reach nothing else."""

import json
from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property, lru_cache
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pyoxigraph import NamedNode

from graphsvc.store.tables.connection import JOIN_PLANNING, configuration
from graphsvc.store.tables.summary import DATABASE, Summary
from graphsvc.store.tables.terms import (
    END_OF_RANKS,
    IRI_TAG,
    SMALL_INTEGER_TAG,
    TAG_BITS,
    TAG_MASK,
    Kind,
    Term,
    classify,
    ending,
)

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

SPILL_FACTOR = 10  # a query may use this many times its memory limit on disk
_ROWS_AT_A_TIME = 100_000
_PLACES_KEPT = 1000
_MOST_FOUND_SINGLY = 10


class Place(NamedTuple):
    """Where a text belongs among those of the graph."""

    rank: int  # the rank of the first text that is not less
    is_taken: bool  # whether the graph has this exact text


class Tables:
    def __init__(self, folder: Path, memory: int, scratch: Path) -> None:
        self._folder, self._memory, self._scratch = folder, memory, scratch
        self.summary = Summary.read(folder)
        self._tags = {tag[1:]: tag for tag in self.summary.tags}
        self.place = lru_cache(_PLACES_KEPT)(self._place)

    @cached_property
    def db(self) -> "DuckDBPyConnection":
        import duckdb  # the import takes as long as a hundred look-ups

        settings = configuration(self._memory, self._scratch) | {
            "max_temp_directory_size": f"{SPILL_FACTOR * self._memory}B",
            # DuckDB's statistics are per column, and do not tell one predicate from another.
            "disabled_optimizers": JOIN_PLANNING,
        }
        db = duckdb.connect(self._folder / DATABASE, read_only=True, config=settings)
        db.execute("SET enable_external_access = false; SET lock_configuration = true")
        return db

    @property
    def is_open(self) -> bool:
        return "db" in self.__dict__

    def close(self) -> None:
        """Close DuckDB to free its memory. It is opened again when next needed."""
        if db := self.__dict__.pop("db", None):
            db.close()

    def id_of(self, term: Term) -> int | None:
        """The id of a canonical term. None means that the term is in no triple."""
        if isinstance(term, NamedNode) and term.value in self.summary.predicates:
            return self.summary.predicates[term.value].id
        return self.ids_of([term]).get(term)

    def ids_of(self, terms: Collection[Term]) -> dict[Term, int]:
        tags = {term: tag for term in terms if (tag := self._tags.get(classify(term)))}
        ranks = self.ranks({term.value for term, tag in tags.items() if tag != SMALL_INTEGER_TAG})
        return {
            term: rank << TAG_BITS | tag.number
            for term, tag in tags.items()
            if (rank := int(term.value) if tag == SMALL_INTEGER_TAG else ranks.get(term.value))
            is not None
        }

    def ranks(self, texts: Collection[str]) -> dict[str, int]:
        """The ranks of the texts that the graph has. A long list is looked up in one range scan."""
        if len(texts) <= _MOST_FOUND_SINGLY:
            return {text: found.rank for text in texts if (found := self.place(text)).is_taken}
        low, high = self.place(min(texts)).rank, self.place(max(texts)).rank
        query = f"""
            SELECT text, rank FROM (FROM texts WHERE rank BETWEEN {low} AND {high})
            SEMI JOIN (SELECT unnest(from_json(?, '["VARCHAR"]')) AS text) USING (text)
        """
        return dict(self.db.execute(query, [json.dumps([*texts])]).fetchall())

    def _place(self, text: str) -> Place:
        rank_samples = self.summary.rank_samples
        after = bisect_right(rank_samples, text, key=itemgetter(0))
        low = rank_samples[after - 1][1] if after else 0
        high = rank_samples[after][1] if after < len(rank_samples) else END_OF_RANKS
        [(rank, is_taken)] = self.db.execute(
            "SELECT min(rank), bool_or(text = $1) FROM texts"
            f" WHERE rank >= {low} AND rank < {high} AND text >= $1",
            [text],
        ).fetchall()
        return Place(high if rank is None else rank, bool(is_taken))

    def has_node(self, term: Term) -> bool:
        """Whether a canonical term is the subject or the object of a triple."""
        id = self.id_of(term)
        query = (
            f"SELECT 1 FROM triples WHERE s = {id} UNION ALL SELECT 1 FROM triples WHERE o = {id}"
        )
        return id is not None and bool(self.db.execute(f"{query} LIMIT 1").fetchall())

    def count(self, condition: str) -> int:
        return int(
            self.db.execute(f"SELECT count(*) FROM triples WHERE {condition}").fetchall()[0][0]
        )

    def spellings(self, ids: set[int]) -> dict[int, str]:
        """Each id's term in Turtle syntax. A JSON string is also a valid Turtle string."""
        small = SMALL_INTEGER_TAG.number
        integers = {id: str(id >> TAG_BITS) for id in ids if id & TAG_MASK == small}
        if len(integers) == len(ids):
            return integers
        query = f"""
            SELECT id, CASE id & {TAG_MASK}
                WHEN {IRI_TAG.number} THEN '<' || text || '>'
                WHEN $blank THEN '_:' || text
                ELSE to_json(text) || $endings[(id & {TAG_MASK}) + 1]
            END
            FROM texts JOIN (SELECT unnest(from_json($ids, '["BIGINT"]')) AS id)
            ON rank = id >> {TAG_BITS}
        """
        given = {
            "ids": json.dumps([*(ids - integers.keys())]),  # a long list is slow to bind
            "blank": self._tags.get((Kind.BLANK, ""), IRI_TAG).number,
            "endings": [ending(tag.kind, tag.label) for tag in self.summary.tags],
        }
        return dict(self.db.execute(query, given).fetchall()) | integers

    def rows(self, query: str, parameters: Mapping[str, object]) -> Iterator[list[Any]]:
        """Yield a query's rows in batches. Other methods may be called between batches."""
        with self.db.cursor() as cursor:
            cursor.execute(query, parameters)
            while batch := cursor.fetchmany(_ROWS_AT_A_TIME):
                yield batch
