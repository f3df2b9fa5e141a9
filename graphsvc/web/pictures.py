"""Pictures of networks, as SVG inside a page so that their links work."""

from lxml import etree
from markupsafe import Markup

from graphsvc.derive.describing.works import Work
from graphsvc.export.networks.explorer import pictures_of
from graphsvc.export.networks.kinds import NETWORKS, ORGANISATION
from graphsvc.export.networks.selection import select_among
from graphsvc.export.networks.works import Filters, members_of
from graphsvc.model.iris import is_reserved
from graphsvc.web.context import base_url, local, snapshot

LARGEST_TEAM = 10  # the members of a larger one would fill the picture
_IN_A_PICTURE = 50


def picture_of_works(path: str, works: list[Work], name: str) -> Markup:
    """The network `name` that the works of the node at `path` make; empty if it has no ties."""
    (own_kind, _, id), kind = path.partition("/"), NETWORKS[name].nodes
    if kind == "author" != own_kind:
        works = [work for work in works if len(work.people) <= LARGEST_TEAM]
    found = select_among(snapshot(), name, works)
    if not found.ties.shared:
        return Markup()
    ego = path if kind == ORGANISATION else id if own_kind == kind else ""
    found = found._replace(ties=found.ties._replace(ego=ego if ego in found.ties.works else ""))
    if own_kind == "department":
        found = found._replace(members=members_of(snapshot(), Filters(department=path)))
    return inline(pictures_of(snapshot(), found, _IN_A_PICTURE))


def inline(pictures: tuple[bytes, bytes]) -> Markup:
    """Both pictures. The style sheet shows the one that suits the screen."""
    return _inline(pictures[0], "network roomy") + _inline(pictures[1], "network narrow")


def _inline(picture: bytes, classes: str) -> Markup:
    svg = etree.fromstring(picture)
    svg.set("class", classes)
    etree.strip_elements(svg, "{*}metadata")
    for link in svg.iter("{*}a"):
        if is_reserved(address := link.get("href", ""), base_url()):
            link.set("href", local(address.partition("#")[0]) + ".html")
    return Markup(etree.tostring(svg, encoding="unicode"))
