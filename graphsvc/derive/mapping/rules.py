"""Compiles a rule file: sections of fields, each an XPath and a value type."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

from lxml import etree

from graphsvc.derive.mapping.crosswalks import Crosswalk
from graphsvc.derive.mapping.overrides import RuleFile, check_keys
from graphsvc.derive.mapping.terms import term
from graphsvc.derive.mapping.values import SIMPLE_TYPES, TYPES, ValueType
from graphsvc.read.namespaces import XML_PREFIXES
from graphsvc.read.parsing import Element
from graphsvc.system.errors import SettingsError

OCCURRENCES = ("first", "many", "once", "per-language")
_KEYS = {
    "path": (str, list),
    "type": str,
    "section": str,
    "crosswalk": str,
    "occurs": str,
    "required": bool,
    "quiet": bool,
    "property": str,
}
_FORMAT_KEYS = {
    "roots": list,
    "test": str,
    "holds": list,
    "preference": int,
    "prefixes": list,
    "sets": list,
    "extends": str,
}
_LOWER_CASE = re.compile(r"lower-case\(([^()]*)\)")
_TRANSLATE = (
    r"translate(normalize-space(\1),'ABCDEFGHIJKLMNOPQRSTUVWXYZ','abcdefghijklmnopqrstuvwxyz')"
)
_QUOTED = re.compile(r"""'[^']*'|"[^"]*\"""")
_PREDICATE = re.compile(r"\[[^\[\]]*\]")
_PLAIN_STEP = re.compile(r"([\w-]+):([\w.-]+)")


class Path(NamedTuple):
    select: Callable[[Element], Any]
    steps: str  # the path without its predicates, for messages
    needs: frozenset[str]  # the elements that a document must have for the path to match


class Field(NamedTuple):
    name: str
    paths: tuple[Path, ...]
    read: ValueType | None  # None if the nodes are read by the section named in `section`
    section: str
    occurs: str
    required: bool
    quiet: bool
    property: str
    place: str


class Rules:
    def __init__(self, file: RuleFile, crosswalks: Mapping[str, Crosswalk]) -> None:
        tables = dict(file.table)
        own = tables.pop("namespaces", {})
        check_keys(own, dict.fromkeys(own if isinstance(own, dict) else (), str), f"{file.blame}")
        self.namespaces = XML_PREFIXES | own
        place = f"{file.blame}: [format]"
        self.format = check_keys(tables.pop("format", {}), _FORMAT_KEYS, place)
        self.preference: int = self.format.get("preference", 0)
        others = check_keys(
            tables.pop("synonyms", {}), dict.fromkeys(self.namespaces, list), f"{file.blame}"
        )
        self.synonyms = {other: self.namespaces[p] for p in others for other in others[p]}
        self.roots = [root for name in self.format.get("roots", ()) for root in self._tags(name)]
        self.holds = {tag for name in self.format.get("holds", ()) for tag in self._tags(name)}
        self._test = self._path(self.format["test"], place) if "test" in self.format else None
        self._crosswalks = crosswalks
        self._plans: dict[frozenset[str], dict[str, list[Field]]] = {}
        self.sections: dict[str, list[Field]] = {}
        for section, fields in tables.items():
            if not isinstance(fields, dict):
                raise SettingsError(f"{file.blame}: {section} must be a table of fields")
            self.sections[section] = [
                self._field(name, table, f"{file.blame}: [{section}.{name}]")
                for name, table in fields.items()
            ]
        fields = [field for section in self.sections.values() for field in section]
        for field in fields:
            if field.section and field.section not in self.sections:
                raise SettingsError(f"{field.place}: there is no section {field.section!r}")
        self._needed = frozenset(tag for f in fields for path in f.paths for tag in path.needs)

    def _tags(self, name: str) -> list[str]:
        """An element's name in each of its namespaces, in lxml's notation. "*:name" is in any."""
        prefix, _, local = name.partition(":")
        usual = self.namespaces.get(prefix, prefix)
        others = (other for other, meant in self.synonyms.items() if meant == usual)
        return [f"{{{namespace}}}{local}" for namespace in (usual, *others)]

    def is_about(self, namespace: str) -> bool:
        """Whether a repository that announces this namespace offers this format."""
        return any(root.startswith(f"{{{namespace}}}") for root in self.roots)

    def accepts(self, root: Element) -> bool:
        return self._test is None or bool(self._test.select(root))

    def plan(self, tags: Iterable[object]) -> dict[str, list[Field]]:
        """The sections, less the paths that cannot match a document with only these elements.

        Most paths find nothing in most records, and one repository's records have much the same
        elements, so this saves more than half of all XPath calls.
        """
        present = self._needed.intersection(tags)
        if present not in self._plans:
            if len(self._plans) > 2000:
                self._plans.clear()
            self._plans[present] = {
                section: [pruned for field in fields if (pruned := _pruned(field, present))]
                for section, fields in self.sections.items()
            }
        return self._plans[present]

    def _field(self, name: str, table: object, place: str) -> Field:
        rule = check_keys(table, _KEYS, place)
        if "path" not in rule:
            raise SettingsError(f"{place} needs a path")
        kind, occurs = rule.get("type", "string"), rule.get("occurs", "first")
        for value, choices in (
            (kind, SIMPLE_TYPES if "property" in rule else TYPES),
            (occurs, OCCURRENCES),
            (rule.get("crosswalk", "genre"), self._crosswalks),
        ):
            if value not in choices:
                raise SettingsError(f"{place}: {value!r} is not one of {', '.join(choices)}")
        if "section" in rule and "property" in rule:
            raise SettingsError(f"{place} cannot have both a section and a property")
        read = self._crosswalks[rule["crosswalk"]] if "crosswalk" in rule else TYPES[kind]
        paths = [rule["path"]] if isinstance(rule["path"], str) else rule["path"]
        return Field(
            name.replace("_", " "),
            tuple(self._path(path, place) for path in paths),
            None if "section" in rule else read,
            rule.get("section", ""),
            occurs,
            rule.get("required", False) and bool(paths),
            rule.get("quiet", False),
            term(rule["property"], self.namespaces, place) if rule.get("property") else "",
            place,
        )

    def _path(self, path: str, place: str) -> Path:
        if re.fullmatch(r"@[A-Za-z]+", path):  # common, and ten times as fast without XPath
            return Path(partial(_attribute, path[1:]), path, frozenset())
        steps = _QUOTED.sub("", path)
        prefixes = set(re.findall(r"([\w-]+):[\w*]", steps.replace("::", " "))) - {"xml"}
        for prefix in prefixes:
            if prefix not in self.namespaces:
                raise SettingsError(f"{place}: declare the prefix {prefix} under [namespaces]")
        try:
            select = etree.XPath(
                _LOWER_CASE.sub(_TRANSLATE, path),
                namespaces={prefix: self.namespaces[prefix] for prefix in prefixes},
                regexp=False,
                smart_strings=False,
            )
            if not isinstance(select(etree.Element("trial")), list | str):
                raise SettingsError(f"{place}: {path!r} gives neither nodes nor a string")
        except etree.XPathError as error:
            raise SettingsError(f"{place}: {path!r} is not valid XPath 1.0: {error}") from None
        while _PREDICATE.search(steps):
            steps = _PREDICATE.sub("", steps)
        plain = [] if re.search(r"[|(]|\.\.|::|^/", steps) else steps.split("/")
        names = filter(None, map(_PLAIN_STEP.fullmatch, plain))
        return Path(select, steps, frozenset(f"{{{self.namespaces[n[1]]}}}{n[2]}" for n in names))


def _attribute(name: str, element: Element) -> list[str]:
    return [] if (value := element.get(name)) is None else [value]


def _pruned(field: Field, present: frozenset[str]) -> Field | None:
    kept = field.paths[:1] if field.required else ()  # the message for a missing value names it
    paths = tuple(path for path in field.paths if path in kept or path.needs <= present)
    return field._replace(paths=paths) if paths else None
