"""A search for works, and its ranked hits."""

import json
from base64 import b32encode
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from tantivy import DocAddress, FieldType, Occur, Query

from graphsvc.store.search.clauses import Clauses, each, either, inflections, unscored
from graphsvc.store.search.entries import EMBARGOED, OPEN, as_day
from graphsvc.store.search.index import ANY_JEL, ID_HALVES, ITEM, WHOLE, SearchIndex
from graphsvc.store.search.names import nodes_named
from graphsvc.store.search.pasted import reference_in, titled_name, with_names_and_years
from graphsvc.store.search.syntax import (
    LONGEST_TEXT,
    All,
    Clause,
    Words,
    Years,
    is_plain,
    parse,
    wanted,
)
from graphsvc.store.search.words import Phrase, Piece, is_stop_word, passage, spellings
from graphsvc.system import clock

PERIOD = "since", "until"  # these narrow a search as a facet does
_MOST_DEPOSITS = 50  # that are named for one work
_IN_THE_RECORD = 1000  # what a match adds to its score if it needs no file
_AS_TYPED = 20  # and what a word adds if it is spelt as it was typed
_FIELD_OF = {"author": "author", "institution": "institution", "series": "venue"}
_FIELD_OF |= {"department": "affiliation", "organisation": "affiliation"}


class Hits(NamedTuple):
    total: int
    works: list[list[str]]  # the ids of each one's deposits that match, the best first


class Search:
    """A search for works. `choices` are the values of facets that each must have.

    With `suggested`, the JEL codes that were only suggested for an item count too. A hit may lack
    up to `may_lack` of the plain words.
    """

    def __init__(
        self,
        index: SearchIndex | None,
        text: str,
        choices: Mapping[str, Sequence[str]],
        suggested: bool = False,
        may_lack: int = 0,
    ) -> None:
        self.index, self.text, self.choices = index, text, choices
        self.suggested, self._may_lack = suggested, may_lack
        self._jel = ANY_JEL if suggested else "jel"
        self._tree = parse(text)
        self.wanted = list(wanted(self._tree))
        self.plain = [part for part in self._tree.parts if is_plain(part)]
        self.is_all_plain = bool(self.plain) and self.plain == self._tree.parts

    def phrases(self, *fields: str) -> list[Phrase]:
        """What to mark in a hit: the words that are sought anywhere, or in these fields."""
        found = [words for words in self.wanted if words.field in ("", *fields)]
        names = [
            (stem,)
            for words in found
            if words.field == "author"
            for stem in words.phrase
            if stem[1:]
        ]
        others = [words for words in found if words.field != "author"]
        inflected = (phrase for words in others for phrase in self._inflections[words])
        return [*names, *(words.phrase for words in others), *inflected]

    def hits(self, start: int, size: int, by_date: bool = False) -> Hits:
        """A page of works, the best first. Without words to rank by, the newest come first."""
        if self.index is None:
            return Hits(0, [])
        searcher, is_ranked = self.index.items.searcher(), bool(self.wanted) and not by_date
        query = self._among(WHOLE, self._ranked) if is_ranked else self.works
        found = searcher.search(
            query, size, order_by_field=None if is_ranked else "recency", offset=start
        )
        return Hits(found.count, [self._deposits(address) for _, address in found.hits])  # type: ignore[attr-defined]

    def total(self) -> int:
        return count(self.index, self.works) if self.index else 0

    def scores(self) -> dict[str, float]:
        """The score of every item that matches by itself, by its id."""
        if self.index is None:
            return {}
        searcher = self.index.items.searcher()
        hits = searcher.search(
            self._among(ITEM, self._ranked), max(searcher.num_docs, 1), False
        ).hits
        return dict(
            zip(
                self._items([address for _, address in hits]),
                (score for score, _ in hits),
                strict=True,
            )
        )

    def nodes(self, kind: str, most: int) -> list[str]:
        """The paths of the people, institutions or series that the search names."""
        own = [[words] for words in self.wanted if words.field == _FIELD_OF.get(kind)]
        names = self.index.names if self.index else None
        found = (
            path for parts in (*own, self.plain) for path in nodes_named(names, kind, parts, most)
        )
        return list(dict.fromkeys(found))[:most]

    def passage(self, item: str, length: int) -> tuple[str, list[Piece]]:
        """The address of the item's first file that matches, and a highlighted passage from it."""
        if self.index is not None and (phrases := self.phrases()):
            searcher = self.index.items.searcher()
            for _, address in searcher.search(self._term("id", item), 1).hits:
                files = json.loads(searcher.doc(address).get_first("files") or "{}")
                for url, text in files.items():
                    if pieces := passage(text, phrases, length):
                        return url, pieces
        return "", []

    def lacked_by(self, item: str) -> list[str]:
        """The plain words that an item does not have."""
        assert self.index is not None
        query, own = Clauses(self.index, self._jel).query, self._term("id", item)
        lacked = (w for w, read in self._telling if not count(self.index, each([own, query(read)])))
        return [words.text for words in lacked]

    @property
    def works(self) -> Query:
        """The query for the documents of the matching works."""
        return self._among(WHOLE, self._matching)

    @cached_property
    def _inflections(self) -> dict[Words, list[Phrase]]:
        return {w: list(inflections(self.index, w)) if self.index else [] for w in self.wanted}

    @cached_property
    def _read(self) -> All:
        return with_names_and_years(self._tree)

    @cached_property
    def _telling(self) -> list[tuple[Words, Clause]]:
        """The plain words other than "the" and the like, each with what it is read as."""
        pairs = zip(self._tree.parts, self._read.parts, strict=True)
        return [(w, read) for w, read in pairs if is_plain(w) and not is_stop_word(w.text)]

    def _text_query(self, clauses: Clauses) -> Query:
        name = titled_name(self.plain) if self.is_all_plain else None
        if name and not self._may_lack and self.nodes("author", 1):
            whole = Words(" ".join(words.text for words in self.plain))
            return either(map(clauses.query, (name, whole)))
        if self._may_lack:
            words = [(Occur.Should, clauses.query(read)) for _, read in self._telling]
            most = Query.boolean_query(words, max(len(words) - self._may_lack, 1))
            return each(
                [most, clauses.query(All([p for p in self._tree.parts if not is_plain(p)]))]
            )
        query, reference = clauses.query(self._read), reference_in(self.text[:LONGEST_TEXT])
        return either([query, clauses.cited_in(reference)]) if reference else query

    @cached_property
    def _matching(self) -> Query:
        assert self.index is not None
        chosen = (
            self._chosen(name, value) for name, values in self.choices.items() for value in values
        )
        return each([self._text_query(Clauses(self.index, self._jel)), *map(unscored, chosen)])

    @cached_property
    def _ranked(self) -> Query:
        """What matches, with more points for the record, the spelling, and words side by side."""
        assert self.index is not None
        better = []
        if self.wanted:
            in_record = self._text_query(Clauses(self.index, self._jel, in_files=False))
            better.append(Query.const_score_query(in_record, _IN_THE_RECORD))
        plain = self.plain
        # "Manning" has the stem of "man", so a word as it was typed counts for more.
        typed = (word for words in plain if not words.is_prefix for word in spellings(words.text))
        better += (Query.const_score_query(self._term("spellings", w), _AS_TYPED) for w in typed)
        if len(plain) > 1 and not any(words.is_prefix for words in plain):
            better.append(
                Clauses(self.index, self._jel).phrase(
                    tuple(s for words in plain for s in words.phrase)
                )
            )
        return Query.boolean_query(
            [(Occur.Must, self._matching), *((Occur.Should, q) for q in better)]
        )

    @property
    def opened(self) -> Query:
        """What was under an embargo that has ended."""
        if self.index is None:
            return Query.empty_query()
        schema = self.index.items.schema
        return Query.range_query(schema, "opens", FieldType.Integer, 1, as_day(clock.stamp()))

    def _chosen(self, facet: str, value: str) -> Query:
        if facet in PERIOD:
            assert self.index is not None
            years = Years(int(value), 9999) if facet == "since" else Years(0, int(value))
            return Clauses(self.index, self._jel).query(years)
        if (facet, value) == ("access", OPEN):
            return either([self._term(facet, value), self.opened])
        return each(
            [self._term(self.field_of(facet), value)],
            but=[self.opened] if (facet, value) == ("access", EMBARGOED) else [],
        )

    def field_of(self, facet: str) -> str:
        return self._jel if facet == "jel" else facet

    def _among(self, documents: str, query: Query) -> Query:
        return each([query, unscored(self._term("links", documents))]) if self.index else query

    def _deposits(self, work: DocAddress) -> list[str]:
        """The deposits that match by themselves. If it takes several together, the main one."""
        assert self.index is not None
        searcher = self.index.items.searcher()
        id = searcher.doc(work)["id"][0]
        if not id.startswith("work/"):
            return [id]
        (main,) = self._items([work])
        query = each([self._among(ITEM, self._ranked), unscored(self._term("links", id))])
        hits = searcher.search(query, _MOST_DEPOSITS, count=False).hits
        found = zip(hits, self._items([address for _, address in hits]), strict=True)
        ranked = sorted((-score, item != main, item) for (score, _), item in found)
        return [item for *_, item in ranked] or [main]

    def _items(self, addresses: list[DocAddress]) -> list[str]:
        """The id of each document's item. A work's is its main deposit."""
        assert self.index is not None
        searcher = self.index.items.searcher()
        starts, ends = (searcher.fast_field_values(name, addresses) for name in ID_HALVES)
        numbers = (start << 40 | end for start, end in zip(starts, ends, strict=True))  # type: ignore[operator]
        ids = b32encode(b"".join([number.to_bytes(10) for number in numbers])).decode().lower()
        return [ids[at : at + 16] for at in range(0, len(ids), 16)]

    def _term(self, field: str, value: str) -> Query:
        assert self.index is not None
        return Query.term_query(self.index.items.schema, field, value, "basic")


def count(index: SearchIndex, query: Query) -> int:
    return int(index.items.searcher().search(unscored(query), 1).count)  # type: ignore[attr-defined]
