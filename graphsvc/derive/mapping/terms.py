"""Names of RDF classes and properties in rule files."""

import re
from collections.abc import Mapping

from pyoxigraph import NamedNode

from graphsvc.model.prefixes import RDF_PREFIXES
from graphsvc.system.errors import SettingsError


def term(name: str, namespaces: Mapping[str, str], place: str) -> str:
    """A prefixed name as Turtle. It stays prefixed if the graph knows the prefix."""
    found = re.fullmatch(r"([\w-]+):([A-Za-z][\w-]*)", name, re.A)
    if not found:
        raise SettingsError(f"{place}: {name!r} is not a prefixed name such as dcterms:extent")
    prefix, local = found.groups()
    is_known = prefix in RDF_PREFIXES and namespaces.get(prefix) in (None, RDF_PREFIXES[prefix])
    if prefix == "gs" or is_known:
        return name
    if prefix not in namespaces:
        raise SettingsError(f"{place}: declare the prefix {prefix} under [namespaces]")
    return f"<{checked_iri(namespaces[prefix] + local, place)}>"


def checked_iri(iri: str, place: str) -> str:
    try:
        return NamedNode(iri).value
    except ValueError:
        raise SettingsError(f"{place}: {iri!r} is not an absolute IRI") from None
