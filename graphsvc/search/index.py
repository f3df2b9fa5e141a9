"""The index's fields, and writing it. It stores ids and full texts; the rest is in the graph."""

import json
import os
import shutil
from base64 import b32decode
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tantivy import Document, Index, SchemaBuilder

from graphsvc.disk import link_or_copy
from graphsvc.search.entries import SearchEntry
from graphsvc.search.words import ANALYZER, prepared

WEIGHTS = {"title": 4.0, "names": 3.0, "keywords": 2.0, "abstract": 1.0, "text": 0.2}
FACETS = ("year", "type", "institution", "access", "jel")
ID_HALVES = "id_start", "id_end"  # 40 bits each; numbers are read without opening the document
_MEMORY = 64_000_000

SearchIndex = Index


def open_index(folder: Path) -> Index:
    try:
        index = Index.open(str(folder))
    except ValueError:
        if os.access(folder, os.W_OK):
            raise
        return _open_through_links(folder)
    index.register_tokenizer("words", ANALYZER)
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
        return open_index(Path(writable))


def _create(folder: Path) -> None:
    fields = SchemaBuilder()
    fields.add_text_field("id", stored=True, tokenizer_name="raw", index_option="basic")
    fields.add_bytes_field("files", stored=True)
    for name in ("recency", *ID_HALVES):
        fields.add_integer_field(name, fast=True)
    for name in WEIGHTS:
        fields.add_text_field(name, tokenizer_name="words")
    for name in FACETS:
        fields.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
    folder.mkdir()
    Index(fields.build(), str(folder)).config_reader("manual")


class IndexDraft:
    """The next index. It hard-links the files of the last, as Tantivy never alters a file."""

    def __init__(self, folder: Path, parent: Path | None) -> None:
        with _as_os_errors():
            if parent:
                locks = shutil.ignore_patterns("*.lock")
                shutil.copytree(parent, folder, copy_function=link_or_copy, ignore=locks)
            else:
                _create(folder)
            self._writer = open_index(folder).writer(_MEMORY, num_threads=1)

    def remove(self, id: str) -> None:
        self._writer.delete_documents_by_term("id", id)

    def add(self, id: str, entry: SearchEntry, files: Mapping[str, str]) -> None:
        """`files` has the full text of each file, by its address."""
        year, fields = entry
        document = Document()
        document.add_text("id", id)
        for name, half in zip(
            ID_HALVES, divmod(int.from_bytes(b32decode(id, True)), 2**40), strict=True
        ):
            document.add_integer(name, half)
        document.add_integer("recency", year)
        for name, values in fields.items():
            for value in values:
                document.add_text(name, value)
        if files:
            document.add_bytes("files", json.dumps(files, ensure_ascii=False).encode())
            for text in files.values():
                document.add_text("text", prepared(text))
        with _as_os_errors():
            self._writer.add_document(document)

    def close(self) -> None:
        with _as_os_errors():
            self._writer.commit()
            self._writer.wait_merging_threads()


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except ValueError as error:  # Tantivy's type for every failure
        raise OSError(f"the search index: {error}") from error
