"""The data folder's `pages/`: the consortium's Markdown pages, its logo and its style sheet."""

import logging
import os
import re
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit

import nh3
from flask import Blueprint, Response, abort, render_template, request, send_from_directory
from markdown_it import MarkdownIt
from markupsafe import Markup

from graphsvc.read.encoding import read_text
from graphsvc.system.errors import SettingsError
from graphsvc.web.context import site

routes = Blueprint("own_pages", __name__)

_HOME, _STYLE = "home", "style.css"
_IMAGES = ".svg", ".png", ".jpg", ".jpeg", ".webp", ".gif"
_SERVED = *_IMAGES, ".css", ".pdf", ".woff", ".woff2"
_LARGEST_PAGE = 1_000_000  # bytes
_ATTRIBUTES = nh3.ALLOWED_ATTRIBUTES | {"*": {"id", "class", "lang", "title"}}
_MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])

Listing = tuple[tuple[str, int, int], ...]  # each file's name, time and size


class OwnPage(NamedTuple):
    title: str
    body: Markup  # without the heading that gave the title


class OwnPages(NamedTuple):
    listing: Listing
    pages: dict[str, OwnPage]  # by name, without the home page's introduction
    home: OwnPage | None
    logo: str  # the name of its file
    style: str


def own_pages() -> OwnPages:
    """What the folder has now, so that an edit shows without a restart."""
    folder, listing = site().settings.data / "pages", []
    with suppress(OSError):
        for entry in os.scandir(folder):
            with suppress(OSError):
                if entry.is_file() and not entry.name.startswith("."):
                    listing.append((entry.name, entry.stat().st_mtime_ns, entry.stat().st_size))
    return _read(folder, tuple(sorted(listing)), request.script_root)


@routes.get("/pages/<path:name>")
def page(name: str) -> Response:
    if found := own_pages().pages.get(name):
        return Response(render_template("own_page.html", page=found))
    if not name.lower().endswith(_SERVED) or f"/{name}".count("/."):
        abort(404)
    return send_from_directory(site().settings.data.absolute() / "pages", name)


@lru_cache(maxsize=4)
def _read(folder: Path, listing: Listing, root: str) -> OwnPages:
    pages, files = {}, {name.lower(): name for name, _, _ in listing}
    for path, size in ((folder / name, size) for name, _, size in listing):
        try:
            if path.suffix.lower() == ".md":
                if size > _LARGEST_PAGE:
                    raise SettingsError(f"{path} is larger than {_LARGEST_PAGE:,} bytes")
                name = _HOME if path.stem.lower() == _HOME else path.stem
                pages[name] = _rendered(name, read_text(path), root)
        except (OSError, SettingsError) as error:
            logging.getLogger(__name__).warning("A page is left out: %s", error)
    home = pages.pop(_HOME, None)
    logo = next(filter(None, (files.get(f"logo{ending}") for ending in _IMAGES)), "")
    return OwnPages(listing, pages, home, logo, files.get(_STYLE, ""))


def _rendered(name: str, markdown: str, root: str) -> OwnPage:
    """Its title is the heading that it starts with, or else its name."""
    tokens, title = _MARKDOWN.parse(markdown), name.replace("-", " ").capitalize()
    if tokens and tokens[0].tag == "h1":
        (_, heading, _), tokens = tokens[:3], tokens[3:]
        title = "".join(part.content for part in heading.children or ()) or title
    elif name == _HOME:
        title = ""

    def placed(_: str, attribute: str, value: str) -> str:
        return _address(value, root) if attribute in ("href", "src") else value

    for opening, heading in pairwise(tokens):
        if opening.type == "heading_open":  # so that [Contact](#contact) leads there
            opening.attrSet("id", "-".join(re.findall(r"[\w-]+", heading.content.lower())))
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    return OwnPage(title, Markup(nh3.clean(html, attributes=_ATTRIBUTES, attribute_filter=placed)))


def _address(link: str, root: str) -> str:
    """Where a link leads. `privacy.md` is a page beside this one, and `/search` is this site's."""
    with suppress(ValueError):
        if (parts := urlsplit(link)).path and not (parts.scheme or parts.netloc):
            path = urljoin("/pages/", parts.path).removesuffix(".md")
            return parts._replace(path=root + ("/" if path == f"/pages/{_HOME}" else path)).geturl()
    return link
