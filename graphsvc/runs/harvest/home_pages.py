"""Finds a repository's OAI-PMH address from its home page, or from its host name alone."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from graphsvc.fetch.failures import FetchError
from graphsvc.fetch.sources.oai_pmh import require_repository
from graphsvc.fetch.visit import Visit
from graphsvc.read.credentials import private_part
from graphsvc.read.staff_lists import Headings
from graphsvc.runs.harvest.recognition import Recognised, WebPage, is_web, recognise

USUAL_PATHS = (
    "oai",  # OJS, Omeka, Dataverse and many more
    "oai/request",  # DSpace up to 6
    "server/oai/request",  # DSpace from 7
    "cgi/oai2",  # EPrints
    "ws/oai",  # Pure
    "oai2d",  # Invenio
    "do/oai/",  # Digital Commons
    "dice/oai",  # DiVA
    "index.php/index/oai",  # all the journals of an OJS site
    "catalog/oai",  # Samvera
    "oai2",  # Islandora
    "dlibra/oai-pmh-repository.xml",
)
_WITHOUT_SCHEME = re.compile(r"(?:[^/@]*@)?(?:[\w-]+(?:\.[\w-]+)+|localhost)(?::\d+)?(?:[/?].*)?")
_FILE_NAME = re.compile(r"[^/]*\.(?:csv|tsv|txt|xlsx?|ods|rdf|xml)", re.I)


def web_addresses(typed: str) -> list[str]:
    """The web addresses that the operator may mean, in the order to try them. None for a path."""
    if is_web(typed):
        return [typed]
    if not _WITHOUT_SCHEME.fullmatch(typed) or _FILE_NAME.fullmatch(typed):
        return []
    if Path(typed.partition("/")[0]).exists():
        return []
    secure = f"https://{typed}"
    return [secure] if private_part(secure) else [secure, f"http://{typed}"]


def recognise_site(address: str, visit: Visit, headings: Headings) -> Recognised:
    """What is at an address, or else the repository at one of its site's usual OAI-PMH paths."""
    parts = urlsplit(address)
    try:
        return recognise(address, visit, headings)
    except FetchError as error:
        if not isinstance(error, WebPage) or "oai" in parts.path.lower():
            raise
    for candidate in _candidates(f"{parts.scheme}://{parts.netloc}/", parts.path):
        with suppress(FetchError):
            require_repository(candidate, visit)
            return recognise(candidate, visit, headings)
    raise FetchError(
        "it is a web site, and no repository answers at its usual OAI-PMH paths"
        f" ({', '.join(USUAL_PATHS)}); ask its manager for the OAI-PMH base URL"
    )


def _candidates(root: str, path: str) -> Iterator[str]:
    """The usual paths below the page, as for one journal of many, and then below the host."""
    folder = re.sub(r"(?:^|/)(?:index(?:\.html?)?|home)/?$", "", path).strip("/")
    for start in dict.fromkeys([f"{root}{folder}/" if folder else root, root]):
        yield from (start + usual for usual in USUAL_PATHS)
