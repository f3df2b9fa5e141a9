"""Redirects the IRI of an author, a work or a series that was merged into another."""

from collections import Counter

from graphsvc.errors import Damaged
from graphsvc.linking.members import LINKED_KINDS
from graphsvc.snapshot.draft import Draft
from graphsvc.snapshot.snapshot import Snapshot


def redirect_gone_nodes(draft: Draft, last: Snapshot) -> dict[str, str]:
    """Redirect each removed node to the one that took over most of its members, if any remain.

    Returns the redirects, for the archive to keep, as a rebuild could not derive them again.
    """
    successors = {}
    for path in (path for path in draft.catalog.nodes.gone() if path.startswith(LINKED_KINDS)):
        try:
            members = last.catalog.members_of(path)
        except Damaged:
            return {}
        kind = path.partition("/")[0]
        nodes = (draft.catalog.members.node_of(kind, member) for member in members)
        if votes := Counter(filter(None, nodes)):
            successors[path] = f"{kind}/{max((n, node) for node, n in votes.items())[1]}"
    draft.catalog.nodes.mark_gone(successors.items())
    return successors
