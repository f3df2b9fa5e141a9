"""The statements about downloads and views."""

from typing import NamedTuple

from graphsvc.rdf.iris import short_id
from graphsvc.rdf.turtle import Node, body_of


class MonthlyUsage(NamedTuple):
    item: str  # its id
    month: str
    file: str  # empty for views, and for downloads that do not name the file
    downloads: int
    views: int


def describe_usage(usage: MonthlyUsage) -> Node:
    item, month, file, downloads, views = usage
    lines = [f"gs:usageOf <item/{item}>", f'gs:month "{month}"^^xsd:gYearMonth']
    lines += [f"gs:file <{file}>"] * bool(file)
    lines += [f"gs:downloads {downloads}"] * bool(downloads) + [f"gs:views {views}"] * bool(views)
    subject = f"<item/{item}#usage-{month}{f'-{short_id(file)}' if file else ''}>"
    return subject, body_of(lines) if downloads or views else ""
