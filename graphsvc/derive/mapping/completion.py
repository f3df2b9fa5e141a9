"""Fills in what an item and its files leave to each other, once its container has been read."""

from graphsvc.derive.mapping.access import EMBARGOED, most_open, own_files
from graphsvc.derive.mapping.supplements import is_data
from graphsvc.derive.mapping.values.identifiers import at_resolver
from graphsvc.model.item import Item


def completed(item: Item) -> Item:
    if not (item.pages or item.links or item.files):
        return _with_access(
            item._replace(links=[*filter(None, map(at_resolver, item.identifiers))])
        )
    if item.files and (is_data(item.genre) or item.version):
        item = _with_own_files(item)
    return _with_access(item)


def _with_own_files(item: Item) -> Item:
    """The files of a data set are no supplements, and an item's version is that of its files."""
    files = (f._replace(is_supplement=False) if is_data(item.genre) else f for f in item.files)
    return item._replace(
        files=[
            f if f.is_supplement or f.version else f._replace(version=item.version) for f in files
        ]
    )


def _with_access(item: Item) -> Item:
    """Fill in unstated access: the item's from its most open file, or the files' from the item."""
    if not (stated := most_open(item.files)):
        files = [file._replace(access=file.access or item.access) for file in item.files]
        item = item._replace(files=files)
    elif not item.access:
        item = item._replace(access=stated)
    return _with_embargo(item) if item.embargo_end else item


def _with_embargo(item: Item) -> Item:
    """State the end of an item's embargo on its embargoed files, or without files on itself."""
    until = ("dcterms:available", item.embargo_end)
    files = [
        file._replace(statements=[*file.statements, until])
        if (not file.access or file.access.key == EMBARGOED.key)
        and until[0] not in dict(file.statements)
        else file
        for file in item.files
    ]
    own = [] if own_files(item) else [until]
    return item._replace(files=files, statements=[*item.statements, *own])
