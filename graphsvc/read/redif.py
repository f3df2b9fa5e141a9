"""Reads ReDIF, RePEc's format. A publication's template becomes XML, and so an ordinary record."""

import re
from collections.abc import Iterable, Iterator
from itertools import dropwhile, takewhile
from typing import NamedTuple

from lxml import etree

from graphsvc.read.documents import Document, Fault, Notice, Origin, Record, RepecTemplate
from graphsvc.read.encoding import decode
from graphsvc.read.namespaces import XML_PREFIXES
from graphsvc.read.oai import Envelope, Header
from graphsvc.read.parsing import MAX_BYTES, Element

_PUBLICATIONS = ("paper", "article", "chapter", "book")
_HANDLE = re.compile(r"RePEc:([a-z]{3})(?::([a-z0-9]{6,7})(?::(\S+))?)?", re.I)
_HANDLE_FORMS = {"archive": "RePEc:aaa", "series": "RePEc:aaa:ssssss"}
_FIELD = re.compile(r"([A-Za-z][A-Za-z0-9-]*)[ \t]*:(?!//)(.*)")
# Any other word before a colon, such as "Results:", is read as continuing a title or abstract.
_ONE_WORD_FIELDS = frozenset(
    """title abstract handle keywords length number note language series price year month volume
    issue journal pages chapter edition isbn issn doi name type url description restriction
    availability notification haschapter""".split()  # noqa: SIM905
)
_FIELD_FAMILIES = re.compile(
    r"(?:x|author|editor|file|provider|publisher|maintainer|classification|template|creation"
    r"|revision|publication|order|contact|book|paper|article|chapter|keywords|direct)-|in-book"
)
_CLUSTERS = {"author": "name", "editor": "name", "file": "url"}  # with each one's first field
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufeff\ufffe\uffff]")
_NAMESPACE = XML_PREFIXES["redif"]


class Field(NamedTuple):
    name: str  # in lower case; empty for text that belongs to no field
    line: int
    lines: list[str]

    @property
    def value(self) -> str:
        """The field's text. A URL continues only on indented lines; a handle is one line."""
        first, *rest = list(dropwhile(lambda line: not line.strip(), self.lines)) or [""]
        if self.name.endswith("url"):
            rest = list(takewhile(lambda line: line[:1].isspace() and line.strip(), rest))
            return "".join(line.strip() for line in (first, *rest))
        return " ".join((first if self.name == "handle" else " ".join(self.lines)).split())


_NOT_PLAIN_TEXT = re.compile(rb"\A\s*<|\0|<\?xml\s|\sxmlns[:=]")


def is_redif(start: bytes) -> bool:
    """Whether a file is ReDIF, and not markup or binary data that only quotes a template."""
    found = re.search(rb"(?:^|[\r\n])\s*template-type\s*:\s*redif", start, re.I)
    return found is not None and not _NOT_PLAIN_TEXT.search(start, 0, found.start())


def read(source: str, blocks: Iterable[bytes], base_url: str = "") -> Iterator[Document]:
    lines: dict[str, int] = {}
    for fields in _templates(_fields(_lines(blocks))):
        found = _document(Origin(source, line := fields[0].line), fields, base_url)
        if isinstance(found, Record):
            handle = found.header.identifier
            if (first := lines.setdefault(handle, line)) != line:
                yield Notice(
                    found.origin, f"{handle}: line {first} has this handle too; one stands"
                )
        yield found


def _lines(blocks: Iterable[bytes]) -> Iterator[str]:
    """Decode each line separately, as files are pasted together from several encodings."""
    rest = b""
    for block in blocks:
        *lines, rest = (rest + block).splitlines(keepends=True) or [b""]
        rest = rest[: MAX_BYTES + 1]
        yield from map(_text, lines)
    yield _text(rest)


def _text(line: bytes) -> str:
    return _NOT_XML.sub("", decode(line, "utf-8")[0]).rstrip("\r\n")


def _fields(lines: Iterable[str]) -> Iterator[Field]:
    field, size, margin = Field("", 1, []), 0, ""
    for number, line in enumerate(lines, 1):
        is_in_prose = field.name in ("title", "abstract")
        opening = re.match(r"(\s*)template-type", line, re.I)
        if opening and not (opening[1] and is_in_prose and field.lines[-1].strip()):
            margin = opening[1]  # a whole template may be indented
        found = _FIELD.match(line := line.removeprefix(margin))
        name = found[1].lower() if found else ""
        if found and (name in _ONE_WORD_FIELDS or _FIELD_FAMILIES.match(name) or not is_in_prose):
            yield field
            field, size = Field(name, number, [found[2]]), len(line)
        elif not line.startswith("#") and size <= MAX_BYTES:
            field.lines.append(line)
            size += len(line) + 1
    yield field


def _templates(fields: Iterable[Field]) -> Iterator[list[Field]]:
    """Group fields into templates. A second title or handle implies a missing Template-Type."""
    template: list[Field] = []
    seen: set[str] = set()
    for field in (field for field in fields if field.name):
        if template and field.name == "template-type":
            yield template
            template, seen = [], set()
        elif field.name in seen & {"title", "handle"}:
            gaps = [n for n, f in enumerate(template, 1) if f.lines[1:] and not f.lines[-1].strip()]
            if gaps:
                yield template[: gaps[-1]]
                template = template[gaps[-1] :]
                seen = {kept.name for kept in template}
        template.append(field)
        seen.add(field.name)
    if template:
        yield template


def _document(origin: Origin, fields: list[Field], base_url: str) -> Document:
    received = "\n".join(f"{f.name}:" + "\n".join(f.lines) for f in fields).encode()
    values = {field.name: field.value for field in reversed(fields) if field.value}
    stated = re.match(r"ReDIF-([a-z]+)", values.get("template-type", ""), re.I)
    kind, given = stated[1].lower() if stated else "", values.get("handle", "")
    about = f"{given[:100]}: " if given else ""
    if len(received) > MAX_BYTES:
        return Fault(origin, f"{about}larger than the limit of {MAX_BYTES:,} bytes", received)
    if not kind:
        return Fault(
            origin, f"{about}add a first line such as Template-Type: ReDIF-Paper", received
        )
    if kind not in (*_PUBLICATIONS, *_HANDLE_FORMS):
        return Notice(origin, f"{about}skipped: ReDIF-{kind.title()} templates are not read")
    form, parts = _HANDLE_FORMS.get(kind, "RePEc:aaa:ssssss:id"), _HANDLE.fullmatch(given)
    if not parts or parts.lastindex != form.count(":"):
        return Fault(origin, f"{about}the template needs a Handle of the form {form}", received)
    handle = "RePEc:" + ":".join(filter(None, parts.groups())).lower()
    if kind in _HANDLE_FORMS:
        return RepecTemplate(origin, handle, values)
    envelope = Envelope(base_url, key=handle[:9])
    return Record(origin, envelope, Header(handle), _as_xml(kind, fields), [], received)


def _as_xml(kind: str, fields: list[Field]) -> Element:
    def child(parent: Element, name: str) -> Element:
        return etree.SubElement(parent, f"{{{_NAMESPACE}}}{name}")

    root = etree.Element(f"{{{_NAMESPACE}}}template", nsmap={None: _NAMESPACE})
    root.set("type", f"ReDIF-{kind.title()}")
    clusters: dict[str, Element] = {}
    for field in fields[1:]:
        family, _, rest = field.name.partition("-")
        lacks_its_start = rest in ("name-first", "name-last") and (
            family not in clusters or clusters[family].find(f"{{*}}{rest}") is not None
        )
        if _CLUSTERS.get(family) == rest or (family in _CLUSTERS and lacks_its_start):
            clusters[family] = child(root, family)
        if field.value:
            is_member = family in clusters and rest[:1].isalpha()
            element = child(clusters[family], rest) if is_member else child(root, field.name)
            element.text = field.value
    return root
