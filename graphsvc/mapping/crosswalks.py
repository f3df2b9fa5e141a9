"""Tables from the words that repositories use to one shared vocabulary."""

import re
from functools import lru_cache
from typing import NamedTuple

from graphsvc.errors import SettingsError
from graphsvc.mapping.overrides import RuleFile, check_keys
from graphsvc.mapping.terms import checked_iri, term
from graphsvc.mapping.values.base import BadValue, Node, quoted
from graphsvc.sources.parsing import text_of

_KEYS = {
    "iri": str,
    "label": str,
    "also": list,
    "class": str,
    "host": str,
    "property": str,
    "eprint": str,
    "vague": bool,
}


class Term(NamedTuple):
    key: str
    iri: str
    label: str = ""
    rdf_class: str = ""  # of an item of this genre
    host: str = ""  # the class of what such an item appears in, failing better evidence
    property: str = ""  # from an item to someone in this role
    eprint: str = ""  # the genre in the EPrints or DCMI vocabulary
    vague: bool = False


class Crosswalk:
    def __init__(self, name: str, file: RuleFile) -> None:
        self._name = name
        self._terms: dict[str, Term] = {}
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
            found = Term(key, iri, label, rdf_class, host, link, eprint, entry.get("vague", False))
            self._terms.setdefault(_spelling(found.iri), found)
            for spelling in (key, *entry.get("also", [])):
                self._terms[_spelling(spelling)] = found
            self._terms.setdefault(_spelling(found.label or key), found)

    def get(self, word: str) -> Term | None:
        return self._terms.get(_spelling(word))

    def __getitem__(self, key: str) -> Term:
        return self._terms[_spelling(key)]

    def __call__(self, node: Node) -> Term | None:
        """As a value type."""
        word = text_of(node)
        found = self.get(word)
        if word and not found:
            raise BadValue(f"{quoted(word)} is not in crosswalks/{self._name}.toml")
        return found


@lru_cache(maxsize=1024)
def _spelling(word: str) -> str:
    """Only the last step of a URI counts, and only its letters and digits, in any case."""
    if word[:5].lower() in ("info:", "http:", "https"):
        word = re.split("[/#]", word.rstrip("/"))[-1]
    return "".join(filter(str.isalnum, word.casefold()))
