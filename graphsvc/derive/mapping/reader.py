"""Applies compiled rules to a document."""

from itertools import repeat
from operator import attrgetter
from typing import Any, NamedTuple

from lxml import etree

from graphsvc.derive.mapping.crosswalks import Crosswalk
from graphsvc.derive.mapping.rules import Field, Rules
from graphsvc.derive.mapping.values.base import BadValue, Node
from graphsvc.derive.mapping.values.text import language_of
from graphsvc.model.values import Link, LocalLink, PropertyValue, RichText, Text
from graphsvc.read.parsing import XML_BASE, Element, text_of
from graphsvc.system.errors import SettingsError

DEFAULT_LANGUAGE = "en"  # of a per-language field, as in Admin files
_TAG = attrgetter("tag")
_SINGLE = (str, tuple)
_NEVER_EMPTY = (int, etree._Element)


class Remark(NamedTuple):
    message: str
    line: int | None = None
    source: str = ""  # if it is about an included file

    @classmethod
    def at(cls, element: Element, message: str) -> "Remark":
        sources = (holder.get(XML_BASE) for holder in (element, *element.iterancestors()))
        return cls(message, element.sourceline, next(filter(None, sources), ""))


class Values:
    """What one section's fields found in one element."""

    __slots__ = ("element", "found", "statements", "unusable")

    def __init__(self, element: Element) -> None:
        self.element = element
        self.statements: list[PropertyValue] = []
        self.found: dict[str, list[Any]] = {}
        self.unusable: tuple[tuple[str, str], ...] = ()  # each a field's name and its bad value

    @classmethod
    def of(
        cls, element: Element, found: dict[str, list[Any]], statements: list[PropertyValue]
    ) -> "Values":
        values = cls(element)
        values.found, values.statements = found, statements
        return values

    def plus(self, statements: list[PropertyValue]) -> "Values":
        return Values.of(self.element, self.found, self.statements + statements)

    def __repr__(self) -> str:
        return f"Values({self.found!r}, {self.statements!r})"

    def __bool__(self) -> bool:
        return bool(self.found)

    def names(self) -> list[str]:
        return list(self.found)

    def all(self, name: str) -> list[Any]:
        return self.found.get(name) or []

    def first(self, name: str, default: Any = None) -> Any:
        values = self.found.get(name)
        return values[0] if values else default


class Reader:
    """Reads one document. Whatever is wrong with a value goes to `remarks`."""

    def __init__(self, rules: Rules, document: Element, remarks: list[Remark]) -> None:
        self._plan = rules.plan(map(_TAG, document.iter()))
        self._remarks = remarks

    def read(self, section: str, element: Element) -> Values:
        values = Values(element)
        for field in self._plan.get(section, ()):
            nodes: list[Node] = []
            try:
                for path in field.paths:
                    result = path.select(element)
                    nodes += result if type(result) is list else [result]
            except etree.XPathError as error:
                raise SettingsError(f"{field.place}: the path fails: {error}") from None
            if (nodes or field.required) and (found := self._clean(field, nodes, values)):
                values.found[field.name] = found
                if field.property:
                    values.statements += zip(repeat(field.property), found)
        return values

    def _clean(self, field: Field, nodes: list[Node], values: Values) -> list[Any]:
        if len(nodes) == 1 and field.read and field.occurs != "per-language":
            try:  # by far the commonest case: one value, with nothing wrong
                if isinstance(value := field.read(nodes[0]), _SINGLE) and value:
                    return [value]
            except BadValue:
                pass
        element, found, unusable = values.element, list[Any](), []
        problems: list[Remark] = []
        for node in nodes:
            try:
                value = field.read(node) if field.read else self._nested(field, node)
            except BadValue as bad:
                problems.append(_remark(f"{field.name}: {bad}", node, element))
                unusable.append((field.name, text_of(node)))
                value = bad.salvage
            if isinstance(value, list):
                found += value
            elif isinstance(value, _NEVER_EMPTY) or value:
                if field.occurs == "per-language":
                    value = _in_language(value, node)
                if found and _is_repeat(field, value, found):
                    problems.append(_remark(_repeated(field), node, element))
                else:
                    found.append(value)
            if found and field.occurs == "first":
                break
        values.unusable += tuple(unusable)
        if field.required and not found and not problems:
            message = f"no {field.name}: add {field.paths[0].steps}"
            self._remarks.append(Remark.at(element, message))
        if field.occurs == "per-language" and found and not _has_default_language(found):
            problems.append(Remark.at(element, f"{field.name}: add an English version"))
        # A record may offer its genre in several vocabularies; one that is known is enough.
        if problems and not field.quiet and not (found and isinstance(field.read, Crosswalk)):
            self._remarks += problems
        return found

    def _nested(self, field: Field, node: Node) -> Values | None:
        return None if isinstance(node, str) else self.read(field.section, node)


def _remark(message: str, node: Node, around: Element) -> Remark:
    return Remark.at(around if isinstance(node, str) else node, message)


def _in_language(value: object, node: Node) -> object:
    language = language_of(node) or DEFAULT_LANGUAGE
    if isinstance(value, Link):
        return LocalLink(value, language)
    if isinstance(value, Text | RichText):
        return value._replace(language=language)
    return Text(str(value), language)


def _is_repeat(field: Field, value: Any, found: list[Any]) -> bool:
    if field.occurs == "per-language":
        return any(earlier.language == value.language for earlier in found)
    return field.occurs == "once"


def _repeated(field: Field) -> str:
    scope = " in one language" if field.occurs == "per-language" else ""
    return f"{field.name}: given more than once{scope}; remove this one"


def _has_default_language(found: list[Any]) -> bool:
    return any(value.language.partition("-")[0] == DEFAULT_LANGUAGE for value in found)
