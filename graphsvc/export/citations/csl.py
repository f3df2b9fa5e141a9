"""An item or a work as CSL-JSON."""

import re
from collections.abc import Callable
from typing import Any

from graphsvc.derive.describing.works import Work
from graphsvc.derive.mapping.values.names import from_whole
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.names import Name
from graphsvc.store.graph.view import Term, View

Reference = dict[str, Any]

RETRACTED = "Retracted"
_TYPES = {
    "bibo:AcademicArticle": "article-journal",
    "bibo:Article": "article-journal",
    "bibo:Book": "book",
    "bibo:Proceedings": "book",
    "bibo:Chapter": "chapter",
    "bibo:Thesis": "thesis",
    "bibo:Report": "report",
    "bibo:Manual": "report",
    "gs:WorkingPaper": "report",
    "gs:ConferenceContribution": "paper-conference",
    "gs:Lecture": "speech",
    "bibo:Manuscript": "manuscript",
    "bibo:Patent": "patent",
    "bibo:Map": "map",
    "bibo:Image": "graphic",
    "bibo:AudioVisualDocument": "motion_picture",
}
_BY_COAR = {"c_ddb1": "dataset", "c_5ce6": "software"}  # BIBO has no class for these
_NEED_A_GENRE = "thesis", "report", "speech", "manuscript", "dataset", "software"
_PLAIN = {
    "volume": "bibo:volume",
    "issue": "bibo:issue",
    "number": "bibo:number",
    "edition": "bibo:edition",
    "publisher-place": "gs:place",
    "language": "dcterms:language",
}
_ROLES = {"author": "dcterms:creator", "editor": "bibo:editor", "translator": "bibo:translator"}


def type_of(view: View, item: Term) -> str:
    other = _BY_COAR.get(view.text(item, "dcterms:type").rpartition("/")[2], "document")
    return next((kind for name, kind in _TYPES.items() if view.is_a(item, name)), other)


def reference_of_work(view: View, work: Work) -> Reference:
    """A work's reference. Its volume, pages and publisher come with its venue."""
    deposits = {
        field: work.source(field) for field in ("title", "date", "type", "name", "doi", "abstract")
    }
    deposits |= {"id": work.main, "link": work.to_read, "": work.source("venue")}
    sources = {field: view.node(f"item/{deposit.item}") for field, deposit in deposits.items()}
    venues = [view.node(f"series/{id}") for id in sorted(work.venues.value)]
    found = _reference(view, sources[""], sources.__getitem__, list(venues))
    volume, issue, *pages = (part.value for part in work.numbering)
    completed = {
        "volume": volume,
        "issue": issue,
        "page": "-".join(dict.fromkeys(filter(None, pages))),
        "DOI": work.doi.value,
    }
    return marked(found | {field: value for field, value in completed.items() if value}, work)


def marked(found: Reference, work: Work) -> Reference:
    """A reference that says so if its work was retracted."""
    return found | {"note": RETRACTED} if work.retracted_by else found


def reference(view: View, item: Term) -> Reference:
    return _reference(view, item, lambda _: item, view.all(item, "dcterms:isPartOf"))


def _reference(
    view: View, item: Term, source: Callable[[str], Term], venues: list[Term]
) -> Reference:
    """`source` gives the item that one of a work's fields is taken from."""
    kind = type_of(view, source("type"))
    series = next((v for v in venues if view.is_a(v, "bibo:Series")), None)
    host = next((v for v in venues if not view.is_a(v, "bibo:Series")), None)
    if kind in ("article-journal", "paper-conference") and not host:
        host, series = series, None

    def first(name: str) -> str:
        return next(filter(None, (view.text(node, name) for node in (item, host, series))), "")

    pages = (view.text(item, name) for name in ("bibo:pageStart", "bibo:pageEnd"))
    issued = re.findall(r"\d+", view.text(source("date"), "dcterms:issued")[:10])
    grantor = view.label(view.one(item, "gs:degreeGrantor"))
    genre = view.label(view.one(source("type"), "dcterms:type")).capitalize()
    found = {
        "id": view.id(source("id")),
        "type": kind,
        **{
            role: [_name(view, signature) for signature in view.signatures_as(source("name"), name)]
            for role, name in _ROLES.items()
        },
        "title": view.text(source("title"), "dcterms:title"),
        "abstract": view.text(source("abstract"), "dcterms:abstract"),
        **{field: view.text(item, name) for field, name in _PLAIN.items()},
        "DOI": view.text(source("doi"), "bibo:doi"),
        "URL": view.text(source("link"), "gs:primaryLink"),
        "issued": issued and {"date-parts": [list(map(int, issued))]},
        "container-title": view.text(host, "dcterms:title"),
        "collection-title": view.text(series, "dcterms:title"),
        "page": "-".join(dict.fromkeys(filter(None, pages))) or view.text(item, "bibo:pages"),
        "publisher": grantor or first("dcterms:publisher"),
        "genre": genre if kind in _NEED_A_GENRE else "",
        "ISBN": first("bibo:isbn"),
        "ISSN": first("bibo:issn"),
        "keyword": "; ".join(sorted(map(view.label, view.all(item, "dcterms:subject")))),
    }
    return {field: value for field, value in found.items() if value}


def inverted(name: dict[str, str]) -> str:
    """The name as "Family, Given, Suffix"."""
    return ", ".join(
        name[part] for part in ("literal", "family", "given", "suffix") if part in name
    )


def _name(view: View, signature: Term) -> dict[str, str]:
    """The person's fullest name, unless this item was published under another."""
    agent, printed = view.one(signature, "gs:agent"), view.text(signature, "gs:printedName")
    name = Name(view.text(agent, "foaf:givenName"), view.text(agent, "foaf:familyName"))
    if agent and view.is_a(agent, "foaf:Organization"):
        return {"literal": printed}
    as_printed = from_whole(printed)
    if not name.family or not set(folded(name.family).split()) <= set(folded(printed).split()):
        name = as_printed
    parts = name._replace(suffix=as_printed.suffix)._asdict()
    return {part: text for part, text in parts.items() if text}
