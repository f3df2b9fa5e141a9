"""An item's type: from the record's own words, or else from its degree or its collection."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache

from graphsvc.derive.mapping.crosswalks import Crosswalk, spelling
from graphsvc.derive.mapping.overrides import RuleFile
from graphsvc.derive.mapping.values.base import Node
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.values import Term
from graphsvc.read.parsing import text_of

THESIS, PICTURES = "bibo:Thesis", ("bibo:Image", "bibo:Map")
_CONJUNCTION = re.compile(r"[,&]|\b(?:and|or|et|ou|und|oder|y|e|en|och)\b", re.I)
_LONGEST_PHRASE, _LONGEST_NAME = 5, 300  # in words, and in characters


class Guess(Term):
    """A type that was found within a longer value, such as "Open Access Dissertation"."""

    __slots__ = ()


class Genres(Crosswalk):
    def __init__(self, name: str, file: RuleFile) -> None:
        super().__init__(name, file)
        self._collections, self._degrees = (
            {
                spelling(phrase): self[key]
                for key, entry in file.table.items()
                for phrase in entry.get(kind, ())
            }
            for kind in ("collections", "degrees")
        )
        self._any = self._collections | self.by_spelling
        self._guess = lru_cache(1024)(self._guess_from)
        self.of_set = lru_cache(4096)(self._of_set)

    def __call__(self, node: Node) -> Term | None:
        word = text_of(node)
        return self.get(word) or self._guess(word) or super().__call__(word)

    def _guess_from(self, word: str) -> Term | None:
        found = _phrases(word, self._any)
        if not found:
            return None
        best = max(found, key=_rank)
        # Beside "thesis", "dissertation" is a synonym, and need not mean a doctoral thesis.
        if re.search(r"thes[ie]s.*dissertation|dissertation.*thes[ie]s", word, re.I):
            best = self.of_degree(word) or self["studentThesis"]
        return Guess(*best)

    def of_degree(self, words: str) -> Term | None:
        """The kind of thesis that earns this degree, if just one is named."""
        found = set(_phrases(words.partition("--")[0], self._degrees))
        return found.pop() if len(found) == 1 else None

    def of_collection(self, name: str) -> Term | None:
        """The genre that a collection's name implies; None if it implies several."""
        found = _phrases(name, self._collections)
        if not _CONJUNCTION.search(name):
            return _agreed([term for term in found if term.rank > 0])
        if _agreed(found) is None:
            return None
        if len(set(found)) > 1 and found[0].rdf_class == THESIS:
            return self["studentThesis"]
        broadest = min(found, key=_rank)
        return broadest if broadest.rank > 0 else None

    def of_sets(self, names: Mapping[str, str]) -> dict[str, Term]:
        """The genre of each set whose name implies one, by setSpec."""
        return {spec: term for spec, name in names.items() if (term := self.of_collection(name))}

    def _of_set(self, spec: str) -> Term | None:
        """A setSpec's genre. EPrints hex-encodes "types=article"; DINI has "doc-type:article"."""
        with suppress(ValueError):
            spec = bytes.fromhex(spec).decode()
        kind, _, name = spec.replace("=", ":").partition(":")
        if kind in ("types", "type", "doc-type"):
            return self.get(name)
        return None if kind == "subjects" else self.of_collection(spec)


def most_specific(stated: list[Term]) -> Term | None:
    """The most specific genre, the first on a tie. A guess may only narrow a certain genre."""
    certain = max((term for term in stated if type(term) is Term), key=_rank, default=None)
    if certain and certain.rank > 0:
        stated = [certain, *(term for term in stated if term.rdf_class == certain.rdf_class)]
    best = max(stated, key=_rank, default=None)
    return Term(*best) if best else None


def is_vague(genre: Term) -> bool:
    """Whether a genre is "text" or unstated. "Other" is informative: it rules out usual types."""
    return genre.rank <= 0 and genre.key != "other"


def narrowed(genre: Term, hints: Iterable[Term | None]) -> Term:
    """Replace a vague genre, or a plain "thesis", by the genre that the hints agree on."""
    if not is_vague(genre) and genre.key != "studentThesis":
        return genre
    hint = _agreed([hint for hint in hints if hint and hint.rank > 0])
    return hint if hint and (is_vague(genre) or hint.rdf_class == THESIS) else genre


def _agreed(terms: list[Term]) -> Term | None:
    """The narrowest term, if all are of one class. If two are equally narrow, a broader one."""
    if len({term.rdf_class for term in terms}) != 1:
        return None
    ranked = sorted(set(terms), key=_rank, reverse=True)
    alone = (term for term in ranked if sum(term.rank == other.rank for other in ranked) == 1)
    return next(alone, None)


def _phrases(text: str, table: Mapping[str, Term]) -> list[Term]:
    """The terms that are named in a text. The longest matching phrase wins."""
    words, found, at = folded(text[:_LONGEST_NAME]).split(), [], 0
    while at < len(words):
        for length in range(min(_LONGEST_PHRASE, len(words) - at), 0, -1):
            if term := table.get("".join(words[at : at + length])):
                found.append(term)
                break
        at += length
    return found


def _rank(term: Term) -> int:
    return term.rank
