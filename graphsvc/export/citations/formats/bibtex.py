"""References as BibTeX, in UTF-8."""

import re
from collections.abc import Iterable
from urllib.parse import quote

from graphsvc.derive.mapping.values.text import folded
from graphsvc.export.citations.csl import Reference
from graphsvc.model.formats import Format

FORMAT = Format("bib", "BibTeX", ("application/x-bibtex",))

# For each CSL type: the entry type, and what it calls the container and the publisher.
_TYPES = {
    "article-journal": ("article", "journal", "publisher"),
    "book": ("book", "series", "publisher"),
    "chapter": ("incollection", "booktitle", "publisher"),
    "paper-conference": ("inproceedings", "booktitle", "publisher"),
    "report": ("techreport", "series", "institution"),
}
# BibTeX has no type for a thesis of another level, or of an unknown one.
_THESES = {"Doctoral thesis": "phdthesis", "Master thesis": "mastersthesis"}
_OTHER = "misc", "howpublished", "publisher"
_FIELDS = {
    "collection-title": "series",
    "genre": "type",
    "volume": "volume",
    "number": "number",
    "issue": "number",
    "edition": "edition",
    "publisher-place": "address",
    "ISBN": "isbn",
    "ISSN": "issn",
    "abstract": "abstract",
    "keyword": "keywords",
    "note": "note",
}
# BibTeX counts even escaped braces, so they are written as words.
_ESCAPES = str.maketrans(
    {
        **{sign: "\\" + sign for sign in "#$%&_"},
        "\\": r"\textbackslash{}",
        "{": r"\textbraceleft{}",
        "}": r"\textbraceright{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "@": "{@}",
    }
)


def write(references: Iterable[Reference]) -> str:
    return "\n".join(map(_entry, references))


def _entry(reference: Reference) -> str:
    kind, container, publisher = _TYPES.get(reference["type"], _OTHER)
    if reference["type"] == "thesis":
        kind, container, publisher = _THESES.get(reference["genre"], "misc"), "series", "school"
    year = str(reference["issued"]["date-parts"][0][0]) if "issued" in reference else ""
    names = {"container-title": container, "publisher": publisher} | _FIELDS
    fields = {
        **{
            role: " and ".join(map(_name, reference.get(role, ()))) for role in ("author", "editor")
        },
        "title": f"{{{_text(reference['title'])}}}",
        "year": year,
        **{name: _text(reference[field]) for field, name in names.items() if field in reference},
        "pages": re.sub("[-–]+", "--", _text(reference.get("page", ""))),
        "doi": quote(reference.get("DOI", ""), "/:;()<>+"),
        "url": quote(reference.get("URL", ""), "%/:;?#&=+,@!$'()*[]"),
    }
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@{kind}{{{_key(reference, year)},\n{lines}}}\n"


def _key(reference: Reference, year: str) -> str:
    """The citation key. Part of the item's id keeps it unique, and the same in every list."""
    first = (reference.get("author") or reference.get("editor") or [{}])[0]
    word = re.sub("[^a-z]", "", folded(first.get("family", "")))
    return f"{word or 'item'}{year}-{reference['id'][:6]}"


def _name(name: dict[str, str]) -> str:
    if "literal" in name:
        return f"{{{_text(name['literal'])}}}"
    parts = (_text(name[part]) for part in ("family", "suffix", "given") if part in name)
    return ", ".join(f"{{{p}}}" if re.search(r",|\band\b", p, re.I) else p for p in parts)


def _text(value: str) -> str:
    return " ".join(value.split()).translate(_ESCAPES)
