"""An item's files as pages show them: name, format, version and access."""

import mimetypes
import re
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from graphsvc.derive.mapping.access import Access, access_today
from graphsvc.store.graph.view import Term, View


class ObjectFile(NamedTuple):
    url: str
    name: str
    media_type: str  # always well-formed, so that it is safe in an HTTP header
    format: str
    version: str
    modified: str
    deposited: str
    access: Access


def files_of(view: View, item: Term) -> list[ObjectFile]:
    return [_file(view, file, number) for number, file in enumerate(view.files(item), 1)]


def access_of(view: View, item: Term) -> Access:
    """An item's access today: that of its most open file, or its own if it has no files."""
    found = [_access(view, node) for node in view.files(item) or [item]]
    return max(found, key=lambda access: access.is_open)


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
        _access(view, file),
    )


def _access(view: View, node: Term) -> Access:
    rights, available = view.one(node, "dcterms:accessRights"), view.text(node, "dcterms:available")
    return access_today(rights.value if rights else "", view.label(rights), available)
