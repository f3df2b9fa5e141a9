"""Which rule file reads a block of metadata, and which of a repository's formats can be read."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import deepcopy
from typing import NamedTuple

from lxml import etree

from graphsvc.derive.mapping import dspace
from graphsvc.derive.mapping.reader import Reader, Remark, Values
from graphsvc.derive.mapping.rules import Rules
from graphsvc.read.parsing import Element, local_name
from graphsvc.system.errors import Unusable

_MOST_TRIED = 16


class Block(NamedTuple):
    """Metadata in a known format, in the shape that its rules expect."""

    rules: Rules
    element: Element

    def read(self, section: str, remarks: list[Remark]) -> Values:
        return Reader(self.rules, self.element, remarks).read(section, self.element)


class AvailableFormat(NamedTuple):
    """A format that a repository offers and that can be read."""

    prefix: str
    sets: tuple[str, ...]  # it is served only in these, if there are any


class Formats:
    def __init__(self, rules: Iterable[Rules]) -> None:
        self._rules = sorted((r for r in rules if r.format), key=lambda rules: rules.preference)
        self._by_root: dict[str, list[Rules]] = defaultdict(list)
        for found in self._rules:
            for root in found.roots:
                self._by_root[root].append(found)

    def recognise(self, element: Element) -> Block | None:
        roots = str(element.tag), "{*}" + local_name(element)
        for rules in (rules for root in roots for rules in self._by_root.get(root, ())):
            shaped = _in_usual_namespaces(element, rules.synonyms)
            if rules.accepts(shaped):
                return Block(
                    rules, dspace.flatten(shaped) if shaped.tag in dspace.ROOTS else shaped
                )
        holders = (r for r in self._rules if r.holds and any(e.tag in r.holds for e in element))
        return next((Block(rules, element) for rules in holders), None)

    def readable(self, offered: Mapping[str, str]) -> list[AvailableFormat]:
        """The known formats among `offered` (prefix to namespace), the most preferred first."""
        found: dict[str, AvailableFormat] = {}
        for rules in self._rules:
            named = [p for name in rules.format.get("prefixes", ()) for p in offered if p == name]
            for prefix in named + [p for p, space in offered.items() if rules.is_about(space)]:
                found.setdefault(
                    prefix, AvailableFormat(prefix, tuple(rules.format.get("sets", ())))
                )
        return list(found.values())[:_MOST_TRIED]


def unknown_format(element: Element) -> Unusable:
    name = etree.QName(element)
    return Unusable(
        f"no known metadata: the format <{name.localname}> in {name.namespace or 'no namespace'}"
        " cannot be read"
    )


def _in_usual_namespaces(element: Element, synonyms: Mapping[str, str]) -> Element:
    """A copy with the namespaces of other versions renamed, if it has any."""
    if not synonyms or not any(_namespace(found) in synonyms for found in element.iter("*")):
        return element
    copy = deepcopy(element)
    for found in copy.iter("*"):
        if usual := synonyms.get(_namespace(found)):
            found.tag = f"{{{usual}}}{local_name(found)}"
    return copy


def _namespace(element: Element) -> str:
    return str(element.tag).rpartition("}")[0][1:]
