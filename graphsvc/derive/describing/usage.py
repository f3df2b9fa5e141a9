"""The statements about downloads and views."""

from typing import NamedTuple

from graphsvc.model.iris import short_id
from graphsvc.model.statements import Node, Statement, integer, link


class MonthlyUsage(NamedTuple):
    item: str  # its id
    month: str
    file: str  # empty for views, and for downloads that do not name the file
    downloads: int
    views: int


def describe_usage(usage: MonthlyUsage) -> Node:
    item, month, file, downloads, views = usage
    node = f"item/{item}#usage-{month}-{short_id(file)}" if file else f"item/{item}#usage-{month}"
    counts = [
        integer(name, n) for name, n in (("gs:downloads", downloads), ("gs:views", views)) if n
    ]
    about = [link("gs:usageOf", f"item/{item}"), Statement("gs:month", month, "xsd:gYearMonth")]
    if file:
        about.append(link("gs:file", file))
    return node, about + counts if counts else ()
