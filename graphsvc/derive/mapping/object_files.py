"""Sorts a record's addresses into its files and its pages, without fetching any."""

import re
from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import urlsplit

from graphsvc.derive.mapping.addresses import BY_PRODUCT, FILE, IMAGE, PAGE, Address, Addresses
from graphsvc.derive.mapping.genres import PICTURES
from graphsvc.derive.mapping.reader import Values
from graphsvc.derive.mapping.values.url import media_type_of
from graphsvc.derive.mapping.values.words import any_of
from graphsvc.model.item import ObjectFile
from graphsvc.model.values import Link, Term

_SUPPLEMENT = re.compile(rf"(?:other$|{any_of('supplements')}\b)", re.I)


class Locations(NamedTuple):
    files: list[ObjectFile]
    links: list[Link]
    has_doubtful_file: bool


def locations(values: Values, genre: Term, addresses: Addresses) -> Locations:
    """Find an item's files and pages. URLs in identifiers are its own; related URLs may not be."""
    own = [addresses.judge(link) for link in values.all("links")]
    related = [addresses.judge(link) for link in values.all("other links")]
    links = [a.url for a in own if a.kind == PAGE] or [a.url for a in related if a.kind == PAGE]
    kinds = (FILE, IMAGE) if genre.rdf_class in PICTURES else (FILE,)
    possible = [address for address in related if address.kind == FILE]
    found = [a.url for a in own if a.kind in kinds]
    found += [a.url for a in possible if _belongs_with(a, links, is_alone=not own)]
    found = list(dict.fromkeys(found))
    stated = [_file(url, "") for url in values.all("files")] + attachments(values)
    files = of_the_item(stated, addresses)
    files += of_the_item(
        map(_file, found, _media_types(values.all("formats"), len(found))), addresses
    )
    return Locations(files, links, bool(possible) and not files)


def attachments(values: Values) -> list[ObjectFile]:
    """The files that a record describes one by one."""
    return [
        ObjectFile(
            url,
            file.first("access"),
            file.first("version"),
            [_format(url, file.first("format", "")), *file.statements],
            is_supplement(file),
        )
        for file in values.all("attachments")
        if (url := file.first("address"))
    ]


def is_supplement(file: Values) -> bool:
    return any(map(_SUPPLEMENT.match, file.all("kind")))


def of_the_item(files: Iterable[ObjectFile], addresses: Addresses) -> list[ObjectFile]:
    """Drop the thumbnails, licences, handles and the like that a record lists as files."""
    judged = ((file, addresses.judge(file.url)) for file in files)
    return [
        file._replace(url=address.url, is_supplement=file.is_supplement or address.is_supplement)
        for file, address in judged
        if not (address.is_of_a_platform and address.kind in (PAGE, BY_PRODUCT))
    ]


def _belongs_with(file: Address, pages: list[Link], is_alone: bool) -> bool:
    """Whether a related file is the item's, judged by the host and number in its page's URL."""
    parts = urlsplit(file.url)
    number = next(iter(re.findall(r"/(\d+)(?=/)", parts.path)), None)
    for page in pages:
        has_number = number in re.findall(r"\d+", page)
        if urlsplit(page).hostname == parts.hostname:
            if file.is_of_a_platform or file.url.startswith(page.rstrip("/") + "/"):
                return has_number or not number or not re.search(r"/\d+/?$", page)
        elif file.is_of_a_platform and has_number and not is_alone:  # an aggregator's page
            return True
    return False


def _media_types(stated: list[str], count: int) -> list[str]:
    """A media type for each of `count` files; empty if the stated types cannot be paired up."""
    if len(stated) == count:
        return stated
    return [stated[0] if len(set(stated)) == 1 and count == 1 else ""] * count


def _file(url: Link, media_type: str) -> ObjectFile:
    return ObjectFile(url, None, None, [_format(url, media_type_of(url) or media_type)])


def _format(url: Link, stated: str) -> tuple[str, str | None]:
    is_telling = stated not in ("", "application/octet-stream")
    return "dcterms:format", (stated if is_telling else media_type_of(url) or stated) or None
