"""Functions for templates. These are the only places where harvested text becomes markup."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple
from urllib.parse import quote, urlencode, urlsplit

import pycountry
from flask import Flask, request
from markupsafe import Markup
from werkzeug.local import LocalProxy

from graphsvc.derive.describing.works import Work
from graphsvc.derive.mapping.values.xhtml import sanitised
from graphsvc.export.citations.apa import apa
from graphsvc.export.citations.csl import marked, reference, reference_of_work
from graphsvc.export.citations.downloads import CITATION_FORMATS
from graphsvc.fetch.guard import is_public
from graphsvc.model.countries import country_name
from graphsvc.model.iris import doi_link, id_of
from graphsvc.model.kinds import KINDS
from graphsvc.model.statements import is_ours
from graphsvc.settings import Settings
from graphsvc.store.graph.candidates import candidate
from graphsvc.store.graph.captions import caption
from graphsvc.store.graph.listing import newest_first
from graphsvc.store.graph.object_files import files_of
from graphsvc.store.graph.view import Term
from graphsvc.web import downloads
from graphsvc.web.citations import citation_counts, given_by, named_in, references_of
from graphsvc.web.context import local, site, snapshot, view
from graphsvc.web.entries import line_of
from graphsvc.web.item_facts import as_heading
from graphsvc.web.own_pages import own_pages

_LOCAL_NAME = re.compile(r"[^.]*|.*\.(?:localhost|local|internal|lan|home\.arpa)|.*\.(?:\d+|0x\w*)")
_LONGEST_NAME = 100


def install(app: Flask, settings: Settings) -> None:
    environment = app.jinja_env
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.globals.update(
        service_name=settings.name,
        contact=settings.operator_email,
        has_accent=bool(settings.accent_colour),
        own_pages=own_pages,
        mail_about=mail_about,
        replacing=replacing,
        caption=lambda node: caption(view(), node),
        candidate=lambda path: candidate(snapshot(), view(), path),
        indexes=[kind.listed_at for kind in KINDS.values() if kind.listed_at],
        view=LocalProxy(view),
        local=local,
        page_of=lambda node: f"{local(node.value)}.html",
        is_link=is_link,
        picture_of=picture_of,
        description=description,
        citation=citation,
        has_suggestions=lambda: view().is_used("gs:suggestedSubject"),
        line_of=line_of,
        alone=lambda deposit: Work([deposit]),
        item_of=lambda deposit: view().node(f"item/{deposit.item}"),
        related=related,
        given_by=given_by,
        named_in=named_in,
        references_of=references_of,
        citation_counts=citation_counts,
        country=country_name,
        doi_link=doi_link,
        files_of=lambda item: files_of(view(), item),
        citation_formats=CITATION_FORMATS,
        most_references=downloads.MOST_REFERENCES,
    )
    environment.filters["doi_link"] = doi_link
    environment.filters["language"] = _language
    environment.filters["label"] = lambda node: view().label(node)
    environment.filters["heading"] = as_heading
    environment.filters["sentence"] = lambda text: text[:1].upper() + text[1:].rstrip(".") + "."
    environment.filters["number"] = "{:,}".format
    environment.filters["count_of"] = lambda n, noun: f"{n:,} {noun}{'' if n == 1 else 's'}"


def is_link(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"(?:https?://|mailto:)\S+", value))


def mail_about(node: Term) -> str:
    """A link that starts a mail to the operator about a mistake in a node."""
    name = " ".join(caption(view(), node).split())[:_LONGEST_NAME]
    fields = {"subject": f"A mistake in {name}", "body": f"{node.value}\r\n\r\nWhat is wrong:\r\n"}
    return f"mailto:{site().settings.operator_email}?{urlencode(fields, quote_via=quote)}"


def replacing(old: str, new: str) -> str:
    """The request's query string with one value in the place of another."""
    given = request.args.items(multi=True)
    pairs = [(name, new if text.strip() == old and name != "q" else text) for name, text in given]
    return f"?{urlencode(pairs)}"


def picture_of(node: Term, name: str) -> str:
    """A node's image URL. Empty if its host is private, as browsers fetch images unasked."""
    address = view().text(node, name)
    if not re.match("https?://", address):
        return ""
    host = (urlsplit(address).hostname or "").rstrip(".")
    try:
        is_outside = is_public(host)
    except ValueError:
        is_outside = host.isascii() and "%" not in host and not _LOCAL_NAME.fullmatch(host)
    return address if is_outside or site().settings.allow_private_hosts else ""


def description(node: Term) -> Markup:
    """A node's description in the reader's language, with its sanitised HTML if it has any."""
    plain = view().one(node, "dcterms:description")
    if plain is None:
        return Markup()
    language = getattr(plain, "language", None)
    rich = (h for h in view().all(node, "gs:html") if getattr(h, "language", None) == language)
    body = next((Markup(sanitised(html.value)) for html in rich), plain.value)
    return Markup('<div class="about" lang="{}">{}</div>').format(language or "", body)


def citation(cited: Term | Work) -> Markup:
    if isinstance(cited, Work):
        return Markup(apa(reference_of_work(view(), cited)))
    work = snapshot().catalog.works.of_item(view().id(cited))
    return Markup(apa(marked(reference(view(), cited), work)))


class Related(NamedTuple):
    works: list[Work]  # the newest first
    outside: list[str]  # the addresses of those that are not in the graph


def related(nodes: Iterable[Term]) -> Related:
    """The works that these nodes stand for. Each is an item, a work, or an address elsewhere."""
    paths = [node.value.removeprefix(view().base_url) for node in nodes]
    items, works = ([id_of(p) for p in paths if p.startswith(kind)] for kind in ("item/", "work/"))
    items += snapshot().catalog.works.items_of(works)
    return Related(newest_first(snapshot(), items), sorted(p for p in paths if not is_ours(p)))


@cache
def _language(tag: str) -> str:
    found = pycountry.languages.get(**{f"alpha_{len(tag)}": tag}) if len(tag) in (2, 3) else None
    return str(found.name) if found else tag
