"""The answers of Crossref and OpenAlex, as they come or as they were saved in a file."""

import re
from collections.abc import Iterable, Iterator

from msgspec import DecodeError, Raw, ValidationError, json

from graphsvc.model.registries import CROSSREF, OPENALEX, ListedReference, RegistryAnswer
from graphsvc.read.documents import AnswerDocument, Fault, Origin
from graphsvc.read.registries import crossref, openalex
from graphsvc.system.errors import Unusable

_OF_OPENALEX = re.compile(rb'\s*[\[{].*"id\\?"\s*:\s*\\?"https:[\\/]+openalex\.org[\\/]+W\d', re.S)
_OF_CROSSREF = re.compile(
    rb'\s*[\[{].*(?:"(?:message-type|is-referenced-by-count|doi-asserted-by|unstructured)\\?"'
    rb'|"title"\s*:\s*\[)',
    re.S,
)
_WRAPPERS = "message", "items", "results", "body"  # the last in a saved HTTP response
_LONGEST_LINE = 200_000_000  # bytes; a whole list of a thousand works may stand on one
_DEEPEST = 6
_fields, _elements = json.Decoder(dict[str, Raw]).decode, json.Decoder(list[Raw]).decode


def read_answer(registry: str, received: bytes) -> RegistryAnswer:
    return (crossref if registry == CROSSREF else openalex).answer(received)  # type: ignore[no-any-return]


def read_references(registry: str, received: bytes) -> list[ListedReference]:
    return (crossref if registry == CROSSREF else openalex).references(received)  # type: ignore[no-any-return]


def are_from_openalex(start: bytes) -> bool:
    return bool(_OF_OPENALEX.match(start))


def are_from_crossref(start: bytes) -> bool:
    """CSL-JSON may look so too, and has to be ruled out first."""
    return bool(_OF_CROSSREF.match(start))


def read(source: str, blocks: Iterable[bytes]) -> Iterator[AnswerDocument | Fault]:
    """The answers in JSON Lines, or in one JSON value that is spread over several lines."""
    lines = ((number, line) for number, line in enumerate(_lines(blocks), 1) if line.strip())
    for position, (number, line) in enumerate(lines):
        if not position and line.rstrip().endswith((b"[", b"{", b",")):
            line = _joined(line, (more for _, more in lines))
        yield from answers_in(Origin(source, number), line)


def answers_in(origin: Origin, content: bytes, depth: int = 0) -> Iterator[AnswerDocument | Fault]:
    """The works in one JSON value, however the API has wrapped them."""
    try:
        content = content.strip()
        if content.startswith(b'"') and depth:
            content = json.decode(content, type=str).encode().strip()
        if content.startswith(b"["):
            parts = _elements(content)
        elif "DOI" in (fields := _fields(content)) or "id" in fields:
            yield _document(origin, CROSSREF if "DOI" in fields else OPENALEX, content, fields)
            return
        else:
            parts = [fields[name] for name in _WRAPPERS if name in fields]
            if not parts or depth > _DEEPEST:
                raise ValueError("it is no work of Crossref's or OpenAlex's")
    except (DecodeError, ValueError, RecursionError) as error:
        yield Fault(origin, f"the answer cannot be read: {error}", content)
        return
    for part in parts:
        yield from answers_in(origin, bytes(part), depth + 1)


def _document(
    origin: Origin, registry: str, content: bytes, fields: dict[str, Raw]
) -> AnswerDocument | Fault:
    try:
        read_references(registry, content)
        return AnswerDocument(origin, read_answer(registry, content), content)
    except ValidationError as error:
        name = bytes(fields.get("DOI") or fields["id"])[:100].decode(errors="replace")
        return Fault(origin, f"{registry}'s answer on {name} cannot be read: {error}", content)


def _lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    unfinished = bytearray()
    for block in blocks:
        *whole, rest = re.split(rb"\r\n?|\n", block) if b"\r" in block else block.split(b"\n")
        for line in whole:
            yield bytes(unfinished) + line
            unfinished.clear()
        unfinished += rest
        if len(unfinished) > _LONGEST_LINE:
            raise Unusable(f"a line has more than {_LONGEST_LINE:,} bytes")
    yield bytes(unfinished)


def _joined(first: bytes, others: Iterable[bytes]) -> bytes:
    whole = bytearray(first)
    for line in others:
        whole += line
        if len(whole) > _LONGEST_LINE:
            raise Unusable(f"more than {_LONGEST_LINE:,} bytes; save it as JSON Lines")
    return bytes(whole)
