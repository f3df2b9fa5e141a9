"""What a query planner needs to know of the tables, and can read without opening them."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from graphsvc.store.tables.terms import FIRST_TAGS, Kind, Tag

DATABASE = "triples.duckdb"
_FILE_NAME = "summary.json"


class Predicate(NamedTuple):
    id: int
    triples: int
    subjects: int  # the approximate number of distinct subjects
    objects: int
    subject_tags: list[int]
    object_tags: list[int]
    counts: list[Any]  # if it has few objects, each one's id and number of triples


class Summary(NamedTuple):
    tags: tuple[Tag, ...] = FIRST_TAGS  # in the order of their numbers
    predicates: dict[str, Predicate] = {}  # noqa: RUF012, by IRI
    rank_samples: tuple[tuple[str, int], ...] = ()  # one text in thousands, with its rank
    disorder: int = 0  # triples added or removed since the table was sorted

    @property
    def triples(self) -> int:
        return sum(predicate.triples for predicate in self.predicates.values())

    @classmethod
    def read(cls, folder: Path) -> "Summary":
        tags, predicates, rank_samples, disorder = json.loads((folder / _FILE_NAME).read_bytes())
        return cls(
            tuple(Tag(number, Kind(kind), label) for number, kind, label in tags),
            {iri: Predicate(*figures) for iri, figures in predicates.items()},
            tuple(map(tuple, rank_samples)),
            disorder,
        )

    def write(self, folder: Path) -> None:
        (folder / _FILE_NAME).write_text(json.dumps(self))
