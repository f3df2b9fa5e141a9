"""Notices a repository that has come again, at a new address or under new identifiers."""

import shlex
from collections.abc import Iterator

from graphsvc.archive.database import Archive
from graphsvc.curation.succession import Succession
from graphsvc.problems import Problem


def doubled_repositories(archive: Archive) -> Iterator[tuple[str, Problem]]:
    """Each repository that has half or more of another's items a second time, or of its own."""
    doubled = Succession(archive.records.names.shared()).doubled()
    counts, urls = (archive.records.counts(), archive.base_urls()) if doubled else ({}, {})
    for (old, new), count in sorted(doubled.items()):
        earlier = counts[old][0] - count if old == new else counts[old][0]
        if count < 2 or 2 * count < earlier:
            continue
        if old == new:
            advice = "under new identifiers; graphsvc harvest --full removes the old ones"
        else:
            was, now = (shlex.quote(urls.get(key, key)) for key in (old, new))
            advice = f"as {was} has them too; if it has moved, run graphsvc move {was} {now}"
        yield new, Problem(new, "", f"{count} of its items are in the graph twice, {advice}", False)
