"""The entries of a list in BibTeX or BibLaTeX."""

import logging
import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from graphsvc.read.publication_lists.entries import BadEntry, Entry, Value

_NAMES = ("author", "editor", "translator")
_VERBATIM = ("url", "doi", "eprint", "file", "issn", "isbn")
_INHERITED = {"title": "booktitle"} | {
    name: name for name in ("booktitle", "year", "date", "publisher", "series", "isbn")
}
_DELIMITER = re.compile(r'\\.|[{}"#]', re.S)
_HAS_TEX = re.compile(r"[\\{}$~]|--|``|''")
_SIGNS = {
    "textbraceleft": "{",
    "textbraceright": "}",
    "textless": "<",
    "textgreater": ">",
    "textbar": "|",
    "textbackslash": "\\",
    "textasciitilde": "~",
    "textasciicircum": "^",
    "LaTeX": "LaTeX",
    "TeX": "TeX",
}
_LONGEST_VALUE = 200_000  # characters, which is room for some thousands of authors


class _BadField(Exception):
    """A value cannot be read."""


def entries(text: str) -> Iterator[Entry | BadEntry]:
    from bibtexparser import entrypoint, model

    logging.getLogger("bibtexparser").setLevel(logging.ERROR)  # its faults are reported here
    # A key or a field that comes twice does no harm, so those entries are read too.
    parsed = entrypoint.parse_string(text, parse_stack=[]).blocks
    blocks = [getattr(block, "ignore_error_block", None) or block for block in parsed]
    by_key = {block.key: block for block in blocks if isinstance(block, model.Entry)}
    strings: dict[str, str] = {}
    for block in blocks:
        line = (block.start_line or 0) + 1
        try:
            if isinstance(block, model.ParsingFailedBlock):
                raise _BadField(getattr(block.error, "abort_reason", block.error))
            if isinstance(block, model.String):
                strings[block.key.lower()] = _joined(block.key, block.value, strings)
            elif isinstance(block, model.Entry):
                own = _values(block, strings)
                whole = _values(by_key.get(own.get("crossref", "")), strings)
                own = {name: whole[at] for at, name in _INHERITED.items() if at in whole} | own
                fields = [found for field in own.items() for found in _fields(*field)]
                yield Entry(line, "bibtex", block.entry_type.lower(), block.key, fields)
        except _BadField as fault:
            yield BadEntry(line, f"the entry is not valid BibTeX: {fault}".strip(), block.raw or "")


def _values(entry: Any, strings: dict[str, str]) -> dict[str, str]:
    fields = entry.fields if entry else ()
    return {field.key.lower(): _joined(field.key, field.value, strings) for field in fields}


def _joined(name: str, value: str, strings: dict[str, str]) -> str:
    """A value without its braces or quotes, with its abbreviations and its "#" resolved."""
    pieces, depth, is_quoted, start, end = [], 0, False, 0, 0
    for found in _DELIMITER.finditer(value + "#"):
        sign, was_open = found[0], depth or is_quoted
        depth += (sign == "{") - (sign == "}")
        is_quoted ^= sign == '"' and not depth
        if was_open and not (depth or is_quoted):
            end = end or found.end()
        elif sign == "#" and not was_open:
            piece = value[start : found.start()].strip()
            if (end and value[end : found.start()].strip()) or (not end and "=" in piece):
                raise _BadField(f"a comma is missing after {name}")
            pieces.append(piece[1:-1] if end else strings.get(piece.lower(), piece))
            start, end = found.end(), 0
    if sum(map(len, pieces)) > _LONGEST_VALUE:
        raise _BadField(f"{name} is longer than {_LONGEST_VALUE:,} characters")
    if depth or is_quoted:
        raise _BadField(f"{name} has a brace or a quote that is not closed")
    return "".join(pieces)


def _fields(name: str, value: str) -> Iterator[tuple[str, Value]]:
    from bibtexparser.middlewares.names import split_multiple_persons_names

    if name in _NAMES:
        people = split_multiple_persons_names(" ".join(value.split()))
        yield from ((name, _name(person)) for person in people if person != "others")
    elif name in _VERBATIM:
        yield name, re.sub(r"[{}]|\\url|\\(?=[_%&#~$])", "", value)
    else:
        yield name, _plain(value)


def _name(written: str) -> Value:
    """Braces mark an organisation or hold a family name together. Other names stay whole."""
    from bibtexparser.middlewares.names import parse_single_name_into_parts

    if not re.search(r"(?:^| )\{[^\\]", written) and written.count(",") < 2:
        return _plain(written)
    name = parse_single_name_into_parts(written, strict=False)
    if not name.first and len(name.last) == 1:
        return {"literal": _plain(written)}
    parts = {"family": name.von + name.last, "given": name.first, "suffix": name.jr}
    return {part: _plain(" ".join(words)) for part, words in parts.items()}


def _plain(tex: str) -> str:
    """People write "%", "&" and a lone "$" as they are, though TeX gives them a meaning."""
    if not _HAS_TEX.search(tex):
        return tex
    signs = (
        "%&$"
        if len(re.findall(r"(?<!\\)\$", tex)) % 2 or re.search(r"\$\d[^$]* \w*\$\d", tex)
        else "%&"
    )
    try:
        return _tex_reader()(re.sub(rf"(?<!\\)([{signs}])", r"\\\1", tex))
    except (
        RecursionError,
        LookupError,
        ValueError,
        TypeError,
        AttributeError,
    ):  # it fails in many ways
        return re.sub(r"[{}]", "", tex)


@cache
def _tex_reader() -> Callable[[str], str]:
    from pylatexenc import latex2text

    logging.getLogger("pylatexenc").setLevel(logging.ERROR)
    known = latex2text.get_default_latex_context_db()
    signs = [latex2text.MacroTextSpec(name, sign) for name, sign in _SIGNS.items()]
    known.add_context_category("signs", macros=signs, prepend=True)
    read: Callable[[str], str] = latex2text.LatexNodes2Text(known).latex_to_text
    return read
