"""The two indexes, and writing them. They store ids and full texts; the rest is in the graph.

One has a document for each item, and one more for each work that has several deposits. The other
has the names and identifiers of people, institutions, series and the like.
"""

import json
import os
import shutil
from base64 import b32decode
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from tantivy import Document, Index, SchemaBuilder

from graphsvc.model.iris import id_of
from graphsvc.store.search.entries import SearchEntry
from graphsvc.store.search.identifiers import keys_of, keys_of_person
from graphsvc.store.search.words import ANALYZERS, prepared, spellings
from graphsvc.system.disk import link_or_copy

WEIGHTS = {"title": 4.0, "names": 3.0, "keywords": 2.0, "venue": 1.5, "abstract": 1.0, "text": 0.2}
FACETS = ("year", "type", "institution", "repository", "organisation", "access", "jel")
FILTERS = (*FACETS, "author")
ANY_JEL = "any_jel"  # the codes that are stated, and those that are suggested
ID_HALVES = "id_start", "id_end"  # 40 bits each; numbers are read without opening the document
# Among the `links` of a document: it is an item's, and it stands for a whole work.
ITEM, WHOLE = "item", "whole"
_NAMES = "names"  # the folder of the second index
_MEMORY, _MEMORY_FOR_NAMES = 64_000_000, 16_000_000


class SearchIndex(NamedTuple):
    items: Index
    names: Index


def name_key(name: str) -> str:
    """The same for all names that have the same words, in any order, case or accents."""
    return "name:" + "+".join(sorted(spellings(name)))


def open_index(folder: Path) -> SearchIndex:
    return SearchIndex(_open(folder), _open(folder / _NAMES))


def _open(folder: Path) -> Index:
    try:
        index = Index.open(str(folder))
    except ValueError:
        if os.access(folder, os.W_OK):
            raise
        return _open_through_links(folder)
    for name, analyzer in ANALYZERS.items():
        index.register_tokenizer(name, analyzer)
    index.config_reader("manual")
    return index


def _open_through_links(folder: Path) -> Index:
    """Open a read-only index via symlinks in a temporary folder, as Tantivy writes a lock file.

    Once Tantivy has mapped its files, it does not need the folder.
    """
    with TemporaryDirectory() as writable:
        for path in folder.absolute().iterdir():
            if path.suffix != ".lock":
                Path(writable, path.name).symlink_to(path)
        return _open(Path(writable))


def _create(folder: Path) -> None:
    items, names = SchemaBuilder(), SchemaBuilder()
    for fields in (items, names):
        fields.add_text_field("id", stored=True, tokenizer_name="raw", index_option="basic")
        fields.add_text_field("spellings", tokenizer_name="spellings", index_option="basic")
        fields.add_text_field("keys", tokenizer_name="whitespace", index_option="basic")
    items.add_bytes_field("files", stored=True)
    for name in ("recency", "opens", *ID_HALVES):
        items.add_integer_field(name, fast=True)
    for name in (*WEIGHTS, "affiliation"):
        items.add_text_field(name, tokenizer_name="words")
    for name in (*FILTERS, ANY_JEL):
        items.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
    for name in ("signed", "links", "forms"):
        items.add_text_field(name, tokenizer_name="whitespace", index_option="basic")
    names.add_text_field("kind", tokenizer_name="raw", index_option="basic")
    names.add_text_field("label", stored=True, tokenizer_name="raw", index_option="basic")
    names.add_text_field("initials", tokenizer_name="whitespace", index_option="basic")
    names.add_integer_field("items", fast=True)
    for fields, place in ((items, folder), (names, folder / _NAMES)):
        place.mkdir()
        Index(fields.build(), str(place)).config_reader("manual")


class IndexDraft:
    """The next index. It hard-links the files of the last, as Tantivy never alters a file.

    `links` are the paths of the nodes that an item leads to, and `files` its texts by address.
    """

    def __init__(self, folder: Path, parent: Path | None) -> None:
        with _as_os_errors():
            if parent:
                locks = shutil.ignore_patterns("*.lock")
                shutil.copytree(parent, folder, copy_function=link_or_copy, ignore=locks)
            else:
                _create(folder)
            self._items = _open(folder).writer(_MEMORY, num_threads=1)
            self._names = _open(folder / _NAMES).writer(_MEMORY_FOR_NAMES, num_threads=1)

    def remove(self, id: str) -> None:
        """Remove an item, given by its id, or a work, given by its path."""
        self._items.delete_documents_by_term("id", id)

    def add_item(
        self,
        id: str,
        entry: SearchEntry,
        links: Iterable[str],
        files: Mapping[str, str],
        is_alone: bool,
    ) -> None:
        document = _document(
            id, id, entry, [*links, ITEM, *([WHOLE] if is_alone else [])], files.values()
        )
        if files:
            document.add_bytes("files", json.dumps(files, ensure_ascii=False).encode())
        with _as_os_errors():
            self._items.add_document(document)

    def add_work(
        self,
        path: str,
        main: str,
        entry: SearchEntry,
        links: Iterable[str],
        files: Mapping[str, str],
    ) -> None:
        with _as_os_errors():
            self._items.add_document(_document(path, main, entry, [*links, WHOLE], files.values()))

    def remove_node(self, path: str) -> None:
        self._names.delete_documents_by_term("id", path)

    def add_node(
        self, path: str, names: list[str], given: str, identifiers: list[str], items: int
    ) -> None:
        """`given` is a person's given names.

        `items` is about the number of items that lead to it, by which matches are ranked.
        """
        kind = path.partition("/")[0]
        keys = (
            key
            for id in identifiers
            for key in (keys_of_person if kind == "author" else keys_of)(id)
        )
        document = Document()
        texts = {
            "id": path,
            "kind": kind,
            "spellings": prepared(" ".join(names)),
            "keys": " ".join([*keys, *map(name_key, names)]),
            "label": names[0],
            "initials": " ".join(word[0] for word in spellings(given)),
        }
        for name, text in texts.items():
            document.add_text(name, text)
        document.add_integer("items", items)
        with _as_os_errors():
            self._names.add_document(document)

    def close(self) -> None:
        with _as_os_errors():
            for writer in (self._items, self._names):
                writer.commit()
                writer.wait_merging_threads()


def _document(
    id: str, item: str, entry: SearchEntry, links: list[str], texts: Iterable[str]
) -> Document:
    document = Document()
    document.add_text("id", id)
    for name, half in zip(
        ID_HALVES, divmod(int.from_bytes(b32decode(item, True)), 2**40), strict=True
    ):
        document.add_integer(name, half)
    document.add_integer("recency", entry.date)
    document.add_integer("opens", entry.opens)
    for name, values in entry.fields.items():
        for value in values:
            document.add_text(name, value)
    document.add_text(
        "spellings", " ".join(v for name in WEIGHTS for v in entry.fields.get(name, ()))
    )
    document.add_text("links", " ".join(links))
    for path in links:
        if path.startswith("repository/"):
            document.add_text("repository", id_of(path))
    for text in texts:
        document.add_text("text", prepared(text))
    return document


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except ValueError as error:  # Tantivy's type for every failure
        raise OSError(f"the search index: {error}") from error
