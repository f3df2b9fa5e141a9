"""Notices a repository that has come again, at a new address or under new identifiers."""

import shlex
from collections.abc import Iterator

from graphsvc.archive.database import Archive
from graphsvc.derive.curation.succession import Succession
from graphsvc.read.problems import Problem


def doubled_repositories(archive: Archive) -> Iterator[tuple[str, Problem]]:
    """Each repository that has half or more of another's items a second time, or of its own."""
    doubled = Succession(archive.records.names.shared()).doubled(
        archive.decisions.withdrawn_records()
    )
    if not doubled:
        return
    counts, others, urls = (
        archive.records.counts(),
        archive.records.count_entities(),
        archive.base_urls(),
    )
    for (old, new), count in sorted(doubled.items()):
        items = counts[old][0] - others.get(old, 0)
        earlier = items - count if old == new else items
        if count < 2 or 2 * count < earlier:
            continue
        if old == new:
            advice = "under new identifiers; graphsvc harvest --full removes the old ones"
        else:
            was, now = (shlex.quote(urls.get(key, key)) for key in (old, new))
            advice = f"as {was} has them too; if it has moved, run graphsvc move {was} {now}"
        yield new, Problem(new, "", f"{count} of its items are in the graph twice, {advice}", False)
