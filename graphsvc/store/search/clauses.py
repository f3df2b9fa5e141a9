"""Turns the tree of a search into a query on the index."""

import re
from collections.abc import Iterable

from tantivy import Occur, Query

from graphsvc.model.iris import id_of
from graphsvc.store.search.entries import MOST_PAIRED, pairs_of
from graphsvc.store.search.identifiers import keys_of
from graphsvc.store.search.index import WEIGHTS, SearchIndex
from graphsvc.store.search.inflections import other_forms
from graphsvc.store.search.names import nodes_named, nodes_with
from graphsvc.store.search.pasted import Reference
from graphsvc.store.search.syntax import All, Clause, Either, Not, Words, Years
from graphsvc.store.search.words import Phrase, spellings, terms

_TEXT_OF = {"title": "title", "venue": "venue", "subject": "keywords"}
_JEL_CODE = re.compile(r"([a-z][0-9]{0,2})\*?", re.I)
_MOST_NODES, _MOST_SPELLINGS = 200, 2000
_SLOP = 8  # the words that may stand among those of an affiliation, or be out of their order
_YEARS = range(1000, 2100)
_FOR_AN_IDENTIFIER = 1000.0  # the score, which no match of words reaches


class Clauses:
    """`jel` is the field that has the codes. With `in_files` off, only the record counts."""

    def __init__(self, index: SearchIndex, jel: str, in_files: bool = True) -> None:
        self._index, self._schema, self._jel = index, index.items.schema, jel
        self._anywhere = [name for name in WEIGHTS if in_files or name != "text"]

    def query(self, clause: Clause) -> Query:
        match clause:
            case Words():
                return self._words(clause)
            case Years(first, last):
                return unscored(
                    self._one_of("year", (str(y) for y in _YEARS if first <= y <= last))
                )
            case Either(parts):
                return either(map(self.query, parts))
            case All(parts):
                wanted = [self.query(part) for part in parts if not isinstance(part, Not)]
                unwanted = (self.query(part.part) for part in parts if isinstance(part, Not))
                return each(wanted or [unscored(Query.all_query())], but=unwanted)
            case Not():
                return self.query(All([clause]))

    def phrase(self, phrase: Phrase, fields: Iterable[str] = ()) -> Query:
        """Words side by side in any of these fields, or by default in any field at all."""
        present = list(fields or self._anywhere)
        if phrase[-1].endswith("*"):
            stems = self._other_stems(phrase[-1][:-1])
            within = [self._begun(phrase, stems, field) for field in present]
        elif phrase[1:]:
            within = [Query.phrase_query(self._schema, field, list(phrase)) for field in present]
        else:
            within = [Query.term_query(self._schema, field, phrase[0], "freq") for field in present]
        return either(map(Query.boost_query, within, (WEIGHTS.get(name, 1) for name in present)))

    def cited_in(self, reference: Reference) -> Query:
        """Items with the reference's title and its first author, and best of all its year too."""
        named = self._one_of("names", terms(" ".join(reference.names)))
        dated = self._one_of("year", [reference.year]) if reference.year else Query.all_query()
        by_name = each([self._one_of("keys", reference.titles), named])
        without_name = each([self._one_of("keys", reference.opening_titles), dated])
        ways = by_name, each([by_name, dated]), without_name
        return either(Query.const_score_query(way, _FOR_AN_IDENTIFIER) for way in ways)

    def _words(self, words: Words) -> Query:
        names = self._index.names
        if words.field == "institution":
            return unscored(self._at("institution", words))
        if words.field == "affiliation":
            return unscored(self._affiliation(words))
        if words.field == "author":
            ways = [self._author(words)]
        else:
            fields = [_TEXT_OF[words.field]] if words.field else []
            ways = [self.phrase(words.phrase, fields), self._inflected(words, fields)]
        if words.field == "venue":
            ways.append(self._one_of("links", nodes_named(names, "series", [words], _MOST_NODES)))
        if words.field == "subject":
            ways.append(self._class(words))
        if keys := keys_of(words.text):
            known = (
                self._one_of("keys", keys),
                self._one_of("links", nodes_with(names, keys, _MOST_NODES)),
            )
            ways.append(Query.const_score_query(either(known), _FOR_AN_IDENTIFIER))
        return either(ways)

    def _inflected(self, words: Words, fields: list[str]) -> Query:
        """Items in another language than English that have the word with another ending."""
        ways = [
            each([self.phrase(phrase, fields), unscored(self._one_of("forms", forms))])
            for phrase, forms in inflections(self._index, words).items()
        ]
        return Query.disjunction_max_query(ways) if ways else Query.empty_query()

    def _at(self, kind: str, words: Words) -> Query:
        """The works of the institutions or the organisations that have these words in a name."""
        found = nodes_named(self._index.names, kind, [words], _MOST_NODES)
        return self._one_of(kind, map(id_of, found))

    def _affiliation(self, words: Words) -> Query:
        """The works of a place with this name, and those that print it as an affiliation."""
        units = nodes_named(self._index.names, "department", [words], _MOST_NODES)
        field = "affiliation"
        printed = (
            Query.phrase_query(self._schema, field, list(words.phrase), _SLOP)
            if words.phrase[1:] and not words.is_prefix
            else self.phrase(words.phrase, [field])
        )
        places = self._at("institution", words), self._at("organisation", words)
        return either([printed, self._one_of("links", units), *places])

    def _author(self, words: Words) -> Query:
        """Items with all these words in one author's name, or by a person who is so named."""
        parts = spellings(words.text)
        if len(parts) > MOST_PAIRED:
            return self.phrase(words.phrase, ["names"])
        whole = parts[:-1] if words.is_prefix else parts
        signed = [
            Query.term_query(self._schema, "signed", term, "basic")
            for term in pairs_of(whole) or whole
        ]
        if words.is_prefix:
            signed.append(Query.regex_query(self._schema, "signed", f"{parts[-1]}[^_]*"))
        people = nodes_named(self._index.names, "author", [words], _MOST_NODES) if parts[1:] else []
        return Query.const_score_query(either([each(signed), self._one_of("links", people)]), 1)

    def _class(self, words: Words) -> Query:
        """Items in a class that has this code or name. A JEL class includes its narrower ones."""
        if code := _JEL_CODE.fullmatch(words.text):
            return self._one_of(self._jel, [code[1].upper()])
        paths = nodes_named(self._index.names, "subject", [words], _MOST_NODES)
        codes = (path.removeprefix("subject/jel-") for path in paths)
        return either([self._one_of("links", paths), self._one_of(self._jel, codes)])

    def _other_stems(self, start: str) -> set[str]:
        """The stems of words that begin with `start`, where the stem itself does not."""
        found = self._index.items.searcher().terms_with_prefix(
            "spellings", start, limit=_MOST_SPELLINGS
        )
        return {
            stem
            for stem in terms(" ".join(word for word, _ in found))
            if not stem.startswith(start)
        }

    def _begun(self, phrase: Phrase, stems: set[str], field: str) -> Query:
        start = phrase[-1][:-1]
        if not phrase[1:]:
            return either(
                [Query.regex_query(self._schema, field, f"{start}.*"), self._one_of(field, stems)]
            )
        whole = (Query.phrase_query(self._schema, field, [*phrase[:-1], stem]) for stem in stems)
        return either(
            [Query.phrase_prefix_query(self._schema, field, [*phrase[:-1], start]), *whole]
        )

    def _one_of(self, field: str, values: Iterable[str]) -> Query:
        listed = list(values)
        return Query.term_set_query(self._schema, field, listed) if listed else Query.empty_query()


def inflections(index: SearchIndex, words: Words) -> dict[Phrase, list[str]]:
    """What else to look for in the place of one word, each with the forms that it stands for."""
    found: dict[Phrase, list[str]] = {}
    if len(own := words.phrase) == 1 and not words.is_prefix:
        for form, spelling in other_forms(index.items, words.text):
            if (phrase := tuple(terms(spelling))) != own:
                found.setdefault(phrase, []).append(form)
    return found


def each(queries: Iterable[Query], but: Iterable[Query] = ()) -> Query:
    parts = [(Occur.Must, query) for query in queries] + [(Occur.MustNot, query) for query in but]
    return Query.boolean_query(parts)


def either(queries: Iterable[Query]) -> Query:
    return Query.boolean_query([(Occur.Should, query) for query in queries])


def unscored(query: Query) -> Query:
    return Query.const_score_query(query, 0)
