"""Tables from the words that repositories use to one shared vocabulary."""

import re
from functools import lru_cache

from graphsvc.derive.mapping.overrides import RuleFile, check_keys
from graphsvc.derive.mapping.terms import checked_iri, term
from graphsvc.derive.mapping.values.base import BadValue, Node, quoted
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.values import USUAL_RANK, Term
from graphsvc.read.parsing import text_of
from graphsvc.system.errors import SettingsError

_KEYS = {
    "iri": str,
    "label": str,
    "also": list,
    "class": str,
    "host": str,
    "property": str,
    "eprint": str,
    "vague": bool,
    "rank": int,
    "collections": list,
    "degrees": list,
}


class Crosswalk:
    def __init__(self, name: str, file: RuleFile) -> None:
        self._name = name
        self.by_spelling: dict[str, Term] = {}
        for key, table in file.table.items():
            place = f"{file.blame}: [{key}]"
            entry = check_keys(table, _KEYS, place)
            if "iri" not in entry:
                raise SettingsError(f"{place} needs an iri")
            names = (
                term(entry[part], {}, place) if part in entry else ""
                for part in ("class", "host", "property")
            )
            rdf_class, host, link = names
            eprint = checked_iri(entry["eprint"], place) if "eprint" in entry else ""
            iri, label = checked_iri(entry["iri"], place), entry.get("label", "")
            rank = 0 if entry.get("vague") else entry.get("rank", USUAL_RANK)
            found = Term(key, iri, label, rdf_class, host, link, eprint, rank)
            self.by_spelling.setdefault(spelling(found.iri), found)
            for word in (key, *entry.get("also", [])):
                self.by_spelling[spelling(word)] = found
            self.by_spelling.setdefault(spelling(found.label or key), found)

    def get(self, word: str) -> Term | None:
        return self.by_spelling.get(spelling(word))

    def __getitem__(self, key: str) -> Term:
        return self.by_spelling[spelling(key)]

    def __call__(self, node: Node) -> Term | None:
        """Look up a node's text, so that a crosswalk can serve as a value type."""
        word = text_of(node)
        found = self.get(word)
        if word and not found:
            raise BadValue(f"{quoted(word)} is not in crosswalks/{self._name}.toml")
        return found


@lru_cache(maxsize=1024)
def spelling(word: str) -> str:
    """A word's lookup key: its letters and digits, unaccented. Of a URI, only the last segment."""
    if word[:5].lower() in ("info:", "http:", "https"):
        word = re.split("[/#]", word.rstrip("/"))[-1]
    return folded(word).replace(" ", "")
