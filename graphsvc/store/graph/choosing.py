"""How every form, filter and named query reads the name of a person, an institution and so on."""

import logging
import re
from collections.abc import Collection

from graphsvc.derive.mapping.values.text import folded
from graphsvc.store.graph import lookup
from graphsvc.store.graph.candidates import candidate
from graphsvc.store.graph.view import View
from graphsvc.store.search.identifiers import keys_of
from graphsvc.store.search.names import nodes_called, nodes_named
from graphsvc.store.search.pasted import name_in
from graphsvc.store.search.query import Search
from graphsvc.store.search.spelling import nearest_names
from graphsvc.store.search.syntax import LONGEST_TEXT, Words, parse, wanted
from graphsvc.store.snapshot.snapshot import Snapshot

CHOICES = logging.getLogger(__name__)  # is told which node was taken for an inexact name


def choose(snapshot: Snapshot, text: str, *kinds: str) -> str:
    """The path of the node that is meant. `lookup.Ambiguous` has the candidates if several are.

    An IRI, an identifier or the exact name comes first. Next is the name in any order, case and
    accents, as "Dummyson, ada" is. Last is a part of the name, as "Atlantis" is.
    """
    exact = lookup.known_as(snapshot, text, *kinds)
    found: Collection[str] = exact
    for way in (_by_whole_name, _by_words):
        found = found or {
            path for kind in kinds for path in way(snapshot, text[:LONGEST_TEXT], kind)
        }
    # "E52" means the class, even if it is someone's keyword too.
    found = {f"subject/jel-{text.strip().upper()}"}.intersection(found) or found
    if not found and "author" in kinds and (meant := _nearest_name(snapshot, text)):
        raise lookup.Unknown(
            f"no {' or '.join(kinds)} is known as {text!r}; the nearest is {meant}"
        )
    path = lookup.the_one(snapshot, text, found, kinds)
    if not exact and CHOICES.isEnabledFor(logging.INFO):
        CHOICES.info("%r is taken to be %s.", text, candidate(snapshot, View(snapshot), path))
    return path


def _by_whole_name(snapshot: Snapshot, text: str, kind: str) -> list[str]:
    if kind == "work":
        titles = {path: lookup.label(snapshot, path) for path in _by_words(snapshot, text, kind)}
        return [path for path, title in titles.items() if folded(title) == folded(text)]
    names = snapshot.search_index.names if snapshot.search_index else None
    name = " ".join(part.text for part in name_in(_parts(text))) if kind == "author" else text
    # "Dummyson, A." may be any A. Dummyson, also if one of them is known by no more than that.
    is_whole = kind != "author" or all(len(word) > 1 for word in folded(name).split())
    keywords = snapshot.catalog.directory.under(kind, folded(text)) if kind == "subject" else []
    return keywords + nodes_called(names, kind, name, lookup.MOST_COMPARED) if is_whole else []


def _by_words(snapshot: Snapshot, text: str, kind: str) -> list[str]:
    index = snapshot.search_index
    if kind == "work":
        asked = text if keys_of(text) else f'title:"{folded(text)}"'
        hits = Search(index, asked, {}).hits(0, lookup.MOST_COMPARED).works if folded(text) else []
        return [f"work/{work.id}" for work in snapshot.catalog.works.of_items(h[0] for h in hits)]
    return nodes_named(index.names if index else None, kind, _parts(text), lookup.MOST_COMPARED)


def _nearest_name(snapshot: Snapshot, text: str) -> str | None:
    return next(iter(nearest_names(Search(snapshot.search_index, text, {}))), None)


def _parts(text: str) -> list[Words]:
    """A word that is cut short with a full stop, as in "Univ. of Atlantis", is a word's start."""
    parts = wanted(parse(text))
    return [part._replace(is_prefix=bool(re.fullmatch(r"\w{3,}\.", part.text))) for part in parts]
