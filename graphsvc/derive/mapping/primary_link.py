"""An item's primary link, by the rule of the New Zealand aggregator guidelines."""

from urllib.parse import urlsplit

from graphsvc.model.item import Item
from graphsvc.model.values import Link


def primary_link(item: Item, repository: str) -> Link | None:
    """Prefer start pages; then a handle, the repository's host, HTML, and the shortest URL."""
    homes = {
        repository.partition("/")[0].partition(":")[0],
        *item.oai_identifier.lower().split(":")[1:2],
    }

    def rank(link: Link) -> tuple[int, int, str]:
        parts = urlsplit(link)
        host = parts.hostname or ""
        tests = (
            f".{host}".endswith(".handle.net"),
            host in homes,
            parts.path.lower().endswith((".htm", ".html")),
            True,
        )
        return tests.index(True), len(link), link

    candidates = item.pages or item.links or [file.url for file in item.files]
    return min(candidates, key=rank) if len(candidates) > 1 else next(iter(candidates), None)
