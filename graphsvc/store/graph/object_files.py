"""An item's files as pages show them: name, format, version and access."""

import mimetypes
import re
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from graphsvc.derive.mapping.access import Access
from graphsvc.store.graph.view import Term, View

_OF_ACCESS = "dcterms:accessRights", "dcterms:available", "gs:availableUntil"


class ObjectFile(NamedTuple):
    url: str
    name: str
    media_type: str  # always well-formed, so that it is safe in an HTTP header
    format: str
    version: str
    modified: str
    deposited: str
    access: Access
    is_supplement: bool


def files_of(view: View, item: Term) -> list[ObjectFile]:
    return [_file(view, file, number) for number, file in enumerate(view.files(item), 1)]


def _file(view: View, file: Term, number: int) -> ObjectFile:
    stated = view.text(file, "dcterms:format")
    media_type = stated if re.fullmatch(r"[\w.+-]+/[\w.+-]+", stated, re.A) else ""
    name = unquote(urlsplit(file.value).path.rpartition("/")[2])
    is_telling = mimetypes.guess_type(f"/{name}")[0] == media_type  # unlike "download.cgi"
    return ObjectFile(
        file.value,
        view.text(file, "dcterms:description") or (name if is_telling else f"File {number}"),
        media_type or "application/octet-stream",
        (mimetypes.guess_extension(media_type) or "")[1:].upper() or stated,
        view.label(view.one(file, "gs:version")),
        view.text(file, "dcterms:modified")[:10],
        view.text(file, "dcterms:issued")[:10],
        Access.stated(*(view.text(file, name) for name in _OF_ACCESS)),
        view.is_a(file, "gs:SupplementaryFile"),
    )
