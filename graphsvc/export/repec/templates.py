"""ReDIF templates for an archive, a series and a paper."""

import re
from collections.abc import Iterable, Iterator, Mapping

from graphsvc.export.citations.csl import reference
from graphsvc.store.graph.object_files import files_of
from graphsvc.store.graph.view import Term, View

Field = tuple[str, str]

_SERIES_FIELDS = (
    *("Name", "Description", "Provider-Name", "Provider-Homepage", "Provider-Institution"),
    *("Maintainer-Name", "Maintainer-Email", "Editor-Name", "Editor-Email", "ISSN"),
    *("Classification-JEL", "Keywords"),
)


def as_file(templates: Iterable[Iterable[Field]]) -> bytes:
    """Serialise as UTF-8 with a BOM. Each value is kept on one line, so it cannot fake a field."""
    texts = (
        "".join(f"{name}: {' '.join(value.split())}\n" for name, value in fields if value.strip())
        for fields in templates
    )
    return "\n".join(texts).encode("utf-8-sig")


def archive(handle: str, name: str, email: str, url: str) -> list[Field]:
    return [
        ("Template-Type", "ReDIF-Archive 1.0"),
        ("Handle", handle),
        ("Name", name),
        ("Maintainer-Email", email),
        ("URL", url),
    ]


def series(handle: str, given: Mapping[str, str]) -> list[Field]:
    """A series template. Annex 3's Publisher becomes Provider, as RePEc rejects unknown fields."""
    fields = {re.sub("^publisher-", "provider-", name): value for name, value in given.items()}
    return [
        ("Template-Type", "ReDIF-Series 1.0"),
        *((name, fields.get(name.lower(), "")) for name in _SERIES_FIELDS),
        ("Type", "ReDIF-Paper"),
        ("Handle", handle),
    ]


def paper(view: View, item: Term, series_handle: str) -> Iterator[Field]:
    cited, subjects = reference(view, item), view.all(item, "dcterms:subject")
    jel = [s for s in subjects if view.one(s, "skos:inScheme") == view.node("scheme/jel")]
    yield "Template-Type", "ReDIF-Paper 1.0"
    authors = view.signatures_as(item, "dcterms:creator")
    for signature, name in zip(authors, cited["author"], strict=True):
        yield from _author(view, signature, name)
    yield "Title", cited["title"]
    yield "Abstract", cited.get("abstract", "")
    yield "Creation-Date", view.text(item, "dcterms:issued")[:10]
    yield "Number", cited.get("number", "")
    hosts = [v for v in view.all(item, "dcterms:isPartOf") if not view.is_a(v, "bibo:Series")]
    if hosts:
        yield "Publication-Status", f"Published in {view.label(hosts[0])}"
    yield "Classification-JEL", ", ".join(view.text(code, "skos:notation") for code in jel)
    yield "Keywords", "; ".join(sorted(view.label(s) for s in subjects if s not in jel))
    yield (
        "Language",
        language if len(language := cited.get("language", "").split("-")[0]) == 2 else "",
    )
    yield "DOI", cited.get("DOI", "")
    for file in files_of(view, item):
        if file.access.is_open:
            yield "File-URL", file.url
            yield "File-Format", file.media_type
            yield "File-Function", file.version.capitalize()
    yield "Handle", f"{series_handle}:{view.id(item)}"


def _author(view: View, signature: Term, name: Mapping[str, str]) -> Iterator[Field]:
    agent = view.one(signature, "gs:agent")
    parts = (name[part] for part in ("literal", "given", "family", "suffix") if part in name)
    yield "Author-Name", " ".join(parts)
    if "given" in name and "suffix" not in name:
        yield "Author-Name-First", name["given"]
        yield "Author-Name-Last", name["family"]
    yield "Author-Person", view.text(agent, "gs:repecShortId")
    registered = [
        ", ".join(_workplace(view.label(unit), view.label(view.one(unit, "org:unitOf"))))
        for unit in view.all(agent, "org:memberOf") or view.all(agent, "gs:institution")
    ]
    is_stated = not view.all(signature, "gs:affiliationFrom")  # rather than added by a registry
    for workplace in (is_stated and view.texts(signature, "gs:affiliation")) or registered:
        yield "Author-Workplace-Name", workplace


def _workplace(unit: str, institution: str) -> list[str]:
    return [unit] if institution in unit else [unit, institution]
