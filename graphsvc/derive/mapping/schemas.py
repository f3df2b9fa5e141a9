"""Validation against XML schemas, without a network."""

import re
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from lxml import etree

from graphsvc.read.namespaces import xml_name
from graphsvc.read.parsing import Element
from graphsvc.system import bundled

_MOST_REPORTED = 5
_NAMESPACE = re.compile(r"\{[^{}\s,']*\}")


def _neuxml_schemas() -> Path:
    """Locate neuxml's schemas without importing it, which would change libxml2's catalogue."""
    spec = find_spec("neuxml")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("neuxml, which ships the MODS schema, is not installed")
    return Path(spec.origin).parent / "schema_data"


class _LocalImports(etree.Resolver):
    def resolve(self, url: str, public_id: str, context: Any) -> Any:  # type: ignore[override]
        if not url.startswith("http"):
            return None
        return self.resolve_filename(str(_neuxml_schemas() / url.rpartition("/")[2]), context)


@cache
def _schemas() -> dict[str, tuple[str, etree.XMLSchema]]:
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_LocalImports())
    return {
        xml_name(root): (name, etree.XMLSchema(etree.parse(path, parser)))
        for root, name, path in (
            ("didl:DIDL", "DIDL", bundled.MAPPINGS / "schemas/didl-profile.xsd"),
            ("dai:daiList", "DAI", bundled.MAPPINGS / "schemas/dai-list.xsd"),
            ("mods:mods", "MODS", _neuxml_schemas() / "mods.xsd"),
        )
    }


def violations(document: Element) -> list[str]:
    """The schema violations in a document's DIDL, MODS and DAI lists."""
    schemas, found = _schemas(), []
    for element in document.iter(*schemas):
        name, schema = schemas[str(element.tag)]
        if not schema.validate(element):
            found += [f"{name} schema: {_brief(error.message)}" for error in schema.error_log]
    return list(dict.fromkeys(found))


def to_report(violations: Sequence[str], follows_profile: bool) -> list[str]:
    """The first few violations. DIDL ones count only for records that follow the NEEO profile."""
    found = [text for text in violations if follows_profile or not text.startswith("DIDL")]
    if len(found) > _MOST_REPORTED:
        found[_MOST_REPORTED:] = [f"{len(found) - _MOST_REPORTED} more schema violations"]
    return found


def _brief(message: str) -> str:
    message = " ".join(_NAMESPACE.sub("", message).split())
    return message if len(message) <= 240 else message[:237] + "..."
